"""Using and editing weights: lags, constants, subsets and symmetry."""

from __future__ import annotations

import numpy as np
import pandas as pd

from arealstats.core import checks
from arealstats.core.alignment.arrays import as_mask, as_matrix, shape_of
from arealstats.core.alignment.foreign import as_pandas
from arealstats.core.alignment.ids import warn_if_shifted
from arealstats.core.arithmetic import r_sum
from arealstats.core.errors import InputError, name_areas, warn
from arealstats.core.types import Bools, Mask, Rows, Values
from arealstats.neighbours.operations import make_sym_nb, subset_nb
from arealstats.weights.parameters import documented
from arealstats.weights.pysal import from_libpysal, is_libpysal
from arealstats.weights.structure import Constants, Weights, WeightsLike
from arealstats.weights.styles import styled


def as_weights(listw: object) -> Weights:
    """Accept `Weights`, or a libpysal ``W`` or ``Graph``."""
    if isinstance(listw, Weights):
        return listw
    if is_libpysal(listw):
        return from_libpysal(listw)
    raise InputError(
        "listw must be Weights, as nb2listw returns, or a libpysal W or Graph; "
        f"got {type(listw).__name__}"
    )


def allows_islands(listw: object, zero_policy: bool | None) -> bool:
    """Return `zero_policy`, or the weights' own. libpysal objects have none, which means no."""
    if zero_policy is None:
        return isinstance(listw, Weights) and listw.zero_policy
    return checks.flag("zero_policy", zero_policy)


def usable_weights(listw: object, zero_policy: bool | None) -> Weights:
    """Return the weights, having refused islands unless the policy allows them."""
    weights = as_weights(listw)
    if not allows_islands(listw, zero_policy):
        weights.neighbours.refuse_islands()
    return weights


@documented
def lag_listw(
    x: WeightsLike, var: Values | Rows, *, zero_policy: bool | None = None, naok: bool = False
) -> pd.Series | pd.DataFrame:
    """Take the weighted sum of each area's neighbours' values (R: ``lag.listw``).

    Parameters
    ----------
    var : array, Series or DataFrame
        One variable, or a column for each.
    zero_policy : bool, optional
        Give islands a lag of 0; by default the weights' own policy.
    naok : bool
        Let missing values through, to make their neighbours' lags missing.

    Returns
    -------
    Series or DataFrame
        The lag of each variable, by id.

    Examples
    --------
    >>> ar.lag_listw(ar.nb2listw(ar.cell2nb(1, 3)), [1, 2, 5]).tolist()
    [2.0, 3.0, 2.0]
    """
    weights = usable_weights(x, zero_policy)
    data = as_pandas(var, weights.ids)
    lag = weights.sparse @ as_matrix("var", data, weights.ids, allow_nan=checks.flag("naok", naok))
    warn_if_shifted(var, weights.ids)
    if len(shape_of(data)) == 1:
        return pd.Series(lag[:, 0], weights.ids, name=getattr(data, "name", None))
    return pd.DataFrame(lag, weights.ids, getattr(data, "columns", None))


@documented
def spweights_constants(
    listw: WeightsLike, *, zero_policy: bool | None = None, adjust_n: bool = True
) -> Constants:
    """Return n and the sums S0, S1 and S2 of the weights (R: ``spweights.constants``).

    Returns
    -------
    Constants
        R's names ``S0``, ``S1`` and ``S2`` work too.

    Examples
    --------
    >>> ar.spweights_constants(ar.nb2listw(ar.cell2nb(1, 3), style="B")).S1
    8.0
    """
    return usable_weights(listw, zero_policy).constants(checks.flag("adjust_n", adjust_n))


def restricted(weights: Weights, keep: Bools, zero_policy: bool) -> Weights:
    """Keep some areas and apply the style afresh to what is left."""
    nb, general = weights.neighbours, weights.general
    if general is not None:
        general = general[keep[nb.origins] & keep[nb.indices]]
    return styled(subset_nb(nb, keep), general, weights.style, zero_policy)


@documented
def subset_listw(x: WeightsLike, subset: Mask, *, zero_policy: bool | None = None) -> Weights:
    """Keep the areas that the boolean `subset` marks, and restyle (R: ``subset.listw``).

    As in R, new islands switch `zero_policy` on, with a warning. General weights work too.

    Parameters
    ----------
    subset : array or Series of bool
        True for each area to keep.

    Examples
    --------
    >>> ar.subset_listw(ar.nb2listw(ar.cell2nb(1, 3)), [True, True, False]).weights[1]
    array([1.])
    """
    weights, allowed = as_weights(x), allows_islands(x, zero_policy)
    keep = as_mask("subset", subset, weights.ids)
    nb = subset_nb(weights.neighbours, keep)
    if nb.islands.any() and not allowed:
        warn(
            f"subsetting left {name_areas(nb.ids, nb.islands)} without neighbours; zero_policy is "
            "now True"
        )
    return restricted(weights, keep, allowed or bool(nb.islands.any()))


@documented
def listw2u(listw: WeightsLike) -> Weights:
    """Make the weights symmetric, as (W + Wᵀ)/2 (R: ``listw2U``).

    Examples
    --------
    >>> ar.listw2u(ar.nb2listw(ar.cell2nb(1, 3))).weights[0]
    array([0.75])
    """
    weights = as_weights(listw)
    nb, matrix = make_sym_nb(weights.neighbours), weights.sparse
    values = np.zeros(0)
    if len(nb.indices):
        values = 0.5 * np.ravel((matrix + matrix.T).tocsr()[nb.origins, nb.indices])
    return Weights(nb, values, weights.style + "U", weights.zero_policy, values)


@documented
def szero(listw: WeightsLike) -> float:
    """Add up all the weights (R: ``Szero``).

    Returns
    -------
    float
        S0, which for style W is the number of areas with neighbours.

    Examples
    --------
    >>> ar.szero(ar.nb2listw(ar.cell2nb(2, 2), style="B"))
    8.0
    """
    return r_sum(as_weights(listw).values)

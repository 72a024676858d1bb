"""Local spatial heteroscedasticity, LOSH (Ord and Getis 2012)."""

from __future__ import annotations

from typing import Any

import numpy as np

from arealstats.autocorr.adjust import p_adjust_sp
from arealstats.autocorr.inputs import Sample, read_sample, refuse_self
from arealstats.autocorr.parameters import documented
from arealstats.core import checks
from arealstats.core.errors import InputError, name_areas
from arealstats.core.results import ResultFrame
from arealstats.core.types import Adjustment, NaAction, Values
from arealstats.weights.structure import WeightsLike


def _columns(sample: Sample, a: float) -> dict[str, Any]:
    weights, x, n = sample.weights, sample.x, len(sample.x)
    row, matrix = weights.row_sums(), weights.sparse
    if (row == 0).any():
        raise InputError(
            f"LOSH needs a local mean everywhere, but {name_areas(weights.ids, row == 0)} "
            "has no neighbours with weight; use link_islands or subset_listw"
        )
    local_mean = matrix @ x / row
    residual = np.abs(x - local_mean) ** a
    scale = residual.mean() * row
    with np.errstate(all="ignore"):
        statistic = matrix @ residual / scale
        variance = residual.var() * (n * weights.row_sums(2) - row**2) / ((n - 1) * scale**2)
        z = np.where(variance > 1e-13, 2 * statistic / variance, np.nan)
    moments = {"expectation": 1.0, "variance": variance, "z": z, "pvalue": np.nan}
    return {"statistic": statistic, **moments, "x_bar_i": local_mean, "ei": residual}


@documented
def losh(
    x: Values,
    listw: WeightsLike,
    *,
    a: float = 2,
    var_hi: bool = True,
    zero_policy: bool | None = None,
    na_action: NaAction = "fail",
) -> ResultFrame:
    """Measure how much `x` varies around each area (R: ``LOSH``).

    Parameters
    ----------
    a : float
        The power of the local residuals.
    var_hi : bool
        False leaves the moments out.

    Returns
    -------
    DataFrame
        ``statistic`` (H), ``expectation``, ``variance``, ``z`` (the chi-square value), an empty
        ``pvalue`` (see `losh_cs`), the local mean ``x_bar_i`` and the residual ``ei``.

    Examples
    --------
    >>> ar.losh([1, 2, 3, 6], ar.nb2listw(ar.cell2nb(1, 4))).ei.tolist()
    [1.0, 0.0, 1.0, 9.0]
    """
    sample = read_sample(listw, zero_policy, na_action, x=x)
    columns = _columns(sample, checks.number("a", a, above=0))
    if not checks.flag("var_hi", var_hi):
        columns.update(dict.fromkeys(("expectation", "variance", "z"), np.nan))
    return sample.frame("losh", columns, {})


@documented
def losh_cs(
    x: Values,
    listw: WeightsLike,
    *,
    zero_policy: bool | None = None,
    na_action: NaAction = "fail",
    p_adjust_method: Adjustment = "none",
) -> ResultFrame:
    """Test `losh` by its chi-square approximation (R: ``LOSH.cs``).

    Parameters
    ----------
    p_adjust_method : {"none", "fdr", "BH", "BY", "holm", "hochberg", "hommel", "bonferroni"}
        The adjustment that `p_adjust_sp` makes.

    Returns
    -------
    DataFrame
        By id: ``statistic`` (H), ``expectation``, ``variance``, ``z`` (the chi-square value),
        ``pvalue``, the local mean ``x_bar_i`` and the residual ``ei``.

    Examples
    --------
    >>> ar.losh_cs([1, 2, 3, 6], ar.nb2listw(ar.cell2nb(1, 4))).pvalue.round(2).tolist()
    [1.0, 0.81, 0.17, 0.58]
    """
    from scipy.special import chdtrc

    sample = read_sample(listw, zero_policy, na_action, x=x)
    refuse_self(sample.weights)
    columns = _columns(sample, 2)
    with np.errstate(all="ignore"):
        pvalue = chdtrc(2 / columns["variance"], columns["z"])
    adjusted = p_adjust_sp(pvalue, sample.weights.neighbours, method=p_adjust_method)
    return sample.frame("losh_cs", {**columns, "pvalue": adjusted.to_numpy()}, {})

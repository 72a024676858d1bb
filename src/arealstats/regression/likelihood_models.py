"""The models that are fitted by maximum likelihood."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Literal, TypeAlias

import numpy as np

from arealstats.core import checks
from arealstats.core.errors import InputError, warn
from arealstats.core.types import NaAction, Table
from arealstats.regression.algebra.filters import filter_of
from arealstats.regression.likelihood import fit_by_curvature, fit_simultaneous
from arealstats.regression.model import SpatialModel, remembering
from arealstats.regression.parameters import documented
from arealstats.regression.search import axis_for
from arealstats.regression.specification import (
    CaseWeights,
    Durbin,
    Specification,
    kept_weights,
    specify,
    weights_in_order,
)
from arealstats.weights.operations import allows_islands
from arealstats.weights.structure import WeightsLike

Jacobian: TypeAlias = Literal[
    "eigen", "Matrix", "Matrix_J", "spam", "spam_update", "LU", "LU_prepermutate", "Chebyshev",
    "MC", "moments", "SE_classic", "SE_whichMin", "SE_interp",
]  # fmt: skip
LagType: TypeAlias = Literal["lag", "mixed", "Durbin"]
ErrorType: TypeAlias = Literal["error", "emixed", "Durbin"]
SacType: TypeAlias = Literal["sac", "sacmixed", "Durbin"]
Family: TypeAlias = Literal["SAR", "CAR"]


def _durbin(durbin: Durbin | None, name: str, former: str | None, options: object) -> Durbin:
    """Reconcile `durbin` with R's former argument, whose first option is the model without lags."""
    if former is None:
        return False if durbin is None else durbin
    names = checks.options_of(options)
    has_lags = checks.choice(name, former, names) != names[0]
    if durbin is not None and has_lags == (durbin is False):
        raise InputError(f"{name}={former!r} contradicts durbin={durbin!r}; give only durbin")
    return has_lags if durbin is None else durbin


def _warn_if_r_lags_all(lags: Durbin, given: Specification) -> None:
    if given.lagged and not isinstance(lags, bool | np.bool_) and given.listw.style != "W":
        warn(
            "only the named terms are lagged. Under a style other than W, spatialreg lags every "
            "regressor of this model, whichever are named"
        )


@documented
@remembering
def lagsarlm(
    formula: str,
    data: Table,
    listw: WeightsLike,
    *,
    na_action: NaAction | None = None,
    durbin: Durbin | None = None,
    type: LagType | None = None,
    method: Jacobian = "eigen",
    zero_policy: bool | None = None,
    interval: Sequence[float] | None = None,
) -> SpatialModel:
    """Fit the spatial lag model, y = ρWy + Xβ + ε (R: ``lagsarlm``; Ord 1975).

    A change in one area spreads to the others, so read the model through `impacts`, and not through
    its coefficients. With `durbin` it is the spatial Durbin model.

    Parameters
    ----------
    type : {"lag", "mixed", "Durbin"}, optional
        R's former way to ask for ``durbin=True``, by "mixed" or "Durbin".

    Examples
    --------
    >>> columbus = ar.load_example("columbus")
    >>> lw = ar.nb2listw(ar.poly2nb(columbus))
    >>> fit = ar.lagsarlm("CRIME ~ INC + HOVAL", columbus, lw)
    >>> round(fit.rho, 4), round(fit.rho_se, 4)
    (0.4233, 0.1195)
    """
    checks.choice("method", method, Jacobian)
    lags = _durbin(durbin, "type", type, LagType)
    given = specify(formula, data, listw, na_action=na_action, zero_policy=zero_policy, durbin=lags)
    _warn_if_r_lags_all(lags, given)
    axis = axis_for("rho", filter_of(given.listw), interval, "interval")
    return fit_simultaneous("lagsarlm", "mixed" if given.lagged else "lag", given, axis, None)


@documented
@remembering
def errorsarlm(
    formula: str,
    data: Table,
    listw: WeightsLike,
    *,
    na_action: NaAction | None = None,
    weights: CaseWeights | None = None,
    durbin: Durbin | None = None,
    etype: ErrorType | None = None,
    method: Jacobian = "eigen",
    zero_policy: bool | None = None,
    interval: Sequence[float] | None = None,
) -> SpatialModel:
    """Fit the spatial error model, y = Xβ + u with u = λWu + ε (R: ``errorsarlm``; Ord 1975).

    With `durbin` it is the spatial Durbin error model.

    Parameters
    ----------
    etype : {"error", "emixed", "Durbin"}, optional
        R's former way to ask for ``durbin=True``, by "emixed" or "Durbin".

    Examples
    --------
    >>> columbus = ar.load_example("columbus")
    >>> lw = ar.nb2listw(ar.poly2nb(columbus))
    >>> round(ar.errorsarlm("CRIME ~ INC + HOVAL", columbus, lw).lambda_, 4)
    0.5468
    """
    checks.choice("method", method, Jacobian)
    given = specify(
        formula,
        data,
        listw,
        na_action=na_action,
        zero_policy=zero_policy,
        case_weights=weights,
        durbin=_durbin(durbin, "etype", etype, ErrorType),
    )
    axis = axis_for("lambda", filter_of(given.listw), interval, "interval")
    return fit_simultaneous("errorsarlm", "error", given, None, axis)


@documented
@remembering
def sacsarlm(
    formula: str,
    data: Table,
    listw: WeightsLike,
    listw2: WeightsLike | None = None,
    *,
    na_action: NaAction | None = None,
    durbin: Durbin | None = None,
    type: SacType | None = None,
    method: Jacobian = "eigen",
    zero_policy: bool | None = None,
    interval1: Sequence[float] | None = None,
    interval2: Sequence[float] | None = None,
) -> SpatialModel:
    """Fit a model with lags of both the response and the errors (R: ``sacsarlm``; Anselin 1988).

    It is y = ρW₁y + Xβ + u, with u = λW₂u + ε. Its likelihood often has two peaks. The higher is
    returned, with a warning if the other is nearly as high.

    Parameters
    ----------
    listw2 : Weights, or a libpysal W or Graph, optional
        The weights of the errors; by default `listw`.
    type : {"sac", "sacmixed", "Durbin"}, optional
        R's former way to ask for ``durbin=True``, by "sacmixed" or "Durbin".
    interval1, interval2 : pair of floats, optional
        The bounds of the search for rho, and for lambda, as `interval` is in `lagsarlm`.

    Examples
    --------
    >>> columbus = ar.load_example("columbus")
    >>> fit = ar.sacsarlm("CRIME ~ INC + HOVAL", columbus, ar.nb2listw(ar.poly2nb(columbus)))
    >>> round(fit.rho, 3), round(fit.lambda_, 3)
    (0.369, 0.146)
    """
    checks.choice("method", method, Jacobian)
    lags = _durbin(durbin, "type", type, SacType)
    given = specify(formula, data, listw, na_action=na_action, zero_policy=zero_policy, durbin=lags)
    _warn_if_r_lags_all(lags, given)
    second = given.listw
    if listw2 is not None:
        ordered = weights_in_order("listw2", listw2, zero_policy, given.areas)
        second = kept_weights(ordered, allows_islands(listw2, zero_policy), given.keep)
    lag_axis = axis_for("rho", filter_of(given.listw), interval1, "interval1")
    error_axis = axis_for("lambda", filter_of(second), interval2, "interval2")
    kind = "sacmixed" if given.lagged else "sac"
    model = fit_simultaneous("sacsarlm", kind, given, lag_axis, error_axis)
    return replace(model, error_weights=second)


@documented
@remembering
def spautolm(
    formula: str,
    data: Table,
    listw: WeightsLike,
    weights: CaseWeights | None = None,
    *,
    na_action: NaAction | None = None,
    family: Family = "SAR",
    method: Jacobian = "eigen",
    interval: Sequence[float] | None = None,
    zero_policy: bool | None = None,
) -> SpatialModel:
    """Fit a simultaneous or conditional autoregression (R: ``spautolm``; Cressie 1993).

    The standard error of lambda comes from the exact curvature of the likelihood. R takes finite
    differences, which can be far off or NaN.

    Parameters
    ----------
    family : {"SAR", "CAR"}
        A simultaneous model is that of `errorsarlm`. A conditional one needs symmetric weights,
        such as those of style "B". R's moving average, "SMA", is not built.

    Examples
    --------
    >>> columbus = ar.load_example("columbus")
    >>> lw = ar.nb2listw(ar.poly2nb(columbus), style="B")
    >>> round(ar.spautolm("CRIME ~ INC + HOVAL", columbus, lw, family="CAR").lambda_, 4)
    0.1589
    """
    checks.choice("method", method, Jacobian)
    checks.choice("family", family, Family)
    given = specify(
        formula, data, listw, na_action=na_action, zero_policy=zero_policy, case_weights=weights
    )
    power = 0.5 if family == "CAR" else 1.0
    axis = axis_for("lambda", filter_of(given.listw), interval, "interval", power)
    return fit_by_curvature(given, family, axis)

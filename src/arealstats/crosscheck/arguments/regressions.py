"""The arguments of the tests of a regression's residuals. R is given the data, and fits again."""

from collections.abc import Sequence
from typing import Literal

import numpy as np

from arealstats.autocorr.regression.fits import Model, Regression, Resfun, read_regression
from arealstats.autocorr.regression.local_small_sample import (
    Selection,
    chosen_areas,
    read_local_regression,
)
from arealstats.autocorr.regression.score_tests import durbin_columns
from arealstats.core.types import LinkValues, Matrix, Rows
from arealstats.crosscheck.arguments import plain
from arealstats.crosscheck.arguments.common import Context, as_usual
from arealstats.crosscheck.arguments.plain import Encoded
from arealstats.crosscheck.errors import NotComparableError
from arealstats.neighbours.structure import NeighboursLike
from arealstats.weights.conversions import read_square
from arealstats.weights.structure import WeightsLike


def _fit(
    call: Context, fit: Regression, resfun: Resfun | None = None, omega: Matrix | None = None
) -> Encoded:
    encoded: Encoded = {"y": fit.y, "design": plain.numbers(fit.design)}
    if fit.working is not None:
        encoded["working"] = fit.working[fit.kept]
    if fit.own is not None:
        encoded["own"] = fit.own[fit.kept]
    else:
        encoded |= as_usual(resfun=resfun)
    if omega is not None:
        encoded["omega"] = plain.matrix(read_square("omega", omega, call.ids))
    if resfun == "residuals":
        encoded["scales"] = fit.scales
    return encoded


def global_test(
    call: Context,
    *,
    model: Model,
    x: Rows | WeightsLike | None = None,
    listw: WeightsLike | None = None,
    resfun: Resfun | None = None,
    omega: Matrix | None = None,
) -> Encoded:
    """Encode the fit and the weights of a test of the whole map."""
    fit = read_regression(model, x, listw, resfun)
    return _fit(call, fit, resfun, omega) | {"listw": plain.weights(fit.listw)}


def durbin_test(
    call: Context,
    *,
    model: Model,
    x: Rows | WeightsLike | None = None,
    listw: WeightsLike | None = None,
    durbin: Literal[True] | str | Sequence[str | int] = True,
) -> Encoded:
    """Encode the fit and the weights of `sd_rstests`, and the columns that it lags."""
    fit = read_regression(model, x, listw)
    lagged, intercept = durbin_columns(fit, durbin)
    return _fit(call, fit) | {
        "listw": plain.weights(fit.listw),
        "lagged": np.array(lagged) + 1.0,
        "intercept": np.array(intercept) + 1.0,
    }


def local_test(
    call: Context,
    *,
    model: Model,
    select: Selection = None,
    nb: NeighboursLike | None = None,
    glist: LinkValues | None = None,
    zero_policy: bool | None = None,
    resfun: Resfun | None = None,
    omega: Matrix | None = None,
) -> Encoded:
    """Encode the fit, the neighbours and the chosen areas of a test of single areas."""
    fit, chosen = read_local_regression(model, select, nb, glist, zero_policy, resfun)
    if not fit.kept.all():
        raise NotComparableError("spdep cannot leave out the areas that a fit dropped")
    return {
        **_fit(call, fit, resfun, omega),
        **as_usual(glist=glist),
        "select": chosen_areas(chosen, call.ids, call.ids) + 1,
        "zero_policy": fit.listw.zero_policy,
        "nb": plain.neighbours(fit.listw),
    }

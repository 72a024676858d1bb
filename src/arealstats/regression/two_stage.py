"""The spatial lag model by two-stage least squares (Kelejian and Prucha 1998)."""

from __future__ import annotations

from dataclasses import replace
from typing import Literal, TypeAlias

import numpy as np
from scipy.linalg import solve_triangular

from arealstats.core import checks
from arealstats.core.errors import InputError, warn
from arealstats.core.formulas.design import INTERCEPT
from arealstats.core.types import Floats, NaAction, Table
from arealstats.regression.algebra.filters import filter_of
from arealstats.regression.algebra.least_squares import LeastSquares, independent_columns
from arealstats.regression.chi_square import ModelTest, chi_square_test
from arealstats.regression.model import (
    Estimates,
    SpatialModel,
    fitted_model,
    remembering,
    with_cautions,
)
from arealstats.regression.moments import outside_caution
from arealstats.regression.parameters import documented
from arealstats.regression.specification import Specification, specify
from arealstats.weights.structure import Weights, WeightsLike

Correction: TypeAlias = Literal["HC0", "HC1"]


def _instruments(given: Specification, second_order: bool) -> LeastSquares:
    """Return the regressors and their lags. Under style W the intercept is its own lag."""
    links, x = given.listw.sparse, given.x
    is_lagged = [name != INTERCEPT or given.listw.style != "W" for name in given.names]
    first = links @ x[:, is_lagged]
    columns = [x, first, links @ first] if second_order else [x, first]
    return LeastSquares.spanning(np.hstack(columns))


def _efficient(
    instruments: Floats, regressors: Floats, y: Floats, errors: Floats
) -> tuple[Floats, Floats]:
    """Weigh the instruments by the errors' variances (White 1982). Return also the covariance."""
    spread = LeastSquares.of(errors[:, None] * instruments).triangle
    moments = solve_triangular(spread, instruments.T @ np.column_stack([y, regressors]), trans="T")
    fit = LeastSquares.of(moments[:, 1:])
    return fit.coefficients(moments[:, 0]), fit.inverse_gram()


def _residual_test(
    weights: Weights, regressors: Floats, errors: Floats, inverse_gram: Floats, adjust_n: bool
) -> ModelTest:
    """Test Moran's I of the residuals, allowing for the lag (Anselin and Kelejian 1997)."""
    links, constants = weights.sparse, weights.constants(adjust_n)
    sigma2, overlap = errors @ errors / constants.n, errors @ (links @ regressors)
    variance = constants.s1 + 4 * overlap @ inverse_gram @ overlap / sigma2
    statistic = (errors @ (links @ errors) / sigma2) ** 2 / variance
    method = "Anselin-Kelejian (1997) test for residual autocorrelation"
    return chi_square_test(method, "AK", statistic, 1)


@documented
@remembering
def stsls(
    formula: str,
    data: Table,
    listw: WeightsLike,
    *,
    zero_policy: bool | None = None,
    na_action: NaAction = "fail",
    robust: bool = False,
    hc: Correction | None = None,
    legacy: bool = False,
    w2x: bool = True,
    sig2n_k: bool = True,
    adjust_n: bool = False,
) -> SpatialModel:
    """Fit the spatial lag model by instruments (R: ``stsls``; Kelejian and Prucha 1998).

    The lags of the regressors are the instruments for the lag of the response. R lists rho among
    the coefficients; here it is ``rho``.

    Parameters
    ----------
    robust : bool
        Make the standard errors hold when the errors' variances are unequal.
    hc : {"HC0", "HC1"}, optional
        With `robust`: White's correction, which is the default, or that times n/(n − k).
    legacy : bool
        With `robust`: estimate again with weighted instruments, which changes the coefficients too.
    w2x : bool
        Use the lags of the lags as instruments too.
    sig2n_k : bool
        Divide the sum of squares by n − k, and not by n.
    adjust_n : bool
        In the test of the residuals, leave the areas without neighbours out of n.

    Examples
    --------
    >>> columbus = ar.load_example("columbus")
    >>> round(ar.stsls("CRIME ~ INC + HOVAL", columbus, ar.nb2listw(ar.poly2nb(columbus))).rho, 4)
    0.4615
    """
    robust, legacy = checks.flag("robust", robust), checks.flag("legacy", legacy)
    correction = "HC0" if hc is None else checks.choice("hc", hc, Correction)
    if not robust and (legacy or hc is not None):
        warn("hc and legacy have no effect without robust=True")
    given = specify(formula, data, listw, na_action=na_action, zero_policy=zero_policy)
    y, n = given.y, len(given.y)
    regressors = np.column_stack([given.listw.sparse @ y, given.x])
    instruments = _instruments(given, checks.flag("w2x", w2x))
    predicted = instruments.explained(regressors)
    if len(independent_columns(predicted)) < regressors.shape[1] or n <= regressors.shape[1]:
        raise InputError(
            "the lags of the regressors add nothing to them, so rho has no instrument; add a "
            "regressor that varies, or use lagsarlm"
        )
    fit = LeastSquares.of(predicted)
    estimates, inverse = fit.coefficients(y), fit.inverse_gram()
    errors = y - regressors @ estimates
    freedom = n - len(estimates) if checks.flag("sig2n_k", sig2n_k) else n
    covariance = errors @ errors / freedom * inverse
    if robust and legacy:
        estimates, covariance = _efficient(instruments.basis, regressors, y, errors)
        errors, freedom = y - regressors @ estimates, n
    elif robust:
        influence = errors[:, None] * predicted @ inverse
        covariance = influence.T @ influence * (n / freedom if correction == "HC1" else 1)
    sse, rho = float(errors @ errors), float(estimates[0])
    found = Estimates(
        coefficients=estimates[1:],
        covariance=covariance,
        residuals=errors,
        sse=sse,
        sigma2=sse / freedom,
        rho=rho,
    )
    test = _residual_test(
        given.listw,
        regressors,
        errors,
        covariance / found.sigma2,
        checks.flag("adjust_n", adjust_n),
    )
    kind = f"2SLS, {correction} standard errors" if robust else "2SLS"
    model = replace(fitted_model("stsls", kind, given, found), residual_test=test)
    return with_cautions(model, outside_caution("rho", rho, filter_of(given.listw).interval))

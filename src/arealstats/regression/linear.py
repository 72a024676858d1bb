"""The models that are fitted by least squares."""

from __future__ import annotations

from dataclasses import replace

from arealstats.core.types import NaAction, Table
from arealstats.regression.algebra.least_squares import LeastSquares
from arealstats.regression.fitted import Fitter
from arealstats.regression.model import Estimates, SpatialModel, fitted_model, remembering
from arealstats.regression.parameters import documented
from arealstats.regression.specification import (
    NO_WEIGHTS,
    CaseWeights,
    Durbin,
    Specification,
    specify,
)
from arealstats.weights.structure import WeightsLike


def _least_squares(method: Fitter, kind: str, given: Specification) -> SpatialModel:
    fit, y = LeastSquares.of(given.roots[:, None] * given.x), given.roots * given.y
    weighted = fit.unexplained(y)
    sse = float(weighted @ weighted)
    sigma2 = sse / (len(y) - len(given.names))
    estimates = Estimates(
        coefficients=fit.coefficients(y),
        covariance=sigma2 * fit.inverse_gram(),
        residuals=weighted / given.roots,
        sse=sse,
        sigma2=sigma2,
    )
    return replace(fitted_model(method, kind, given, estimates), loglik=given.log_likelihood(sse))


@documented
@remembering
def lm(
    formula: str,
    data: Table,
    *,
    weights: CaseWeights | None = None,
    na_action: NaAction | None = None,
) -> SpatialModel:
    """Fit a regression by least squares (R: ``lm``).

    It is what the tests of residuals take, and what `lr_sarlm` and `anova` compare a model with.

    Parameters
    ----------
    data : DataFrame
        The formula's columns. Its index gives the ids.

    Examples
    --------
    >>> ar.lm("CRIME ~ INC", ar.load_example("columbus")).coefficients.round(3).to_dict()
    {'(Intercept)': 64.463, 'INC': -2.041}
    """
    given = specify(formula, data, NO_WEIGHTS, na_action=na_action, case_weights=weights)
    return _least_squares("lm", "OLS", given)


@documented
@remembering
def lm_slx(
    formula: str,
    data: Table,
    listw: WeightsLike,
    *,
    na_action: NaAction | None = None,
    weights: CaseWeights | None = None,
    durbin: Durbin = True,
    zero_policy: bool | None = None,
) -> SpatialModel:
    """Fit a regression on the regressors and their spatial lags (R: ``lmSLX``).

    It is y = Xβ + WXθ + ε (Halleck Vega and Elhorst 2015).

    Examples
    --------
    >>> columbus = ar.load_example("columbus")
    >>> fit = ar.lm_slx("CRIME ~ INC + HOVAL", columbus, ar.nb2listw(ar.poly2nb(columbus)))
    >>> list(fit.coefficients.index)
    ['(Intercept)', 'INC', 'HOVAL', 'lag.INC', 'lag.HOVAL']
    """
    given = specify(
        formula,
        data,
        listw,
        na_action=na_action,
        zero_policy=zero_policy,
        case_weights=weights,
        durbin=durbin,
    )
    return _least_squares("lm_slx", "SLX", given)

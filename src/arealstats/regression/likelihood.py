"""Fitting an autoregression by maximum likelihood (Ord 1975; Anselin 1988)."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.linalg import block_diag

from arealstats.core.errors import InputError, either
from arealstats.core.types import Floats
from arealstats.regression.algebra.filters import filter_matrix
from arealstats.regression.algebra.least_squares import LeastSquares
from arealstats.regression.algebra.spectra import is_symmetric
from arealstats.regression.algebra.traces import Term, traces_of
from arealstats.regression.chi_square import ModelTest, chi_square_test
from arealstats.regression.fitted import Fitter
from arealstats.regression.model import Estimates, SpatialModel, fitted_model, with_cautions
from arealstats.regression.search import Axis, Summit, maximise
from arealstats.regression.specification import Specification
from arealstats.regression.squares import Conditional, Simultaneous

_COARSE = 0.01  # standard errors that are less precise than this get a warning


@dataclass(frozen=True)
class _Filtered:
    """The least squares that remains once the spatial parameters are known."""

    fit: LeastSquares
    coefficients: Floats
    residuals: Floats
    sse: float

    @property
    def sigma2(self) -> float:
        return self.sse / len(self.residuals)


def _filtered(given: Specification, lag: Term | None, error: Term) -> _Filtered:
    y = error.matrix @ (given.y if lag is None else lag.matrix @ given.y)
    fit = LeastSquares.of(given.roots[:, None] * (error.matrix @ given.x))
    weighted = fit.unexplained(given.roots * y)
    if np.abs(weighted).max() <= 1e-9 * np.abs(given.roots * y).max():
        raise InputError("the model fits exactly; is the response's own lag among the terms?")
    sse = float(weighted @ weighted)
    return _Filtered(fit, fit.coefficients(given.roots * y), weighted / given.roots, sse)


def _inverse(information: Floats) -> Floats:
    """Invert the information of the spatial parameters; NaN if it cannot tell them apart."""
    spread = np.sqrt(np.abs(information.diagonal()))
    if not spread.all() or np.linalg.eigvalsh(information / np.outer(spread, spread))[0] < 1e-10:
        return np.full(information.shape, np.nan)
    return np.asarray(np.linalg.inv(information), float)


def _covariance(found: _Filtered, traces: Floats, products: Floats, shift: Floats | None) -> Floats:
    """Return the covariance of σ², the spatial parameters and the coefficients, in that order.

    `shift` is how ρ moves the mean of the filtered response. The information is inverted by
    blocks, so that regressors of very different sizes do no harm.
    """
    n, sigma2, count = len(found.residuals), found.sigma2, len(traces)
    information = products - 2 * np.outer(traces, traces) / n
    responses = np.zeros((len(found.coefficients), count))
    if shift is not None:
        information[0, 0] += (found.fit.unexplained(shift) ** 2).sum() / sigma2
        responses[:, 0] = found.fit.coefficients(shift)
    # How each estimate follows a change in the spatial parameters.
    follows = np.vstack([-2 * sigma2 * traces / n, np.eye(count), -responses])
    if_known = block_diag(
        2 * sigma2**2 / n, np.zeros((count, count)), sigma2 * found.fit.inverse_gram()
    )
    return if_known + follows @ _inverse(information) @ follows.T


def _residual_test(found: _Filtered, lag: Term, products: Floats, variance: float) -> ModelTest:
    """Test a lag model against one that also has lagged errors (Anselin 1988, section 8.2)."""
    score = found.residuals @ (lag.filter.matrix @ found.residuals) / found.sigma2
    information = products[1, 1] - products[0, 1] ** 2 * variance
    statistic = score**2 / information if information > 1e-9 * products[1, 1] else np.nan
    return chi_square_test("LM test for residual autocorrelation", "LM", statistic, 1)


def _with_likelihood(
    model: SpatialModel, summit: Summit, axes: Sequence[Axis], cautions: list[str]
) -> SpatialModel:
    """Add the likelihood, and the tests against least squares."""
    given = model.specification
    loglik = given.log_likelihood(model.sse) + summit.log_determinant
    # As in R, a model with both terms is tested against one that also lacks the lagged regressors.
    columns = given.own.values if len(axes) == 2 else given.x
    simpler = given.least_squares_likelihood(columns)
    dropped = len(axes) + len(given.names) - len(LeastSquares.spanning(columns).triangle)
    lr_test = chi_square_test(
        "Likelihood Ratio diagnostics for spatial dependence",
        "Likelihood ratio",
        2 * (loglik - simpler),
        dropped,
        {"Log likelihood of the spatial model": loglik, "Log likelihood of OLS": simpler},
    )
    wald_test = None
    if len(axes) == 1:
        ratio = model.to_frame()["statistic"].iloc[0]
        method = "Wald diagnostics for spatial dependence"
        wald_test = chi_square_test(method, "Wald statistic", ratio**2, 1, model.spatial_parameters)
    if model.covariance.isna().to_numpy().any():
        names = " and ".join(axis.name for axis in axes)
        cautions.append(f"the data do not determine {names}, so there are no standard errors")
    model = replace(
        model,
        loglik=loglik,
        interval=(axes[0].low, axes[0].high),
        lr_test=lr_test,
        wald_test=wald_test,
    )
    return with_cautions(model, [*summit.cautions, *cautions])


def fit_simultaneous(
    method: Fitter, kind: str, given: Specification, lag_axis: Axis | None, error_axis: Axis | None
) -> SpatialModel:
    """Fit a model with a lag of the response, of the errors, or of both."""
    axes = [axis for axis in (lag_axis, error_axis) if axis is not None]
    links = [None if axis is None else axis.filter.matrix for axis in (lag_axis, error_axis)]
    summit = maximise(Simultaneous(given, *links), len(given.y), axes)
    lag = None if lag_axis is None else Term(lag_axis.filter, float(summit.parameters[0]))
    error = Term(axes[-1].filter, 0.0 if error_axis is None else float(summit.parameters[-1]))
    found = _filtered(given, lag, error)
    shift = None
    if lag is not None:
        shift = error.matrix @ (lag.filter.matrix @ lag.solve(given.x @ found.coefficients))
    products = traces_of(lag, error)
    covariance = _covariance(found, summit.traces, products.values[: len(axes), : len(axes)], shift)
    estimates = Estimates(
        coefficients=found.coefficients,
        covariance=covariance,
        residuals=found.residuals,
        sse=found.sse,
        sigma2=found.sigma2,
        rho=None if lag is None else lag.value,
        lambda_=None if error_axis is None else error.value,
    )
    model = replace(fitted_model(method, kind, given, estimates), approximation=products.error / 2)
    if lag is not None:
        model = replace(model, lag_trace=float(summit.traces[0]))
        if error_axis is None:
            test = _residual_test(found, lag, products.values, covariance[1, 1])
            model = replace(model, residual_test=test)
    cautions = []
    if model.approximation > _COARSE:
        cautions.append(
            f"on so large a map the standard errors are approximate, and here only to about "
            f"{model.approximation:.0%}"
        )
    return _with_likelihood(model, summit, axes, cautions)


def _asymmetry(given: Specification, axis: Axis) -> list[str]:
    """Say so if the precision matrix of a conditional model is not symmetric."""
    weighted = axis.filter.matrix * given.roots**2
    if is_symmetric(weighted):
        return []
    cause = "weights" if given.case_weights is None else "weights, times the case weights,"
    other = either("family='SAR'", "--model error")
    return [
        f"the spatial {cause} are not symmetric, so this is not a valid CAR model. The figures are "
        f"those that R gives; symmetric weights without case weights, or {other}, avoid this"
    ]


def fit_by_curvature(given: Specification, family: str, axis: Axis) -> SpatialModel:
    """Fit a SAR or CAR model of the errors, with the error of λ from the likelihood's curvature."""
    links, cautions = axis.filter.matrix, []
    if family == "SAR":
        summit = maximise(Simultaneous(given, None, links), len(given.y), [axis])
        found = _filtered(given, None, Term(axis.filter, float(summit.parameters[0])))
        coefficients, inverse, sse = found.coefficients, found.fit.inverse_gram(), found.sse
    else:
        form, cautions = Conditional(given, links), _asymmetry(given, axis)
        summit = maximise(form, len(given.y), [axis])
        coefficients, inverse = form.estimates(summit.parameters[0])
        sse = form(summit.parameters)[0]
        if (inverse.diagonal() <= 0).any():
            raise InputError(f"the CAR model has no positive variances: {cautions[0]}")
    lambda_, sigma2, (curvature,) = (
        float(summit.parameters[0]),
        sse / len(given.y),
        summit.curvature,
    )
    estimates = Estimates(
        coefficients=coefficients,
        covariance=block_diag(1 / curvature if curvature > 0 else np.nan, sigma2 * inverse),
        residuals=filter_matrix(links, lambda_) @ (given.y - given.x @ coefficients),
        sse=sse,
        sigma2=sigma2,
        lambda_=lambda_,
    )
    model = fitted_model("spautolm", family, given, estimates)
    return _with_likelihood(model, summit, [axis], cautions)

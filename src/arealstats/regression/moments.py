"""The spatial error model by generalised moments (Kelejian and Prucha 1999)."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

import numpy as np
from numpy.polynomial import Polynomial
from scipy import sparse
from scipy.linalg import block_diag

from arealstats.core import checks
from arealstats.core.types import Floats, NaAction, Table
from arealstats.regression.algebra.curves import Interval
from arealstats.regression.algebra.filters import filter_matrix, filter_of, links_of
from arealstats.regression.algebra.least_squares import LeastSquares
from arealstats.regression.model import (
    Estimates,
    SpatialModel,
    fitted_model,
    remembering,
    with_cautions,
)
from arealstats.regression.parameters import documented
from arealstats.regression.specification import Specification, specify
from arealstats.weights.structure import WeightsLike

Optimiser: TypeAlias = Literal["nlminb", "Nelder-Mead", "BFGS", "CG", "L-BFGS-B", "SANN"]


@dataclass(frozen=True)
class Moments:
    """The means of ε², (Wε)² and εWε, as polynomials in λ, and what they should be over σ²."""

    observed: Floats  # a row for each moment, with the coefficients of 1, λ and λ²
    expected: Floats

    @property
    def misfit(self) -> Floats:
        """What is left of each moment at the best σ², in the form of `observed`."""
        shares = self.expected @ self.observed / (self.expected @ self.expected)
        return self.observed - np.outer(self.expected, shares)

    def variance_at(self, lambda_: float) -> float:
        """Return the σ² that fits best."""
        moments = self.observed @ lambda_ ** np.arange(3)
        return float(self.expected @ moments / (self.expected @ self.expected))


def moments_of(links: sparse.csr_array, fit: LeastSquares, y: Floats, projected: bool) -> Moments:
    """Return the errors' moments, or if `projected` the residuals' (Arnold and Wied 2010)."""
    n, residuals = len(y), fit.unexplained(y)
    lag = links @ residuals
    expected = np.array([n, (links.data**2).sum(), links.diagonal().sum()])
    if projected:
        lag, lagged_basis = fit.unexplained(lag), links @ fit.basis
        expected -= [fit.basis.shape[1], (lagged_basis**2).sum(), (fit.basis * lagged_basis).sum()]
    errors = np.array([residuals, -lag])  # the coefficients of 1 and λ
    lags = (links @ errors.T).T
    products = [
        first @ second.T for first, second in ((errors, errors), (lags, lags), (errors, lags))
    ]
    observed = [[p[0, 0], p[0, 1] + p[1, 0], p[1, 1]] for p in products]
    return Moments(np.array(observed) / n, expected / n)


def _best_lambda(moments: Moments, allowed: Interval) -> float:
    """Return the minimum of the squared misfit, which is a quartic. One that is allowed wins."""
    scaled = moments.misfit / np.abs(moments.misfit).max()
    quartic = sum((Polynomial(row) ** 2 for row in scaled), Polynomial([0.0]))
    roots = quartic.deriv().roots()
    turns = roots.real[np.abs(roots.imag) <= 1e-9 * np.abs(roots)]
    minima = [float(turn) for turn in turns if quartic.deriv(2)(turn) >= 0]
    inside = [turn for turn in minima if allowed.low < turn < allowed.high]
    return min(inside, key=quartic) if inside else min(minima, key=abs)


def _lambda_variance(
    links: sparse.csr_array, moments: Moments, lambda_: float, errors: Floats
) -> float:
    """Return the asymptotic variance of λ (Kelejian and Prucha 2010, theorem 2).

    To first order its error is a quadratic form in the model's errors, whose variance is known.
    """
    n, slopes = len(errors), moments.misfit @ [0, 1, 2 * lambda_]
    weights = slopes / (slopes @ slopes) / n
    form = weights[1] * (links.T @ links) + weights[2] * (links + links.T) / 2
    form = form + weights[0] * sparse.identity(n, format="csr")
    second, fourth = (errors**2).mean(), (errors**4).mean()
    of_diagonal = (fourth - 3 * second**2) * (form.diagonal() ** 2).sum()
    return float(2 * second**2 * (form.data**2).sum() + of_diagonal)


def model_at(given: Specification, moments: Moments, lambda_: float, legacy: bool) -> SpatialModel:
    """Estimate the coefficients by generalised least squares, once λ is known."""
    x, y, links = given.x, given.y, links_of(given.listw)
    whitening = filter_matrix(links, lambda_)
    fit = LeastSquares.of(whitening @ x)
    coefficients = fit.coefficients(whitening @ y)
    residuals, errors = y - x @ coefficients, whitening @ LeastSquares.of(x).unexplained(y)
    if legacy:
        residuals = errors = whitening @ residuals
    sse, variance = float(errors @ errors), _lambda_variance(links, moments, lambda_, errors)
    estimates = Estimates(
        coefficients=coefficients,
        covariance=block_diag(variance, sse / len(y) * fit.inverse_gram()),
        residuals=residuals,
        sse=sse,
        sigma2=sse / len(y),
        lambda_=lambda_,
    )
    model = fitted_model("gm_errorsar", "GM SAR estimator", given, estimates)
    return replace(model, gm_sigma2=moments.variance_at(lambda_))


def outside_caution(name: str, value: float, allowed: Interval) -> list[str]:
    """Say so if an estimate that was not found by a bounded search is one that W does not allow."""
    if allowed.low < value < allowed.high:
        return []
    return [
        f"{name} = {value:.6g} lies outside the values that these weights allow, "
        f"{allowed.low:.6g} to {allowed.high:.6g}, so the model is not a stable process; try "
        "maximum likelihood"
    ]


@documented
@remembering
def gm_errorsar(
    formula: str,
    data: Table,
    listw: WeightsLike,
    *,
    na_action: NaAction = "fail",
    zero_policy: bool | None = None,
    method: Optimiser = "nlminb",
    arnold_wied: bool = False,
    legacy: bool = False,
) -> SpatialModel:
    """Fit the spatial error model by moments (R: ``GMerrorsar``; Kelejian and Prucha 1999).

    It needs no determinant, and does not assume normal errors. The standard error of lambda is not
    R's, which is not the paper's and is usually much too large.

    Parameters
    ----------
    method : str
        One of R's optimisers. It changes nothing, since the minimum is found exactly.
    arnold_wied : bool
        Take the moments of the residuals, which are less biased on a small map.
    legacy : bool
        Give the residuals and the variance of the filtered regression. By default the residuals
        are y − Xβ, and the variance comes from the filtered residuals of least squares.

    Examples
    --------
    >>> columbus = ar.load_example("columbus")
    >>> lw = ar.nb2listw(ar.poly2nb(columbus))
    >>> round(ar.gm_errorsar("CRIME ~ INC + HOVAL", columbus, lw).lambda_, 4)
    0.3835
    """
    checks.choice("method", method, Optimiser)
    given = specify(formula, data, listw, na_action=na_action, zero_policy=zero_policy)
    own, projected = filter_of(given.listw), checks.flag("arnold_wied", arnold_wied)
    moments = moments_of(own.matrix, LeastSquares.of(given.x), given.y, projected)
    lambda_ = _best_lambda(moments, own.interval)
    model = model_at(given, moments, lambda_, checks.flag("legacy", legacy))
    return with_cautions(model, outside_caution("lambda", lambda_, own.interval))

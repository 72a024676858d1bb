"""Moran's I of regression residuals, by its own distribution in place of the normal."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import linalg, sparse

from arealstats.autocorr.parameters import documented
from arealstats.autocorr.regression import quadratic_forms as forms
from arealstats.autocorr.regression.fits import (
    Model,
    Projection,
    Regression,
    Resfun,
    project,
    read_regression,
    residuals_of,
)
from arealstats.autocorr.regression.moran import scaled_links
from arealstats.autocorr.results import SmallSampleTest, normal_pvalue
from arealstats.core import checks
from arealstats.core.errors import InputError, warn
from arealstats.core.memory import require_memory
from arealstats.core.types import Alternative, Floats, Matrix, Rows
from arealstats.weights.conversions import read_square
from arealstats.weights.operations import as_weights
from arealstats.weights.structure import WeightsLike

# From rows of weights and their degrees of freedom to "z", and the method's further terms.
Method = Callable[[Floats, Floats], dict[str, Floats]]

NO_DEVIATE = (
    "the index is not inside the range that it can take, or its tail is smaller than use_tp "
    "resolves"
)


def by_saddlepoint(weights: Floats, counts: Floats) -> dict[str, Floats]:
    """The saddlepoint approximation, as a `Method`."""
    return forms.saddlepoint(weights, counts)._asdict()


def by_inversion(use_tp: bool, trunc_err: float, zero_treat: float) -> Method:
    """Check the options of the exact tests, and return their `Method`."""
    truncated = checks.flag("use_tp", use_tp)
    error = checks.number("trunc_err", trunc_err, above=0, below=1)
    floor = checks.number("zero_treat", zero_treat, above=0)

    def deviate(row: Floats, counts: Floats) -> float:
        if truncated:
            return forms.truncated_deviate(row, counts, error, floor)
        return forms.exact_deviate(np.repeat(row, counts.astype(int)))

    return lambda weights, counts: {"z": np.array([deviate(row, counts) for row in weights])}


def _require_dense(n: int, remedy: str) -> None:
    require_memory(40.0 * n * n, f"the eigenvalues of {n:,} areas", remedy)


def residual_factor(omega: Matrix, given: Regression, fit: Projection) -> Floats:
    """Return F, such that errors of covariance `omega` leave residuals F·z, for independent z."""
    given.require_linear("a test against omega")
    _require_dense(len(given.y), "leave omega out")
    whole = read_square("omega", omega, as_weights(given.listw).ids)
    matrix = whole if isinstance(whole, np.ndarray) else whole.toarray()
    matrix = matrix[np.ix_(given.kept, given.kept)]
    if np.abs(matrix - matrix.T).max() > 1e-8 * np.abs(matrix).max():
        raise InputError("omega is a covariance matrix, so it must be symmetric")
    try:
        return fit.unexplained(linalg.cholesky(matrix).T)
    except linalg.LinAlgError:
        raise InputError("omega is a covariance matrix, so it must be positive definite") from None


def _spectrum(matrix: sparse.csr_array, fit: Projection) -> Floats:
    """Return the falling eigenvalues of a symmetric matrix, within the space of the residuals."""
    basis, lagged = fit.basis, matrix @ fit.basis
    # Lift the design's own directions above every other eigenvalue, so they can be told apart.
    lift = 2 * abs(matrix).sum(axis=1).max() * np.eye(basis.shape[1])
    half = basis @ (basis.T @ lagged + lift) / 2 - lagged
    dense = matrix.toarray()
    dense += np.hstack([half, basis]) @ np.hstack([basis, half]).T
    return linalg.eigvalsh(dense, overwrite_a=True, check_finite=False)[::-1][basis.shape[1] :]


@dataclass(frozen=True)
class _Ratio:
    """A regression, and Moran's I of its residuals before the factor n/S0."""

    given: Regression
    fit: Projection
    matrix: sparse.csr_array
    value: float
    factor: float

    @classmethod
    def of(cls, given: Regression, zero_policy: bool | None, resfun: Resfun) -> _Ratio:
        given.require_linear("the exact or saddlepoint distribution of global Moran's I")
        fit = project(given, zero_policy)
        _require_dense(len(fit.design), "use lm_morantest, which is accurate on so large a map")
        u = residuals_of(given, fit, resfun)
        symmetric, _, factor = scaled_links(fit.sample.weights)
        return cls(given, fit, symmetric.sparse, u @ (symmetric.sparse @ u) / (u @ u), factor)

    def test(
        self, method: Method, omega: Matrix | None, alternative: str, title: str
    ) -> SmallSampleTest:
        if omega is None:
            eigenvalues = _spectrum(self.matrix, self.fit)
            if np.ptp(eigenvalues) <= 1e-10 * abs(self.matrix).max():
                raise InputError(
                    "Moran's I is the same for any residuals, as when every pair of areas is linked"
                )
            weights = eigenvalues - self.value
        else:
            f = residual_factor(omega, self.given, self.fit)
            weights = eigenvalues = linalg.eigvalsh(f.T @ (self.matrix @ f - self.value * f))[::-1]
        counts = np.ones(len(weights))
        # With `omega` these are not the eigenvalues of the index itself, so it gets no moments.
        scaled = self.factor * eigenvalues if omega is None else np.full(len(weights), np.nan)
        terms = method(weights[None], counts) | forms.ratio_moments(scaled[None], counts)
        numbers = {name: float(values[0]) for name, values in terms.items()}
        z = numbers.pop("z")
        if np.isnan(z):
            warn(f"there is no p-value: {NO_DEVIATE}")
        return SmallSampleTest(
            statistic=z,
            pvalue=float(normal_pvalue(z, alternative)),
            estimate=float(self.factor * self.value),
            alternative=alternative,
            method=title,
            label="Observed Moran I",
            omitted=tuple(self.fit.sample.omitted),
            df=len(self.fit.design) - self.fit.basis.shape[1],
            eigenvalues=eigenvalues,
            **numbers,
        )


@documented
def lm_morantest_sad(
    model: Model,
    x: Rows | WeightsLike | None = None,
    listw: WeightsLike | None = None,
    *,
    zero_policy: bool | None = None,
    alternative: Alternative = "greater",
    resfun: Resfun = "weighted.residuals",
    omega: Matrix | None = None,
) -> SmallSampleTest:
    """Test residuals by a saddlepoint approximation to Moran's I (R: ``lm.morantest.sad``).

    It is called as `lm_morantest` is, and is far nearer the truth on a small map (Tiefelsdorf
    2002). The errors are taken to be normal. The time grows as the cube of the number of areas.

    Parameters
    ----------
    x : array, DataFrame or weights
        The design matrix, with its own intercept column; after a fit, the weights.

    Examples
    --------
    >>> design = np.column_stack([np.ones(6), range(6)])
    >>> lw = ar.nb2listw(ar.cell2nb(1, 6))
    >>> round(ar.lm_morantest_sad([2, 1, 4, 3, 7, 5], design, lw).pvalue, 4)
    0.989
    """
    alternative = checks.alternative(alternative)
    ratio = _Ratio.of(read_regression(model, x, listw, resfun), zero_policy, resfun)
    title = "Saddlepoint approximation for global Moran's I (Barndorff-Nielsen formula)"
    return ratio.test(by_saddlepoint, omega, alternative, title)


@documented
def lm_morantest_exact(
    model: Model,
    x: Rows | WeightsLike | None = None,
    listw: WeightsLike | None = None,
    *,
    zero_policy: bool | None = None,
    alternative: Alternative = "greater",
    resfun: Resfun = "weighted.residuals",
    omega: Matrix | None = None,
    use_tp: bool = False,
    trunc_err: float = 1e-6,
    zero_treat: float = 0.1,
) -> SmallSampleTest:
    """Test residuals by the exact distribution of Moran's I (R: ``lm.morantest.exact``).

    It is called as `lm_morantest` is. The errors are taken to be normal (Tiefelsdorf and Boots
    1995). The time grows as the cube of the number of areas.

    Parameters
    ----------
    x : array, DataFrame or weights
        The design matrix, with its own intercept column; after a fit, the weights.

    Examples
    --------
    >>> design = np.column_stack([np.ones(6), range(6)])
    >>> lw = ar.nb2listw(ar.cell2nb(1, 6))
    >>> round(ar.lm_morantest_exact([2, 1, 4, 3, 7, 5], design, lw).pvalue, 4)
    0.9902
    """
    alternative = checks.alternative(alternative)
    method = by_inversion(use_tp, trunc_err, zero_treat)
    ratio = _Ratio.of(read_regression(model, x, listw, resfun), zero_policy, resfun)
    return ratio.test(method, omega, alternative, "Global Moran I statistic with exact p-value")

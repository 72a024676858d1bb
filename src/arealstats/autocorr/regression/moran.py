"""Moran's I for the residuals of a regression."""

from __future__ import annotations

import numpy as np

from arealstats.autocorr.analytic import analytic_test
from arealstats.autocorr.global_tests.moran import total_weight
from arealstats.autocorr.parameters import documented
from arealstats.autocorr.regression.fits import (
    Model,
    Resfun,
    project,
    read_regression,
    residuals_of,
)
from arealstats.autocorr.results import AnalyticTest
from arealstats.core import checks
from arealstats.core.types import Alternative, Rows
from arealstats.weights.operations import listw2u
from arealstats.weights.structure import Weights, WeightsLike


def scaled_links(weights: Weights) -> tuple[Weights, int, float]:
    """Return the symmetric part of the weights, the number n of linked areas, and n/S0."""
    symmetric, n = listw2u(weights), int((~weights.neighbours.islands).sum())
    return symmetric, n, n / total_weight(symmetric)


@documented
def lm_morantest(
    model: Model,
    x: Rows | WeightsLike | None = None,
    listw: WeightsLike | None = None,
    *,
    zero_policy: bool | None = None,
    alternative: Alternative = "greater",
    resfun: Resfun = "weighted.residuals",
) -> AnalyticTest:
    """Test regression residuals by Moran's I (R: ``lm.morantest``; Cliff and Ord 1981).

    Call it as ``lm_morantest("y ~ a + b", frame, listw)``, as ``lm_morantest(fit, listw)`` or as
    ``lm_morantest(y, x, listw)``.

    Parameters
    ----------
    model : str, fitted model, array or Series
        R's formula; a fit of `lm` or `lm_slx`; a fitted statsmodels OLS, WLS or GLM; a `GlmFit`; or
        the response. Rows that a fit dropped are left out. Of a GLM the deviance residuals are
        tested, with R's moments.
    x : array, DataFrame or weights
        A formula's frame, or the design matrix with its own intercept; after a fit, the weights.

    Examples
    --------
    >>> design = np.column_stack([np.ones(6), range(6)])
    >>> lw = ar.nb2listw(ar.cell2nb(1, 6))
    >>> round(ar.lm_morantest([2, 1, 4, 3, 6, 5], design, lw).estimate, 4)
    -0.9643
    """
    alternative = checks.alternative(alternative)
    given = read_regression(model, x, listw, resfun)
    fit = project(given, zero_policy)
    sample, basis, residuals = fit.sample, fit.basis, residuals_of(given, fit, resfun)
    symmetric, n, factor = scaled_links(sample.weights)
    matrix, freedom = symmetric.sparse, n - basis.shape[1]
    index = factor * residuals @ (matrix @ residuals) / (residuals @ residuals)
    # With M the residual maker and W symmetric: tr(MW) and tr(MWMW), through the design's basis.
    lagged = matrix @ basis
    inner = basis.T @ lagged
    first = -np.trace(inner)
    second = (symmetric.values**2).sum() - 2 * (lagged**2).sum() + (inner**2).sum()
    variance = 2 * factor**2 * (second - first**2 / freedom) / (freedom * (freedom + 2))
    method, mean = "Global Moran I for regression residuals", factor * first / freedom
    return analytic_test(
        index,
        mean,
        variance,
        alternative=alternative,
        method=method,
        label="Observed Moran I",
        omitted=sample.omitted,
    )

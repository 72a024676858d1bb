"""Moran's I for a whole map."""

from __future__ import annotations

import numpy as np

from arealstats.autocorr.analytic import analytic_test, weight_sums
from arealstats.autocorr.global_tests.permutation import (
    PRODUCT,
    link_scorer,
    ranked_test,
    simulate_index,
)
from arealstats.autocorr.inputs import NaActionOrPass, read_sample
from arealstats.autocorr.parameters import documented
from arealstats.autocorr.results import AnalyticTest, MonteCarloTest
from arealstats.core import checks
from arealstats.core.arithmetic import r_mean, r_scale, r_sum
from arealstats.core.errors import InputError
from arealstats.core.types import Alternative, Floats, Ints, NaAction, Values
from arealstats.random.stream import Seed
from arealstats.weights.structure import Weights, WeightsLike


def total_weight(weights: Weights) -> float:
    """Return S0, by which the global indices divide."""
    s0 = r_sum(weights.values)
    if s0 == 0:
        raise InputError("the weights sum to zero, so the statistic is undefined")
    return s0


def index_and_kurtosis(x: Floats, weights: Weights, factor: float) -> tuple[float, float]:
    """Return Moran's I, given n / S0, and the kurtosis. Terms with missing values are skipped."""
    z = x - np.nanmean(x)
    squares = np.nansum(z**2)
    index = factor * np.nansum(z * (weights.sparse @ z)) / squares
    with np.errstate(all="ignore"):
        return float(index), float(len(z) * np.nansum(z**4) / squares**2)


def simulate_moran(
    x: Floats, weights: Weights, n: float, nsim: int, seed: Seed, *, centre: bool = True
) -> tuple[float, Floats]:
    """Return Moran's I and its permutation values; `centre` applies to the numerator."""
    matrix, factor = weights.sparse, n / total_weight(weights)

    def exact(order: Ints) -> float:
        z = x[order] - r_mean(x[order])
        numerator_values = z if centre else x[order]
        return factor * (r_sum(numerator_values * (matrix @ numerator_values)) / r_sum(z * z))

    z = x - x.mean()
    quick = link_scorer(matrix, PRODUCT, factor / (z * z).sum(), z if centre else x)
    return simulate_index(matrix, nsim, seed, exact, quick)


@documented
def moran_test(
    x: Values,
    listw: WeightsLike,
    *,
    randomisation: bool = True,
    zero_policy: bool | None = None,
    alternative: Alternative = "greater",
    rank: bool = False,
    na_action: NaActionOrPass = "fail",
    adjust_n: bool = True,
    drop_ei2: bool = False,
) -> AnalyticTest:
    """Test Moran's I by its moments (R: ``moran.test``; Cliff and Ord 1981).

    Parameters
    ----------
    rank : bool
        Use the kurtosis of ranks.
    drop_ei2 : bool
        Do not subtract the squared expectation from the variance, as CrimeStat does not.

    Examples
    --------
    >>> counties = ar.load_example("sids2")
    >>> lw = ar.nb2listw(ar.poly2nb(counties))
    >>> round(ar.moran_test(counties.SID74 / counties.BIR74, lw).estimate, 9)
    0.230910449
    """
    alternative = checks.alternative(alternative)
    sample = read_sample(listw, zero_policy, na_action, may_pass=True, x=x)
    total_weight(sample.weights)  # which refuses weights that sum to zero
    n, s0, s1, s2 = weight_sums(sample.weights, checks.flag("adjust_n", adjust_n))
    index, kurtosis = index_and_kurtosis(sample.x, sample.weights, n / s0)
    with np.errstate(all="ignore"):
        if checks.flag("rank", rank):
            kurtosis = 3 * (3 * n**2 - 7) / (5 * (n**2 - 1))
        if checks.flag("randomisation", randomisation):
            second = n * ((n**2 - 3 * n + 3) * s1 - n * s2 + 3 * s0**2)
            second -= kurtosis * ((n**2 - n) * s1 - 2 * n * s2 + 6 * s0**2)
            second /= (n - 1) * (n - 2) * (n - 3) * s0**2
        else:
            second = (n**2 * s1 - n * s2 + 3 * s0**2) / ((n**2 - 1) * s0**2)
        mean = -1 / (n - 1)
        variance = second if checks.flag("drop_ei2", drop_ei2) else second - mean**2
    method = f"Moran I test under {'randomisation' if randomisation else 'normality'}"
    return analytic_test(
        index,
        mean,
        variance,
        alternative=alternative,
        method=method,
        label="Moran I statistic",
        omitted=sample.omitted,
    )


@documented
def moran_mc(
    x: Values,
    listw: WeightsLike,
    nsim: int,
    *,
    zero_policy: bool | None = None,
    alternative: Alternative = "greater",
    na_action: NaAction = "fail",
    adjust_n: bool = True,
    seed: Seed = None,
) -> MonteCarloTest:
    """Test Moran's I by `nsim` permutations (R: ``moran.mc``; Cliff and Ord 1981).

    Examples
    --------
    >>> lw = ar.nb2listw(ar.cell2nb(1, 8))
    >>> ar.moran_mc([3, 1, 4, 1, 5, 9, 2, 6], lw, nsim=99, seed=42).pvalue
    0.59
    """
    alternative = checks.alternative(alternative)
    sample = read_sample(listw, zero_policy, na_action, x=x)
    islands = sample.weights.neighbours.islands
    n = len(islands) - (islands.sum() if checks.flag("adjust_n", adjust_n) else 0)
    observed, simulations = simulate_moran(sample.x, sample.weights, n, nsim, seed)
    method = "Monte-Carlo simulation of Moran I"
    return ranked_test(observed, simulations, alternative, method, sample.omitted)


@documented
def moran_bv(
    x: Values,
    y: Values,
    listw: WeightsLike,
    nsim: int = 499,
    *,
    scale: bool = True,
    zero_policy: bool | None = None,
    alternative: Alternative = "greater",
    seed: Seed = None,
) -> MonteCarloTest:
    """Relate `x` to the neighbours' `y` by bivariate Moran's I (R: ``moran_bv``; Wartenberg 1985).

    The pairs (x, y) are shuffled together. R returns only the simulations; the p-value here follows
    `moran_mc`'s rule.

    Parameters
    ----------
    scale : bool
        Standardise both variables first.

    Examples
    --------
    >>> lw = ar.nb2listw(ar.cell2nb(1, 6))
    >>> round(ar.moran_bv([1, 2, 3, 4, 5, 6], [2, 1, 4, 3, 6, 5], lw, 99, seed=1).statistic, 4)
    0.8857
    """
    alternative = checks.alternative(alternative)
    sample = read_sample(listw, zero_policy, x=x, y=y)
    a, b = map(r_scale, sample.variables) if checks.flag("scale", scale) else sample.variables
    matrix = sample.weights.sparse

    def exact(order: Ints) -> float:
        return r_sum((matrix @ b[order]) * a[order]) / r_sum(a[order] ** 2)

    quick = link_scorer(matrix, PRODUCT, 1 / (a * a).sum(), a, b)
    observed, simulations = simulate_index(matrix, nsim, seed, exact, quick)
    return ranked_test(
        observed, simulations, alternative, "Monte-Carlo simulation of bivariate Moran I"
    )

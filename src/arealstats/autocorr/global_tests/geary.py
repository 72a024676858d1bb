"""Geary's C, and the Mantel test that generalises it."""

from __future__ import annotations

from typing import Literal, TypeAlias

import numpy as np

from arealstats.autocorr.analytic import analytic_test, weight_sums
from arealstats.autocorr.global_tests.moran import total_weight
from arealstats.autocorr.global_tests.permutation import (
    ABSOLUTE_GAP,
    PRODUCT,
    SQUARED_GAP,
    link_scorer,
    ranked_test,
    simulate_index,
)
from arealstats.autocorr.inputs import read_sample
from arealstats.autocorr.parameters import documented
from arealstats.autocorr.results import AnalyticTest, MonteCarloTest
from arealstats.core import checks
from arealstats.core.arithmetic import r_scale, r_sum
from arealstats.core.types import Alternative, Floats, Ints, NaAction, Values
from arealstats.random.stream import Seed
from arealstats.weights.operations import listw2u
from arealstats.weights.structure import Weights, WeightsLike

MantelType: TypeAlias = Literal["moran", "geary", "sokal"]
_LINK_TERMS: dict[MantelType, int] = {"moran": PRODUCT, "geary": SQUARED_GAP, "sokal": ABSOLUTE_GAP}


def gap_sums(x: Floats, weights: Weights, power: int = 2) -> Floats:
    """Add up each area's weighted absolute differences from its neighbours, to a power."""
    nb = weights.neighbours
    origins = nb.origins
    terms = weights.values * np.abs(x[origins] - x[nb.indices]) ** power
    return np.asarray(np.bincount(origins, terms, len(x)), float)


def geary_index(x: Floats, weights: Weights, factor: float, scale: bool) -> float:
    """Return Geary's C, given (n - 1) / (2 S0)."""
    z = r_scale(x, scale=scale)
    return factor * (r_sum(gap_sums(z if scale else x, weights)) / r_sum(z * z))


@documented
def geary_test(
    x: Values,
    listw: WeightsLike,
    *,
    randomisation: bool = True,
    zero_policy: bool | None = None,
    alternative: Alternative = "greater",
    adjust_n: bool = True,
    na_action: NaAction = "fail",
    scale: bool = True,
) -> AnalyticTest:
    """Test Geary's C by its moments (R: ``geary.test``; Cliff and Ord 1981).

    As in R, the deviate is (1 - C) / sd, so "greater" means positive autocorrelation.

    Parameters
    ----------
    scale : bool
        Standardise `x` first, which changes only the rounding.

    Examples
    --------
    >>> round(ar.geary_test(range(1, 7), ar.nb2listw(ar.cell2nb(1, 6))).statistic, 6)
    2.424366
    """
    alternative = checks.alternative(alternative)
    sample = read_sample(listw, zero_policy, na_action, x=x)
    m, s0, s1, s2 = weight_sums(sample.weights, checks.flag("adjust_n", adjust_n))
    factor = (m - 1) / (2 * total_weight(sample.weights))
    index = geary_index(sample.x, sample.weights, factor, checks.flag("scale", scale))
    z = sample.x - sample.x.mean()
    n = len(z)  # R's variance uses all n areas in some terms, and the m with neighbours in others
    with np.errstate(all="ignore"):
        if checks.flag("randomisation", randomisation):
            kurtosis = m * (z**4).sum() / (z**2).sum() ** 2
            variance = (m - 1) * s1 * (m**2 - 3 * n + 3 - (m - 1) * kurtosis)
            variance -= (m - 1) * s2 * (m**2 + 3 * n - 6 - (m**2 - n + 2) * kurtosis) / 4
            variance += s0**2 * (m**2 - 3 - (m - 1) ** 2 * kurtosis)
            variance /= n * (m - 2) * (m - 3) * s0**2
        else:
            variance = ((2 * s1 + s2) * (m - 1) - 4 * s0**2) / (2 * (n + 1) * s0**2)
    method = f"Geary C test under {'randomisation' if randomisation else 'normality'}"
    return analytic_test(
        index,
        1.0,
        variance,
        alternative=alternative,
        method=method,
        label="Geary C statistic",
        omitted=sample.omitted,
        sign=-1,
    )


@documented
def geary_mc(
    x: Values,
    listw: WeightsLike,
    nsim: int,
    *,
    zero_policy: bool | None = None,
    alternative: Alternative = "greater",
    adjust_n: bool = True,
    na_action: NaAction = "fail",
    scale: bool = True,
    seed: Seed = None,
) -> MonteCarloTest:
    """Test Geary's C by `nsim` permutations (R: ``geary.mc``; Cliff and Ord 1981).

    "greater" means positive autocorrelation, which is a small C.

    Parameters
    ----------
    scale : bool
        Standardise `x` first, which changes only the rounding.

    Examples
    --------
    >>> lw = ar.nb2listw(ar.cell2nb(1, 6))
    >>> round(ar.geary_mc(range(1, 7), lw, nsim=99, seed=1).statistic, 6)
    0.142857
    """
    alternative, scale = checks.alternative(alternative), checks.flag("scale", scale)
    sample = read_sample(listw, zero_policy, na_action, x=x)
    weights, matrix, z = sample.weights, sample.weights.sparse, sample.x - sample.x.mean()
    n = len(z) - (weights.neighbours.islands.sum() if checks.flag("adjust_n", adjust_n) else 0)
    factor = (n - 1) / (2 * total_weight(weights))
    quick = link_scorer(matrix, SQUARED_GAP, factor / (z * z).sum(), z)
    observed, simulations = simulate_index(
        matrix,
        nsim,
        seed,
        lambda order: geary_index(sample.x[order], weights, factor, scale),
        quick,
    )
    method = "Monte-Carlo simulation of Geary C"
    return ranked_test(
        observed, simulations, alternative, method, sample.omitted, small_is_greater=True
    )


@documented
def sp_mantel_mc(
    var: Values,
    listw: WeightsLike,
    nsim: int,
    *,
    type: MantelType = "moran",
    zero_policy: bool | None = None,
    alternative: Alternative = "greater",
    seed: Seed = None,
) -> MonteCarloTest:
    """Test a general cross-product by permutation (R: ``sp.mantel.mc``; Mantel 1967).

    Parameters
    ----------
    type : {"moran", "geary", "sokal"}
        The term for a link: the product, the squared difference or the absolute difference of the
        standardised values.
    alternative : {"greater", "less", "two.sided"}
        The alternative hypothesis. "greater" is a larger sum than by chance.

    Examples
    --------
    >>> lw = ar.nb2listw(ar.cell2nb(1, 6), style="B")
    >>> round(ar.sp_mantel_mc(range(6), lw, nsim=99, seed=1).statistic, 6)
    5.0
    """
    alternative = checks.alternative(alternative)
    kind = _LINK_TERMS[checks.choice("type", type, MantelType)]
    sample = read_sample(listw, zero_policy, var=var)
    weights, z = listw2u(sample.weights), r_scale(sample.x)
    matrix = weights.sparse

    def exact(order: Ints) -> float:
        if kind == PRODUCT:
            return r_sum(z[order] * (matrix @ z[order]))
        return r_sum(gap_sums(z[order], weights, 2 if kind == SQUARED_GAP else 1))

    observed, simulations = simulate_index(
        matrix, nsim, seed, exact, link_scorer(matrix, kind, 1, z)
    )
    return ranked_test(
        observed, simulations, alternative, f"Mantel permutation test for {type} measure"
    )

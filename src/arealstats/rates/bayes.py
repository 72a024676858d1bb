"""Empirical Bayes rates (Marshall 1991), and Moran's I for them."""

from __future__ import annotations

from typing import Literal, TypeAlias

import numpy as np

from arealstats.autocorr.global_tests.moran import simulate_moran
from arealstats.autocorr.global_tests.permutation import ranked_test
from arealstats.autocorr.inputs import read_sample
from arealstats.autocorr.results import MonteCarloTest
from arealstats.core import checks
from arealstats.core.alignment.ids import ids_of, warn_if_shifted
from arealstats.core.arithmetic import r_sum
from arealstats.core.errors import InputError, name_areas, warn
from arealstats.core.results import ResultFrame
from arealstats.core.types import Alternative, Floats, Values
from arealstats.neighbours.operations import include_self
from arealstats.neighbours.structure import NeighboursLike, as_neighbours
from arealstats.random.stream import Seed
from arealstats.rates.inputs import read_rates
from arealstats.rates.parameters import documented
from arealstats.weights.operations import as_weights
from arealstats.weights.structure import WeightsLike

Family: TypeAlias = Literal["poisson", "binomial"]


def _prior(cases: Floats, pop: Floats) -> tuple[float, float, float]:
    """Return the overall rate, the rates' weighted variance, and that less its Poisson part."""
    people = r_sum(pop)
    mean = r_sum(cases) / people
    if mean == 0:
        raise InputError("there are no cases, so there is nothing to smooth")
    spread = r_sum(pop * ((cases / pop - mean) ** 2 / people))
    return mean, spread, max(spread - mean / (people / len(pop)), 0.0)


@documented
def eb_est(n: Values, x: Values, *, family: Family = "poisson") -> ResultFrame:
    """Shrink each rate towards the overall rate (R: ``EBest``; Marshall 1991).

    Parameters
    ----------
    family : {"poisson", "binomial"}
        The binomial estimator is that of Martuzzi and Elliott (1996).

    Returns
    -------
    DataFrame
        ``raw`` and ``estmm``. Its ``parameters`` are the prior variance ``a`` and mean ``b``.

    Examples
    --------
    >>> ar.eb_est([1, 11, 100], [100, 1000, 10000]).estmm.round(8).tolist()
    [0.01009009, 0.01009009, 0.01009009]
    """
    ids = ids_of("n", n, x)
    cases, pop = read_rates(n, x, ids)
    if len(ids) < 2:
        raise InputError("smoothing needs at least 2 areas; got 1")
    raw = cases / pop
    mean, spread, variance = _prior(cases, pop)
    # `own_weight` is the weight of an area's own rate in its estimate; the mean has the rest.
    if checks.choice("family", family, Family) == "poisson":
        own_weight = variance / (variance + mean / pop)
    else:
        if (raw > 1).any():
            raise InputError(f"there are more cases than people in {name_areas(ids, raw > 1)}")
        relative, noise, variance = pop / pop.mean(), mean * (1 - mean), spread
        with np.errstate(all="ignore"):
            own_weight = (pop * spread - relative * noise) / (
                (pop - 1) * spread + (1 - relative) * noise
            )
        if not ((own_weight >= 0) & (own_weight <= 1)).all():
            warn(
                "the rates vary less than chance would make them, so the binomial estimates "
                "overshoot"
            )
    columns = {"raw": raw, "estmm": mean + own_weight * (raw - mean)}
    return ResultFrame.build("eb_est", ids, columns, {"population": pop}, a=variance, b=mean)


@documented
def eb_local(
    ri: Values,
    ni: Values,
    nb: NeighboursLike,
    *,
    zero_policy: bool | None = None,
    geoda: bool = False,
) -> ResultFrame:
    """Shrink each rate towards that of its neighbourhood (R: ``EBlocal``; Marshall 1991).

    Parameters
    ----------
    ri, ni : array or Series
        Cases, and the population at risk.
    zero_policy : bool, optional
        Has no effect, as in R: an island is its own neighbourhood.
    geoda : bool
        Measure the neighbours' rates from this area's local mean, as GeoDa does, instead of each
        from its own.

    Returns
    -------
    DataFrame
        ``raw`` and ``est``, which is NaN where a whole neighbourhood has no cases. Its ``extras``
        hold the local variance ``a`` and mean ``m``.

    Examples
    --------
    >>> ar.eb_local([1, 2, 6], [100, 100, 100], ar.cell2nb(1, 3)).est.round(4).tolist()
    [0.015, 0.03, 0.04]
    """
    local = include_self(as_neighbours(nb))
    if zero_policy is not None:
        checks.flag("zero_policy", zero_policy)
    cases, pop = read_rates(ri, ni, local.ids)
    warn_if_shifted(ri, local.ids)
    if len(pop) < 2:
        raise InputError("smoothing needs at least 2 areas; got 1")
    matrix, raw, j = local.to_sparse(), cases / pop, local.indices
    people = matrix @ pop
    mean = matrix @ cases / people
    centre = mean[local.origins if checks.flag("geoda", geoda) else j]
    spread = np.bincount(local.origins, pop[j] * (raw[j] - centre) ** 2) / people
    variance = np.maximum(spread - mean * local.counts / people, 0)
    with np.errstate(invalid="ignore"):
        estimate = mean + (raw - mean) * variance / (variance + mean / pop)
    if np.isnan(estimate).any():
        warn(
            f"the estimate is NaN (0/0) in {name_areas(local.ids, np.isnan(estimate))}, where the "
            "area and all its neighbours have no cases"
        )
    extras = {"a": variance, "m": mean, "population": pop}
    return ResultFrame.build("eb_local", local.ids, {"raw": raw, "est": estimate}, extras)


@documented
def ebi_moran_mc(
    n: Values,
    x: Values,
    listw: WeightsLike,
    nsim: int,
    *,
    zero_policy: bool | None = None,
    alternative: Alternative = "greater",
    subtract_mean_in_numerator: bool = True,
    seed: Seed = None,
) -> MonteCarloTest:
    """Test rates by Moran's I, allowing for unequal populations (R: ``EBImoran.mc``).

    Assunção and Reis (1999).

    Parameters
    ----------
    subtract_mean_in_numerator : bool
        False gives the paper's own formula.

    Examples
    --------
    >>> lw = ar.nb2listw(ar.cell2nb(1, 6))
    >>> round(ar.ebi_moran_mc([1, 2, 3, 4, 5, 6], [100] * 6, lw, nsim=99, seed=1).statistic, 4)
    0.7143
    """
    alternative = checks.alternative(alternative)
    centre = checks.flag("subtract_mean_in_numerator", subtract_mean_in_numerator)
    cases, pop = read_rates(n, x, as_weights(listw).ids)
    mean, _, variance = _prior(cases, pop)
    sample = read_sample(listw, zero_policy, rate=cases / pop)
    z = (sample.x - mean) / np.sqrt(variance + mean / pop)
    observed, simulations = simulate_moran(z, sample.weights, len(z), nsim, seed, centre=centre)
    method = "Monte-Carlo simulation of Empirical Bayes Index"
    if centre:
        method += " (mean subtracted)"
    return ranked_test(observed, simulations, alternative, method)

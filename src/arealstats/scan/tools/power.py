"""Power studies: plant a cluster and see how often, and how well, a scan finds it.

Kulldorff, Tango and Park (2003).
"""

from __future__ import annotations

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from arealstats.core import checks
from arealstats.core.alignment.arrays import as_counts
from arealstats.core.alignment.foreign import own_index
from arealstats.core.alignment.ids import ids_of, index_of
from arealstats.core.errors import InputError, silenced
from arealstats.core.results import Result
from arealstats.core.types import Areas, Bools, Coordinates, Floats, Values, Workers
from arealstats.neighbours.operations import positions_of
from arealstats.random.stream import RStream, Seed, resolve
from arealstats.scan.engine.monte_carlo import simulate
from arealstats.scan.inputs.travel import FlowLike, Flows
from arealstats.scan.nulls.counts import Multinomial
from arealstats.scan.parameters import documented
from arealstats.scan.result import ScanResult
from arealstats.scan.searches.strategies import RowStatistic


@documented
def relative_risk_for_power(
    cluster_pop: float,
    total_pop: float,
    total_cases: float,
    *,
    power: float = 0.999,
    alpha: float = 0.05,
) -> float:
    """Return the relative risk at which a test of the known cluster has the given `power`.

    The test is one-sided and binomial, by the normal approximation (Kulldorff, Tango and Park
    2003).

    Parameters
    ----------
    cluster_pop, total_pop : float
        The populations of the cluster and of the whole map.
    total_cases : float
        The number of cases on the whole map.
    power : float
        The chance that the test rejects.
    alpha : float
        The level of the test.

    Returns
    -------
    float
        The risk inside the cluster over that outside.

    Examples
    --------
    >>> round(ar.relative_risk_for_power(19_000, 203_000, 406), 4)
    2.0648
    """
    from scipy.special import ndtri

    total_pop = checks.number("total_pop", total_pop, above=0)
    share = checks.number("cluster_pop", cluster_pop, above=0, below=total_pop) / total_pop
    cases = checks.number("total_cases", total_cases, low=1)
    alpha = checks.number("alpha", alpha, above=0, below=1)
    z = ndtri(checks.number("power", power, above=0, below=1))
    critical = share + ndtri(1 - alpha) * np.sqrt(share * (1 - share) / cases)
    if not 0 < critical < 1:
        raise InputError(
            f"{cases:g} cases are too few for any risk to reach that power; raise total_cases"
        )
    # The equation (τ - critical) = z·sqrt(τ(1 - τ)/cases) is a quadratic in τ.
    c = z * z / cases
    tau = (critical + c / 2 + np.sign(z) * np.sqrt(c * (critical * (1 - critical) + c / 4))) / (
        1 + c
    )
    return float(tau * (1 - share) / (share * (1 - tau)))


@dataclass(frozen=True, eq=False, repr=False)
class PowerStudy(Result):
    """How a scan fares on a planted cluster. Each ``_se`` is a Monte Carlo standard error.

    Attributes
    ----------
    power, power_se : float
        The share of data sets whose statistic exceeds `critical_value`. The error includes that
        of the critical value.
    sensitivity, sensitivity_se : float
        The share of the true cluster's population that was found, over the significant data sets.
    ppv, ppv_se : float
        The share of the found cluster's population that is true, over the same.
    critical_value : float
        What a statistic must exceed to be significant, from the null data sets.
    relative_risk : float
        The risk inside the planted cluster over that outside.
    statistics, simulations : ndarray
        The most likely cluster's statistic in each planted and each null data set.
    """

    power: float
    power_se: float
    sensitivity: float
    sensitivity_se: float
    ppv: float
    ppv_se: float
    critical_value: float
    relative_risk: float
    statistics: Floats
    simulations: Floats

    def to_frame(self) -> pd.DataFrame:
        """Return the three measures and their errors."""
        names = ("power", "sensitivity", "ppv")
        rows = [(getattr(self, name), getattr(self, f"{name}_se")) for name in names]
        return pd.DataFrame(rows, names, ["estimate", "standard_error"])

    def __str__(self) -> str:
        return (
            f"Power at relative risk {self.relative_risk:.5g}, from {len(self.statistics)} data "
            "sets\n" + self.to_frame().to_string(float_format="{:.3f}".format)
        )


@dataclass(frozen=True)
class _Trial(RowStatistic):
    """Scan a data set; give its statistic, sensitivity and PPV."""

    method: Callable[..., ScanResult]
    places: Coordinates | FlowLike
    pop: pd.Series
    true: Bools
    transform: Callable[[Floats], Values | Mapping[str, object]] | None
    options: dict[str, object]

    def _one(self, counts: Floats) -> tuple[float, float, float]:
        seen = counts if self.transform is None else self.transform(counts)
        extra = dict(seen) if isinstance(seen, Mapping) else {"cases": seen}
        with silenced():
            result = self.method(self.places, extra.pop("cases"), self.pop, **self.options, **extra)
        if not isinstance(result, ScanResult):
            raise InputError(
                f"method must be a scan that finds clusters; it returned {type(result).__name__}"
            )
        if not result.clusters:
            return 0.0, 0.0, 0.0
        best, people = result.clusters[0], self.pop.to_numpy()
        found = self.pop.index.get_indexer(result.labels.index[best.locids])
        shared = people[found][self.true[found]].sum()
        # Besag and Newell's statistic is a size; its evidence is its p-value.
        evidence = -best.pvalue if np.isnan(best.loglikrat) else best.test_statistic
        return evidence, shared / people[self.true].sum(), shared / max(people[found].sum(), 1e-300)

    def values(self, counts: Floats) -> Floats:
        return np.array([self._one(row) for row in counts])


def _mean_and_error(values: Floats) -> tuple[float, float]:
    mean = float(values.mean()) if len(values) else np.nan
    return mean, float(values.std(ddof=1) / np.sqrt(len(values))) if len(values) > 1 else np.nan


@documented
def power_study(
    method: Callable[..., ScanResult],
    coords: Coordinates | FlowLike,
    pop: Values,
    cluster: Areas,
    total_cases: int,
    *,
    relative_risk: float | None = None,
    ndata: int = 1000,
    nsim: int = 999,
    alpha: float = 0.05,
    baseline: Values | None = None,
    transform: Callable[[Floats], Values | dict[str, object]] | None = None,
    options: Mapping[str, object] | None = None,
    cl: Workers | None = None,
    seed: Seed = None,
    **more_options: object,
) -> PowerStudy:
    """Estimate a scan's power, sensitivity and positive predictive value.

    Kulldorff, Tango and Park (2003). Neither spdep nor smerc has it.

    Parameters
    ----------
    method : callable
        Any scan that finds clusters, such as `scan_test`.
    coords : coordinates or flows
        The method's first argument: coordinates, or the flows of `flow_scan_test`.
    cluster : mask, ids or positions
        The true cluster: a mask, positions, or ids as text.
    total_cases : int
        Spread over the areas in every data set.
    relative_risk : float, optional
        Inside the cluster; by default that of `relative_risk_for_power`.
    ndata, nsim : int
        The numbers of planted data sets, and of the null ones that set the critical value.
    alpha : float
        The level of the test.
    baseline : array or Series, optional
        Each area's share of the cases under the null; by default `pop`. 0 makes a structural zero.
    transform : callable, optional
        Turns each data set's counts into what the analyst sees, as by censoring. It returns
        counts, or a dict of the method's arguments that includes ``cases``.
    options, **more_options : dict and keywords
        Passed to `method`, such as ``ubpop=0.25`` or ``w=nb``. Use the dict for a name that this
        function takes itself.

    Returns
    -------
    PowerStudy
        The three measures, each with its Monte Carlo standard error.

    Examples
    --------
    >>> xy = [[x, y] for x in range(5) for y in range(5)]
    >>> study = ar.power_study(
    ...     ar.scan_test, xy, [100] * 25, [0, 1, 5], 100, relative_risk=9, ndata=20, nsim=19, seed=1
    ... )
    >>> study.power
    1.0
    """
    if not callable(method):
        raise InputError(f"method must be a scan function, such as scan_test; got {method!r}")
    accepted = inspect.signature(method).parameters
    areas = Flows.of(coords).square if "flow" in accepted else coords
    ids = ids_of("pop", pop) if own_index(areas) is None else index_of(areas)
    people, true = as_counts("pop", pop, ids), np.zeros(len(ids), bool)
    true[positions_of("cluster", cluster, ids)] = True
    weights = people if baseline is None else as_counts("baseline", baseline, ids)
    if not (weights[true].any() and weights[~true].any() and people[true].any()):
        raise InputError("the cluster must hold some of the population, but not all of it")
    total = checks.integer("total_cases", total_cases, low=1, high=2**53)
    ndata, nsim = checks.integer("ndata", ndata, low=1), checks.integer("nsim", nsim, low=1)
    alpha, stream = checks.number("alpha", alpha, above=0, below=1), resolve(seed)
    if relative_risk is None:
        relative_risk = relative_risk_for_power(weights[true].sum(), weights.sum(), total)
    risk = np.where(true, checks.number("relative_risk", relative_risk, above=0), 1.0)
    # Only the most likely cluster is needed, so the method simulates nothing of its own.
    settings: dict[str, object] = {name: 0 for name in ("nsim", "alpha") if name in accepted}
    if "ysim" in accepted:
        settings["ysim"] = RStream(1).rmultinom(199, total, weights).T
    trial = _Trial(
        method=method,
        places=coords,
        pop=pd.Series(people, ids),
        true=true,
        transform=transform,
        options={**settings, **(options or {}), **more_options},
    )
    null = simulate(trial, Multinomial(total, weights), nsim, stream, cl)[:, 0]
    later = stream if isinstance(stream, RStream) else resolve(np.random.default_rng(stream.key))
    planted = simulate(trial, Multinomial(total, weights * risk), ndata, later, cl)
    levels = np.clip(1 - alpha + np.sqrt(alpha * (1 - alpha) / nsim) * np.array([0, -1, 1]), 0, 1)
    criticals = np.quantile(null, levels)
    exceeds = planted[:, :1] > criticals + 1e-9 * np.abs(criticals)
    power, generous, strict = exceeds.mean(axis=0).tolist()
    error = float(np.hypot(np.sqrt(power * (1 - power) / ndata), (generous - strict) / 2))
    detected = planted[exceeds[:, 0]]
    sensitivity, sensitivity_se = _mean_and_error(detected[:, 1])
    ppv, ppv_se = _mean_and_error(detected[:, 2])
    return PowerStudy(
        power=power,
        power_se=error,
        sensitivity=sensitivity,
        sensitivity_se=sensitivity_se,
        ppv=ppv,
        ppv_se=ppv_se,
        critical_value=float(criticals[0]),
        relative_risk=float(relative_risk),
        statistics=planted[:, 0],
        simulations=null,
    )

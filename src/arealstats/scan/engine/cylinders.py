"""The pipeline for cylinders: the usual zones and simulation, with clusters that have a time."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from arealstats.core import checks
from arealstats.core.account import account
from arealstats.core.errors import SizeError, spelt, warn
from arealstats.core.geometry.coords import Points
from arealstats.core.parallel import thread_count
from arealstats.core.types import Floats, Ints
from arealstats.scan.cylinder_result import CylinderCluster, CylinderScan
from arealstats.scan.engine.cost import count_zones
from arealstats.scan.engine.cylinder_choice import Choice, choose, members_of
from arealstats.scan.engine.description import describe
from arealstats.scan.engine.monte_carlo import gumbel_pvalue, monte_carlo_pvalue, simulate
from arealstats.scan.engine.selection import Found
from arealstats.scan.engine.workers import worker_count
from arealstats.scan.inputs.areas import ScanData, population_limit
from arealstats.scan.inputs.periods import Periods, Windows
from arealstats.scan.models.cylinders import CylinderModel
from arealstats.scan.models.likelihood import Rule
from arealstats.scan.nulls.sampler import Sampler
from arealstats.scan.searches.strategies import Sweep
from arealstats.scan.zones.families import Zones
from arealstats.scan.zones.listed import ListedChains
from arealstats.scan.zones.nearest import circles

_TASK_SECONDS, _DAY = 0.05, 86_400
# A cluster's own fields, from its areas and periods.
Details = Callable[[Ints, slice], dict[str, Any]]


@dataclass(frozen=True)
class Plan:
    """Where and when to look, and what to report. Without `points`, all areas are one zone."""

    points: Points | None
    periods: Periods
    windows: Windows
    longlat: bool = False
    ubpop: float = 0.5
    max_radius: float | None = None
    rates: str = "high"
    min_cases: int = 2
    min_low: int = 0
    nsim: int = 999
    alpha: float = 0.1
    seed: Any = None
    cl: Any = None
    choice: Choice = field(default_factory=Choice)
    lenient: bool = False  # report whatever another stream's replicates could give a p below 1

    def __post_init__(self) -> None:
        checks.choice("rates", self.rates, ("high", "low", "both"))
        checks.integer("min_cases", self.min_cases, high=2**53)
        checks.integer("nsim", self.nsim)
        checks.number("alpha", self.alpha, low=0, high=1)

    @property
    def ids(self) -> pd.Index:
        """The areas' ids."""
        return pd.Index(["All"]) if self.points is None else self.points.ids

    def rule(self, base_total: float, total: float, *, binomial: bool = False) -> Rule:
        """Return a likelihood ratio for the sides that are wanted."""
        sides = self.rates != "low", self.rates != "high"
        return Rule(binomial, float(base_total), float(total), float(self.min_cases), *sides)

    def floor(self, simulations: Floats) -> float:
        """Return the score that a cluster must pass to be reported."""
        if self.lenient:
            return 0.8 * float(simulations.min()) if len(simulations) else 0.0
        beaten_by = math.floor(self.alpha * (len(simulations) + 1) + 1e-9) - 1
        ranked = np.concatenate([np.sort(simulations)[::-1], [0.0]])
        return math.inf if beaten_by < 0 else float(ranked[beaten_by])


class _CylinderSweep(Sweep):
    model: CylinderModel

    def batch(self, n: int) -> int:
        return self.model.batch()


def _zones(plan: Plan, data: ScanData, weights: Floats) -> Zones:
    if plan.points is None:
        return ListedChains([np.zeros(1, np.int64)])
    radius = (
        math.inf if plan.max_radius is None else checks.number("max_radius", plan.max_radius, low=0)
    )
    limit = population_limit(weights, plan.ubpop) * (1 + 1e-12)  # an exact half is within it
    return circles(data.xy, weights, limit, data.metric, radius=radius)


def _fit_to_the_work(plan: Plan, zones: Zones, model: CylinderModel) -> None:
    """Refuse a job of days, and cut the blocks small enough that Ctrl-C is prompt."""
    cylinders = count_zones(zones) * (len(plan.windows.spans) + model.data.shape[1])
    workers = thread_count() if plan.cl is None else worker_count(plan.cl)
    draws = 6e-8 * model.data[..., 0].size * plan.nsim
    seconds = cylinders * (plan.nsim * model.seconds_per_cylinder + 1e-8) / workers + draws
    if seconds > _DAY:
        raise SizeError(
            f"scanning {cylinders:.1e} cylinders {plan.nsim:,} times would take about "
            f"{seconds / _DAY:,.0f} days. Lower {spelt('max_duration')}, {spelt('ubpop')}, "
            f"{spelt('max_radius')} or {spelt('nsim')}, or choose a longer {spelt('unit')}"
        )
    per_root = cylinders / len(zones.homes) * model.seconds_per_cylinder * model.replicates_per_task
    order, most = (
        np.argsort(zones.homes, kind="stable"),
        max(1, int(_TASK_SECONDS / max(per_root, 1e-9))),
    )
    cuts = (np.diff(zones.homes[order], prepend=-1) != 0) | (np.arange(len(order)) % most == 0)
    zones.homes[order] = np.cumsum(cuts)


def _settings(plan: Plan) -> dict[str, Any]:
    periods, settings = plan.periods, dict[str, Any](nsim=plan.nsim, rates=plan.rates)
    if plan.points is not None:
        settings |= {"ubpop": plan.ubpop} | (
            {} if plan.max_radius is None else {"max_radius": plan.max_radius}
        )
    if len(periods) > 1:
        firsts, afters = (plan.windows.spans + plan.windows.skipped).T
        lengths = (periods.numbers[afters - 1] - periods.numbers[firsts] + 1) * periods.length
        first, last = periods.shown(periods.starts[0]), periods.shown(periods.stops[-1] - 1)
        settings["periods"] = (
            f"{len(periods)} of {periods.length} {periods.unit}{'s' * (periods.length > 1)}, "
            f"{first} to {last}"
        )
        settings["duration"] = f"{lengths.min()} to {lengths.max()} {periods.unit}s"
    return settings


def scan_cylinders(
    plan: Plan,
    model: CylinderModel,
    sampler: Sampler,
    sizes: tuple[Floats, Floats],
    details: Details,
    settings: dict[str, Any],
) -> CylinderScan:
    """Simulate, and report the clusters. `sizes` are the areas' weights in `ubpop`, and people."""
    weights, people = sizes
    data = ScanData(plan.ids, weights, people, weights, plan.points, plan.longlat)
    zones, periods, skipped = _zones(plan, data, weights), plan.periods, plan.windows.skipped
    _fit_to_the_work(plan, zones, model)
    simulations = simulate(_CylinderSweep(zones, model), sampler, plan.nsim, plan.seed, plan.cl)
    clusters, labels = list[CylinderCluster](), np.zeros(len(plan.ids), np.int64)
    for number, found in enumerate(
        choose(data, zones, model, plan.floor(simulations), plan.choice), start=1
    ):
        members, during = (
            members_of(zones, found),
            slice(skipped + found.first, skipped + found.after),
        )
        pvalue = monte_carlo_pvalue(found.score, simulations, model.tie)
        if pvalue > plan.alpha and clusters:
            break
        pvalues = {"pvalue": pvalue, "pvalue_gumbel": gumbel_pvalue(found.score, simulations)}
        cluster = describe(
            data, Found(found.root, members, found.score), radial=True, nb=None, **pvalues
        )
        fields = vars(cluster) | details(members, during)
        if len(periods) > 1:
            fields["start"] = periods.shown(periods.starts[during.start])
            fields["end"] = periods.shown(periods.stops[during.stop - 1] - 1)
        if plan.windows.prospective and plan.nsim:
            fields["recurrence_interval"] = periods.spacing / pvalue
        clusters.append(CylinderCluster(**fields))
        labels[members[labels[members] == 0]] = number
    if not clusters:
        warn("nothing departs from what is expected, so there is no candidate zone and no cluster")
    elif clusters[0].pvalue > plan.alpha and plan.nsim:
        warn("no significant clusters; returning the most likely cluster")
    scope = "temporal" if plan.points is None else "space-time" if len(periods) > 1 else "spatial"
    read = account(
        areas=None if plan.points is None else len(plan.ids),
        cases=model.form.rule.total,
        population=people.sum() if settings["type"] in ("poisson", "bernoulli") else None,
        periods=len(periods) if len(periods) > 1 else None,
    )
    return CylinderScan(
        clusters,
        simulations,
        pd.Series(labels, plan.ids, name="cluster"),
        f"{'prospective ' * plan.windows.prospective}{scope} scan",
        settings | _settings(plan),
        float(plan.alpha),
        plan.longlat,
        None if plan.points is None else data.xy,
        model.form.rule.total,
        float(people.sum()),
        None if plan.points is None else plan.points.geometry,
        missing_periods=tuple(periods.missing()),
        read=read,
    )

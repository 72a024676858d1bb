"""The pipeline that every scan runs: simulate, choose the clusters, describe them."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import TypeAlias

import numpy as np
import pandas as pd

from arealstats.core import checks
from arealstats.core.account import Account, account
from arealstats.core.arithmetic import r_sum
from arealstats.core.errors import listing, warn
from arealstats.core.types import Workers
from arealstats.random.stream import FastStream, Seed
from arealstats.scan.engine.description import describe
from arealstats.scan.engine.monte_carlo import simulate
from arealstats.scan.engine.selection import Found, Selection
from arealstats.scan.engine.significance import Significance, gumbel_pvalue
from arealstats.scan.inputs.areas import ScanData
from arealstats.scan.nulls.sampler import Sampler
from arealstats.scan.options import PValues
from arealstats.scan.result import Cluster, DataSet, ScanResult, Settings
from arealstats.scan.searches.strategies import Search
from arealstats.scan.zones.choices import Outline

# Gives a cluster the figures that only its model knows.
Details: TypeAlias = Callable[[Cluster, Found], Cluster]


@dataclass(frozen=True, kw_only=True)
class Scan:
    """One method, set up for one data set."""

    method: str
    data: ScanData
    search: Search
    selection: Selection
    alpha: float
    settings: Settings
    outline: Outline = field(default_factory=Outline)
    details: Details | None = None
    pvalues: PValues = "monte carlo"
    days_between: float | None = None  # from one prospective analysis to the next
    expects_significance: bool = True  # warn if no cluster is significant
    expects_a_cluster: bool = True  # warn if there is none at all
    # Describes the data that were scanned, given the most likely cluster if there is one.
    data_sets: Callable[[Found | None], tuple[DataSet, ...]] = lambda _: ()

    def __post_init__(self) -> None:
        checks.number("alpha", self.alpha, low=0, high=1)

    def run(
        self, sampler: Sampler, nsim: int, seed: Seed | FastStream, cl: Workers | None
    ) -> ScanResult:
        """Simulate, and report the clusters."""
        simulations = simulate(
            self.search, sampler, nsim, seed, cl, lambda _, block: self.selection.visit(block)
        )
        tie = self.search.model.tie
        return self.report(Significance(simulations, self.alpha, tie, self.pvalues))

    def report(self, significance: Significance) -> ScanResult:
        """Report the significant clusters or, failing those, the most likely one."""
        data, chosen = self.data, self.selection.clusters(significance)
        was_tested = self.expects_significance and self.settings.get("nsim") != 0
        if not chosen and self.expects_a_cluster:
            warn(self.selection.why_none)
        elif chosen and was_tested and not significance.holds_for(chosen[0].score):
            warn("no significant clusters; returning the most likely cluster")
        labels = np.zeros(len(data.ids), np.int64)
        for number, found in enumerate(chosen, start=1):
            labels[found.members[labels[found.members] == 0]] = number
        clusters = [self._cluster(found, significance) for found in chosen]
        _warn_of_tied_scores([c for c, f in zip(clusters, chosen, strict=True) if f.has_rival])
        return ScanResult(
            clusters=clusters,
            simulations=significance.simulations,
            labels=pd.Series(labels, data.ids, name="cluster"),
            method=self.method,
            rel_param=self.settings,
            alpha=float(self.alpha),
            longlat=data.longlat,
            coords=None if data.points is None else data.xy,
            geometry=None if data.points is None else data.points.geometry,
            total_cases=data.total,
            total_population=r_sum(data.population),
            total_expected=r_sum(data.ex),
            missing_periods=tuple(data.periods.missing()),
            read=_account(data),
            merged=data.merged,
            data_sets=self.data_sets(chosen[0] if chosen else None),
        )

    def _cluster(self, found: Found, significance: Significance) -> Cluster:
        cluster = describe(found, self.data, self.selection.zones, self.outline)
        if self.details is not None:
            cluster = self.details(cluster, found)
        if cluster.series.empty:  # the scan has one period
            counts = {"observed": cluster.cases, "expected": cluster.expected}
            cluster = replace(cluster, series=pd.DataFrame(counts, self.data.periods.index()))
        pvalue, interval = significance.pvalue(found.score), np.nan
        if self.data.windows.prospective and len(significance.simulations):
            interval = (self.days_between or self.data.periods.spacing) / pvalue
        return replace(
            cluster,
            pvalue=pvalue,
            pvalue_gumbel=gumbel_pvalue(found.score, significance.simulations),
            recurrence_interval=interval,
            gini=found.gini,
            hierarchical=found.hierarchical,
        )


def _warn_of_tied_scores(clusters: list[Cluster]) -> None:
    if clusters:
        scores = [
            f"{cluster.test_statistic:.6g} (p = {cluster.pvalue:.3g})" for cluster in clusters
        ]
        warn(
            "tied scores decided a cluster: another zone or time, which is not reported, also "
            f"scores {listing(scores, 3)}. The smaller was taken, and then the first; other "
            "software, or the areas in another order, may give the other"
        )


def _account(data: ScanData) -> Account:
    is_timed = len(data.periods) > 1
    return account(
        areas=None if is_timed and data.points is None else len(data.ids),
        cases=data.total,
        population=data.population.sum() if data.has_population else None,
        periods=len(data.periods) if is_timed else None,
    )

"""The pipeline that every scan runs: zones, simulation, p-values, pruning, result."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from arealstats.core import checks
from arealstats.core.arithmetic import r_sum
from arealstats.core.errors import warn
from arealstats.core.types import Floats
from arealstats.neighbours.structure import Neighbours
from arealstats.scan.engine.description import Details, describe
from arealstats.scan.engine.monte_carlo import gumbel_pvalue, monte_carlo_pvalue, simulate
from arealstats.scan.engine.selection import ONE_ZERO, Candidates
from arealstats.scan.inputs.areas import ScanData
from arealstats.scan.nulls.sampler import Sampler
from arealstats.scan.result import ScanResult
from arealstats.scan.searches.strategies import Search


@dataclass(frozen=True)
class Scan:
    """One method set up for one data set."""

    method: str
    data: ScanData
    search: Search
    alpha: float
    settings: dict[str, Any]
    radial: bool = False  # a cluster has a radius
    nb: Neighbours | None = None
    zeros: int = ONE_ZERO
    details: Details = field(default=lambda _: {})

    def __post_init__(self) -> None:
        checks.number("alpha", self.alpha, low=0, high=1)

    def candidates(self) -> Candidates:
        """Return the zones of the observed data, not yet scored."""
        return Candidates(
            self.search.zones_for(self.data.cases), self.search.model, self.data.cases
        )

    def run(
        self, sampler: Sampler, nsim: Any, seed: Any, cl: Any, candidates: Candidates | None = None
    ) -> ScanResult:
        """Simulate, and report the clusters."""
        candidates = candidates or self.candidates()
        simulations = simulate(
            self.search, sampler, nsim, seed, cl, lambda _, block: candidates.visit(block)
        )
        tie = self.search.model.tie
        return self.report(
            candidates, simulations, lambda s: monte_carlo_pvalue(s, simulations, tie)
        )

    def report(
        self, candidates: Candidates, simulations: Floats, pvalue: Callable[[float], float]
    ) -> ScanResult:
        """Keep the significant clusters or, failing that, the most likely one."""
        data = self.data
        chosen = candidates.choose(lambda score: pvalue(score) <= self.alpha, self.zeros)
        if not chosen:
            best = candidates.peek()
            chosen = [] if best is None else [best]
            if best is None:
                warn("there is no candidate zone, so there are no clusters")
            elif self.settings.get("nsim") != 0:
                warn("no significant clusters; returning the most likely cluster")
        clusters, labels = [], np.zeros(len(data.ids), np.int64)
        for number, found in enumerate(chosen, start=1):
            fields = {
                "pvalue": pvalue(found.score),
                "pvalue_gumbel": gumbel_pvalue(found.score, simulations),
            }
            clusters.append(
                describe(
                    data, found, radial=self.radial, nb=self.nb, **fields | self.details(found)
                )
            )
            labels[found.members] = number
        return ScanResult(
            clusters,
            simulations,
            pd.Series(labels, data.ids, name="cluster"),
            self.method,
            self.settings,
            float(self.alpha),
            data.longlat,
            None if data.points is None else data.xy,
            data.total,
            r_sum(data.pop),
            None if data.points is None else data.points.geometry,
            total_expected=r_sum(data.ex),
        )

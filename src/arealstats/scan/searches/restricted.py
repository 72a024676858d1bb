"""The restricted flexible search, which uses only areas whose own counts are high."""

from collections.abc import Iterator

import numpy as np

from arealstats.core.kernels.jit import kernel
from arealstats.core.types import Floats, Word
from arealstats.scan.models.likelihood import Likelihood
from arealstats.scan.models.ratios import Rule, improved
from arealstats.scan.searches.strategies import AdaptiveSearch
from arealstats.scan.zones.connected import (
    MOST_PER_ROOT,
    FlexibleZones,
    Neighbourhoods,
    enumerate_sets,
)

REMEDY = "lower k or alpha1"


def middle_pvalues(cases: Floats, ex: Floats, pop: Floats | None = None) -> Floats:
    """Return P(X > cases) + P(X = cases)/2, for a Poisson count or, with `pop`, a binomial one."""
    from scipy import stats

    law = stats.poisson(ex) if pop is None else stats.binom(pop, ex / np.where(pop > 0, pop, 1))
    return law.sf(np.floor(cases + 1e-7)) + law.pmf(cases) / 2


@kernel
def _maxima(
    w: Neighbourhoods,
    least: Floats,
    rule: Rule,
    high: Floats,
    low: Floats,
    counts: Floats,
    room: int,
) -> Floats:
    n, k = w.nearest.shape
    best, free, work = np.zeros(len(counts)), np.zeros(n, np.bool_), np.empty((3, k + 2), np.int32)
    areas, sizes, sums = np.empty(room, np.int32), np.empty(room, np.int32), np.zeros((k + 1, 3))
    root: Word
    for r in range(len(counts)):
        usable = counts[r] >= least
        for root in np.flatnonzero(usable):
            steps = enumerate_sets(w, root, usable, free, work, areas, sizes)
            if steps < 0:
                return best[:0]
            for step in range(steps):
                area, size = areas[step], sizes[step]
                sums[size, 0] = sums[size - 1, 0] + counts[r, area]
                sums[size, 1] = sums[size - 1, 1] + high[area]
                sums[size, 2] = sums[size - 1, 2] + low[area]
                best[r] = improved(
                    rule, sums[size, 0], sums[size, 1] + sums[size, 2], rule.total, best[r]
                )
    return best


class RestrictedSearch(AdaptiveSearch[None]):
    """Tango and Takahashi (2012): an area is usable if its middle p-value is below `alpha1`."""

    def __init__(
        self,
        neighbourhoods: Neighbourhoods,
        ex: Floats,
        alpha1: float,
        model: Likelihood,
        null: Likelihood,
    ) -> None:
        from scipy import stats

        self.neighbourhoods, self.ex, self.alpha1, self.model, self.null = (
            neighbourhoods,
            ex,
            alpha1,
            model,
            null,
        )
        # The middle p-value falls as the count rises, so each area has a least usable count.
        self.least = np.maximum(np.nan_to_num(stats.poisson.isf(alpha1, ex)) - 1, 0)
        for _ in range(3):
            self.least += middle_pvalues(self.least, ex) >= alpha1

    def zones_for(self, cases: Floats) -> FlexibleZones:
        return FlexibleZones(
            self.neighbourhoods, middle_pvalues(cases, self.ex) < self.alpha1, REMEDY
        )

    def parts(self, counts: Floats) -> Iterator[tuple[slice, None]]:
        return ((slice(first, first + 8), None) for first in range(0, len(counts), 8))

    def search(self, counts: Floats, part: None) -> Floats:
        for room in (2**16, 2 * MOST_PER_ROOT):
            best = _maxima(
                self.neighbourhoods,
                self.least,
                self.null.rule,
                self.null.high,
                self.null.low,
                counts,
                room,
            )
            if len(best):
                return best
            zones = [
                FlexibleZones(self.neighbourhoods, row >= self.least, REMEDY) for row in counts
            ]
        raise zones[0].refusal(f"more than {MOST_PER_ROOT:,}")

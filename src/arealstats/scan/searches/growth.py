"""The spanning-tree family: grow a zone by the neighbour that raises its score most.

Assunção, Costa, Tavares and Ferreira (2006); Costa, Assunção and Kulldorff (2012).
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from arealstats.core.geometry.distances import distance
from arealstats.core.kernels.jit import inline, kernel
from arealstats.core.parallel import spans
from arealstats.core.types import Bools, Floats, Ints
from arealstats.scan.models.likelihood import Likelihood
from arealstats.scan.models.ratios import Rule, likelihood_ratio
from arealstats.scan.searches.strategies import AdaptiveSearch
from arealstats.scan.zones.families import Block, Zones, chains_block, homes_by_size

ONE_LINK, TWO_LINKS, MOST_LINKS = 1, 2, 0
_UNKNOWN, _NEAR, _FAR = 0, 1, 2


class Terrain(NamedTuple):
    """The map over which zones grow."""

    indptr: Ints
    indices: Ints
    xy: Floats
    pop: Floats
    ex: Floats


class Growth(NamedTuple):
    """The rules of growth."""

    links: int  # how a candidate must be joined to the zone
    early: bool  # stop when the score stops rising
    limit: float  # on the population
    radius: float  # from the first area; infinite for no limit
    metric: int


@inline
def _within(t: Terrain, g: Growth, start: int, area: int, known: Ints) -> bool:
    if g.radius < np.inf and known[area] == _UNKNOWN:
        known[area] = _NEAR if distance(t.xy, start, area, g.metric) <= g.radius else _FAR
    return known[area] != _FAR


@kernel
def _grow(
    t: Terrain, g: Growth, rule: Rule, cases: Floats, usable: Bools, start: int, work: Ints
) -> tuple[int, float]:
    """Grow one chain into ``work[0]``; return its length and its best score.

    The other rows hold the frontier, each area's links to the zone (-1 once inside; all 0 on entry
    and on return), and what is known of each area's distance from `start`.
    """
    chain, frontier, links, known = work[0], work[1], work[2], work[3]
    pop, ex, indptr, indices = t.pop, t.ex, t.indptr, t.indices
    area, size, width = start, 0, 0
    y = e = people = best = 0.0
    score = (
        likelihood_ratio(rule, cases[start], ex[start], rule.total)
        if pop[start] <= g.limit
        else 0.0
    )
    while area >= 0:
        chain[size], links[area], size, best = area, -1, size + 1, max(best, score)
        y, e, people = y + cases[area], e + ex[area], people + pop[area]
        for link in range(indptr[area], indptr[area + 1]):
            other = indices[link]
            if links[other] > 0:
                links[other] += 1
            elif links[other] == 0 and usable[other] and _within(t, g, start, other, known):
                frontier[width], links[other], width = other, 1, width + 1
        needed, places = (1 if size == 1 else g.links), width
        if needed == MOST_LINKS:
            for k in range(width):
                needed = max(needed, links[frontier[k]])
            if width == 0:  # as in smerc, with nothing joined every area has the most links: none
                for other in range(len(cases)):
                    if links[other] == 0 and usable[other] and _within(t, g, start, other, known):
                        frontier[places], places = other, places + 1
        area, place, top, top_y, top_e = -1, -1, -1.0, -1.0, 0.0
        for k in range(places):
            other = frontier[k]
            if cases[other] <= top_y and ex[other] > top_e:
                continue  # no more cases than the best so far, and more expected
            if links[other] >= needed and people + pop[other] <= g.limit:
                trial = likelihood_ratio(rule, y + cases[other], e + ex[other], rule.total)
                if trial > top or (trial == top and other < area):
                    area, place, top = other, k, trial
                    top_y, top_e = cases[other] if trial > 0 else -1.0, ex[other]
        if g.early and top <= score:
            break
        if area >= 0 and width:
            width -= 1
            frontier[place] = frontier[width]
        score = top
    for k in range(size):
        links[chain[k]] = 0
    for k in range(width):
        links[frontier[k]] = 0
    return size, best


@kernel
def _maxima(
    t: Terrain,
    g: Growth,
    rule: Rule,
    counts: Floats,
    usable: Bools,
    seeds: Bools,
    first: int,
    last: int,
) -> Floats:
    best, work = np.zeros(len(counts)), np.zeros((4, counts.shape[1]), np.int32)
    for start in range(first, last):
        if g.radius < np.inf and seeds[:, start].any():
            work[3, :] = _UNKNOWN
        for r in range(len(counts)):
            if seeds[r, start]:
                best[r] = max(best[r], _grow(t, g, rule, counts[r], usable[r], start, work)[1])
    return best


class GrownZones(Zones):
    """The chains that grow from `seeds` for one set of counts."""

    def __init__(self, search: "GrowthSearch", cases: Floats, usable: Bools, seeds: Bools) -> None:
        self.search, self.cases, self.usable, self.seeds = (
            search,
            cases,
            usable,
            np.flatnonzero(seeds),
        )
        self.homes = homes_by_size(np.full(len(self.seeds), 20 * search.typical))

    def build(self, roots: Ints) -> Block:
        s, work, chains = self.search, np.zeros((4, len(self.cases)), np.int32), []
        for start in self.seeds[roots]:
            work[3] = _UNKNOWN
            size, _ = _grow(s.terrain, s.growth, s.model.rule, self.cases, self.usable, start, work)
            chains.append(work[0, :size].copy())
        block = chains_block(roots, chains)
        block.factors[s.terrain.pop[block.areas] > s.growth.limit] = 0.0
        return block


class GrowthSearch(AdaptiveSearch[tuple[Bools, Bools, int, int]]):
    """Grow a chain from every area."""

    model: Likelihood

    def __init__(self, terrain: Terrain, growth: Growth, model: Likelihood) -> None:
        self.terrain, self.growth, self.model = terrain, growth, model
        share = growth.limit / terrain.pop.sum()
        self.typical = min(int(len(terrain.pop) * share) + 1, 30 if growth.early else 2**31)

    def choose(self, counts: Floats, observed: bool) -> tuple[Bools, Bools]:
        """Return, for each row of counts, the areas that zones may use and start from."""
        everywhere = np.ones(counts.shape, bool)
        return everywhere, everywhere

    def zones_for(self, cases: Floats) -> GrownZones:
        usable, seeds = self.choose(cases[None], True)
        return GrownZones(self, cases, usable[0], seeds[0])

    def parts(self, counts: Floats) -> Iterator[tuple[slice, tuple[Bools, Bools, int, int]]]:
        usable, seeds = self.choose(counts, False)
        # A task is some starts for some replicates, small enough to end within a moment.
        grown = max(1, 2**22 // self.typical**2)
        for top, bottom in spans(len(counts), grown):
            rows = slice(top, bottom)
            for span in spans(
                counts.shape[1], int(grown / (bottom - top) / max(seeds.mean(), 1e-9))
            ):
                yield rows, (usable[rows], seeds[rows], *span)

    def search(self, counts: Floats, part: tuple[Bools, Bools, int, int]) -> Floats:
        return _maxima(self.terrain, self.growth, self.model.rule, counts, *part)


class BestStartSearch(GrowthSearch):
    """Grow one chain, from the area with the highest score of its own (Yao, Tang and Zhan 2011)."""

    #: If set, a replicate only picks the start, and its chain grows on these counts, as in smerc.
    observed: Floats | None = None

    def choose(self, counts: Floats, observed: bool) -> tuple[Bools, Bools]:
        best = self.model.ratios(counts, self.terrain.ex).argmax(axis=1)
        return np.ones(counts.shape, bool), np.arange(counts.shape[1]) == best[:, None]

    def search(self, counts: Floats, part: tuple[Bools, Bools, int, int]) -> Floats:
        grown_on = counts if self.observed is None else np.tile(self.observed, (len(counts), 1))
        return super().search(grown_on, part)

"""smerc's rule for secondary clusters: the best zone that overlaps none before it, and so on."""

from collections.abc import Callable
from typing import Self

import numpy as np

from arealstats.core.kernels.jit import kernel
from arealstats.core.parallel import thread_map
from arealstats.core.types import Bools, Floats, Ints
from arealstats.scan.engine.selection import Found, Selection
from arealstats.scan.engine.significance import Significance
from arealstats.scan.inputs.areas import ScanData
from arealstats.scan.models.scoring import Scorer
from arealstats.scan.searches.strategies import Search
from arealstats.scan.zones.families import NOT_A_ZONE, Block, Zones, listed, zone_at

# How many zones that score 0 follow the others when alpha is 1. smerc's tests differ in this.
NO_ZEROS, ONE_ZERO, ALL_ZEROS = 0, 1, 2**31


@kernel
def _best(
    block: Block, scores: Floats, taken: Bools, tie: float, tops: Floats, where: Ints
) -> None:
    """Write each family's best zone among those clear of `taken`, as its offset and its size."""
    areas, sizes, factors = block.areas, block.sizes, block.factors
    for r in range(len(block.roots)):
        top, at, blocked = -np.inf, -1, len(taken) + 1
        for k in range(block.starts[r], block.starts[r + 1]):
            if sizes[k] > blocked:
                continue
            blocked = sizes[k] if taken[areas[k]] else len(taken) + 1
            if sizes[k] == blocked or factors[k] == NOT_A_ZONE:
                continue
            margin = tie * abs(scores[k])
            if scores[k] > top + margin or (scores[k] >= top - margin and sizes[k] < sizes[at]):
                top, at = scores[k], k
        root = block.roots[r]
        tops[root], where[root, 0], where[root, 1] = (
            top,
            at - block.starts[r],
            sizes[at] if at >= 0 else 0,
        )


@_best.plainly(lambda block, *_: 4e-7 * len(block.areas))
def _best_plainly(
    block: Block, scores: Floats, taken: Bools, tie: float, tops: Floats, where: Ints
) -> None:
    _best.function(listed(block), scores.tolist(), taken.tolist(), tie, tops, where)


class BestOfTheRest(Selection):
    """The best remaining zone of every family, brought up to date only when it could win.

    Taking a cluster can only lower a family's best, so an old score is an upper bound.
    """

    why_none = "there is no candidate zone, so there are no clusters"

    def __init__(self, zones: Zones, model: Scorer, cases: Floats, zeros: int = ONE_ZERO) -> None:
        self.zones, self.model, self.cases, self.zeros = zones, model, cases, zeros
        self.taken = np.zeros(len(cases), bool)
        self.tops = np.full(len(zones.homes), np.inf)
        self.where = np.zeros((len(self.tops), 2), np.int64)
        self.stale = np.ones(len(self.tops), bool)

    @classmethod
    def of(cls, search: Search, data: ScanData, zeros: int = ONE_ZERO) -> Self:
        """Choose among the zones that a search gives for the observed data."""
        assert isinstance(search.model, Scorer)
        return cls(search.zones_for(data.cases), search.model, data.cases, zeros)

    def visit(self, block: Block) -> None:
        """Bring the families of a block up to date."""
        _best(
            block,
            self.model.scores(block, self.cases),
            self.taken,
            self.model.tie,
            self.tops,
            self.where,
        )
        self.stale[block.roots] = False

    def _refresh(self, roots: Ints) -> None:
        for _ in thread_map(
            lambda group: self.visit(self.zones.build(group)), self.zones.groups(roots)
        ):
            pass

    def _best_zone(self, root: int) -> Ints:
        block, (offset, size) = self.zones.build(np.array([root])), self.where[root]
        tied = [zone_at(block, offset)]
        if not block.nested:  # only a branching family has several zones of one size
            scores = self.model.scores(block, self.cases)
            steps = np.flatnonzero((scores == scores[offset]) & (block.sizes == size))
            tied = [
                zone for step in steps if not self.taken[zone := zone_at(block, int(step))].any()
            ]
        return self.zones.arrange(root, min(tied, key=lambda z: self.zones.precedence(root, z)))

    def peek(self, wanted: Callable[[float], bool] = lambda _: True) -> Found | None:
        """Return the best remaining zone, or None if there is none with a `wanted` score."""
        self._refresh(np.flatnonzero(self.tops == np.inf))
        batch = 16
        while len(self.tops) and self.tops.max() > -np.inf and wanted(self.tops.max()):
            root = int(self.tops.argmax())
            rivals = np.array([root])
            if self.model.tie:
                rivals = np.flatnonzero(
                    self.tops >= self.tops[root] - self.model.tie * abs(self.tops[root])
                )
            if not self.stale[rivals].any():
                root = int(
                    rivals[self.where[rivals, 1].argmin() if self.model.prefer_smaller else 0]
                )
                return Found(root, self._best_zone(root), float(self.tops[root]))
            others = np.flatnonzero(self.stale & (self.tops > -np.inf))
            if len(others) > batch:
                others = others[np.argpartition(-self.tops[others], batch)[:batch]]
            self._refresh(np.union1d(rivals, others))
            batch *= 2
        return None

    def first_above(self, score: float) -> Found:
        """Return the first zone, in the builder's order, that scores more than `score`."""
        root = int((self.tops > score).argmax())
        block = self.zones.build(np.array([root]))
        scores = self.model.scores(block, self.cases)
        offset = int((scores > score).argmax())
        return Found(root, zone_at(block, offset), float(scores[offset]))

    def choose(self, wanted: Callable[[float], bool]) -> list[Found]:
        """Take clusters while their scores are `wanted`."""
        chosen: list[Found] = []
        zeros = self.zeros
        while (found := self.peek(wanted)) is not None and (found.score != 0 or zeros):
            chosen.append(found)
            self.taken[found.members] = self.stale[:] = True
            if found.score == 0:
                zeros -= 1
        return chosen

    def clusters(self, significance: Significance) -> list[Found]:
        if chosen := self.choose(significance.holds_for):
            return chosen
        best = self.peek()
        return [] if best is None else [best]

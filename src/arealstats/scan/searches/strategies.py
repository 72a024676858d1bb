"""The two ways to find each replicate's best score: over fixed zones, or by a fresh search."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator
from typing import Generic, TypeVar

import numpy as np

from arealstats.core.kernels.jit import repeated
from arealstats.core.parallel import spans, thread_map
from arealstats.core.types import Floats, Ints
from arealstats.scan.models.scoring import Model, Packed, Scorer, Ties
from arealstats.scan.nulls.sampler import GROUP
from arealstats.scan.zones.families import Block, Zones

Advance = Callable[[float], None]  # told how many replicates' worth of work was just done
Visit = Callable[[Zones, Block], None]  # shown a block, and the zones that it is from
Part = TypeVar("Part")  # what one task of an adaptive search needs


class Statistic(ABC):
    """Something to work out for each replicate."""

    def batch(self, n: int) -> int:
        """Return how many replicates of `n` areas `maxima` may be given at once."""
        return 2**31

    @abstractmethod
    def maxima(
        self, groups: Iterable[Floats], count: int, advance: Advance, visit: Visit | None
    ) -> Floats:
        """Return a value, or a row of them, for each of `count` replicates.

        `visit` may be shown each block of the observed data's zones, to save building it again.
        """


class Search(Statistic):
    """A zone builder and a model."""

    model: Ties

    @abstractmethod
    def zones_for(self, cases: Floats) -> Zones:
        """Return the candidate zones of the observed data."""


class Sweep(Search, Generic[Packed]):
    """Zones that do not depend on the counts: each block is built once for all replicates."""

    model: Model[Packed]

    def __init__(self, zones: Zones, model: Model[Packed]) -> None:
        self.zones, self.model = zones, model

    def zones_for(self, cases: Floats) -> Zones:
        return self.zones

    def batch(self, n: int) -> int:
        return self.model.batch(n)

    def maxima(
        self, groups: Iterable[Floats], count: int, advance: Advance, visit: Visit | None
    ) -> Floats:
        with repeated(-(-count // GROUP)):
            packed, best = self.model.pack(groups, count), np.zeros(count)
        self.improve(packed, best, advance, visit)
        return self.model.finish(packed, best)

    def improve(self, packed: Packed, best: Floats, advance: Advance, visit: Visit | None) -> None:
        """Raise `best` by every zone. A task starts from the best so far, which only saves work."""
        groups, parts = self.zones.groups(), spans(len(best), self.model.replicates_per_task)

        def tasks() -> Iterator[tuple[Ints | Block, int, int]]:
            for roots in groups:
                shared = roots if len(parts) == 1 else self.zones.build(roots)
                yield from ((shared, first, last) for first, last in parts)

        def run(task: tuple[Ints | Block, int, int]) -> tuple[Floats, int]:
            source, first, last = task
            block, mine = (
                source if isinstance(source, Block) else self.zones.build(source),
                best.copy(),
            )
            if visit is not None and first == 0:
                visit(self.zones, block)
            self.model.improve(block, packed, mine, first, last)
            return mine, last - first

        with repeated(len(groups)):
            for found, done in thread_map(run, tasks()):
                np.maximum(best, found, out=best)
                advance(done / len(groups))


class AdaptiveSearch(Search, Generic[Part]):
    """Zones that depend on the counts, so that the search runs again for each replicate."""

    model: Scorer

    @abstractmethod
    def parts(self, counts: Floats) -> Iterator[tuple[slice, Part]]:
        """Cut the work on some replicates into tasks: their rows, and whatever `search` needs."""

    @abstractmethod
    def search(self, counts: Floats, part: Part) -> Floats:
        """Return each row's best score within one part of the search."""

    def maxima(
        self, groups: Iterable[Floats], count: int, advance: Advance, visit: Visit | None
    ) -> Floats:
        best = np.zeros(count)

        def tasks() -> Iterator[tuple[int, Floats, Part, float]]:
            done = 0
            for counts in groups:
                parts = list(self.parts(counts))
                for rows, part in parts:
                    yield done + rows.start, counts[rows], part, len(counts) / len(parts)
                done += len(counts)

        for first, found, share in thread_map(
            lambda t: (t[0], self.search(t[1], t[2]), t[3]), tasks()
        ):
            rows = best[first : first + len(found)]
            np.maximum(rows, found, out=rows)
            advance(share)
        return best


class RowStatistic(Statistic):
    """A statistic that array arithmetic gives for many replicates at once."""

    @abstractmethod
    def values(self, counts: Floats) -> Floats:
        """Return the statistic of each row."""

    def maxima(
        self, groups: Iterable[Floats], count: int, advance: Advance, visit: Visit | None
    ) -> Floats:
        parts = []
        for part in map(self.values, groups):
            parts.append(part)
            advance(len(part))
        return np.concatenate(parts)

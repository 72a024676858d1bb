"""What the engine asks of a model."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from typing import Any

import numpy as np

from arealstats.core.types import Floats
from arealstats.scan.zones.families import Block


class Scorer(ABC):
    """Scores the zones of the observed data."""

    tie = 0.0  # scores this close, relatively, count as equal
    prefer_smaller = False  # among equal scores; otherwise the earlier family wins, as in smerc

    @abstractmethod
    def scores(self, block: Block, cases: Floats) -> Floats:
        """Score each step. A zone that cannot beat a zone within it may be given 0."""


class Model(Scorer):
    """Also finds each replicate's best score over fixed zones."""

    bytes_per_count = 8
    replicates_per_task = 2**31  # lowered by slow models, so that Ctrl-C is seen promptly

    def pack(self, groups: Iterable[Floats], count: int) -> Any:
        """Arrange `count` replicates, which arrive some rows at a time, for `improve`."""
        return np.concatenate(list(groups))

    @abstractmethod
    def improve(self, block: Block, packed: Any, best: Floats, first: int, last: int) -> None:
        """Raise ``best[first:last]`` wherever a zone of the block scores higher."""

    def finish(self, packed: Any, best: Floats) -> Floats:
        """Turn each replicate's best score into its statistic."""
        return best


class ChainModel(Model):
    """A model that is fitted zone by zone along chains, one data set at a time."""

    tie = 1e-9  # adding an area that carries no information changes a score only by rounding
    prefer_smaller = True

    @abstractmethod
    def walk(self, block: Block, counts: Floats, best: float, scores: Floats) -> float:
        """Return the greater of `best` and the block's best score.

        If `scores` is not empty, write in it each score that is the best so far in its chain.
        """

    def scores(self, block: Block, cases: Floats) -> Floats:
        scores = np.zeros(len(block.areas))
        self.walk(block, cases, 0.0, scores)
        return scores

    def improve(self, block: Block, packed: Floats, best: Floats, first: int, last: int) -> None:
        for r in range(first, last):
            best[r] = self.walk(block, packed[r], best[r], np.empty(0))

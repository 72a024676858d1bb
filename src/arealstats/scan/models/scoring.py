"""What the engine asks of a model."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from typing import Generic, TypeVar

import numpy as np

from arealstats.core.types import Floats
from arealstats.scan.zones.chains import chains_in
from arealstats.scan.zones.families import Block

_PACKED_BYTES = 2**28
Packed = TypeVar("Packed")  # replicates, in whatever form a model scores them fastest


class Ties:
    """Which of a model's scores count as equal, and which zone then wins."""

    tie = 0.0  # scores this close, relatively, count as equal
    prefer_smaller = False  # among equal scores; otherwise the earlier family wins, as in smerc


class Scorer(Ties, ABC):
    """Gives each zone of the observed data one score."""

    @abstractmethod
    def scores(self, block: Block, cases: Floats) -> Floats:
        """Score each step. A zone that cannot beat a zone within it may be given 0."""


class Model(Ties, ABC, Generic[Packed]):
    """Finds each replicate's best score over fixed zones."""

    bytes_per_count = 8
    replicates_per_task = 2**31  # lowered by slow models, so that Ctrl-C is seen promptly

    def batch(self, n: int) -> int:
        """Return how many replicates of `n` counts may be held at once."""
        return 256 * max(1, min(_PACKED_BYTES // (256 * n * self.bytes_per_count), 32))

    @abstractmethod
    def pack(self, groups: Iterable[Floats], count: int) -> Packed:
        """Arrange `count` replicates, which arrive some rows at a time, for `improve`."""

    @abstractmethod
    def improve(self, block: Block, packed: Packed, best: Floats, first: int, last: int) -> None:
        """Raise ``best[first:last]`` wherever a zone of the block scores higher."""

    def finish(self, packed: Packed, best: Floats) -> Floats:
        """Turn each replicate's best score into its statistic."""
        return best


class ChainModel(Scorer, Model[Floats]):
    """A model that is fitted zone by zone along chains, one data set at a time."""

    tie = 1e-9  # adding an area that carries no information changes a score only by rounding
    prefer_smaller = True

    @abstractmethod
    def walk(self, chains: Block, counts: Floats, best: float, scores: Floats) -> float:
        """Return the greater of `best` and the best score in some chains, times its factor.

        If `scores` is not empty, write in it each score that is the best so far in its chain.
        """

    def scores(self, block: Block, cases: Floats) -> Floats:
        scores = np.zeros(len(block.areas))
        for chains, origins in chains_in(block):
            own = np.zeros(len(chains.areas))
            self.walk(chains, cases, 0.0, own)
            np.maximum.at(scores, origins, own)
        return scores

    def pack(self, groups: Iterable[Floats], count: int) -> Floats:
        return np.concatenate(list(groups))

    def improve(self, block: Block, packed: Floats, best: Floats, first: int, last: int) -> None:
        for chains, _ in chains_in(block):
            for r in range(first, last):
                best[r] = self.walk(chains, packed[r], best[r], np.empty(0))

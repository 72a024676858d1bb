"""Zones that grow in order of distance, and the areas between which that order cannot decide."""

import copy
from abc import abstractmethod
from itertools import pairwise
from typing import Self

import numpy as np

from arealstats.core.types import Bools, Floats, Ints
from arealstats.scan.zones.families import Block, Zones


class ZonesByDistance(Zones):
    """Each family is one chain, of the areas in order of their distance from its centre."""

    weights: Floats
    reverses_ties = False
    rounding = 1e-9  # distances that differ by no more than this share of them are tied

    @abstractmethod
    def distances(self, root: int, areas: Ints) -> Floats:
        """Return how far some areas are from a family's centre, as the family measures."""

    @abstractmethod
    def _chains(self, roots: Ints) -> Block:
        """Build the families, taking areas that are equally far in order of position."""

    def _ties_with_the_last(self, root: int, chain: Ints) -> Bools:
        """Tell, for each area of a family, whether it is as far away as the one before."""
        distances = self.distances(root, chain)
        return np.diff(distances, prepend=-np.inf) <= self.rounding * distances

    def build(self, roots: Ints) -> Block:
        block = self._chains(roots)
        if self.reverses_ties:
            for root, (first, last) in zip(roots, pairwise(block.starts), strict=True):
                chain = block.areas[first:last]
                rings = np.cumsum(~self._ties_with_the_last(root, chain))
                chain[:] = chain[np.lexsort((-np.arange(len(chain)), rings))]
        return block

    def with_ties_reversed(self) -> Self:
        """Return the same families, with the areas that are equally far in the opposite order."""
        other = copy.copy(self)
        other.reverses_ties = True
        return other

    def has_ties(self, root: int) -> bool:
        """Tell whether two areas of a family are equally far from its centre."""
        chain = self._chains(np.array([root])).areas
        return bool(self._ties_with_the_last(root, chain).any())

    def splits_a_tie(self, root: int, members: Ints) -> bool:
        """Tell whether an area outside a zone is no farther from the centre than one inside."""
        distances = self.distances(root, np.arange(len(self.weights)))
        nearest_outside = np.delete(distances, members).min(initial=np.inf)
        return bool(nearest_outside <= distances[members].max() * (1 + self.rounding))

"""Zones given one by one."""

from collections.abc import Sequence
from typing import Self

import numpy as np

from arealstats.core.types import Ints
from arealstats.scan.zones.families import NOT_A_ZONE, Block, Zones, chains_block, homes_by_size


class ListedZones(Zones):
    """Zone r is ``members[starts[r]:stops[r]]``; the ranges may overlap."""

    def __init__(self, members: Ints, starts: Ints, stops: Ints) -> None:
        self.members, self.starts, self.stops = members, starts, stops
        self.homes = homes_by_size(stops - starts)

    @classmethod
    def of(cls, zones: Sequence[Ints]) -> Self:
        """Build from one array of positions per zone."""
        bounds = np.cumsum([0, *map(len, zones)])
        return cls(np.concatenate(zones), bounds[:-1], bounds[1:])

    def zone(self, root: int) -> Ints:
        """Return one zone's areas."""
        return self.members[self.starts[root] : self.stops[root]]

    def build(self, roots: Ints) -> Block:
        block = chains_block(roots, [self.zone(root) for root in roots])
        block.factors[:] = NOT_A_ZONE
        block.factors[block.starts[1:] - 1] = 1.0
        return block


class ListedChains(Zones):
    """Chains that are already known; every beginning of one is a zone."""

    def __init__(self, chains: Sequence[Ints]) -> None:
        self.chains = chains
        self.homes = homes_by_size(np.array([len(chain) for chain in chains], np.int64))

    def build(self, roots: Ints) -> Block:
        return chains_block(roots, [self.chains[root] for root in roots])

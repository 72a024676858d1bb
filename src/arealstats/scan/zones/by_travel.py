"""Zones in which nearness is the flow of people (Oliveira Júnior 2012)."""

import numpy as np
from scipy import sparse

from arealstats.core.arithmetic import high_and_low
from arealstats.core.types import Floats, Ints
from arealstats.scan.zones.families import Block, Zones, chains_block, homes_by_size
from arealstats.scan.zones.nearest import distances_from
from arealstats.scan.zones.ordering import View


class FlowZones(Zones):
    """From each area, add the others by falling flow from it, then by distance, then position.

    Without coordinates, an area with no flow from the centre is never added.
    """

    def __init__(
        self,
        flow: Floats | sparse.csr_array,
        pop: Floats,
        limit: float,
        xy: Floats | None,
        metric: int,
    ) -> None:
        self.flow, self.limit, self.xy, self.view = flow, limit, xy, View(metric)
        self.high, self.low = high_and_low(pop)
        longest = np.full(len(pop), len(pop))
        if isinstance(flow, sparse.csr_array) and xy is None:
            longest = np.diff(flow.indptr) + 1
        self.homes = homes_by_size(longest)

    def _chain(self, root: int) -> Ints:
        if isinstance(self.flow, sparse.csr_array):
            span = slice(self.flow.indptr[root], self.flow.indptr[root + 1])
            others, flows = self.flow.indices[span], self.flow.data[span]
        else:
            others = np.flatnonzero(self.flow[root])
            flows = self.flow[root, others]
        if self.xy is None:
            order = others[np.argsort(-flows, kind="stable")]
        else:
            row = np.zeros(len(self.xy))
            row[others] = flows
            order = np.lexsort((distances_from(self.view, self.xy[root], self.xy), -row))
        order = np.append(root, order[order != root])
        return order[np.cumsum(self.high[order]) + np.cumsum(self.low[order]) <= self.limit]

    def build(self, roots: Ints) -> Block:
        return chains_block(roots, [self._chain(root) for root in roots])

"""Zones in which nearness is the length of the shortest way through a network."""

import heapq
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse

from arealstats.core.alignment.arrays import as_floats
from arealstats.core.alignment.foreign import as_pandas
from arealstats.core.alignment.labels import note_on_types, positions_of_labels
from arealstats.core.errors import InputError, listing
from arealstats.core.geometry.distances import pair_distances
from arealstats.core.kernels.jit import kernel, runs_as_python
from arealstats.core.types import Bools, Floats, Ints
from arealstats.scan.inputs.areas import ScanData
from arealstats.scan.zones.by_distance import ZonesByDistance
from arealstats.scan.zones.families import Block, chains_block, homes_by_size

# Areas at one point are this far apart, as a share of the longest link, so that each comes after
# the one through which it is reached.
_SHORTEST_LINK = 1e-12


def _ends(links: pd.DataFrame, ids: pd.Index) -> Ints:
    """Return a row for each link, with the positions of its two areas."""
    ends = np.column_stack([positions_of_labels(ids, links.iloc[:, side]) for side in (0, 1)])
    if unknown := list(dict.fromkeys(links.iloc[:, :2].to_numpy(object)[ends < 0])):
        raise InputError(
            "the network names areas that are not among the ids: "
            f"{listing(map(repr, unknown))}{note_on_types(ids, unknown)}"
        )
    return ends


def _refuse_links(is_wrong: Bools, ends: Ints, ids: pd.Index, problem: str) -> None:
    if is_wrong.any():
        names = dict.fromkeys(f"{ids[first]} to {ids[second]}" for first, second in ends[is_wrong])
        raise InputError(f"the network has links {problem}: {listing(names)}")


def read_network(links: pd.DataFrame, data: ScanData) -> sparse.csr_array:
    """Check a table of links, and return their lengths as a symmetric matrix of the areas."""
    links, ids = as_pandas(links), data.ids
    if not isinstance(links, pd.DataFrame) or links.shape[1] not in (2, 3):
        raise InputError(
            "a network must be a DataFrame with a row for each link: two columns of ids, and "
            "perhaps one of lengths"
        )
    ends, lengths = np.sort(_ends(links, ids), axis=1), np.full(len(links), np.nan)
    if links.shape[1] == 3:
        lengths = as_floats("the lengths of the links", links.iloc[:, 2]).copy()
    _refuse_links(ends[:, 0] == ends[:, 1], ends, ids, "from an area to itself")
    is_impossible = (lengths <= 0) | np.isinf(lengths)
    _refuse_links(is_impossible, ends, ids, "whose length is not a positive number")
    if (is_missing := np.isnan(lengths)).any():
        first, second = ends[is_missing].T
        lengths[is_missing] = pair_distances(data.xy, first, second, data.metric)
        _refuse_links(np.isnan(lengths), ends, ids, "with neither a length nor coordinates")
    pairs = pd.Series(lengths).groupby([ends[:, 0], ends[:, 1]])
    differs = ~np.isclose(lengths, pairs.transform("max"), rtol=1e-9, atol=0)
    _refuse_links(differs, ends, ids, "that are given twice, with different lengths")
    distinct = pairs.max().clip(lower=_SHORTEST_LINK * (lengths.max(initial=0) or 1))
    rows, columns = (distinct.index.get_level_values(k).to_numpy(np.int32) for k in (0, 1))
    matrix = sparse.csr_array((distinct.to_numpy(), (rows, columns)), shape=(len(ids), len(ids)))
    return sparse.csr_array(matrix + matrix.T)


class _Links(NamedTuple):
    """The links of area i lead to ``ends[starts[i]:starts[i + 1]]``."""

    starts: Ints
    ends: Ints
    lengths: Floats
    shortens: bool  # a shorter way replaces the one by which an area was first reached


@runs_as_python(lambda links, *_: 2e-6 * len(links.ends))
@kernel
def _walk(
    links: _Links, root: int, weights: Floats, limit: float, radius: float, ways: Floats
) -> Ints:
    """Return the areas in order of the way to them (Dijkstra 1959), as far as the limits allow.

    The length of each way is written to `ways`, and is infinite for an area that was not reached.
    """
    ways[:] = np.inf
    ways[root] = 0.0
    chain, size, held = np.empty(len(ways), np.int32), 0, 0.0
    waiting = [(0.0, root)]
    while waiting:
        way, area = heapq.heappop(waiting)
        if way > ways[area]:  # a shorter way to it has been found since
            continue
        held += weights[area]
        if way > radius or held > limit:
            break
        chain[size] = area
        size += 1
        for k in range(links.starts[area], links.starts[area + 1]):
            other, further = links.ends[k], way + links.lengths[k]
            if ways[other] == np.inf or (links.shortens and further < ways[other]):
                ways[other] = further
                heapq.heappush(waiting, (further, other))
    return chain[:size].copy()


class NetworkZones(ZonesByDistance):
    """From each area, add those that can be reached, by the way's length and then by position.

    Without `shortens`, an area's way is the first that is found, as in SaTScan 10.3.
    """

    def __init__(
        self,
        lengths: sparse.csr_array,
        weights: Floats,
        limit: float,
        radius: float,
        *,
        shortens: bool,
    ) -> None:
        starts, ends = lengths.indptr.astype(np.int64), lengths.indices.astype(np.int64)
        self.links = _Links(starts, ends, lengths.data, shortens)
        self.weights, self.limit, self.radius = np.array(weights, float), float(limit), radius
        self.homes = homes_by_size(np.full(len(weights), len(weights)))

    def _chain(self, root: int, ways: Floats) -> Ints:
        return _walk(self.links, int(root), self.weights, self.limit, self.radius, ways)

    def _chains(self, roots: Ints) -> Block:
        ways = np.empty(len(self.weights))
        return chains_block(roots, [self._chain(root, ways) for root in roots])

    def distances(self, root: int, areas: Ints) -> Floats:
        ways = np.empty(len(self.weights))
        self._chain(root, ways)
        return ways[areas]

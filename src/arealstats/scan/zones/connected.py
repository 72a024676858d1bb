"""Flexible zones: every connected set that holds an area and lies among its k nearest.

Tango and Takahashi (2005, 2012).
"""

from typing import NamedTuple

import numpy as np

from arealstats.core import checks
from arealstats.core.errors import SizeError, name_areas, warn
from arealstats.core.kernels.jit import inline, kernel
from arealstats.core.memory import require_memory
from arealstats.core.types import Bools, Floats, Ints
from arealstats.neighbours.structure import Neighbours
from arealstats.scan.inputs.areas import ScanData
from arealstats.scan.zones.families import Block, Zones, homes_by_size
from arealstats.scan.zones.nearest import circles

MOST_ZONES = 5 * 10**8
MOST_PER_ROOT = 2**24


class Neighbourhoods(NamedTuple):
    """The adjacency, and each area's k nearest, itself first."""

    indptr: Ints
    indices: Ints
    nearest: Ints


def neighbourhoods_of(xy: Floats, nb: Neighbours, k: int, metric: int) -> Neighbourhoods:
    """Find each area's `k` nearest."""
    k = checks.integer("k", k, low=1, high=len(xy))
    require_memory(16.0 * len(xy) * k, f"the {k:,} nearest areas of each area", "lower k")
    return Neighbourhoods(
        nb.indptr, nb.indices, np.array(circles(xy, np.ones(len(xy)), k, metric).lists())
    )


def neighbourhoods_in(data: ScanData, nb: Neighbours, k: int) -> Neighbourhoods:
    """Find a scan's neighbourhoods, and warn of areas from which no zone will grow."""
    found = neighbourhoods_of(data.xy, nb, k, data.metric)
    if (is_passed_over := found.nearest[:, 0] != np.arange(len(data.ids))).any():
        warn(
            "as in smerc, flexible zones grow only from the first of the areas that share a point, "
            f"and so not from {name_areas(data.ids, is_passed_over)}; merge such areas, or move "
            "them slightly apart"
        )
    return found


@inline
def _open(near: Neighbourhoods, area: int, free: Bools, frontier: Ints, end: int) -> int:
    """Move an area's free neighbours to the end of the frontier."""
    for link in range(near.indptr[area], near.indptr[area + 1]):
        if free[near.indices[link]]:
            free[near.indices[link]] = False
            frontier[end] = near.indices[link]
            end += 1
    return end


@kernel
def enumerate_sets(
    near: Neighbourhoods,
    root: int,
    usable: Bools,
    free: Bools,
    work: Ints,
    areas: Ints,
    sizes: Ints,
) -> int:
    """Write a root's connected sets as steps; return their number, or -1 if there is no room.

    Each level tries the frontier's areas in turn and never goes back to one that it has passed, so
    every set appears once. `free` is all False on entry and on return; `work` has three rows.
    """
    nearest = near.nearest[root]
    for area in nearest[1:]:
        free[area] = usable[area]
    frontier, nexts, ends = work[0], work[1], work[2]
    frontier[0], nexts[0], ends[0] = nearest[0], 0, 1
    depth = count = 0
    while depth >= 0:
        if nexts[depth] == ends[depth]:
            depth -= 1
            for k in range(ends[max(depth, 0)], ends[depth + 1]):
                free[frontier[k]] = True
        elif count == len(areas):
            count = depth = -1
        else:
            area = frontier[nexts[depth]]
            nexts[depth] += 1
            areas[count], sizes[count] = area, depth + 1
            nexts[depth + 1], ends[depth + 1] = (
                nexts[depth],
                _open(near, area, free, frontier, ends[depth]),
            )
            count, depth = count + 1, depth + 1
    for area in nearest:
        free[area] = False
    return count


@kernel
def _estimate(near: Neighbourhoods, usable: Bools) -> Floats:
    """Estimate each root's number of sets from a few descents of its tree (Knuth 1975).

    The descents favour early branches, which hold most of the sets.
    """
    n, k = near.nearest.shape
    estimates, free, frontier = np.zeros(n), np.zeros(n, np.bool_), np.empty(k + 1, np.int32)
    lot = 12345
    for root in range(n):
        for _ in range(16 if usable[root] else 0):
            for area in near.nearest[root, 1:]:
                free[area] = usable[area]
            frontier[0], at, end, weight = near.nearest[root, 0], 0, 1, 1.0
            while at < end:
                estimates[root] += weight * (end - at) / 16
                while at < end - 1:
                    lot = (lot * 1103515245 + 12345) % 2**31
                    weight *= 2
                    if lot >> 30:
                        break
                    at += 1
                at, end = at + 1, _open(near, frontier[at], free, frontier, end)
            for area in near.nearest[root]:
                free[area] = False
    return estimates


class FlexibleZones(Zones):
    """The connected sets of `usable` areas; `remedy` ends the message if there are too many."""

    def __init__(self, neighbourhoods: Neighbourhoods, usable: Bools, remedy: str) -> None:
        self.neighbourhoods, self.usable, self.remedy = neighbourhoods, usable, remedy
        self.estimates = _estimate(neighbourhoods, usable)
        if self.estimates.sum() > MOST_ZONES or self.estimates.max() > MOST_PER_ROOT:
            raise self.refusal(f"about {self.estimates.sum():.1e}")
        self.homes = homes_by_size(self.estimates)

    def refusal(self, count: str) -> SizeError:
        """Return the error for a search that could not finish."""
        k = self.neighbourhoods.nearest.shape[1]
        return SizeError(f"k={k} gives {count} connected zones, too many to finish; {self.remedy}")

    def build(self, roots: Ints) -> Block:
        n, k = self.neighbourhoods.nearest.shape
        free, work = np.zeros(n, bool), np.empty((3, k + 2), np.int32)
        families = []
        for root in roots:
            capacity, count = int(self.estimates[root]) + 16, -1 if self.usable[root] else 0
            steps = np.empty((2, 0), np.int32)
            while count < 0:
                if capacity > 2 * MOST_PER_ROOT:
                    raise self.refusal(f"more than {MOST_PER_ROOT:,}")
                capacity *= 2
                steps = np.empty((2, capacity), np.int32)
                count = enumerate_sets(
                    self.neighbourhoods, root, self.usable, free, work, steps[0], steps[1]
                )
            families.append(steps[:, :count])
        areas, sizes = np.concatenate(families, axis=1)
        starts = np.cumsum([0, *(family.shape[1] for family in families)])
        return Block(roots, starts, areas, sizes, np.ones(len(areas)), False)

    def arrange(self, root: int, members: Ints) -> Ints:
        return np.sort(members)

    def precedence(self, root: int, members: Ints) -> list[int]:
        # smerc meets a zone first by always adding the nearest of its areas that is joined on.
        near, nearest = self.neighbourhoods, self.neighbourhoods.nearest[root].tolist()
        left, joined, path = set(members.tolist()), {nearest[0]}, []
        while left:
            path.append(min(nearest.index(area) for area in left & joined))
            area = nearest[path[-1]]
            left.remove(area)
            joined.update(near.indices[near.indptr[area] : near.indptr[area + 1]].tolist())
        return path


def all_flexible(neighbourhoods: Neighbourhoods) -> FlexibleZones:
    """Return the unrestricted flexible zones."""
    usable = np.ones(len(neighbourhoods.nearest), bool)
    return FlexibleZones(neighbourhoods, usable, "lower k, or use rflex_test")

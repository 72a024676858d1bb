"""Exact nearest neighbours in any metric: a KD-tree's candidates, ranked by true distance."""

from typing import TYPE_CHECKING

import numpy as np

from arealstats.core.geometry.distances import distance, embed, widen
from arealstats.core.kernels.jit import kernel
from arealstats.core.parallel import spans, thread_map
from arealstats.core.progress import progress
from arealstats.core.types import Floats, Ints

if TYPE_CHECKING:
    from scipy.spatial import cKDTree


def kd_tree(xy: Floats, metric: int) -> "cKDTree":
    """Index the points so that straight lines in the tree never exceed true distances."""
    from scipy.spatial import cKDTree

    return cKDTree(embed(xy, metric), balanced_tree=False, compact_nodes=False)


@kernel
def _rank(xy: Floats, metric: int, rows: Ints, found: Ints, apart: Floats) -> None:
    """Sort each row's candidates by distance and then position, with the point itself last."""
    for r in range(len(rows)):
        for c in range(found.shape[1]):
            j = found[r, c]
            d = np.inf if j == rows[r] else distance(xy, rows[r], j, metric)
            at = c
            while at and (apart[r, at - 1] > d or (apart[r, at - 1] == d and found[r, at - 1] > j)):
                apart[r, at], found[r, at] = apart[r, at - 1], found[r, at - 1]
                at -= 1
            apart[r, at], found[r, at] = d, j


@_rank.plainly(lambda *arguments: 8e-7 * arguments[-1].size)
def _rank_plainly(xy: Floats, metric: int, rows: Ints, found: Ints, apart: Floats) -> None:
    lengths = np.where(found == rows[:, None], np.inf, distance(xy, rows[:, None], found, metric))
    order = np.lexsort((found, lengths))
    apart[:], found[:] = (np.take_along_axis(values, order, 1) for values in (lengths, found))


def nearest_others(
    xy: Floats, metric: int, k: int, rows: Ints | None = None
) -> tuple[Ints, Floats, Floats]:
    """Find the `k` nearest other points of each of `rows`; ties go to the lower position.

    Returns their positions, their distances, and the distance to the next candidate, which equals
    the last distance where there is a tie at rank `k`.
    """
    n = len(xy)
    tree = kd_tree(xy, metric)
    # Querying in the tree's own order keeps its nodes in cache.
    slots = tree.indices if rows is None else np.arange(len(rows))
    rows = np.arange(n) if rows is None else rows.astype(np.int64)
    nearest, distances = np.empty((len(rows), k), np.int32), np.empty((len(rows), k))
    following = np.empty(len(rows))

    def settle(task: tuple[Ints, int]) -> Ints:
        """Rank `width` candidates for some points; return the points that need more of them."""
        which, width = task
        chords, found = tree.query(tree.data[rows[which]], k=width)
        apart = np.empty(found.shape)
        _rank(xy, metric, rows[which], found, apart)
        nearest[which], distances[which], following[which] = found[:, :k], apart[:, :k], apart[:, k]
        return which[(widen(apart[:, k - 1], metric) >= chords[:, -1]) & (width < n)]

    width = min(k + 2, n)
    with progress("nearest neighbours", len(rows)) as advance:
        while len(slots):
            tasks = [(slots[a:b], width) for a, b in spans(len(slots), 2**16 // width)]
            unsettled = []
            for (which, _), left in zip(tasks, thread_map(settle, tasks), strict=True):
                unsettled.append(left)
                advance(len(which) - len(left))
            slots, width = np.concatenate(unsettled), min(2 * width, n)
    return nearest, distances, following

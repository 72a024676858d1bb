"""The minimum spanning tree of a weighted neighbour graph."""

from __future__ import annotations

import heapq
from collections.abc import Callable
from typing import TypeVar, cast

import numpy as np
import pandas as pd

from arealstats.core import checks, drawing
from arealstats.core.alignment.arrays import as_floats
from arealstats.core.alignment.ids import (
    from_frame,
    is_from_frame,
    is_made_up,
    is_shuffle,
    links_order,
)
from arealstats.core.errors import InputError, name_areas
from arealstats.core.stand_ins import Axes
from arealstats.core.types import Coordinates, Floats
from arealstats.random.stream import Seed, sequential
from arealstats.weights.operations import as_weights
from arealstats.weights.structure import WeightsLike
from arealstats.zoning.parameters import documented

ArrayT = TypeVar("ArrayT", bound=np.ndarray)


class Tree(np.ndarray):
    """An array of edges that remembers the ids to which its positions refer."""

    ids: pd.Index | None

    def __array_finalize__(self, source: object) -> None:
        self.ids = getattr(source, "ids", None)

    def __array_wrap__(
        self, array: ArrayT, context: object = None, return_scalar: bool = False
    ) -> ArrayT:
        # Arithmetic on a tree gives a plain array or a number.
        return cast(ArrayT, np.asarray(array)[()])

    def __reduce__(self) -> tuple[Callable[..., Tree], tuple[object, ...]]:
        return _tree, (np.asarray(self), self.ids, is_from_frame(self.ids))

    def plot(self, *args: Coordinates | Axes | None, **options: object) -> Axes:
        """Draw the tree on a map; see `plot_mst`."""
        return drawing.draw(self, *args, **options)

    def __repr__(self) -> str:
        return repr(np.asarray(self))


def _tree(edges: Floats, ids: pd.Index | None, ids_from_frame: bool = False) -> Tree:
    tree = edges.view(Tree)
    tree.ids = from_frame(ids) if ids_from_frame else ids
    return tree


def tree_for(edges: object, ids: pd.Index) -> Floats:
    """Return edges with their positions changed to those of the same areas in `ids`."""
    table, own = as_floats("edges", edges), getattr(edges, "ids", None)
    if own is None or table.ndim != 2 or len(own) != len(ids):
        return table
    if is_made_up(own) and not is_shuffle(ids):
        return table
    order = links_order("the tree", own, ids, of_data=True)
    if order is not None:
        table[:, :2] = np.argsort(order)[table[:, :2].astype(np.int64)]
    return table


@documented
def mstree(nbw: WeightsLike, ini: int | None = None, *, seed: Seed = None) -> Floats:
    """Grow the minimum spanning tree (R: ``mstree``; Prim 1957).

    Of equal costs the lower position goes first.

    Parameters
    ----------
    nbw : Weights, or a libpysal W or Graph
        The cost of each link, as from `nb2listw` with `nbcosts` for `glist`.
    ini : int, optional
        The position to start from; by default it is drawn with `seed`.

    Returns
    -------
    ndarray of shape (n - 1, 3)
        The two positions and the cost of each edge, in the order added. The array and its slices
        remember the ids, so that `skater` can match its data to them.

    Examples
    --------
    >>> nb = ar.cell2nb(1, 3)
    >>> ar.mstree(ar.nb2listw(nb, glist=ar.nbcosts(nb, [0, 5, 6]), style="B"), ini=0)
    array([[0., 1., 5.],
           [1., 2., 1.]])
    """
    weights = as_weights(nbw)
    nb, n = weights.neighbours, len(weights)
    if n < 2:
        raise InputError("a tree needs at least 2 areas; got 1")
    stream = sequential(seed)
    start = int(stream.sample(n, 1)[0]) if ini is None else checks.integer("ini", ini, high=n - 1)
    bounds, others, costs = nb.indptr.tolist(), nb.indices.tolist(), weights.values.tolist()
    best, reached = [np.inf] * n, [False] * n
    queue, edges = [(0.0, start, start)], []
    while queue:
        cost, area, parent = heapq.heappop(queue)
        if reached[area]:
            continue
        reached[area] = True
        edges.append((parent, area, cost))
        for k in range(bounds[area], bounds[area + 1]):
            if not reached[others[k]] and costs[k] < best[others[k]]:
                best[others[k]] = costs[k]
                heapq.heappush(queue, (costs[k], others[k], area))
    if len(edges) < n:
        cut_off = name_areas(nb.ids, ~np.array(reached))
        raise InputError(f"the graph is not connected: no path leads to {cut_off}; see n_comp_nb")
    return _tree(np.array(edges[1:], float), nb.ids)

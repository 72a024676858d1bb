"""Cutting one edge of a tree, and the dissimilarity that is left within the parts."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pandas as pd

from arealstats.core import checks
from arealstats.core.alignment.arrays import as_floats, as_matrix
from arealstats.core.alignment.ids import ids_of
from arealstats.core.errors import InputError
from arealstats.core.kernels.jit import kernel
from arealstats.core.parallel import spans, thread_map
from arealstats.core.types import Areas, Dissimilarity, Floats, Ints, Rows, Values
from arealstats.neighbours.operations import positions_of
from arealstats.neighbours.structure import Neighbours
from arealstats.zoning.dissimilarity import Attributes, dissimilarity, read_attributes
from arealstats.zoning.parameters import documented
from arealstats.zoning.tree import tree_for


@kernel
def _scatter(data: Floats, start: int, stop: int, inside: bool, method: int, p: float) -> float:
    """Sum the distances from their mean of the rows inside, or outside, ``start:stop``."""
    centre, count, total = np.zeros(data.shape[1]), 0, 0.0
    for row in range(len(data)):
        if (start <= row < stop) == inside:
            count += 1
            for k in range(len(centre)):
                centre[k] += data[row, k]
    centre /= count
    for row in range(len(data)):
        if (start <= row < stop) == inside:
            total += dissimilarity(data[row], centre, method, p)
    return total


@kernel
def _after_cuts(data: Floats, starts: Ints, stops: Ints, method: int, p: float) -> Floats:
    out = np.zeros(len(starts))
    for k in range(len(starts)):
        for inside in (True, False):
            out[k] += _scatter(data, starts[k], stops[k], inside, method, p)
    return out


def scatter_of(given: Attributes, areas: Ints) -> float:
    """Sum the distances of some areas from their mean."""
    return _scatter(given.data[areas], 0, len(areas), True, given.method, given.p)


class Cuts(NamedTuple):
    """The possible cuts of a tree.

    The nodes are in depth-first `order`, so cutting edge k detaches ``order[starts[k]:stops[k]]``.
    """

    order: Ints
    children: Ints  # each edge's end that is farther from the root
    starts: Ints
    stops: Ints

    @classmethod
    def of(cls, edges: Ints, root: int, n: int) -> Cuts:
        """Walk a tree whose nodes are among 0..n-1."""
        from scipy.sparse.csgraph import depth_first_order

        tree = Neighbours.from_pairs(edges[:, 0], edges[:, 1], pd.RangeIndex(n)).to_sparse()
        order, parent = depth_first_order(tree, root, directed=False)
        if len(order) != len(edges) + 1 or not np.isin(edges, order).all():
            raise InputError("edges do not form a tree: they have a loop, or separate parts")
        place, below = np.zeros(n, np.int64), np.ones(n, np.int64)
        place[order] = np.arange(len(order))
        for area in order[:0:-1]:
            below[parent[area]] += below[area]
        child = np.where(parent[edges[:, 1]] == edges[:, 0], edges[:, 1], edges[:, 0])
        return cls(order, child, place[child], place[child] + below[child])

    def remaining(self, given: Attributes, which: Ints) -> Floats:
        """Return the scatter left within the two parts, for the cut of each of some edges."""
        data = given.data[self.order]

        def run(span: tuple[int, int]) -> Floats:
            some = which[slice(*span)]
            return _after_cuts(data, self.starts[some], self.stops[some], given.method, given.p)

        return np.concatenate(list(thread_map(run, spans(len(which), 2**23 // data.size))))


def read_ends(table: Floats, n: float = 2**31) -> Ints:
    """Return the positions, below `n`, at the two ends of each edge."""
    if table.ndim != 2 or table.shape[1] not in (2, 3) or not len(table):
        raise InputError(f"edges must have rows of two positions; its shape is {table.shape}")
    ends = table[:, :2]
    if not ((ends >= 0) & (ends < n) & (ends == np.rint(ends))).all():
        raise InputError(f"edges must hold whole positions, from 0 to less than the length {n}")
    return ends.astype(np.int64)


@documented
def prunemst(edges: Rows, *, only_nodes: bool = True) -> list[Ints] | list[tuple[Ints, Ints]]:
    """Cut a tree at its first edge (R: ``prunemst``).

    Parameters
    ----------
    edges : array
        A row for each edge, with the positions at its two ends, as from `mstree`.
    only_nodes : bool
        False gives each part as a pair: its nodes, and its edges.

    Returns
    -------
    list
        The two parts, first that at the start of the edge. Each is an array of positions.

    Examples
    --------
    >>> ar.prunemst([[1, 2], [0, 1], [2, 3], [3, 4]])
    [array([1, 0]), array([2, 3, 4])]
    """
    ends = read_ends(as_floats("edges", edges))
    nodes, numbered = np.unique(ends, return_inverse=True)
    numbered = numbered.reshape(ends.shape)
    cuts = Cuts.of(numbered, numbered[0, 0], len(nodes))
    beyond, rest = nodes[cuts.order[cuts.starts[0] : cuts.stops[0]]], ends[1:]
    far, listed = np.isin(rest[:, 0], beyond), pd.unique(ends.ravel("F"))
    parts = [pd.unique(np.append(ends[0, 0], rest[~far].T)), listed[np.isin(listed, beyond)]]
    if checks.flag("only_nodes", only_nodes):
        return parts
    return [(parts[0], rest[~far]), (parts[1], rest[far])]


@documented
def prunecost(
    edges: Rows,
    data: Values | Rows,
    *,
    method: Dissimilarity = "euclidean",
    p: float = 2,
    cov: Rows | None = None,
    inverted: bool = False,
) -> Floats:
    """Measure how much the cut of each edge of a tree would lower `ssw` (R: ``prunecost``).

    Parameters
    ----------
    edges : array
        The result of `mstree`, or any part of it that is itself a tree.

    Returns
    -------
    ndarray
        The gain for each edge.

    Examples
    --------
    >>> ar.prunecost([[0, 1], [1, 2], [2, 3]], [1, 3, 8, 10]).round(2).tolist()
    [6.0, 10.0, 6.0]
    """
    ids = ids_of("data", data)
    given = read_attributes(data, ids, method, p, cov, inverted)
    ends = read_ends(tree_for(edges, ids), len(ids))
    cuts = Cuts.of(ends, ends[0, 0], len(ids))
    return scatter_of(given, cuts.order) - cuts.remaining(given, np.arange(len(ends)))


@documented
def ssw(
    data: Values | Rows,
    id: Areas,
    *,
    method: Dissimilarity | Callable[[Floats, Ints], float] = "euclidean",
    p: float = 2,
    cov: Rows | None = None,
    inverted: bool = False,
) -> float:
    """Add up the distances of some areas from their mean (R: ``ssw``).

    Parameters
    ----------
    id : mask, ids as text, or positions
        The areas.
    method : str or callable
        A dissimilarity of `nbcosts`, or a function of the data array and the areas' positions.

    Returns
    -------
    float
        The sum that `skater` lowers. The distances are not squared, except the Mahalanobis.

    Examples
    --------
    >>> ar.ssw([1, 3, 8, 10], [0, 1, 2])
    8.0
    """
    ids = ids_of("data", data)
    if callable(method):
        return float(method(as_matrix("data", data, ids), positions_of("id", id, ids)))
    given, areas = read_attributes(data, ids, method, p, cov, inverted), positions_of("id", id, ids)
    if not len(areas):
        raise InputError("id picks no area")
    return scatter_of(given, areas)

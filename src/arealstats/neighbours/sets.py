"""Set operations on neighbour lists, and neighbours of higher order."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import reduce

import numpy as np
import pandas as pd
from scipy import sparse

from arealstats.core import checks
from arealstats.core.alignment.ids import is_default, links_order
from arealstats.core.alignment.labels import positions_of_labels
from arealstats.core.errors import AlignmentWarning, InputError, listing, warn
from arealstats.core.memory import require_memory
from arealstats.neighbours.parameters import documented
from arealstats.neighbours.structure import Neighbours, NeighboursLike, as_neighbours


def matched(name: str, nb: Neighbours, ids: pd.Index) -> sparse.csr_array:
    """Return the adjacency matrix of `nb` in the order of another list's `ids`."""
    order = links_order(name, nb.ids, ids, of_data=False)
    return nb.to_sparse() if order is None else nb.to_sparse()[order][:, order]


def _matrices(first: object, second: object) -> tuple[sparse.csr_array, sparse.csr_array, pd.Index]:
    """Return both adjacency matrices in the order of the first list's ids."""
    a, b = as_neighbours(first, "the first list"), as_neighbours(second, "the second list")
    if len(a) != len(b):
        raise InputError(f"the two lists differ in length: {len(a)} and {len(b)} areas")
    return a.to_sparse(), matched("the second list", b, a.ids), a.ids


@documented
def union_nb(nb_obj1: NeighboursLike, nb_obj2: NeighboursLike) -> Neighbours:
    """Keep the links that are in either list (R: ``union.nb``).

    Examples
    --------
    >>> ar.union_nb(ar.cell2nb(2, 2), ar.cell2nb(2, 2, type="bishop"))[0].tolist()
    [1, 2, 3]
    """
    a, b, ids = _matrices(nb_obj1, nb_obj2)
    return Neighbours.from_sparse(a + b, ids=ids)


@documented
def intersect_nb(nb_obj1: NeighboursLike, nb_obj2: NeighboursLike) -> Neighbours:
    """Keep the links that are in both lists (R: ``intersect.nb``).

    Examples
    --------
    >>> ar.intersect_nb(ar.cell2nb(2, 2), ar.cell2nb(2, 2, type="queen"))[0].tolist()
    [1, 2]
    """
    a, b, ids = _matrices(nb_obj1, nb_obj2)
    return Neighbours.from_sparse(a.multiply(b), ids=ids)


@documented
def setdiff_nb(nb_obj1: NeighboursLike, nb_obj2: NeighboursLike) -> Neighbours:
    """Keep the links of the first list that the second lacks (R: ``setdiff.nb``).

    Examples
    --------
    >>> ar.setdiff_nb(ar.cell2nb(2, 2, type="queen"), ar.cell2nb(2, 2))[0].tolist()
    [3]
    """
    a, b, ids = _matrices(nb_obj1, nb_obj2)
    return Neighbours.from_sparse(a > b, ids=ids)


def with_ids_of(first: object, second: object) -> Neighbours:
    """Return the second list, with the ids of the first if it has as many areas and other ids."""
    a, b = as_neighbours(first, "the first list"), as_neighbours(second, "the second list")
    strange = positions_of_labels(a.ids, b.ids) < 0
    if len(a) != len(b) or not strange.any() or is_default(b.ids):
        return b
    warn(
        f"the second list has ids that the first lacks ({listing(map(repr, b.ids[strange]), 3)}), "
        "so they were compared by position, and the result has the ids of the first",
        AlignmentWarning,
    )
    return replace(b, ids=a.ids)


@documented
def diffnb(x: NeighboursLike, y: NeighboursLike) -> Neighbours:
    """Keep the links that are in just one of the two lists (R: ``diffnb``).

    Parameters
    ----------
    x, y : Neighbours
        Two lists for the same areas. The result has the order of the first. Lists with different
        ids are compared by position, with a warning, as in R.

    Examples
    --------
    >>> ar.diffnb(ar.cell2nb(2, 2), ar.cell2nb(2, 2, type="queen"))[0].tolist()
    [3]
    """
    a, b, ids = _matrices(x, with_ids_of(x, y))
    return Neighbours.from_sparse(a != b, ids=ids)


@documented
def complement_nb(nb_obj: NeighboursLike) -> Neighbours:
    """Link every pair that is not linked, each area with itself too (R: ``complement.nb``).

    The result has nearly n² links.

    Parameters
    ----------
    nb_obj : Neighbours
        The neighbour list.

    Examples
    --------
    >>> ar.complement_nb(ar.cell2nb(1, 3))[0].tolist()
    [0, 2]
    """
    nb = as_neighbours(nb_obj, "nb_obj")
    n = len(nb)
    require_memory(12.0 * n * n, f"the complement of {n:,} areas' links", "take a subset first")
    everyone = np.arange(n, dtype=np.int32)
    indices = np.concatenate([np.delete(everyone, row) for row in nb])
    return Neighbours(np.arange(n + 1) * n - nb.indptr, indices, nb.ids)


@documented
def nblag(neighbours: NeighboursLike, maxlag: int) -> list[Neighbours]:
    """List the neighbours that are exactly 1, 2, ... `maxlag` steps away (R: ``nblag``).

    Parameters
    ----------
    maxlag : int
        The greatest number of steps.

    Returns
    -------
    list of Neighbours
        One list for each number of steps, from 1.

    Examples
    --------
    >>> [lag[0].tolist() for lag in ar.nblag(ar.cell2nb(1, 4), 3)]
    [[1], [2], [3]]
    """
    nb = as_neighbours(neighbours, "neighbours")
    maxlag = checks.integer("maxlag", maxlag, low=1, high=max(len(nb), 1000))
    if nb.self_included:
        raise InputError("lags are not defined when self is included; use remove_self")
    step = nb.to_sparse().astype(bool)
    reached, frontier, lags = step + sparse.identity(len(nb), bool, "csr"), step, [nb]
    for order in range(2, maxlag + 1):
        walks = min(nb.counts[frontier.indices].sum(), len(nb) ** 2)
        require_memory(20.0 * (walks + reached.nnz), f"lag {order}", "lower maxlag")
        frontier = (frontier @ step) > reached
        reached = reached + frontier
        lags.append(Neighbours.from_sparse(frontier, ids=nb.ids))
    return lags


@documented
def nblag_cumul(nblags: Sequence[Neighbours]) -> Neighbours:
    """Merge the lists that `nblag` returns (R: ``nblag_cumul``).

    Parameters
    ----------
    nblags : list of Neighbours
        The lists to merge.

    Examples
    --------
    >>> ar.nblag_cumul(ar.nblag(ar.cell2nb(1, 4), 2))[0].tolist()
    [1, 2]
    """
    if not isinstance(nblags, list | tuple) or not nblags:
        raise InputError("nblags must be a list of Neighbours, as nblag returns, and not empty")
    return reduce(union_nb, nblags, nblags[0])

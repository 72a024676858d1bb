"""Editing and describing one neighbour list."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from arealstats.core import checks
from arealstats.core.alignment.arrays import as_mask
from arealstats.core.alignment.foreign import as_pandas
from arealstats.core.alignment.ids import is_default, some_of, warn_if_ids
from arealstats.core.alignment.labels import positions_of_labels
from arealstats.core.errors import InputError, listing, warn
from arealstats.core.results import Result
from arealstats.core.types import Areas, Array, Bools, Ints, Mask
from arealstats.core.wording import plural
from arealstats.neighbours.parameters import documented
from arealstats.neighbours.structure import (
    Neighbours,
    NeighboursLike,
    as_neighbours,
    ordered_by,
    ranks_of_links,
)


def keep_links(nb: Neighbours, keep: Bools) -> Neighbours:
    """Return the list with only the links that `keep` marks."""
    kept = Neighbours(np.concatenate([[0], np.cumsum(keep)])[nb.indptr], nb.indices[keep], nb.ids)
    if nb.order is not None:
        kept = ordered_by(kept, ranks_of_links(nb)[keep])
    if nb.distances is None:
        return kept
    return replace(kept, distances=kept.per_area(np.concatenate(nb.distances)[keep]))


def add_links(nb: Neighbours, origins: Ints, targets: Ints) -> Neighbours:
    """Return the list with further directed links. As in R, an area that gains one is sorted."""
    ends = np.concatenate([nb.origins, origins]), np.concatenate([nb.indices, targets])
    linked = Neighbours.from_pairs(*ends, nb.ids)
    if nb.order is None:
        return linked
    unchanged, ranks = linked.counts == nb.counts, np.zeros(len(linked.indices), int)
    ranks[unchanged[linked.origins]] = ranks_of_links(nb)[unchanged[nb.origins]]
    return ordered_by(linked, ranks)


def positions_of_ids(ids: pd.Index, given: Array) -> Ints:
    """Find ids that are given as they print, or as another spelling of a whole number."""
    printed = positions_of_labels(pd.Index([str(i) for i in ids]), [str(i) for i in given])
    return np.where(printed >= 0, printed, positions_of_labels(ids, given))


def positions_of(name: str, areas: object, ids: pd.Index) -> Ints:
    """Read a mask, ids given as text, or positions given as numbers."""
    values = np.atleast_1d(np.asarray(as_pandas(areas)))
    if values.dtype.kind == "b":
        return np.flatnonzero(as_mask(name, areas, ids))
    if values.dtype.kind in "iuf":
        found = pd.RangeIndex(len(ids)).get_indexer(values.ravel())
        hint = "" if is_default(ids) else "; numbers are positions, so give ids as text"
        problem = f"positions outside 0 to {len(ids) - 1}{hint}"
    else:
        found = positions_of_ids(ids, values.ravel())
        problem = "unknown ids"
    if (found < 0).any():
        raise InputError(f"{name} has {problem}: {listing(values.ravel()[found < 0])}")
    if values.dtype.kind in "iuf":
        warn_if_ids(name, found, ids)
    return found


@documented
def include_self(nb: NeighboursLike) -> Neighbours:
    """Make each area its own neighbour too (R: ``include.self``).

    Examples
    --------
    >>> ar.include_self(ar.cell2nb(1, 3))[0].tolist()
    [0, 1]
    """
    nb = as_neighbours(nb)
    if nb.self_included:
        raise InputError("self is already included among the neighbours")
    return add_links(nb, np.arange(len(nb)), np.arange(len(nb)))


@documented
def remove_self(nb: NeighboursLike) -> Neighbours:
    """Undo `include_self` (R: ``remove.self``).

    Examples
    --------
    >>> ar.remove_self(ar.include_self(ar.cell2nb(1, 3)))[0].tolist()
    [1]
    """
    nb = as_neighbours(nb)
    others = nb.origins != nb.indices
    if others.all():
        raise InputError("self is not included among the neighbours, so it cannot be removed")
    return keep_links(nb, others)


@documented
def make_sym_nb(nb: NeighboursLike) -> Neighbours:
    """Add the reverse of every link (R: ``make.sym.nb``).

    Examples
    --------
    >>> ar.make_sym_nb(ar.Neighbours.from_lists([[1], []]))[1].tolist()
    [0]
    """
    nb = as_neighbours(nb)
    return add_links(nb, nb.indices, nb.origins)


@documented
def is_symmetric_nb(nb: NeighboursLike) -> bool:
    """Tell whether every link has its reverse (R: ``is.symmetric.nb``).

    Returns
    -------
    bool
        True if every link has its reverse.

    Examples
    --------
    >>> ar.is_symmetric_nb(ar.Neighbours.from_lists([[1], []]))
    False
    """
    return as_neighbours(nb).symmetric


@dataclass(frozen=True, eq=False, repr=False)
class Components(Result):
    """The connected parts of a map.

    Attributes
    ----------
    nc : int
        How many there are.
    comp_id : Series
        Each area's part, numbered from 1 in order of first appearance.
    """

    nc: int
    comp_id: pd.Series

    def to_frame(self) -> pd.DataFrame:
        """Return each area's part."""
        return self.comp_id.to_frame()

    def __str__(self) -> str:
        sizes = listing(np.bincount(self.comp_id)[1:])
        return f"{self.nc} connected {plural(self.nc, 'subgraph')} of size {sizes}"


@documented
def n_comp_nb(nb: NeighboursLike) -> Components:
    """Find the connected parts, taking links in either direction (R: ``n.comp.nb``).

    Returns
    -------
    Components
        The number of parts, and each area's part.

    Examples
    --------
    >>> ar.n_comp_nb(ar.Neighbours.from_lists([[1], [0], []])).comp_id.tolist()
    [1, 1, 2]
    """
    from scipy.sparse.csgraph import connected_components

    nb = as_neighbours(nb)
    count, labels = connected_components(nb.to_sparse(), directed=False)
    return Components(int(count), pd.Series(pd.factorize(labels)[0] + 1, nb.ids, name="comp_id"))


@documented
def subset_nb(x: NeighboursLike, subset: Mask) -> Neighbours:
    """Keep the areas that the boolean `subset` marks (R: ``subset.nb``).

    Parameters
    ----------
    x : Neighbours
        The neighbour list.
    subset : array or Series of bool
        True for each area to keep.

    Examples
    --------
    >>> ar.subset_nb(ar.cell2nb(1, 3), [False, True, True]).ids.tolist()
    ['2:1', '3:1']
    """
    nb = as_neighbours(x, "x")
    keep = as_mask("subset", subset, nb.ids)
    if not keep.any():
        raise InputError("subset keeps no area")
    return Neighbours.from_sparse(nb.to_sparse()[keep][:, keep], ids=some_of(nb.ids, keep))


def _both_ways(nb: Neighbours, sym: bool) -> bool:
    if checks.flag("sym", sym) and not nb.symmetric:
        warn("the neighbour list is not symmetric, so sym is taken as False")
        return False
    return sym


@documented
def droplinks(nb: NeighboursLike, drop: Areas, *, sym: bool = True) -> Neighbours:
    """Remove the links from some areas and, with `sym`, those to them (R: ``droplinks``).

    Parameters
    ----------
    drop : mask, ids or positions
        A mask, ids as text, or positions as numbers.
    sym : bool
        Remove the links to those areas too.

    Examples
    --------
    >>> ar.card(ar.droplinks(ar.cell2nb(1, 3), ["1:1"])).tolist()
    [0, 1, 1]
    """
    nb = as_neighbours(nb)
    dropped = np.zeros(len(nb), bool)
    dropped[positions_of("drop", drop, nb.ids)] = True
    return keep_links(nb, ~(dropped[nb.origins] | (dropped[nb.indices] & _both_ways(nb, sym))))


@documented
def addlinks1(nb: NeighboursLike, from_: Areas, to: Areas, *, sym: bool = True) -> Neighbours:
    """Link one area to others and, with `sym`, them to it (R: ``addlinks1``).

    Parameters
    ----------
    from_ : mask, ids or positions
        One area: its id as text, or its position.
    to : mask, ids or positions
        The areas to link it to: ids as text, or positions as numbers.

    Examples
    --------
    >>> ar.addlinks1(ar.cell2nb(1, 3), 0, [2])[2].tolist()
    [0, 1]
    """
    nb = as_neighbours(nb)
    origin, targets = positions_of("from_", from_, nb.ids), positions_of("to", to, nb.ids)
    if len(origin) != 1:
        raise InputError(f"from_ must be one area; got {len(origin)}")
    origins = np.repeat(origin, len(targets))
    if _both_ways(nb, sym):
        origins, targets = np.concatenate([origins, targets]), np.concatenate([targets, origins])
    return add_links(nb, origins, targets)

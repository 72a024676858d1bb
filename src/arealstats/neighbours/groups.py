"""Neighbours between groups of areas, and of areas through their groups."""

from __future__ import annotations

import numpy as np
import pandas as pd
from scipy import sparse

from arealstats.core import checks
from arealstats.core.alignment.arrays import as_labels
from arealstats.core.alignment.ids import ids_of, renamed
from arealstats.core.alignment.labels import note_on_types
from arealstats.core.errors import InputError, listing, name_areas, warn
from arealstats.core.memory import require_links
from arealstats.core.types import Ints, Labels
from arealstats.neighbours.operations import keep_links, positions_of_ids, subset_nb
from arealstats.neighbours.parameters import documented
from arealstats.neighbours.structure import Neighbours, NeighboursLike, as_neighbours


@documented
def aggregate_nb(x: NeighboursLike, ids: Labels, *, remove_self: bool = True) -> Neighbours:
    """Link the groups whose areas are neighbours (R: ``aggregate.nb``).

    Groups come out sorted, and one with no neighbours is left out, as in R, with a warning.

    Parameters
    ----------
    x : Neighbours
        The areas' neighbours.
    ids : array or Series
        Each area's group.
    remove_self : bool
        False makes a group with inner links its own neighbour.

    Examples
    --------
    >>> ar.aggregate_nb(ar.cell2nb(1, 4), ["a", "a", "b", "c"])[1].tolist()
    [0, 2]
    """
    nb = as_neighbours(x, "x")
    group, names = as_labels("ids", ids, nb.ids, drop_unused=True)
    merged = Neighbours.from_pairs(group[nb.origins], group[nb.indices], names)
    if checks.flag("remove_self", remove_self):
        merged = keep_links(merged, merged.origins != merged.indices)
    if merged.islands.all():
        raise InputError("no group has a neighbouring group")
    if merged.islands.any():
        warn(f"groups without neighbours are left out: {name_areas(names, merged.islands)}")
    return subset_nb(merged, ~merged.islands)


def _blocks_named(blocks: pd.Index, names: pd.Index) -> Ints:
    """Return the position among `blocks` of each of `names`, which must name them all."""
    order = positions_of_ids(blocks, names.to_flat_index().to_numpy())
    unnamed = ~np.isin(np.arange(len(blocks)), order)
    if unnamed.any() or (order < 0).any():
        odd = sorted(map(str, [*blocks[unnamed], *names[order < 0]]))
        raise InputError(
            f"id and the ids of nb must name the same blocks; not in both: {listing(odd)}"
            f"{note_on_types(blocks, names)}"
        )
    return order


@documented
def nb2blocknb(
    nb: NeighboursLike | None, id: Labels, *, row_names: Labels | None = None
) -> Neighbours:
    """Link observations in the same block or in neighbouring blocks (R: ``nb2blocknb``).

    Parameters
    ----------
    nb : Neighbours, optional
        The blocks' neighbours. With None, only observations in the same block are linked.
    id : array or Series
        Each observation's block, one of ``nb.ids``.

    Examples
    --------
    >>> ar.nb2blocknb(None, ["a", "b", "a"])[0].tolist()
    [2]
    """
    ids = ids_of("id", id)
    block, names = as_labels("id", id, ids, drop_unused=True)
    linked = sparse.identity(len(names), format="csr")
    if nb is not None:
        blocks = as_neighbours(nb)
        order = _blocks_named(blocks.ids, names)
        linked = linked + blocks.to_sparse()[order][:, order]
    sizes = np.bincount(block).astype(float)
    links = sizes @ (linked @ sizes)
    require_links(links, "use smaller blocks")
    member = sparse.csr_array((np.ones(len(ids)), (np.arange(len(ids)), block)))
    result = Neighbours.from_sparse(member @ linked @ member.T, ids=renamed(ids, row_names))
    return keep_links(result, result.origins != result.indices)

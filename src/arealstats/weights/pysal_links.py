"""The links of libpysal's ``W`` and ``Graph``, read into a sparse matrix and written from arrays.

`Weights` calls these functions, so they cannot know of it. The public forms are in `pysal.py`.
"""

import numpy as np
import pandas as pd
from scipy import sparse

from arealstats.core.alignment.ids import from_frame, is_default, make_ids
from arealstats.core.errors import InputError
from arealstats.core.stand_ins import Graph, W
from arealstats.core.types import Floats
from arealstats.neighbours.structure import Neighbours


def read_links(w: W | Graph) -> tuple[sparse.coo_array, pd.Index]:
    """Return the current weights of a ``W`` or a ``Graph``, and its ids in its own order."""
    if isinstance(w, Graph):
        ids, links = from_frame(pd.Index(w.unique_ids).rename(None)), w.adjacency
        i, j = (ids.get_indexer(links.index.get_level_values(level)) for level in (0, 1))
        values = links.to_numpy(float)
    elif isinstance(w, W):
        ids = pd.Index(list(w.id_order), tupleize_cols=False)
        i = np.repeat(np.arange(len(ids)), [len(w.neighbors[area]) for area in w.id_order])
        j = ids.get_indexer([other for area in w.id_order for other in w.neighbors[area]])
        values = np.array([weight for area in w.id_order for weight in w.weights[area]], float)
        # A W numbers its areas unless asked for an index, whereas a Graph always takes the index.
        ids = make_ids(len(ids), None if is_default(ids) else ids)
    else:
        raise InputError(f"a libpysal W or Graph is needed; got {type(w).__name__}")
    real = (i != j) | (values != 0)  # libpysal marks an island by a link to itself of weight 0
    return sparse.coo_array((values[real], (i[real], j[real])), shape=(len(ids), len(ids))), ids


def to_w(nb: Neighbours, values: Floats) -> W:
    """Make a ``W`` from neighbours and one weight for each link."""
    from libpysal import weights

    order = nb.ids.to_flat_index().tolist()
    others = {area: [order[j] for j in row] for area, row in zip(order, nb, strict=True)}
    rows = {area: row.tolist() for area, row in zip(order, nb.per_area(values), strict=True)}
    return weights.W(others, rows, id_order=order, silence_warnings=True)


def to_graph(nb: Neighbours, values: Floats, *, row_standardised: bool) -> Graph:
    """Make a ``Graph`` from neighbours and one weight for each link."""
    from libpysal import graph

    ids, islands = nb.ids.to_flat_index(), np.flatnonzero(nb.islands)
    i, j = (np.insert(end, nb.indptr[islands], islands) for end in (nb.origins, nb.indices))
    index = pd.MultiIndex.from_arrays([ids[i], ids[j]], names=["focal", "neighbor"])
    links = pd.Series(np.insert(values, nb.indptr[islands], 0.0), index, name="weight")
    return graph.Graph(links, transformation="R" if row_standardised else "O", is_sorted=True)

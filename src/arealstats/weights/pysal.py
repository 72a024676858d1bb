"""Conversion to and from libpysal's ``W`` and ``Graph``."""

from __future__ import annotations

from typing import Any, Literal

import numpy as np
import pandas as pd
from scipy import sparse

from arealstats.core import checks
from arealstats.core.alignment.ids import from_frame, is_default, make_ids
from arealstats.core.errors import InputError
from arealstats.core.stand_ins import Graph, W
from arealstats.neighbours.structure import Neighbours
from arealstats.weights.parameters import documented
from arealstats.weights.structure import Weights
from arealstats.weights.styles import styled


def is_libpysal(value: Any) -> bool:
    """Tell whether a value is a libpysal ``W`` or ``Graph``, without importing libpysal."""
    return isinstance(value, (W, Graph))


@documented
def from_libpysal(w: W | Graph) -> Weights:
    """Convert a libpysal ``W`` or ``Graph``, keeping its order, ids, islands and current weights.

    The style is "B" if every weight is 1, "W" if every row sums to 1, and otherwise "M".

    Parameters
    ----------
    w : W or Graph
        The libpysal weights.

    Examples
    --------
    >>> import libpysal
    >>> ar.from_libpysal(libpysal.weights.lat2W(2, 2)).style
    'B'
    """
    if not is_libpysal(w):
        raise InputError(f"a libpysal W or Graph is needed; got {type(w).__name__}")
    if hasattr(w, "adjacency"):
        ids, links = from_frame(pd.Index(w.unique_ids).rename(None)), w.adjacency
        i, j = (ids.get_indexer(links.index.get_level_values(level)) for level in (0, 1))
        values = links.to_numpy(float)
    else:
        ids = pd.Index(list(w.id_order), tupleize_cols=False)
        i = np.repeat(np.arange(len(ids)), [len(w.neighbors[area]) for area in w.id_order])
        j = ids.get_indexer([other for area in w.id_order for other in w.neighbors[area]])
        values = np.array([weight for area in w.id_order for weight in w.weights[area]], float)
        # A W numbers its areas unless asked for an index, whereas a Graph always takes the index.
        ids = make_ids(len(ids), None if is_default(ids) else ids)
    real = (i != j) | (values != 0)  # libpysal marks an island by a link to itself of weight 0
    matrix = sparse.coo_array((values[real], (i[real], j[real])), shape=(len(ids), len(ids)))
    result = Weights.from_sparse(matrix, ids=ids)
    nb = result.neighbours
    for style in ("B", "W"):
        plain = styled(nb, None, style, result.zero_policy)
        if np.array_equal(plain.values, result.values):
            return plain
    if np.allclose(result.row_sums()[~nb.islands], 1, rtol=1e-12, atol=0):
        return Weights(nb, result.values, "W", result.zero_policy, result.values)
    return result


@documented
def to_libpysal(listw: Weights | Neighbours, *, kind: Literal["W", "Graph"] = "W") -> W | Graph:
    """Convert to a libpysal ``W`` or ``Graph``.

    Parameters
    ----------
    listw : Weights or Neighbours
        The weights; plain neighbours get weight 1.
    kind : {"W", "Graph"}
        The class to make.

    Returns
    -------
    W or Graph
        The same links and weights, with the same ids in the same order.

    Examples
    --------
    >>> ar.to_libpysal(ar.nb2listw(ar.cell2nb(1, 3))).weights["2:1"]
    [0.5, 0.5]
    """
    from libpysal import graph, weights

    if isinstance(listw, Neighbours):
        listw = styled(listw, None, "B", True)
    if not isinstance(listw, Weights):
        raise InputError(f"listw must be Weights or Neighbours; got {type(listw).__name__}")
    nb, ids = listw.neighbours, listw.ids.to_flat_index()
    if checks.choice("kind", kind, ("W", "Graph")) == "W":
        order = ids.tolist()
        others = {area: [order[j] for j in row] for area, row in zip(order, nb, strict=True)}
        values = {area: row.tolist() for area, row in zip(order, listw.weights, strict=True)}
        return weights.W(others, values, id_order=order, silence_warnings=True)
    islands = np.flatnonzero(nb.islands)
    i, j = (np.insert(end, nb.indptr[islands], islands) for end in (nb.origins, nb.indices))
    index = pd.MultiIndex.from_arrays([ids[i], ids[j]], names=["focal", "neighbor"])
    links = pd.Series(np.insert(listw.values, nb.indptr[islands], 0.0), index, name="weight")
    return graph.Graph(links, transformation="R" if listw.style == "W" else "O", is_sorted=True)

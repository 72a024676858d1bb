"""Arguments as plain data: dicts, lists and flat arrays, which ``decode`` in R rebuilds."""

from collections.abc import Iterable, Mapping
from typing import TypeAlias

import numpy as np
import pandas as pd
from scipy import sparse

from arealstats.core.alignment.arrays import as_floats, as_labels
from arealstats.core.alignment.ids import aligned
from arealstats.core.errors import InputError
from arealstats.core.geometry.coords import Points, is_geographic
from arealstats.core.stand_ins import CRS
from arealstats.core.types import Array, Labels, Map
from arealstats.neighbours.contiguity import as_polygons
from arealstats.neighbours.structure import Neighbours, NeighboursLike, as_neighbours
from arealstats.weights.operations import allows_islands, as_weights
from arealstats.weights.structure import WeightsLike
from arealstats.weights.styles import R_STYLES

# Named items of plain data. Each is a number, a string, a flat array, or a dict or list of such.
Encoded: TypeAlias = dict[str, object]


def text(labels: Iterable[object]) -> Array:
    """Return labels as an array of strings; a missing one is None."""
    strings = [None if pd.isna(label) is True else str(label) for label in labels]
    if any(label and "\0" in label for label in strings):
        raise InputError("R cannot hold text with a NUL character")
    return np.array(strings, object)


def numbers(value: object, ids: pd.Index | None = None) -> Array | Encoded:
    """Encode a vector or a matrix, aligned with `ids` if it has labels."""
    array = as_floats("the argument", value if ids is None else aligned("the argument", value, ids))
    if array.ndim == 2 and array.shape[1] > 1:
        return {"kind": "matrix", "rows": len(array), "values": array.ravel("F")}
    return array.ravel()


def matrix(value: Array | sparse.sparray) -> Array | Encoded:
    """Encode a dense or a sparse matrix."""
    return numbers(value if isinstance(value, np.ndarray) else value.toarray())


def neighbours(value: NeighboursLike) -> Encoded:
    """Encode a neighbour list."""
    nb = as_neighbours(value)
    return {
        "kind": "nb",
        "counts": nb.counts,
        "links": nb.in_order(nb.indices) + 1,
        "ids": text(nb.ids),
        "self": nb.self_included,
    }


def weights(value: WeightsLike) -> Encoded:
    """Encode weights. R codes them afresh from the style where it can."""
    listw = as_weights(value)
    is_binary = listw.general is None and listw.style in R_STYLES
    encoded: Encoded = {
        "kind": "listw",
        "nb": neighbours(listw),
        "style": listw.style,
        "zero_policy": allows_islands(value, None),
    }
    return encoded if is_binary else {**encoded, "values": listw.neighbours.in_order(listw.values)}


def adjacency(nb: Neighbours) -> Encoded:
    """Encode neighbours as smerc's 0/1 matrix."""
    return {**neighbours(nb), "kind": "adjacency"}


def _crs(crs: CRS | None) -> Encoded:
    if crs is None:
        return {}
    authority = crs.to_authority(min_confidence=100)
    return {"crs": ":".join(authority) if authority else crs.to_wkt("WKT2_2019")}


def points(given: Points, *, spherical: bool = False) -> Array | Encoded:
    """Encode coordinates; with `spherical`, a geographic CRS goes along, for R's sphere."""
    if given.xy.shape[1] > 2:
        return numbers(given.xy)
    crs = given.crs if spherical and is_geographic(given.crs) else None
    return {"kind": "points", "x": given.xy[:, 0], "y": given.xy[:, 1], **_crs(crs)}


def polygons(value: Map) -> Encoded:
    """Encode polygons as their vertices, from which R builds its own geometry."""
    import shapely

    shapes, _, crs = as_polygons(value)
    parts, area = shapely.get_parts(shapes, return_index=True)
    rings, part = shapely.get_rings(parts, return_index=True)
    xy, ring = shapely.get_coordinates(rings, return_index=True)
    return {
        "kind": "polygons",
        "x": xy[:, 0],
        "y": xy[:, 1],
        "ring": ring,
        "part": part,
        "area": area,
        **_crs(crs),
    }


def factor(value: Labels, ids: pd.Index) -> Encoded:
    """Encode categories, in this package's order of levels."""
    codes, levels = as_labels("the argument", value, ids)
    return {"kind": "factor", "codes": codes + 1, "levels": text(levels)}


def ragged(rows: Iterable[object]) -> Encoded:
    """Encode one sequence of numbers per item."""
    arrays = [np.array(() if row is None else row, float, ndmin=1) for row in rows]
    return {
        "kind": "ragged",
        "counts": np.array([len(row) for row in arrays]),
        "values": np.concatenate(arrays),
    }


def kind_of_node(node: Mapping[str, object]) -> str | None:
    """Return what a dict encodes. A user's table may have a column that is called "kind" too."""
    kind = node.get("kind")
    return kind if isinstance(kind, str) else None


def with_sorted_links(inputs: Mapping[str, object]) -> Encoded | None:
    """Return a call's inputs with each area's neighbours sorted, or None if they already are."""
    changed = {}
    for name, node in inputs.items():
        if not isinstance(node, dict) or kind_of_node(node) not in ("nb", "listw", "sn"):
            continue
        nb = node.get("nb", node)
        order = np.lexsort((nb["links"], np.repeat(np.arange(len(nb["counts"])), nb["counts"])))
        if (np.diff(order) < 0).any():
            nb = nb | {"links": nb["links"][order]}
            values = {"values": node["values"][order]} if "values" in node else {}
            changed[name] = node | values | {"nb": nb} if "nb" in node else nb
    return {**inputs, **changed} if changed else None


def _escaped(character: str) -> str:
    is_plain = " " <= character <= "~" and character not in '"\\'
    return character if is_plain else f"\\U{{{ord(character):x}}}"


def _literal(item: float | str | None) -> str:
    if item is None:
        return "NA_character_"
    if isinstance(item, bool):
        return str(item).upper()
    if isinstance(item, str):
        return f'"{"".join(map(_escaped, item))}"'
    return {"nan": "NA_real_", "inf": "Inf", "-inf": "-Inf"}.get(repr(item), repr(item))


def r_source(tree: object) -> str:
    """Write plain data as an R expression, for a script that a person runs. Text is escaped."""
    if isinstance(tree, dict):
        return (
            "list("
            + ",\n  ".join(f"{_literal(key)} = {r_source(item)}" for key, item in tree.items())
            + ")"
        )
    if isinstance(tree, list):
        return "list(" + ", ".join(map(r_source, tree)) + ")"
    items = [_literal(item) for item in np.atleast_1d(np.asarray(tree)).tolist()]
    lines = (", ".join(items[start : start + 8]) for start in range(0, len(items), 8))
    return "c(" + ",\n    ".join(lines) + ")" if items else "numeric(0)"

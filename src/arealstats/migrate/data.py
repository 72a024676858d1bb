"""The data of a port: what other R code computed, in CSV, Parquet and JSON files.

Arrays of numbers are CSV without a header; tables, maps, text and categories are Parquet; and the
rest is JSON: ``{"format": "arealstats-data", "version": 1, "kind": ..., ...}``.
"""

from __future__ import annotations

import json
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TypedDict

import numpy as np
import numpy.typing as npt
import pandas as pd

from arealstats.core.alignment.ids import is_made_up, make_ids
from arealstats.core.errors import InputError
from arealstats.core.files import as_path
from arealstats.core.types import File
from arealstats.io.formats.text import read_bytes
from arealstats.io.r.files import RObject
from arealstats.neighbours.distance import NearestNeighbours
from arealstats.neighbours.structure import Neighbours
from arealstats.weights.structure import Weights

FORMAT, VERSION = "arealstats-data", 1
_ONLY_COLUMN = "(values)"  # marks a Parquet file that holds a vector, and not a table


class _Document(TypedDict, total=False):
    """What a JSON file holds. Its `kind` says which of the other keys it has."""

    kind: str
    nn: list[list[int]]
    x: list[list[float]]
    items: list[_Document]
    lists: list[list[float]]
    ids: list[str] | list[int] | None
    neighbours: list[list[int]]
    order: list[int]
    weights: list[float]
    style: str
    zero_policy: bool
    general: bool


def nearest(nn: npt.ArrayLike, xy: npt.ArrayLike) -> NearestNeighbours:
    """Make the result of `knearneigh` from R's, which does not keep the distances."""
    nn = np.array(nn)
    return NearestNeighbours(
        nn, np.full(nn.shape, np.nan), len(nn), nn.shape[1], np.array(xy), make_ids(len(nn))
    )


def _document(value: Neighbours | Weights | NearestNeighbours | Sequence[object]) -> _Document:
    if isinstance(value, NearestNeighbours):
        return {"kind": "nearest", "nn": value.nn.tolist(), "x": value.x.tolist()}
    if isinstance(value, list) and value and isinstance(value[0], Neighbours):
        return {"kind": "several", "items": [_document(item) for item in value]}
    if isinstance(value, Weights):
        return _document(value.neighbours) | {
            "kind": "weights",
            "weights": value.values.tolist(),
            "style": value.style,
            "zero_policy": value.zero_policy,
            "general": value.general is not None,
        }
    if isinstance(value, Neighbours):
        ids = None if is_made_up(value.ids) and value.ids.dtype.kind == "i" else value.ids.tolist()
        found: _Document = {
            "kind": "neighbours",
            "ids": ids,
            "neighbours": [row.tolist() for row in value],
        }
        return found if value.order is None else found | {"order": value.order.tolist()}
    return {
        "kind": "lists",
        "lists": [np.ravel(np.asarray([] if row is None else row)).tolist() for row in value],
    }


def _as_table(value: object) -> pd.DataFrame:
    if isinstance(value, pd.DataFrame):
        return value
    if isinstance(value, pd.Series):
        return value.to_frame(_ONLY_COLUMN)
    if isinstance(value, np.ndarray) and value.ndim == 2:
        return pd.DataFrame(value).rename(columns=str)
    return pd.DataFrame({_ONLY_COLUMN: value})


def store(value: object, stem: Path) -> Path:
    """Write a value to a new file whose name starts as `stem` does."""
    if (
        isinstance(value, np.ndarray)
        and value.dtype.kind in "if"
        and value.ndim < 3
        and min(value.shape) > 1
    ):
        np.savetxt(path := stem.with_suffix(".csv"), value.astype(object), fmt="%r", delimiter=",")
    elif isinstance(value, Neighbours | Weights | NearestNeighbours | list):
        document = {"format": FORMAT, "version": VERSION, **_document(value)}
        (path := stem.with_suffix(".json")).write_text(json.dumps(document), encoding="utf-8")
    else:
        _as_table(value).to_parquet(path := stem.with_suffix(".parquet"))
    return path


def _from_json(path: Path) -> RObject | NearestNeighbours:
    found = json.loads(read_bytes(path))
    if (found.get("format"), found.get("version")) != (FORMAT, VERSION):
        raise InputError(f"{path} is not {FORMAT!r} of version {VERSION}; upgrade arealstats")
    return _from_document(found)


def _from_document(found: _Document) -> RObject | NearestNeighbours:
    if found["kind"] == "nearest":
        return nearest(found["nn"], found["x"])
    if found["kind"] == "several":
        return [_from_document(item) for item in found["items"]]
    if found["kind"] == "lists":
        return [np.array(row) for row in found["lists"]]
    nb = Neighbours.from_lists(found["neighbours"], ids=found["ids"])
    if "order" in found:
        nb = replace(nb, order=np.array(found["order"]))
    if found["kind"] == "neighbours":
        return nb
    values = np.array(found["weights"], float)
    return Weights(
        nb, values, found["style"], found["zero_policy"], values if found["general"] else None
    )


def _from_parquet(path: Path) -> RObject:
    import geopandas
    from pyarrow import parquet

    is_map = b"geo" in (parquet.read_schema(path).metadata or {})
    table = geopandas.read_parquet(path) if is_map else pd.read_parquet(path)
    if list(table) != [_ONLY_COLUMN]:
        return table
    column = table[_ONLY_COLUMN].rename(None)
    if is_map or column.index.inferred_type == "string":
        return column
    return column.array if column.dtype == "category" else column.to_numpy()


def load(file: File) -> RObject | NearestNeighbours:
    """Read one of the data files that ``arealstats migrate -o`` wrote beside a port.

    Parameters
    ----------
    file : path
        A CSV, Parquet or JSON file from its ``data`` folder.

    Returns
    -------
    object
        The array, table, map, neighbours or weights that the R script had. The result of
        `knearneigh` has ``nn``, ``np``, ``k``, ``x`` and ``ids``, but NaN for its ``distances``,
        which R does not keep.

    Examples
    --------
    >>> _ = (tmp_path / "rate.csv").write_text("0.5\\n2.0\\n")
    >>> ar.migrate.load(tmp_path / "rate.csv")
    array([0.5, 2. ])
    """
    path = as_path(file)
    readers = {".json": _from_json, ".parquet": _from_parquet}
    if path.suffix in readers:
        return readers[path.suffix](path)
    text = read_bytes(path).decode()
    has_fractions = bool(set(text) & set(".en"))  # as in 0.5, 1e-09, nan and inf
    return np.loadtxt(text.splitlines(), float if has_fractions else np.int64, delimiter=",")

"""The data of a port: what other R code computed, in CSV, Parquet and JSON files.

Arrays of numbers are CSV without a header; tables, maps, text and categories are Parquet; and the
rest is JSON: ``{"format": "arealstats-data", "version": 1, "kind": ..., ...}``.
"""

from __future__ import annotations

import json
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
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
_LONE = "(values)"  # the name of the column of a Parquet file that is no table


def nearest(nn: Any, xy: Any) -> NearestNeighbours:
    """Make the result of `knearneigh` of R's, which does not keep the distances."""
    nn = np.array(nn)
    return NearestNeighbours(
        nn, np.full(nn.shape, np.nan), len(nn), nn.shape[1], np.array(xy), make_ids(len(nn))
    )


def _document(value: Any) -> dict[str, Any]:
    if isinstance(value, NearestNeighbours):
        return {"kind": "nearest", "nn": value.nn.tolist(), "x": value.x.tolist()}
    if isinstance(value, list) and value and isinstance(value[0], Neighbours):
        return {"kind": "several", "items": [_document(item) for item in value]}
    if isinstance(value, Weights):
        own = {
            "style": value.style,
            "zero_policy": value.zero_policy,
            "general": value.general is not None,
        }
        return _document(value.neighbours) | {
            "kind": "weights",
            "weights": value.values.tolist(),
            **own,
        }
    if isinstance(value, Neighbours):
        ids = None if is_made_up(value.ids) and value.ids.dtype.kind == "i" else value.ids.tolist()
        found = {"kind": "neighbours", "ids": ids, "neighbours": [row.tolist() for row in value]}
        return found if value.order is None else found | {"order": value.order.tolist()}
    return {
        "kind": "lists",
        "lists": [np.ravel([] if row is None else row).tolist() for row in value],
    }


def _as_table(value: Any) -> pd.DataFrame:
    if isinstance(value, pd.DataFrame):
        return value
    if isinstance(value, pd.Series):
        return value.to_frame(_LONE)
    return (
        pd.DataFrame(value).rename(columns=str) if value.ndim == 2 else pd.DataFrame({_LONE: value})
    )


def store(value: Any, stem: Path) -> Path:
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


def _from_json(path: Path) -> Any:
    found = json.loads(read_bytes(path))
    if (found.get("format"), found.get("version")) != (FORMAT, VERSION):
        raise InputError(f"{path} is not {FORMAT!r} of version {VERSION}; upgrade arealstats")
    return _from_document(found)


def _from_document(found: dict[str, Any]) -> Any:
    if found["kind"] == "nearest":
        return nearest(found["nn"], found["x"])
    if found["kind"] == "several":
        return [_from_document(item) for item in found["items"]]
    if found["kind"] == "lists":
        return [np.array(row) for row in found["lists"]]
    nb = Neighbours.from_lists(found["neighbours"], ids=found["ids"])
    if "order" in found:
        nb = replace(nb, order=found["order"])
    if found["kind"] == "neighbours":
        return nb
    values = np.array(found["weights"], float)
    return Weights(
        nb, values, found["style"], found["zero_policy"], values if found["general"] else None
    )


def _from_parquet(path: Path) -> Any:
    import geopandas
    from pyarrow import parquet

    is_map = b"geo" in (parquet.read_schema(path).metadata or {})
    table = geopandas.read_parquet(path) if is_map else pd.read_parquet(path)
    if list(table) != [_LONE]:
        return table
    column = table[_LONE].rename(None)
    return column if is_map else column.array if column.dtype == "category" else column.to_numpy()


def load(file: File) -> RObject:
    """Read one of the data files that ``arealstats migrate -o`` wrote beside a port.

    Parameters
    ----------
    file : path
        A CSV, Parquet or JSON file from its ``data`` folder.

    Returns
    -------
    object
        The array, table, map, neighbours or weights that the R script had.

    Examples
    --------
    >>> _ = (tmp_path / "rate.csv").write_text("0.5\\n2.0\\n")
    >>> ar.migrate.load(tmp_path / "rate.csv")
    array([0.5, 2. ])
    """
    path = as_path(file)
    readers = {".json": _from_json, ".parquet": _from_parquet}
    if path.suffix in readers:
        found: RObject = readers[path.suffix](path)
        return found
    text = read_bytes(path).decode()
    return np.loadtxt(
        text.splitlines(), float if set(text) & set(".en") else np.int64, delimiter=","
    )

"""Maps, and joining tables to them."""

from __future__ import annotations

import json
import warnings
from collections.abc import Sequence
from typing import Any, Literal

import numpy as np
import pandas as pd

from arealstats.core.errors import InputError, listing, warn
from arealstats.core.files import as_path
from arealstats.core.lazy import GeoDataFrame
from arealstats.core.types import File
from arealstats.io.parameters import documented
from arealstats.io.r_files import is_r_file, read_one, with_row_names
from arealstats.io.shapefiles import is_shapefile, read_shapefile
from arealstats.io.tables import TABLE_SUFFIXES, Table, indexed, open_table
from arealstats.io.text import read_text


def _open_map(file: Any, layer: str | None, encoding: str | None) -> Any:
    import geopandas
    import pyogrio

    path = as_path(file)
    if is_r_file(path):
        found = read_one(path, (geopandas.GeoDataFrame, geopandas.GeoSeries), "an sf map", layer)
        return with_row_names(found if found.ndim == 2 else geopandas.GeoDataFrame(geometry=found))
    if path.suffix.lower() in (".parquet", ".geoparquet", ".pq"):
        frame = geopandas.read_parquet(path)
        return frame.reset_index(drop=frame.index.name is None or frame.index.name in frame)
    source: Any = path
    if path.suffix.lower() in (".geojson", ".json"):  # GDAL reads JSON only as UTF-8
        source = read_text(path, encoding).encode()
        if not source.lstrip().startswith((b"{", b"\x1e")):
            raise json.JSONDecodeError("it is not a JSON object", "", 0)
    elif layer is None:
        layers = [name for name, kind in pyogrio.list_layers(path) if kind]
        if len(layers) > 1:
            raise InputError(
                f"{file} has the layers {listing(map(repr, layers))}; choose one with layer "
                "(--layer)"
            )
        layer = layers[0] if layers else None
    if source is path and is_shapefile(path, layer):
        return read_shapefile(path, layer, encoding)
    return geopandas.read_file(source, layer=layer)


@documented
def read_map(file: File, *, layer: str | None = None, encoding: str | None = None) -> GeoDataFrame:
    """Read any map that GDAL reads, GeoParquet, or an ``sf`` that R saved, as a GeoDataFrame.

    A shapefile's text is in `encoding` if that is given, and otherwise in the code page that it
    declares; but text that can be UTF-8 is taken as that.

    Examples
    --------
    >>> len(ar.read_map(ar.example_path("columbus")))
    49
    """
    if not as_path(file).exists():
        raise InputError(f"cannot read {file}: there is no such file")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", RuntimeWarning)  # GDAL's remarks on formats
            frame = _open_map(file, layer, encoding)
    except InputError:
        raise
    except Exception as error:  # each driver has its own
        raise InputError(f"{file} cannot be read as a map: {str(error).split(';')[0]}") from None
    if not hasattr(frame, "geom_type") or len(frame) == 0:
        raise InputError(f"{file} has no geometry")
    return frame


def matched_rows(areas: pd.Index, rows: pd.Index) -> Any:
    """Return each area's row, or -1. Leading zeros are ignored if that confuses no two ids."""
    found = rows.get_indexer(areas)
    bare = [ids.str.replace(r"^0+(?=\d+$)", "", regex=True) for ids in (areas, rows)]
    if (found < 0).any() and bare[0].is_unique and bare[1].is_unique:
        return bare[1].get_indexer(bare[0])
    return found


def _join(
    areas: pd.DataFrame, rows: pd.DataFrame, sources: tuple[Any, Any], drop_unmatched: bool
) -> pd.DataFrame:
    found = matched_rows(areas.index, rows.index)
    strays = {
        f"in {sources[0]} but not in {sources[1]}": areas.index[found < 0],
        f"in {sources[1]} but not in {sources[0]}": rows.index.delete(found[found >= 0]),
    }
    problem = "; ".join(
        f"{len(ids)} {where}: {listing(ids, 50)}" for where, ids in strays.items() if len(ids)
    )
    if problem and (not drop_unmatched or (found < 0).all()):
        raise InputError(
            f"unmatched ids: {problem}. To go on without them, use drop_unmatched "
            "(--drop-unmatched)"
        )
    if problem:
        warn(f"left out unmatched ids: {problem}")
    kept = areas[found >= 0]
    table = rows.iloc[found[found >= 0]].set_axis(kept.index)
    taken = {name.casefold() for name in table}
    return pd.concat([kept[[name for name in kept if name.casefold() not in taken]], table], axis=1)


@documented
def read_areas(
    file: File,
    data: File | None = None,
    *,
    id: str | None = None,
    data_id: str | None = None,
    numeric: Sequence[str] = (),
    counts: Sequence[str] = (),
    drop_unmatched: bool = False,
    layer: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    sep: str | None = None,
    decimal: Literal[".", ","] | None = None,
) -> GeoDataFrame | pd.DataFrame:
    """Read a map, or a table of points, and join a table of data to it by id.

    Parameters
    ----------
    file : path
        A map, as for `read_map`, or a table, as for `read_table`.
    data : path, optional
        A table with a row per area. Its columns take the place of any with the same name.
    id, data_id : str
        The id column, and its name in `data` if that differs. Ids are text, and match even where
        one side has lost its leading zeros. Repeated and unmatched ids are errors that list them.
    numeric, counts : list of str, optional
        Columns that must be numbers. In `counts`, "1.234" is not taken for a fraction without
        other evidence.
    drop_unmatched : bool
        List unmatched ids in a warning, and go on without them.

    Returns
    -------
    GeoDataFrame or DataFrame
        In the order of `file`, indexed by its ids.

    Examples
    --------
    >>> ar.read_areas(ar.example_path("sids2"), id="fips", counts=["sid74"]).sid74.head(2).to_dict()
    {'37009': 1, '37005': 0}
    """
    import geopandas

    options: dict[str, Any] = {"sheet": sheet, "encoding": encoding, "sep": sep, "decimal": decimal}
    if data is not None and id is None:
        raise InputError("to join data to the map, name the id column with id (--id)")
    key, wanted = data_id or id, [*numeric, *counts]
    rows = None if data is None else open_table(data, [str(key), *wanted], **options)
    path, shapes = as_path(file), None
    is_table = path.suffix.lower() in TABLE_SUFFIXES and not path.is_dir()
    if is_r_file(path):
        is_table = not hasattr(
            read_one(path, (pd.DataFrame, pd.Series), "a map or a table", layer or sheet), "crs"
        )
    if is_table:
        named = {"sheet": layer or sheet} if is_r_file(path) else {}
        own = open_table(file, [*([id] if id else []), *wanted], **options | named)
    else:
        frame = read_map(file, layer=layer, encoding=encoding)
        own, shapes = (
            Table.of_frame(file, pd.DataFrame(frame.drop(columns=frame.geometry.name))),
            frame.geometry,
        )
    theirs = [name for name in wanted if rows is not None and (rows.has(name) or not own.has(name))]
    areas = indexed(
        own, id, *([name for name in names if name not in theirs] for names in (numeric, counts))
    )
    areas = areas.reindex(pd.RangeIndex(len(own.lines))) if id is None else areas
    positions = pd.Series(np.arange(len(areas)), areas.index)
    if rows is not None:
        table = indexed(
            rows, key, *([name for name in names if name in theirs] for names in (numeric, counts))
        )
        areas = _join(areas, table, (file, data), drop_unmatched)
    if shapes is None:
        return areas
    areas = areas.drop(columns="geometry", errors="ignore")
    return geopandas.GeoDataFrame(areas, geometry=shapes.array[positions[areas.index].to_numpy()])

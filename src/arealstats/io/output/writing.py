"""Writing results as CSV, GeoPackage or GeoJSON."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import Any

import pandas as pd

from arealstats.core.alignment.foreign import as_pandas
from arealstats.core.alignment.ids import aligned
from arealstats.core.errors import InputError
from arealstats.core.files import check_output, replacing
from arealstats.core.geometry.coords import geometry_of
from arealstats.core.results import Result, ids_of_map
from arealstats.core.types import File, ForeignTable, Map
from arealstats.io.output.layers import write_geojson, write_geopackage
from arealstats.io.parameters import documented

DRIVERS = {".csv": "CSV", ".gpkg": "GPKG", ".geojson": "GeoJSON", ".json": "GeoJSON"}


def check_format(file: Any, inputs: Iterable[Any] = ()) -> str:
    """Check a destination before any work is done, and return its format."""
    suffix = check_output(file, inputs).suffix.lower()
    if suffix not in DRIVERS:
        raise InputError(f"cannot write {file}: the name must end in .csv, .gpkg or .geojson")
    return DRIVERS[suffix]


def _inert(cell: Any) -> Any:
    """Keep a spreadsheet from running text as a formula."""
    dangerous = isinstance(cell, str) and re.match(r"\s*[-=+@]|[\t\r]", cell)
    return f"'{cell}" if dangerous and not re.fullmatch(r"-\d+(\.\d+)?", cell) else cell


def _shapes_for(geometry: Any, table: pd.DataFrame) -> Any:
    """Return the shapes of a table's rows, which may be only some of the map's."""
    whole = ids_of_map(geometry, table)
    shapes = geometry_of(aligned("geometry", geometry, whole))
    if shapes is None or whole is table.index:
        return shapes
    return shapes.iloc[whole.get_indexer(table.index)]


@documented
def write_results(
    result: pd.DataFrame | pd.Series | Result | ForeignTable,
    file: File,
    *,
    geometry: Map | None = None,
    inputs: Iterable[File] = (),
) -> None:
    """Write a table, or any result, with its ids; the name's ending sets the format.

    The file appears whole or not at all. In CSV, text that a spreadsheet would run as a formula
    gets a leading apostrophe, which `read_table` removes. A GeoPackage gets a layer named like the
    file, and keeps its others. GeoJSON is in WGS 84, as RFC 7946 requires.

    Parameters
    ----------
    result : DataFrame, Series or result
        The table, or any result, which is written as its ``to_frame()``.
    file : path
        Ending in .csv, .gpkg or .geojson.
    geometry : GeoDataFrame or GeoSeries, optional
        The areas, for a map format, if `result` has none of its own.
    inputs : list of paths
        Files that must not be overwritten.

    Examples
    --------
    >>> ar.write_results(pd.DataFrame({"name": ["=1+1"]}), tmp_path / "out.csv")
    >>> (tmp_path / "out.csv").read_text()
    "id,name\\n0,'=1+1\\n"
    """
    driver = check_format(file, inputs)
    given = as_pandas(result)
    if not (isinstance(given, pd.DataFrame) or hasattr(given, "to_frame")):
        raise InputError(f"result must be a table or a result; got {type(result).__name__}")
    table = given if isinstance(given, pd.DataFrame) else given.to_frame()
    shapes = geometry_of(table) if geometry is None else _shapes_for(geometry, table)
    table = pd.DataFrame(
        table.drop(columns=table.geometry.name) if geometry_of(table) is not None else table
    )
    table = (
        table.astype(object)
        .map(lambda cell: " ".join(map(str, cell)) if isinstance(cell, list) else cell)
        .infer_objects()
    )
    keys: list[str] = []
    for key in (str(name or "id") for name in table.index.names):
        while key.casefold() in map(str.casefold, map(str, [*table.columns, *keys])):
            key += "_"
        keys.append(key)
    table = table.rename_axis(keys).reset_index()
    if driver != "CSV" and (shapes is None or len(shapes) != len(table)):
        raise InputError(f"cannot write {file}: these results have no geometry; write a .csv")
    if driver == "CSV":
        with replacing(file) as draft:
            safe = table.astype(object).map(_inert).rename(columns=_inert)
            safe.to_csv(draft, index=False, lineterminator="\n")
    else:
        (write_geopackage if driver == "GPKG" else write_geojson)(table, shapes, file)

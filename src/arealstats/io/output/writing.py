"""Writing results as CSV, GeoPackage or GeoJSON."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sized

import pandas as pd

from arealstats.core.alignment.foreign import as_pandas
from arealstats.core.alignment.ids import aligned
from arealstats.core.columns.by_name import column_if_named
from arealstats.core.errors import InputError
from arealstats.core.files import check_output, replacing
from arealstats.core.geometry.coords import geometry_of
from arealstats.core.results import Result, ids_of_map
from arealstats.core.stand_ins import GeoSeries
from arealstats.core.types import File, ForeignTable, Map
from arealstats.io.output.attaching import fit_by_area, refuse_impacts
from arealstats.io.output.layers import write_geojson, write_geopackage
from arealstats.io.parameters import documented
from arealstats.regression.model import SpatialModel
from arealstats.scan.result import ScanResult

DRIVERS = {".csv": "CSV", ".gpkg": "GPKG", ".geojson": "GeoJSON", ".json": "GeoJSON"}
# On an area's row, these names alone would be taken for the area's own figures.
_CLUSTER_TOTALS = {
    name: f"cluster_{name}" for name in ("cases", "population", "expected", "estimated")
}


def check_format(file: File, inputs: Iterable[File] = ()) -> str:
    """Check a destination before any work is done, and return its format."""
    suffix = check_output(file, inputs).suffix.lower()
    if suffix not in DRIVERS:
        raise InputError(f"cannot write {file}: the name must end in .csv, .gpkg or .geojson")
    return DRIVERS[suffix]


def inert(cell: object) -> object:
    """Keep a spreadsheet from running text as a formula."""
    if not isinstance(cell, str) or re.fullmatch(r"-\d+(\.\d+)?", cell):
        return cell
    return f"'{cell}" if re.match(r"\s*[-=+@]|[\t\r]", cell) else cell


def _shapes_for(geometry: Map, table: pd.DataFrame) -> GeoSeries | None:
    """Return the shapes of a table's rows, which may be only some of the map's."""
    whole = ids_of_map(geometry, table)
    shapes = geometry_of(aligned("geometry", geometry, whole))
    if shapes is None or whole is table.index:
        return shapes
    return shapes.iloc[whole.get_indexer(table.index)]


def _areas_with_their_clusters(scan: ScanResult) -> pd.DataFrame:
    """Return a row per area, with the number of its cluster and that cluster's figures."""
    figures = scan.to_frame().drop(columns="ids").rename(columns=_CLUSTER_TOTALS)
    labels = scan.labels
    table = figures.reindex(labels.to_numpy()).set_axis(labels.index)
    table.insert(0, "cluster", labels.to_numpy())
    return table if scan.delta is None else table.assign(delta=scan.delta.to_numpy())


def _table_and_shapes(
    result: object, geometry: Map | str | None, *, needs_shapes: bool
) -> tuple[pd.DataFrame, GeoSeries | None]:
    """Return the rows to write, without a column of shapes, and the shape of each if it has one."""
    given = as_pandas(result)
    if not (isinstance(given, pd.DataFrame) or hasattr(given, "to_frame")):
        raise InputError(f"result must be a table or a result; got {type(result).__name__}")
    areas = column_if_named("geometry", geometry, given)
    table = given if isinstance(given, pd.DataFrame) else given.to_frame()
    if isinstance(given, ScanResult):
        if areas is None and needs_shapes:
            areas = given.geometry
        if isinstance(areas, Sized):
            is_a_shape_per_cluster = len(areas) == len(table) != given.number_of_regions
            table = table if is_a_shape_per_cluster else _areas_with_their_clusters(given)
    if areas is not None:
        refuse_impacts(given, "write them to a .csv, without the map")
        if isinstance(given, SpatialModel):
            table = fit_by_area(given)
    own_shapes = geometry_of(table)
    shapes = own_shapes if areas is None else _shapes_for(areas, table)
    unwritten = [] if own_shapes is None else [own_shapes.name]
    if isinstance(geometry, str):
        if shapes is None:
            raise InputError(
                f"the column {geometry!r} holds no shapes, so it cannot be the geometry"
            )
        unwritten.append(geometry)
    return pd.DataFrame(table).drop(columns=unwritten), shapes


def _with_ids_as_columns(table: pd.DataFrame) -> pd.DataFrame:
    """Make the index the first columns. A name that is taken, in any case, gets an underscore."""
    keys: list[str] = []
    for key in (str(name or "id") for name in table.index.names):
        while key.casefold() in map(str.casefold, map(str, [*table.columns, *keys])):
            key += "_"
        keys.append(key)
    return table.rename_axis(keys).reset_index()


def _spaced_if_list(cell: object) -> object:
    return " ".join(map(str, cell)) if isinstance(cell, list) else cell


@documented
def write_results(
    result: pd.DataFrame | pd.Series | Result | ForeignTable,
    file: File,
    *,
    geometry: Map | str | None = None,
    inputs: Iterable[File] = (),
) -> None:
    """Write a table, or any result, with its ids; the name's ending sets the format.

    The file appears whole or not at all. In CSV, text that a spreadsheet would run as a formula
    gets a leading apostrophe, which `read_table` removes. A GeoPackage gets a layer named like the
    file, and keeps its others. GeoJSON is in WGS 84, as RFC 7946 requires.

    Parameters
    ----------
    result : DataFrame, Series or result
        The table, or any result, which is written as its ``to_frame()``. For a scan that is a row
        per cluster. With its map, a scan is written with a row per area instead: the area's
        ``cluster``, 0 for none, and that cluster's figures, such as ``rr``, ``pvalue`` and
        ``cluster_cases``. Likewise a model has a row per term, and with its map a row per area,
        with ``fitted`` and ``residual``.
    file : path
        Ending in .csv, .gpkg or .geojson.
    geometry : GeoDataFrame, GeoSeries or str, optional
        The areas, for a map format, if `result` has none of its own; or the name of the column of
        `result` that holds them. A scan of a map remembers that map.
    inputs : list of paths
        Files that must not be overwritten.

    Examples
    --------
    >>> ar.write_results(pd.DataFrame({"name": ["=1+1"]}), tmp_path / "out.csv")
    >>> (tmp_path / "out.csv").read_text()
    "id,name\\n0,'=1+1\\n"
    """
    driver = check_format(file, inputs)
    table, shapes = _table_and_shapes(result, geometry, needs_shapes=driver != "CSV")
    table = _with_ids_as_columns(table.astype(object).map(_spaced_if_list).infer_objects())
    if driver == "CSV":
        with replacing(file) as draft:
            safe = table.astype(object).map(inert).rename(columns=inert)
            safe.to_csv(draft, index=False, lineterminator="\n")
    elif shapes is None:
        raise InputError(
            f"cannot write {file}: these results have no geometry; give the map, or write a .csv"
        )
    elif len(shapes) != len(table):
        raise InputError(f"geometry has {len(shapes)} areas, but the result has {len(table)}")
    elif driver == "GPKG":
        write_geopackage(table, shapes, file)
    else:
        write_geojson(table, shapes, file)

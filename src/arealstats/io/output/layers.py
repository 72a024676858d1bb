"""Writing a table and its shapes as GeoJSON, or as a layer of a GeoPackage."""

import io
import re
import shutil
import warnings
from pathlib import Path
from typing import Literal, NamedTuple

import pandas as pd

from arealstats.core.errors import InputError, listing, warn
from arealstats.core.files import as_path, replacing
from arealstats.core.geometry.coords import known_crs
from arealstats.core.stand_ins import GeoDataFrame, GeoSeries
from arealstats.core.types import File
from arealstats.io.output.column_names import numbered_if_taken


class _Layer(NamedTuple):
    """What GDAL is asked to write."""

    frame: GeoDataFrame
    name: str
    driver: Literal["GeoJSON", "GPKG"]
    options: dict[str, str]  # the driver's layer creation options


def _with_shapes(table: pd.DataFrame, shapes: GeoSeries, file: File) -> GeoDataFrame:
    """Join a table to its shapes, with column names that differ in more than case."""
    import geopandas

    names: list[str] = []
    for name in table.columns:
        names.append(numbered_if_taken(str(name), ["geometry", *names], ignore_case=True))
    changed = [f"{a!r} as {b!r}" for a, b in zip(table.columns, names, strict=True) if str(a) != b]
    if changed:
        warn(f"{file} needs column names that differ in more than case; wrote {listing(changed)}")
    return geopandas.GeoDataFrame(table.set_axis(names, axis=1), geometry=shapes.array)


def _write(layer: _Layer, file: File, target: Path | io.BytesIO) -> None:
    """Have GDAL write a layer to `target`, which messages call `file`."""
    import pyogrio

    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "'crs' was not provided")
            warnings.simplefilter("ignore", RuntimeWarning)  # GDAL's remarks on formats
            pyogrio.write_dataframe(
                layer.frame, target, layer.name, layer.driver, layer_options=layer.options
            )
            if isinstance(target, Path):  # GDAL does not report every failed write
                written = pyogrio.read_dataframe(target, layer=layer.name, columns=[])
                if len(written) != len(layer.frame):
                    raise InputError(f"cannot write {file}: is the disk full?")
    except (pyogrio.errors.DataSourceError, pyogrio.errors.DataLayerError) as error:
        raise InputError(f"cannot write {file}: {str(error).rsplit('failed: ')[-1]}") from None


def _write_new_file(layer: _Layer, file: File) -> None:
    buffer = io.BytesIO()  # so that Python, which does notice a full disk, writes the file
    _write(layer, file, buffer)
    with replacing(file) as draft:
        draft.write_bytes(buffer.getvalue())


def write_geojson(table: pd.DataFrame, shapes: GeoSeries, file: File) -> None:
    """Write longitude and latitude in WGS 84, which is how every reader takes GeoJSON."""
    crs, options = known_crs(shapes.crs), {}
    if crs is not None and crs.geodetic_crs is not None:
        shapes, options = shapes.to_crs(4326), {"RFC7946": "YES", "COORDINATE_PRECISION": "15"}
    else:
        shapes = shapes.set_crs(None, allow_override=True)
        warn(
            f"the map has no CRS that places it on the earth, so {file} holds its coordinates as "
            "they are, and other programs will read them as degrees; set a CRS, or write a .gpkg"
        )
    frame = _with_shapes(table, shapes, file)
    _write_new_file(_Layer(frame, as_path(file).stem, "GeoJSON", options), file)


def write_geopackage(table: pd.DataFrame, shapes: GeoSeries, file: File) -> None:
    """Write the layer that is named like the file, and keep whatever else the file holds."""
    path = as_path(file).resolve()
    name = re.sub(r"(?i)^(?=gpkg|sqlite_|rtree_|\W)", "layer_", as_path(file).stem)
    frame = _with_shapes(table, shapes, file)
    options = {  # a GeoPackage adds two columns of its own to each layer
        "FID": numbered_if_taken("gpkg_row", frame.columns, ignore_case=True),
        "GEOMETRY_NAME": numbered_if_taken("geom", frame.columns, ignore_case=True),
    }
    if not _is_database(path):
        _write_new_file(_Layer(frame, name, "GPKG", options), file)
        return
    if any(Path(f"{path}-{part}").exists() for part in ("wal", "journal")):
        raise InputError(f"cannot write {file}: another program has it open; close it there first")
    with replacing(file) as draft:
        shutil.copyfile(path, draft)
        _write(_Layer(frame, name, "GPKG", options | {"OVERWRITE": "YES"}), file, draft)


def _is_database(path: Path) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as stream:
        return stream.read(15) == b"SQLite format 3"

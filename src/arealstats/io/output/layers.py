"""Writing a table and its shapes as GeoJSON, or as a layer of a GeoPackage."""

import io
import re
import shutil
import warnings
from itertools import count
from pathlib import Path
from typing import Any

import pandas as pd

from arealstats.core.errors import InputError, listing, warn
from arealstats.core.files import as_path, replacing
from arealstats.core.geometry.coords import known_crs
from arealstats.core.types import File


def _free(name: str, taken: set[str]) -> str:
    """Return `name`, or it with a number, that `taken` does not hold in any case; and take it."""
    choices = (f"{name}_{k}" if k > 1 else name for k in count(1))
    free = next(choice for choice in choices if choice.casefold() not in taken)
    taken.add(free.casefold())
    return free


def _write(
    table: pd.DataFrame, shapes: Any, file: File, target: Path | io.BytesIO, **options: Any
) -> None:
    import geopandas
    import pyogrio

    taken = {"geometry"}
    names = [_free(str(name), taken) for name in table.columns]
    changed = [f"{a!r} as {b!r}" for a, b in zip(table.columns, names, strict=True) if str(a) != b]
    if changed:
        warn(f"{file} needs column names that differ in more than case; wrote {listing(changed)}")
    if options["driver"] == "GPKG":  # which has two columns of its own
        options.update(FID=_free("gpkg_row", taken), GEOMETRY_NAME=_free("geom", taken))
    frame = geopandas.GeoDataFrame(table.set_axis(names, axis=1), geometry=shapes.array)
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "'crs' was not provided")
            warnings.simplefilter("ignore", RuntimeWarning)  # GDAL's remarks on formats
            pyogrio.write_dataframe(frame, target, **options)
            # GDAL does not report every failed write.
            if isinstance(target, Path) and len(
                pyogrio.read_dataframe(target, layer=options["layer"], columns=[])
            ) != len(frame):
                raise InputError(f"cannot write {file}: is the disk full?")
    except (pyogrio.errors.DataSourceError, pyogrio.errors.DataLayerError) as error:
        raise InputError(f"cannot write {file}: {str(error).rsplit('failed: ')[-1]}") from None


def _write_whole(table: pd.DataFrame, shapes: Any, file: File, **options: Any) -> None:
    buffer = io.BytesIO()  # so that Python, which does notice a full disk, writes the file
    _write(table, shapes, file, buffer, **options)
    with replacing(file) as draft:
        draft.write_bytes(buffer.getvalue())


def write_geojson(table: pd.DataFrame, shapes: Any, file: File) -> None:
    """Write longitude and latitude in WGS 84, which is how every reader takes GeoJSON."""
    crs, options = known_crs(shapes.crs), {}
    if crs is not None and crs.geodetic_crs is not None:
        shapes, options = shapes.to_crs(4326), {"RFC7946": "YES", "COORDINATE_PRECISION": 15}
    else:
        shapes = shapes.set_crs(None, allow_override=True)
        warn(
            f"the map has no CRS that places it on the earth, so {file} holds its coordinates as "
            "they are, and other programs will read them as degrees; set a CRS, or write a .gpkg"
        )
    _write_whole(table, shapes, file, driver="GeoJSON", layer=as_path(file).stem, **options)


def write_geopackage(table: pd.DataFrame, shapes: Any, file: File) -> None:
    """Write the layer that is named like the file, and keep whatever else the file holds."""
    path = as_path(file).resolve()
    layer = re.sub(r"(?i)^(?=gpkg|sqlite_|rtree_|\W)", "layer_", as_path(file).stem)
    if not _is_database(path):
        _write_whole(table, shapes, file, driver="GPKG", layer=layer)
        return
    if any(Path(f"{path}-{part}").exists() for part in ("wal", "journal")):
        raise InputError(f"cannot write {file}: another program has it open; close it there first")
    with replacing(file) as draft:
        shutil.copyfile(path, draft)
        _write(table, shapes, file, draft, driver="GPKG", layer=layer, OVERWRITE="YES")


def _is_database(path: Path) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as stream:
        return stream.read(15) == b"SQLite format 3"

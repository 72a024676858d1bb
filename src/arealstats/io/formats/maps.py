"""Reading maps."""

from __future__ import annotations

import json
import warnings
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path, PurePosixPath

from arealstats.core.account import account, taking_notes
from arealstats.core.errors import InputError, listing, spelt
from arealstats.core.files import as_path
from arealstats.core.stand_ins import GeoDataFrame
from arealstats.core.types import File
from arealstats.io.formats import archives
from arealstats.io.formats.archives import is_r_file
from arealstats.io.formats.shapefiles import is_shapefile, read_shapefile
from arealstats.io.formats.text import read_text
from arealstats.io.parameters import documented

PARQUET = (".parquet", ".geoparquet", ".pq")
_ZIPPED_MAPS = (".shp", ".gpkg", ".geojson", ".json", ".fgb", ".kml", ".gml", ".mif")


def _several_layers(file: object, layers: Sequence[str]) -> InputError:
    return InputError(
        f"{file} has the layers {listing(map(repr, layers))}; choose one with {spelt('layer')}"
    )


def maps_among(names: Sequence[str]) -> list[PurePosixPath]:
    """Return the files of a zip that are maps, of the likeliest format that it has."""
    paths = list(map(PurePosixPath, names))
    kinds = ([path for path in paths if path.suffix.lower() == end] for end in _ZIPPED_MAPS)
    return next(filter(None, kinds), [])


def _within_zip(path: Path, layer: str | None) -> tuple[Path | str, str | None]:
    """Return GDAL's name for the map in a zip, in whatever folder, and the layer within that."""
    maps = maps_among(archives.members(path, path))
    named = [m for m in maps if layer in (m.stem, m.name, str(m), str(m.with_suffix("")))]
    if len(named or maps) > 1:
        raise _several_layers(path, [str(m.with_suffix("")) for m in named or maps])
    if not maps:
        return path, layer
    return f"/vsizip/{path.resolve().as_posix()}/{(named or maps)[0]}", None if named else layer


def _open_map(file: File, layer: str | None, encoding: str | None) -> GeoDataFrame:
    import geopandas
    import pyogrio

    path = as_path(file)
    if is_r_file(path):
        from arealstats.io.r.files import read_one, with_row_names

        found = read_one(path, (geopandas.GeoDataFrame, geopandas.GeoSeries), "an sf map", layer)
        return with_row_names(found if found.ndim == 2 else geopandas.GeoDataFrame(geometry=found))
    if path.suffix.lower() in PARQUET:
        frame = geopandas.read_parquet(path)
        return frame.reset_index(drop=frame.index.name is None or frame.index.name in frame)
    if archives.ending(path) in (".geojson", ".json"):  # GDAL reads JSON only as UTF-8
        text = read_text(path, encoding).encode()
        if not text.lstrip().startswith((b"{", b"\x1e")):
            raise json.JSONDecodeError("it is not a JSON object", "", 0)
        return geopandas.read_file(text, layer=layer)
    source, layer = _within_zip(path, layer) if path.suffix.lower() == ".zip" else (path, layer)
    if layer is None:
        layers = [name for name, kind in pyogrio.list_layers(source) if kind]
        if len(layers) > 1:
            raise _several_layers(file, layers)
        layer = layers[0] if layers else None
    if is_shapefile(source, layer):
        return read_shapefile(source, layer, encoding, shown=file)
    return geopandas.read_file(source, layer=layer)


@documented
def read_map(file: File, *, layer: str | None = None, encoding: str | None = None) -> GeoDataFrame:
    """Read any map that GDAL reads, GeoParquet, or an ``sf`` that R saved, as a GeoDataFrame.

    It may be in a zip, in any folder. A shapefile's text is in `encoding` if that is given, and
    otherwise in the code page that it declares; but text that can be UTF-8 is taken as that.

    Returns
    -------
    GeoDataFrame
        A row per area, with the file's columns. ``attrs["read"]`` is a dict with the number of
        ``areas``, and the ``notes`` and ``rules`` of each reading that was applied.

    Examples
    --------
    >>> len(ar.read_map(ar.example_path("columbus")))
    49
    """
    if not as_path(file).exists():
        raise InputError(f"cannot read {file}: there is no such file")
    try:
        with taking_notes(), warnings.catch_warnings():
            warnings.simplefilter("ignore", RuntimeWarning)  # GDAL's remarks on formats
            frame = _open_map(file, layer, encoding)
            frame.attrs["read"] = asdict(account(len(frame)))
    except InputError:
        raise
    except Exception as error:  # each driver has its own
        raise InputError(f"{file} cannot be read as a map: {str(error).split(';')[0]}") from None
    if not hasattr(frame, "geom_type") or len(frame) == 0:
        raise InputError(f"{file} has no geometry")
    return frame

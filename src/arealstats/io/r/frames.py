"""R's vectors, data frames and simple features as numpy, pandas and geopandas objects."""

from __future__ import annotations

from typing import TypeAlias

import numpy as np
import pandas as pd

from arealstats.core.account import announce
from arealstats.core.errors import InputError
from arealstats.core.stand_ins import CRS, Geometry, GeoSeries
from arealstats.core.types import Array, Floats
from arealstats.io.r.times import is_time, times_of
from arealstats.io.r.values import RValue

Vector: TypeAlias = Array | pd.api.extensions.ExtensionArray | pd.DatetimeIndex

# Classes that keep each element in several fields or attributes: vctrs' records, and lubridate's.
_IN_FIELDS = {"vctrs_rcrd", "Period", "Interval"}


def is_vector(value: RValue) -> bool:
    """Tell whether a value is one for `vector_of`, though R may store it as a list."""
    in_fields = is_time(value) or not _IN_FIELDS.isdisjoint(value.classes)
    return in_fields or not isinstance(value.data, list)


def vector_of(value: RValue, what: str = "a vector") -> Vector:
    """Convert a vector, a factor, dates or a matrix. `what` names it in any warning."""
    data, classes = value.data, value.classes
    if not _IN_FIELDS.isdisjoint(classes):
        raise InputError(f"it is of R's class {classes[0]}; in R, turn it into numbers or text")
    if is_time(value):
        return times_of(value, what)
    if not isinstance(data, np.ndarray):
        raise InputError(f"it is {'a list' if isinstance(data, list) else f'an R {data}'}")
    if "factor" in classes:
        levels = value.attr("levels")
        known = np.flatnonzero(pd.notna(levels)) + 1  # addNA makes NA a level
        codes = pd.Index(known).get_indexer(np.nan_to_num(data).astype(int))
        return pd.Categorical.from_codes(codes, levels[known - 1].tolist(), "ordered" in classes)
    if "integer64" in classes:
        whole = data.astype(float).view(np.int64)
        return pd.arrays.IntegerArray(whole, whole == np.iinfo(np.int64).min)
    shape = value.attr("dim")
    if shape is not None and len(shape) > 1:
        return data.reshape(shape.astype(int), order="F")
    return pd.array(data, "boolean") if value.logical and data.dtype.kind == "f" else data


def _shape(kind: str, value: RValue, size: int) -> Geometry:
    """Build one geometry from `size` coordinates per point; a measure, M, is left out."""
    import shapely

    def xy(part: RValue) -> Floats:
        return vector_of(part)[..., :size].astype(float)

    if kind == "POINT":
        return shapely.Point() if np.isnan(xy(value)).all() else shapely.Point(xy(value))
    if kind in ("LINESTRING", "MULTIPOINT"):
        return (shapely.LineString if kind == "LINESTRING" else shapely.MultiPoint)(xy(value))
    if kind == "POLYGON":
        rings = [xy(ring) for ring in value.data]
        return shapely.Polygon(rings[0], rings[1:]) if rings else shapely.Polygon()
    if kind in ("MULTILINESTRING", "MULTIPOLYGON"):
        parts = [_shape(kind.removeprefix("MULTI"), part, size) for part in value.data]
        return (shapely.MultiPolygon if kind == "MULTIPOLYGON" else shapely.MultiLineString)(parts)
    if kind == "GEOMETRYCOLLECTION":
        return shapely.GeometryCollection([_geometry(part) for part in value.data])
    raise InputError(f"it has a geometry of type {kind}; in R, st_cast it to polygons or lines")


def _geometry(value: RValue) -> Geometry:
    dimensions, kind, *_ = value.classes
    return _shape(kind, value, 3 if "Z" in dimensions else 2)


def _crs(value: RValue) -> CRS | None:
    import pyproj

    stated = value.attrs["crs"].plain() if "crs" in value.attrs else {}
    for name in ("wkt", "epsg", "proj4string", "input"):  # the middle two are from before sf 0.9
        if name in stated and pd.notna(stated[name][0]):
            try:
                return pyproj.CRS(int(stated[name][0]) if name == "epsg" else stated[name][0])
            except pyproj.exceptions.CRSError:
                announce(
                    "CRS left out",
                    f"the CRS {str(stated[name][0])[:60]!r} is not understood, and was left out",
                )
    return None


def geometries_of(value: RValue) -> GeoSeries:
    """Convert an ``sfc``."""
    import geopandas

    return geopandas.GeoSeries([_geometry(item) for item in value.data], crs=_crs(value))


def _cell(value: RValue, what: str) -> object:
    """Convert one element of a column that is a list."""
    if value.data is None:
        return None
    if "data.frame" in value.classes:
        return frame_of(value)
    if is_vector(value):
        return vector_of(value, what)
    if len(value.items) == len(value.data) > 0:  # it has names, and they differ
        return {name: _cell(item, what) for name, item in value.items.items()}
    return [_cell(item, what) for item in value.data]


def _columns(name: str, value: RValue) -> list[tuple[str, Vector]]:
    """Convert a column. One that is a matrix or a frame becomes several, named as R prints them."""
    if "sfc" in value.classes:
        return [(name, geometries_of(value).array)]
    if "data.frame" in value.classes:
        return [
            pair for key, item in value.items.items() for pair in _columns(f"{name}.{key}", item)
        ]
    what = f"the column {name!r}"
    if not is_vector(value):
        return [(name, np.fromiter((_cell(item, what) for item in value.data), object))]
    column = vector_of(value, what)
    if column.ndim == 1:
        return [(name, column)]
    parts = column.reshape(len(column), np.prod(column.shape[1:]), order="F").T
    return [
        (f"{name}.{k}" if len(parts) > 1 else name, part) for k, part in enumerate(parts, start=1)
    ]


def _readable_columns(name: str, value: RValue, rows: int) -> list[tuple[str, Vector]]:
    """Convert a column, or leave it out with a warning. Without its geometry a map is refused."""
    try:
        columns = _columns(name, value)
        if any(len(column) != rows for _, column in columns):
            raise InputError("it does not have one value for each row")
    except InputError as error:
        if "sfc" in value.classes:
            raise
        announce("column left out", f"the column {name!r} was left out, because {error}")
        return []
    return columns


def frame_of(value: RValue) -> pd.DataFrame:
    """Convert a data frame or an ``sf``. Row names other than 1 to n become the index, as text."""
    rows, names = value.attr("row.names"), value.attr("names")
    if rows.dtype.kind == "f" and len(rows) == 2 and np.isnan(rows[0]):
        rows = np.arange(abs(rows[1])) + 1
    numbered = rows.dtype.kind != "O" and np.array_equal(rows, np.arange(len(rows)) + 1)
    index = pd.RangeIndex(len(rows)) if numbered else pd.Index([str(row) for row in rows])
    pairs = [
        pair
        for name, item in zip(names, value.data, strict=True)
        for pair in _readable_columns(name, item, len(index))
    ]
    frame = pd.DataFrame(dict(enumerate(column for _, column in pairs)), index)
    frame.columns = [name for name, _ in pairs]
    shapes = [name for name, column in frame.items() if column.dtype.name == "geometry"]
    if not shapes:
        return frame
    import geopandas

    active = value.attr("sf_column")  # which R loses if a frame is cut while sf is not loaded
    return geopandas.GeoDataFrame(frame, geometry=shapes[0] if active is None else active[0])

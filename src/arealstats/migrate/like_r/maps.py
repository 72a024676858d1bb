"""The functions of sf and sp that differ from their likenesses in geopandas."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd

from arealstats.core.errors import InputError
from arealstats.core.types import Floats
from arealstats.migrate.like_r.joins import side_by_side
from arealstats.migrate.like_r.tables import as_map_like, columns, geometry_name, rows_at
from arealstats.migrate.like_r.text import make_names
from arealstats.migrate.like_r.vectors import lengths
from arealstats.neighbours.centres import centroids


def st_drop_geometry(x: pd.DataFrame) -> pd.DataFrame:
    """sf's ``st_drop_geometry``, and the ``@data`` of an sp map."""
    return pd.DataFrame(x.drop(columns=geometry_name(x) or []))


def as_spatial(x: pd.DataFrame) -> pd.DataFrame:
    """sf's ``as_Spatial``, which gives the columns valid R names."""
    return x.rename(columns=dict(zip(x, make_names(x), strict=True)))


def with_data(x: pd.DataFrame, value: pd.DataFrame) -> pd.DataFrame:
    """Return the sp map that ``x@data <- value`` leaves. The rows go by position."""
    if len(value) != len(x):
        raise InputError(f"the table has {len(value)} rows, but the map has {len(x)} areas")
    return type(x)(value.set_axis(x.index), geometry=x.geometry.array)


def st_centroid(
    x: pd.DataFrame | pd.Series, *, of_largest_polygon: bool = False, use_s2: bool = True
) -> pd.DataFrame | pd.Series:
    """sf's ``st_centroid``, which keeps a map's columns and works on the sphere for degrees."""
    points = centroids(x, of_largest_polygon=of_largest_polygon, use_s2=use_s2)
    return x.set_geometry(points.array) if isinstance(x, pd.DataFrame) else points


def st_coordinates(x: pd.DataFrame | pd.Series) -> pd.DataFrame:
    """sf's ``st_coordinates``, for points: the columns X and Y."""
    return pd.DataFrame({"X": x.geometry.x.to_numpy(), "Y": x.geometry.y.to_numpy()})


def coordinates(obj: pd.DataFrame | pd.Series) -> np.ndarray:
    """sp's ``coordinates``. A polygon gives the planar centroid of its largest outer ring."""
    import shapely

    def label_point(shape: shapely.Geometry) -> shapely.Geometry:
        if shape.geom_type == "Point":
            return shape
        rings = [shapely.Polygon(part.exterior) for part in shapely.get_parts(shape)]
        return max(rings, key=shapely.area).centroid

    return shapely.get_coordinates([label_point(shape) for shape in obj.geometry])


def st_as_sf(
    x: pd.DataFrame | pd.Series,
    *,
    coords: Sequence[str] | Sequence[int] | None = None,
    crs: object = None,
    remove: bool = True,
) -> pd.DataFrame:
    """sf's ``st_as_sf``: make points of two columns, or a map of a table that has shapes."""
    import geopandas

    if isinstance(x, pd.Series):
        return geopandas.GeoDataFrame(geometry=x)
    if coords is None:
        shapes = [name for name, kind in x.dtypes.items() if kind.name == "geometry"]
        return geopandas.GeoDataFrame(x, geometry=geometry_name(x) or shapes[0], crs=crs)
    xy = columns(x, list(coords))
    if xy.isna().any(axis=None):
        raise InputError("some of the coordinates are missing")
    points = geopandas.points_from_xy(*xy.to_numpy(float).T, crs=crs)
    return geopandas.GeoDataFrame(x.drop(columns=list(xy)) if remove else x, geometry=points)


def st_set_geometry(x: pd.DataFrame, value: pd.Series | None) -> pd.DataFrame:
    """sf's ``st_set_geometry``. None takes the shapes away."""
    return (
        st_drop_geometry(x)
        if value is None
        else st_as_sf(st_drop_geometry(x).assign(geometry=value.array))
    )


def _is_on_sphere(x: pd.DataFrame | pd.Series) -> bool:
    return x.crs is not None and bool(x.crs.is_geographic)


def st_make_valid(x: pd.DataFrame | pd.Series) -> pd.DataFrame | pd.Series:
    """sf's ``st_make_valid``. R repairs shapes in degrees on the sphere, which this refuses."""
    if _is_on_sphere(x) and not x.geometry.is_valid.all():
        raise InputError("the map has invalid shapes, and is in degrees; repair it first")
    shapes = x.geometry.make_valid()
    return x.set_geometry(shapes.array) if isinstance(x, pd.DataFrame) else shapes


def st_area(x: pd.DataFrame | pd.Series) -> pd.Series:
    """sf's ``st_area``, for a projected map."""
    if _is_on_sphere(x):
        raise InputError("the map is in degrees; project it first")
    return x.geometry.area


def _require_planar(x: pd.DataFrame | pd.Series, y: pd.DataFrame | pd.Series, use_s2: bool) -> None:
    if x.crs != y.crs:
        raise InputError("the two maps have different coordinate systems")
    if use_s2 and _is_on_sphere(x):
        raise InputError("the maps are in degrees, where R's edges are curved; project them first")


def st_intersects(
    x: pd.DataFrame | pd.Series, y: pd.DataFrame | pd.Series, *, use_s2: bool = True
) -> list[pd.Series]:
    """sf's ``st_intersects``, in the plane: the rows of `y`, from 1, that each shape meets."""
    _require_planar(x, y, use_s2)
    ours, theirs = y.geometry.sindex.query(x.geometry.array, "intersects", sort=True)
    return [pd.Series(row + 1) for row in np.split(theirs, np.searchsorted(ours, range(1, len(x))))]


def st_filter(x: pd.DataFrame, y: pd.DataFrame | pd.Series, *, use_s2: bool = True) -> pd.DataFrame:
    """sf's ``st_filter``, in the plane: the rows of `x` that meet `y`."""
    return rows_at(x, np.flatnonzero(lengths(st_intersects(x, y, use_s2=use_s2))))


def st_join(
    x: pd.DataFrame, y: pd.DataFrame, *, left: bool = True, use_s2: bool = True
) -> pd.DataFrame:
    """sf's ``st_join``, in the plane: a row for each pair of shapes that meet."""
    partners = [(row - 1).tolist() for row in st_intersects(x, y, use_s2=use_s2)]
    absent = [-1] if left else []
    pairs = [(i, j) for i, found in enumerate(partners) for j in found or absent]
    return as_map_like(side_by_side(x, st_drop_geometry(y), {}, pairs, (".x", ".y")), x)


def st_distance(x: pd.DataFrame | pd.Series, y: pd.DataFrame | pd.Series | None = None) -> Floats:
    """sf's ``st_distance``, for projected maps: a row for each shape of `x`."""
    import shapely

    y = x if y is None else y
    _require_planar(x, y, use_s2=True)
    return shapely.distance(np.asarray(x.geometry.array)[:, None], np.asarray(y.geometry.array))


def st_point_on_surface(x: pd.DataFrame | pd.Series) -> pd.DataFrame | pd.Series:
    """sf's ``st_point_on_surface``, which keeps a map's columns."""
    points = x.geometry.representative_point()
    return x.set_geometry(points.array) if isinstance(x, pd.DataFrame) else points

"""From arrays, frames and geometries to plain coordinates with ids."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from arealstats.core import checks
from arealstats.core.alignment.arrays import as_floats
from arealstats.core.alignment.foreign import as_pandas
from arealstats.core.alignment.ids import index_of, renamed
from arealstats.core.errors import InputError, listing, name_areas, spelt, warn
from arealstats.core.geometry.distances import ELLIPSOID, SATSCAN_SPHERE
from arealstats.core.stand_ins import CRS, GeoDataFrame, GeoSeries
from arealstats.core.types import Array, Floats

_LONGITUDE_NAMES = {"lon", "long", "lng", "longitude"}
_LATITUDE_NAMES = {"lat", "latitude"}


@dataclass(frozen=True, eq=False)
class Points:
    """One location per area.

    Attributes
    ----------
    xy : ndarray of shape (n, 2)
        Or more columns, for a function that measures in space.
    ids : pandas.Index
    geometry : GeoSeries or None
        The geometries that the locations came from, if any.
    degrees : bool
        Whether the input says that it is in degrees, by its CRS or its column names.
    earth : int
        The metric by which a scan measures them if they are degrees.
    merged : dict
        For each area that stands for several locations at one point, the ids of them all.
    """

    xy: Floats
    ids: pd.Index
    geometry: GeoSeries | None = None
    degrees: bool = False
    earth: int = ELLIPSOID
    merged: dict[str, list[str]] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.ids)

    @property
    def crs(self) -> CRS | None:
        """The coordinate reference system, or None."""
        return None if self.geometry is None else self.geometry.crs

    def check_longlat(self, longlat: object) -> bool:
        """Check that the coordinates can be read as `longlat` says, and return it."""
        if not checks.flag("longlat", longlat):
            if self.degrees:
                warn(
                    "the coordinates are degrees but are used as planar coordinates; "
                    f"pass {spelt('longlat', True)} or project the map"
                )
            return False
        if self.crs is not None and self.crs.is_projected:
            raise InputError(
                f"{spelt('longlat', True)}, but the map is projected ({self.crs.name})"
            )
        if self.xy.shape[1] > 2:
            raise InputError("longitude and latitude are two columns; there are more")
        check_degrees(self.xy, self.ids)
        return True


def check_degrees(xy: Floats, ids: pd.Index) -> None:
    """Refuse coordinates that cannot be longitude and latitude."""
    beyond = np.abs(xy[:, 1]) > 90
    if beyond.any():
        raise InputError(
            f"latitude is beyond ±90 in {name_areas(ids, beyond)}. Are the columns "
            "swapped (longitude comes first), or the coordinates not degrees?"
        )
    beyond = np.abs(xy[:, 0]) > 360
    if beyond.any():
        raise InputError(f"longitude is beyond ±360 in {name_areas(ids, beyond)}")


def looks_like_degrees(points: Points) -> bool:
    """Tell whether points that are not marked as degrees could be longitude and latitude.

    Points in the unit square, or on a grid of whole numbers from 0 or 1, are taken to be planar.
    """
    xy = points.xy[:, :2]
    made_up = 0 <= xy.min() <= 1 and (xy.max() <= 1 or (xy == np.rint(xy)).all())
    return not (points.degrees or made_up) and bool((np.abs(xy).max(axis=0) <= [360, 90]).all())


def is_on_the_globe(shapes: GeoSeries | GeoDataFrame) -> bool:
    """Tell whether a map's CRS is geographic, and its coordinates bear that out.

    GeoJSON that names no CRS is read as geographic, whatever it holds.
    """
    if not is_geographic(getattr(shapes, "crs", None)):
        return False
    return bool((np.abs(shapes.total_bounds) <= [361, 91, 361, 91]).all())


def known_crs(crs: CRS | None) -> CRS | None:
    """Return `crs`, or None for the placeholder that a GeoPackage has when there is none."""
    if crs is None or not crs.axis_info or crs.name.lower().startswith("undefined"):
        return None
    return crs if crs.axis_info[0].unit_conversion_factor > 0 else None


def is_geographic(crs: CRS | None) -> bool:
    """Tell whether a CRS says that the coordinates are longitude and latitude."""
    known = known_crs(crs)
    return known is not None and bool(known.is_geographic)


def geometry_of(data: object) -> GeoSeries | None:
    """Return the GeoSeries of a GeoDataFrame, GeoSeries or sequence of geometries, else None."""
    # A GeoDataFrame that has lost its geometry column has no `geom_type`, and is a plain table.
    if hasattr(data, "geom_type") and hasattr(data, "index") and hasattr(data, "geometry"):
        return data.geometry
    data = as_pandas(data)
    if isinstance(data, pd.DataFrame) or getattr(data, "dtype", np.dtype(object)).kind != "O":
        return None
    try:
        if not isinstance(data, Iterable) or not any(hasattr(item, "geom_type") for item in data):
            return None
    except TypeError:  # an array of no dimensions
        return None
    import geopandas

    try:
        return geopandas.GeoSeries(data)
    except TypeError:
        raise InputError("the geometries are mixed with values that are not geometries") from None


def check_present(geometry: GeoSeries, ids: pd.Index) -> None:
    """Refuse missing and empty geometries."""
    import shapely

    shapes = np.asarray(geometry.array)
    absent = shapely.is_missing(shapes) | shapely.is_empty(shapes)
    if absent.any():
        raise InputError(f"the geometry is missing or empty in {name_areas(ids, absent)}")


def _centres(shapes: Array, degrees: bool) -> Floats:
    """Return planar centroids, but spherical ones for areas that span the date line or a pole."""
    import shapely

    centres = shapely.centroid(shapes)
    xy = np.column_stack([shapely.get_x(centres), shapely.get_y(centres)])
    if degrees:
        west, south, east, north = shapely.bounds(shapes).T
        cut = np.flatnonzero((east - west > 180) & (np.maximum(north, -south) <= 90 + 1e-9))
        if len(cut):
            from arealstats.core.geometry.sphere import spherical_centroids

            lonlat = spherical_centroids(shapes[cut])
            # Where the map's longitudes run from 0 to 360, so must those of the centroids.
            lonlat[(lonlat[:, 0] < 0) & (west[cut] >= 0), 0] += 360
            xy[cut] = np.where(np.isnan(lonlat), xy[cut], lonlat)
    return xy


def _with_heights(name: str, shapes: Array, xy: Floats, spatial: bool) -> Floats:
    """Add the points' Z where it can be used, and say so where it is left out."""
    import shapely

    if not shapely.has_z(shapes).any() or shapely.get_type_id(shapes).any():
        return xy
    z = shapely.get_z(shapes)
    if np.isnan(z).all() or np.ptp(z) == 0:
        return xy
    if spatial and np.isfinite(z).all():
        return np.column_stack([xy, z])
    warn(
        f"the Z of {name} is not used: only knearneigh and dnearneigh use it, where the points are "
        "planar and all have one. force_2d() drops it"
    )
    return xy


def _from_columns(name: str, coords: object, spatial: bool) -> tuple[Floats, bool]:
    xy = as_floats(name, coords)
    if xy.size == 0:
        raise InputError(f"{name} is empty")
    if xy.ndim != 2 or xy.shape[1] < 2 or (xy.shape[1] > 2 and not spatial):
        raise InputError(f"{name} must have two columns, x then y; its shape is {xy.shape}")
    columns = getattr(coords, "columns", ("", ""))
    names = [str(column).lower() for column in columns]
    if names[0] in _LATITUDE_NAMES and names[1] in _LONGITUDE_NAMES:
        warn(f"{name} has latitude first; the columns look swapped (longitude comes first)")
    if names[2:] not in ([], ["z"], ["2"]):
        warn(f"all {len(names)} columns of {name} are used as coordinates: {listing(columns)}")
    return xy, names[0] in _LONGITUDE_NAMES and names[1] in _LATITUDE_NAMES


def as_points(
    coords: object,
    *,
    row_names: object = None,
    name: str = "coords",
    longlat: object = None,
    spatial: bool = False,
) -> Points:
    """Read an (n, 2) array, a two-column frame or geometries (polygons give their centres).

    `longlat` says that geometries without a CRS are in degrees. `spatial` admits further columns,
    and the Z of points.
    """
    geometry = geometry_of(coords)
    if geometry is None:
        xy, degrees = _from_columns(name, as_pandas(coords), spatial)
        ids = renamed(index_of(coords), row_names)
    else:
        ids = renamed(index_of(coords), row_names)
        check_present(geometry, ids)
        if len(ids) == 0:
            raise InputError(f"{name} is empty")
        shapes, degrees = np.asarray(geometry.array), is_on_the_globe(geometry)
        curved = degrees or (isinstance(longlat, bool | np.bool_) and bool(longlat))
        xy = _with_heights(name, shapes, _centres(shapes, curved), spatial and not curved)
    unusable = ~(np.abs(xy) < 1e150).all(axis=1)  # larger values overflow when squared
    if unusable.any():
        raise InputError(f"{name} is missing (NaN) or infinite in {name_areas(ids, unusable)}")
    attrs = getattr(coords, "attrs", {})  # which `read_satscan` fills in
    earth = SATSCAN_SPHERE if attrs.get("earth") == "satscan" else ELLIPSOID
    return Points(xy, ids, geometry, degrees, earth, attrs.get("merged", {}))

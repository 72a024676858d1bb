"""From arrays, frames and geometries to plain coordinates with ids."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from arealstats.core import checks
from arealstats.core.align import as_floats
from arealstats.core.errors import InputError, name_areas, warn
from arealstats.core.ids import index_of, renamed
from arealstats.core.types import Floats

_LONGITUDE_NAMES = {"lon", "long", "lng", "longitude"}
_LATITUDE_NAMES = {"lat", "latitude"}


@dataclass(frozen=True, eq=False)
class Points:
    """One location per area.

    Attributes
    ----------
    xy : ndarray of shape (n, 2)
    ids : pandas.Index
    geometry : GeoSeries or None
        The geometries that the locations came from, if any.
    degrees : bool
        Whether the input says that it is in degrees, by its CRS or its column names.
    """

    xy: Floats
    ids: pd.Index
    geometry: Any = None
    degrees: bool = False

    def __len__(self) -> int:
        return len(self.ids)

    @property
    def crs(self) -> Any:
        """The coordinate reference system, or None."""
        return None if self.geometry is None else self.geometry.crs

    def check_longlat(self, longlat: Any) -> bool:
        """Check that the coordinates can be read as `longlat` says, and return it."""
        if not checks.flag("longlat", longlat):
            if self.degrees:
                warn(
                    "the coordinates are degrees but are used as planar coordinates; "
                    "pass longlat=True or project the map"
                )
            return False
        if self.crs is not None and self.crs.is_projected:
            raise InputError(f"longlat=True, but the map is projected ({self.crs.name})")
        beyond = np.abs(self.xy[:, 1]) > 90
        if beyond.any():
            raise InputError(
                f"latitude is beyond ±90 in {name_areas(self.ids, beyond)}. Are the columns "
                "swapped (longitude comes first), or the coordinates not degrees?"
            )
        beyond = np.abs(self.xy[:, 0]) > 360
        if beyond.any():
            raise InputError(f"longitude is beyond ±360 in {name_areas(self.ids, beyond)}")
        return True


def geometry_of(data: Any) -> Any:
    """Return the GeoSeries of a GeoDataFrame, GeoSeries or sequence of geometries, else None."""
    if hasattr(data, "geom_type") and hasattr(data, "crs") and hasattr(data, "index"):
        return data.geometry
    if isinstance(data, pd.DataFrame) or getattr(data, "dtype", np.dtype(object)).kind != "O":
        return None
    try:
        if not any(hasattr(item, "geom_type") for item in data):
            return None
    except TypeError:
        return None
    import geopandas

    try:
        return geopandas.GeoSeries(data)
    except TypeError:
        raise InputError("the geometries are mixed with values that are not geometries") from None


def check_present(geometry: Any, ids: pd.Index) -> None:
    """Refuse missing and empty geometries."""
    import shapely

    shapes = np.asarray(geometry.array)
    absent = shapely.is_missing(shapes) | shapely.is_empty(shapes)
    if absent.any():
        raise InputError(f"the geometry is missing or empty in {name_areas(ids, absent)}")


def as_points(coords: Any, *, row_names: Any = None, name: str = "coords") -> Points:
    """Read an (n, 2) array, a two-column frame or geometries (polygons give planar centroids)."""
    geometry = geometry_of(coords)
    if geometry is not None:
        import shapely

        ids = renamed(index_of(coords), row_names)
        check_present(geometry, ids)
        centres = shapely.centroid(np.asarray(geometry.array))
        xy = np.column_stack([shapely.get_x(centres), shapely.get_y(centres)])
        degrees = geometry.crs is not None and geometry.crs.is_geographic
    else:
        xy = as_floats(name, coords)
        if xy.size and (xy.ndim != 2 or xy.shape[1] != 2):
            raise InputError(f"{name} must have two columns, x then y; its shape is {xy.shape}")
        if xy.size == 0:
            raise InputError(f"{name} is empty")
        ids = renamed(index_of(coords), row_names)
        x_name, y_name = (str(c).lower() for c in [*getattr(coords, "columns", ()), "", ""][:2])
        if x_name in _LATITUDE_NAMES and y_name in _LONGITUDE_NAMES:
            warn(f"{name} has latitude first; the columns look swapped (longitude comes first)")
        degrees = x_name in _LONGITUDE_NAMES and y_name in _LATITUDE_NAMES
    if xy.size == 0:
        raise InputError(f"{name} is empty")
    unusable = ~(np.abs(xy) < 1e150).all(axis=1)  # larger values overflow when squared
    if unusable.any():
        raise InputError(f"{name} is missing (NaN) or infinite in {name_areas(ids, unusable)}")
    return Points(xy, ids, geometry, degrees)

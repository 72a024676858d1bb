"""One point for each area, as R's sf package finds it."""

from __future__ import annotations

import numpy as np

from arealstats.core import checks
from arealstats.core.errors import InputError
from arealstats.core.geometry.coords import check_degrees, check_present, geometry_of, is_geographic
from arealstats.core.stand_ins import GeoSeries
from arealstats.core.types import Array, Coordinates
from arealstats.neighbours.parameters import documented


def _largest_parts(shapes: Array, spherical: bool) -> Array:
    import shapely

    from arealstats.core.geometry.sphere import polygon_moments, simple_parts

    parts, owners = simple_parts(shapes)
    polygon = shapely.get_dimensions(parts) == 2
    parts, owners = parts[polygon], owners[polygon]
    sizes = np.linalg.norm(polygon_moments(parts), axis=1) if spherical else shapely.area(parts)
    order = np.lexsort((-sizes, owners))
    areas, first = np.unique(owners[order], return_index=True)
    shapes = shapes.copy()
    shapes[areas] = parts[order[first]]
    return shapes


@documented
def centroids(
    x: Coordinates, *, of_largest_polygon: bool = False, use_s2: bool = True
) -> GeoSeries:
    """Return each area's centroid, on the sphere if the CRS is geographic (R: ``sf::st_centroid``).

    Functions that are given polygons take planar centroids. Give them these points instead to get
    the numbers of an R script that calls ``st_centroid`` on a map in longitude and latitude.

    Parameters
    ----------
    x : GeoDataFrame or GeoSeries
        The map.
    of_largest_polygon : bool
        Use only the largest part of an area that has several.
    use_s2 : bool
        False takes degrees as planar, as R does after ``sf_use_s2(FALSE)``.

    Returns
    -------
    GeoSeries
        Points, with the index and the CRS of `x`.

    Examples
    --------
    >>> import geopandas, shapely
    >>> cell = geopandas.GeoSeries([shapely.box(0, 40, 20, 80)], crs="EPSG:4326")
    >>> round(float(ar.centroids(cell).y[0]), 1)
    56.2
    """
    import geopandas
    import shapely

    from arealstats.core.geometry.sphere import spherical_centroids

    geometry = geometry_of(x)
    if geometry is None:
        raise InputError(f"x must be a GeoDataFrame or GeoSeries; got {type(x).__name__}")
    check_present(geometry, geometry.index)
    shapes = np.asarray(geometry.array)
    spherical = checks.flag("use_s2", use_s2) and is_geographic(geometry.crs)
    if checks.flag("of_largest_polygon", of_largest_polygon):
        shapes = _largest_parts(shapes, spherical)
    points = shapely.centroid(shapes)
    if spherical:
        check_degrees(shapely.get_coordinates(points), geometry.index)
        lonlat = spherical_centroids(shapes)
        found = ~np.isnan(lonlat[:, 0]) & (shapely.get_type_id(shapes) != 0)
        points[found] = shapely.points(lonlat[found])
    return geopandas.GeoSeries(points, geometry.index, geometry.crs)

"""Centroids of shapes in longitude and latitude, with great circles for edges.

A shape's centroid lies along the integral of the position vector over it. For a polygon that is
half the sum, over its edges, of each edge's length times the pole of its great circle (Brock 1975).
"""

import numpy as np
import shapely

from arealstats.core.types import Array, Floats, Ints


def simple_parts(shapes: Array) -> tuple[Array, Ints]:
    """Return the points, lines and polygons of any shapes, and the shape that each comes from."""
    parts, owners = shapes, np.arange(len(shapes))
    while (shapely.get_type_id(parts) > 3).any():
        parts, index = shapely.get_parts(parts, return_index=True)
        owners = owners[index]
    filled = ~shapely.is_empty(parts)
    return parts[filled], owners[filled]


def _vectors(lonlat: Floats) -> Floats:
    lon, lat = np.radians(lonlat).T
    return np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])


def _sums(groups: Ints, rows: Floats, count: int) -> Floats:
    return np.column_stack([np.bincount(groups, column, count) for column in rows.T]).astype(float)


def _along(lines: Array) -> tuple[Floats, Floats]:
    """Return the integrals of position along each line, and over what it encloses as a ring."""
    lonlat, line = shapely.get_coordinates(lines, return_index=True)
    points, joined = _vectors(lonlat), line[1:] == line[:-1]
    start, end, line = points[:-1][joined], points[1:][joined], line[1:][joined]
    # The cross product of the sum and the difference keeps its digits for a short edge.
    middle, pole = start + end, np.cross(start + end, end - start)
    chord, span = np.linalg.norm(end - start, axis=1), np.linalg.norm(middle, axis=1)
    size = np.maximum(np.linalg.norm(pole, axis=1), 1e-300)
    length = _sums(line, middle * (chord / np.maximum(span, 1e-300))[:, None], len(lines))
    area = _sums(line, pole * (np.arctan2(chord, span) / size)[:, None], len(lines))
    return length, area


def polygon_moments(polygons: Array) -> Floats:
    """Return the integral of position over each polygon. A ring encloses its smaller side."""
    rings, polygon = shapely.get_rings(polygons, return_index=True)
    length, area = _along(rings)
    # A cap drawn as a box from -180 to 180 has one edge that is meant to go right round.
    flat = np.linalg.norm(area, axis=1) < 1e-14 * np.linalg.norm(length, axis=1)
    length[flat], area[flat] = _along(shapely.segmentize(rings[flat], 1.0))
    outer = np.diff(polygon, prepend=-1) > 0
    sign = np.sign((length * area).sum(axis=1)) * np.where(outer, 1, -1)
    return _sums(polygon, area * sign[:, None], len(polygons))


def spherical_centroids(shapes: Array) -> Floats:
    """Return each shape's centroid as longitude and latitude; NaN where it has no direction."""
    parts, owners = simple_parts(shapes)
    dimension, moments = shapely.get_dimensions(parts), np.zeros((len(parts), 3))
    moments[dimension == 0] = _vectors(shapely.get_coordinates(parts[dimension == 0]))
    moments[dimension == 1] = _along(parts[dimension == 1])[0]
    moments[dimension == 2] = polygon_moments(parts[dimension == 2])
    moments[dimension < shapely.get_dimensions(shapes)[owners]] = 0
    x, y, z = _sums(owners, moments, len(shapes)).T
    lonlat = np.degrees(np.column_stack([np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))]))
    lonlat[(x == 0) & (y == 0) & (z == 0)] = np.nan
    return lonlat

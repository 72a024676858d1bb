"""Distances between two points: planar, on the WGS 84 ellipsoid, and on a sphere."""

import math
from typing import Any

import numpy as np

from arealstats.core.jit import inline, kernel
from arealstats.core.types import Floats, Ints

# spdep measures planar distance with hypot and smerc with a plain square root. The two can differ
# in the last bit, which decides ties, so both are kept.
PLANAR, PLANAR_ROOT = 0, 1
SPACE = 2  # any number of columns
ELLIPSOID, SPHERE, SATSCAN_SPHERE = 3, 4, 5  # from here on, coordinates are degrees

EQUATORIAL_RADIUS_KM = 6378.137
FLATTENING = 1 / 298.257223563
MEAN_RADIUS_KM = 6371.01  # the sphere of the S2 geometry library, which sf uses
SATSCAN_RADIUS_KM = 6367.0
_RADIANS = math.pi / 180


@kernel
def ellipsoid(lon1: float, lat1: float, lon2: float, lat2: float) -> float:
    """Return kilometres by Andoyer's formula (Meeus, Astronomical Algorithms, chapter 11)."""
    mean_lat = (lat1 * _RADIANS + lat2 * _RADIANS) / 2
    half_lat = (lat1 * _RADIANS - lat2 * _RADIANS) / 2
    half_lon = (lon1 * _RADIANS - lon2 * _RADIANS) / 2
    sin_mean, cos_mean = math.sin(mean_lat) ** 2, math.cos(mean_lat) ** 2
    sin_lat, cos_lat = math.sin(half_lat) ** 2, math.cos(half_lat) ** 2
    sin_lon, cos_lon = math.sin(half_lon) ** 2, math.cos(half_lon) ** 2
    s = sin_lat * cos_lon + cos_mean * sin_lon
    c = cos_lat * cos_lon + sin_mean * sin_lon
    if s < 1e-32:
        return 0.0
    omega = math.atan(math.sqrt(s / c))
    r = math.sqrt(s * c) / omega
    first = FLATTENING * ((3 * r - 1) / (2 * c)) * sin_mean * cos_lat
    second = FLATTENING * ((3 * r + 1) / (2 * s)) * cos_mean * sin_lat
    return 2 * omega * EQUATORIAL_RADIUS_KM * (1 + first - second)


@kernel
def _arc(lon1: float, lat1: float, lon2: float, lat2: float) -> float:
    """Return the angle between two points of a sphere by the haversine formula."""
    across = math.cos(lat1 * _RADIANS) * math.cos(lat2 * _RADIANS)
    h = math.sin((lat1 - lat2) * _RADIANS / 2) ** 2
    h += across * math.sin((lon1 - lon2) * _RADIANS / 2) ** 2
    return 2 * math.asin(math.sqrt(min(h, 1.0)))


@inline
def on_earth(metric: int, lon1: float, lat1: float, lon2: float, lat2: float) -> float:
    """Return kilometres in one of the metrics for degrees."""
    if metric == ELLIPSOID:
        return ellipsoid(lon1, lat1, lon2, lat2)
    radius = MEAN_RADIUS_KM if metric == SPHERE else SATSCAN_RADIUS_KM
    return radius * _arc(lon1, lat1, lon2, lat2)


@inline
def distance(xy: Floats, i: int, j: int, metric: int) -> float:
    """Return the distance between rows `i` and `j` in one of the metrics above."""
    if metric == PLANAR:
        return math.hypot(xy[i, 0] - xy[j, 0], xy[i, 1] - xy[j, 1])
    if metric == PLANAR_ROOT:
        return math.sqrt((xy[i, 0] - xy[j, 0]) ** 2 + (xy[i, 1] - xy[j, 1]) ** 2)
    if metric == SPACE:
        squares = 0.0
        for axis in range(xy.shape[1]):
            squares += (xy[i, axis] - xy[j, axis]) ** 2
        return math.sqrt(squares)
    return on_earth(metric, xy[i, 0], xy[i, 1], xy[j, 0], xy[j, 1])


@kernel
def _pair_distances(xy: Floats, first: Ints, second: Ints, metric: int) -> Floats:
    out = np.empty(len(first))
    for k in range(len(first)):
        out[k] = distance(xy, first[k], second[k], metric)
    return out


def pair_distances(xy: Floats, first: Ints, second: Ints, metric: int) -> Floats:
    """Return the distance between rows ``first[k]`` and ``second[k]``, for each k."""
    return _pair_distances(xy, np.array(first, np.int32), np.array(second, np.int32), metric)


def embed(xy: Floats, metric: int) -> Floats:
    """Return coordinates for a KD-tree, in which no straight line exceeds the true distance."""
    if metric < ELLIPSOID:
        return xy
    lon, lat = np.radians(xy).T
    cos_lat, sin_lat = np.cos(lat), np.sin(lat)
    radius, squash = np.full(1, MEAN_RADIUS_KM if metric == SPHERE else SATSCAN_RADIUS_KM), 1.0
    if metric == ELLIPSOID:
        squash = (1 - FLATTENING) ** 2
        # Andoyer's formula can fall short of the geodesic by about the flattening squared.
        radius = EQUATORIAL_RADIUS_KM * (1 - 1e-4) / np.sqrt(1 - (1 - squash) * sin_lat**2)
    ring = radius * cos_lat
    return np.column_stack([ring * np.cos(lon), ring * np.sin(lon), radius * squash * sin_lat])


def widen(radius: Any, metric: int) -> Any:
    """Pad a search radius in `embed` coordinates by more than rounding can take from it."""
    return radius * (1 + 1e-12) + (1e-9 if metric >= ELLIPSOID else 1e-150)

"""Distances between two points: planar, on the WGS 84 ellipsoid, and on a sphere."""

import math
from typing import TypeVar

import numpy as np

from arealstats.core.kernels.elementary import asin, atan, cos, sin, square
from arealstats.core.kernels.jit import inline, kernel
from arealstats.core.types import Floats, Ints, Real, Word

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

Length = TypeVar("Length", float, Floats)


@kernel
def ellipsoid(lon1: Real, lat1: Real, lon2: Real, lat2: Real) -> Real:
    """Return kilometres by Andoyer's formula (Meeus, Astronomical Algorithms, chapter 11)."""
    mean_lat = (lat1 * _RADIANS + lat2 * _RADIANS) / 2
    half_lat = (lat1 * _RADIANS - lat2 * _RADIANS) / 2
    half_lon = (lon1 * _RADIANS - lon2 * _RADIANS) / 2
    sin_mean, cos_mean = square(sin(mean_lat)), square(cos(mean_lat))
    sin_lat, cos_lat = square(sin(half_lat)), square(cos(half_lat))
    sin_lon, cos_lon = square(sin(half_lon)), square(cos(half_lon))
    s = sin_lat * cos_lon + cos_mean * sin_lon
    c = cos_lat * cos_lon + sin_mean * sin_lon
    # Coincident points would give 0/0, so their s becomes 1 and their result is multiplied by 0.
    # An `if` cannot do this, since the same lines run on numbers in a kernel and on arrays.
    apart = s >= 1e-32
    s = s + (s < 1e-32)
    omega = atan(np.sqrt(s / c))
    r = np.sqrt(s * c) / omega
    first = FLATTENING * ((3 * r - 1) / (2 * c)) * sin_mean * cos_lat
    second = FLATTENING * ((3 * r + 1) / (2 * s)) * cos_mean * sin_lat
    return 2 * omega * EQUATORIAL_RADIUS_KM * (1 + first - second) * apart


@kernel
def _arc(lon1: Real, lat1: Real, lon2: Real, lat2: Real) -> Real:
    """Return the angle between two points of a sphere by the haversine formula."""
    across = cos(lat1 * _RADIANS) * cos(lat2 * _RADIANS)
    h = square(sin((lat1 - lat2) * _RADIANS / 2))
    h += across * square(sin((lon1 - lon2) * _RADIANS / 2))
    return 2 * asin(np.sqrt(np.minimum(h, 1.0)))


@inline
def on_earth(metric: int, lon1: Real, lat1: Real, lon2: Real, lat2: Real) -> Real:
    """Return kilometres in one of the metrics for degrees."""
    if metric == ELLIPSOID:
        return ellipsoid(lon1, lat1, lon2, lat2)
    radius = MEAN_RADIUS_KM if metric == SPHERE else SATSCAN_RADIUS_KM
    return radius * _arc(lon1, lat1, lon2, lat2)


@inline
def distance(xy: Floats, i: Word, j: Word, metric: int) -> Real:
    """Return the distance between rows `i` and `j` in one of the metrics above."""
    if metric == PLANAR:
        return np.hypot(xy[i, 0] - xy[j, 0], xy[i, 1] - xy[j, 1])
    if metric == PLANAR_ROOT:
        return np.sqrt(square(xy[i, 0] - xy[j, 0]) + square(xy[i, 1] - xy[j, 1]))
    if metric == SPACE:
        squares = 0.0
        for axis in range(xy.shape[1]):
            squares += square(xy[i, axis] - xy[j, axis])
        return np.sqrt(squares)
    return on_earth(metric, xy[i, 0], xy[i, 1], xy[j, 0], xy[j, 1])


@kernel
def _pair_distances(xy: Floats, first: Ints, second: Ints, metric: int) -> Floats:
    out = np.empty(len(first))
    for k in range(len(first)):
        out[k] = distance(xy, first[k], second[k], metric)
    return out


@_pair_distances.plainly(lambda _, first, *__: 1e-4 + 6e-7 * len(first))
def _pair_distances_plainly(xy: Floats, first: Ints, second: Ints, metric: int) -> Floats:
    return distance(xy, first, second, metric)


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


def widen(radius: Length, metric: int) -> Length:
    """Pad a search radius in `embed` coordinates by more than rounding can take from it."""
    return radius * (1 + 1e-12) + (1e-9 if metric >= ELLIPSOID else 1e-150)

"""Neighbours in one direction."""

from __future__ import annotations

import math
from typing import Literal, TypeAlias

import numpy as np

from arealstats.core import checks
from arealstats.core.geometry.coords import as_points
from arealstats.core.types import Coordinates, Floats
from arealstats.neighbours.distance import dnearneigh
from arealstats.neighbours.parameters import documented
from arealstats.neighbours.structure import Neighbours

AngleUnit: TypeAlias = Literal["degrees", "radians"]


@documented
def rotation(xy: Coordinates, angle: float) -> Floats:
    """Turn points anticlockwise about the origin (R: ``Rotation``).

    Parameters
    ----------
    xy : array of shape (n, 2), DataFrame or GeoSeries
        The points. Polygons give their planar centroids.
    angle : float
        In radians.

    Returns
    -------
    ndarray of shape (n, 2)
        The new x and y, in the same order.

    Examples
    --------
    >>> ar.rotation([[2, 0]], np.pi / 2).round(9).tolist()
    [[0.0, 2.0]]
    """
    angle, (x, y) = checks.number("angle", angle), as_points(xy, name="xy").xy.T
    cos, sin = math.cos(angle), math.sin(angle)
    return np.column_stack([x * cos - y * sin, x * sin + y * cos])


@documented
def tolerance_nb(
    coords: Coordinates,
    *,
    unit_angle: AngleUnit = "degrees",
    max_dist: float | None = None,
    tolerance: float,
    rot_angle: float = 0,
) -> Neighbours:
    """Link points that lie nearly north and south of each other (R: ``tolerance.nb``).

    Points at one place have no direction, and are not linked.

    Parameters
    ----------
    unit_angle : {"degrees", "radians"}
        The unit of both angles.
    max_dist : float, optional
        The greatest length of a link, in the plane.
    tolerance : float
        The greatest angle between a link and the y axis.
    rot_angle : float
        Turn the points anticlockwise by this first, to look along the direction that is so far
        clockwise from north.

    Examples
    --------
    >>> ar.tolerance_nb([[0, 0], [0.1, 1], [1, 0]], tolerance=10)[0].tolist()
    [1]
    """
    degrees = checks.choice("unit_angle", unit_angle, AngleUnit) == "degrees"
    tolerance = checks.number("tolerance", tolerance, low=0)
    turn = checks.number("rot_angle", rot_angle)
    reach = np.inf if max_dist is None else checks.number("max_dist", max_dist, low=0)
    points = as_points(coords)
    points.check_longlat(False)
    xy = rotation(points.xy, math.pi / 180 * turn if degrees else turn)
    near = dnearneigh(xy, 0, reach, longlat=False)
    across, along = np.abs(xy[near.origins] - xy[near.indices]).T
    with np.errstate(all="ignore"):
        angles = math.pi / 2 - np.arctan(along / across)
    kept = (angles * 180 / math.pi if degrees else angles) <= tolerance
    return Neighbours.from_pairs(near.origins[kept], near.indices[kept], points.ids)

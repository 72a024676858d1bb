"""Finding the polygon that each case lies in."""

import numpy as np

from arealstats.core.account import announce
from arealstats.core.errors import InputError, spelt
from arealstats.core.geometry.coords import known_crs
from arealstats.core.stand_ins import CRS, GeoSeries
from arealstats.core.types import Floats, Ints
from arealstats.io.tables.table import Table

_WGS_84 = 4326  # its EPSG code


def _hits(points: GeoSeries, shapes: GeoSeries) -> Ints:
    """Return pairs of a point and a polygon that holds it, in order of both."""
    import shapely

    pairs = shapely.STRtree(points.to_numpy()).query(shapes.to_numpy(), "intersects")[::-1]
    return pairs[:, np.lexsort(pairs[::-1])]


def points_of(table: Table, x: str, y: str, shapes: GeoSeries) -> GeoSeries:
    """Return a table's points: in the map's CRS, or in WGS 84 if they only fit the map so."""
    import geopandas

    east, north = table.numbers(x).values, table.numbers(y).values
    known, crs = np.isfinite(east + north), known_crs(shapes.crs)

    def reading(first: Floats, second: Floats, system: CRS | int | None) -> tuple[GeoSeries, int]:
        """Return the points if they are in this system, and how many then lie on the map."""
        points = geopandas.GeoSeries.from_xy(first, second, crs=system).where(known)
        points = points if system is crs else points.to_crs(crs)
        return points, len(np.unique(_hits(points, shapes)[0]))

    points, inside = reading(east, north, crs)
    projected = crs is not None and crs.is_projected
    if projected and np.median(np.abs([east[known], north[known]])) <= 360:
        degrees, more = reading(east, north, _WGS_84)
        if more > inside:
            announce(
                "points in degrees",
                f"{x!r} and {y!r} in {table.source} were read as longitude and latitude in WGS 84",
            )
            return degrees
    if not inside:
        systems = [crs, _WGS_84] if projected else [crs]
        swapped = any(reading(north, east, system)[1] for system in systems)
        advice = f"are {spelt('x')} and {spelt('y')} swapped?"
        raise InputError(
            f"no point of {table.source} lies on the map; "
            f"{advice if swapped else 'are they in the same coordinate system?'}"
        )
    return points


def containing(table: Table, points: GeoSeries, shapes: GeoSeries) -> Ints:
    """Return the position of each point's polygon, or -1, and report those that have none."""
    if known_crs(points.crs) is not None and known_crs(shapes.crs) is not None:
        points = points.to_crs(shapes.crs)
    rows, areas = _hits(points, shapes)
    if not len(rows):
        raise InputError(
            f"no point of {table.source} lies on the map; are they in the same coordinate system?"
        )
    found = np.full(len(points), -1)
    inside, first, times = np.unique(rows, return_index=True, return_counts=True)
    found[inside] = areas[first]
    nowhere = (points.isna() | points.is_empty).to_numpy()
    for rule, which, fate in (
        ("points left out", np.flatnonzero(nowhere), "have no coordinates and were left out"),
        (
            "points left out",
            np.flatnonzero((found < 0) & ~nowhere),
            "fall outside the map and were left out",
        ),
        (
            "points on borders",
            inside[times > 1],
            "lie on a border, and each was counted in the first of its areas",
        ),
    ):
        if len(which):
            announce(
                rule, f"{len(which):,} of {len(points):,} points {fate}: {table.place(*which)}"
            )
    return found

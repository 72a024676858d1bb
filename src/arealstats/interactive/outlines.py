"""A map as whole numbers on a flat grid, with no more detail than a page can carry."""

from dataclasses import dataclass

import numpy as np
import shapely

from arealstats.core.geometry.coords import is_on_the_globe
from arealstats.core.stand_ins import GeoSeries
from arealstats.core.types import Array, Floats, Ints
from arealstats.plot import canvas

GRID = 2**22  # steps across the map: 10 m if it shows the whole earth
MOST_VERTICES = 150_000
_POLYGONS = (shapely.GeometryType.POLYGON, shapely.GeometryType.MULTIPOLYGON)


@dataclass(frozen=True, eq=False)
class Outlines:
    """Areas hold parts, parts hold rings (the outer one first), and rings hold vertices."""

    centres: Ints
    vertices: Ints
    parts_per_area: Ints
    rings_per_part: Ints
    vertices_per_ring: Ints


def _polygons(shapes: Array) -> tuple[Array, Ints]:
    """Return the polygons, and the area that each belongs to. If any area has none, return none."""
    parts, areas = shapely.get_parts(shapes, return_index=True)
    parts, inner = shapely.get_parts(parts, return_index=True)  # from within collections
    keep = np.isin(shapely.get_type_id(parts), _POLYGONS) & ~shapely.is_empty(parts)
    keep &= len(np.unique(areas[inner][keep])) == len(shapes)
    return parts[keep], areas[inner][keep]


def _thinned(rings: Array) -> tuple[Floats, Ints]:
    """Return vertices and their rings. Each ring loses detail in proportion to its own size, so a
    city's tracts keep their shape beside a desert's, and none collapses."""
    xy, owners = shapely.get_coordinates(rings, return_index=True)
    allowed = max(MOST_VERTICES, 8 * len(rings))
    if len(xy) > allowed:
        lines = shapely.linestrings(xy, indices=owners)
        west, south, east, north = shapely.bounds(rings).T
        for share in 2.0 ** np.arange(-11, -2):
            tolerance = share * np.minimum(east - west, north - south)
            lines = shapely.simplify(lines, tolerance, preserve_topology=False)
            if shapely.get_num_coordinates(lines).sum() <= allowed:
                break
        xy, owners = shapely.get_coordinates(lines, return_index=True)
    return xy, owners


def _flattened(centres: Floats, xy: Floats, owners: Ints) -> tuple[Floats, Floats]:
    """Join a map that the 180th meridian cuts, and shorten the degrees of longitude."""
    centres, xy = centres.copy(), xy.copy()
    east = np.concatenate([centres[:, 0], xy[:, 0]])
    if np.ptp(east % 360) < np.ptp(east) - 90:
        centres[:, 0] %= 360
        western = np.bincount(owners, xy[:, 0]) < 0  # whole rings move, so that none is torn
        xy[:, 0] += 360 * western[owners]
    middle = np.clip((centres[:, 1].min() + centres[:, 1].max()) / 2, -80, 80)
    scale = np.array([np.cos(np.radians(middle)), 1])
    return centres * scale, xy * scale


def outlines_of(shapes: GeoSeries, longlat: bool = False) -> Outlines:
    """Prepare a GeoSeries for drawing. `longlat` says that one without a CRS is in degrees."""
    centres = canvas.centres(shapes)
    parts, areas = _polygons(np.asarray(shapes.array))
    rings, part_of_ring = shapely.get_rings(parts, return_index=True)
    xy, owners = _thinned(rings)
    if longlat or is_on_the_globe(shapes):
        centres, xy = _flattened(centres, xy, owners)
    everything = np.vstack([centres, xy])
    corner, span = everything.min(axis=0), np.ptp(everything, axis=0).max() or 1.0
    on_grid = np.rint((everything - corner) * (GRID / span)).astype(np.int32)
    return Outlines(
        on_grid[: len(centres)],
        on_grid[len(centres) :],
        np.bincount(areas, minlength=len(centres)),
        np.bincount(part_of_ring),
        np.bincount(owners),
    )

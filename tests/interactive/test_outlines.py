"""Maps as whole numbers on a flat grid."""

import geopandas
import numpy as np
import pytest
import shapely

from arealstats.interactive import outlines


def test_a_map_across_the_date_line_is_in_one_piece():
    fiji = shapely.MultiPolygon([shapely.box(179, -1, 180, 1), shapely.box(-180, -1, -179, 1)])
    shapes = geopandas.GeoSeries(
        [shapely.box(178, -1, 179, 1), fiji, shapely.box(-179, -1, -178, 1)], crs=4326
    )
    found = outlines.outlines_of(shapes)
    assert (4 * found.centres[:, 0] / outlines.GRID).tolist() == pytest.approx([0.5, 2, 3.5])
    assert (4 * found.vertices / outlines.GRID).max(axis=0).tolist() == pytest.approx([4, 2])


def test_detail_is_thinned_without_losing_small_areas():
    radii = np.geomspace(1, 1000, 100)
    discs = geopandas.GeoSeries(shapely.buffer(shapely.points(radii, 0), radii, quad_segs=1000))
    found = outlines.outlines_of(discs)
    assert len(found.vertices) <= outlines.MOST_VERTICES < discs.count_coordinates().sum()
    rings = np.split(found.vertices * (2000 / outlines.GRID), found.vertices_per_ring.cumsum()[:-1])
    assert [shapely.Polygon(r).area for r in rings] == pytest.approx(np.pi * radii**2, rel=0.01)

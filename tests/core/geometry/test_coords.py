"""Locations as other programs write them: across the date line, or with a Z."""

import geopandas
import numpy as np
import pandas as pd
import pytest
from shapely import MultiPolygon, box

import arealstats as ar

SPLIT = MultiPolygon([box(179, -17, 180, -16), box(-180, -17, -179, -16)])
XYZ = np.array([(0, 0, 0), (1, 0, 9), (0, 2, 0), (5, 5, 1)], float)


def lists(nb):
    return [row.tolist() for row in nb]


@pytest.mark.parametrize(("crs", "options"), [(4326, {}), (None, {"longlat": True})])
def test_an_area_across_the_date_line_is_beside_its_neighbours(crs, options):
    shapes = [SPLIT, box(178, -17, 179, -16), box(-179, -17, -178, -16), box(0, -17, 1, -16)]
    areas = geopandas.GeoSeries(shapes, crs=crs)
    nearest = ar.knearneigh(areas, k=2, **options)
    assert (abs(nearest.x[0, 0]), sorted(nearest.nn[0])) == (pytest.approx(180), [1, 2])
    assert nearest.distances[0] == pytest.approx(1.5 * 111.2 * np.cos(np.radians(16.5)), rel=0.01)
    scan = ar.scan_test(areas, [30, 30, 30, 3], [100, 100, 100, 900], longlat=True, nsim=0)
    assert (sorted(scan.clusters[0].ids), scan.clusters[0].max_dist < 330) == ([0, 1, 2], True)


def test_a_map_from_0_to_360_cut_at_greenwich():
    cut = MultiPolygon([box(357, 50, 360, 51), box(0, 50, 1, 51)])
    areas = geopandas.GeoSeries([cut, box(2, 50, 3, 51)], crs=4326)
    assert ar.knearneigh(areas).x[0, 0] == pytest.approx(359, abs=0.01)


@pytest.mark.parametrize("points", [XYZ, geopandas.GeoSeries.from_xy(*XYZ.T)])
def test_a_third_dimension_counts(points):
    assert ar.knearneigh(points).nn.ravel().tolist() == [2, 0, 0, 2]
    assert lists(ar.dnearneigh(points, 0, 6)) == [[2], [], [0, 3], [2]]


def test_a_dimension_that_is_dropped_or_doubtful_is_announced():
    points = geopandas.GeoSeries.from_xy(*XYZ.T)
    for call in (ar.tri2nb, lambda p: ar.knearneigh(p.set_crs(4326))):
        with pytest.warns(ar.ArealstatsWarning, match="Z of .* is not used"):
            call(points)
    with pytest.warns(ar.ArealstatsWarning, match="all 3 columns.*code, x, y"):
        ar.knearneigh(pd.DataFrame(XYZ, columns=["code", "x", "y"]))
    with pytest.raises(ar.InputError, match="two columns"):
        ar.knearneigh(XYZ, longlat=True)

"""Centroids on the sphere."""

import geopandas
import numpy as np
import pytest
import shapely
from shapely import Polygon, box

import arealstats as ar


@pytest.mark.parametrize(
    "cap",
    [
        Polygon([(lon, -80) for lon in range(-180, 180, 30)]),
        Polygon([*((lon, -80) for lon in range(-180, 181, 30)), (180, -90), (-180, -90)]),
        box(-180, -90, 180, -80),
    ],
)
def test_a_ring_around_a_pole_has_its_centre_there(cap):
    areas = geopandas.GeoSeries([cap, box(0, -79, 1, -78)], crs=4326)
    assert ar.knearneigh(areas).x[0, 1] == pytest.approx(-90)
    assert ar.centroids(areas).y[0] == pytest.approx(-90)


def test_centroids_of_an_octant_a_line_points_and_a_speck():
    shapes = [
        Polygon([(0, 0), (90, 0), (0, 90)]),
        shapely.LineString([(170, 0), (-150, 0)]),
        shapely.MultiPoint([(0, 60), (180, 80)]),
        shapely.Point(3, 4),
        box(10, 50, 10.00001, 50.00001),
    ]
    expected = [(45, np.degrees(np.arctan(0.5**0.5))), (-170, 0), (0, 80), (3, 4)]
    found = shapely.get_coordinates(ar.centroids(geopandas.GeoSeries(shapes, crs=4326)))
    np.testing.assert_allclose(found, [*expected, (10.000005, 50.000005)], rtol=0, atol=1e-6)

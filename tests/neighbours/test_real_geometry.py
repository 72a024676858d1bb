"""Maps as other programs write them: no units, the date line, Z, collections and slivers."""

import geopandas
import numpy as np
import pandas as pd
import pytest
import shapely
from shapely import MultiPolygon, Polygon, box

import arealstats as ar

NO_UNITS = (
    'ENGCRS["{}",EDATUM["Unknown"],CS[Cartesian,2],AXIS["x",unspecified,ORDER[1],{unit}],'
    'AXIS["y",unspecified,ORDER[2],{unit}]]'
)


def lists(nb):
    return [row.tolist() for row in nb]


@pytest.mark.parametrize(
    "crs",
    [
        NO_UNITS.format("Local grid", unit='LENGTHUNIT["unknown",0]'),
        NO_UNITS.format("Undefined Cartesian SRS", unit='LENGTHUNIT["Meter",1]'),
    ],
)
@pytest.mark.parametrize("rule", ["vertices", "geometric"])
def test_a_crs_without_units_is_no_crs(crs, rule):
    squares = [box(0, 0, 1, 1), box(1 + 1e-9, 0, 2, 1), box(2.005, 0, 3, 1)]
    assert lists(ar.poly2nb(geopandas.GeoSeries(squares, crs=crs), rule=rule)) == [[1], [0], []]


SPLIT = MultiPolygon([box(179, -17, 180, -16), box(-180, -17, -179, -16)])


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


XYZ = np.array([(0, 0, 0), (1, 0, 9), (0, 2, 0), (5, 5, 1)], float)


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


def test_without_s2_a_geographic_map_is_on_the_ellipsoid():
    points = geopandas.GeoSeries.from_xy([0, 0], [0, 1], crs=4326)
    assert ar.nbdists(ar.cell2nb(1, 2), points, use_s2=False)[0][0] == pytest.approx(110.5731381)
    assert lists(ar.dnearneigh(points, 0, 111, use_s2=False)) == [[1], [0]]
    assert lists(ar.dnearneigh(points, 0, 111)) == [[], []]


def test_the_advice_to_make_a_polygon_valid_works():
    spike = Polygon([(0, 0), (1, 0), (1, 1), (0.5, 1), (0.5, 2), (0.5, 1), (0, 1)])
    areas = geopandas.GeoSeries([spike, box(1, 0, 2, 1), box(0, 2, 1, 3)])
    with pytest.raises(ar.InputError, match="make_valid"):
        ar.poly2nb(areas, rule="geometric")
    mended = areas.make_valid()
    assert mended[0].geom_type == "GeometryCollection"
    for rule in ("vertices", "geometric"):
        assert lists(ar.poly2nb(mended, rule=rule)) == [[1], [0], []]
    assert ar.border_weights(mended, zero_policy=True).values.tolist() == [0.25, 0.25]
    with pytest.raises(ar.InputError, match="area 0 is a GeometryCollection"):
        ar.poly2nb([shapely.GeometryCollection([spike.exterior]), spike])


@pytest.mark.parametrize(
    ("other", "linked"),
    [
        (Polygon([(0, 0), (1000, 8), (1000, 500)]), False),
        (Polygon([(0, 0), (1000, 0.05), (1000, 500)]), False),
        (Polygon([(500, 0.005), (1000, 3), (0, 3)]), False),
        (Polygon([(0, 0), (1000, 0.005), (1000, 500)]), True),
        (box(500, 0.005, 500.3, 900), True),
        (box(-50, 0.005, 2000, 900), True),
    ],
)
@pytest.mark.parametrize("step", [1, -1])
def test_the_geometric_rook_needs_a_shared_stretch(other, linked, step):
    shapes = [Polygon([(0, 0), (1000, 0), (1000, -500)]), other][::step]
    areas = geopandas.GeoSeries(shapes, crs=32617)
    assert len(ar.poly2nb(areas, rule="geometric", queen=False).indices) == 2 * linked
    assert len(ar.poly2nb(areas, rule="geometric").indices) == 2


@pytest.mark.parametrize("rule", ["vertices", "geometric"])
def test_a_snap_that_links_everything_is_refused(rule):
    x, y = np.divmod(np.arange(10_000), 100)
    with pytest.raises(ar.SizeError, match="dnearneigh"):
        ar.poly2nb(geopandas.GeoSeries(box(x, y, x + 1, y + 1)), snap=1e7, rule=rule)

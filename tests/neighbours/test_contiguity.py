"""Polygons that touch, also in maps with slivers, collections or no units."""

import geopandas
import numpy as np
import pytest
import shapely
from shapely import Polygon, box

import arealstats as ar
from arealstats import crosscheck

GRID = [box(x, y, x + 1, y + 1) for y in range(2) for x in range(2)]
NO_UNITS = (
    'ENGCRS["{}",EDATUM["Unknown"],CS[Cartesian,2],AXIS["x",unspecified,ORDER[1],{unit}],'
    'AXIS["y",unspecified,ORDER[2],{unit}]]'
)


def lists(nb):
    return [row.tolist() for row in nb]


def test_north_carolina(sids):
    assert [ar.card(ar.poly2nb(sids, queen=queen)).sum() for queen in (True, False)] == [490, 462]
    assert ar.poly2nb(sids).ids.equals(sids.index)


def test_five_millimetres_is_within_the_snap_only_in_a_metric_crs():
    squares = geopandas.GeoSeries([box(0, 0, 1, 1), box(1.005, 0, 2.005, 1)])
    assert ar.card(ar.poly2nb(squares.set_crs("EPSG:32617"))).tolist() == [1, 1]
    with pytest.warns(ar.ArealstatsWarning, match="no neighbours for areas 0, 1"):
        assert ar.card(ar.poly2nb(squares)).tolist() == [0, 0]


def test_a_square_on_a_rectangle_needs_the_geometric_rule():
    shapes = [box(0, 0, 4, 1), box(1.5, 1, 2.5, 2)]
    assert ar.card(ar.poly2nb(shapes)).tolist() == [0, 0]
    assert ar.card(ar.poly2nb(shapes, rule="geometric", queen=False)).tolist() == [1, 1]


@pytest.mark.parametrize("rule", ["vertices", "geometric"])
def test_two_by_two(rule):
    assert ar.card(ar.poly2nb(GRID, queen=False, rule=rule)).tolist() == [2] * 4
    assert [row.tolist() for row in ar.poly2nb(GRID, bishop=True, rule=rule)] == [
        [3],
        [2],
        [1],
        [0],
    ]


def test_the_geometric_rule_bridges_gaps_but_a_corner_stays_a_corner():
    apart = [shape.buffer(-0.001, join_style="mitre") for shape in GRID]
    assert ar.card(ar.poly2nb(apart, rule="geometric", snap=0.005)).tolist() == [3] * 4
    assert ar.card(ar.poly2nb(apart, rule="geometric", snap=0.005, queen=False)).tolist() == [2] * 4


@pytest.mark.parametrize("snap", [0.02, 0.1, 0.5])
def test_snapping_equals_a_comparison_of_all_vertices(snap):
    corners = (
        np.random.default_rng(1).random((80, 1, 2)) * 4
        - 2
        + np.random.default_rng(2).random((80, 3, 2))
    )
    close = (
        np.linalg.norm(corners[:, None, :, None] - corners[None, :, None], axis=-1) <= snap
    ).sum(axis=(2, 3))
    np.fill_diagonal(close, 0)
    for queen, least in ((True, 1), (False, 2)):
        nb = ar.poly2nb(shapely.polygons(corners), snap=snap, queen=queen)
        assert (nb.to_sparse().toarray() == (close >= least)).all()


def test_a_map_larger_than_one_block():
    x, y = np.divmod(np.arange(150 * 120), 120)
    found, grid = ar.poly2nb(shapely.box(x, y, x + 1, y + 1)), ar.cell2nb(150, 120, type="queen")
    assert np.array_equal(found.indices, grid.indices)


def test_points_are_not_polygons():
    with pytest.raises(ar.InputError, match="area 1 is a Point"):
        ar.poly2nb([GRID[0], shapely.Point(0, 0)])


def test_the_summary_reads_as_in_r():
    nb = ar.Neighbours.from_lists([[1], [0, 2], [], []], ids=list("abcd"))
    assert nb.summary().split("\n") == [
        "Neighbour list object:", "Number of regions: 4", "Number of nonzero links: 3",
        "Percentage nonzero weights: 18.75", "Average number of links: 0.75",
        "2 regions with no links:", "c, d",
        "2 disjoint connected subgraphs", "Non-symmetric neighbours list",
        "Link number distribution:", "", "0 1 2",
        "2 1 1", "1 least connected region:", "a with 1 link",
        "1 most connected region:", "b with 2 links",
    ]  # fmt: skip


@pytest.mark.r("spdep")
def test_snap_in_degrees_follows_r():
    squares = geopandas.GeoSeries(
        [box(0, 0, 1, 1), box(1.005, 0, 2, 1), box(-1, 0, 0, 1)], crs="EPSG:4326"
    )
    with pytest.warns(ar.ArealstatsWarning, match="snap does not close"):
        assert crosscheck.assert_matches_r(ar.poly2nb, squares, snap=0.01)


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

"""Neighbours by distance, on the plane and on the earth."""

import geopandas
import numpy as np
import pyproj
import pytest

import arealstats as ar

PAIR = ar.cell2nb(1, 2)


def lists(nb):
    return [row.tolist() for row in nb]


def test_without_s2_a_geographic_map_is_on_the_ellipsoid():
    points = geopandas.GeoSeries.from_xy([0, 0], [0, 1], crs=4326)
    assert ar.nbdists(ar.cell2nb(1, 2), points, use_s2=False)[0][0] == pytest.approx(110.5731381)
    assert lists(ar.dnearneigh(points, 0, 111, use_s2=False)) == [[1], [0]]
    assert lists(ar.dnearneigh(points, 0, 111)) == [[], []]


def test_a_degree_on_the_ellipsoid_and_on_the_sphere():
    assert ar.nbdists(PAIR, [[0, 0], [0, 1]], longlat=True)[0][0] == pytest.approx(
        110.5731381, abs=1e-7
    )
    points = geopandas.GeoSeries.from_xy([0, 0], [0, 1], crs="EPSG:4326")
    assert ar.nbdists(PAIR, points)[0][0] == pytest.approx(111.1951012, abs=1e-7)


def test_the_band_includes_zero_and_self_goes_by_position():
    assert [row.tolist() for row in ar.dnearneigh([[0, 0], [0, 0], [1, 0]], 0, 1)] == [
        [1, 2],
        [0, 2],
        [0, 1],
    ]


def test_more_identical_points_than_k():
    with pytest.warns(ar.ArealstatsWarning, match="more identical points than k allows"):
        knn = ar.knearneigh([[0, 0]] * 40 + [[9, 9]], k=2)
    assert knn.nn.tolist() == [[1, 2], [0, 2]] + [[0, 1]] * 39


def test_ties_at_rank_k_go_to_the_earlier_point():
    with pytest.warns(ar.ArealstatsWarning, match=r"ties at rank 1 \(equal distances\) for area 1"):
        assert ar.knearneigh([[0, 0], [1, 0], [2, 0]]).nn.ravel().tolist() == [1, 0, 1]


def test_degrees_as_planar_coordinates_warn():
    points = geopandas.GeoSeries.from_xy([0, 1, 3], [0, 1, 3], crs="EPSG:4326")
    for call in (
        lambda: ar.dnearneigh(points, 0, 9, longlat=False),
        lambda: ar.scan_test(points, [9, 0, 0], [9] * 3, nsim=0),
    ):
        with pytest.warns(ar.ArealstatsWarning, match="degrees but are used as planar"):
            call()


def test_latitude_beyond_ninety_suggests_swapped_columns():
    with pytest.raises(ar.InputError, match=r"area 1\. Are the columns swapped"):
        ar.knearneigh([[35, -80], [36, -120]], longlat=True)


def test_the_whole_globe_equals_a_full_search():
    g = np.random.default_rng(3)
    xy = np.column_stack([g.uniform(-180, 180, 300), np.degrees(np.arcsin(g.uniform(-1, 1, 300)))])
    everyone = ar.dnearneigh(xy, 0, np.inf, longlat=True)
    apart = everyone.with_values(np.concatenate(ar.nbdists(everyone, xy, longlat=True))).toarray()
    geodesic = pyproj.Geod(ellps="WGS84").inv(*np.tile(xy[0], (299, 1)).T, *xy[1:].T)[2] / 1000
    assert apart[0, 1:] == pytest.approx(geodesic, rel=2e-3)
    np.fill_diagonal(apart, np.inf)
    assert (ar.knearneigh(xy, k=40, longlat=True).nn == np.argsort(apart)[:, :40]).all()
    assert (
        ar.dnearneigh(xy, 500, 6000, longlat=True).to_sparse().toarray()
        == ((apart >= 500) & (apart <= 6000))
    ).all()


def test_islands_are_linked_both_ways_to_their_nearest():
    nb = ar.Neighbours.from_lists([[1], [0], [], []])
    linked = ar.link_islands(nb, [[0, 0], [1, 0], [3, 0], [-5, 0]])
    assert [row.tolist() for row in linked] == [[1, 3], [0, 2], [1], [0]]

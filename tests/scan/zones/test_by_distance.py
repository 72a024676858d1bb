"""Circles and ellipses around given points, orders of neighbours, and tied distances."""

import geopandas
import numpy as np
import pytest

import arealstats as ar
from arealstats.scan.inputs.areas import read_scan
from arealstats.scan.zones.choices import SizeLimit, build_zones

CROSS = [[0, 0], [1000, 0], [0, 1000], [-1000, 0], [0, 3000], [5000, 0]]


def zones_of(choice, xy=CROSS, ubpop=1.0, radius=None):
    data = read_scan(xy, [1] * len(xy), [10] * len(xy), None, False)
    return build_zones(choice, data, SizeLimit(data.pop, ubpop), radius).zones


def chain(zones, root):
    return zones.build(np.array([root])).areas.tolist()


def test_reversing_ties_changes_only_the_order_of_areas_that_are_equally_far():
    zones = zones_of(None)
    assert chain(zones.with_ties_reversed(), 0) == [0, 3, 2, 1, 4, 5]
    assert chain(zones, 0) == [0, 1, 2, 3, 4, 5]
    assert [zones.has_ties(root) for root in (0, 5)] == [True, False]
    splits = [zones.splits_a_tie(0, np.arange(size)) for size in range(1, 7)]
    assert splits == [False, True, True, False, False, False]


def test_distances_that_differ_by_rounding_are_tied():
    assert zones_of(None, [[0.2, 0], [0.1, 0], [0.3, 0], [900, 0]]).has_ties(0)


@pytest.mark.parametrize("n", [30, 1100])  # a large map would otherwise be searched by a tree
def test_circles_grow_around_each_distinct_centre(n):
    xy, centres = 1000 * np.random.default_rng(1).random((n, 2)), [[-500, 20], [400, 600]]
    zones = zones_of(ar.Circular(centres=[*centres, centres[0]]), xy, ubpop=0.2)
    nearest = [np.hypot(*(xy - centre).T).argsort()[: n // 5].tolist() for centre in centres]
    assert [chain(zones, root) for root in range(len(zones.homes))] == nearest


def test_centres_in_another_reference_system_are_refused():
    areas = geopandas.GeoSeries.from_xy(*np.transpose(CROSS), crs=3857)
    with pytest.raises(ar.InputError, match="different coordinate reference systems"):
        zones_of(ar.Circular(centres=areas.set_crs(27700, allow_override=True)), areas)


def test_satscans_angles_begin_at_east_and_its_radius_limits_the_shorter_axis():
    zones = zones_of(ar.Elliptic(shape=[5], nangle=[3], convention="satscan"), radius=200)
    assert zones.forms[:, 1].tolist() == [0, 60, -60]
    assert chain(zones, 0) == [0, 1, 3]
    upright = zones_of(ar.Elliptic(shape=[2], nangle=[2], convention="satscan"))
    assert upright.forms[:, 1].tolist() == [0, 90]
    with pytest.raises(ar.InputError, match="convention must be"):
        zones_of(ar.Elliptic(convention="SaTScan 10"))


def test_an_order_of_neighbours_ends_with_its_list_or_at_the_limit():
    zones = zones_of(ar.NeighbourOrder([[5, 0, 4, 1], [5, 2]]), ubpop=0.5)
    assert [chain(zones, root) for root in (0, 1)] == [[5, 0, 4], [5, 2]]
    with pytest.raises(ar.InputError, match="max_radius applies only to circles"):
        zones_of(ar.NeighbourOrder([[5, 0]]), radius=1)


@pytest.mark.parametrize("orders", [[0, 1], [{0, 1}], "ab", {0: [1, 2]}])
def test_orders_without_an_order_are_refused(orders):
    with pytest.raises(ar.InputError, match="list of lists"):
        zones_of(ar.NeighbourOrder(orders))

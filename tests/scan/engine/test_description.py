"""A cluster's figures, worked out by hand on six areas in a row."""

import geopandas
import numpy as np
import pandas as pd
import pytest
import shapely

import arealstats as ar
from arealstats.scan.inputs.areas import AdjustedPopulation

MAP = pd.DataFrame(
    {
        "x": [0, 3, 7, 20, 30, 45],
        "y": [0, 4, 0, 0, 0, 0],
        "cases": [20, 25, 15, 10, 20, 10],
        "people": [100, 100, 100, 300, 200, 200],
        "due": [12, 18, 10, 20, 20, 20],
    },
    index=list("abcdef"),
)
XY, ZONE = MAP[["x", "y"]], [[1, 0, 2]]
# The zone has 60 of the 100 cases, 300 of the 1,000 people, and 40 of the 100 expected.
CRUDE, ADJUSTED = (60 / 300) / (40 / 700), (60 / 40) / (40 / 60)


def best(pop=MAP.people, zones=ZONE, **options):
    return ar.zones_test(XY, MAP.cases, pop, zones, nsim=0, **options).clusters[0]


def figures(c):
    return pytest.approx([c.cases, c.population, c.expected, c.smr, c.rr, c.rr_adjusted])


def test_counts_and_ratios():
    cluster = best()
    assert figures(cluster) == [60, 300, 30, 2, CRUDE, CRUDE]
    assert cluster.rr_adjusted == cluster.rr
    assert cluster.high is True
    assert cluster.loglikrat == pytest.approx(60 * np.log(2) + 40 * np.log(4 / 7))
    assert cluster.test_statistic == cluster.loglikrat


@pytest.mark.parametrize("scale", [1, 3])
def test_expected_counts_leave_smercs_rr_and_give_the_adjusted_one(scale):
    due = [60, 300, 40 * scale, 1.5 / scale, CRUDE, ADJUSTED]
    assert figures(best(ex=scale * MAP.due)) == due


def test_expected_counts_that_follow_the_people_adjust_nothing():
    cluster = best(ex=MAP.people / 7.3)
    assert cluster.rr_adjusted == cluster.rr
    assert best(ex=MAP.people + np.arange(6) / 100).rr_adjusted != cluster.rr


def test_the_binomial_statistic_knows_no_expected_counts():
    assert figures(best(ex=MAP.due, type="binomial")) == [60, 300, 40, 1.5, CRUDE, CRUDE]


@pytest.mark.parametrize("sized_by", ["people", "at_risk"])
def test_a_standardised_population_adjusts_rr_and_still_reports_the_people(sized_by):
    pop = AdjustedPopulation(MAP.people, 7 * MAP.due, sized_by)
    assert figures(best(pop)) == [60, 300, 40, 1.5, ADJUSTED, ADJUSTED]
    scan = ar.scan_test(XY, MAP.cases, pop, ubpop=0.3, nsim=0)
    assert scan.total_population == 1000
    assert len(scan.clusters[0].ids) == (3 if sized_by == "people" else 2)


def test_a_cluster_is_low_by_its_adjusted_risk():
    cluster = best(ex=[30, 30, 20, 5, 10, 5], rates="low")
    assert (cluster.rr > 1, cluster.high) == (True, False)


def test_a_window_counts_a_share_of_its_last_area():
    cluster = ar.cepp_test(XY, MAP.cases, MAP.people, 150, nsim=0).clusters[0]
    risk = (35 / 150) / (65 / 850)
    assert (cluster.ids, figures(cluster)) == (["b", "a"], [35, 150, 15, 35 / 15, risk, risk])


@pytest.mark.parametrize(("last", "high"), [(10, True), (1000, False)])
def test_a_models_own_fit_replaces_the_ratios(last, high):
    """With b a structural zero, the zone has 200 of the 900 people at risk."""
    cases = MAP.cases.mask(MAP.index == "b", 0).mask(MAP.index == "f", last)
    scan = ar.zip_scan_test(XY, cases, MAP.people, structural=cases == 0, zones=ZONE, nsim=0)
    due, risk = cases.sum() * 2 / 9, (35 / 200) / ((cases.sum() - 35) / 700)
    assert figures(scan.clusters[0]) == [35, 300, due, 35 / due, risk, risk]
    assert scan.clusters[0].high is high


def test_a_circle_has_a_radius_from_its_first_area_to_its_last():
    cluster = ar.scan_test(XY, MAP.cases, MAP.people, nsim=0).clusters[0]
    assert (cluster.ids, cluster.locids.tolist()) == (["a", "b", "c"], [0, 1, 2])
    assert (cluster.r, cluster.max_dist, cluster.centroid.tolist()) == (7, 7, [0, 0])
    assert cluster.w.toarray().tolist() == [[0, 1, 1]]
    assert (cluster.start, cluster.end) == (None, None)
    assert np.isnan([cluster.shape, cluster.angle, cluster.recurrence_interval]).all()


def test_a_listed_zone_has_no_radius():
    cluster = best()
    assert np.isnan(cluster.r)
    assert (cluster.max_dist, cluster.centroid.tolist()) == (7, [3, 4])


def test_a_connected_zone_has_its_own_links():
    links = np.eye(6, k=1) + np.eye(6, k=-1)
    cluster = ar.flex_test(XY, MAP.cases, MAP.people, links, k=3, nsim=0).clusters[0]
    assert cluster.w.toarray().tolist() == [[0, 1, 0], [1, 0, 1], [0, 1, 0]]


def test_without_coordinates_a_cluster_has_no_place():
    cluster = ar.flow_scan_test(np.eye(6, k=1), MAP.cases, MAP.people, nsim=0).clusters[0]
    assert cluster.locids.tolist() == [0, 1]
    assert np.isnan([cluster.r, cluster.max_dist, *cluster.centroid]).tolist() == [True] * 4


def test_an_ellipse_and_its_penalty():
    """A ratio of 3 has the penalty 3/4. From a, with the long axis upright, c is furthest."""
    zones = ar.Elliptic(shape=[3], nangle=[2], a=1)
    xy = [[0, 0], [3, 4], [7, 0], [-30, 0], [-40, 0], [-45, 0]]
    cluster = ar.zip_scan_test(xy, MAP.cases, MAP.people, zones=zones, nsim=0).clusters[0]
    assert (cluster.shape, cluster.angle, cluster.locids.tolist()) == (3, 90, [0, 1, 2])
    assert (cluster.semiminor_axis, cluster.semimajor_axis) == pytest.approx((7, 21))
    assert cluster.loglikrat == pytest.approx(60 * np.log(2) + 40 * np.log(4 / 7))
    assert cluster.test_statistic == pytest.approx(0.75 * cluster.loglikrat)


def test_all_the_locations_at_a_point_are_listed():
    places = XY.copy()
    places.attrs["merged"] = {"b": ["b", "b2"], "gone": ["gone", "too"]}
    scan = ar.scan_test(places, MAP.cases, MAP.people, nsim=0)
    assert scan.clusters[0].ids == ["a", "b", "b2", "c"]
    assert scan.merged == {"b": ["b", "b2"]}


def test_a_column_serves_by_its_name():
    towns = MAP.rename(columns={"cases": "ill"})
    frame = geopandas.GeoDataFrame(towns, geometry=shapely.points(XY))
    cluster = ar.zones_test(frame, "ill", "people", ZONE, ex="due", nsim=0).clusters[0]
    assert figures(cluster) == [60, 300, 40, 1.5, CRUDE, ADJUSTED]
    assert ar.normal_scan_test(frame, "ill", nsim=0).clusters[0].inside == 22.5
    by_week = pd.DataFrame({1: MAP.cases, 2: MAP.cases})
    assert ar.spacetime_scan_test(frame, by_week, "people", nsim=0).total_population == 1000
    with pytest.raises(ar.InputError, match=r"cases must be one of .*'ill'"):
        ar.scan_test(frame, "cases", "people")
    with pytest.raises(ar.InputError, match="no table with columns"):
        ar.scan_test(XY.to_numpy(), "ill", MAP.people)

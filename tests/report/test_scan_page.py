"""The page of each kind of scan, made from real scans of a map whose cluster is known."""

import numpy as np
import pandas as pd
import pytest

import arealstats as ar
from arealstats.report.scan_methods import null_hypothesis, search
from arealstats.report.scan_wording import NamedScan, cluster_findings
from tests.report.reading import code_of, columns_of, text_of
from tests.scan.lines import line

QUICK = {"nsim": 19, "seed": 1}


@pytest.fixture(scope="module")
def corner(town):
    """The 25 wards nearest the origin. The first three of each of the first three rows are high."""
    return town[(np.arange(64) % 8 < 5) & (np.arange(64) < 40)]


def weekly(areas):
    """Five cases a week in each ward, but 40 in weeks 3 and 4 of the first."""
    cases = pd.DataFrame(5, areas.index, range(1, 7))
    cases.iloc[0, 2:4] = 40
    return cases


def test_a_flexible_scan_is_not_called_circular(corner):
    scan = ar.flex_test(corner, "cases", "people", ar.poly2nb(corner), k=4, **QUICK)
    page = ar.scan_report(scan, corner[::-1], names="name", title="<Wards>")
    assert "<h1>&lt;Wards&gt;</h1>" in page
    assert "sought as connected zones of any shape" in text_of(page)
    assert "circ" not in text_of(page)
    assert "high risk in 4 areas. It has 240 cases" in text_of(page)
    assert columns_of(page)["name"] == corner.name.tolist()
    assert code_of(page) == []


def test_a_scan_in_space_and_time_draws_its_cluster_over_time(corner):
    scan = ar.spacetime_scan_test(corner, weekly(corner), corner.people, **QUICK)
    page = ar.scan_report(scan)
    expected = (25 * 6 * 5 + 70) * 2 / (25 * 6)
    assert (
        f"Cluster 1: high risk in 1 area, periods 3 to 4. It has 80 cases where {expected:.2f} were"
    ) in text_of(page)
    assert 'alt="Observed and expected, for cluster 1' in page
    assert columns_of(page)["cluster's start"][:2] == ["3", None]


def test_a_purely_temporal_scan_has_no_map_and_states_its_provenance():
    with ar.WarningLog() as log:
        scan = ar.temporal_scan_test([3, 4, 2, 5, 4, 3], **QUICK)
    origin = ar.Provenance(settings={"data": "<b>.csv"}, command="run <this>", warnings=log)
    page = ar.scan_report(scan, provenance=origin)
    assert "<script" not in page and "Show on map" not in page
    assert "Warnings no significant clusters" in text_of(page)
    assert "<td>&lt;b&gt;.csv</td>" in page
    assert code_of(page) == ["run <this>"]


def test_a_scan_of_values_speaks_of_means_and_of_its_own_zones(corner):
    zones = [list(corner.index[corner.cases == 60]), list(corner.index[-2:])]
    page = ar.scan_report(ar.normal_scan_test(corner, corner.cases, zones=zones, **QUICK))
    elsewhere = corner.cases[corner.cases < 60].mean()
    assert f"The mean of its 9 values is 60, and elsewhere {elsewhere:.4g}." in text_of(page)
    assert "sought as zones from a given list" in text_of(page)
    assert "risk" not in text_of(page)


def test_a_scan_without_locations_names_its_areas_and_offers_no_map():
    flow = pd.DataFrame(1 - np.eye(4), list("wxyz"), list("wxyz"))
    cases = pd.Series([40, 5, 5, 5], flow.index)
    page = ar.scan_report(ar.flow_scan_test(flow, cases, [100] * 4, **QUICK))
    assert "It covers w." in text_of(page)
    assert "<script" not in page and "Show on map" not in page


def test_locations_that_share_a_point_are_named_together():
    places = pd.DataFrame({"x": [0, 1, 2, 3], "y": 0}, list("abcd"))
    places.attrs["merged"] = {"a": ["a", "twin"]}
    scan = ar.scan_test(places, [40, 5, 5, 5], [100] * 4, **QUICK)
    assert "It covers a + twin." in text_of(ar.scan_report(scan))


@pytest.mark.parametrize(
    "name",
    ["scan", "elliptic", "rflex", "uls", "fast", "dmst", "edmst", "dc", "mlink", "mlf", "precog"],
)
def test_the_zones_of_each_method_have_their_own_words(name, corner):
    few = corner[:6]
    links = [] if name in ("scan", "elliptic", "fast") else [ar.poly2nb(few)]
    options = {"nsim": 2, "seed": 1} | ({"k": 3} if name == "rflex" else {})
    scan = getattr(ar, f"{name}_test")(few, few.cases, few.people, *links, **options)
    assert "the zones of the" not in search(scan).lead
    assert ("circles" in search(scan).lead) == (name == "scan")


def test_a_scan_without_clusters_still_has_a_page(corner):
    scan = ar.spacetime_scan_test(corner, pd.DataFrame(5, corner.index, range(4)), **QUICK)
    assert scan.clusters == []
    assert "No cluster was found." in text_of(ar.scan_report(scan))


def test_a_mistake_is_named(corner):
    scan = ar.scan_test(corner, corner.cases, corner.people, nsim=0)
    for cause, call in {
        "result of a scan test; got str": lambda: ar.scan_report("scan"),
        "no table with columns": lambda: ar.scan_report(scan, names="name"),
        "provenance must be a Provenance": lambda: ar.scan_report(scan, provenance={}),
        "result of standard_analysis": lambda: ar.analysis_report(scan),
    }.items():
        with pytest.raises(ar.InputError, match=cause):
            call()


def test_several_data_sets_are_described_one_by_one():
    cases = pd.DataFrame({"<flu>": [40, 10, 10, 10, 10], "rash": [2, 7, 7, 7, 7]})
    page = ar.scan_report(ar.spatial_scan_test(line(5), cases, [100] * 5, **QUICK))
    text = text_of(page)
    assert "covers 110 cases in 5 areas, from 2 data sets" in text
    assert "In rash it has 2 cases where 6 were expected, which is no part of the cluster." in text
    assert "A cluster may be in one of them or in several" in text
    assert "Each data set in the clusters" in text
    assert "<flu>" not in page


def test_data_sets_of_values_are_described_even_where_one_has_nobody():
    rows = pd.DataFrame({"area": [0] * 6 + [1, 2, 3] * 6, "kind": ["a"] * 15 + ["b"] * 9})
    values = [3] * 6 + [1, 2] * 9
    rows["week"] = [1, 2] * 3 + [1, 2, 3, 4, 5, 6] * 3
    given = {"area": rows.area, "data_set": rows.kind, "date": rows.week, **QUICK}
    for scan in (ar.normal_scan_test, ar.multinomial_scan_test):
        result = scan(line(4), values, **given)
        page = ar.scan_report(result)
        assert "In b it has 0 " in text_of(page)
        assert "They are of a." in page
        assert "nan" not in text_of(page).split() + str(result).replace("%", " ").split()


@pytest.mark.parametrize(
    ("options", "sentence"),
    [
        ({"reported_ubpop": 0.1}, "reported only if it holds up to 10% of the expected cases, but"),
        ({"min_rr": 2}, "A high cluster must have a relative risk of at least 2."),
        ({"gini": True}, "The Gini clusters are those found with a limit of 10% of the expected"),
        ({"gini": True}, "It is a Gini cluster."),
        ({"iterations": 3, "ubpop": 0.12}, "These figures leave out cluster 1."),
        ({"iterations": 3}, "Up to 3 clusters were sought in turn"),
        ({"zones": ar.Circular(centres=[[1, 1], [3, 0]])}, "as circles around 2 given points"),
        ({"zones": ar.NeighbourOrder([[2, 4]])}, "as each area's neighbours, in a given order"),
    ],
)
def test_the_further_settings_are_stated(options, sentence):
    cases = [10, 10, 60, 20, 59, 10, 10, 10, 10, 10]
    scan = ar.spatial_scan_test(line(10), cases, [100] * 10, **options, **QUICK)
    findings = [search(scan), *cluster_findings(NamedScan(scan, np.arange(10), [[0]] * 9), 9)]
    assert sentence in " ".join(f"{finding.lead} {finding.text}" for finding in findings)


@pytest.mark.parametrize(("how", "is_cautious"), [("nonparametric", True), ("stratified", False)])
def test_an_adjustment_for_place_says_if_it_is_cautious(corner, how, is_cautious):
    scan = ar.spacetime_scan_test(corner, weekly(corner), "people", space_adjustment=how, **QUICK)
    text = null_hypothesis(scan).text
    assert f"allows for place ({how})" in text
    assert ("p-values are on the high side" in text) == is_cautious

"""Grid, network and neighbours files, and ellipses. `test_replays` compares them with SaTScan."""

import numpy as np
import pytest

import arealstats as ar

GRID = {"UseGridFile": "y", "GridFile": "s.grd"}
NETWORK = {"UseLocationsNetworkFile": "y", "LocationsNetworkFilename": "s.ntk"}
NEIGHBOURS = {"UseNeighborsFile": "y", "NeighborsFilename": "s.nbr"}
ELLIPSES = {"SpatialWindowShapeType": 1}
# The two ends of the map have the cases, so no circle holds just those.
FILES = {
    "cas": ["a 20 2021/7/1", "b 2 2021/7/1", "c 2 2021/7/1", "d 25 2021/7/1"],
    "grd": ["2900 0"],
    "ntk": ["a d 1", "a b 2", "c"],
    "nbr": ["d a b", "c"],
}


@pytest.fixture
def scan(small_study):
    def run(files=None, **settings):
        return ar.run_satscan(small_study(FILES | (files or {}), AnalysisType=1, **settings))

    return run


def test_a_grid_point_is_the_centre_of_its_cluster(scan):
    [cluster] = scan(**GRID).clusters
    assert (cluster.ids, cluster.centroid.tolist()) == (["d"], [2900, 0])
    assert cluster.r == pytest.approx(np.hypot(100, 9))


def test_a_network_has_coordinates_only_if_a_file_gives_them(scan):
    placed, unplaced = scan(**NETWORK), scan(**NETWORK, CoordinatesFile="")
    assert placed.clusters[0].ids == unplaced.clusters[0].ids == ["a", "d"]
    assert placed.clusters[0].max_dist == pytest.approx(np.hypot(3000, 9))
    assert np.isnan(unplaced.clusters[0].max_dist) and np.isnan(unplaced.coords).all()
    with pytest.warns(ar.ArealstatsWarning, match="no coordinates.*gone.geo"):
        assert scan(**NETWORK, CoordinatesFile="gone.geo").clusters[0].ids == ["a", "d"]


def test_neighbours_need_no_coordinates_and_overrule_a_grid(scan):
    found = scan(**NEIGHBOURS, **GRID, CoordinatesFile="gone.geo")
    assert found.clusters[0].ids == ["d", "a"]
    assert any("UseGridFile=y is ignored" in note for note in found.read.notes)


def test_a_purely_temporal_study_uses_no_zones(small_study):
    file = small_study(AnalysisType=2, **GRID, **NETWORK, **ELLIPSES, SpatialAdjustmentType=2)
    assert ar.run_satscan(file).clusters[0].cases == 26


def test_ellipses_have_the_medium_penalty_and_only_the_shapes_that_are_listed(scan):
    listed = scan(**ELLIPSES, EllipseShapes="2, 3", EllipseAngles="4,5").rel_param
    assert (listed["a_penalty"], listed["shapes"], listed["nangles"]) == (0.5, [1, 2, 3], [1, 4, 5])
    with pytest.warns(ar.ArealstatsWarning, match="only circles are scanned"):
        assert scan(**ELLIPSES).rel_param["shapes"] == [1]


@pytest.mark.parametrize(
    ("settings", "files", "message"),
    [
        (GRID, {"grd": ["1 2", "g 1 2"]}, r"s\.grd, line 2: only two coordinates"),
        (GRID, {"grd": ["1 2 2020 2021 2022 2023"]}, "dates that limit.*gives another study"),
        (GRID, {"grd": ["x y", "1 2"]}, "line 1: 'x' is not a coordinate"),
        (NETWORK, {"ntk": ["a b 1 2"]}, "line 1: expected at most 3 fields"),
        (NETWORK, {"ntk": ["c", "a a 1"]}, "line 2: a location is linked to itself"),
        (NETWORK, {"ntk": ["a b 0"]}, "line 1: '0' is not a positive distance"),
        (NETWORK, {"ntk": ["a b 1", "c"]}, r"s\.ntk lacks: d\. Add them to LocationsNetwork"),
        (NETWORK, {"ntk": ["a b", "c d 1", "d z"]}, "where these ends of them are: z"),
        (NETWORK, {"ntk": ["a b 1", "b a 2", "c d 1"]}, "different lengths: a to b"),
        (NETWORK | ELLIPSES, {}, "SpatialWindowShapeType=1 cannot be used with UseLocationsNet"),
        (NEIGHBOURS, {"nbr": ["a b", "c d c"]}, "line 2: a location is listed twice"),
        (NEIGHBOURS | NETWORK, {}, "UseLocationsNetworkFile=y cannot be used with UseNeighbors"),
        (NEIGHBOURS | {"CriteriaForReportingSecondaryClusters": 1}, {}, "one row for each"),
        (ELLIPSES | {"CoordinatesType": 1}, {"geo": ["a 1 1", "b 2 2"]}, "needs Cartesian"),
        (ELLIPSES | {"EllipseShapes": "2,3"}, {}, "one number for each of the 2 EllipseShapes"),
        (ELLIPSES | {"EllipseShapes": "2,0.5"}, {}, "each value must be at least 1"),
    ],
)
def test_what_is_wrong_is_named(scan, settings, files, message):
    with pytest.raises(ar.InputError, match=message):
        scan(files, **settings)


def test_a_scan_without_coordinates_has_a_page_without_a_map(scan):
    found = scan(**NEIGHBOURS)
    assert not found.has_coordinates and scan().has_coordinates
    assert "Clusters found by the" in ar.scan_report(found)


def test_a_centres_further_clusters_have_the_penalty_of_the_last_shape(small_study):
    outbreaks = {("a", 2020): 20, ("a", 2024): 30}
    cases = [f"{p} {outbreaks.get((p, y), 2)} {y}/7/1" for p in "abcd" for y in range(2020, 2025)]
    shapes = {"EllipseShapes": "2,4", "EllipseAngles": "2,2", "NonCompactnessPenalty": 1}
    files = {"cas": cases, "grd": ["0 0"]}
    file = small_study(
        files, **ELLIPSES, **GRID, **shapes, EndDate="2024/12/31", MaxTemporalSize=25
    )
    found = [(c.shape, c.test_statistic / c.loglikrat) for c in ar.run_satscan(file).clusters]
    assert found == [(1, 1), (4, pytest.approx(0.8))]  # as in SaTScan 10.3.2


@pytest.mark.parametrize(("rule", "is_doubtful"), [(0, False), (3, True)])
def test_overlap_by_centres_on_a_multinomial_network_is_said_to_be_unverified(
    scan, rule, is_doubtful
):
    cases = ["a 9 x", "a 1 y", "b 2 x", "b 8 y", "c 3 x", "c 7 y", "d 9 x", "d 2 y"]
    settings = {"ModelType": 7, "PrecisionCaseTimes": 0}
    found = scan({"cas": cases}, **NETWORK, **settings, CriteriaForReportingSecondaryClusters=rule)
    assert any("can differ from SaTScan's" in note for note in found.read.notes) == is_doubtful

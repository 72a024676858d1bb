"""The analyses of a study name an argument of the wrong kind, and say what to give."""

import pytest

import arealstats as ar

LINKED = [(ar.scan_study, "flex"), (ar.smooth_study, "local")]
WEIGHTED = [(ar.autocorr_study, "moran"), (ar.lisa_study, "moran")]


@pytest.fixture
def study(grid):
    return ar.read_study("map.gpkg", id="id", cases="n", pop="pop")


@pytest.mark.parametrize(("analysis", "method"), LINKED + WEIGHTED)
def test_links_are_not_a_rule_and_a_map_is_not_a_study(grid, study, analysis, method):
    with pytest.raises(ar.InputError, match=r"must be a NeighbourRule.*got Neighbours"):
        analysis(study, method, neighbours=ar.poly2nb(grid))
    with pytest.raises(ar.InputError, match=r"NeighbourRule\(w='map.gal'\)"):
        analysis(study, method, neighbours="map.gal")
    with pytest.raises(ar.InputError, match="from read_study"):
        analysis(grid, method)


@pytest.mark.parametrize(("analysis", "method"), WEIGHTED)
def test_weights_are_not_a_rule(grid, study, analysis, method):
    for weights in (ar.nb2listw(ar.poly2nb(grid)), "B"):
        with pytest.raises(ar.InputError, match="weights must be a WeightRule"):
            analysis(study, method, weights=weights)


def test_a_scan_takes_links_as_w(grid, study):
    best = ar.scan_study(study, "flex", w=ar.poly2nb(grid), k=10, nsim=0).clusters[0]
    assert sorted(best.ids) == ["a00", "a01", "a02", "a03"]


@pytest.mark.parametrize("tabulate", [ar.scan_table, ar.cluster_table])
def test_a_table_takes_a_scan_and_then_its_study(grid, study, tabulate):
    scan = ar.scan_study(study, nsim=0)
    with pytest.raises(ar.InputError, match="scan must be the first"):
        tabulate(study, scan)
    with pytest.raises(ar.InputError, match="from read_study"):
        tabulate(scan, grid)
    with pytest.raises(ar.InputError, match="got TangoTest"):
        tabulate(ar.scan_study(study, "tango", kappa=1000, nsim=0), study)

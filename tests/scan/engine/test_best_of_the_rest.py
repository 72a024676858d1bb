"""smerc's rule for secondary clusters, against a search through the list of all zones."""

import numpy as np
import pytest
from scipy.special import xlogy

import arealstats as ar
from arealstats.scan.engine.best_of_the_rest import BestOfTheRest
from arealstats.scan.inputs.areas import read_scan
from arealstats.scan.models.likelihood import Likelihood
from arealstats.scan.zones.choices import SizeLimit, build_zones
from arealstats.scan.zones.listed import ListedChains

LINE = np.array([[x**1.1, 0] for x in range(6)])
ROW = np.eye(6, k=1) + np.eye(6, k=-1)


def score(zone, cases, pop):
    y, total = cases[zone].sum(), cases.sum()
    e = total * pop[zone].sum() / pop.sum()
    return xlogy(y, y / e) + xlogy(total - y, (total - y) / (total - e)) if y > e else 0.0


def searched(zones, cases, pop):
    zones = sorted(zones, key=lambda zone: -score(zone, cases, pop))
    taken, found = set(), []
    for zone in zones:
        if taken.isdisjoint(zone) and score(zone, cases, pop) > 0:
            taken.update(zone)
            found.append(sorted(zone))
    return found


def positive(scan):
    return [sorted(c.locids) for c in scan.clusters if c.test_statistic > 0]


@pytest.mark.parametrize("seed", range(3))
def test_circles(random_map, seed):
    xy, cases, pop = random_map(40, seed)
    scan = ar.scan_test(xy, cases, pop, ubpop=0.15, min_cases=0, nsim=0, alpha=1)
    assert positive(scan) == searched(ar.scan_zones(xy, pop, ubpop=0.15), cases, pop)
    assert len(scan.clusters) == len(positive(scan)) + 1


def test_flexible_zones(random_map):
    xy, cases, pop = random_map(12, 4)
    w = np.linalg.norm(xy[:, None] - xy, axis=2) < 0.45
    np.fill_diagonal(w, False)
    scan = ar.flex_test(xy, cases, pop, w, k=4, nsim=0, alpha=1)
    assert positive(scan) == searched(ar.flex_zones(xy, w, k=4), cases, pop)


def test_how_many_zones_without_an_excess_follow():
    cases, pop = [30, 1, 1, 1, 1, 1], [10] * 6
    run = {"nsim": 0, "alpha": 1}
    assert len(ar.scan_test(LINE, cases, pop, **run).clusters) == 2
    assert len(ar.flex_test(LINE, cases, pop, ROW, k=2, **run).clusters) == 6
    assert len(ar.dmst_test(LINE, cases, pop, ROW, **run).clusters) == 1


def test_only_significant_clusters_follow_the_first():
    scan = ar.scan_test(LINE, [40, 0, 0, 14, 0, 30], [10] * 6, ubpop=0.2, nsim=19, seed=1)
    assert [c.ids for c in scan.clusters] == [[0], [5]]


def test_of_equal_zones_smerc_takes_the_first_and_a_fitted_model_the_smallest():
    """Area 1 has no people, so it changes no score."""
    cases, pop, zones = [20, 0, 2, 2, 0, 2], [10, 0, 10, 10, 10, 10], [[2, 3], [1, 0], [0], [0]]
    assert ar.zones_test(LINE, cases, pop, zones, nsim=0).clusters[0].ids == [1, 0]
    known = np.arange(6) == 4
    fitted = ar.zip_scan_test(LINE, cases, pop, structural=known, zones=zones, nsim=0)
    assert fitted.clusters[0].ids == [0]


def test_scores_that_differ_only_by_rounding_are_equal_in_a_fitted_model():
    cases, known = [20, 0, 20, 2, 0, 2], np.arange(6) == 4
    for more, due in ((1e-11, [0]), (1e-5, [1, 2])):
        pop = [10 + more, 0, 10, 10, 10, 10]
        scan = ar.zip_scan_test(LINE, cases, pop, structural=known, zones=[[1, 2], [0]], nsim=0)
        assert scan.clusters[0].ids == due


def test_of_equal_flexible_zones_the_one_with_the_nearer_area_wins():
    """Areas 1 and 2 each touch only area 0, and the model scores every pair alike."""
    w = np.zeros((5, 5))
    w[0, [1, 2]] = w[[1, 2], 0] = 1
    xy = [[0, 0], [2, 0], [-1, 0], [50, 0], [51, 0]]
    data = read_scan(xy, [12, 9, 9, 0, 0], [10] * 5, None, False)

    class PairsOnly(Likelihood):
        def scores(self, block, cases):
            return np.where(block.sizes == 2, 1.0, 0.0)

    zones = build_zones(ar.Flexible(w, k=3), data, SizeLimit(data.pop)).zones
    found = BestOfTheRest(zones, PairsOnly.of(data, "poisson"), data.cases).peek()
    assert (found.root, found.members.tolist(), found.score) == (0, [0, 2], 1)


def test_the_first_zone_above_a_score():
    cases, pop = np.array([1.0, 9, 12, 20, 1, 1]), np.full(6, 10.0)
    data = read_scan(LINE, cases, pop, None, False)
    chains = ListedChains([np.array(chain) for chain in ([0, 4], [1, 2, 3], [3, 2])])
    selection = BestOfTheRest(chains, Likelihood.of(data, "poisson"), data.cases)
    assert selection.peek().members.tolist() == [1, 2, 3]
    for above, due in ((0, [1]), (score([1], cases, pop) + 1e-9, [1, 2])):
        found = selection.first_above(above)
        assert (found.root, found.members.tolist()) == (1, due)
        assert found.score == pytest.approx(score(due, cases, pop))


def test_without_any_zone_there_is_no_cluster():
    with pytest.warns(ar.ArealstatsWarning, match="no candidate zone, so there are no clusters"):
        assert ar.rflex_test(LINE, [5] * 6, [10] * 6, ROW, k=2, nsim=0).clusters == []

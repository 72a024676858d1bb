"""SaTScan's rule for secondary clusters, against a plain reading of its user guide."""

from typing import NamedTuple

import numpy as np
import pandas as pd
import pytest
from scipy.special import xlogy

import arealstats as ar
from arealstats.core.dates import Convention
from arealstats.scan.engine import best_of_each_centre
from arealstats.scan.inputs.dated_tables import DatedTables
from arealstats.scan.inputs.periods import Durations
from arealstats.scan.inputs.time_settings import TimeSettings
from arealstats.scan.methods.observed import scan_observations
from arealstats.scan.options import ScanOptions

RULES = ["shared area", "either centre", "own centre", "other's centre", "both centres", "nothing"]


def scanned(xy, cases, pop=None, longest=1, prospective=False, **options):
    counts = DatedTables(coords=xy, cases=cases, pop=pop).read(Convention())
    durations = Durations(max_duration=longest, prospective=prospective)
    study = counts.observations(None, TimeSettings(cumulative=False), durations)
    return scan_observations(study, ScanOptions(**{"nsim": 0, "list_all": True} | options))


def told(scan):
    return [(c.locids.tolist(), c.start, c.end) for c in scan.clusters]


class Cylinder(NamedTuple):
    score: float
    zone: list
    start: int
    end: int


def offers(cylinders):
    """The best, and then the best that score over 1 and lie a period apart from it."""
    if not cylinders:
        return []
    best = max(cylinders, key=lambda c: (c.score, -c.end))
    further = [c for c in cylinders if c.score > 1]
    before, after = (
        [c for c in further if c.end < best.start - 1],
        [c for c in further if c.start > best.end + 1],
    )
    return [best, *offers(before), *offers(after)]


def by_the_guide(families, cases, pop, rule):
    total, periods, offered = cases.sum(), cases.shape[1], []
    for family in families:
        cylinders = []
        for zone in family:
            for start, end in [(t, u) for t in range(periods) for u in (t, t + 1) if u < periods]:
                y = cases[zone, start : end + 1].sum()
                e = total * pop[zone].sum() / pop.sum() * (end + 1 - start) / periods
                if y > e and y >= 2:
                    score = xlogy(y, y / e) + xlogy(total - y, (total - y) / (total - e))
                    cylinders.append(Cylinder(round(score, 8), zone, start, end))
        offered += offers(cylinders)

    def overlap(old, new):
        inside, holds = new.zone[0] in old.zone, old.zone[0] in new.zone
        in_space = [set(old.zone) & set(new.zone), inside or holds, inside, holds, inside and holds]
        return (
            [*in_space, False][RULES.index(rule)]
            and old.start - 2 < new.end
            and new.start < old.end + 2
        )

    kept = []
    for new in sorted(offered, key=lambda c: (-c.score, len(c.zone), c.zone[0], c.end)):
        if not any(overlap(old, new) for old in kept):
            kept.append(new)
    return [(c.zone, c.start, c.end) for c in kept]


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("by_flow", [False, True])
@pytest.mark.parametrize("seed", [1, 2])
def test_each_rule_of_overlap(seed, by_flow, rule):
    random = np.random.default_rng(seed)
    xy, pop, flow = random.random((9, 2)), random.uniform(50, 150, 9), random.random((9, 9))
    cases = random.poisson(pop[:, None] / 20 * random.gamma(4, 1 / 4, (9, 7)))
    apart = -flow - 2 * np.eye(9) if by_flow else np.linalg.norm(xy[:, None] - xy, axis=2)
    families = [
        [order[:size] for size in range(1, 9) if pop[order[:size]].sum() <= pop.sum() / 2]
        for order in apart.argsort(axis=1).tolist()
    ]
    scan = scanned(xy, cases, pop, 2, overlap=rule, zones=ar.ByFlow(flow) if by_flow else None)
    assert told(scan) == by_the_guide(families, cases, pop, rule)


def test_an_area_on_a_rim_is_inside_the_circle():
    """The circle of areas 0 and 1 reaches area 2, though it has no room for its people."""
    xy = [[0, 0], [-1, 0], [1, 0], [1.5, 0], [9, 0], [30, 0]]
    cases, pop = [[20, 0], [20, 0], [7, 0], [0, 0], [0, 0], [0, 0]], [10, 10, 10, 10, 10, 10]
    assert told(scanned(xy, cases, pop, ubpop=0.34)) == [([0, 1], 0, 0)]
    assert told(scanned(xy, cases, pop, ubpop=0.34, overlap="own centre")) == [([0, 1], 0, 0)]
    xy[2] = [1.001, 0]
    assert told(scanned(xy, cases, pop, ubpop=0.34)) == [([0, 1], 0, 0), ([2], 0, 0)]


SERIES = [30, 1, 1, 12, 1, 1, 14, 1, 1, 13]


def test_further_windows_are_the_best_on_each_side():
    assert [c.start for c in scanned(None, SERIES).clusters] == [0, 6, 9, 3]


def test_satscans_further_windows_never_reach_the_last_period():
    assert [c.start for c in scanned(None, SERIES, as_satscan=True).clusters] == [0, 6, 3]
    assert [c.start for c in scanned(None, SERIES[::-1], as_satscan=True).clusters] == [9, 3, 0, 6]


def test_satscans_further_temporal_windows_are_the_latest_and_not_the_best():
    series = [40, 1, 20, 15, 1, 1, 1, 1]
    assert [c.start for c in scanned(None, series).clusters] == [0, 2]
    assert [c.start for c in scanned(None, series, as_satscan=True).clusters] == [0, 3]
    xy, cases = [[0, 0], [9, 0]], [series, [9] * 8]
    assert [c.start for c in scanned(xy, cases, [1, 1], as_satscan=True).clusters] == [0, 2]


def test_equal_clusters_go_by_size_then_by_centre_then_by_end():
    places = pd.DataFrame({"x": [0, 1, 20, 40, 60, 90], "y": 0}, list("mnzaqr"))
    cases, pop = (
        [[5, 0, 0], [5, 0, 0], [0, 0, 10], [10, 0, 0], [0] * 3, [0] * 3],
        [1, 1, 2, 2, 9, 9],
    )
    ids = [c.ids for c in scanned(places, cases, pop, ubpop=0.1).clusters]
    assert ids == [["z"], ["a"], ["m", "n"]]
    cases[2], cases[3] = cases[3], cases[2]
    by_name = scanned(places, cases, pop, ubpop=0.1, as_satscan=True)
    assert [c.ids for c in by_name.clusters] == [["a"], ["z"], ["m", "n"]]


def test_of_equal_windows_the_one_with_the_smaller_zone_is_offered():
    """Two areas have 10 cases in the first period, and one has as many in the last two."""
    xy, pop = [[0, 0], [1, 0], [30, 0]], [1, 1, 9]
    cases = [[5, 0, 0, 0, 5, 5], [5, 0, 0, 0, 0, 0], [0, 0, 0, 0, 0, 0]]
    assert told(scanned(xy, cases, pop, 2))[0] == ([0], 4, 5)


def test_a_prospective_window_is_dated_from_the_start_of_the_study():
    scan = scanned(None, [3, 4, 2, 3, 9, 11], longest=3, prospective=True)
    assert told(scan) == [([0], 4, 5)]


def test_which_clusters_are_listed(monkeypatch):
    series, run = [60, 9, 9, 40, 9, 9, 28, 9, 9, 26, 9, 9], {"nsim": 19, "seed": 1}
    everything = scanned(None, series, **run)
    scores = [c.test_statistic for c in scanned(None, series).clusters]
    floor = 0.8 * everything.simulations.min()
    assert [c.test_statistic for c in everything.clusters] == [s for s in scores if s > floor]
    assert len(everything.clusters) > 2
    assert [c.start for c in scanned(None, series, list_all=False, **run).clusters] == [0, 3]
    assert [c.start for c in scanned(None, series, list_all=False, alpha=0.01, **run).clusters] == [
        0
    ]
    assert [c.start for c in scanned(None, series, most_clusters=2).clusters] == [0, 3]
    monkeypatch.setattr(best_of_each_centre, "_MOST_CLUSTERS", 1)
    assert len(scanned(None, series).clusters) == 1
    assert len(scanned(None, series, overlap="nothing").clusters) == len(scores)


def test_a_weak_cluster_is_listed_only_if_some_replicate_could_be_weaker():
    xy = [[x, 0] for x in range(0, 60, 10)]
    cases = [[160, 0, 0, 0], [0] * 4, [0] * 4, [0] * 4, [11, 10, 10, 10], [0] * 4]
    assert len(scanned(xy, cases, [1] * 5 + [0], ubpop=0.2).clusters) == 2
    assert len(scanned(xy, cases, [1] * 5 + [0], ubpop=0.2, nsim=9, seed=1).clusters) == 1


def test_a_flexible_cluster_lists_its_areas_in_order_of_position():
    xy, row = [[0, 0], [1, 0], [2.1, 0], [9, 0]], np.eye(4, k=1) + np.eye(4, k=-1)
    cases = [[9, 0], [9, 0], [9, 0], [1, 1]]
    scan = scanned(xy, cases, [1, 1, 1, 9], zones=ar.Flexible(row, k=3))
    assert told(scan) == [([0, 1, 2], 0, 0)]


def test_satscans_further_windows_may_end_one_period_before_the_last():
    series = [30, 1, 1, 1, 14, 1]
    assert [c.start for c in scanned(None, series, as_satscan=True).clusters] == [0, 4]


def test_a_weak_cluster_is_still_the_most_likely():
    (best,) = scanned(None, [5, 4, 4, 4], list_all=False).clusters
    assert (best.start, best.high, best.test_statistic < 1) == (0, True, True)


def test_only_the_side_that_is_asked_for_is_reported():
    assert [c.high for c in scanned(None, [40, 9, 9, 1], rates="low").clusters] == [False, False]

import signal
import subprocess
import sys
import time

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from scipy.special import xlogy

import arealstats as ar

LINE = [[1, 0], [2, 0], [4, 0], [8, 0]]


def brute_force(xy, counts, pop, ubpop=0.5, type="poisson", rates="high", min_cases=2, total=None):
    """Score every circle for every row of counts, with no shortcut."""
    order = np.argsort(np.linalg.norm(xy[:, None] - xy, axis=2), axis=1, kind="stable")
    n, everyone, best = np.cumsum(pop[order], axis=1), pop.sum(), []
    fits = (n <= ubpop * everyone) & (n < everyone)
    for row in counts:
        y, c, size = np.cumsum(row[order], axis=1)[fits].astype(float), total or row.sum(), n[fits]
        e = c * size / everyone
        llr = xlogy(y, y / e) + xlogy(c - y, (c - y) / (c - e))
        if type == "binomial":
            llr += xlogy(size - y, (size - y) / (size - e)) + xlogy(
                everyone - size - c + y, (everyone - size - c + y) / (everyone - size - c + e)
            )
        wanted = ((y > e) & (y >= min_cases) & (rates != "low")) | ((y < e) & (rates != "high"))
        best.append((llr * wanted).max())
    return np.array(best)


def test_north_carolina(sids):
    scan = ar.scan_test(sids, sids.SID74, sids.BIR74, nsim=999, longlat=True, seed=42)
    assert [(len(c.locids), c.pvalue) for c in scan.clusters] == [(42, 0.001), (1, 0.003)]
    assert [c.loglikrat for c in scan.clusters] == pytest.approx(
        [13.86904579, 11.5770756], abs=1e-8
    )
    assert scan.labels.value_counts().to_dict() == {0: 57, 1: 42, 2: 1}
    assert scan.clusters[1].ids == ["37007"]


def test_a_published_statistic():
    cluster = ar.scan_test(LINE[:3], [277, 76, 77], [166_656, 120_550, 120_551], nsim=0).clusters[0]
    assert (cluster.expected, cluster.loglikrat) == (
        pytest.approx(175.747, abs=5e-4),
        pytest.approx(48.319769, abs=1e-6),
    )


def test_every_case_in_one_area():
    cluster = ar.scan_test(LINE, [5, 0, 0, 0], [10] * 4, nsim=0).clusters[0]
    assert (cluster.ids, cluster.loglikrat) == ([0], pytest.approx(5 * np.log(4)))


def test_everyone_in_an_area_is_a_case():
    cluster = ar.scan_test(
        LINE, [4, 1, 1, 1], [4, 10, 10, 10], type="binomial", nsim=99, seed=1
    ).clusters[0]
    assert (cluster.ids, cluster.loglikrat) == ([0], pytest.approx(7.534802, abs=1e-6))


def test_four_cases_of_four_among_cases_and_controls():
    # The totals of SaTScan's North Humberside sample: 62 cases and 141 controls.
    cases = np.array([1] * 4 + [0, 0, 1] * 58 + [0] * 25)
    scan = ar.scan_test(
        np.c_[np.arange(203.0), np.zeros(203)],
        cases,
        np.ones(203),
        type="binomial",
        ubpop=0.025,
        nsim=0,
    )
    assert (sorted(scan.clusters[0].ids), scan.clusters[0].loglikrat) == (
        [0, 1, 2, 3],
        pytest.approx(4.836516, abs=1e-6),
    )


@pytest.mark.parametrize(
    ("cases", "pop", "options", "message"),
    [
        ([1, 2, 3, 4], [9, 0, 9, 9], {}, "cases but no population in area 1"),
        ([1, 2, 30, 4], [9] * 4, {"type": "binomial"}, "more cases than population in area 2"),
        ([1, 2, 3, -4], [9] * 4, {}, "negative in area 3"),
        ([0] * 4, [9] * 4, {}, "no cases"),
        ([1] * 4, [9] * 4, {"ubpop": 0.1}, "no zone is possible"),
        ([1, 2, 3, 2**53], [2**60] * 4, {}, "cannot be counted exactly"),
    ],
)
def test_impossible_counts(cases, pop, options, message):
    with pytest.raises(ar.InputError, match=message):
        ar.scan_test(LINE, cases, pop, **options)


def test_fractional_cases_are_scored_against_their_own_total(random_map):
    xy, cases, pop = random_map(30, 2)
    scan = ar.scan_test(xy, cases * 0.37, pop, nsim=20, seed=1)
    counts = ar.RStream(1).rmultinom(20, int((cases * 0.37).sum()), pop).T
    assert scan.simulations == pytest.approx(
        brute_force(xy, counts, pop, total=(cases * 0.37).sum()), rel=1e-10
    )


@pytest.mark.parametrize("rates", ["high", "low", "both"])
@pytest.mark.parametrize(
    ("type", "simdist"),
    [("poisson", "multinomial"), ("poisson", "poisson"), ("binomial", "binomial")],
)
@pytest.mark.parametrize(("rate", "ubpop"), [(0.0001, 0.5), (0.01, 1), (0.3, 0.7)])
def test_the_pruned_maximum_equals_brute_force(random_map, rates, type, simdist, rate, ubpop):
    xy, cases, pop = random_map(70, 3, rate)
    options = {"ubpop": ubpop, "type": type, "rates": rates}
    scan, stream, ex = (
        ar.scan_test(xy, cases, pop, nsim=300, simdist=simdist, seed=7, **options),
        ar.RStream(7),
        cases.sum() / pop.sum() * pop,
    )
    counts = {
        "multinomial": lambda: stream.rmultinom(300, cases.sum(), ex).T,
        "poisson": lambda: stream.rpois(300 * 70, ex).reshape(300, 70),
        "binomial": lambda: stream.rbinom(300 * 70, pop, ex / pop).reshape(300, 70),
    }[simdist]()
    expected = brute_force(xy, [cases, *counts], pop, **options)
    assert [scan.clusters[0].loglikrat, *scan.simulations] == pytest.approx(expected, rel=1e-9)


def test_counts_beyond_two_to_the_31_stay_exact(random_map):
    xy, _, pop = random_map(12, 4)
    cases = ar.RStream(1).rmultinom(1, 2**34 + 1, pop).ravel() + np.eye(12, dtype=int)[3] * 10**6
    scan = ar.scan_test(xy, cases, pop * 1e9, nsim=40, seed=2)
    assert scan.clusters[0].cases == cases[scan.clusters[0].locids].sum()
    counts = (
        ar.RStream(2).rmultinom(40, cases.sum(), cases.sum() / (pop * 1e9).sum() * (pop * 1e9)).T
    )
    # Either way of adding up 10¹⁰ cases times a logarithm is good to about 10⁻⁴.
    assert scan.simulations == pytest.approx(brute_force(xy, counts, pop), abs=1e-3)


@pytest.mark.parametrize("longlat", [False, True])
def test_searching_through_a_tree_changes_nothing(monkeypatch, random_map, longlat):
    xy, cases, pop = random_map(1500, 5)
    xy = np.vstack([xy[:700] * 0.01, xy[700:] * 60])
    runs = []
    for small in (1000, 2000):
        monkeypatch.setattr("arealstats.scan.zones.nearest._SMALL_MAP", small)
        monkeypatch.setattr("arealstats.scan.zones.nearest.STEPS_PER_BLOCK", 2000)
        scans = [
            ar.scan_test(xy, cases, pop, ubpop=0.02, longlat=longlat, nsim=19, alpha=1, seed=1)
        ]
        scans.append(
            ar.elliptic_test(xy, cases, pop, ubpop=0.02, shape=[3], nangle=[3], nsim=19, seed=1)
        )
        runs.append([(scan.simulations.tolist(), [c.ids for c in scan.clusters]) for scan in scans])
    assert runs[0] == runs[1]


def test_replicates_in_several_batches(monkeypatch, random_map):
    whole = ar.scan_test(*random_map(40, 6), nsim=700, seed=1).simulations
    monkeypatch.setattr("arealstats.scan.models.scoring._PACKED_BYTES", 1)
    assert ar.scan_test(*random_map(40, 6), nsim=700, seed=1).simulations.tolist() == whole.tolist()


def test_the_maximum_radius(random_map):
    assert (
        max(c.r for c in ar.scan_test(*random_map(80, 7), max_radius=0.1, nsim=9, alpha=1).clusters)
        <= 0.1
    )


def test_gumbel_pvalues_go_below_the_floor(sids):
    scan = ar.scan_test(sids, sids.SID74, sids.BIR74, nsim=99, longlat=True, seed=1)
    law = stats.gumbel_r(*stats.gumbel_r.fit(scan.simulations, method="MM"))
    assert scan.clusters[0].pvalue_gumbel < scan.clusters[0].pvalue == 0.01
    assert np.log(scan.clusters[0].pvalue_gumbel) == pytest.approx(
        law.logsf(scan.clusters[0].loglikrat), rel=0.02
    )


def test_standardising_removes_a_cluster_that_is_only_old_age():
    pop = pd.DataFrame(
        {"young": [100, 900, 900, 900], "old": [900, 100, 100, 100]}, index=list("abcd")
    )
    cases = pop * [0.01, 0.1]
    ex = ar.expected_counts(cases, pop[["old", "young"]])
    assert ex.to_dict() == pytest.approx({"a": 91, "b": 19, "c": 19, "d": 19})
    crude, adjusted = (
        ar.scan_test(LINE, cases.sum(axis=1), pop.sum(axis=1), ex=e, nsim=0).clusters[0]
        for e in (None, ex)
    )
    assert (crude.ids, crude.loglikrat > 40, adjusted.loglikrat) == (["a"], True, 0)


def test_inputs_are_left_alone(random_map):
    arrays = [array.astype(float) for array in random_map(20, 8)]
    before = [array.copy() for array in arrays]
    ar.scan_test(*arrays, nsim=9)
    assert all((a == b).all() for a, b in zip(arrays, before, strict=True))


@pytest.mark.skipif(sys.platform == "win32", reason="needs SIGINT")
def test_ctrl_c_stops_a_long_scan():
    code = """
import signal, numpy as np, arealstats as ar
signal.signal(signal.SIGINT, signal.default_int_handler)
xy = np.random.default_rng(1).random((20000, 2))
ar.scan_test(xy[:1100], np.full(1100, 3), np.full(1100, 99), nsim=9, alpha=0)
print(flush=True)
ar.scan_test(xy, np.full(20000, 3), np.full(20000, 99), nsim=9_999_999)
"""
    with subprocess.Popen(
        [sys.executable, "-c", code], stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    ) as child:
        try:
            child.stdout.readline()
            time.sleep(2)
            child.send_signal(signal.SIGINT)
            assert (
                "KeyboardInterrupt" in child.communicate(timeout=120)[1]
            )  # the whole run takes days
        finally:
            child.kill()


def test_optimal_ubpop_builds_each_limits_zones_once(monkeypatch, random_map):
    from arealstats.scan.zones.nearest import NearestZones

    build, whole = NearestZones.build, []

    def counted(zones, roots):
        whole.extend([zones] * (len(roots) == 300))
        return build(zones, roots)

    monkeypatch.setattr(NearestZones, "build", counted)
    ar.optimal_ubpop(*random_map(300, 1), ubpop_seq=[0.01, 0.02, 0.03], nsim=9, alpha=0, seed=1)
    assert len(whole) == len(set(whole)) == 3


def test_expected_counts_that_the_binomial_statistic_ignores():
    with pytest.warns(ar.ArealstatsWarning, match="not adjusted by ex"):
        ar.scan_test(LINE, [9, 1, 1, 1], [50] * 4, ex=[6, 2, 2, 2], type="binomial", nsim=0)


def test_equal_risks_cannot_be_the_null_of_adjusted_counts():
    with pytest.raises(ar.InputError, match="gives everyone the same risk"):
        ar.scan_test(LINE, [9, 1, 1, 1], [50] * 4, ex=[6, 2, 2, 2], simdist="hypergeometric")
    scan = ar.scan_test(LINE, [9, 1, 1, 1], [50] * 4, ex=[3] * 4, simdist="hypergeometric", nsim=0)
    assert scan.clusters[0].expected == 3


def test_cases_and_people_that_seem_swapped():
    with pytest.warns(ar.ArealstatsWarning, match="2,000 cases among 12 people"):
        ar.scan_test(LINE, [500] * 4, [3, 4, 2, 3], nsim=0)

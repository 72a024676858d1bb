"""What a scan reports: limits on size and risk, and the rules of a SaTScan study."""

import numpy as np
import pandas as pd
import pytest

import arealstats as ar
from arealstats.core.dates import Convention
from arealstats.scan.inputs.dated_tables import DatedTables
from arealstats.scan.inputs.periods import Durations
from arealstats.scan.inputs.time_settings import TimeSettings
from tests.scan.lines import areas_of, as_satscan, line, on_a_line, ratio_of

CASES, POP = [10, 10, 60, 20, 50, 10, 10, 10, 10, 10], [100] * 10


def test_the_most_likely_cluster_and_the_replicates_are_those_of_scan_test():
    ours, smercs = (
        scan(line(10), CASES, POP, nsim=19, seed=1) for scan in (ar.spatial_scan_test, ar.scan_test)
    )
    assert areas_of(ours) == areas_of(smercs)
    assert ours.simulations == pytest.approx(smercs.simulations)


@pytest.mark.parametrize("limit", [{"reported_ubpop": 0.1}, {"reported_radius": 1}])
def test_a_limit_on_the_reported_size_leaves_the_replicates_alone(limit):
    whole, small = (
        ar.spatial_scan_test(line(10), CASES, POP, nsim=19, seed=1, **more) for more in ({}, limit)
    )
    assert (areas_of(whole), areas_of(small)) == ([[2, 3, 4]], [[2], [4]])
    assert small.simulations.tolist() == whole.simulations.tolist()


def test_a_relative_risk_at_the_limit_is_within_it():
    def areas(**limit):
        return areas_of(ar.spatial_scan_test(line(3), [40, 10, 10], [1] * 3, nsim=0, **limit))

    assert (areas(min_rr=4), areas(min_rr=4.001)) == ([[0]], [])
    assert (areas(rates="low", max_rr=0.4), areas(rates="low", max_rr=0.399)) == ([[1]], [])


def test_a_study_lists_ten_clusters_without_replicates_and_none_with_a_p_value_of_1():
    study = on_a_line([count for k in range(13) for count in (21 + 2 * k, 20)], pop=[1, 1.6] * 13)
    options = {"ubpop": 0.04}
    assert len(as_satscan(study, **options).clusters) == 10
    scan = as_satscan(study, nsim=99, **options)
    total = study.cases.count.sum()
    ratios = ratio_of(21 + 2 * np.arange(13), total / 33.8, total)
    assert len(scan.clusters) == (ratios > scan.simulations.min()).sum() < 13
    assert max(cluster.pvalue for cluster in scan.clusters) < 1


def test_a_study_lists_its_first_cluster_whatever_its_p_value_unless_it_hardly_scores():
    assert [c.pvalue for c in as_satscan(on_a_line([51] + [50] * 9), nsim=9).clusters] == [1]
    assert as_satscan(on_a_line([1001] + [1000] * 9)).clusters == []


def test_a_stratified_bernoulli_study_has_the_crude_risk_within_the_clusters_time():
    cases = pd.DataFrame([[2, 9, 18, 1], [2, 1, 4, 3], [2, 2, 2, 2]], columns=range(1, 5))
    people = pd.DataFrame([[10, 10, 20, 8], [10, 30, 10, 9], [10, 20, 10, 9]], columns=range(1, 5))
    counts = DatedTables(coords=line(3), cases=cases, controls=people - cases).read(Convention())
    study = counts.observations(None, TimeSettings(cumulative=False), Durations())
    best = as_satscan(study, time_adjustment="nonparametric").clusters[0]
    assert (best.ids, best.start, best.end) == ([0], 2, 3)
    expected = 10 * 12 / 60 + 20 * 24 / 40
    assert best.rr == pytest.approx((27 / 30) / (9 / 70))
    assert best.rr_adjusted == pytest.approx((27 / expected) / (9 / (36 - expected)))
    assert best.satscan_expected == pytest.approx(expected + 8 * 24 / 40)
    assert best.by_area.loc[0].tolist() == pytest.approx([27, 30 * 36 / 100, 30])


@pytest.mark.parametrize(("how", "is_last"), [("stratified", True), ("nonparametric", False)])
def test_only_the_stratified_adjustment_for_place_follows_that_for_time(how, is_last):
    cases = pd.DataFrame([[2, 9, 18, 1], [2, 1, 4, 3], [2, 2, 2, 9]], columns=range(1, 5))
    pop = pd.DataFrame([[10, 20, 30, 80], [10, 30, 10, 9], [50, 20, 10, 9]], columns=range(1, 5))
    adjusted = {"space_adjustment": how, "time_adjustment": "nonparametric"}
    by_area = ar.spacetime_scan_test(line(3), cases, pop, nsim=0, **adjusted).data_sets[0].by_area
    assert np.allclose(by_area["expected"], by_area["cases"]) == is_last

"""Gini clusters, on a line where two sharp rises make one large cluster."""

import numpy as np
import pytest

import arealstats as ar
from arealstats.scan.engine.gini import gini_coefficient
from tests.scan.lines import areas_of, as_satscan, line, on_a_line

CASES = [10, 10, 60, 20, 60, 10, 10, 10, 10, 10]
SIZES = [0.05, 0.1, 0.3]


def test_the_coefficient_is_half_the_mean_difference_of_rates():
    cases, expected = np.array([0.05, 0.4, 0.3, 0.25]), np.array([0.2, 0.1, 0.25, 0.45])
    rates = cases / expected
    wanted = expected @ np.abs(rates[:, None] - rates) @ expected / 2
    assert gini_coefficient(cases[:3], expected[:3]) == pytest.approx(wanted)


def test_two_small_clusters_are_reported_beside_the_large_one():
    scan = ar.spatial_scan_test(
        line(10), CASES, [100] * 10, gini=True, gini_sizes=SIZES, nsim=19, seed=1
    )
    assert areas_of(scan) == [[2, 3, 4], [2], [4]]
    assert [(c.gini, c.hierarchical) for c in scan.clusters] == [(False, True)] + [
        (True, False)
    ] * 2
    assert scan.gini.tolist() == pytest.approx([0, 120 / 210 - 0.2, 140 / 210 - 0.3])
    assert scan.gini_size == 0.1
    assert scan.to_frame()["gini"].tolist() == [False, True, True]
    assert "Gini clusters: up to 10% of the population" in str(scan)


def test_a_study_may_ask_for_the_gini_clusters_alone_or_for_those_of_every_size():
    options = {"gini": True, "gini_sizes": SIZES, "hierarchical": False}
    assert areas_of(as_satscan(on_a_line(CASES), **options)) == [[2], [4]]
    every = as_satscan(on_a_line(CASES), gini_report="all", **options)
    assert areas_of(every) == [[2, 3, 4], [2], [4]]
    assert all(cluster.gini for cluster in every.clusters)


def test_of_sizes_that_give_the_same_clusters_the_least_is_the_best():
    assert as_satscan(on_a_line(CASES), gini=True, gini_sizes=[0.15, 0.1]).gini_size == 0.1


def test_a_study_reports_nothing_beyond_its_greatest_size():
    assert areas_of(as_satscan(on_a_line(CASES), gini=True, gini_sizes=[0.1])) == [[2], [4]]


def test_in_a_study_a_p_value_at_the_cutoff_makes_no_gini_cluster():
    options = {"gini": True, "gini_sizes": SIZES, "nsim": 99}
    scan = as_satscan(on_a_line(CASES), gini_alpha=0.01, **options)
    assert (scan.clusters[0].pvalue, scan.gini.max()) == (0.01, 0)
    assert np.isnan(scan.gini_size)
    assert "Gini clusters: none is significant" in str(scan)
    assert as_satscan(on_a_line(CASES), gini_alpha=0.011, **options).gini_size == 0.1


def test_a_study_warns_if_the_best_size_hangs_on_a_p_value_near_the_cutoff(recwarn):
    options = {"gini": True, "gini_sizes": SIZES, "nsim": 99}
    as_satscan(on_a_line(CASES), **options)
    assert not [warning for warning in recwarn if "hangs on" in str(warning.message)]
    with pytest.warns(ar.ArealstatsWarning, match="hangs on a p-value near the cutoff of 0.02"):
        as_satscan(on_a_line(CASES), gini_alpha=0.02, **options)


def test_in_a_bernoulli_study_the_expected_cases_are_a_share_of_the_people():
    study = on_a_line(CASES, controls=100 - np.array(CASES))
    scan = as_satscan(study, gini=True, gini_sizes=[0.1])
    assert scan.gini[0.1] == pytest.approx(120 / 210 - 42 / 1000)

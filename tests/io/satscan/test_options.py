"""What the settings about reporting do to the clusters."""

import math

import pytest
from scipy import stats

import arealstats as ar


def gumbel_tail(scan):
    """Fit a Gumbel law to the replicates by its moments, and return the first cluster's tail."""
    scale = scan.simulations.std(ddof=1) / stats.gumbel_r.std()
    centre = scan.simulations.mean() - scale * stats.gumbel_r.mean()
    return stats.gumbel_r.sf(scan.clusters[0].test_statistic, centre, scale)


# The kind of p-value that SaTScan 10.3.2 prints for a cluster that beats every replicate.
@pytest.mark.parametrize(
    ("changes", "is_gumbel"),
    [
        ({}, True),
        ({"ModelType": 1}, True),
        ({"AnalysisType": 1}, True),
        ({"AnalysisType": 2}, False),
        ({"ScanAreas": 3}, False),
        ({"PValueReportType": 1}, False),
        ({"PValueReportType": 2}, False),
        ({"PValueReportType": 3}, True),
    ],
)
def test_a_rare_cluster_gets_the_kind_of_pvalue_that_satscan_gives(small_study, changes, is_gumbel):
    scan = ar.run_satscan(small_study(MonteCarloReps=999, **changes))
    rank = 1 + (scan.simulations >= scan.clusters[0].test_statistic - 1e-9).sum()
    assert rank < 10
    wanted = gumbel_tail(scan) if is_gumbel else rank / 1000
    assert scan.clusters[0].pvalue == pytest.approx(wanted, rel=1e-9, abs=0)


def test_a_common_cluster_gets_a_gumbel_pvalue_only_if_that_is_asked_for(small_study):
    cases = {"cas": ["a 6 2020", "a 3 2021", "b 3 2021", "c 4 2022", "d 4 2023", "b 3 2023"]}
    scan = ar.run_satscan(small_study(cases, AnalysisType=1))
    rank = 1 + (scan.simulations >= scan.clusters[0].test_statistic - 1e-9).sum()
    assert rank >= 10
    assert scan.clusters[0].pvalue == rank / 100
    scan = ar.run_satscan(small_study(cases, AnalysisType=1, PValueReportType=3))
    assert scan.clusters[0].pvalue == pytest.approx(gumbel_tail(scan))


def test_include_clusters_keeps_those_that_last_until_the_end(small_study):
    def years(**changes):
        best = ar.run_satscan(small_study(MaxTemporalSize=75, **changes)).clusters[0]
        assert math.isnan(best.recurrence_interval)  # the scan is still retrospective
        return best.start.year, best.end.year, best.cases

    assert years(IncludeClusters=0) == (2021, 2021, 20)
    assert years(IncludeClusters=1) == (2021, 2023, 24)


def test_without_hierarchical_clusters_only_the_first_is_reported(small_study):
    cases = {"cas": ["a 20 2020", "d 15 2023", "b 2 2021", "c 2 2022"]}
    scan = ar.run_satscan(small_study(cases))
    assert [cluster.ids for cluster in scan.clusters[:2]] == [["a"], ["d"]]
    scan = ar.run_satscan(small_study(cases, ReportHierarchicalClusters="n"))
    assert [cluster.ids for cluster in scan.clusters] == [["a"]]
    assert scan.labels.to_dict() == {"a": 1, "b": 0, "c": 0, "d": 0}


# SaTScan 10.3.2 gives the clusters and the statistics of the next two tests.
@pytest.mark.parametrize(
    ("scan_areas", "ids", "statistic"), [(1, ["a"], 27.340652), (3, ["a", "b"], 1.411266)]
)
def test_one_high_value_is_a_cluster_only_in_a_scan_for_high_values(
    small_study, scan_areas, ids, statistic
):
    values = {"cas": ["a 1 50", "b 2 10", "c 2 11", "c 1 9", "d 3 10", "d 1 12"]}
    settings = {"AnalysisType": 1, "ModelType": 5, "PrecisionCaseTimes": 0, "ScanAreas": scan_areas}
    best = ar.run_satscan(small_study(values, **settings)).clusters[0]
    assert (best.ids, best.test_statistic) == (ids, pytest.approx(statistic, abs=5e-7))


@pytest.mark.parametrize(
    ("least", "ids", "statistic"), [(0, ["a"], 10.313488), (3, ["d"], 1.078112)]
)
def test_a_cluster_of_low_rate_has_its_own_least_size(small_study, least, ids, statistic):
    cases = {"cas": ["a 1", "b 20", "c 20", "d 8"]}
    settings = {"AnalysisType": 1, "PrecisionCaseTimes": 0, "ScanAreas": 2}
    file = small_study(cases, MinimumCasesInLowRateClusters=least, **settings)
    best = ar.run_satscan(file).clusters[0]
    assert (best.ids, best.test_statistic) == (ids, pytest.approx(statistic, abs=5e-7))

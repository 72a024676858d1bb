"""The iterative scan. The catalogue compares its rounds with R's."""

import pandas as pd
import pytest

import arealstats as ar
from arealstats.scan.inputs.individuals import Individuals
from arealstats.scan.inputs.periods import Durations
from arealstats.scan.inputs.time_settings import TimeSettings
from tests.scan.lines import areas_of, as_satscan, line, on_a_line, ratio_of

CASES = [10, 30, 200, 30, 10, 10, 10, 10, 10, 10]


def test_a_later_circle_passes_over_an_earlier_cluster():
    scan = ar.spatial_scan_test(line(10), CASES, [100] * 10, iterations=5, nsim=19, seed=1)
    assert areas_of(scan) == [[2], [1, 3]]
    second = scan.clusters[1]
    assert second.loglikrat == pytest.approx(ratio_of(60, 130 * 2 / 9, 130))
    assert (second.iteration, second.population, len(second.by_area)) == (2, 200, 2)
    assert scan.labels.tolist() == [0, 2, 1, 2, 0, 0, 0, 0, 0, 0]
    left = [(own.areas, own.data_sets[0].total_cases) for own in scan.iterations]
    assert (left, scan.total_cases) == ([(10, 330), (9, 130)], 330)


def test_a_temporal_scan_takes_out_the_periods_of_its_cluster():
    scan = ar.temporal_scan_test(pd.Series(CASES, range(1, 11)), iterations=2, nsim=19, seed=1)
    assert [(c.start, c.end, c.cases) for c in scan.clusters] == [(3, 3, 200), (2, 4, 60)]


def test_a_study_lists_the_cluster_that_ends_it():
    study = on_a_line([*CASES[:-3], 11, 9, 13])
    scan = as_satscan(study, iterations=9, nsim=99)
    assert [cluster.pvalue <= 0.05 for cluster in scan.clusters] == [True, True, False]
    assert len(as_satscan(study, iterations=9, nsim=99, iteration_alpha=0.01).clusters) == 3
    assert len(as_satscan(study, iterations=9, nsim=99, iteration_alpha=1).clusters) > 3


def test_a_study_with_few_replicates_ends_at_once_and_one_with_none_goes_on():
    with pytest.warns(ar.ArealstatsWarning, match="fewer than 99 replicates ends"):
        assert areas_of(as_satscan(on_a_line(CASES), iterations=2, nsim=98)) == [[2]]
    assert areas_of(as_satscan(on_a_line(CASES), iterations=2)) == [[2], [1, 3]]


def test_tied_circles_are_ranked_by_what_is_left_of_them():
    """From area 3 and from area 4, the circle that holds both passes over area 2 or it does not."""
    study = on_a_line([10, 10, 200, 30, 30, 10, 10, 10, 10, 10])
    assert as_satscan(study, iterations=2).clusters[1].ids == [3, 4]


def test_an_ordinal_study_warns_if_a_cluster_takes_a_whole_category():
    rows = Individuals(coords=line(4), area=[0, 1, 2, 3] * 3)
    stages = [3, 1, 2, 1, 3, 2, 2, 1, 3, 1, 2, 1]
    study = rows.observations("ordinal", stages, TimeSettings(), Durations())
    with pytest.warns(ar.ArealstatsWarning, match="cluster 1 holds all that was left of a categ"):
        assert areas_of(as_satscan(study, iterations=2, ubpop=0.4)) == [[0], [2]]


def test_it_says_so_if_too_little_is_left_to_scan():
    with pytest.warns(
        ar.ArealstatsWarning, match="ends with cluster 1, since in what is left .* 0$"
    ):
        scan = ar.spatial_scan_test(line(4), [40, 0, 0, 0], [9] * 4, iterations=3, nsim=19, seed=1)
    assert areas_of(scan) == [[0]]

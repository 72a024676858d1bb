"""Several data sets in one scan. The catalogue compares their replicates with R's."""

import numpy as np
import pandas as pd
import pytest

import arealstats as ar
from tests.scan.lines import line, ratio_of

CASES = pd.DataFrame(
    {"flu": [40, 10, 10, 10, 10], "rash": [2, 7, 7, 7, 7], "cough": [9, 3, 3, 3, 2]}
)
FLU, RASH, COUGH = ratio_of(40, 16, 80), ratio_of(2, 6, 30), ratio_of(9, 4, 20)


def scan(**options):
    return ar.spatial_scan_test(line(5), CASES, [100] * 5, ubpop=0.25, nsim=0, **options)


def test_a_multivariate_scan_adds_the_data_sets_that_are_high():
    result = scan()
    best = result.clusters[0]
    assert best.loglikrat == pytest.approx(FLU + COUGH)
    assert [own.counted for own in best.sets] == [True, False, True]
    assert (best.cases, best.expected, best.population) == pytest.approx((49, 20, 100))
    assert best.rr == pytest.approx((49 / 20) / (51 / 80))
    assert result.sets_frame().loc[(1, "rash"), ["cases", "expected"]].tolist() == [2, 6]
    assert [own.total_cases for own in result.data_sets] == [80, 30, 20]
    assert "rash" in str(result).split("each data set")[1]


def test_adjustment_subtracts_the_data_sets_that_are_low():
    best = scan(combine="adjustment").clusters[0]
    assert [own.loglikrat for own in best.sets] == pytest.approx([FLU, -RASH, COUGH])
    assert best.loglikrat == pytest.approx(FLU - RASH + COUGH)
    assert (best.cases, best.population) == (51, 300)


def test_the_limits_apply_to_the_sums_over_the_data_sets_that_count():
    assert scan(min_cases=49).clusters[0].ids == [0]
    assert scan(min_cases=50).clusters == []
    assert scan(min_rr=3.8).clusters[0].ids == [0]
    assert scan(min_rr=3.9).clusters == []


def test_a_zone_that_fails_the_limit_of_its_stronger_side_does_not_take_the_other():
    assert scan(rates="low", max_rr=0.3).clusters[0].ids == [0]
    assert scan(rates="both", max_rr=0.3, min_rr=9).clusters == []


def rows_of_two_diseases():
    rows = pd.MultiIndex.from_product(
        [["flu", "rash"], range(3), range(1, 5)], names=["disease", "area", "week"]
    ).to_frame(index=False)
    return rows.assign(cases=np.where(rows.index == 3, 20, 2))


def in_time(rows, pop):
    columns = {"area": "area", "date": "week", "count": "cases", "data_set": "disease"}
    return ar.spacetime_scan_test(line(3), rows, pop, **columns, nsim=9, seed=1)


def test_each_data_set_takes_its_own_rows_of_a_population():
    people = pd.DataFrame(
        {"disease": ["rash"] * 3 + ["flu"] * 3, "area": [0, 1, 2] * 2, "pop": [5, 5, 5, 1, 2, 3]}
    )
    best = in_time(rows_of_two_diseases(), people).clusters[0]
    assert [own.expected for own in best.sets] == pytest.approx([42 / 6 / 4, 24 / 3 / 4])
    with pytest.raises(ar.InputError, match="pop has no rows for the data set 'flu'"):
        in_time(rows_of_two_diseases(), people[:3])


@pytest.mark.parametrize("pop", [[1, 1, 1], None])
def test_a_data_set_without_cases_changes_nothing(pop):
    rows = rows_of_two_diseases()
    rows.loc[rows.disease == "rash", "cases"] = 0
    both, alone = in_time(rows, pop), in_time(rows[rows.disease == "flu"], pop)
    assert both.clusters[0].loglikrat == pytest.approx(alone.clusters[0].loglikrat)
    assert both.simulations == pytest.approx(alone.simulations)


def test_an_error_names_its_data_set():
    values, kind = [1, 2, 9, 4, 4, 4], list("aaabbb")
    with pytest.raises(ar.InputError, match="in 'b', the values are all the same"):
        ar.normal_scan_test(line(3), values, area=[0, 1, 2] * 2, data_set=kind)

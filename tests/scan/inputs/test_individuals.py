"""Reading a value for each individual."""

import pandas as pd
import pytest

import arealstats as ar

XY = pd.DataFrame({"x": [0, 10, 25], "y": 0}, list("abc"))
ROWS = pd.DataFrame(
    {
        "town": list("aaabbcc"),
        "week": [1, 2, 2, 2, 3, 2, 3],
        "months": [9, 1, 2, 30, 40, 50, 60],
        "censored": [1, 0, 0, 0, 1, 0, 0],
    }
)


def test_the_rows_before_the_study_take_their_censoring_with_them():
    with pytest.warns(ar.ArealstatsWarning, match="left out 1 individual from outside"):
        scan = ar.exponential_scan_test(
            XY, ROWS.months, ROWS.censored, area=ROWS.town, date=ROWS.week, start=2, nsim=0
        )
    best = scan.clusters[0]
    assert (best.ids, best.cases, best.inside, best.outside) == (["a"], 2, 3 / 2, 180 / 3)


def test_a_name_cannot_stand_for_a_column_of_other_rows():
    with pytest.raises(
        ar.InputError, match=r"values must hold one item for each row.*table\['x'\]"
    ):
        ar.normal_scan_test(XY, "x", area=ROWS.town)


def test_an_unordered_categorical_says_which_order_it_gave():
    stages = pd.Series(["mild", "grave", "mild"], XY.index, "category")
    with pytest.warns(ar.ArealstatsWarning, match="rise in the order grave(,| and) mild"):
        ar.ordinal_scan_test(XY, stages, nsim=0)

"""Reading the arguments of a scan in time."""

import geopandas
import pandas as pd
import pytest

import arealstats as ar

TOWNS = geopandas.GeoDataFrame(
    {"people": [10, 20, 30]}, list("abc"), geometry=geopandas.points_from_xy([0, 10, 25], [0] * 3)
)
ROWS = pd.DataFrame({"town": list("abcabc"), "week": [1, 1, 1, 2, 2, 2], "n": [5, 1, 2, 1, 2, 1]})


def test_a_column_of_people_is_sought_in_the_cases_before_the_map():
    run = {"area": "town", "date": "week", "count": "n", "nsim": 0}
    assert ar.spacetime_scan_test(TOWNS, ROWS, "people", **run).total_population == 60
    beside = ROWS.assign(people=[100, 200, 300] * 2)
    assert ar.spacetime_scan_test(TOWNS, beside, "people", **run).total_population == 600


@pytest.mark.parametrize(
    ("table", "is_questioned"),
    [
        (ROWS.rename(columns={"n": "y"}), True),  # a row for every town and week
        (ROWS[1:], True),  # n is a name for counts
        (ROWS[1:].rename(columns={"n": "age"}), False),
        (ROWS.assign(n=1), False),
    ],
)
def test_a_table_of_counts_that_is_taken_for_a_line_list(table, is_questioned):
    scan = ar.spacetime_scan_test(TOWNS, table, area="town", date="week", nsim=0)
    assert ("rows counted" in scan.read.rules) == is_questioned


def test_a_column_in_place_of_its_name():
    with pytest.raises(ar.InputError, match="count must be the name of a column of cases"):
        ar.spacetime_scan_test(TOWNS, ROWS, area="town", date="week", count=ROWS.n)

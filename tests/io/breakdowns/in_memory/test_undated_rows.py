"""Cases without a date."""

import pytest

from arealstats.io.breakdowns.undated_rows import without_undated
from tests.io.breakdowns.in_memory.making import needs, outcome, refusal, rows, table

WEEKS = "id day n, a 2020-W53 1, a 2020-W54 20, a Total 50, a unknown 300, b unknown _"
FOUND = "'day' is empty or not a date ('2020-W54', 'unknown')"


def test_undated_cases_are_refused():
    assert refusal(without_undated, table(WEEKS), needs(), "day", allowed=False) == (
        f"t.csv, rows 2, 4, 5: {FOUND}. Correct that, or leave out the 320 cases there with "
        "drop_undated=True"
    )


def test_undated_cases_may_be_left_out():
    kept, rules, notes = outcome(without_undated, table(WEEKS), needs(), "day", allowed=True)
    assert (rows(kept), rules) == ([1, 3], ["320 undated cases left out"])
    assert notes == [f"t.csv, rows 2, 4, 5: left out 320 cases, since {FOUND}"]


def test_each_row_of_a_line_list_is_one_case():
    given = table("id day, a 2020-01-05, a _, a x, a y, a z")
    _, _, notes = outcome(without_undated, given, needs(count=True), "day", allowed=True)
    assert notes == [
        "t.csv, rows 2, 3, 4, 5: left out 4 cases, since 'day' is empty or not a date "
        "('', 'x', 'y' and 1 more)"
    ]


def test_the_undated_are_read_as_counts():
    given = table("id day n, a 2020-01-05 1, a unknown -")
    assert "dashes as zeros" in outcome(without_undated, given, needs(), "day", allowed=True).rules


@pytest.mark.parametrize(
    ("text", "cases"),
    [(WEEKS, None), ("id n, a 1", "n"), ("id day n, a x 1", "n"), ("id day n, a 2020 1", "n")],
)
def test_tables_that_are_left_alone(text, cases):
    given = table(text)
    assert without_undated(given, needs(cases), "day", allowed=False) is given

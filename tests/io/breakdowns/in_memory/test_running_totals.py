"""Running totals that are about to be added up."""

import numpy as np
import pytest

from arealstats.io.breakdowns.running_totals import warn_of_running_totals
from tests.io.breakdowns.in_memory.making import needs, outcome, table

YEARS = ["2021", "2019", "2020"]


def warned(counts, heading="year", labels=YEARS):
    """Six areas have the same counts, each in one row for F and one for M."""
    lines = [f"{a} {sex} {label} 0" for a in range(6) for sex in "FM" for label in labels]
    given = table(", ".join([f"id sex {heading} n", *lines]))
    areas, counts = given["id"].factorised()[0], np.tile(np.array(counts, float), 12)
    return outcome(warn_of_running_totals, given, needs(), areas, counts)


def test_counts_that_only_rise():
    _, rules, notes = warned([30.25, 10, 20])
    assert rules == ["running totals added up?"]
    assert notes == [
        "t.csv: 'n' hardly ever falls from one 'year' to the next, like running totals, and was "
        "added up to 723. Running totals hold only 363 cases: take the last with "
        "where='year=2021', or scan in time with cumulative=True"
    ]


def test_unknown_counts_are_passed_over():
    (said,) = warned([30.1, 10, 20, np.nan], labels=[*YEARS, "2018"]).notes
    assert "added up to 721.2. " in said


@pytest.mark.parametrize(
    ("counts", "heading", "labels"),
    [
        ([10, 20, 30], "year", YEARS),
        ([np.nan] * 3, "year", YEARS),
        ([10, 20], "year", ["2019", "2020"]),
        ([10, 20, 30], "dose", ["1", "2", "3"]),
        ([10, 20, 30], "season", ["early", "middle", "late"]),
    ],
)
def test_counts_that_are_no_running_totals(counts, heading, labels):
    assert warned(counts, heading, labels).rules == []

"""Rows that stand twice."""

import pytest

from arealstats.io.breakdowns.copies import without_copies
from tests.io.breakdowns.in_memory.making import needs, outcome, rows, table

TWICE = "id sex n pop, a F 2 50, b F 3 60, b M 4 70, b M 4 70"
COPIES = "t.csv, row 4: exact copies of earlier rows, in area b,"


def test_a_copy_with_classes_and_people_is_left_out():
    kept, rules, notes = outcome(without_copies, table(TWICE), needs(pop="pop"))
    assert (rows(kept), rules) == ([1, 2, 3], ["copies left out"])
    assert notes == [
        f"{COPIES} were left out; if they have cases and people of their own, use repeats='add'"
    ]


@pytest.mark.parametrize(
    ("text", "pop"),
    [
        ("id sex n, a F 2, b F 3, b M 4, b M 4", None),
        ("id n pop, a 1 50, c 1 60, b 1 70, b 1 70, d 2 9, e 2 9", "pop"),
    ],
)
def test_a_copy_without_people_or_without_classes_is_added(text, pop):
    given = table(text)
    kept, rules, notes = outcome(without_copies, given, needs(pop=pop))
    assert (kept is given, rules) == (True, ["copies added"])
    assert notes == [
        f"{COPIES} had their cases added like any others; remove them if they are duplicates"
    ]


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (TWICE, {"pop": "pop", "repeats": "add"}),
        (TWICE, {"cases": None, "pop": "pop"}),
        ("id n pop, a 2 50, b 2 50", {"pop": "pop"}),
        ("id sex n, a F 2, a M 2", {}),
        (f"{TWICE}, b M 5 70", {"pop": "pop"}),  # a column such as the cause is lacking
        ("id sex n, a F 1, a F 1, a M 1, b F 1, b M 7", {}),  # four rows in five are one case
        ("id n, a 2, a 2", {}),
    ],
)
def test_rows_that_are_no_copies(text, options):
    given = table(text)
    kept, rules, _ = outcome(without_copies, given, needs(**options))
    assert (kept is given, rules) == (True, [])

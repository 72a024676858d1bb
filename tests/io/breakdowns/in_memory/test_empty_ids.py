"""Rows without an id."""

import pytest

from arealstats.io.breakdowns.empty_ids import with_ids_filled_down, without_empty_ids
from arealstats.io.tables.selection import conditions
from tests.io.breakdowns.in_memory.making import cells, needs, outcome, refusal, rows, table

PIVOT = "id sex n, a F 1, _ M 2, b F 3, _ M 4"


def filled(text, where=None, **options):
    return with_ids_filled_down(table(text), needs(**options), conditions(where))


def test_ids_are_filled_down():
    given = table("id name sex n, a A F 1, _ _ M 2, _ _ U 2, b B F 3, _ _ M 4")
    found, rules, notes = outcome(with_ids_filled_down, given, needs(), [])
    assert (cells(found, "id"), cells(found, "name")) == ("a a a b b", "A A A B B")
    assert rules == ["ids filled down"]
    assert notes == [
        "t.csv writes 'id', 'name' only on the first row of a group, so 3 rows took the id above; "
        "to leave them out instead, use where='id!='"
    ]


def test_which_other_columns_are_filled():
    found = filled(
        "k land late id year sex inner n pop,"
        "1 X _ a 2020 F p 1 50, 1 _ _ _ _ M _ _ _, 1 _ _ _ 2021 F _ _ _, 1 _ _ _ _ M _ _ _,"
        "1 _ z b 2020 F _ 3 70, 1 _ _ _ _ M _ _ _, 1 _ _ _ 2021 F _ _ _, 1 _ _ _ _ M _ _ _",
        pop="pop",
    )
    assert {name: cells(found, name) for name in ("land", "late", "year", "inner", "n", "pop")} == {
        "land": "X X X X X X X X",  # an outer heading
        "late": "_ _ _ _ z _ _ _",  # it does not start on the first row
        "year": "2020 2020 2021 2021 2020 2020 2021 2021",  # an inner heading
        "inner": "p _ _ _ _ _ _ _",  # it is to the right of the headings
        "n": "1 _ _ _ 3 _ _ _",
        "pop": "50 50 50 50 70 70 70 70",
    }


@pytest.mark.parametrize(
    ("text", "options", "ids"),
    [
        (f"{PIVOT}, _ M 9", {}, "a a b b _"),  # it repeats a class
        (f"{PIVOT}, _ ? 9", {}, "a a b b _"),  # it brings a new class
        ("id sex n, a F 1, _ M 1, _ U 1, b F 1, _ ? 1, _ M 1", {}, "a a a b _ _"),
        ("id sex n, a F 1, _ M 1, _ U 1, b F 1, _ M 1", {}, "a a a b b"),
        (f"{PIVOT}, c ? 9", {}, "a a b b c"),
        (f"{PIVOT}, c p 1, _ F 1, d q 1, _ M 1, e F 1", {}, "a a b b c c d d e"),
        (PIVOT, {"where": "sex="}, "a a b b"),
        (PIVOT, {"where": ["id!=b", "absent="]}, "a a b b"),
        (f"{PIVOT}, c p 1, _ F 1, d q 1, _ M 1, e r 1", {"strata": ["sex"]}, "a a b b c c d d e"),
    ],
)
def test_which_rows_take_the_id_above(text, options, ids):
    assert cells(filled(text, **options), "id") == ids


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (PIVOT, {"count": True}),
        (PIVOT, {"strata": ["absent"]}),
        (PIVOT, {"where": "id!="}),
        ("id sex n, a F 1, b M 2", {}),
        ("id sex n, _ M 0, a F 1, _ M 2, b F 3, _ M 4", {}),
        ("id sex n, a F 1, _ M 2", {}),
        ("id sex n, a F 1, _ M 2, a F 3, _ M 4", {}),  # the id is written where it does not change
        (f"{PIVOT}, c F 1, d M 1", {}),  # only half of the areas have a second row
        ("id n, a 1, _ 2, b 3, _ 4", {}),
        ("id sex n, a F 1, _ M 1, _ M 1, b F 3, _ M 4", {}),
        ("id sex n, a F 1, _ p 2, b F 3, _ q 4", {}),  # only half of the classes recur
        (f"{PIVOT}, c p 1, _ F 1, d q 1, _ M 1, e r 1", {}),  # too many values to be classes
    ],
)
def test_ids_that_are_merely_missing(text, options):
    found, rules, _ = outcome(filled, text, **options)
    assert (cells(found, "id"), rules) == (cells(table(text), "id"), [])


@pytest.mark.parametrize(
    ("options", "held"),
    [
        ({}, ", with 6 cases"),
        ({"count": True}, ", with 2 cases"),
        ({"cases": "absent"}, ""),
        ({"cases": None}, ""),
    ],
)
def test_rows_without_an_id_are_refused_or_left_out(options, held):
    given, problem = table(PIVOT), "t.csv, rows 2, 4: the id in column 'id' is empty"
    assert refusal(without_empty_ids, given, needs(**options), allowed=False) == (
        f"{problem}. Fill it in, or use drop_unmatched=True to leave out 2 rows{held}"
    )
    kept, rules, notes = outcome(without_empty_ids, given, needs(**options), allowed=True)
    assert (rows(kept), rules) == ([1, 3], ["rows without ids dropped"])
    assert notes == [f"{problem}; left out 2 rows{held}"]


def test_a_table_without_any_id_is_always_refused():
    assert "is empty" in refusal(without_empty_ids, table("id n, _ 1"), needs(), allowed=True)


@pytest.mark.parametrize("text", ["id n, a 1", "code n, _ 1"])
def test_a_table_without_empty_ids_is_left_alone(text):
    given = table(text)
    assert without_empty_ids(given, needs(), allowed=False) is given


def test_the_cases_without_an_id_are_read_as_counts():
    said = refusal(without_empty_ids, table("id n, a 1.000, _ 12.500"), needs(), allowed=False)
    assert "could be 1.000 or 1000" in said

"""Classes that are spelt in several ways."""

import pytest

from arealstats.io.breakdowns.spellings import with_one_spelling
from arealstats.io.study.assembly import InputTable
from arealstats.io.tables.selection import conditions
from tests.io.breakdowns.in_memory.making import cells, needs, outcome, table

STRAY = "id sex n, a F 1, a m 1, b f 1, b m 1, c f 1, c M 1"
MERGED, AS_GIVEN = "f m f m f m", "F m f m f M"


def spelt(*texts, where=None, column="sex", **options):
    inputs = [InputTable(table(text), needs(**options)) for text in texts]
    found = with_one_spelling(inputs, conditions(where))
    assert [own.needs for own in found] == [given.needs for given in inputs]
    return [cells(own.table, column) for own in found if own.table.has(column)]


def test_the_commonest_spelling_is_kept():
    found, rules, notes = outcome(spelt, STRAY, strata=["sex"])
    assert (found, rules) == ([MERGED], ["spellings merged"])
    assert notes[0] == (
        "'f', 'F' in column 'sex' were taken as one class; to use only the first, give both "
        "where='sex=f' and where='sex!=F'"
    )


def test_spellings_are_counted_over_all_tables():
    others = ["id sex n, a F 1, b F 1, c u 1", "id n, a 1", "id sex n, a m 1"]
    assert spelt(STRAY, *others, strata=["sex"]) == ["F m F m F m", "F F u", "m"]


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({}, AS_GIVEN),
        ({"apart": ["sex"]}, MERGED),
        ({"apart": ["sex"], "covariates": ["SEX"]}, MERGED),
        ({"where": "sex=M"}, "F m f m f m"),  # only the class that is asked for
        ({"where": {"SEX": "F"}}, "f m f m f M"),
        ({"where": ["sex=x", "n=F"]}, AS_GIVEN),
        ({"where": ["sex=f", "sex!=F"], "strata": ["sex"]}, "F m f m f m"),
        ({"where": ["sex=f", "sex!=m"]}, MERGED),
        ({"where": ["sex=f", "n!=F"]}, "f m f m f M"),
    ],
)
def test_which_classes_are_merged(options, expected):
    assert spelt(STRAY, **options) == [expected]


def test_dates_and_ids_keep_their_spellings():
    months = STRAY.replace("sex", "month")
    assert spelt(months, column="month", apart=["month"]) == [AS_GIVEN]
    assert spelt(months, column="month", apart=["month"], covariates=["month"]) == [MERGED]
    assert spelt("id n, a 1, a 1, A 1", column="id", where="id=a") == ["a a A"]


def side_by_side(both, one):
    lines = [f"b{k} {label} 1" for k in range(both) for label in ("All", "ALL")]
    return ", ".join(["id sex n", *lines, *(f"o{k} All 1" for k in range(one))])


def test_spellings_that_nearly_every_area_has_are_different_classes():
    text = f"{side_by_side(9, 1)}, z f 1, y f 1, x F 1"
    (found,), rules, notes = outcome(spelt, text, strata=["sex"])
    assert (found.count("ALL"), found[-5:]) == (9, "f f f")
    assert rules == ["spellings kept apart", "spellings merged"]
    assert notes[0] == (
        "'All', 'ALL' in column 'sex' were kept as different classes, since the areas have a row "
        "for each"
    )


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (side_by_side(8, 2), {}),
        (side_by_side(9, 1), {"count": True}),
        (side_by_side(9, 1).replace("id", "code"), {}),
        ("id year sex n, a 2020 All 1, a 2021 ALL 1, b 2020 All 1, b 2021 ALL 1", {}),
        ("id age sex n, a y All 1, a o All 1, a z ALL 1", {}),
        ("id sex n, a All 1, a All 1, b ALL 1, b ALL 1", {}),
    ],
)
def test_spellings_that_are_not_side_by_side(text, options):
    assert "ALL" not in spelt(text, strata=["sex"], **options)[0]


def test_the_commonest_spelling_need_not_be_the_commonest_in_any_one_table():
    texts = ["id sex n, a f 1, b f 1", "id sex n, a F 1, b F 1, c F 1, d f 1, e f 1"]
    assert spelt(*texts, strata=["sex"]) == ["f f", "f f f f f"]

"""Keeping a total or its parts, and what the user is told about that."""

import numpy as np
import pytest

from arealstats.core.errors import in_flags
from arealstats.io.breakdowns.subtotals import without_subtotals
from tests.io.breakdowns.in_memory.making import needs, outcome, refusal, rows, table

SEXES = "id sex n, a Total 11, a F 6, a M 4"
CERTAIN = [(100, 60, 40), (200, 150, 50), (300, 200, 100)]  # no coincidence; see test_stacked


def by_class(labels, counts, heading="sex"):
    """Write a row for each area and label. A label may have the area's id in place of {}."""
    lines = [
        f"{area} {label.format(area)} {count}"
        for area, own in zip("abcdefghij", counts, strict=False)
        for label, count in zip(labels.split(","), own, strict=True)
    ]
    return ", ".join([f"id {heading} n", *lines])


def choices(label, own, others):
    return (
        f"choose where='sex={label}' ({own} in 'n') or where='sex!={label}' ({others} in 'n'). If "
        "no class includes another, name each of them with where"
    )


def settled(text, **options):
    kept, rules, notes = outcome(without_subtotals, table(text), needs(**options))
    return rows(kept), rules, notes


def refused(text, **options):
    return refusal(without_subtotals, table(text), needs(**options))


def test_a_total_is_used_alone():
    kept, rules, notes = settled(SEXES)
    assert (kept, rules) == ([1], ["totals used alone"])
    assert notes == [
        "t.csv: the rows with 'Total' in column 'sex' add up the others, so only they were used; "
        f"to decide otherwise, {choices('Total', 11, 10)}"
    ]


def test_an_area_without_a_row_of_totals_keeps_its_rows():
    assert settled(f"{SEXES}, b F 3, b M 2, c Total 5")[0] == [1, 4, 5, 6]


def test_totals_in_two_columns_are_settled_in_turn_and_quoted_without_repeats():
    kept, _, notes = settled(
        "id sex age n, a F y 1, a F o 2, a F All 3, a M y 4, a M o 5, a M All 9,"
        "a Total y 5, a Total o 7, a Total All 12"
    )
    assert kept == [9]
    assert [note.count("(12 in 'n')") for note in notes] == [2, 2]


def test_the_figures_that_are_quoted():
    """They are the cases if there are any, and otherwise the first figure."""
    text = "id sex m n, a Total 2.5 1, a F 1.2345678 1, a M 1.2 -"
    assert choices("Total", 1, 1) in settled(text, numeric=["m"])[2][-1]
    (said,) = settled(text, cases=None, numeric=["m"])[2]
    assert "(2.5 in 'm') or where='sex!=Total' (2.43457 in 'm')" in said


def test_a_dash_among_counts_is_a_zero():
    assert settled("id sex n, a Total 5, a F 5, a M -")[:2] == ([1], ["totals used alone"])


@pytest.mark.parametrize("role", [{"pop": "m"}, {"ex": "m", "numeric": ["m"]}])
def test_a_figure_that_is_repeated_does_not_hide_a_total(role):
    text = by_class("Z 900,F 900,M 900", CERTAIN, "sex m")
    assert settled(text, **role)[0] == [1, 4, 7]


def test_strata_keep_the_parts():
    kept, rules, notes = settled(f"{SEXES}, b Total 0", strata=["sex"])
    assert (kept, rules) == ([2, 3], ["totals left out"])
    assert notes == [
        "t.csv: the rows with 'Total' in column 'sex' add up the others, so they were left out; "
        "they have 11 in 'n', and the others 10 in 'n'"
    ]


def test_strata_need_the_parts_in_every_area_and_year():
    assert refused(f"{SEXES}, b Total 1", strata=["sex"]) == (
        "t.csv, row 4: there is a row for 'Total' in column 'sex', but none for its classes, which "
        f"are needed. Add those rows, or {choices('Total', 12, 10)}"
    )
    text = "id year sex n, a 2020 Total 9, a 2020 F 5, a 2020 M 4, a 2021 Total 7"
    assert refused(text, strata=["sex"]).startswith("t.csv, row 4: there is a row for 'Total'")


def test_a_column_that_names_a_stratums_codes_stays_apart_too():
    text = "id who code n, a Total 0 11, a F 1 6, a M 2 4"
    assert settled(text, strata=["code"])[:2] == ([2, 3], ["totals left out"])
    assert settled(text)[:2] == ([1], ["totals used alone"])
    in_strata = "id age who code n, a y Total 0 9, a y F 1 9, a o Total 0 5, a o F 1 5"
    assert settled(in_strata, strata=["age"])[0] == [1, 3]


def test_classes_that_the_user_has_named_are_not_judged():
    assert settled(SEXES, listed=["SEX", "absent"])[:2] == ([1, 2, 3], [])
    text = "id code sex n, a 0 Total 11, a 1 F 6, a 2 M 4"
    assert settled(text, listed=["code"])[:2] == ([1, 2, 3], [])
    text = "id age sex n, a y Total 9, a y F 9, a o Total 5, a o F 5"
    assert settled(text, listed=["age"])[0] == [1, 3]


def test_tables_with_nothing_to_settle():
    assert settled("id sex n, a Total 11, b F 6, c M 5")[:2] == ([1, 2, 3], [])
    assert settled(SEXES, cases=None)[:2] == ([1, 2, 3], [])


def test_a_doubtful_total_is_refused():
    assert refused("id sex n, a Total 50, a F 6, a M 4") == (
        "t.csv: the rows with 'Total' in column 'sex' are named like a total, but are not the "
        "others' sum. Adding up all the rows could count some people twice; "
        f"{choices('Total', 50, 10)}"
    )


def test_small_counts_that_add_up_are_kept_with_a_warning():
    kept, rules, notes = settled(by_class("Z,F,M", [(4, 3, 1), (5, 3, 2)]))
    assert (len(kept), rules) == (6, ["possible total kept"])
    assert notes == [
        "t.csv: the rows with 'Z' in column 'sex' hold the sum of the others, or nearly, and may "
        "be their total. Counts so small may do that by chance, so all rows were used; to decide "
        f"otherwise, {choices('Z', 9, 9)}"
    ]


def test_an_overlap_outweighs_a_slight_suspicion():
    text = by_class("Z,0-14,0-4", [(4, 3, 1), (5, 3, 2)])
    assert "'0-14' in column 'sex' overlap those with '0-4'" in refused(text)


def test_periods_may_overlap_only_as_the_dates_of_a_scan():
    text = "id year n, a 2018-2020 9, a 2019 5"
    assert "overlap" in refused(text)
    assert "overlap" in refused("id age n, a 0-14 9, a 0-4 5", strata=["age"])
    assert settled(text, apart=["year"])[:2] == ([1, 2], [])


def test_a_column_that_tells_no_rows_apart_is_judged_by_its_names_alone():
    assert settled(by_class("1 Z,2 p,3 q", CERTAIN, "week x"))[1] == []
    assert settled(by_class("1 0-14,2 0-4,3 q", CERTAIN, "week x"))[1] == []


@pytest.mark.parametrize(
    ("labels", "heading", "options", "is_refused"),
    [
        ("0-14 0-4 p q", "x", {}, True),
        ("0-14 0-4 p q r s", "x", {}, False),  # more than twice as many as an area has rows
        ("0-14 0-4 p q r s", "x", {"strata": ["x"]}, True),
        ("2018-2020 2019 2021 2022 2023 2024", "year", {}, True),
    ],
)
def test_a_column_of_many_values_holds_no_classes(labels, heading, options, is_refused):
    lines = [f"{k // 2} {label} {9 - k}" for k, label in enumerate(labels.split())]
    text = ", ".join([f"id {heading} n", *lines])
    if is_refused:
        assert "overlap" in refused(text, **options)
    else:
        assert settled(text, **options)[1] == []


def test_stacked_breakdowns_are_refused_with_the_shorter_as_an_example():
    counts = [(70, 25, 5, 60, 40), (25, 170, 5, 110, 90), (285, 10, 5, 100, 200)]
    text = by_class("y,o,?,F,M", counts, "x")
    assert refused(text) == (
        "t.csv: in column 'x', the rows with 'F', 'M' have the same sums as those with 'y', 'o', "
        "'?', so they seem to divide the same people in two ways. Keep one set, as with "
        "where={'x': ['F', 'M']} (600 in 'n'). If no one is in two classes, name each of them "
        "with where (1,200 in 'n')"
    )
    with in_flags(["where"]):
        assert "as with --where x=F --where x=M (600 in 'n')" in refused(text)


def test_a_long_breakdown_is_not_listed_in_full():
    counts = [
        (60, 40, 71, 1, 2, 3, 4, 19),
        (110, 90, 30, 9, 8, 7, 6, 140),
        (99, 201, 7, 5, 5, 5, 5, 273),
    ]
    text = by_class("F,M,p,q,r,s,t,u", np.array(counts) * 100)
    assert "those with 'p', 'q', 'r', 's', 't' and 1 more, so" in refused(text)


PLACES = "{}-all,{}-east,{}-west"
OWN = "t.csv: in each area, the rows with one value of 'place'"


def test_each_areas_own_total_is_used_alone():
    text = by_class(
        "{}-east,{}-all,{}-west", [(p, t, q) for t, p, q in [*CERTAIN, (9, 5, 4)]], "place"
    )
    kept, rules, notes = settled(text)
    assert (kept, rules) == ([2, 5, 8, 11], ["totals used alone"])
    assert notes == [
        f"{OWN} ('a-all', 'b-all', 'c-all' and 1 more) add up the others, so only they were used. "
        "Otherwise name the values to keep, as in where='place=a-all'; those rows have 609 in 'n', "
        "and the others 609 in 'n'"
    ]


def test_a_doubtful_total_of_each_area_is_refused():
    assert refused(by_class(PLACES, [(1000, 600, 400), (1000, 700, 299)], "place")) == (
        f"{OWN} ('a-all', 'b-all') hold the sum of the others, or nearly, and may be their total. "
        "Adding them all could count some people twice, so name the values to keep, as in "
        "where='place=a-all'; those rows have 2,000 in 'n', and the others 1,999 in 'n'"
    )


def test_a_place_that_is_named_like_its_area_needs_less_evidence():
    counts = [(100, 50, 40), (100, 60, 30)]
    assert settled(by_class("{},{}-east,{}-west", counts, "place"))[0] == [1, 4]
    assert settled(by_class(PLACES, counts, "place"))[1] == []
    half_named = by_class("{},{}-east,{}-west", counts, "place").replace("b b ", "b B ")
    assert settled(half_named)[1] == []


@pytest.mark.parametrize(
    ("counts", "heading", "options"),
    [
        ([(4, 3, 1), (5, 3, 2)], "place", {}),
        (CERTAIN, "week", {}),
        (CERTAIN, "place", {"strata": ["place"]}),
        (CERTAIN, "place", {"listed": ["place"]}),
    ],
)
def test_the_largest_place_is_not_always_a_total(counts, heading, options):
    kept, rules, _ = settled(by_class(PLACES, counts, heading), **options)
    assert (len(kept), rules) == (3 * len(counts), [])


def test_an_areas_own_total_is_compared_year_by_year():
    labels = ",".join(f"{year} {{}}-{place}" for year in (2020, 2021) for place in "TEW")
    text = by_class(labels, [CERTAIN[0] + CERTAIN[1], CERTAIN[2] + (9, 5, 4)], "year place")
    assert settled(f"{text}, a 2022 a-E 1, a 2022 a-W 1")[0] == [1, 4, 7, 10, 13, 14]


def test_a_total_that_is_named_in_a_column_which_is_no_key_is_used_alone():
    assert settled("id week x n, a 1 Total 9, a 2 p 5, a 3 q 4")[:2] == ([1], ["totals used alone"])


def test_a_doubt_about_the_rows_that_are_not_used_refuses_nothing():
    kept, _, notes = settled("id sex age n, a Total _ 14, a F 0-14 9, a F 0-4 5")
    assert (kept, choices("Total", 14, 14) in notes[0]) == ([1], True)

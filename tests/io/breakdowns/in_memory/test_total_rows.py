"""Rows of totals among the areas."""

import numpy as np
import pytest

from arealstats.io.breakdowns.total_rows import without_totals
from tests.io.breakdowns.in_memory.making import cells, outcome, rows, table


def left_out(text, id="id", pop=None):
    given = table(text)
    return sorted(set(rows(given)) - set(rows(without_totals(given, id, pop))))


def test_the_rows_are_named():
    _, rules, notes = outcome(without_totals, table("id n, a 1, Subtotal 1, b 2, Total 9"), "id")
    assert (rules, notes) == (["totals left out"], ["t.csv, rows 2, 4: left out 2 rows of totals"])


def named(distinct):
    """Ten areas with so many different names, and then a total."""
    return "id name," + "".join(f"a{k} n{k % distinct}," for k in range(10)) + "z Total"


@pytest.mark.parametrize(
    ("text", "id", "expected"),
    [
        ("n id, 1 a, 9 Total", "id", [2]),
        ("id n, Total 1, Total 2", "id", []),  # nothing would be left
        ("id n note, a 1 _, b 2 Total, c 3 Total", "id", [2, 3]),
        ("id n sex, a 1 Total, b 2 Total, c 3 Total", "id", []),
        ("id sex name, a F x, b F y, c F Total", "id", [3]),
        (named(9), "id", [11]),
        (named(8), "id", []),
        ("id name, a x, b y, c Total, d Total", "id", []),
        ("id sex, a F, b F, c F, a Total, _ Total, _ F", "id", [5]),
        ("id name note, Total x _, b y _, c y _, d y Total", "id", [1, 4]),
        ("id sex, Total F, b F, c F, d F, _ Total", "id", [1, 5]),
        ("name, x, y, Total, Total", None, [3, 4]),
        ("name, x, y, Total, Total, Total", None, []),
        ("name sex note, x F _, y F _, x Total _, _ Total _", None, [4]),
        ("name sex k, x F 1, y F 1, x Total _, _ Total 1", None, [3, 4]),
        ("name sex, x F, y F, _ F, _ Total", None, []),
    ],
)
def test_a_label_marks_a_total_only_in_some_places(text, id, expected):
    assert left_out(text, id) == expected


@pytest.mark.parametrize(
    ("text", "pop", "expected"),
    [
        ("id n, a 1, b 2, c 4, z 7", "n", [4]),
        ("id n, z 3, a 1, b 2, c 4, z 4, d _", "n", [1, 5]),
        ("id n, a 1, b 2, c 0, z 3", "n", [4]),
        ("id n, a 1, b 2, z 3", "n", []),  # too few areas
        ("id n, a 3, b 0, c 0, z 3", "n", []),
        ("id n, a -1, b 4, c 4, z 7", "n", []),
        ("id n, a 100000, b 200000, c 400000, z 700001", "n", []),
        ("id n, a 5, b 5, c 5, z 5, z 5, z 5", "n", []),  # z only has as many rows as the rest
        ("id n, a 1, b 2, c 4, z 7", None, []),  # small counts may do that by chance
        ("id n, a 1, b 2, c 4, z 7", "absent", []),
        ("id n m, a 1 2, b 2 2, c 4 1, z 7 5", None, [4]),
        ("id n m, a 1 2, b 2 2, c 4 1, z 7 6", "m", []),
        ("id n name, a 1 p, b 2 q, c 4 r, z 7 _", None, [4]),
        ("id n name, a 1 p, b 2 _, c 4 r, z 7 _", None, []),
        ("id n, a 100, b 200, c 300, d 400, z 1000", None, [5]),
        ("id n, a 100, b 200, c 300, d 399, z 999", None, []),
        ("id n, a 200, b 200, c 300, d 400, z 1100", None, []),  # too few different values
        ("id n, 1 1, 2 2, 4 4, 7 7", None, []),  # ids are no figures
        ("id n, Total 7, a 1, b 2, c 4, z 7", "n", [1, 5]),
    ],
)
def test_an_area_that_is_the_sum_of_the_rest(text, pop, expected):
    assert left_out(text, pop=pop) == expected


def test_a_sum_in_a_table_without_ids():
    assert left_out("n m, 1 2, 2 2, 4 1, 7 5", None) == [4]


def test_an_area_of_the_map_is_kept():
    given = table("id n, a 1, b 2, c 4, z 7")
    kept, rules, notes = outcome(without_totals, given, "id", "n", lambda ids: np.array(ids != "a"))
    assert (rows(kept), rules) == ([1, 2, 3, 4], ["possible total kept"])
    assert notes == [
        "in t.csv, area z equals the sum of the others, but was kept since it is on the map; if it "
        "is their total, leave it out with where"
    ]
    kept, rules, _ = outcome(without_totals, given, "id", "n", lambda ids: np.array(ids != "z"))
    assert (rows(kept), rules) == ([1, 2, 3], ["totals left out"])


@pytest.mark.parametrize(
    ("count", "total", "dash"),
    [("5", "5", "0"), ("5", "6", "NA"), ("5", "4", "-"), ("5", "?", "-"), ("many", "5", "-"),
     ("1000000", "1000001", "NA"), ("1.500", "1.500", "0")],
)  # fmt: skip
def test_the_total_shows_what_a_dash_means(count, total, dash):
    kept = without_totals(table(f"id m n, a 0.5 {count}, b 1 -, Total 9 {total}"), "id")
    assert cells(kept, "n") == f"{count} {dash}"


def test_dashes_that_are_read_as_zeros_are_announced():
    given = table("id p q r s, a 1 1 1 1, b - - - -, Subtotal 0 0 0 0, Total 1 1 1 1")
    _, rules, notes = outcome(without_totals, given, "id")
    assert rules[1:] == ["dashes as zeros"]
    assert notes[1:] == ["t.csv: a dash was read as 0 in p, q, r and 1 more, as the totals confirm"]

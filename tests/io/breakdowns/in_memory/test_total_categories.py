"""Whether one category holds the others.

Unrelated counts that come to n in all add up exactly with a chance of 1 / sqrt(2 pi n). The
comments give the product of that over the areas.
"""

import numpy as np
import pytest

from arealstats.io.breakdowns.total_categories import Categories
from tests.io.breakdowns.in_memory.making import class_column

NAN = np.nan
TOTAL = ("total", 0, "add up the others")
MISNAMED = ("doubtful", 0, "are named like a total, but are not the others' sum")
DOUBTFUL = ("doubtful", 0, "hold the sum of the others, or nearly, and may be their total")
SUSPECT = ("suspect", *DOUBTFUL[1:])
CERTAIN = [(100, 60, 40), (200, 150, 50), (300, 200, 100)]  # 9.2e-6


def categories(labels, cases, people=None, **kind):
    """Each figure has a tuple for each area, with a value for each label, or None for no row."""
    labels = labels.split(", ")
    present = np.array([[value is not None for value in area] for area in cases])
    areas, codes = np.nonzero(present)
    column = class_column(labels, **kind)._replace(codes=codes)
    figures = [np.array(figure, float)[present] for figure in (cases, people) if figure]
    return Categories(column, [], areas, figures, [False, True][: len(figures)])


def total(*args, **options):
    found = categories(*args, **options).total(by_name_only=False)
    return found and found[:3]


@pytest.mark.parametrize(
    ("labels", "cases", "expected"),
    [
        ("Total, a, b", [(100, 50, 35)], TOTAL),
        ("Total, a, b", [(100, 50, 34)], MISNAMED),
        ("Total, a, b", [(100, 90, 80)], MISNAMED),
        ("Total, a", [(5, 5)], TOTAL),
        ("Total, a, b", [(0, 0, 0)], MISNAMED),
        ("Total, a, b", [(100, None, None), (None, 60, 40)], None),  # never side by side
        ("Total, a, b", [(10, 6, 4), (None, 600, 400), (500, None, None)], TOTAL),
        ("Total, a, b", [(10, 6, 4), (500, NAN, 4)], TOTAL),
        ("T, a, b", [(100, 50, 40)], TOTAL),
        ("T, a, b", [(100, 50, 20)], MISNAMED),
        ("T, a", [(100, 90)], None),  # one of two classes is always near a half
        ("T, F, a", [(100, 50, 40)], None),
        ("T, a, b", [(45, 30, 25)], MISNAMED),  # 45% of all, and rounding may explain the rest
        ("T, a, b", [(44, 30, 24)], None),
        ("Total knee, a, b", [(450, 300, 250)], None),
        ("0-99, 0-49, 50-99", [(100, 50, 40)], TOTAL),
        ("0-59, 0-49, 50-99", [(100, 50, 40)], None),
        ("0-99, 0-49, unknown", [(100, 50, 40)], None),
    ],
)
def test_a_category_that_is_named_like_a_total(labels, cases, expected):
    assert total(labels, cases) == expected


def test_the_people_decide_unless_they_are_repeated():
    assert total("Total, a, b", [(100, 5, 5)], [(900, 500, 400)]) == TOTAL
    assert total("Total, a, b", [(10, 5, 5)], [(900, 500, 100)]) == MISNAMED
    assert total("Total, a, b", [(10, 5, 5)], [(900, 900, 900)]) == TOTAL
    assert total("Total, a, b", [(10, 5, 5)], [(900, 900, 901)]) == MISNAMED
    assert total("Total, a, b", [(10, 5, 5)], [(0, 0, 0)]) == TOTAL
    assert total("Total, a, b", [(5, 5, 5)]) == MISNAMED  # cases are never taken for repeats
    assert total("T, a, b", [(0, 0, 0)], [(900, 500, 350)]) == TOTAL
    assert total("T, a, b", [(1, 8, 8)], [(900, 500, 350)]) == TOTAL
    people_alone = [np.array([900.0, 900])], [True]
    found = Categories(class_column(["Total", "a"]), [], np.zeros(2, int), *people_alone)
    assert found.total(by_name_only=True)[:3] == TOTAL


@pytest.mark.parametrize(
    ("cases", "expected"),
    [
        (CERTAIN, TOTAL),
        ([*CERTAIN, (None, 150, 150)], TOTAL),
        ([*CERTAIN, (5, NAN, 1)], TOTAL),
        ([*CERTAIN[:2], (200, 130, 70)], DOUBTFUL),  # 1.1e-5
        ([(100, 60, 40), (200, 120, 80), (300, 180, 120)], DOUBTFUL),  # one coincidence, thrice
        ([(1000, 600, 400)], DOUBTFUL),  # 0.009
        ([(100, 60, 40)], None),  # 0.028
        ([(9, 5, 4), (11, 7, 4)], DOUBTFUL),  # 0.008, with totals of 10 on average
        ([(9, 5, 4), (10, 7, 3)], SUSPECT),  # 0.008, with smaller totals
        ([(4, 3, 1), (5, 3, 2)], SUSPECT),  # 0.018
        ([(4, 3, 1), (3, 2, 1)], None),  # 0.023
        ([(4, 3, 1), (5, 3, 2), (6, 5, 1), (7, 4, 3)], DOUBTFUL),  # 0.0002
        ([(1000, 500, 400)] * 6, DOUBTFUL),  # always a little short: a half to the sixth
        ([(1000, 500, 400)] * 5, None),
        ([(100, 60, 42), (100, 60, 38), (100, 70, 30)], DOUBTFUL),  # rounded either way
        ([(100, 100, 0), (200, 200, 0), (300, 300, 0)], None),  # two equal classes
        ([(100, None, None), (None, 60, 40)], None),
        ([*CERTAIN, (None, 600, 600)], TOTAL),  # a quarter of all
        ([*CERTAIN, (None, 600, 601)], None),
    ],
)
def test_a_category_whose_name_says_nothing(cases, expected):
    assert total("Z, a, b", cases) == expected


def test_the_evidence_of_cases_and_people_together():
    cases, people = [(100, 60, 40)], [(10**8, 7 * 10**7, 3 * 10**7)]  # 0.028 and 2.8e-5
    assert total("Z, a, b", cases, people) == TOTAL
    assert total("Z, a, b", [(100, 30, 20)], people) == DOUBTFUL  # cases of unknown class
    assert total("Z, a, b", [(100, 70, 44)], people) == DOUBTFUL
    assert total("Z, a, b", [(100, 70, 46)], people) is None  # the parts have 16% more cases
    assert total("Z, a, b", CERTAIN, [(900, 800, 700)] * 3) == DOUBTFUL
    assert total("Z, a, b", [(1000, 600, 400)], [(900, 800, 70)]) is None
    assert total("Z, a, b", [(0, 0, 0)], [(1000, 600, 400)]) == DOUBTFUL


def test_labels_that_rule_out_a_total_and_labels_that_do_not():
    assert total("0-14, 15-64, 65+", CERTAIN) is None
    assert total("0, 15-64, 65+", CERTAIN) == TOTAL
    assert total("3, 1, 2", CERTAIN, is_time=True) is None
    assert total("99, 1, 2", CERTAIN, is_time=True) == TOTAL
    assert total("99, 1, 2", CERTAIN, is_time=True, stays_apart=True) is None
    assert total("0, 1, 2", [(100, 100, 0), (200, 200, 0), (300, 300, 0)]) == TOTAL
    assert total("0, 1", [(100, 100), (200, 200), (300, 300)]) is None
    assert categories("Z, a, b", CERTAIN).total(by_name_only=True) is None


def test_the_largest_category_is_judged_first():
    assert total("All, Total, b", [(60, 100, 40)]) == ("total", 1, "add up the others")


@pytest.mark.parametrize(
    ("labels", "cases"),
    [("Total, a, b", [(9, 5, 4)] * 2), ("Total, a, b", [(9, 1, 1)] * 2), ("Z, a, b", CERTAIN),
     ("Z, a, b", [(1000, 600, 400)] * 2), ("Z, a, b", [(4, 3, 1), (5, 3, 2)])],
)  # fmt: skip
def test_a_finding_says_which_rows_were_compared(labels, cases):
    found = categories(labels, cases).total(by_name_only=False)
    assert found.cells.tolist() == [area for area in range(len(cases)) for _ in range(3)]


def test_a_grand_total_has_its_own_label_in_every_column_but_time():
    sexes, ages = class_column(["Total", "F", "M"] * 2), class_column(["Any", "old", "young"] * 2)
    years = class_column(["2020"] * 3 + ["2021"] * 3, is_time=True)
    cases = np.array([9.0, 5, 4, 7, 3, 4])
    found = Categories(sexes, [ages, years], np.zeros(6, int), [cases], [False])
    found = found.total(by_name_only=True)
    assert (found[:3], found.cells.tolist()) == (TOTAL, [0, 0, 0, 1, 1, 1])


def subtotal(*args, **options):
    found = categories(*args, **options).subtotal()
    assert found is None or (found.verdict, found.cells[0]) == ("doubtful", 0)
    return found and found[1:3]


@pytest.mark.parametrize(
    ("labels", "cases", "expected"),
    [
        ("0-14, 0-4", [(9, 5)], (0, "overlap those with '0-4'")),
        ("0-4, 20-24, 0-14", [(5, 1, 5)], (2, "overlap those with '0-4'")),
        ("0-14, 0-4", [(4, 5)], None),  # the wider range has fewer, so the labels are codes
        ("0-14, 0-4, 20-24", [(4, 5, 9)], None),
        ("0-14, 0-4", [(9, 5)] * 9 + [(4, 5)], (0, "overlap those with '0-4'")),
        ("0-14, 0-4", [(9, 5)] * 8 + [(4, 5)] * 2, None),
        ("0-14, 10-19", [(4, 5)], (0, "overlap those with '10-19'")),
        ("0-14, 10-19", [(4, None), (None, 5)], None),
        ("0-14, 0-4, 10-19", [(4, None, 1), (None, 5, None)], (0, "overlap those with '10-19'")),
        ("0-5, 5-10", [(9, 5)], None),
    ],
)
def test_ranges_that_overlap(labels, cases, expected):
    assert subtotal(labels, cases) == expected


def test_ranges_in_a_column_of_time_must_be_years():
    assert subtotal("01-2020, 02-2020", [(9, 5)], is_time=True) is None
    assert subtotal("2018-2020, 2019", [(9, 5)], is_time=True) == (0, "overlap those with '2019'")
    assert subtotal("1800-1820, 1810", [(9, 5)], is_time=True) == (0, "overlap those with '1810'")
    assert subtotal("<2020, 2019", [(9, 5)], is_time=True) == (0, "overlap those with '2019'")


def test_a_category_that_adds_up_some_others():
    # Four subsets are tried for each of four classes, so the chance must be below 0.001 / 16.
    cases = [(*area, 900) for area in CERTAIN]
    assert subtotal("Z, a, b, c", cases) == (0, "add up those with 'a', 'b'")
    assert subtotal("Z, a, b, c", [(1000, 600, 400, 2000), (1000, 700, 300, 2000)]) is None  # 8e-5
    assert subtotal("Z, a, b", CERTAIN) is None  # that is a total, and not a subtotal
    assert subtotal("0-4, 5-9, 10-14, 15+", cases) is None
    assert subtotal("Z, a, b, c", [(1, 2, 4, 8)] * 3, cases) == (0, "add up those with 'a', 'b'")


@pytest.mark.parametrize(("count", "is_searched"), [(200, True), (201, False)])
def test_a_column_of_very_many_classes_is_not_searched(count, is_searched):
    rest = ", ".join(f"{k}-{k + 1}" for k in range(500, 497 + count))
    cases = [(*area, *[0] * (count - 3)) for area in CERTAIN]
    assert bool(subtotal(f"Z, a, b, {rest}", cases)) is is_searched
    assert bool(subtotal(f"0-14, 0-4, b, {rest}", cases)) is is_searched


def test_a_year_with_an_unknown_count_does_not_hide_the_areas_other_years():
    sexes, years = class_column(["Total", "F", "M"] * 2), class_column([1] * 3 + [2] * 3)
    found = Categories(sexes, [years], np.zeros(6, int), [np.array([9, 5, 4, 7, NAN, 4])], [False])
    assert found.total(by_name_only=True)[:3] == TOTAL

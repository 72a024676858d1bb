"""The chance that unrelated counts add up, worked out from the normal law of their difference."""

from math import pi, prod, sqrt

import numpy as np
import pytest

from arealstats.io.breakdowns.sum_evidence import (
    Sums,
    by_cell_and_class,
    chance_of_equal_sums,
    exact_parts,
)

NAN = np.nan


def tie(size):
    """The chance that two Poisson counts are equal, if their means add up to `size`."""
    return 1 / sqrt(2 * pi * size)


def close_to(value):
    return pytest.approx(value, rel=1e-9, abs=0)


def sums(*cells):
    """Each cell is a total, or None if it has no such row, and then the parts."""
    rows = [
        (value, number, position == 0)
        for number, cell in enumerate(cells)
        for position, value in enumerate(cell)
        if value is not None
    ]
    values, numbers, own = map(np.array, zip(*rows, strict=True))
    return Sums.of(values.astype(float), numbers, own)


def test_cells_that_are_zero_or_incomplete_are_not_compared():
    found = sums((10, 4, 6), (0, 0), (NAN, 1, 2), (3, NAN, 2), (1, 0), (None, 3, 2), (5,))
    assert [field.tolist() for field in found] == [
        [10, 1, 0, 5],
        [10, 0, 5, 0],
        [6, 0, 3, 0],
        [True, True, False, False],
    ]
    assert found.has_several_parts.tolist() == [True, False, True, False]
    assert sums((2, 2), (None, 1)).whole.tolist() == [2, 0]


def test_parts_may_exceed_their_total_by_one_in_a_hundred():
    assert sums((100, 99), (100, 101), (100, 102)).is_within.tolist() == [True, True, False]


GOOD, EXCEEDED = (100, 60, 40), (100, 100, 50)


@pytest.mark.parametrize(
    ("cells", "is_covered", "is_often_exceeded"),
    [
        ([(100, 85)], True, False),
        ([(100, 84)], False, False),
        ([GOOD] * 9 + [EXCEEDED], True, False),
        ([GOOD] * 8 + [EXCEEDED] * 2, False, True),
        ([(100, 110)], False, False),  # as counts that were rounded to 10 may
        ([(100, 111)], False, True),
    ],
)
def test_whether_the_parts_fit_the_total(cells, is_covered, is_often_exceeded):
    found = sums(*cells)
    assert (found.is_covered, found.is_often_exceeded) == (is_covered, is_often_exceeded)


@pytest.mark.parametrize(
    ("cells", "chance"),
    [
        ([GOOD], tie(200)),
        ([GOOD, (7, 7)], tie(200) * tie(14)),
        ([(1000, 600, 390)], 0.05),  # equal only as rounded estimates are
        ([(1000, 600, 399.9999)], 0.05),
        ([(1000, 600, 400 - 1e-7)], tie(2000)),
        ([(1000, 600, 389)], 1),
        ([(10, 6, 3.95)], tie(19.95)),
        ([(0.25, 0.125, 0.125)], 0.5),
        ([GOOD] * 9 + [EXCEEDED], 10 * tie(200) ** 9),  # any of ten cells could be the odd one
        ([GOOD] * 18 + [EXCEEDED] * 2, 190 * tie(200) ** 18),
        ([GOOD] * 8 + [EXCEEDED] * 2, 1),
        ([(0, 0)], 1),
        # Where many cells lack a side, only those with several parts are evidence.
        ([(10, 6, 4), (1, 1), (3,), (None, 2)], tie(20)),
        ([(1, 1)] * 9 + [(3,)], 10 * tie(2) ** 9),
        ([(1, 1)] * 9 + [(3, 1), (3,), (3,)], 1),
    ],
)
def test_the_chance_of_equal_sums(cells, chance):
    assert sums(*cells).chance_if_equal() == close_to(chance)


def test_cells_in_the_same_proportions_can_count_as_one_coincidence():
    found = sums(GOOD, (200, 120, 80), (1000, 601, 399), (50, 50), (30, 30))
    once = tie(200) * tie(2000) * tie(100) * tie(60)
    assert found.chance_if_equal(distinct=True) == close_to(once)
    assert found.chance_if_equal() == close_to(once * tie(400))


def test_the_chance_of_sums_that_are_close_on_either_side():
    widest = 2 / sqrt(202)  # in standard deviations; the other cell's is 1 / sqrt(99)
    chance = prod((2 * widest + 1 / sqrt(size)) / sqrt(2 * pi) for size in (202, 99))
    assert sums((100, 60, 42), (50, 20, 29)).chance_if_rounded() == close_to(chance)
    assert sums(GOOD).chance_if_rounded() == close_to(tie(200))
    assert sums((100, 60, 44)).chance_if_rounded() == 1  # 4% too many in all
    assert sums((100, 150), (150, 100)).chance_if_rounded() == 1
    assert sums((0, 0)).chance_if_rounded() == 1


def test_the_chance_of_sums_that_fall_just_short():
    widest = 4 / sqrt(196)
    chance = prod((widest + 1 / sqrt(size)) / sqrt(2 * pi) for size in (196, 99))
    assert sums((100, 60, 36), (50, 20, 29)).chance_if_near() == close_to(chance)
    assert sums((1000, 600, 405)).chance_if_near() == close_to(tie(2005))
    assert sums((1000, 600, 300)).chance_if_near() == 0.5
    assert sums((100, 60, 20)).chance_if_near() == 1
    assert sums(*[GOOD] * 9, EXCEEDED).chance_if_near() == close_to(10 * tie(200) ** 9)


@pytest.mark.parametrize(
    ("cells", "chance"),
    [
        ([(60, 40, 70, 30, 999)], tie(200)),
        ([(60, 40, 70, 30, 0), (120, 80, 140, 60, 0)], tie(200)),  # the same proportions
        ([(60, 40, 70, 30, 0), (601, 399, 701, 299, 0)], tie(200)),  # and so to two decimals
        ([(60, 40, 70, 30, 0), (62, 38, 70, 30, 0)], tie(200) ** 2),
        ([(600, 401, 700, 299, 0)], 0.05),  # they differ by a thousandth of their sum
        ([(600, 402, 700, 299, 0)], 1),
        ([(600, 400.0001, 700, 300, 0)], 0.05),
        ([(600, 400 + 1e-7, 700, 300, 0)], tie(2000)),
        ([(50, 50, 50, 50, 0)], None),  # a population that is repeated on every row
    ],
)
def test_the_chance_that_two_breakdowns_agree(cells, chance):
    """Each cell has two rows of one breakdown, two of the other, and one of neither."""
    side = np.tile([1, 1, 2, 2, 0], len(cells))
    values, numbers = np.ravel(cells).astype(float), np.arange(len(cells)).repeat(5)
    found = chance_of_equal_sums(values, numbers, side == 1, side == 2)
    assert found == (None if chance is None else close_to(chance))


def test_a_figure_by_cell_and_class():
    values = np.array([1, 0, 0, NAN, 7, 4, 5, 6, 2])
    cells, codes = np.array([0, 1, 1, 2, 2, 3, 3, 3, 4]), np.array([1, 0, 1, 0, 1, 0, 2, 2, 0])
    assert by_cell_and_class(values, cells, codes).tolist() == [[0, 1, 0], [4, 0, 11], [2, 0, 0]]


def test_only_the_two_thousand_largest_cells_are_kept():
    found = by_cell_and_class(np.arange(1.0, 2004), np.arange(2003), np.zeros(2003, int))
    assert found.ravel().tolist() == list(range(4, 2004))


@pytest.mark.parametrize(
    ("matrix", "whole", "parts", "chance"),
    [
        ([[60, 100, 40], [5, 12, 7]], 1, [0, 2], 4 * tie(200) * tie(24)),  # of four subsets
        # The column that is too large and that of zeros are not tried, so there are eight subsets.
        ([[100, 7, 40, 500, 60, 0], [12, 1, 7, 1, 5, 0]], 0, [2, 4], 8 * tie(200) * tie(24)),
        ([[100, 50, 30, 20, 45], [9, 2, 3, 4, 1]], 0, [1, 2, 3], 16 * tie(200) * tie(18)),
        ([[100, 60, 40], [200, 120, 80], [9, 9, 0]], 0, [1, 2], 4 * tie(200)),
        ([[100, 60, 40], [12, 5, 8]], 0, [], 1),
        ([[100, 60, 40], [12, 5, 6]], 0, [], 1),
        ([[1e6, 6e5, 400_001]], 0, [], 1),
        ([[100, 100, 3], [12, 12, 1]], 0, [], 1),  # an equal column is no set of parts
        ([[100, 100, 300]], 0, [], 1),
        # The wrong pair has the right grand total, but not the right sum in each row.
        ([[20, 12, 9, 8], [20, 11, 8, 9]], 0, [1, 3], 8 * tie(40) ** 2),
    ],
)
def test_columns_that_add_up_to_another(matrix, whole, parts, chance):
    assert exact_parts(np.array(matrix, float), whole) == (parts, close_to(chance))


def test_only_the_sixteen_largest_parts_are_tried():
    powers = [2.0**k for k in range(17)]
    assert exact_parts(np.array([[2**16 + 2, *powers]]), 0)[0] == [2, 17]
    assert exact_parts(np.array([[2**16 + 1, *powers]]), 0)[0] == []

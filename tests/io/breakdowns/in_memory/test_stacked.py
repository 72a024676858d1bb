"""Two sets of classes that each hold everybody. Chances are as in test_total_categories."""

import numpy as np
import pytest

from arealstats.io.breakdowns.stacked import stacked_in
from tests.io.breakdowns.in_memory.making import class_column

# Two sexes and then two ages, in three areas: a chance of 9.2e-6.
TWO_WAYS = np.array([(60, 40, 75, 25), (110, 90, 30, 170), (100, 200, 290, 10)])
# Five areas, so that four classes are no combination of one another by necessity.
LARGER = np.vstack([TWO_WAYS, (7, 393, 250, 150), (480, 20, 300, 200)])


def stacked(*figures, is_key=True, **kind):
    areas, width = np.shape(figures[0])
    column = class_column([f"c{k}" for k in range(width)] * areas, **kind)
    values = [np.ravel(figure).astype(float) for figure in figures]
    return stacked_in(column, [], np.arange(areas).repeat(width), values, is_key=is_key)


def test_one_breakdown_after_another():
    assert stacked(TWO_WAYS) == ([0, 1], [2, 3], 4**2)
    assert stacked(np.column_stack([TWO_WAYS, [500, 7, 9]])) == ([0, 1], [2, 3], 5**2)
    three_ages = np.column_stack([TWO_WAYS - [0, 0, 5, 0], [5, 5, 5]])
    assert stacked(three_ages) == ([0, 1], [2, 3, 4], 5**2)
    assert stacked(three_ages[:, ::-1]) == ([0, 1, 2], [3, 4], 5**2)
    assert stacked(np.vstack([TWO_WAYS, [np.nan] * 4])) == ([0, 1], [2, 3], 4**2)


def test_breakdowns_whose_classes_are_mixed():
    # Each of the three earlier classes may be added, taken away or left out.
    assert stacked(LARGER[:, [0, 2, 1, 3]]) == ([0, 2], [1, 3], 3**3)
    assert stacked(LARGER[:, [0, 2, 1, 3]] * 1e7) == ([0, 2], [1, 3], 3**3)
    with_others = np.column_stack([[0] * 5, LARGER[:, 0], LARGER[:, [0, 2, 1, 3]]])
    assert stacked(with_others) == ([1, 4], [3, 5], 3**3)
    assert stacked(TWO_WAYS[:, [0, 2, 1, 3]]) is None  # three areas prove nothing


def test_a_subtotal_is_not_a_breakdown():
    subtotal = np.column_stack([LARGER[:, :2], LARGER[:, :2].sum(axis=1), [999, 1, 2, 3, 900]])
    assert stacked(subtotal) is None
    assert stacked(subtotal[:, [2, 0, 1, 3]]) is None


def test_columns_that_are_not_searched():
    assert stacked(TWO_WAYS, is_time=True) is None
    assert stacked(TWO_WAYS, is_key=False) is None
    assert stacked(np.column_stack([LARGER, np.zeros((5, 196))])) == ([0, 1], [2, 3], 200**2)
    assert stacked(np.column_stack([LARGER, np.zeros((5, 197))])) is None


def test_the_evidence_must_outweigh_the_number_of_sets_that_were_tried():
    assert stacked(TWO_WAYS[:2]) is None  # 5.6e-4, times 16
    assert stacked(TWO_WAYS[:2], TWO_WAYS[1:]) is not None


def test_no_figure_may_speak_against_it():
    def with_cases(*cases):
        return stacked([cases] * 3, TWO_WAYS)

    assert with_cases(60, 40, 50, 35) is not None  # 15% of the cases have no age
    assert with_cases(60, 40, 50, 34) is None
    assert with_cases(50, 34, 60, 40) is None
    three_ages = np.column_stack([TWO_WAYS - [0, 0, 5, 0], [5, 5, 5]])
    assert stacked(three_ages, [[900] * 5] * 3) is not None  # a repeated population says nothing


def test_a_few_areas_may_disagree():
    areas = [(60 + 4 * k, 140 - 4 * k, 130, 70) for k in range(10, 19)]
    assert stacked([*areas, (60, 40, 70, 50)]) is not None
    assert stacked([*areas, (60, 40, 70, 150)]) is None  # the grand totals differ by 6%


def named_breakdowns(counts, years=1, labels=("F", "M", "old", "young")):
    """Judge a column that says "sex" or "age", beside a column of the classes themselves."""
    groups, width = np.shape(counts)
    kinds = class_column([f"by {k // 2}" for k in range(width)] * groups)
    classes = class_column(list(labels) * groups)
    year = class_column((np.arange(groups) % years).repeat(width), is_time=True)
    areas = (np.arange(groups) // years).repeat(width)
    return stacked_in(kinds, [classes, year], areas, [np.ravel(counts) * 1.0], is_key=False)


def test_a_column_that_names_the_breakdowns():
    assert named_breakdowns(TWO_WAYS) == ([0], [1], 2**2)
    assert named_breakdowns(TWO_WAYS, years=3) == ([0], [1], 2**2)
    assert named_breakdowns(TWO_WAYS + np.array([0, 0, 0, 20])) is None
    assert named_breakdowns(TWO_WAYS, labels=("F", "?", "old", "?")) is None  # 3 rows in 4 differ


@pytest.mark.parametrize(("count", "is_found"), [(20, True), (21, False)])
def test_a_column_of_many_values_names_no_breakdowns(count, is_found):
    counts = np.column_stack([LARGER, np.ones((5, 2 * count - 4))])
    assert bool(named_breakdowns(counts, labels=range(2 * count))) is is_found

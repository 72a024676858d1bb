"""P-values that underflow."""

import numpy as np
import pytest

from arealstats.crosscheck.fields.named_arrays import Fields
from arealstats.crosscheck.report import Answer, compare_fields


def agree(ours, theirs, *, monte_carlo=False):
    fields = Fields(monte_carlo=monte_carlo).add(pvalue=ours)
    (row,) = compare_fields(fields, Answer({"pvalue": np.array([theirs])}, "", {}))
    return row.passed


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [(1.000004e-318, 1e-318), (1e-310, 0.0), (0.0, 5e-324), (4.46e-308, 0.0)],
    ids=["few digits", "R gives 0", "we give 0", "twice the tail at which R 4.2 gives 0"],
)
def test_p_values_that_underflow_are_equal(ours, theirs):
    assert agree(ours, theirs)


@pytest.mark.parametrize(
    ("ours", "theirs"), [(4.5e-308, 0.0), (1e-307, 1.000001e-307), (1e-318, 1e-300)]
)
def test_larger_p_values_must_have_their_digits(ours, theirs):
    assert not agree(ours, theirs)


def test_a_count_of_replicates_cannot_underflow():
    assert not agree(1e-318, 0.0, monte_carlo=True)


@pytest.mark.parametrize(
    ("ours", "error", "is_equal"),
    [(1e-223, 6e-9, True), (1e-223, 1e-6, False), (0.5, 2e-9, False), (0.0, 0, True)],
)
def test_a_gumbel_tail_is_compared_by_its_exponent(ours, error, is_equal):
    fields, theirs = Fields().add(pvalue_gumbel=ours), np.array([ours * (1 + error)])
    (row,) = compare_fields(fields, Answer({"pvalue_gumbel": theirs}, "", {}))
    assert row.passed == is_equal

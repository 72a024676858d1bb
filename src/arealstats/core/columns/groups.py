"""Numbering the rows of a long table by the groups that they fall into."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from arealstats.core.types import Bools, Ints

_LARGEST_KEY = 2**62  # combined codes must stay within an int64


def combined(first: Ints, others: Iterable[Ints] = ()) -> Ints:
    """Number the combinations of some columns of codes from 0, in order of appearance.

    >>> combined(np.array([5, 5, 2, 5]), [np.array([0, 1, 0, 0])]).tolist()
    [0, 1, 2, 0]
    """
    keys = np.asarray(first, np.int64)
    for codes in others:
        if group_count(keys) * group_count(codes) > _LARGEST_KEY:
            keys = pd.factorize(keys)[0]
        keys = keys * group_count(codes) + codes
    return pd.factorize(keys)[0]


def group_count(groups: Ints) -> int:
    """Return the number of groups, where they are numbered from 0."""
    return int(groups.max(initial=-1)) + 1


def is_first_row(groups: Ints) -> Bools:
    """Tell which rows begin their group, where groups are numbered in order of appearance."""
    return np.diff(np.maximum.accumulate(groups), prepend=-1) != 0


def first_rows(groups: Ints) -> Ints:
    """Return the first row of each group, where they are numbered in order of appearance."""
    return np.flatnonzero(is_first_row(groups))

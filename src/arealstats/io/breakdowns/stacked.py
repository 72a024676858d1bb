"""Breakdowns that are stacked in one table, such as rows by sex followed by rows by age.

No row is a total, but each breakdown holds everybody, so two sets of classes have equal sums.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from arealstats.core.columns.groups import combined, group_count
from arealstats.core.types import Bools, Floats, Ints
from arealstats.io.breakdowns.class_columns import ClassColumn
from arealstats.io.breakdowns.sum_evidence import (
    LEAST_COVERED,
    by_cell_and_class,
    chance_of_equal_sums,
)

_DOUBTFUL = 1e-3  # if unrelated counts would agree so well more often, the rows are added up
_MOST_CLASSES = 200  # a column with more holds names or codes, and the search would be slow
_MOST_BREAKDOWNS = 20  # a column that names the breakdowns has no more values than this
_MOSTLY_APART = 0.75  # the other columns tell this share of the rows apart without that one
_MOST_SOLVED = 60  # two breakdowns in no order seldom have more classes, and more would be slow
_EXACT = 1e-7  # a smaller share of a column is only the error of floating-point arithmetic
_NEAR = 0.03  # sets whose grand totals differ by more are not worth comparing cell by cell


class Breakdowns(NamedTuple):
    """Two sets of a column's classes, and the number of pairs from which they were chosen."""

    first: list[int]
    second: list[int]
    tried: float


def _in_runs(totals: Floats) -> Iterator[Breakdowns]:
    """Pair each run of classes from the first with the following run whose sum is nearest."""
    count, running = len(totals), np.cumsum(totals)
    for cut in range(2, count - 1):
        end = cut + 1 + int(np.abs(running[cut + 1 :] - 2 * running[cut - 1]).argmin())
        yield Breakdowns(list(range(cut)), list(range(cut, end + 1)), count**2)


def _in_any_order(matrix: Floats) -> Iterator[Breakdowns]:
    """Find the classes that equal some earlier classes less some others, in every cell."""
    independent: list[int] = []
    basis = np.zeros((0, len(matrix)))  # orthonormal rows that span the independent classes
    for code in np.flatnonzero(matrix.any(axis=0))[:_MOST_SOLVED].tolist():
        if len(independent) == len(matrix):  # so many columns can be combined into any other
            return
        own = matrix[:, code]
        rest = own - (basis @ own) @ basis
        if np.linalg.norm(rest) > _EXACT * np.linalg.norm(own):
            independent.append(code)
            basis = np.vstack([basis, rest / np.linalg.norm(rest)])
            continue
        signs = np.rint(np.linalg.solve(basis @ matrix[:, independent], basis @ own))
        first, second = (np.array(independent)[signs == sign].tolist() for sign in (1, -1))
        if len(first) > 1 and second:
            yield Breakdowns(first, [*second, code], 3.0 ** len(independent))


def _are_equal(sets: Breakdowns, codes: Ints, cells: Ints, figures: Sequence[Floats]) -> bool:
    """Tell whether two sets agree beyond chance, and no figure speaks against that."""
    first: Bools = np.isin(codes, sets.first)
    second: Bools = np.isin(codes, sets.second)
    chances = [chance_of_equal_sums(values, cells, first, second) for values in figures]
    for values, chance in zip(figures, chances, strict=True):
        less, more = sorted(np.nansum(values[side]) for side in (first, second))
        if chance is not None and less < LEAST_COVERED * more:
            return False
    return bool(np.prod([c for c in chances if c is not None]) * sets.tried < _DOUBTFUL)


def stacked_in(
    column: ClassColumn,
    others: Sequence[ClassColumn],
    areas: Ints,
    figures: Sequence[Floats],
    *,
    is_key: bool,
) -> Breakdowns | None:
    """Find two sets of a column's classes that each seem to hold everybody.

    `others` are the other columns that tell an area's rows apart. If they nearly do so alone, the
    column may name the breakdowns, as "sex" and "age", and each set is then a single class. Sets
    of several classes are sought only in a column that `is_key`: one that tells rows apart.
    """
    codes, count = column.codes, len(column.labels)
    if column.is_time or count > _MOST_CLASSES:
        return None
    cells = combined(areas, (other.codes for other in others))
    totals = [np.bincount(codes, np.nan_to_num(values)).astype(float) for values in figures]
    possible: list[Breakdowns] = []
    if group_count(cells) > _MOSTLY_APART * len(cells) and count <= _MOST_BREAKDOWNS:
        cells = combined(areas, (other.codes for other in others if other.is_time))
        possible += [Breakdowns([a], [b], count**2) for a, b in combinations(range(count), 2)]
    elif is_key and count > 3:
        for values, own in zip(figures, totals, strict=True):
            possible += [*_in_runs(own), *_in_any_order(by_cell_and_class(values, cells, codes))]
    for sets in possible:
        sums = [(own[sets.first].sum(), own[sets.second].sum()) for own in totals]
        is_near = any(np.isclose(*pair, rtol=_NEAR) for pair in sums)
        if is_near and _are_equal(sets, codes, cells, figures):
            return sets
    return None

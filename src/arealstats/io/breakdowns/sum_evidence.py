"""The evidence that some rows of a table are the sum of others.

Rows are compared within cells. A cell holds the rows that differ only in the column in question:
for sex, the rows of one area, year and age.
"""

import math
from typing import NamedTuple

import numpy as np

from arealstats.core.columns.groups import combined, group_count
from arealstats.core.types import Bools, Floats, Ints

ROUNDING = 0.01  # published estimates are rounded, so they add up only to within this share
MOST_CELLS = 0.9  # a real table has a few cells that were corrected on one row only
LEAST_COVERED = 0.85  # a total may include unknowns that have no row, but seldom more than 15%
_ROUNDING_OVERALL = 0.03  # counts that are rounded to 5 or 10 add up so well over a whole table
_ROUNDED_CHANCE = 0.05  # of two large, unrelated counts, about so many agree to within ROUNDING
_SAME_PEOPLE = 0.001  # two sums of the same estimates agree so well, but men and women seldom do
_COARSEST = 10  # small counts are rounded to 5 or 10 for privacy, and may miss their total by 10
_MOST_TRIED = 16  # every subset of so many classes can be tried in a moment
_LARGEST_SAMPLE = 2000  # more cells than this add nothing to the evidence


class Sums(NamedTuple):
    """One figure, such as the cases, in each cell.

    `whole` is its sum on the supposed total's rows, and `parts` that on the other rows, of which
    `largest_part` is the largest. `has_both` tells whether the cell has rows of both kinds.
    """

    whole: Floats
    parts: Floats
    largest_part: Floats
    has_both: Bools

    @classmethod
    def of(cls, values: Floats, cells: Ints, own: Bools) -> "Sums":
        """Compare the `own` rows with the others, in the cells that are complete and not zero."""
        n = group_count(cells)
        whole, parts = (
            np.bincount(cells[side], values[side], n).astype(float) for side in (own, ~own)
        )
        present = [np.bincount(cells[side], minlength=n) > 0 for side in (own, ~own)]
        largest = np.zeros(n)
        np.maximum.at(largest, cells[~own], np.nan_to_num(values[~own]))
        return cls(whole, parts, largest, present[0] & present[1]).among(whole + parts > 0)

    def among(self, kept: Bools) -> "Sums":
        """Keep some of the cells."""
        return Sums(
            self.whole[kept], self.parts[kept], self.largest_part[kept], self.has_both[kept]
        )

    @property
    def has_several_parts(self) -> Bools:
        """Which cells have two parts or more that are not zero."""
        return self.parts > self.largest_part

    @property
    def is_within(self) -> Bools:
        """Which cells' parts do not exceed the whole by more than rounding does."""
        return self.parts <= self.whole * (1 + ROUNDING)

    @property
    def is_often_exceeded(self) -> bool:
        """Whether the parts exceed the whole more often than slips or rounding could explain."""
        is_rounded = np.abs(self.parts - self.whole).max() <= _COARSEST
        return bool(self.is_within.mean() < MOST_CELLS and not is_rounded)

    @property
    def is_covered(self) -> bool:
        """Whether the parts come to most of the whole, and exceed it in hardly any cell."""
        within = self.is_within
        enough = self.parts.sum() >= LEAST_COVERED * self.whole.sum()
        return bool(len(within) and within.mean() >= MOST_CELLS and enough)

    def _compared(self) -> tuple["Sums", Bools]:
        """Return the cells that should add up, and which of them count as evidence.

        Where many cells lack one side, rows of zeros may have been left out. Most cells of such a
        table hold 1 and 1, so only those with several parts are evidence.
        """
        if len(self.whole) and self.has_both.mean() < MOST_CELLS:
            both = self.among(self.has_both)
            return both, both.has_several_parts
        return self, np.ones(len(self.whole), bool)

    def chance_if_equal(self, *, distinct: bool = False) -> float:
        """Return roughly how likely unrelated counts are to add up so well; 1 if they do not.

        If `distinct`, cells that divide the whole in the same proportions count as one, since a
        table that was calculated from fixed shares repeats a single coincidence.
        """
        sums, telling = self._compared()
        gaps = np.abs(sums.whole - sums.parts)
        agree = gaps <= ROUNDING * sums.whole
        chances = _chances_of_agreeing(sums.whole + sums.parts, gaps < 1e-9 * sums.whole)
        used = np.flatnonzero(agree & telling)
        if distinct:
            shares = np.round(sums.largest_part[used] / sums.parts[used], 9)
            several = sums.has_several_parts[used]
            used = np.append(
                used[several][np.unique(shares[several], return_index=True)[1]], used[~several]
            )
        return _joint_chance(chances[used], agree)

    def chance_if_rounded(self) -> float:
        """Return roughly how likely unrelated counts are to be so close, on either side."""
        sums, telling = self._compared()
        spread = np.sqrt(sums.whole + sums.parts)
        widest = (np.abs(sums.whole - sums.parts) / spread).max(initial=0)
        if not np.isclose(sums.parts.sum(), sums.whole.sum(), rtol=_ROUNDING_OVERALL):
            return 1.0
        chances = np.minimum((2 * widest + 1 / spread) / np.sqrt(2 * np.pi), 1)
        return float(np.prod(chances[telling]))

    def chance_if_near(self) -> float:
        """Return roughly how likely unrelated counts are to fall just short; 1 if they do not."""
        sums, telling = self._compared()
        if not sums.is_covered:
            return 1.0
        within = sums.is_within
        spread = np.sqrt(sums.whole + sums.parts)  # of the difference of two Poisson counts
        widest = max(((sums.whole - sums.parts) / spread).max(), 0)
        chances = np.minimum((widest + 1 / spread) / np.sqrt(2 * np.pi), 0.5)
        return _joint_chance(chances[within & telling], within)


def chance_of_equal_sums(values: Floats, cells: Ints, first: Bools, second: Bools) -> float | None:
    """Return roughly how likely two sets of unrelated rows are to have such equal sums.

    It is 1 if the sums differ, and None if the figure cannot tell, as a repeated population cannot.
    Cells that are divided in the same proportions count as one coincidence.
    """
    rows = first | second
    one, other = (Sums.of(values[rows], cells[rows], side[rows]) for side in (second, first))
    if np.array_equal(one.largest_part, other.largest_part):
        return None
    sizes, gaps = one.parts + other.parts, np.abs(one.parts - other.parts)
    agree = gaps <= _SAME_PEOPLE * sizes
    chances = _chances_of_agreeing(sizes, gaps < 1e-9 * sizes)
    shares = np.round(np.array([one.largest_part, other.largest_part]) / sizes, 2)
    distinct = np.unique(shares[:, agree], axis=1, return_index=True)[1]
    return _joint_chance(chances[agree][distinct], agree)


def _chances_of_agreeing(sizes: Floats, is_exact: Bools) -> Floats:
    """Return how likely two unrelated counts with each sum are to agree, exactly or as rounded."""
    chances = np.minimum(1 / np.sqrt(2 * np.pi * sizes), 0.5)
    return np.where(is_exact, chances, np.maximum(chances, _ROUNDED_CHANCE))


def _joint_chance(chances: Floats, agree: Bools) -> float:
    """Multiply the cells' chances, and allow for the ways to choose the cells that disagree."""
    n, k = len(agree), int(agree.sum())
    if not n or k < MOST_CELLS * n:
        return 1.0
    ways = math.lgamma(n + 1) - math.lgamma(k + 1) - math.lgamma(n - k + 1)
    return math.exp(min(np.log(chances).sum() + ways, 0))


def by_cell_and_class(values: Floats, cells: Ints, codes: Ints) -> Floats:
    """Return a figure with a row for each of the largest complete cells, and a column per class."""
    sizes, width = np.nan_to_num(np.bincount(cells, values)), group_count(codes)
    chosen = np.zeros(len(sizes), bool)
    chosen[np.argsort(-sizes, kind="stable")[:_LARGEST_SAMPLE]] = True
    rows = (chosen & (sizes > 0))[cells]
    kept = combined(cells[rows])
    flat = np.bincount(kept * width + codes[rows], values[rows], group_count(kept) * width)
    return flat.astype(float).reshape(-1, width)


def exact_parts(matrix: Floats, whole: int) -> tuple[list[int], float]:
    """Find columns of a matrix that add up to another in every row, and the chance of that."""
    target = matrix[:, whole]
    smaller = np.flatnonzero((matrix <= target[:, None]).all(axis=0) & matrix.any(axis=0))
    smaller = smaller[smaller != whole]
    smaller = smaller[np.argsort(-matrix[:, smaller].sum(axis=0), kind="stable")[:_MOST_TRIED]]
    if len(smaller) < 2 or (matrix[:, smaller].sum(axis=1) < target * (1 - 1e-9)).any():
        return [], 1.0
    # Uneven weights turn each column into one number, so that all subsets are compared at once.
    weights = np.sqrt(np.arange(len(matrix)) + np.pi)
    totals = np.zeros(1)
    for weighted in weights @ matrix[:, smaller]:
        totals = np.append(totals, totals + weighted)
    best = int(np.abs(totals - weights @ target).argmin())
    parts = sorted(int(k) for bit, k in enumerate(smaller) if best >> bit & 1)
    found = matrix[:, parts]
    if len(parts) < 2 or not np.allclose(found.sum(axis=1), target, rtol=1e-9, atol=0):
        return [], 1.0
    sums = Sums(target, found.sum(axis=1), found.max(axis=1), np.ones(len(target), bool))
    chance = sums.among(sums.has_several_parts).chance_if_equal(distinct=True)
    return parts, chance * len(totals)

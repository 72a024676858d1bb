"""Judging whether one of a column's categories includes others, as "Both sexes" does."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import Literal, NamedTuple

import numpy as np

from arealstats.core.columns.groups import combined, first_rows, group_count
from arealstats.core.errors import listing
from arealstats.core.types import Bools, Floats, Ints
from arealstats.io.breakdowns.bands import Band, bands
from arealstats.io.breakdowns.class_columns import ClassColumn
from arealstats.io.breakdowns.label_meanings import (
    is_perhaps_a_total,
    is_plainly_a_total,
    is_spare_code,
)
from arealstats.io.breakdowns.sum_evidence import MOST_CELLS, Sums, by_cell_and_class, exact_parts

# A category whose name does not say that it is a total is judged by the chance that unrelated
# counts would add up as well as its counts do. Below each of these chances:
_CERTAIN = 1e-5  # it is a total
_DOUBTFUL = 1e-3  # the user must choose
_SUSPECT = 0.02  # the user must choose unless the counts are small, and is warned if they are
_SMALL_COUNT = 10  # counts below this often add up by chance
_EXCESS = 1.15  # parts that exceed a category by more than this, in any figure, are not its parts
_LEAST_SHARE = 0.25  # a total holds this much of a column, even if many areas lack its row
_NEARLY_HALF = 0.45  # a total is half of its column, but for counts that were rounded at random
_FIRST_YEAR = 1800  # in a column of time, only a range of years is taken for a range
_MOST_CLASSES = 200  # with more, comparing every pair of classes would be slow


class Finding(NamedTuple):
    """What was found about one category, and the cells in which it was compared.

    A "total" is used in place of its parts. A "doubtful" category stops the reading until the user
    chooses, and a "suspect" one is added up with a warning. `reason` completes a sentence that
    begins "the rows with this category".
    """

    verdict: Literal["total", "doubtful", "suspect"]
    code: int
    reason: str
    cells: Ints


@dataclass(frozen=True)
class Categories:
    """One column of a table whose rows are about to be added up.

    `others` are the other columns that tell an area's rows apart. A population is the last of the
    `figures`. `repeatable` tells which of them may be an area's whole, repeated on its rows.
    """

    column: ClassColumn
    others: Sequence[ClassColumn]
    areas: Ints
    figures: Sequence[Floats]
    repeatable: Sequence[bool]

    @cached_property
    def _cells(self) -> Ints:
        """Each row's cell: the rows that differ from it only in this column."""
        return combined(self.areas, (other.codes for other in self.others))

    @cached_property
    def _bands(self) -> dict[int, Band]:
        names = self.column.labels
        found = bands(names) if len(names) <= _MOST_CLASSES else {}
        if self.column.is_time and any(0 < band.low < _FIRST_YEAR for band in found.values()):
            return {}  # 03-2020 is a month, and not a range
        return found

    @cached_property
    def _varying_figures(self) -> Sequence[Floats]:
        """The figures without those, such as a population, that are repeated over this column."""
        if group_count(self._cells) == len(self._cells):
            return self.figures
        first = first_rows(self._cells)[self._cells]
        return [
            values
            for values, may_repeat in zip(self.figures, self.repeatable, strict=True)
            if not may_repeat or (abs(values - values[first]) > 0).any()
        ]

    def _cells_with(self, own: Bools) -> Ints | None:
        """Return the finest cells in which some rows stand beside others, or None if they never do.

        A grand total may have a label of its own in every column, and share only area and time.
        """
        if _share_a_cell(self._cells, own, ~own):
            return self._cells
        cells = combined(self.areas, (other.codes for other in self.others if other.is_time))
        return cells if _share_a_cell(cells, own, ~own) else None

    def _shares(self) -> Floats:
        """Return the largest share that each category has of any figure."""
        sums = [np.bincount(self.column.codes, np.nan_to_num(values)) for values in self.figures]
        return np.max([own / (own.sum() or 1) for own in sums], axis=0)

    def _spans_the_rest(self, code: int) -> bool:
        """Tell whether a label is a range that holds all the others, as 0-99 does."""
        band = self._bands.get(code)
        everything = len(self._bands) == len(self.column.labels) > 2
        return band is not None and everything and all(map(band.holds, self._bands.values()))

    def _judged_by_name(self, code: int) -> Finding | None:
        """Judge a category that says it is a total, or may say so."""
        own = self.column.codes == code
        if (cells := self._cells_with(own)) is None:
            return None
        shared = _shared_cells(cells, own, ~own)[cells]
        # Small cells may be rounded at random, so the comparison is by area.
        found = [
            Sums.of(values[complete], self.areas[complete], own[complete])
            for values in self._varying_figures
            if (complete := shared & ~np.isnan(np.bincount(cells, values))[cells]).any()
        ]
        found = [sums for sums in found if len(sums.whole)]
        if not self._varying_figures or (found and found[-1].is_covered):
            return Finding("total", code, "add up the others", cells)
        # "Total knee replacement" is a name like any other, if the rest often outnumber it.
        is_plain = is_plainly_a_total(self.column.labels[code])
        if not is_plain and found and found[-1].is_often_exceeded:
            return None
        return Finding(
            "doubtful", code, "are named like a total, but are not the others' sum", cells
        )

    def _judged_by_figures(self, code: int) -> Finding | None:
        """Judge a category by its figures alone."""
        own = self.column.codes == code
        if (cells := self._cells_with(own)) is None:
            return None
        found = [Sums.of(values, cells, own) for values in self._varying_figures]
        found = [sums for sums in found if len(sums.whole)]
        # If two classes are equal and a third is all zeros, the first is not the others' total.
        has_parts = any(sums.has_several_parts.any() for sums in found)
        if not (found and (has_parts or is_spare_code(self.column.labels[code]))):
            return None
        exactly = [sums.chance_if_equal(distinct=True) for sums in found]
        are_covered = all(sums.among(sums.has_both).is_covered for sums in found)
        if are_covered and np.prod(exactly) < _CERTAIN:
            return Finding("total", code, "add up the others", cells)
        # Cases of unknown class may be in the total alone, so the population, which is the last
        # figure, is the one that must add up.
        last = found[-1]
        chance = min(last.chance_if_equal(), last.chance_if_near(), last.chance_if_rounded())
        if any(sums.parts.sum() > _EXCESS * sums.whole.sum() for sums in found):
            chance = 1.0
        if min(exactly) < _CERTAIN:
            chance = min(exactly)
        is_small = last.whole.mean() < _SMALL_COUNT
        reason = "hold the sum of the others, or nearly, and may be their total"
        if chance < (_DOUBTFUL if is_small else _SUSPECT):
            return Finding("doubtful", code, reason, cells)
        return Finding("suspect", code, reason, cells) if chance < _SUSPECT else None

    def _may_be_unnamed(self, code: int) -> bool:
        """Tell whether a label leaves it open that its rows are totals. 15-44 and 2021 do not."""
        label, band = self.column.labels[code], self._bands.get(code)
        if self.column.is_time:
            return is_spare_code(label) and not self.column.stays_apart
        return band is None or band.low == band.high

    def total(self, *, by_name_only: bool) -> Finding | None:
        """Find the category that is, or may be, the total of all the others."""
        names, shares = self.column.labels, self._shares()
        order = np.argsort(-shares, kind="stable")[:_MOST_CLASSES].tolist()
        for code in order:
            outweighs = len(names) > 2 and shares[code] >= _NEARLY_HALF
            is_named = is_plainly_a_total(names[code]) or (
                outweighs and (is_perhaps_a_total(names[code], names) or self._spans_the_rest(code))
            )
            if is_named and (found := self._judged_by_name(code)):
                return found
        if by_name_only or len(names) < 3:
            return None
        for code in order:
            could_be = shares[code] >= _LEAST_SHARE and self._may_be_unnamed(code)
            if could_be and (found := self._judged_by_figures(code)):
                return found
        return None

    def _overlapping(self) -> Iterator[tuple[int, int]]:
        """Yield the pairs of ranges that overlap and stand in one cell, the wider first."""
        codes, ranges = self.column.codes, self._bands
        for pair in combinations(ranges, 2):
            wide, narrow = pair[::-1] if ranges[pair[1]].holds(ranges[pair[0]]) else pair
            if not ranges[wide].overlaps(ranges[narrow]):
                continue
            shared = _shared_cells(self._cells, codes == wide, codes == narrow)
            if not shared.any():
                continue
            outer, inner = (
                np.bincount(self._cells, np.where(codes == code, self.figures[0], 0))[shared]
                for code in (wide, narrow)
            )
            # A range cannot have lower counts than one within it. If it has, the labels are codes.
            if not ranges[wide].holds(ranges[narrow]) or np.mean(~(outer < inner)) >= MOST_CELLS:
                yield wide, narrow

    def subtotal(self) -> Finding | None:
        """Find a category that includes some of the others, by its range or by its counts."""
        names = self.column.labels
        if pair := next(self._overlapping(), None):
            return Finding(
                "doubtful", pair[0], f"overlap those with {names[pair[1]]!r}", self._cells
            )
        possible = [code for code in range(len(names)) if self._may_be_unnamed(code)]
        if not (possible and 3 < len(names) <= _MOST_CLASSES and self._varying_figures):
            return None
        matrix = by_cell_and_class(self._varying_figures[-1], self._cells, self.column.codes)
        for code in possible:
            parts, chance = exact_parts(matrix, code)
            if chance < _DOUBTFUL / len(possible):
                reason = f"add up those with {listing(repr(names[part]) for part in parts)}"
                return Finding("doubtful", code, reason, self._cells)
        return None


def _shared_cells(cells: Ints, first: Bools, second: Bools) -> Bools:
    """Tell which cells have rows of both kinds."""
    return (np.bincount(cells, first) > 0) & (np.bincount(cells, second) > 0)


def _share_a_cell(cells: Ints, first: Bools, second: Bools) -> bool:
    return bool(_shared_cells(cells, first, second).any())

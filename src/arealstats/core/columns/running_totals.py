"""Recognising counts that are running totals, and taking their differences."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from arealstats.core.types import Bools, Floats, Ints

# Published totals are sometimes revised downwards, so this share of the changes may be falls.
_MOST_FALLS = 0.05
_SLIGHT = 0.1  # falls that together undo no more than this share of the rises are slight
_MOST_SLIGHT_FALLS = 0.15  # the share of the changes that may be falls, if the falls are slight
# The least log odds against counts in random order rising as steadily as these do.
_EVIDENCE = math.log(10_000)
# Running totals must also grow by this factor from the first date to the last, or else rise in
# steps so small that counts of new cases would be expected to show this many falls.
_CLEAR_GROWTH = 1.5
_FALLS_BY_CHANCE = 5


def _restarts(now: Floats, before: Floats) -> Ints:
    """Return the dates on which the map's total falls by over half and climbs again from there.

    The arguments are each date's total, and the previous total of the same series. A fall from a
    single high total, or one that a single leap makes good, is a mistake in the table.
    """
    found = []
    for date in np.flatnonzero(now < before / 2).tolist():
        regained = date + np.flatnonzero(now[date:] >= before[date])
        is_a_dip = len(regained) > 0 and before[regained[0]] < before[date] / 2
        if now[date] < before[date - 1] and not is_a_dip:
            found.append(date)
    return np.array(found, np.int64)


@dataclass(frozen=True)
class Series:
    """A count for each date of each series, such as an area, in order of series and then of date.

    A year-to-date total starts afresh each year, and each year is then a series of its own.
    """

    rows: Ints  # a row of the table that has this series and date
    dates: Ints  # numbered from 0
    counts: Floats
    is_first: Bools
    restarts: Ints  # the dates on which the totals start afresh

    @classmethod
    def of(cls, keys: Ints, days: Ints, counts: Floats) -> Self:
        """Add up the rows of each key and day."""
        distinct, dates = np.unique(days, return_inverse=True)
        cells, rows, cell = np.unique(
            keys * len(distinct) + dates, return_index=True, return_inverse=True
        )
        keys, dates = np.divmod(cells, len(distinct))
        counts = np.bincount(cell, counts).astype(float)
        later = np.flatnonzero(np.diff(keys) == 0) + 1
        now, before = (
            np.bincount(dates[later], counts[which], len(distinct)).astype(float)
            for which in (later, later - 1)
        )
        restarts = _restarts(now, before)
        runs = keys * (len(restarts) + 1) + np.searchsorted(restarts, dates, "right")
        return cls(rows, dates, counts, np.diff(runs, prepend=-1) != 0, restarts)

    def _changes(self) -> Floats:
        return np.where(self.is_first, 0, np.diff(self.counts, prepend=0))

    def last(self) -> Floats:
        """Return the last count of each series."""
        return self.counts[np.append(self.is_first[1:], True)]

    def rises_steadily(self) -> bool:
        """Tell whether the counts rise from date to date as new cases hardly would."""
        from scipy.special import gammaln, ndtr

        changes, series, steps = self._changes(), self.is_first.cumsum() - 1, self.dates.max()
        rises, falls = np.bincount(series, changes > 0), (changes < 0).sum()
        rising_dates = (np.bincount(self.dates, changes) > 0).sum()
        are_slight = -changes[changes < 0].sum() <= _SLIGHT * changes[changes > 0].sum()
        most_falls = _MOST_SLIGHT_FALLS if are_slight else _MOST_FALLS
        if falls > most_falls * (rises.sum() + falls) or len(self.restarts) > steps / 3:
            return False
        if rising_dates < 2 or (rising_dates <= steps / 2 and rising_dates < 10):
            return False
        if gammaln(rises[rises > 1] + 2).sum() < _EVIDENCE:
            return False
        spread = np.sqrt(2 * self.counts[changes > 0])  # of the difference of two Poisson counts
        falls_by_chance = ndtr(-changes[changes > 0] / spread).sum()
        has_grown = self.last().sum() >= _CLEAR_GROWTH * self.counts[self.is_first].sum()
        return bool(has_grown or falls_by_chance >= _FALLS_BY_CHANCE)

    def new_cases(self) -> tuple[Floats, Bools]:
        """Return each date's increase, and where a total had to be revised so that none falls.

        A total that is out of line with both its neighbours takes the nearer one's value. After
        that a total never falls, and never exceeds the last, so the increases add up to the last.
        """
        counts, series = self.counts, self.is_first.cumsum() - 1
        is_inner = ~self.is_first & ~np.append(self.is_first[1:], True)
        middle = np.median([np.roll(counts, 1), counts, np.roll(counts, -1)], axis=0)
        highest = pd.Series(np.where(is_inner, middle, counts)).groupby(series).cummax().to_numpy()
        totals = np.minimum(highest, self.last()[series])
        return np.where(self.is_first, totals, np.diff(totals, prepend=0)), totals != counts

    def spread(self, new: Floats, days: Ints) -> tuple[Ints, Ints, Floats]:
        """Share each increase, in whole cases, among the dates since its series' previous count.

        Return the position of the increase, the date and the share. A series' first count stays
        on its own date, as a first case should, unless it is far above the later increases.
        """
        series, starts = self.is_first.cumsum() - 1, np.append(0, self.restarts)
        own_start = starts[np.searchsorted(starts, self.dates, "right") - 1]
        since = np.where(self.is_first, own_start, np.roll(self.dates, 1) + 1)
        later = np.bincount(series, new * ~self.is_first) / np.maximum(np.bincount(series) - 1, 1)
        stays = self.is_first & (new <= 2 * later[series] + 10)
        lengths = self.dates - since + 1
        rows = np.arange(len(new)).repeat(lengths)
        dates = np.arange(len(rows)) - (lengths.cumsum() - lengths - since)[rows]
        edges = np.append(days[0] - np.diff(days[:2]).sum().clip(1), days)
        days_covered = edges[self.dates + 1] - edges[since]
        elapsed = (edges[dates + 1] - edges[since][rows]) / days_covered[rows]
        reached = np.floor(new[rows] * np.where(stays[rows], elapsed == 1, elapsed) + 1e-9)
        reached = np.where(elapsed == 1, new[rows], reached)
        return rows, dates, reached - np.where(dates == since[rows], 0, np.roll(reached, 1))

"""Cutting a study's time into periods, and the stretches of them that a cluster may last."""

import datetime
from dataclasses import dataclass, field
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd

from arealstats.core import checks
from arealstats.core.dates import DAYS, MONTHS, STEP
from arealstats.core.dates.units import months_later, shown
from arealstats.core.errors import InputError, spelt
from arealstats.core.memory import require_memory
from arealstats.core.types import Floats, Ints
from arealstats.core.wording import plural


@dataclass(frozen=True)
class Periods:
    """A calendar whose periods lie between `edges`, and are each `length` of a `unit`.

    Each row of `gaps` is the first day of a stretch without data, and the day after its last. A
    period that lies wholly in a gap does not exist: `len`, `of` and `index` pass over it.
    """

    edges: Ints
    unit: str = STEP
    length: int = 1
    gaps: Ints = field(default_factory=lambda: np.zeros((0, 2), np.int64))
    carried: bool = False  # a gap's cases are among those of the next date, as in running totals

    @classmethod
    def between(cls, first: int, after: int, unit: str, length: int = 1) -> Self:
        """Count periods back from the end, as SaTScan does.

        Days that are left over at the start are added to the first period.
        """
        if after <= first:
            raise InputError(f"{spelt('end')} must not be before {spelt('start')}")
        require_memory(100.0 * (after - first), "the periods", "check the dates for one far astray")
        if unit in MONTHS:
            months = length * MONTHS[unit]
            count = int((after - first) / (28 * months)) + 1
            edges = months_later(after, -months * np.arange(count, -1, -1))
        else:
            edges = np.arange(after, first - 1, -length * int(DAYS[unit]))[::-1]
        return cls(
            np.append(first, edges[edges >= first][1:] if (edges >= first).sum() > 1 else after),
            unit,
            length,
        )

    @classmethod
    def whole(cls) -> Self:
        """Return the one period of a study without dates."""
        return cls(np.array([0, 1]))

    @cached_property
    def numbers(self) -> Ints:
        """Each period's place in the calendar."""
        cuts = np.union1d(self.edges, self.gaps)[:-1]
        in_a_gap = np.searchsorted(self.gaps.ravel(), cuts, "right") % 2 == 1
        return np.unique(np.searchsorted(self.edges, cuts[~in_a_gap], "right") - 1)

    @cached_property
    def starts(self) -> Ints:
        """Each period's first day."""
        return self.edges[self.numbers]

    @cached_property
    def stops(self) -> Ints:
        """The day after each period's last."""
        return self.edges[self.numbers + 1]

    @property
    def spacing(self) -> float:
        """The usual days from one period to the next."""
        return (
            self.length
            * DAYS[self.unit]
            * float(np.quantile(np.diff(self.numbers), 0.5, method="lower"))
        )

    def __len__(self) -> int:
        return len(self.numbers)

    def of(self, days: Ints) -> Ints:
        """Return each day's period, or -1 if it lies in none."""
        found = np.searchsorted(self.starts, days, "right") - 1
        return np.where(days < self.stops[found], found, -1)

    def pieces(self, cuts: Ints) -> tuple[Floats, Ints, Ints]:
        """Cut the time at risk at these days too; return each piece's middle, days and period."""
        cuts = np.union1d(np.union1d(self.edges, self.gaps), cuts.clip(*self.edges[[0, -1]]))
        firsts, days = cuts[:-1], np.diff(cuts)
        periods, passed = self.of(firsts), np.searchsorted(self.gaps.ravel(), firsts, "right")
        in_a_gap = passed % 2 == 1
        periods[in_a_gap] = self.of(self.gaps.ravel()[passed[in_a_gap]]) if self.carried else -1
        at_risk = periods >= 0
        return (firsts + days / 2)[at_risk], days[at_risk], periods[at_risk]

    def days_at_risk(self) -> Floats:
        """Return the days over which each period's cases were gathered."""
        _, days, periods = self.pieces(self.edges)
        return np.bincount(periods, days, len(self)).astype(float)

    def shown(self, day: int) -> datetime.date | int:
        """Return a day as a date, or a step as its number."""
        return shown(day, self.unit)

    def spanning(self, start: datetime.date | int | None, end: datetime.date | int | None) -> slice:
        """Return the periods from a cluster's `start` to its `end`; without those, all of them."""
        if start is None or end is None:
            return slice(0, len(self))
        first = [self.shown(day) for day in self.starts].index(start)
        last = [self.shown(day - 1) for day in self.stops].index(end)
        return slice(first, last + 1)

    def missing(self) -> list[tuple[datetime.date | int, datetime.date | int]]:
        """Return the first and the last day of each stretch that lies between two periods."""
        between = zip(self.stops[:-1].tolist(), self.starts[1:].tolist(), strict=True)
        return [(self.shown(day), self.shown(after - 1)) for day, after in between if day < after]

    def index(self) -> pd.Index:
        """Return each period's first day."""
        starts = [self.shown(day) for day in self.starts]
        # In nanoseconds, the default of pandas 2, only the years 1677 to 2262 would fit.
        kind = np.int64 if self.unit == STEP else np.dtype("datetime64[s]")
        return pd.Index(np.array(starts, kind), name="period")

    def in_words(self) -> str:
        """Say how many periods there are, how long, and from when to when."""
        first, last = self.shown(self.starts[0]), self.shown(self.stops[-1] - 1)
        return f"{len(self)} of {self.length} {plural(self.length, self.unit)}, {first} to {last}"

    def share(self, share: float) -> int:
        """Return the whole units in a share of the study."""
        first, after = int(self.starts[0]), int(self.stops[-1])
        if self.unit not in MONTHS:
            return int((after - first) / DAYS[self.unit] * share + 1e-9)
        units = Periods.between(first, after, self.unit).edges
        is_ragged = first != months_later(after, -MONTHS[self.unit] * (len(units) - 1))
        extra = max((units[1] - units[0]) / DAYS[self.unit] - 1, 0) if is_ragged else 0
        return int((len(units) - 1 + extra) * share + 1e-9)


@dataclass(frozen=True)
class Windows:
    """Rows of a first period and the one after the last, counted from period `skipped`.

    They are in order of end, and then of length.
    """

    spans: Ints
    skipped: int = 0  # periods before any window
    prospective: bool = False

    @classmethod
    def whole(cls) -> Self:
        """Return the one window of a purely spatial scan."""
        return cls(np.array([[0, 1]], np.int32))

    @classmethod
    def within(cls, periods: Periods, least: int, most: int | None, prospective: bool) -> Self:
        """Return the windows of `least` to `most` units; by default up to half the study."""
        if len(periods) < 2:
            raise InputError(f"the study has only one period; choose a shorter {spelt('unit')}")
        count, numbers = len(periods), periods.numbers
        has_gaps = np.ptp(numbers) >= count
        most_periods = count // 2 if most is None and has_gaps else count
        most = periods.share(0.5) if most is None else checks.integer("max_duration", most, low=1)
        least = checks.integer("min_duration", least, low=1)
        shortest, longest = -(-least // periods.length), most // periods.length
        ends = np.arange(count if checks.flag("prospective", prospective) else 1, count + 1)
        widest = min(longest, most_periods)
        require_memory(
            50.0 * len(ends) * widest,
            f"windows of up to {widest:,} of {count:,} periods",
            f"lower {spelt('max_duration')}, or choose a longer {spelt('unit')}",
        )
        starts = ends[:, None] - np.arange(1, widest + 1)
        lasting = numbers[ends - 1, None] - numbers[starts] + 1  # missing periods count too
        fitting = (starts >= 0) & (shortest <= lasting) & (lasting <= longest)
        if not fitting.any():
            raise InputError(
                f"no whole number of periods lasts from {spelt('min_duration', least)} to "
                f"{spelt('max_duration', most)} {periods.unit}s"
            )
        spans = np.column_stack([starts[fitting], ends.repeat(fitting.sum(axis=1))])
        skipped = int(spans[:, 0].min()) if prospective else 0
        return cls((spans - skipped).astype(np.int32), skipped, prospective)

    def in_words(self, periods: Periods) -> str:
        """Say how long the shortest and the longest window last."""
        firsts, afters = (self.spans + self.skipped).T
        lengths = (periods.numbers[afters - 1] - periods.numbers[firsts] + 1) * periods.length
        return f"{lengths.min()} to {lengths.max()} {periods.unit}s"


@dataclass(frozen=True)
class Durations:
    """How long the user lets a cluster last, in units."""

    min_duration: int = 1
    max_duration: int | None = None
    prospective: bool = False

    def windows(self, periods: Periods) -> Windows:
        """Return the windows of these durations."""
        return Windows.within(periods, self.min_duration, self.max_duration, self.prospective)

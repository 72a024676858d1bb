"""Cutting a study's time into periods, and the stretches of them that a cluster may last."""

import datetime
from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from arealstats.core import checks
from arealstats.core.dates import DAYS, STEP, Dates, read_dates
from arealstats.core.errors import InputError, spelt, warn
from arealstats.core.memory import require_memory
from arealstats.core.types import Ints


def _months_back(after: int, months: int) -> int:
    day = datetime.date.fromordinal(after)
    year, month = divmod(12 * day.year + day.month - 1 - months, 12)
    following = datetime.date(year + (month == 11), (month + 1) % 12 + 1, 1).toordinal()
    return min(datetime.date(year, month + 1, 1).toordinal() + day.day - 1, following)


@dataclass(frozen=True)
class Periods:
    """Period k is the days ``edges[k]:edges[k + 1]``; each is `length` of a `unit`."""

    edges: Ints
    unit: str = STEP
    length: int = 1

    @classmethod
    def between(cls, first: int, after: int, unit: str, length: int = 1) -> Self:
        """Count periods back from the end, as SaTScan does. A remainder joins the first."""
        if after <= first:
            raise InputError(f"{spelt('end')} must not be before {spelt('start')}")
        require_memory(100.0 * (after - first), "the periods", "check the dates for one far astray")
        if unit in ("month", "year"):
            months = length * (12 if unit == "year" else 1)
            count = int((after - first) / (28 * months)) + 1
            edges = np.array([_months_back(after, months * k) for k in range(count, -1, -1)])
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

    def __len__(self) -> int:
        return len(self.edges) - 1

    def of(self, days: Ints) -> Ints:
        """Return each day's period; -1 before the first, and `len(self)` after the last."""
        return np.searchsorted(self.edges, days, "right") - 1

    def shown(self, day: int) -> datetime.date | int:
        """Return a day as a date, or a step as its number."""
        return int(day) if self.unit == STEP else datetime.date.fromordinal(int(day))

    def index(self) -> pd.Index:
        """Return each period's first day."""
        starts = pd.Index([self.shown(day) for day in self.edges[:-1]], name="period")
        return starts if self.unit == STEP else pd.DatetimeIndex(starts)

    def share(self, share: float) -> int:
        """Return the whole units in a share of the study."""
        first, after = self.edges[[0, -1]].tolist()
        if self.unit not in ("month", "year"):
            return int((after - first) / DAYS[self.unit] * share + 1e-9)
        units = Periods.between(first, after, self.unit).edges
        extra = max((units[1] - units[0]) / DAYS[self.unit] - 1, 0) if _is_ragged(self) else 0
        return int((len(units) - 1 + extra) * share + 1e-9)


def _is_ragged(periods: Periods) -> bool:
    first, after = (datetime.date.fromordinal(day) for day in periods.edges[[0, -1]].tolist())
    return first.day != after.day or (periods.unit == "year" and first.month != after.month)


def _evident_unit(dates: Dates) -> str:
    """Return the unit of dates that each stand for a week, a month or a year."""
    days = np.unique(dates.first)
    if dates.precision != "day" or len(days) < 3:
        return dates.precision
    for shift in (0, 1):  # a period may be named by its first day or by its last
        named = [datetime.date.fromordinal(day + shift) for day in days.tolist()]
        if all(day.day == 1 for day in named):
            return "year" if all(day.month == 1 for day in named) else "month"
    return "week" if not (np.diff(days) % 7).any() else "day"


def _whole(day: int, unit: str, later: bool) -> int:
    """Return the first day of the month or year in which a day lies, or of the next."""
    date = datetime.date.fromordinal(day)
    first = date.replace(day=1, month=1 if unit == "year" else date.month).toordinal()
    return _months_back(first, -(12 if unit == "year" else 1) * later)


def periods_for(
    dates: Dates, unit: str | None, length: int, start: object, end: object, order: str | None
) -> Periods:
    """Return a study's periods; by default in the dates' own unit, and spanning them."""
    length, evident = checks.integer("length", length, low=1), _evident_unit(dates)
    if unit is not None:
        checks.choice("unit", unit, ("day", "week", "month", "year"))
        if evident == STEP or DAYS[unit] < DAYS[dates.precision]:
            told = "number the periods" if evident == STEP else f"are whole {dates.precision}s"
            raise InputError(f"{spelt('unit', unit)} cannot be used: the dates {told}")
        if DAYS[unit] < DAYS[evident]:
            warn(
                f"the dates are a {evident} apart, so most {unit}s have no cases; is "
                f"{spelt('unit')} right?"
            )
    elif evident != dates.precision:
        warn(f"the dates are a {evident} apart, so each was taken to stand for its {evident}")
    unit, (first, after) = unit or evident, (int(dates.first.min()), int(dates.after.max()))
    if unit in ("month", "year"):
        last, first, after = after, _whole(first, unit, False), _whole(after - 1, unit, True)
        gap = np.diff(np.unique(dates.first), prepend=first).max()
        if end is None and evident == "day" and after - last > max(2 * gap, 3):
            warn(
                f"the last date is {datetime.date.fromordinal(last - 1)}, but its whole {unit} was "
                f"taken as observed; if it was not, give {spelt('end')}"
            )
    elif evident == "week" and dates.precision == "day":
        after += 6
    for name, given in (("start", start), ("end", end)):
        if given is not None:
            limit = read_dates(spelt(name), [given], dates.convention)
            if (limit.precision == STEP) != (evident == STEP):
                raise InputError(f"{spelt(name)} must be written like the dates; got {given!r}")
            first, after = (
                (int(limit.first[0]), after) if name == "start" else (first, int(limit.after[0]))
            )
    return Periods.between(first, after, unit, length)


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
        most = periods.share(0.5) if most is None else checks.integer("max_duration", most, low=1)
        least = checks.integer("min_duration", least, low=1)
        shortest, longest = -(-least // periods.length), min(most // periods.length, len(periods))
        if shortest > longest:
            raise InputError(
                f"no whole number of periods lasts from {spelt('min_duration', least)} to "
                f"{spelt('max_duration', most)} {periods.unit}s"
            )
        count, skipped = (
            len(periods),
            (len(periods) - longest) * checks.flag("prospective", prospective),
        )
        ends = np.arange(count if prospective else 1, count + 1) - skipped
        require_memory(
            40.0 * len(ends) * longest,
            f"windows of up to {longest:,} of {count:,} periods",
            f"lower {spelt('max_duration')}, or choose a longer {spelt('unit')}",
        )
        starts = ends[:, None] - np.arange(shortest, longest + 1)
        spans = np.column_stack([starts[starts >= 0], ends.repeat((starts >= 0).sum(axis=1))])
        return cls(spans.astype(np.int32), skipped, prospective)

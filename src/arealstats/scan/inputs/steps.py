"""The step of a table's dates: the stretch of time that each of them stands for."""

import math
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from arealstats.core.dates import DAYS, MONTHS
from arealstats.core.dates.units import first_of, month_of
from arealstats.core.memory import require_memory
from arealstats.core.types import Bools, Floats, Ints

# Dates show a pattern if cases on random days would follow it less than once in 10,000 tables.
_EVIDENCE = math.log(10_000)
_MOST_PER_DATE = 5  # cases of one day may share a cause, so no more of them count as evidence
_MOST_IN_A_MONTH = 4  # dates of a schedule such as the 1st, the 11th and the 21st
_MOST_UNEVEN = 1.5  # the longest step of a schedule, over its shortest
_DAYS_IN_A_LOOSE_MONTH = range(24, 39)  # between dates such as each month's first Monday

Mark = Literal["start", "end", "within"]


@dataclass(frozen=True)
class Step:
    """A regular series of slots, each `count` of a `unit` long, and where a date lies in its slot.

    `anchor` is any one of the dates. For steps in months it is a date's month, and the dates fall
    on `day_of_month`, or on the last day of a shorter month.
    """

    unit: str
    anchor: int = 0
    count: int = 1
    mark: Mark = "start"
    day_of_month: int = 1

    @classmethod
    def of_labels(cls, unit: str, first_day: int) -> "Step":
        """Return the step of labels that name their own unit, such as 2024-W09."""
        return cls(unit, int(month_of(first_day)) if unit in MONTHS else first_day)

    @property
    def days(self) -> float:
        """The mean length of a slot."""
        return self.count * DAYS[self.unit]

    def __str__(self) -> str:
        return self.unit if self.count == 1 else f"{self.count} {self.unit}s"

    def _dates_around(self, first: int, after: int) -> Ints:
        """Return the dates of the series, from one before `first` to one beyond `after`."""
        size = self.count * (MONTHS.get(self.unit) or int(DAYS[self.unit]))
        low, high = month_of(np.array([first, after])) if self.unit in MONTHS else (first, after)
        require_memory(100.0 * (high - low) / size, "the periods", "check the dates for one astray")
        series = np.arange(low - (low - self.anchor) % size - size, high + 2 * size, size)
        if self.unit not in MONTHS:
            return series
        return np.minimum(first_of(series) + self.day_of_month, first_of(series + 1)) - 1

    def holds(self, days: Ints) -> Bools:
        """Tell which of some sorted days are dates of the series."""
        return np.isin(days, self._dates_around(days[0], days[-1]))

    def edges(self, first: int, after: int) -> Ints:
        """Return the edges of the slots that are dated from `first` until before `after`."""
        dates = self._dates_around(first, after)
        low, high = np.searchsorted(dates, [first, after])
        if self.mark == "end":
            return dates[low - 1 : high] + 1
        if self.mark == "within" and dates[low] > first:
            low -= 1
        return dates[low : high + 1]

    def in_calendar(self) -> "Step":
        """Let each date stand for the month, quarter or year of the calendar that it lies in."""
        months = self.count * MONTHS[self.unit]
        return replace(self, anchor=self.anchor // months * months, day_of_month=1, mark="within")


@dataclass(frozen=True)
class UnevenStep(Step):
    """Slots that run from each of some dates to the next, such as half months or 4-4-5 weeks."""

    dates: tuple[int, ...] = ()

    def __str__(self) -> str:
        return f"{self.count} days or so"

    def _dates_around(self, first: int, after: int) -> Ints:
        """Return the dates, and continue them at their usual spacing on either side."""
        low, high, size = self.dates[0], self.dates[-1], self.count
        before = np.arange(low - size, min(first, low) - 2 * size, -size)[::-1]
        beyond = np.arange(high + size, max(after, high) + 2 * size, size)
        return np.concatenate([before, self.dates, beyond])


def is_evident(weights: Floats, odds: float) -> bool:
    """Tell whether the cases on some dates show a pattern that one day in `odds` follows.

    Each date counts for no more cases than are usual, so that one crowded date is not enough.
    """
    usual = min(np.quantile(weights, 0.5, method="lower"), _MOST_PER_DATE)
    return (float(np.minimum(weights, usual).sum()) - 1) * math.log(odds) > _EVIDENCE


def _in_months(days: Ints) -> Step | None:
    """Return the step of dates that all fall on the same day of the month, or on its last."""
    months = month_of(days)
    ends_month = (days + 1 == first_of(months + 1)).all()
    day_of_month = 31 if ends_month else int((days - first_of(months)).max()) + 1
    step = Step("month", int(months[0]), day_of_month=day_of_month)
    if not step.holds(days).all():
        return None
    apart = int(np.gcd.reduce(np.diff(months)))
    if apart % 12 == 0:  # a census every fifth year speaks for its own year alone
        return replace(step, unit="year")
    return (
        replace(step, unit="quarter", count=apart // 3)
        if apart % 3 == 0
        else replace(step, count=apart)
    )


def _in_days(days: Ints) -> Step:
    apart = int(np.gcd.reduce(np.diff(days)))
    unit, count = ("week", apart // 7) if apart % 7 == 0 else ("day", apart)
    return Step(unit, int(days[0]), count)


def _extended(days: Ints) -> tuple[int, ...]:
    """Add the date before and the date after an uneven schedule, if its pattern shows them."""
    days_of_month, apart = np.unique(days - first_of(month_of(days))), np.diff(days)
    if 2 * len(days_of_month) <= len(days) and len(days_of_month) <= _MOST_IN_A_MONTH:
        months = np.arange(int(month_of(days[0])) - 1, int(month_of(days[-1])) + 2)
        due = np.add.outer(first_of(months), days_of_month).ravel()
        return int(due[due < days[0]][-1]), *days.tolist(), int(due[due > days[-1]][0])
    for cycle in range(2, len(apart)):
        if (apart[cycle:] == apart[:-cycle]).all():
            return int(days[0] - apart[cycle - 1]), *days.tolist(), int(days[-1] + apart[-cycle])
    return tuple(days.tolist())


def _is_loosely_monthly(days: Ints) -> bool:
    near = np.isin(np.diff(days), _DAYS_IN_A_LOOSE_MONTH)
    return len(days) > 2 and bool((np.diff(month_of(days)) > 0).all() and near.mean() > 0.75)


def spacing_of(days: Ints, weights: Floats, *, is_stated: bool = False) -> Step:
    """Return the step that distinct, sorted days show; a day if the evidence is short.

    `weights` are the cases of each date. If the user has stated that the dates stand for longer
    periods, their spacing needs no more evidence.
    """
    daily = Step("day")
    if len(days) < 2:
        return daily
    step, odds = _in_months(days), DAYS["month"]
    if step is None:
        step = _in_days(days)
        apart = np.diff(days)
        odds, occurs = step.days, apart.min() == step.days
        is_steady = len(days) > 3 and apart.max() <= _MOST_UNEVEN * apart.min()
        if not occurs and _is_loosely_monthly(days):
            step, odds = Step("month", int(month_of(days[0])), mark="within"), 2.0
        elif not occurs and (is_steady or is_stated):
            step, odds = (
                UnevenStep("day", count=round(np.median(apart)), dates=_extended(days)),
                2.0,
            )
        elif not occurs:
            step, odds = (Step("week", step.anchor), 7.0) if step.unit == "week" else (daily, 1.0)
    return step if is_evident(weights, odds) or is_stated else daily


def of_named_months(days: Ints, weights: Floats, mark: str | None) -> Step:
    """Return the step of labels that name a month, which may be the first or last of a quarter."""
    step = _in_months(days) if len(days) > 2 else None
    months = 1 if step is None else step.count * MONTHS[step.unit]
    if step is None or months not in (2, 3, 4, 6) or not (is_evident(weights, months) or mark):
        return Step.of_labels("month", int(days[0]))
    is_last = mark == "end" or (mark is None and (step.anchor + 1) % months == 0)
    return replace(step, anchor=step.anchor - (months - 1 if is_last else 0), mark="within")


def nearly_regular(days: Ints, weights: Floats) -> tuple[Step, Bools] | None:
    """Return a step in weeks or months that all but a few dates follow, and which dates do."""
    months = month_of(days)
    places = (days % 7, np.where(days + 1 == first_of(months + 1), 31, days - first_of(months)))
    for place in places:
        follows = place == np.bincount(place).argmax()
        most_follow = follows.mean() >= 0.75 and weights[follows].sum() >= 0.8 * weights.sum()
        if follows.sum() >= 4 and most_follow and not follows.all():
            step = spacing_of(days[follows], weights[follows])
            if step.days > 1:
                return step, follows
    return None

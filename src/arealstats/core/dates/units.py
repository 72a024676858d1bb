"""The units of time, and arithmetic on days, which are Python's ordinals throughout."""

import datetime
from typing import Literal, TypeAlias

import numpy as np
import pandas as pd

from arealstats.core.checks import options_of
from arealstats.core.types import Ints

Unit: TypeAlias = Literal["day", "week", "month", "quarter", "year"]
When: TypeAlias = int | str | datetime.date | np.datetime64 | pd.Period
UNITS = options_of(Unit)
STEP = "step"  # the unit of periods that are merely numbered
MONTHS = {"month": 1, "quarter": 3, "year": 12}
DAYS = {STEP: 1.0, "day": 1.0, "week": 7.0} | {unit: 365.25 * n / 12 for unit, n in MONTHS.items()}
_EPOCH = datetime.date(1970, 1, 1).toordinal()


def month_of(days: Ints | int) -> Ints:
    """Return each day's month, counted from January 1970."""
    dates = (np.asarray(days) - _EPOCH).astype("datetime64[D]")
    return dates.astype("datetime64[M]").astype(np.int64)


def first_of(months: Ints | int) -> Ints:
    """Return the first day of months that are counted from January 1970."""
    return np.asarray(months).astype("datetime64[M]").astype("datetime64[D]").astype(int) + _EPOCH


def months_later(days: Ints | int, months: Ints | int) -> Ints:
    """Return the same day in a later month; if that month is too short, the first of the next."""
    own = month_of(days)
    return np.minimum(first_of(own + months) + (days - first_of(own)), first_of(own + months + 1))


def start_of(day: int, months: int) -> int:
    """Return the first day of the calendar's block of so many months, such as a quarter."""
    return int(first_of(month_of(day) // months * months))


def written(day: int, precision: str) -> str:
    """Write a label's first day no more precisely than the label does, as 2024-03 for a month."""
    return str(shown(day, precision))[: {"year": 4, "month": 7}.get(precision)]


def shown(day: int, unit: str) -> datetime.date | int:
    """Return a day as a date, or a numbered period as its number."""
    return int(day) if unit == STEP else datetime.date.fromordinal(int(day))

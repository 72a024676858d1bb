"""Dates that lie a little off the day that they stand for."""

import re
from collections.abc import Sequence

import numpy as np

from arealstats.core.account import announce
from arealstats.core.dates.units import shown
from arealstats.core.errors import listing, spelt
from arealstats.core.types import Ints

_FEWEST_WEEKS = 6
_ON_SCHEDULE = 0.75  # the share of the dates that must fall on one day of the week
_MIDNIGHT = re.compile(r"[T ](00|23):00(:00(\.0+)?)?(Z| UTC|\+00:?00)?$")


def after_midnight(name: str, values: Sequence[object], days: Ints) -> Ints:
    """Move 23:00 to the next day if all other times are 00:00, as London's midnights are in UTC."""
    hours = []
    for value in values:
        if (match := _MIDNIGHT.search(str(value))) is None:
            return days
        hours.append(match[1])
    if len(set(hours)) == 1:
        return days
    announce(
        "summer midnights",
        f"every time in {name} is 00:00 or 23:00, like midnights in summer time that were "
        "converted to UTC, so each 23:00 was taken for the next day",
    )
    return days + (np.array(hours) == "23")


def on_their_weekday(name: str, days: Ints, unit: str | None) -> Ints:
    """Move the few dates of a weekly table that a holiday has shifted to the usual day.

    A date in a week that also has the usual date may be mistyped. It is moved only if the user has
    chosen a `unit` of a week or more.
    """
    distinct = np.unique(days)
    weekday = int(np.bincount(distinct % 7).argmax())
    moved = distinct - ((distinct - weekday + 3) % 7 - 3)
    weeks, is_off = np.unique(moved), moved != distinct
    is_weekly = len(weeks) >= _FEWEST_WEEKS and np.median(np.diff(weeks)) == 7
    if unit == "day" or not (is_weekly and 0 < is_off.mean() <= 1 - _ON_SCHEDULE):
        return days
    if len(weeks) < len(distinct) and unit is None:
        return days
    odd = listing((shown(day, "day") for day in distinct[is_off]), 5)
    announce(
        "dates moved to their week",
        f"{name} has a date every week, but {odd} on another weekday, which was moved to the "
        f"nearest usual one; {spelt('unit', 'day')} keeps each date as it is",
    )
    return moved[np.searchsorted(distinct, days)]

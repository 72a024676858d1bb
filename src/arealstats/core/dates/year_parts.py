"""Labels of a year and a number within it, such as 202351, 2023-11 and 2008/09."""

import datetime
from collections.abc import Mapping
from typing import Literal

from epiweeks import Week, Year

from arealstats.core.account import announce, note
from arealstats.core.dates.labels import Label
from arealstats.core.errors import InputError, listing, spelt

Labels = Mapping[object, Label]
WeekSystem = Literal["iso", "cdc"]
_SYSTEMS: dict[WeekSystem, str] = {
    "iso": "ISO weeks, from Monday",
    "cdc": "CDC (MMWR) weeks, from Sunday",
}
_PARTS_IN_A_YEAR = {"month": 12, "week": 53, "quarter": 4}


def _last_year(label: Label) -> int:
    """Return the year in which a label such as 2008/09 or 1998-02 would end."""
    return label.year + (label.part - label.year) % 100


def readings(labels: Labels) -> dict[str, int]:
    """Return each thing that all the numbers could be, with the periods that they then span."""
    spans = {}
    for unit, most in _PARTS_IN_A_YEAR.items():
        least = 0 if unit == "week" else 1  # the days before week 1 may be week 0
        if all(least <= label.part <= most for label in labels.values()):
            numbers = [most * label.year + label.part for label in labels.values()]
            spans[unit] = max(numbers) - min(numbers) + 1
    lengths = {_last_year(label) - label.year for label in labels.values()}
    if len(lengths) == 1 and 1 <= min(lengths) <= 10:
        years = [label.year for label in labels.values()]
        spans["years"] = max(years) - min(years) + 1
    return spans


def read_as(label: Label, reading: str) -> Label:
    """Return a year and a number as one of its `readings`."""
    if reading == "years":
        return Label("years", label.year, _last_year(label))
    if reading == "quarter":
        return Label("quarter", label.year, 3 * label.part - 2)
    return Label("week number" if reading == "week" else "month", label.year, label.part)


def _first_day(label: Label, system: WeekSystem) -> datetime.date:
    """Count on from week 1, so that weeks 0 and 53 may lie in the year before or after."""
    return Week(label.year, 1, system).startdate() + datetime.timedelta(weeks=label.part - 1)


def _lacking(labels: Labels, system: WeekSystem) -> list[object]:
    """Return the weeks that a calendar does not have."""
    return [
        value
        for value, label in labels.items()
        if not 1 <= label.part <= Year(label.year, system).totalweeks()
    ]


def _weeks_spanned(labels: Labels, system: WeekSystem) -> int:
    first, last = (_first_day(choose(labels.values()), system) for choose in (min, max))
    return (last - first).days // 7


def _merge_or_refuse(name: str, labels: Labels, lacking: list[object], given: bool) -> None:
    """Let the week that New Year splits be written as two, if the user has named the calendar."""
    found = f"{name} has {listing(map(repr, lacking), 5)}"
    if any(labels[value].part > 53 for value in lacking):
        raise InputError(f"{found}, but no year has so many weeks; correct that")
    if not given:
        raise InputError(
            f"{found}, but neither the ISO nor the CDC calendar has all these weeks. If New Year "
            f"splits a week in two, {spelt('weeks', 'iso')} or {spelt('weeks', 'cdc')} joins them"
        )
    announce(
        "split weeks joined",
        f"{found}, which that calendar lacks; a week 53 was joined to the next year's first, and a "
        "week 0 to the last of the year before",
    )


def dated_weeks(
    name: str, labels: Labels, given: WeekSystem | None, likelier: WeekSystem
) -> tuple[dict[object, Label], WeekSystem]:
    """Date numbered weeks, in the calendar that has them all and skips the fewest.

    The two calendars have their years of 53 weeks at different times, which may tell them apart.
    """
    if odd := [value for value, label in labels.items() if not 1 < label.year < 9999]:
        raise InputError(f"{name}: {odd[0]!r} is not a week such as 2024-W09")
    systems = [given] if given else sorted(_SYSTEMS, key=lambda system: system != likelier)
    fitting = [system for system in systems if not _lacking(labels, system)]
    if not fitting:
        _merge_or_refuse(name, labels, _lacking(labels, systems[0]), given is not None)
    system = min(fitting or systems, key=lambda system: _weeks_spanned(labels, system))
    days = {value: _first_day(label, system) for value, label in labels.items()}
    example = next(iter(labels))
    message = f"{name} was read as {_SYSTEMS[system]}, so {example!r} starts on {days[example]}"
    if given:
        note(f"{system.upper()} weeks", message)
    else:
        other = "cdc" if system == "iso" else "iso"
        advice = f"for the other calendar, use {spelt('weeks', other)}"
        announce(f"{system.upper()} weeks", f"{message}; {advice}")
    return {value: Label("week", d.year, d.month, d.day) for value, d in days.items()}, system

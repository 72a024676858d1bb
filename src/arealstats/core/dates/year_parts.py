"""Labels of a year and a number within it, such as 202351, 2023-11 and 2008/09."""

from collections.abc import Mapping
from typing import Literal

from epiweeks import Week

from arealstats.core.account import announce, note
from arealstats.core.dates.labels import Label
from arealstats.core.errors import InputError, spelt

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
        if all(1 <= label.part <= most for label in labels.values()):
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


def _first_days(labels: Labels, system: WeekSystem) -> dict[object, Label]:
    """Return the weeks that a calendar has, by their first days."""
    found = {}
    for value, label in labels.items():
        try:
            day = Week(label.year, label.part, system).startdate()
        except ValueError:
            continue
        found[value] = Label("week", day.year, day.month, day.day)
    return found


def _weeks_spanned(labels: Labels, system: WeekSystem) -> int:
    ends = (choose(labels.values()) for choose in (min, max))
    first, last = (Week(label.year, label.part, system).startdate() for label in ends)
    return (last - first).days // 7


def dated_weeks(
    name: str, labels: Labels, given: WeekSystem | None, likelier: WeekSystem
) -> tuple[dict[object, Label], WeekSystem]:
    """Date numbered weeks, in the calendar that has them all and skips the fewest.

    The two calendars have their years of 53 weeks at different times, which may tell them apart.
    """
    systems = [given] if given else sorted(_SYSTEMS, key=lambda system: system != likelier)
    dated = {system: _first_days(labels, system) for system in systems}
    fitting = [system for system in systems if len(dated[system]) == len(labels)]
    if not fitting:
        value = next(value for value in labels if value not in dated[systems[0]])
        other = f"choose the other calendar with {spelt('weeks')}, " if given else ""
        raise InputError(
            f"{name}: {value!r} is not among the "
            f"{' or '.join(system.upper() for system in systems)} weeks of its year. You can "
            f"{other}give each week as a date, or leave its rows out with "
            f"{spelt('where')}"
        )
    system = min(fitting, key=lambda system: _weeks_spanned(labels, system))
    example = next(iter(labels))
    day = dated[system][example]
    message = (
        f"{name} was read as {_SYSTEMS[system]}, so {example!r} starts on "
        f"{day.year}-{day.part:02}-{day.day:02}"
    )
    if given:
        note(f"{system.upper()} weeks", message)
    else:
        other = "cdc" if system == "iso" else "iso"
        advice = f"for the other calendar, use {spelt('weeks', other)}"
        announce(f"{system.upper()} weeks", f"{message}; {advice}")
    return dated[system], system

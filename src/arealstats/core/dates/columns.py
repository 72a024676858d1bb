"""Reading a column of dates. Its labels together settle what each one leaves open."""

import datetime
from collections import Counter
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Literal

import numpy as np
import pandas as pd

from arealstats.core.account import announce, note
from arealstats.core.columns import headings
from arealstats.core.dates import shifts, year_parts
from arealstats.core.dates.labels import Label, full_year, read_label
from arealstats.core.dates.units import DAYS, MONTHS, STEP, UNITS, months_later, start_of, written
from arealstats.core.errors import InputError, either, listing, spelt
from arealstats.core.types import Ints

_SERIAL_ZERO, _SERIALS = datetime.date(1899, 12, 30), range(30_000, 60_000)  # 1982 to 2064
_YEARS, _RECENT_YEARS = range(1500, 2501), range(1800, 2300)
_FAR_AHEAD = datetime.date(2100, 1, 1).toordinal()
Labels = dict[object, Label]


@dataclass(frozen=True)
class Convention:
    """How dates are written, as far as the user has said or another column has shown."""

    order: Literal["dmy", "mdy"] | None = None
    weeks: year_parts.WeekSystem | None = None
    unit: str | None = None  # the unit of time that the user wants to scan in
    reading: str | None = None  # what the 03 in a label such as 2024-03 is: "month", "week", ...
    numbered: bool = False  # whether whole numbers are periods, even if they could be years
    short: bool = False  # whether 2351 is a year of two digits followed by a week or a month
    is_settled: bool = False  # whether the cases' dates have decided this, so headings do not count


@dataclass(frozen=True)
class Dates:
    """Each date's first day and the day after its last; or a period's number and the next."""

    first: Ints
    after: Ints
    precision: str
    name: str  # what messages call the column
    heading: str
    convention: Convention  # how other dates of the same study should be read


def _unreadable(name: str, value: object) -> InputError:
    joined = either("", ", or join its parts, as in --date year+month")
    return InputError(
        f"{name}: {value!r} is not a date such as 2024-01-31, 2024-W09, 2024-03 or 2024 Q1. Write "
        f"it so{joined}; or number the periods 1, 2, 3"
    )


def _of_kind(labels: Labels, kind: str) -> Labels:
    return {value: label for value, label in labels.items() if label.kind == kind}


def _stated_unit(heading: str, convention: Convention) -> str | None:
    """Return what the number in a label such as 2024-03 is, if anything but the labels says so."""
    if convention.is_settled:
        return convention.reading
    return "week" if convention.weeks else headings.unit_named(heading)


def _split_years(numbers: dict[object, int], stated: str | None) -> Labels:
    """Split numbers into a year and a number within it, as in 202351, 20231 and 2351."""
    digits = {value: str(number) for value, number in numbers.items()}
    if all(len(text) in (5, 6) and int(text[:4]) in _RECENT_YEARS for text in digits.values()):
        parts = {value: (int(text[:4]), int(text[4:])) for value, text in digits.items()}
    elif stated in ("week", "month") and all(len(text) == 4 for text in digits.values()):
        parts = {value: (full_year(text[:2]), int(text[2:])) for value, text in digits.items()}
    else:
        return {}
    split = {value: Label("year and number", *own) for value, own in parts.items()}
    readings = year_parts.readings(split)
    return split if readings and (stated in readings or len(str(min(numbers.values()))) > 4) else {}


def _numbers_read(name: str, heading: str, labels: Labels, convention: Convention) -> Labels:
    """Read whole numbers as 202351, as years or as a spreadsheet's dates, if they all can be."""
    numbers = {value: label.year for value, label in _of_kind(labels, "number").items()}
    if convention.numbered or not numbers:
        return {}
    stated = _stated_unit(heading, convention)
    may_be_short = convention.short or not convention.is_settled
    are_all = len(numbers) == len(labels)
    if (
        are_all
        and min(numbers.values()) > 0
        and (split := _split_years(numbers, stated if may_be_short else None))
    ):
        return split
    if all(number in _YEARS for number in numbers.values()):
        return {value: Label("year", number) for value, number in numbers.items()}
    if are_all and all(number in _SERIALS for number in numbers.values()):
        days = {value: _SERIAL_ZERO + datetime.timedelta(n) for value, n in numbers.items()}
        value, day = next(iter(days.items()))
        announce(
            "spreadsheet dates",
            f"{name} was read as a spreadsheet's dates, such as {value} for {day}",
        )
        return {value: Label("day", day.year, day.month, day.day) for value, day in days.items()}
    if are_all and not convention.is_settled and stated in ("week", "month", "quarter"):
        announce(
            "numbered periods",
            f"{name} names no year, so its {stated}s were taken in the order of their numbers, and "
            f"as equally long. If they are the calendar's, give the year too, as in 2024-"
            f"{min(numbers.values()):02}{either('', f' or --date year+{heading}')}",
        )
    return {}


def _reading_of(name: str, heading: str, labels: Labels, convention: Convention) -> str:
    """Say what the number in labels such as 2024-03 is: by the heading, or else by their spacing.

    The reading that leaves the fewest periods absent is taken. Within one year months and weeks
    may fit alike; 2024-03 is then a month, as in ISO 8601, and 202403 only numbers a period.
    """
    spans, example = year_parts.readings(labels), next(iter(labels))
    if not spans:
        worst = max(labels, key=lambda value: abs(labels[value].part - 27))
        raise _unreadable(name, worst)
    stated = _stated_unit(heading, convention)
    if stated in spans:
        return str(stated)
    if any(sum(map(str.isdigit, str(value).removesuffix(".0"))) > 5 for value in labels):
        spans.pop("quarter", None)  # which has one digit
    closest = [reading for reading, span in spans.items() if span == min(spans.values())]
    if convention.unit in closest:
        return str(convention.unit)
    if len(closest) > 1 and all(str(value).removesuffix(".0").isdigit() for value in labels):
        if convention.unit in MONTHS:
            return "month"
        announce(
            "numbered periods",
            f"{name} could hold months or weeks, as in {example!r}, so it only numbers the "
            f"periods; say which with {spelt('unit', 'month')} or {spelt('unit', 'week')}",
        )
        return STEP
    if closest[0] in MONTHS:
        note(
            f"labels are {closest[0]}s",
            f"{name} was read as {closest[0]}s, as in {example!r}; if they are weeks, use "
            f"{spelt('weeks', 'iso')} or {spelt('weeks', 'cdc')}",
        )
    return closest[0]


def _numbered_by_first_year(name: str, labels: Labels) -> Labels:
    """Number runs of years, since a label such as 2008/09 does not say on which day it starts."""
    ordered = sorted(labels, key=labels.__getitem__)
    for earlier, later in pairwise(ordered):
        first, second = labels[earlier], labels[later]
        is_unlike = first.part - first.year != second.part - second.year
        if is_unlike or first.year < second.year < first.part + (first.part > first.year + 1):
            fault = "differ in length" if is_unlike else "overlap"
            raise InputError(
                f"{name}: {earlier!r} and {later!r} {fault}; "
                f"choose runs of years that follow one another with {spelt('where')}"
            )
    note(
        "years numbered by their first",
        f"{name} does not say on which day a period starts, so {ordered[0]!r} is called period "
        f"{labels[ordered[0]].year}",
    )
    return {value: Label("number", label.year) for value, label in labels.items()}


def _order_of(name: str, labels: Labels) -> Literal["dmy", "mdy"] | None:
    """Settle the order by a date that can be read only one way; else refuse one that differs."""
    days = [value for value, label in labels.items() if label.part > 12]
    months = [value for value, label in labels.items() if label.day > 12]
    if days and months:
        raise InputError(
            f"{name} has the day first in {days[0]!r}, but the month first in {months[0]!r}"
        )
    if days or months:
        which = "day" if days else "month"
        note(f"{which} first", f"{name} has the {which} first, as {(days or months)[0]!r} shows")
        return "dmy" if days else "mdy"
    doubtful = [value for value, label in labels.items() if label.part != label.day]
    if doubtful:
        raise InputError(
            f"{name}: {doubtful[0]!r} could be day-first or month-first; write dates as "
            f"2024-01-31, or say which with {spelt('date_order', 'dmy')} or "
            f"{spelt('date_order', 'mdy')}"
        )
    return None


def _refuse_days_without_years(name: str, months: Labels) -> None:
    """Refuse labels such as Jan-22 if their numbers change more often than their months do."""
    short = {
        value: label
        for value, label in months.items()
        if isinstance(value, str) and str(label.year) not in value
    }
    if len({label.year for label in short.values()}) > len(
        {label.part for label in short.values()}
    ):
        raise InputError(
            f"{name}: {next(iter(short))!r} could be a month and a year, or a day without its "
            "year; write the years in full"
        )


def _settled(
    name: str, heading: str, labels: Labels, convention: Convention
) -> tuple[Labels, Convention]:
    """Return every label as a number or a unit of time, and the convention that they show."""
    given, labels = labels, labels | _numbers_read(name, heading, labels, convention)
    if split := _of_kind(labels, "year and number"):
        reading = _reading_of(name, heading, split, convention)
        is_short = all(
            0 < given[value].year < 10_000 and given[value].kind == "number" for value in split
        )
        convention = replace(convention, reading=reading, short=is_short)
        for value, label in split.items():
            labels[value] = given[value] if reading == STEP else year_parts.read_as(label, reading)
    if weeks := _of_kind(labels, "week number"):
        likelier: year_parts.WeekSystem = "cdc" if headings.names_cdc_weeks(heading) else "iso"
        weeks, system = year_parts.dated_weeks(name, weeks, convention.weeks, likelier)
        labels, convention = labels | weeks, replace(convention, weeks=system)
    _refuse_days_without_years(name, _of_kind(labels, "month"))
    if runs := _of_kind(labels, "years"):
        labels |= _numbered_by_first_year(name, runs)
    if unordered := _of_kind(labels, "either order"):
        order = convention.order or _order_of(name, unordered)
        for value, (_, year, first, second) in unordered.items():
            month, day = (second, first) if order == "dmy" else (first, second)
            labels[value] = Label("day", year, month, day)
    return labels, convention


def _precision_of(name: str, labels: Labels, rows: Ints, unit: str | None) -> str:
    """Return the labels' unit. They may differ only if the scan's own unit holds them all."""
    sizes: Counter[str] = Counter()
    for label, count in zip(labels.values(), rows.tolist(), strict=True):
        sizes[label.kind] += count
    if "number" in sizes:
        if len(sizes) > 1:
            number = next(iter(_of_kind(labels, "number")))
            raise InputError(f"{name} holds both dates and numbers, such as {number!r}")
        return STEP
    coarsest = max(sizes, key=UNITS.index)
    if len(sizes) > 1 and (unit is None or DAYS[unit] < DAYS[coarsest]):
        usual = sizes.most_common(1)[0][0]
        odd = [value for value, label in labels.items() if label.kind != usual]
        raise InputError(
            f"{name} holds {usual}s, but {listing(map(repr, odd), 5)} would be a "
            f"{labels[odd[0]].kind}. Correct that, leave it out with {spelt('where')}, or read "
            f"all as {coarsest}s with {spelt('unit', coarsest)}"
        )
    return coarsest


def _first_day(name: str, value: object, label: Label, precision: str) -> int:
    if precision == STEP:
        if abs(label.year) >= 2**53:
            raise InputError(f"{name}: {value!r} is too large to number a period")
        return label.year
    try:
        day = datetime.date(label.year, label.part, label.day)
    except (ValueError, OverflowError):
        raise _unreadable(name, value) from None
    is_spelt = label.kind in ("day", "month") and isinstance(value, str) and not value.isdigit()
    if is_spelt and f"{label.year:04}" not in str(value):
        announce(
            "years of two digits",
            f"{name} has years of two digits, which were taken to be from 1969 to 2068",
        )
    if label.kind == precision:
        return day.toordinal()
    if precision == "week":
        return day.toordinal() - day.weekday()
    return start_of(day.toordinal(), MONTHS[precision])


def read_dates(
    name: str, values: object, convention: Convention | None = None, heading: object = ""
) -> Dates:
    """Read dates of any common spelling. `heading` is the column's name, which may be evidence."""
    convention = convention or Convention()
    if isinstance(values, pd.MultiIndex):  # such as a year and a month
        heading = " ".join(map(str, values.names))
        values = ["-".join(map(str, parts)) for parts in values]
    codes, distinct = pd.factorize(pd.Series(values).reset_index(drop=True))
    if (codes < 0).any() or not len(codes):
        raise InputError(f"{name} is missing in {max(int((codes < 0).sum()), 1):,} rows")
    labels = {}
    for value in distinct.tolist():
        if (label := read_label(value)) is None:
            raise _unreadable(name, value)
        labels[value] = label
    heading = str(heading)
    labels, convention = _settled(name, heading, labels, convention)
    precision = _precision_of(name, labels, np.bincount(codes), convention.unit)
    first: Ints = np.array(
        [_first_day(name, *item, precision) for item in labels.items()], np.int64
    )
    if precision == "day":
        first = shifts.after_midnight(name, list(labels), first)
        first = shifts.on_their_weekday(name, first, convention.unit)
    if precision != STEP and first.min() >= _FAR_AHEAD:
        announce(
            "dates far ahead",
            f"{name} was read as dates after 2100, such as {written(first[0], precision)}. Convert "
            "the years of another calendar; for weeks such as 2351, name their calendar with "
            f"{spelt('weeks', 'iso')} or {spelt('weeks', 'cdc')}",
        )
    if precision in MONTHS:
        after = months_later(first, MONTHS[precision])
    else:
        after = first + int(DAYS[precision])
    convention = replace(convention, numbered=precision == STEP, is_settled=True)
    return Dates(first[codes], after[codes], precision, name, heading, convention)

"""Reading dates as people write them."""

import datetime
import re
from numbers import Real
from typing import Literal, NamedTuple, TypeAlias

import numpy as np
import pandas as pd

from arealstats.core.errors import InputError, spelt, warn
from arealstats.core.types import Ints

Unit: TypeAlias = Literal["day", "week", "month", "year"]
When: TypeAlias = int | str | datetime.date | np.datetime64 | pd.Period
STEP = "step"  # the unit of periods that are merely numbered
_COARSENESS = (STEP, "day", "week", "month", "year")
# The first letters of each month in English, Portuguese, Spanish, French and German.
_MONTHS = (
    "jan|ene f[eé][bv] m[aä]r a[pbv]r ma[yi] jun|juin jul|juil aug|ago|ao[uû] se[pt] o[ck]t|out "
    "nov d[eéi][cz]"
)
_SERIAL_ZERO, _SERIALS = datetime.date(1899, 12, 30), range(30_000, 60_000)  # 1982 to 2064
_TIME = re.compile(r"[T ,]+\d{1,2}:\d\d.*|^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\W+", re.IGNORECASE)


class Dates(NamedTuple):
    """Each date's first day, as an ordinal, and the day after its last; or a period's number."""

    first: Ints
    after: Ints
    precision: str


class _Parts(NamedTuple):
    year: int
    month: int = 0
    day: int = 0
    unit: str = "day"
    either: bool = False  # `month` and `day` are in the order written, which may be the wrong one


def _full_year(digits: str) -> int:
    return int(digits) if len(digits) > 2 else 1969 + (int(digits) - 69) % 100


def _with_month_name(numbers: list[str], word: str) -> _Parts | None:
    months = enumerate(_MONTHS.split(), start=1)
    month = next((k for k, start in months if re.match(start, word)), None)
    if month is None or len(numbers) not in (1, 2):
        return None
    if len(numbers) == 1:
        return _Parts(int(numbers[0]), month, 1, "month") if len(numbers[0]) == 4 else None
    day, year = numbers[::-1] if len(numbers[0]) == 4 else numbers
    return _Parts(_full_year(year), month, int(day))


def _parts(value: object) -> _Parts | None:
    if isinstance(value, np.datetime64):
        value = pd.Timestamp(value)
    if isinstance(value, pd.Period):
        unit = {"W": "week", "M": "month", "Y": "year", "A": "year"}.get(value.freqstr[0], "day")
        return _Parts(value.start_time.year, value.start_time.month, value.start_time.day, unit)
    if isinstance(value, datetime.date):
        return _Parts(value.year, value.month, value.day)
    whole = isinstance(value, Real) and float(value).is_integer()
    text = _TIME.sub("", f"{value:.0f}" if whole else str(value).strip()).casefold()
    if re.fullmatch(r"(1[89]|2\d)\d\d[01]\d[0-3]\d", text):
        return _Parts(int(text[:4]), int(text[4:6]), int(text[6:]))
    if re.fullmatch(r"-?\d+", text):
        return _Parts(int(text), unit=STEP)
    if week := re.fullmatch(r"(\d{4})-?w(\d\d?)", text):
        return _parts(pd.Period(datetime.date.fromisocalendar(int(week[1]), int(week[2]), 1), "W"))
    text = re.sub(r"(?<=\d)(st|nd|rd|th)\b|\b(de|of)\b|(?<=\d{4})m(?=\d\d$)", " ", text)
    numbers, words = re.findall(r"\d+", text), re.findall(r"[^\W\d_]+", text)
    if words:
        return _with_month_name(numbers, words[0]) if len(words) == 1 else None
    lengths = list(map(len, numbers))
    if len(numbers) == 2 and 4 in lengths:
        return _Parts(max(map(int, numbers)), min(map(int, numbers)), 1, "month")
    if len(numbers) != 3 or 4 in lengths[1:2] or (lengths[0] != 4 and lengths[2] not in (2, 4)):
        return None
    a, b, c = map(int, numbers)
    return _Parts(a, b, c) if lengths[0] == 4 else _Parts(_full_year(numbers[2]), a, b, either=True)


def _day_comes_first(name: str, read: dict[object, _Parts], dayfirst: bool | None) -> bool:
    """Settle the order by a date that can be read only one way; else refuse one that differs."""
    open_ = {value: p for value, p in read.items() if p.either}
    days = [value for value, p in open_.items() if p.month > 12]
    months = [value for value, p in open_.items() if p.day > 12]
    if dayfirst is not None:
        return dayfirst
    if days and months:
        raise InputError(
            f"{name} has the day first in {days[0]!r}, but the month first in {months[0]!r}"
        )
    doubtful = [value for value, p in open_.items() if p.month != p.day]
    if doubtful and not (days or months):
        raise InputError(
            f"{name}: {doubtful[0]!r} could be day-first or month-first; write dates as "
            f"2024-01-31, or say which with {spelt('date_order', 'dmy')} or "
            f"{spelt('date_order', 'mdy')}"
        )
    return bool(days)


def _span(p: _Parts) -> tuple[int, int]:
    if p.unit == STEP:
        return p.year, p.year + 1
    first = datetime.date(p.year, p.month, p.day).toordinal()
    if p.unit in ("day", "week"):
        return first, first + (7 if p.unit == "week" else 1)
    year, month = divmod(12 * p.year + p.month - 1 + (1 if p.unit == "month" else 12), 12)
    return first, datetime.date(year, month + 1, 1).toordinal()


def read_dates(
    name: str, values: object, order: str | None = None, *, numbered: bool = False
) -> Dates:
    """Read dates of any common spelling.

    Whole numbers number the periods if `numbered`, or unless all are years or spreadsheet dates.
    """
    codes, distinct = pd.factorize(pd.Series(values).reset_index(drop=True))
    if (codes < 0).any() or not len(codes):
        raise InputError(f"{name} is missing in {max(int((codes < 0).sum()), 1):,} rows")
    read, spans, value = {}, [], None
    try:
        for value in distinct:
            if (parts := _parts(value)) is None:
                raise ValueError
            read[value] = parts
        if not numbered and all(p.unit != STEP or 1500 <= p.year <= 2500 for p in read.values()):
            read = {
                v: _Parts(p.year, 1, 1, "year") if p.unit == STEP else p for v, p in read.items()
            }
        if not numbered and all(p.unit == STEP and p.year in _SERIALS for p in read.values()):
            days = {v: _SERIAL_ZERO + datetime.timedelta(p.year) for v, p in read.items()}
            warn(f"{name} was read as a spreadsheet's dates, such as {value} for {days[value]}")
            read = {v: _Parts(day.year, day.month, day.day) for v, day in days.items()}
        swap = _day_comes_first(name, read, None if order is None else order == "dmy")
        for value, p in read.items():  # noqa: B007
            spans.append(_span(p._replace(month=p.day, day=p.month) if swap and p.either else p))
    except InputError:
        raise
    except (ValueError, OverflowError):
        raise InputError(f"{name}: {value!r} is not a date such as 2024-01-31") from None
    units = {p.unit for p in read.values()}
    if STEP in units and len(units) > 1:
        number = next(value for value, p in read.items() if p.unit == STEP)
        raise InputError(f"{name} holds both dates and numbers, such as {number!r}")
    for short, p in read.items():
        worded = isinstance(short, str) and not short.isdigit()
        if worded and p.unit == "day" and str(p.year) not in str(short):
            warn(f"{name} has years of two digits; {short!r} was taken to be in {p.year}")
            break
    first, after = np.array(spans, np.int64)[codes].T
    return Dates(first, after, max(units, key=_COARSENESS.index))

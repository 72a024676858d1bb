"""Reading a single date label. `columns.py` settles those that could mean several things."""

import datetime
import re
from numbers import Real
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

from arealstats.core.dates.units import MONTHS

# The first letters of each month in English, Portuguese, Spanish, French, German and Italian.
_MONTH_NAMES = (
    "jan|ene|genn f[eé][bv] m[aä]r a[pbv]r ma[yi]|magg jun|juin|giu jul|juil|lug aug|ago|ao[uû] "
    "se[pt] o[ck]t|out|ott nov d[eéi][cz]"
)
_TIME = re.compile(r"[T ,]+\d{1,2}:\d\d.*|^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\W+", re.IGNORECASE)
_PROVISIONAL = r"[(\[](?:[a-z]|prov\w*|prel\w*)[)\]]$"  # a flag, as in "2023 (p)"
_FILLERS = re.compile(rf"(?<=\d)(st|nd|rd|th)\b|\b(de|of)\b|^fy|[年月日]|{_PROVISIONAL}")
# The words that stand beside a number within a year, as in 2024-W09, 2020-S21 or T1 2023.
_NUMBERED_PARTS = {
    "week number": "w|wk|week|s|se|sem|semana|semaine|settimana|kw|ew|cw",
    "quarter": "q|qtr|quarter|quartal|t|trim|trimestre|k|kv",
    "month": "m|mm|month",
}
_FREQUENCIES: dict[str, "Kind"] = {"W": "week", "M": "month", "Q": "quarter"}
_FREQUENCIES |= {"Y": "year", "A": "year"}

Kind = Literal[
    "day",
    "week",
    "month",
    "quarter",
    "year",
    "number",  # in `year`: a numbered period, a year, a spreadsheet's date or 202351
    "either order",  # 03/04/2024, with the 3 in `part` and the 4 in `day`
    "week number",  # 2024-W09, with the 9 in `part`
    "year and number",  # 2024-09: a month, a week, a quarter or the end of a financial year
    "years",  # 2001-2005, with the last year in `part`
]


class Label(NamedTuple):
    """A kind of label and its numbers. For a unit of time, they are those of its first day."""

    kind: Kind
    year: int
    part: int = 1
    day: int = 1


def full_year(digits: str) -> int:
    """Return a year; one of two digits lies from 1969 to 2068."""
    return int(digits) if len(digits) > 2 else 1969 + (int(digits) - 69) % 100


def _with_word(numbers: list[str], word: str) -> Label | None:
    """Read a label with the name of a month, or with a word for a week, a quarter or a month."""
    years = [digits for digits in numbers if len(digits) == 4]
    if word in ("h", "half") and len(years) == 1 and len(numbers) == 2:  # named by its first month
        return Label("month", int(years[0]), 6 * min(map(int, numbers)) - 5)
    kind = next((k for k, words in _NUMBERED_PARTS.items() if re.fullmatch(words, word)), None)
    if kind and len(numbers) == 2 and len(years) == 1:
        year, part = sorted(map(int, numbers), reverse=True)
        if kind == "week number":
            return Label("week number", year, part)
        first_month = MONTHS[kind] * (part - 1) + 1
        return Label("quarter" if kind == "quarter" else "month", year, first_month)
    months = enumerate(_MONTH_NAMES.split(), start=1)
    month = next((k for k, start in months if re.match(start, word)), None)
    if month is None or len(numbers) not in (1, 2):
        return None
    if len(numbers) == 1:
        return Label("month", int(years[0]), month) if years else None
    day, last = numbers[::-1] if len(numbers[0]) == 4 else numbers
    return Label("day", full_year(last), month, int(day))


def _of_numbers(numbers: list[str]) -> Label | None:
    lengths, values = list(map(len, numbers)), list(map(int, numbers))
    if lengths == [4, 4]:
        return Label("years", *values) if values[0] < values[1] else None
    if len(numbers) == 2 and max(lengths) == 4 and min(lengths) <= 2:
        return Label("year and number", max(values), min(values))
    if len(numbers) != 3 or lengths[1] == 4 or (lengths[0] != 4 and lengths[2] not in (2, 4)):
        return None
    if lengths[0] == 4:
        return Label("day", *values)
    return Label("either order", full_year(numbers[2]), values[0], values[1])


def read_label(value: object) -> Label | None:
    """Read one label; None if it is no date, and no whole number.

    >>> read_label("2023 Q2")
    Label(kind='quarter', year=2023, part=4, day=1)
    """
    if isinstance(value, np.datetime64):
        value = pd.Timestamp(value)
    if isinstance(value, pd.Period):
        first, frequency = value.asfreq("D", "start"), value.freqstr.partition("-")[0]
        return Label(_FREQUENCIES.get(frequency, "day"), first.year, first.month, first.day)
    if isinstance(value, datetime.date):
        return Label("day", value.year, value.month, value.day)
    whole = isinstance(value, Real) and float(value).is_integer()
    text = _TIME.sub("", f"{value:.0f}" if whole else str(value).strip()).casefold()
    if re.fullmatch(r"(1[89]|2\d)\d\d[01]\d[0-3]\d", text):
        return Label("day", int(text[:4]), int(text[4:6]), int(text[6:]))
    if re.fullmatch(r"-?\d+", text):
        return Label("number", int(text))
    text = _FILLERS.sub(" ", text)
    numbers, words = re.findall(r"\d+", text), re.findall(r"[^\W\d_]+", text)
    if re.fullmatch(r"[^\W\d_]{3,4}-\d\d", text):  # a spreadsheet's Jan-21
        numbers = [str(full_year(numbers[0]))]
    if words:
        return _with_word(numbers, words[0]) if len(words) == 1 else None
    if len(numbers) == 1 and len(numbers[0]) == 4:
        return Label("year", int(numbers[0]))
    return _of_numbers(numbers)

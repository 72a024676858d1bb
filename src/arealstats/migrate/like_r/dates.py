"""R's dates. A port holds a date as its ISO text, such as "2024-03-01", which sorts by time."""

from __future__ import annotations

import datetime
import re

import pandas as pd

from arealstats.core.errors import InputError
from arealstats.migrate.like_r.vectors import Vector, as_character, as_numeric, like, vector

_PARTS = {
    "%Y": r"(?P<year>\d{1,4})",
    "%y": r"(?P<short_year>\d{1,2})",
    "%m": r"(?P<month>\d{1,2})",
    "%d": r"(?P<day>\d{1,2})",
}
_USUAL_FORMATS = ("%Y-%m-%d", "%Y/%m/%d")
_FIRST_SHORT_YEAR = 69  # R reads 69 as 1969, and 68 as 2068


def _pieces(form: str) -> list[str]:
    pieces = re.findall(r"%.|[^%]", form)
    if unknown := [piece for piece in pieces if piece[0] == "%" and piece not in _PARTS]:
        raise InputError(f"{unknown[0]} is not followed in the format of a date")
    return pieces


def _date(text: object, form: str) -> str | None:
    """Read the start of a text as a date, as R does, and return None if it is not one."""
    pattern = "".join(_PARTS.get(piece) or re.escape(piece) for piece in _pieces(form))
    if not isinstance(text, str) or (found := re.match(rf"\s*{pattern}", text)) is None:
        return None
    parts = {name: int(digits) for name, digits in found.groupdict().items()}
    if (short := parts.pop("short_year", None)) is not None:
        parts["year"] = short + (1900 if short >= _FIRST_SHORT_YEAR else 2000)
    try:
        return datetime.date(**parts).isoformat()
    except ValueError:
        return None


def as_date(x: Vector, format: str | None = None) -> Vector:
    """R's ``as.Date``, of text or of dates. Without a `format`, the first value decides it."""
    values = vector(x)
    if values.dtype.kind == "M":
        return like(x, values.dt.strftime("%Y-%m-%d").astype("string"))
    texts = vector(as_character(values))
    if format is None:
        first = next((text for text in texts.dropna() if text), "1970-01-01")
        if (format := next((form for form in _USUAL_FORMATS if _date(first, form)), None)) is None:
            raise InputError(f"{first!r} is not a date of the form 2024-03-01 or 2024/03/01")
    return like(x, pd.Series([_date(text, format) for text in texts], texts.index, "string"))


def format_date(x: Vector, format: str) -> Vector:
    """R's ``format`` of dates, with %Y, %y, %m and %d."""
    dates = vector(as_date(vector(x)))
    places = {"%Y": slice(0, 4), "%y": slice(2, 4), "%m": slice(5, 7), "%d": slice(8, 10)}
    texts = dates.str[:0]
    for piece in _pieces(format):
        texts = texts + (dates.str[places[piece]] if piece in places else piece)
    return like(x, texts)


def year(x: Vector) -> Vector:
    """lubridate's ``year``."""
    return as_numeric(format_date(x, "%Y"))


def month(x: Vector) -> Vector:
    """lubridate's ``month``, as a number."""
    return as_numeric(format_date(x, "%m"))

"""Numbers, dates and users' text, as SaTScan's text files write them."""

import datetime
import math
import re

from arealstats.core.wording import counted, plural

MISSING = "n/a"
LEAST_PVALUE = 1e-17
_DAYS_IN_A_YEAR = 365.25
# For each word, the least number that is written with it, and what it stands for.
_LARGE = {
    "quadrillion": (1e15, 1e15),
    "trillion": (1e12, 1e12),
    "billion": (1e9, 1e9),
    "million": (1e6, 1e6),
    "thousand": (1e4, 1e3),
}
# Characters that would break a line, and those that XML cannot hold.
_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]")


def on_one_line(text: object) -> str:
    """Put a space in the place of each control character."""
    return _CONTROLS.sub(" ", str(text))


def fixed(value: float, decimals: int) -> str:
    """Write a number with so many decimals."""
    if math.isnan(value):
        return MISSING
    return "infinity" if math.isinf(value) else f"{value:.{decimals}f}"


def rounded(value: float, digits: int = 2) -> str:
    """Write a number with so many decimals, or with that many significant digits if it is small.

    >>> rounded(12.345), rounded(0.012345), rounded(0.0)
    ('12.35', '0.012', '0')
    """
    if value == 0:
        return "0"
    if not abs(value) < 1:
        return fixed(value, digits)
    return fixed(value, digits - 1 + math.ceil(-math.log10(abs(value))))


def date_text(when: object) -> str:
    """Write a date as 2024/1/31, and a generic time as its number."""
    return f"{when.year}/{when.month}/{when.day}" if isinstance(when, datetime.date) else str(when)


def interval_text(days: float, *, is_generic: bool) -> str:
    """Write a recurrence interval.

    >>> interval_text(4.2, is_generic=False), interval_text(7.7e10, is_generic=False)
    ('4 days', '210.8 million years')
    >>> interval_text(1.02, is_generic=True), interval_text(23456, is_generic=True)
    ('1.0 unit', '23.5 thousand units')
    >>> interval_text(1.82625e19, is_generic=False)
    '50 quadrillion years'
    """
    if days < 365 and not is_generic:
        return counted(int(fixed(days, 0)), "day")
    count, unit = (days, "unit") if is_generic else (days / _DAYS_IN_A_YEAR, "year")
    for name, (least, size) in _LARGE.items():
        if count >= least:
            return f"{round(count / size, 1):g} {name} {unit}s"
    return f"{count:.1f} {plural(round(count, 1), unit)}"

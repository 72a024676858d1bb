"""Dates in SaTScan's files."""

import datetime
import re
from contextlib import suppress
from dataclasses import dataclass
from typing import Self

from arealstats.core.account import announce
from arealstats.core.errors import InputError, listing, spelt

Period = tuple[int, int]  # the first day, and the day after the last
UNDATED = "unspecified"  # in place of a date, this stands for the start of the study
_LATEST_STEP = 10**15 - 1  # the largest generic time, which a float still holds exactly


def _parts(where: str, text: object) -> list[int]:
    """Return the year, and any month and day, of year/month/day or month/day/year."""
    parts = re.split(r"[-/.*]", str(text))
    if len(parts) > 1 and len(parts[-1]) == 4:
        parts = [parts[-1], *parts[:-1]]
    if len(parts) > 3 or not all(re.fullmatch(r"[0-9]{1,9}", part) for part in parts):
        raise _not_a_date(where, text)
    return list(map(int, parts))


def _not_a_date(where: str, text: object) -> InputError:
    return InputError(f"{where}: {text!r} is not a date such as 1991, 1991/12 or 1991/12/31")


def generic_time(where: str, text: str) -> int:
    """Read a time of SaTScan's generic kind, which is a whole number and not a date."""
    with suppress(ValueError):
        if abs(int(text)) <= _LATEST_STEP:
            return int(text)
    raise InputError(
        f"{where}: a generic time must be a whole number of at most 15 digits; got {text!r}"
    )


def year_of(day: int) -> int:
    """Return the year in which a day lies."""
    return datetime.date.fromordinal(day).year


@dataclass(frozen=True)
class Calendar:
    """Reads dates, putting a year of two digits in the century that is nearest the study."""

    first: int = 1900
    last: int = 1999

    @classmethod
    def of(cls, start: object, end: object) -> Self:
        """Make the calendar of a study from `start` to `end`, either of which may be None."""
        first = None if start is None else year_of(cls().days(spelt("start"), start)[0])
        after = cls(first, first + 99) if first else cls()
        last = None if end is None else year_of(after.days(spelt("end"), end)[0])
        if first and last:
            return cls(first, last)
        return cls(first or last or cls.first, first or last or cls.last)

    def _year(self, where: str, year: int) -> int:
        if year >= 100:
            return year
        choices = range(self.first // 100 * 100 - 100 + year, self.last + 200, 100)
        if sum(self.first <= choice <= self.last for choice in choices) > 1:
            raise InputError(
                f"{where}: the study period spans over a century, so the year {year:02} is "
                "ambiguous; write it with four digits"
            )
        return min(choices, key=lambda choice: max(self.first - choice, choice - self.last))

    def days(self, where: str, text: object) -> Period:
        """Return the days of a year, a year/month or a year/month/day; month/day/year works too."""
        year, *rest = _parts(where, text)
        year = self._year(where, year)
        try:
            first = datetime.date(year, *[*rest, 1, 1][:2]).toordinal()
            if len(rest) > 1:
                return first, first + 1
            month = rest[0] if rest else 12
            return first, datetime.date(year + month // 12, month % 12 + 1, 1).toordinal()
        except (ValueError, OverflowError):
            raise _not_a_date(where, text) from None

    def census_day(self, where: str, text: str) -> int:
        """SaTScan dates a year's population on 1 July, and a month's on the 15th."""
        first, after = self.days(where, text)
        if after - first > 31:
            return datetime.date.fromordinal(first).replace(month=7).toordinal()
        return first + 14 if after - first > 1 else first

    def announce(self, dates: dict[str, str], *, census: bool) -> None:
        """Say how years of two digits were read, where that is in doubt.

        `dates` gives, for each date as it was written, the line on which it first stands.
        """
        years = {_parts(where, text)[0]: where for text, where in reversed(dates.items())}
        short = {year: self._year(years[year], year) for year in sorted(years) if year < 100}
        if self == Calendar():
            cause = f"give the study period with {spelt('start')} and {spelt('end')}"
        else:
            short = {
                written: year
                for written, year in short.items()
                if census and year // 100 != self.first // 100
            }
            cause = "SaTScan itself puts a census in the century in which the study starts"
        if short:
            readings = listing((f"{written:02} as {year}" for written, year in short.items()), 4)
            where = years[next(iter(short))]
            announce(
                "two-digit years", f"{where}: years of two digits were read, {readings}; {cause}"
            )

"""Reading numbers as people write them."""

import math
import re
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from arealstats.core.errors import spelt
from arealstats.core.types import Bools, Floats, Ints
from arealstats.io.tables.cells import TEXT, Cells, mask, matching, pc

THOUSANDS, MARKED_MISSING = "thousands separators", "marks for missing values"  # names of rules
DASH = "[-–—]"
MISSING = {"", "na", "n/a", "#n/a", "nan", "null", "none", ".", "..", "...", "-", "–", "—", ":"}
MISSING |= {"missing", "not applicable", "not available", "unreliable", "n", "(x)", "(na)"}
_SUPPRESSED = re.compile(r"\*+|x|s|\[?c\]?|:@?c\w?|suppressed|supp\.?|redacted", re.IGNORECASE)
_SIGNS = str.maketrans("−－．，＜＞", "--.,<>")
_SPACES = re.compile(r"(?<=\d)[ \u00a0\u202f\u2009'’_](?=\d{3}(?!\d))")
# Marks of an estimate, a break in the series and the like. No k or m, which may be multiples.
_FLAG = re.compile(
    r"(?<=\d)(?: +([bcdefinprsuz]{1,3})| *([*†‡]+|[(\[](?:[a-jn-z]|unreliable)[)\]]))$|"
    r"(?<=^:) +([a-z]{1,3})$",
    re.IGNORECASE,
)


def _grammar(decimal: str, group: str) -> str:
    d, g = re.escape(decimal), re.escape(group)
    digits = rf"(?:\d+|[1-9]\d{{0,2}}(?:{g}\d{{3}})+|[1-9]\d?(?:{g}\d\d)+{g}\d{{3}})"
    # "1." is an ordinal as often as a number, so it fits either mark and is evidence of neither.
    return rf"[-+]?(?:(?:{digits}(?:{d}\d*)?|{d}\d+)(?:[eE][-+]?\d+)?|\d+{g})"


_GRAMMARS = {".": _grammar(".", ","), ",": _grammar(",", ".")}
_NUMBER = re.compile("|".join(_GRAMMARS.values()), re.ASCII)
_FIGURE = r"[-+]?(?:\d[\d.,]*|\.\d+)"
# An estimate, and after it an interval, a margin of error, a standard error or a percentage.
_QUALIFIED = re.compile(
    rf"(?P<number>{_FIGURE}) *(?:"
    rf"[(\[] *(?:(?:\d\d ?% *)?(?:CI|IC|UI|KI|CrI)[:,]? *)?"
    rf"(?P<low>{_FIGURE}) *(?:[,;–—-]|to) *(?P<high>{_FIGURE}) *[)\]]|"
    rf"\(?(?:±|\+/?-) *{_FIGURE}\)?|"
    rf"[(\[](?:{_FIGURE} ?%|\d*[.,]\d+)[)\]])",
    re.ASCII,
)
# Every reader takes these for missing values, so that reading them needs no remark.
_PLAINLY_MISSING = {"na", "n/a", "#n/a", "nan", "null"}


class UnreadableError(ValueError):
    """A cell is not a number, or could be either of two."""

    def __init__(self, row: int, problem: str, ambiguous: bool = False) -> None:
        super().__init__(problem)
        self.row, self.ambiguous = row, ambiguous


class Remark(NamedTuple):
    """A rule by which a column was read. It is told only if the column is used."""

    rule: str
    text: str
    doubtful: bool = False  # whether the user should check it


class NumberColumn(NamedTuple):
    """A column that has been read as numbers.

    `values` are NaN where a cell is missing or suppressed. `lower` and `upper` are the inclusive
    bounds of suppressed cells, and `flags` holds what followed a number, such as the e of "120 e".
    """

    values: Floats
    lower: Floats
    upper: Floats
    flags: Cells | None = None
    remarks: tuple[Remark, ...] = ()

    @property
    def suppressed(self) -> Bools:
        """Which cells give only bounds."""
        return ~np.isnan(self.lower)


class _Reading(NamedTuple):
    """The parts of one cell: its number as text and its flag, or its bounds."""

    number: str = ""
    flag: str = ""
    lower: float = math.nan
    upper: float = math.nan


def _bounds(text: str) -> tuple[float, float] | None:
    """Return the least and the greatest count that a cell such as "<5", "1-4" or "*" allows."""
    text = text.replace(" ", "").replace("≤", "<=").replace("≥", ">=")
    text = re.sub(r"(?<=\d),(?=\d{3}(?!\d))", "", text)
    if match := re.fullmatch(r"([<>])(=?)(\d+)", text):
        limit, step = int(match[3]), 0 if match[2] else 1  # "<5" is "<=4"
        return (0, limit - step) if match[1] == "<" else (limit + step, math.inf)
    if match := re.fullmatch(r"(\d+)(?:(?:-|–|to)(\d+)|\+)", text):
        low, high = int(match[1]), int(match[2]) if match[2] else math.inf
        return (low, high) if low <= high else None
    if match := re.fullmatch(r"(\d{3,})-", text):  # the lowest of open-ended classes
        return 0, int(match[1])
    return (0, math.inf) if _SUPPRESSED.fullmatch(text) else None


def _lies_within(number: str, low: str, high: str) -> bool:
    """Tell whether, with either decimal mark, an interval holds a number."""
    for mark, group in (".,", ",."):
        if all(re.fullmatch(_GRAMMARS[mark], text) for text in (number, low, high)):
            a, b, c = (float(t.replace(group, "").replace(mark, ".")) for t in (low, number, high))
            if a <= b <= c:
                return True
    return False


def _in_ascii(cell: str) -> str:
    """Write digits of any script, and the signs that go with them, as ASCII does."""
    return re.sub(r"\d", lambda digit: str(int(digit[0])), cell.translate(_SIGNS))


def _reading(cell: str) -> _Reading | None:
    """Read a cell that may be more than a bare number; None if it is only text."""
    text = _SPACES.sub("", cell if cell.isascii() else _in_ascii(cell))
    if bounds := _bounds(text):
        return _Reading(lower=bounds[0], upper=bounds[1])
    flag = ""
    if match := _FLAG.search(text):
        text, flag = text[: match.start()], match[0].strip()
    elif (match := _QUALIFIED.fullmatch(text)) and (
        match["low"] is None or _lies_within(*match.group("number", "low", "high"))
    ):
        text, flag = match["number"], text[match.end("number") :].strip()
    if _NUMBER.fullmatch(text):
        return _Reading(text, flag)
    return _Reading("", flag) if text.casefold() in MISSING else None


def is_value(cell: str) -> bool:
    """Tell whether a cell is a number, or stands in for one."""
    return cell != "" and _reading(cell) is not None


def is_range(cell: str) -> bool:
    """Tell whether a cell gives only bounds, as "1-4" and "85+" do."""
    return _bounds(cell) is not None


def _fits(text: pa.Array) -> dict[str, Bools]:
    if not len(text):  # compiling the patterns would be most of the work on a wide table
        return {mark: np.zeros(0, bool) for mark in _GRAMMARS}
    return {mark: matching(text, grammar) for mark, grammar in _GRAMMARS.items()}


def _marks_required(fits: dict[str, Bools]) -> set[str]:
    return {mark for mark, other in (".,", ",.") if (fits[mark] & ~fits[other]).any()}


def marks(cells: Cells) -> set[str]:
    """Return the decimal marks that some cell can only be read with."""
    text = cells.text if cells.stored is None else cells.text.filter(np.isnan(cells.stored))
    some = text.filter(pc.match_substring_regex(text, r"^[-+−\d].*[.,]|^[.,]\d")).unique()
    fits = _fits(some)
    readings = filter(None, map(_reading, some.filter(~(fits["."] | fits[","])).to_pylist()))
    return _marks_required(fits) | _marks_required(
        _fits(pa.array([r.number for r in readings], TEXT))
    )


def _read_plain_numbers(text: pa.Array) -> Floats | None:
    """Read numbers in one pass, if all are bare and the first few show a decimal point."""
    if _marks_required(_fits(text[:200])) == {"."}:
        with suppress(pa.ArrowInvalid):
            values = np.asarray(text.cast(pa.float64()))
            return values if np.isfinite(values).all() else None
    return None


def _floats(text: pa.Array, mark: str) -> Floats:
    group = "," if mark == "." else "."
    if pc.any(pc.match_substring(text, group)).as_py():
        text = pc.replace_substring(text, group, "")
    text = pc.replace_substring(text, ",", ".") if mark == "," else text
    return np.asarray(pc.ascii_ltrim(text, "+").cast(pa.float64()))


def _remarks(cells: list[str], readings: list[_Reading]) -> tuple[Remark, ...]:
    """Say how the distinct cells that are not bare numbers were read."""
    remarks = []
    for cell, reading in zip(cells, readings, strict=True):
        if reading.number and _SPACES.search(cell):
            remark = Remark(THOUSANDS, "spaces or apostrophes were taken to separate thousands")
        elif not math.isnan(reading.lower):
            remark = Remark("suppressed cells", "suppressed cells give only bounds")
        elif reading.number or cell.casefold() in _PLAINLY_MISSING:
            continue
        else:
            remark = Remark(MARKED_MISSING, f"{cell!r} was read as a missing value")
        remarks.append(remark)
    return tuple(dict.fromkeys(remarks))


def _read_annotated_cells(
    cells: Cells, odd: Bools, column: NumberColumn
) -> tuple[pa.Array, NumberColumn]:
    """Read the cells that are not bare numbers, each distinct one once.

    Return the text with only their numbers, and the column with their bounds and flags.
    """
    coded, rows = cells.text.filter(odd).dictionary_encode(), np.flatnonzero(odd)
    codes, readings = np.asarray(coded.indices), []
    for code, cell in enumerate(coded.dictionary):
        if (reading := _reading(cell.as_py())) is None:
            row = int(rows[np.argmax(codes == code)])
            raise UnreadableError(row, f"{cells[row]!r} is not a number")
        readings.append(reading)
    numbers, flags, lower, upper = zip(*readings, strict=True)
    column.lower[odd], column.upper[odd] = np.take(lower, codes), np.take(upper, codes)
    text, marked = (
        pc.replace_with_mask(base, pa.array(odd), pa.array(new, TEXT).take(codes))
        for base, new in ((cells.text, numbers), (pa.repeat(pa.scalar("", TEXT), len(odd)), flags))
    )
    remarks = _remarks(coded.dictionary.to_pylist(), readings)
    return text, column._replace(flags=Cells(marked) if any(flags) else None, remarks=remarks)


@dataclass(frozen=True)
class Parsed:
    """A column in which only the numbers that may hold a point or a comma are still to be read."""

    cells: Cells
    column: NumberColumn  # whose values are NaN in the `rows`
    rows: Ints
    text: pa.Array  # the numbers in those rows, without their flags
    fits: dict[str, Bools]  # which of them each decimal mark can read

    @property
    def marks(self) -> set[str]:
        """The decimal marks that some number can only be read with."""
        return _marks_required(self.fits)

    @cached_property
    def ambiguous(self) -> Bools:
        """Which numbers the two marks read differently, as they do "12.500" but not "12."."""
        either = self.fits["."] & self.fits[","]
        either[either] = mask(pc.match_substring_regex(self.text.filter(either), r"[.,]\d"))
        return either

    def holding(self, mark: str) -> Bools:
        """Tell which numbers have a digit after this mark."""
        return mask(pc.match_substring_regex(self.text, rf"[{mark}]\d"))

    def refusal(self, doubtful: Bools) -> UnreadableError:
        """Return the error for the first of some numbers, with both readings if it has two."""
        k = int(doubtful.argmax())
        row, text = int(self.rows[k]), self.text[k].as_py()
        problem = "does not agree with the decimal mark of the other numbers"
        advice = f"name the decimal mark with {spelt('decimal')}"
        if self.ambiguous[k] and len(self.marks) < 2:
            used, other = (".", ",") if "." in text else (",", ".")
            problem = f"could be {text.replace(',', '.')} or {text.replace(used, '')}"
            advice += (
                f": {spelt('decimal', used)} gives the first, and {spelt('decimal', other)} the "
                "second"
            )
        return UnreadableError(row, f"{self.cells[row]!r} {problem}; {advice}", ambiguous=True)

    def read(self, mark: str) -> NumberColumn:
        """Read the remaining numbers with a decimal mark."""
        if not self.fits[mark].all():
            raise self.refusal(~self.fits[mark])
        self.column.values[self.rows] = _floats(self.text, mark)
        return self.column


def parse(cells: Cells, *, quick: bool = False) -> Parsed:
    """Read what needs no decimal mark. If `quick`, also read a column that plainly has points."""
    if len(cells) and cells[0] and cells.stored is None and not is_value(cells[0]):
        raise UnreadableError(0, f"{cells[0]!r} is not a number")
    values, lower, upper = np.full((3, len(cells)), np.nan)
    if cells.stored is not None:
        values[:] = cells.stored
    column, text = NumberColumn(values, lower, upper), cells.text
    left = cells.filled & np.isnan(values)
    whole = left & mask(pc.ascii_is_decimal(text))
    values[whole] = text.filter(whole).cast(pa.float64())
    left &= ~whole
    if quick and (plain := _read_plain_numbers(text.filter(left))) is not None:
        values[left], left = plain, np.zeros(len(cells), bool)
    fits, odd = _fits(text.filter(left)), left.copy()
    odd[left] = ~(fits["."] | fits[","])
    if odd.any():
        text, column = _read_annotated_cells(cells, odd, column)
        left &= Cells(text).filled
        fits = _fits(text.filter(left))
    return Parsed(cells, column, np.flatnonzero(left), text.filter(left), fits)


def read_column(cells: Cells, decimal: str | None, presumed: str) -> NumberColumn:
    """Read a few cells of a table whose mark is known: by their evidence, else with that mark."""
    parsed = parse(cells)
    return parsed.read(min(parsed.marks, default=decimal or presumed))

"""Reading numbers as people write them."""

import math
import re
from contextlib import suppress
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from arealstats.core.errors import spelt
from arealstats.core.types import Bools, Floats
from arealstats.io.cells import TEXT, Cells, mask, matching, pc

DASH = "[-–—]"
MISSING = {"", "na", "n/a", "#n/a", "nan", "null", "none", ".", "..", "...", "-", "–", "—", ":"}
MISSING |= {"missing", "not applicable", "not available", "unreliable", "n", "(x)", "(na)"}
_SUPPRESSED = re.compile(r"\*+|x|s|\[?c\]?|:@?c\w?|suppressed|supp\.?|redacted", re.IGNORECASE)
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
    return rf"[-+]?(?:{digits}(?:{d}\d*)?|{d}\d+)(?:[eE][-+]?\d+)?"


_GRAMMARS = {".": _grammar(".", ","), ",": _grammar(",", ".")}
_NUMBER = re.compile("|".join(_GRAMMARS.values()), re.ASCII)


class UnreadableError(ValueError):
    """A cell is not a number, or could be either of two."""

    def __init__(self, row: int, problem: str, ambiguous: bool = False) -> None:
        super().__init__(problem)
        self.row, self.ambiguous = row, ambiguous


class Column(NamedTuple):
    """Numbers, NaN where missing or suppressed; suppressed cells' inclusive bounds; any flags."""

    values: Floats
    lower: Floats
    upper: Floats
    flags: Cells | None = None

    @property
    def suppressed(self) -> Bools:
        """Which cells give only bounds."""
        return ~np.isnan(self.lower)


class _Reading(NamedTuple):
    number: str = ""
    flag: str = ""
    lower: float = math.nan
    upper: float = math.nan


def _bounds(text: str) -> tuple[float, float] | None:
    text = text.replace(" ", "").replace("≤", "<=").replace("≥", ">=")
    text = re.sub(r"(?<=\d),(?=\d{3}(?!\d))", "", text)
    if match := re.fullmatch(r"([<>])(=?)(\d+)", text):
        limit, strict = int(match[3]), not match[2]
        return (0, limit - strict) if match[1] == "<" else (limit + strict, math.inf)
    if match := re.fullmatch(r"(\d+)(?:(?:-|–|to)(\d+)|\+)", text):
        low, high = int(match[1]), int(match[2]) if match[2] else math.inf
        return (low, high) if low <= high else None
    if match := re.fullmatch(r"(\d{3,})-", text):  # the lowest of open-ended classes
        return 0, int(match[1])
    return (0, math.inf) if _SUPPRESSED.fullmatch(text) else None


def _reading(cell: str) -> _Reading | None:
    """Read a cell that may be more than a bare number; None if it is only text."""
    text = _SPACES.sub("", cell.replace("−", "-"))
    if bounds := _bounds(text):
        return _Reading("", "", *bounds)
    flag = ""
    if match := _FLAG.search(text):
        text, flag = text[: match.start()], match[0].strip()
    if _NUMBER.fullmatch(text):
        return _Reading(text, flag)
    return _Reading("", flag) if text.casefold() in MISSING else None


def is_value(cell: str) -> bool:
    """Tell whether a cell is a number, or stands in for one."""
    return cell != "" and _reading(cell) is not None


def _fits(text: pa.Array) -> dict[str, Bools]:
    return {mark: matching(text, grammar) for mark, grammar in _GRAMMARS.items()}


def _evidence(fits: dict[str, Bools]) -> set[str]:
    return {mark for mark, other in (".,", ",.") if (fits[mark] & ~fits[other]).any()}


def marks(cells: Cells) -> set[str]:
    """Return the decimal marks that some cell can only be read with."""
    text = cells.text if cells.stored is None else cells.text.filter(np.isnan(cells.stored))
    some = text.filter(pc.match_substring_regex(text, r"^[-+−\d].*[.,]|^[.,]\d")).unique()
    fits = _fits(some)
    readings = filter(None, map(_reading, some.filter(~(fits["."] | fits[","])).to_pylist()))
    return _evidence(fits) | _evidence(_fits(pa.array([r.number for r in readings], TEXT)))


def _as_a_program_wrote(text: pa.Array) -> Floats | None:
    """Read numbers in one pass, if all are bare and the first few show a decimal point."""
    if _evidence(_fits(text[:200])) == {"."}:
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


def _read_odd(cells: Cells, odd: Bools, column: Column) -> tuple[pa.Array, Cells | None]:
    """Read the cells that are not bare numbers, each distinct one once; fill in their bounds."""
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
    return text, Cells(marked) if any(flags) else None


def _doubt(cells: Cells, row: int, text: str, either: bool) -> UnreadableError:
    problem = f"{cells[row]!r} does not agree with the decimal mark of the other numbers"
    if either:
        problem = f"{cells[row]!r} could be {text.replace(',', '.')} or {re.sub('[.,]', '', text)}"
    return UnreadableError(row, f"{problem}; name the decimal mark with {spelt('decimal')}", True)


def read_column(cells: Cells, decimal: str | None, presumed: str | None) -> Column:
    """Read cells with the `decimal` mark; without one, by their evidence, else `presumed`."""
    if len(cells) and cells[0] and cells.stored is None and not is_value(cells[0]):
        raise UnreadableError(0, f"{cells[0]!r} is not a number")
    column = Column(*np.full((3, len(cells)), np.nan))
    if cells.stored is not None:
        column.values[:] = cells.stored
    text, left = cells.text, cells.filled & np.isnan(column.values)
    whole = left & mask(pc.ascii_is_decimal(text))
    column.values[whole] = text.filter(whole).cast(pa.float64())
    left &= ~whole
    if decimal != "," and (plain := _as_a_program_wrote(text.filter(left))) is not None:
        column.values[left] = plain
        return column
    fits, odd, flags = _fits(text.filter(left)), left.copy(), None
    odd[left] = ~(fits["."] | fits[","])
    if odd.any():
        text, flags = _read_odd(cells, odd, column)
        left &= Cells(text).filled
        fits = _fits(text.filter(left))
    rows, text = np.flatnonzero(left), text.filter(left)
    own = _evidence(fits) if decimal is None else {decimal}
    mark = next(iter(own)) if len(own) == 1 else presumed
    settled = mark is not None and len(own) < 2
    doubtful = ~fits[str(mark)] if settled else mask(pc.match_substring_regex(text, "[.,]"))
    if doubtful.any():
        k = int(doubtful.argmax())
        raise _doubt(cells, int(rows[k]), text[k].as_py(), not own and fits["."][k] & fits[","][k])
    column.values[left] = _floats(text, mark or ".")
    return column._replace(flags=flags)

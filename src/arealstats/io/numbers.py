"""Reading numbers as people write them."""

import math
import re
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from arealstats.core.types import Floats

MISSING = {"", "na", "n/a", "#n/a", "nan", "null", "none", ".", "..", "...", "-", "–", "—"}
_SUPPRESSED = re.compile(r"\*+|x|s|\[?c\]?|suppressed|supp\.?|redacted", re.IGNORECASE)
_SPACES = re.compile(r"(?<=\d)[ \u00a0\u202f\u2009'’_](?=\d{3}(?!\d))")
_WHOLE = re.compile(r"[-+]?\d+", re.ASCII)


def _grammar(decimal: str, group: str) -> re.Pattern[str]:
    d, g = re.escape(decimal), re.escape(group)
    digits = rf"(?:\d+|[1-9]\d{{0,2}}(?:{g}\d{{3}})+|[1-9]\d?(?:{g}\d\d)+{g}\d{{3}})"
    return re.compile(rf"[-+]?(?:{digits}(?:{d}\d*)?|{d}\d+)(?:[eE][-+]?\d+)?", re.ASCII)


_GRAMMARS = {".": _grammar(".", ","), ",": _grammar(",", ".")}


class UnreadableError(ValueError):
    """A cell is not a number, or could be either of two."""

    def __init__(self, row: int, problem: str, ambiguous: bool = False) -> None:
        super().__init__(problem)
        self.row, self.ambiguous = row, ambiguous


class Column(NamedTuple):
    """Numbers, NaN where missing or suppressed, and the inclusive bounds of suppressed cells."""

    values: Floats
    lower: Floats
    upper: Floats

    @property
    def suppressed(self) -> Any:
        """Which cells give only bounds."""
        return ~np.isnan(self.lower)


def _plain(text: str) -> str:
    return _SPACES.sub("", text.replace("−", "-"))


def marks(cells: Iterable[Any]) -> set[str]:
    """Return the decimal marks that some cell can only be read with."""
    found: set[str] = set()
    for cell in cells:
        if isinstance(cell, str) and ("." in cell or "," in cell):
            fits = [mark for mark, grammar in _GRAMMARS.items() if grammar.fullmatch(_plain(cell))]
            found.update(fits if len(fits) == 1 else ())
    return found


def _bounds(text: str) -> tuple[float, float] | None:
    text = text.replace(" ", "").replace("≤", "<=").replace("≥", ">=")
    if match := re.fullmatch(r"([<>])(=?)(\d+)", text):
        limit, strict = int(match[3]), not match[2]
        return (0, limit - strict) if match[1] == "<" else (limit + strict, math.inf)
    if match := re.fullmatch(r"(\d+)(?:(?:-|–|to)(\d+)|\+)", text):
        low, high = int(match[1]), int(match[2]) if match[2] else math.inf
        return (low, high) if low <= high else None
    return (0, math.inf) if _SUPPRESSED.fullmatch(text) else None


def read_column(cells: Sequence[Any], decimal: str | None, presumed: str | None) -> Column:
    """Read cells with the `decimal` mark; without one, by their evidence, else `presumed`."""
    own = marks(cells) if decimal is None else {decimal}
    mark = next(iter(own)) if len(own) == 1 else presumed
    column = Column(*np.full((3, len(cells)), np.nan))
    for row, cell in enumerate(cells):
        if not isinstance(cell, str) or _WHOLE.fullmatch(cell):
            column.values[row] = float(cell)
            continue
        text = _plain(cell)
        fits = [m for m, grammar in _GRAMMARS.items() if grammar.fullmatch(text)]
        if fits and ("." in text or "," in text) and (mark not in fits or len(own) > 1):
            problem = f"{cell!r} does not agree with the decimal mark of the other numbers"
            if len(fits) == 2 and len(own) < 2:
                problem = (
                    f"{cell!r} could be {text.replace(',', '.')} or {re.sub('[.,]', '', text)}"
                )
            raise UnreadableError(
                row, f"{problem}; name the decimal mark with decimal (--decimal)", True
            )
        if fits:
            column.values[row] = float(
                text.replace(",", "") if mark != "," else text.replace(".", "").replace(",", ".")
            )
        elif bounds := _bounds(text):
            column.lower[row], column.upper[row] = bounds
        elif text.casefold() not in MISSING:
            raise UnreadableError(row, f"{cell!r} is not a number")
    return column

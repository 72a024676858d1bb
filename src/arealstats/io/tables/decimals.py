"""Settling whether "12.500" is twelve and a half, or twelve thousand five hundred."""

from collections.abc import Callable
from dataclasses import dataclass

from arealstats.core.errors import spelt
from arealstats.io.tables.cells import Cells, matching
from arealstats.io.tables.numbers import THOUSANDS, NumberColumn, Parsed, Remark, marks, parse

_OTHER = {".": ",", ",": "."}
_PLURAL = {".": "points", ",": "commas"}


@dataclass(frozen=True)
class Clues:
    """What is known of the decimal mark from outside a column."""

    given: str | None  # by the user
    separator: str
    shown: Callable[[], str | None]  # finds the mark that the table's other columns show

    @property
    def usual(self) -> str:
        """The mark that goes with the separator: semicolons are used where commas are decimal."""
        return "," if self.separator == ";" else "."


def _doubt(mark: str, grounds: str) -> Remark:
    """Ask the user to check that numbers with three digits after a mark are fractions."""
    return Remark(
        f"decimal {_PLURAL[mark]} assumed",
        f"numbers such as 1{mark}234 were read as fractions, {grounds}; if they are thousands, "
        f"give {spelt('decimal', _OTHER[mark])}",
        doubtful=True,
    )


def _has_fractions(parsed: Parsed, mark: str) -> bool:
    """Tell whether a mark would make fractions of numbers that could be thousands."""
    return bool((parsed.ambiguous & parsed.holding(mark)).any())


def _mostly_ambiguous(parsed: Parsed, mark: str) -> bool:
    """Tell whether most fractions could be thousands, so that the rest may be slips."""
    fractions = parsed.holding(mark)
    return bool(2 * (fractions & parsed.ambiguous).sum() > fractions.sum())


def _looks_grouped(parsed: Parsed) -> bool:
    """Tell whether "12.500" stands beside "980". No one format gives both as decimals."""
    padded = parsed.ambiguous & matching(parsed.text, ".*0")
    return bool(padded.any() and matching(parsed.cells.text, r"[1-9]\d+").any())


def _mark_as_given(
    parsed: Parsed, clues: Clues, given: str, counts: bool
) -> tuple[str, Remark | None]:
    """Take the user's mark, except in a column that can only be read with the other."""
    other = _OTHER[given]
    if parsed.marks == {other} and not (counts and parsed.holding(other).any()):
        text = f"the numbers cannot be read with {spelt('decimal', given)}, so {other!r} was used"
        is_doubtful = _has_fractions(parsed, other)
        if is_doubtful or parsed.holding(given).any():
            return other, Remark("mixed decimal marks", text, is_doubtful)
        return other, None  # the given mark plays no part in it, as in a map's coordinates
    if not (counts or parsed.marks) and _has_fractions(parsed, other) and clues.shown() == other:
        text = (
            f"numbers such as 1{other}234 were read as thousands, as {spelt('decimal', given)} "
            f"says, though other columns have decimal {_PLURAL[other]}"
        )
        return given, Remark("mixed decimal marks", text, doubtful=True)
    return given, None


def _mark_from_the_table(parsed: Parsed, clues: Clues, counts: bool) -> tuple[str, Remark | None]:
    """Settle a column that either mark can read, by the rest of the file or by its separator."""
    left_out = set() if parsed.cells.whole is None else marks(parsed.cells.whole)
    shown = mark = left_out.pop() if len(left_out) == 1 else clues.shown()
    if shown is None and clues.separator != ";":
        mark = "." if clues.separator == "," or parsed.holding(".").any() else None
    if mark is None:
        raise parsed.refusal(parsed.ambiguous)
    fractions = parsed.ambiguous & parsed.holding(mark)
    if not fractions.any():
        return mark, None
    grounds = "like others in the file" if shown else "for want of other evidence"
    if counts:
        # Counts are seldom fractions. But a program may write every one of them as 12.000.
        only_zeros = matching(parsed.cells.text, rf"(?:\d+[{mark}]000)?").all()
        if not (only_zeros and shown == clues.usual):
            raise parsed.refusal(fractions)
        return mark, _doubt(mark, grounds)
    grouped, unusual = _looks_grouped(parsed), clues.separator == ";" and mark == "."
    if grouped and unusual:
        raise parsed.refusal(fractions)
    if grouped or unusual:
        return mark, _doubt(mark, grounds)
    if shown is None and clues.separator != ",":
        return mark, _doubt(mark, grounds)._replace(doubtful=False)
    return mark, None


def _decimal_mark(parsed: Parsed, clues: Clues, counts: bool) -> tuple[str, Remark | None]:
    """Return a column's decimal mark, and what the user should know of the grounds for it."""
    if clues.given is not None:
        return _mark_as_given(parsed, clues, clues.given, counts)
    own = parsed.marks
    if len(own) > 1:
        # Reading with the mark of most cells stops at the first of the others.
        return max(".,", key=lambda mark: parsed.fits[mark].sum()), None
    if not own and not parsed.ambiguous.any():
        return ".", None
    if not own:
        return _mark_from_the_table(parsed, clues, counts)
    (mark,) = own
    if counts and _mostly_ambiguous(parsed, mark):
        return mark, _doubt(mark, "as a few of the column's cells must be")
    return mark, None


def read_numbers(cells: Cells, clues: Clues, *, counts: bool) -> NumberColumn:
    """Read a column by its own evidence, or else by the `clues`.

    Other columns are enough to make thousands of `counts`, but not to make fractions of them.
    """
    parsed = parse(cells, quick=not counts and clues.given != ",")
    if not len(parsed.rows):
        return parsed.column
    mark, remark = _decimal_mark(parsed, clues, counts)
    column = parsed.read(mark)
    remarks = [*column.remarks] if remark is None else [*column.remarks, remark]
    if mark == "," and parsed.holding(",").any():
        remarks.append(Remark("decimal commas", "commas were read as decimal marks"))
    if parsed.holding(_OTHER[mark]).any():
        text = f"{_PLURAL[_OTHER[mark]]} were taken to separate thousands"
        remarks.append(Remark(THOUSANDS, text))
    return column._replace(remarks=tuple(remarks))

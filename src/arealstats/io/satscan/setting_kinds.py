"""What a setting of a parameter file is, and the kinds of value that it may hold."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Generic, Protocol, Self, TypeVar

from arealstats.core.errors import listing

LARGEST_COUNT = 2**31 - 1
NO, YES = ("", "n", "no", "0", "false"), ("y", "yes", "1", "true")
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?", re.ASCII | re.IGNORECASE)

Value_co = TypeVar("Value_co", covariant=True)


class BadValueError(Exception):
    """A value that its kind does not allow. The message continues a sentence about the setting."""


class UnsupportedValueError(BadValueError):
    """A value that may mean something to SaTScan, but that is not supported here."""


class Kind(Protocol[Value_co]):
    """The values that a setting allows."""

    def read(self, written: str) -> Value_co:
        """Return what the text means, or raise `BadValueError`."""


@dataclass(frozen=True)
class Text:
    """Any text, such as a file's name or a date, which is checked where it is used."""

    def read(self, written: str) -> str:
        """Return the text as it is."""
        return written


@dataclass(frozen=True)
class Number:
    """A finite number that is at least `low`, more than `above`, and at most `high`."""

    low: float = -math.inf
    above: float = -math.inf
    high: float = math.inf

    def read(self, written: str) -> float:
        """Return the number."""
        if not (_NUMBER.fullmatch(written) and math.isfinite(value := float(written))):
            raise BadValueError("must be a number" if written else "must be given")
        if not (self.low <= value <= self.high and value > self.above):
            bounds = {"at least": self.low, "above": self.above, "at most": self.high}
            limits = [f"{word} {end:,.0f}" for word, end in bounds.items() if math.isfinite(end)]
            raise BadValueError(f"must be {' and '.join(limits)}")
        return value


@dataclass(frozen=True)
class Percentage:
    """A part of a whole, written in percent."""

    def read(self, written: str) -> float:
        """Return the part as a share of 1."""
        return Number(above=0, high=100).read(written) / 100


@dataclass(frozen=True)
class Whole:
    """A whole number from `low` to `high`."""

    low: int = 0
    high: int = LARGEST_COUNT

    def read(self, written: str) -> int:
        """Return the number."""
        value = Number(low=self.low, high=self.high).read(written)
        if value != int(value):
            raise BadValueError("must be a whole number")
        return int(value)


@dataclass(frozen=True)
class Choice(Generic[Value_co]):
    """One of several numbered choices. A number that has no meaning here is not supported."""

    meanings: Mapping[int, Value_co]

    def read(self, written: str) -> Value_co:
        """Return the meaning of the number."""
        number = Number().read(written)
        if number not in self.meanings:
            raise UnsupportedValueError(f"is not supported; it may be {listing(self.meanings)}")
        return self.meanings[int(number)]


@dataclass(frozen=True)
class Several(Generic[Value_co]):
    """Values of one kind, with commas or spaces between them."""

    kind: Kind[Value_co]

    def read(self, written: str) -> tuple[Value_co, ...]:
        """Return the values in their order."""
        try:
            return tuple(self.kind.read(part) for part in written.replace(",", " ").split())
        except BadValueError as problem:
            raise BadValueError(f"is a list, in which each value {problem}") from None


@dataclass(frozen=True)
class Switch:
    """Yes or no."""

    def read(self, written: str) -> bool:
        """Tell whether the switch is on."""
        if written.casefold() not in NO + YES:
            raise BadValueError("must be y or n")
        return written.casefold() in YES


@dataclass(frozen=True)
class Character:
    r"""One character, which may stand in quotes. A tab is written ``\t``."""

    def read(self, written: str) -> str:
        """Return the character."""
        if len(written) > 2 and written[0] == written[-1] and written[0] in "\"'":
            written = written[1:-1]
        written = written.replace("\\t", "\t")
        if len(written) != 1:
            raise BadValueError("must be one character")
        return written


@dataclass(frozen=True, eq=False)
class Setting(Generic[Value_co]):
    """One row of the table of supported settings.

    Attributes
    ----------
    name, section : str
        As SaTScan writes them.
    kind : Kind
        The values that are allowed, and what they mean.
    default : str
        What a file that leaves the setting out, or empty, is taken to say.
    option : str or None
        The field of `ScanOptions` that takes the value. The scan's messages then write this
        setting in place of that option.
    stands_for : tuple of str
        Other arguments of the library in whose place its messages write this setting.
    needs : Setting or None
        A switch without which the setting is not used. It may need another in turn.
    analyses : tuple of int or None
        The values of ``AnalysisType`` for which the setting is used, if not all.
    ignored_by : tuple of str
        The models under which SaTScan ignores the setting. We then do too, with a note.
    """

    name: str
    section: str
    kind: Kind[Value_co]
    default: str = ""
    option: str | None = None
    stands_for: tuple[str, ...] = ()
    needs: "Setting[bool] | None" = None
    analyses: tuple[int, ...] | None = None
    ignored_by: tuple[str, ...] = ()

    def of(self, data_file: "Setting[str]") -> Self:
        """Return a setting of the import wizard for one file, such as ``CaseFile-SourceSkip``."""
        return replace(self, name=f"{data_file.name}-{self.name}")

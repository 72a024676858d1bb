"""The result of a migration: a row for each call, the verdict, and their text and JSON."""

from __future__ import annotations

import json
from collections import Counter
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Literal, TypeAlias, get_args

import pandas as pd

from arealstats.core.errors import listing
from arealstats.core.results import Result
from arealstats.core.wording import counted
from arealstats.migrate.accommodations import Accommodation
from arealstats.migrate.expressions import comment
from arealstats.migrate.other_packages import OTHER_PACKAGES

Status: TypeAlias = Literal[
    "equal", "known difference", "mismatch", "error", "no counterpart", "not checked", "not needed"
]

JSON_VERSION = 1
_COLUMNS = ("function", "line", "python", "status", "detail", "package", "internal", "warnings")


@dataclass(frozen=True, kw_only=True)
class MigratedCall:
    """One call that an R script made, and how it fared in Python.

    Attributes
    ----------
    function, package, version : str
        The R function, its package, and the version of that package.
    line : int
        The line of the script.
    python : str
        The same call as a Python statement, or "" if there is none.
    status : str
        "equal", "known difference", "mismatch", "error", "no counterpart", "not checked" or
        "not needed".
    detail : str
        The reason for the status, or the fields that differ.
    internal : bool
        Whether the R function is only a step of its package's other functions.
    warnings : list of str
        What the Python call warned of.
    compared : bool
        Whether any field of the answer, other than the areas' ids, was compared with R's.
    lines_taken_from_r : list of int
        The earlier lines whose results this call was given as R had them, since Python's differ.
    result : object
        What the Python call returned, or None if it was not made.
    """

    function: str
    package: str
    version: str
    line: int
    status: Status
    python: str = ""
    detail: str = ""
    internal: bool = False
    warnings: list[str] = field(default_factory=list)
    compared: bool = False
    lines_taken_from_r: list[int] = field(default_factory=list)
    result: object = field(default=None, repr=False, compare=False)

    @property
    def is_unchecked(self) -> bool:
        """Whether the call computed something that the user may rely on, and was not compared."""
        return not (self.compared or self.internal or self.status == "not needed")


@dataclass(frozen=True, order=True)
class ToDo:
    """Something that the port leaves to its owner.

    Attributes
    ----------
    line : int
        The line of the script.
    kind : str
        "frozen" for a value that the port has as R computed it; "figure"; "left out" for other
        output, or a call, that the port lacks; or "note".
    text : str
        What it is, and why it was not translated.
    """

    line: int
    kind: Literal["frozen", "figure", "left out", "note"]
    text: str

    def __str__(self) -> str:
        return f"{self.line or '':>4}  {self.kind:<16}  {comment(self.text)}"


def _lines_of(call: MigratedCall) -> list[str]:
    """Write a call's row of the report, and the remarks below it."""
    start = f"{call.line:>4}  {call.status:<16}  "
    if call.package in OTHER_PACKAGES:
        return [f"{start}{call.package}::{call.function}"]
    row = start + (call.python or call.function)
    if call.status == "not needed":
        return [row]
    remarks = [call.detail, *(f"warning: {text}" for text in call.warnings)]
    return [row, *(f"{'':<26}{comment(text)}" for text in remarks if text)]


@dataclass(frozen=True, eq=False, repr=False)
class Migration(Result):
    """How each call of an R script fared in Python. It prints as ``arealstats migrate`` does.

    Like a `Report`, it is true only if it `succeeded`.

    Attributes
    ----------
    calls : list of MigratedCall
        In the order in which the script made them.
    error : str or None
        R's error, if the script stopped early.
    port : Path or None
        The program that was written, if one was asked for.
    printed : str or None
        What the script printed, if that was captured.
    to_do : list of ToDo
        What the port leaves to be done by hand, in the order of the script's lines.
    accommodations : list of Accommodation
        What was stood in for, passed over or read in a certain way, so that the script could run.
    """

    calls: list[MigratedCall]
    error: str | None = None
    port: Path | None = None
    printed: str | None = None
    to_do: list[ToDo] = field(default_factory=list)
    accommodations: list[Accommodation] = field(default_factory=list)

    @property
    def by_hand(self) -> int:
        """The number of values that the port has frozen, as R computed them."""
        return sum(item.kind == "frozen" for item in self.to_do)

    @property
    def compared(self) -> int:
        """The number of calls of which some field was compared with R's."""
        return sum(call.compared for call in self.calls)

    @property
    def failure(self) -> str | None:
        """Why the script as a whole could not be checked: it stopped, or nothing was compared."""
        if self.error:
            return f"the script stopped. R said: {self.error}"
        if not self.compared:
            return f"nothing was compared: {self._why_nothing_was_compared()}"
        return None

    @property
    def succeeded(self) -> bool:
        """Whether the script ran to its end, something was compared, and no call went wrong."""
        went_wrong = any(call.status in ("mismatch", "error") for call in self.calls)
        return self.failure is None and not went_wrong

    @property
    def caveats(self) -> list[str]:
        """What the comparison leaves open, in the sentences that close the report."""
        sentences = []
        if unchecked := [call for call in self.calls if call.is_unchecked]:
            packages = ", ".join(sorted({call.package for call in unchecked}))
            sentences.append(f"Not checked: {counted(len(unchecked), 'call')} to {packages}.")
        if lines := sorted({line for call in self.calls for line in call.lines_taken_from_r}):
            sentences.append(
                f"Python's result differs from R's on line {listing(lines)}, and later calls were "
                "given R's. Python alone will give other numbers from there on."
            )
        if self.error:
            sentences.append("The script stopped early, so its later calls are missing.")
        if not self.compared:
            sentences.append(f"Nothing was compared: {self._why_nothing_was_compared()}.")
        return sentences

    def __bool__(self) -> bool:
        return self.succeeded

    def to_frame(self) -> pd.DataFrame:
        """Return a row for each call."""
        return pd.DataFrame(self._rows(), columns=list(_COLUMNS))

    def to_json(self) -> str:
        """Return the document that ``arealstats migrate --json`` prints."""
        totals = {
            "compared": self.compared,
            "error": self.error,
            "by_hand": self.by_hand,
            "to_do": [asdict(item) for item in self.to_do],
            "accommodations": [asdict(item) for item in self.accommodations],
        }
        return json.dumps({"version": JSON_VERSION, "calls": self._rows(), **totals}, indent=1)

    def __str__(self) -> str:
        lines = self._table() if self.calls else []
        if self.port is not None:
            lines.append(f"The port is {self.port}, and its test is beside it.")
        lines += self.caveats
        if self.accommodations:
            lines += ["", "So that the script could run:", *map(str, self.accommodations)]
        if self.to_do:
            lines += ["", "Left to do by hand:", *map(str, self.to_do)]
        elif self.calls and not self.error:
            lines.append("Nothing is left to do by hand.")
        return "\n".join(lines)

    def _rows(self) -> list[dict[str, object]]:
        return [{name: getattr(call, name) for name in _COLUMNS} for call in self.calls]

    def _totals(self) -> str:
        counts = Counter(call.status for call in self.calls)
        return ", ".join(
            f"{counts[status]} {status}" for status in get_args(Status) if counts[status]
        )

    def _why_nothing_was_compared(self) -> str:
        if self.calls:
            return f"no call gave an answer to hold against R's ({self._totals()})"
        if self.error:
            return "R stopped before any call to spdep, smerc or spatialreg"
        return "the script made no call to spdep, smerc or spatialreg"

    def _table(self) -> list[str]:
        repeated = [call for call in self.calls if call.package not in OTHER_PACKAGES]
        versions = ", ".join(sorted({f"{call.package} {call.version}" for call in repeated}))
        opening = f"Against {versions}" if versions else "In all"
        return [
            f"line  {'answer':<16}  Python",
            *(line for call in self.calls for line in _lines_of(call)),
            "",
            f"{opening}: {self._totals()}.",
        ]

"""Comparing the two sides field by field."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TypedDict

import numpy as np
import pandas as pd

from arealstats.core.results import Result
from arealstats.core.types import Array, Bools, Floats
from arealstats.crosscheck.arguments.plain import r_source
from arealstats.crosscheck.fields.named_arrays import Fields
from arealstats.crosscheck.resources import r_sources
from arealstats.crosscheck.tolerances import TOLERANCES, kind_of

MATCH, MISMATCH, NOT_COMPARABLE, NOT_RUN = "match", "mismatch", "not comparable", "not run"
KNOWN = "known difference"
_NUMBERED_FROM_1 = ("locids", "order", "neighbours", "nn", "zones")


class AdapterReply(TypedDict):
    """What ``run_adapter`` returns in R, where even one string is a vector."""

    fields: Mapping[str, Array]
    call: Array
    versions: Mapping[str, Array]
    lacking: Array


@dataclass(frozen=True)
class Answer:
    """What R returned: its fields, its call, and the versions that ran.

    `lacking` names the fields that an older version of R's package does not report. An answer that
    `may_be_older` than this arealstats also lacks any field that results have gained since.
    """

    fields: dict[str, Array]
    call: str
    versions: dict[str, str]
    lacking: tuple[str, ...] = ()
    may_be_older: bool = False

    @classmethod
    def of_reply(cls, reply: AdapterReply) -> "Answer":
        """Read what ``run_adapter`` returns."""
        fields = {
            name: values if values.dtype.kind == "O" else values.astype(float)
            for name, values in dict(reply["fields"]).items()
        }
        versions = {name: value[0] for name, value in reply["versions"].items()}
        return cls(fields, reply["call"][0], versions, tuple(reply["lacking"]))

    def unanswered(self, ours: Fields) -> list[str]:
        """Name the fields of ours that this answer neither has nor lists as `lacking`."""
        known = {*self.fields, *self.lacking}
        return [name for name in ours.values if name not in known]


@dataclass(frozen=True)
class Row:
    """One field's verdict. `where`, `python` and `r` show its worst item.

    A field that differs has not `passed`, even if it names a `known_difference` that explains it.
    """

    field: str
    passed: bool
    size: int
    tolerance: str
    error: float  # the largest relative difference, leaving aside values that are only rounding
    where: str = ""
    python: float | str | None = None
    r: float | str | None = None
    known_difference: str = ""

    def __str__(self) -> str:
        place = f", {self.where}" if self.where else ""
        return f"field {self.field}{place}: Python {self.python!r}, R {self.r!r}"


def _place(ours: Fields, name: str, position: int) -> str:
    noun, keys = ours.labels[name]
    if keys is None and len(ours.values[name]) == 1:
        return ""
    return f"{noun} {position if keys is None else keys[position]}"


def _measure(kind: str, mine: Array, theirs: Array) -> tuple[Floats, Bools]:
    """Return the relative difference of each pair of items, and whether the pair agrees."""
    if "O" in (mine.dtype.kind, theirs.dtype.kind):
        pairs = zip(mine, theirs, strict=True)
        agrees = np.array([a == b or (pd.isna(a) and pd.isna(b)) for a, b in pairs], bool)
        return np.where(agrees, 0.0, np.inf), agrees
    # Missing and infinite values must sit in the same places; only the rest are measured.
    finite = np.isfinite(mine) & np.isfinite(theirs)
    agrees = (mine == theirs) | (np.isnan(mine) & np.isnan(theirs))
    errors, a, b = np.where(agrees, 0.0, np.inf), mine[finite], theirs[finite]
    tolerance = TOLERANCES[kind]
    allowed = tolerance.allowance(a, b)
    scale = allowed / tolerance.relative if tolerance.relative else np.maximum(abs(a), abs(b))
    agrees[finite] = np.abs(a - b) <= allowed
    errors[finite] = np.abs(a - b) / np.maximum(scale, 1e-300)
    return errors, agrees


def agreement(name: str, mine: Array, theirs: Array, monte_carlo: bool) -> Bools:
    """Mark the items on which two values of a field agree, within its tolerance."""
    return _measure(kind_of(name, monte_carlo), mine, theirs)[1]


def _compare_field(name: str, ours: Fields, theirs: Array | None) -> Row:
    mine = ours.values.get(name)
    if mine is None or theirs is None or len(mine) != len(theirs):
        sizes = ["absent" if side is None else f"{len(side)} values" for side in (mine, theirs)]
        noun = ours.labels.get(name, ("item",))[0]
        if name == "locids" and mine is not None and theirs is not None:
            sizes = [f"{len(side)} values: {'; '.join(side[:3])}" for side in (mine, theirs)]
        return Row(
            name,
            passed=False,
            size=0,
            tolerance="exact",
            error=np.inf,
            where=f"one per {noun}",
            python=sizes[0],
            r=sizes[1],
        )
    if len(mine) == 0:
        return Row(name, passed=True, size=0, tolerance="exact", error=0.0)
    is_text = "O" in (mine.dtype.kind, theirs.dtype.kind)
    kind = "exact" if is_text else kind_of(name, ours.monte_carlo)
    errors, agrees = _measure(kind, mine, theirs)
    worst = int(agrees.argmin() if kind == "exact" else errors.argmax())
    return Row(
        name,
        passed=bool(agrees.all()),
        size=len(mine),
        tolerance=kind,
        error=float(errors.max()),
        where=_place(ours, name, worst),
        python=np.asarray(mine[worst]).item(),
        r=np.asarray(theirs[worst]).item(),
    )


def compare_fields(ours: Fields, answer: Answer) -> list[Row]:
    """Compare every field that either side has."""
    names = dict.fromkeys([*ours.values, *answer.fields])
    return [
        _compare_field(name, ours, answer.fields.get(name))
        for name in names
        if name not in answer.lacking
    ]


@dataclass(frozen=True, eq=False, repr=False)
class Report(Result):
    """The outcome of running one call on both sides.

    Attributes
    ----------
    function : str
        The name of the function.
    status : {"match", "known difference", "mismatch", "not comparable", "not run"}
        Only the first two are a pass.
    rows : list of Row
        One per field.
    r_call : str
        What R ran.
    versions : dict
        Of R and its packages.
    reason : str
        Why nothing was compared, why the answers differ, or what R's answer left unchecked.
    result
        The Python result, or None if nothing was compared.
    inputs : dict
        The data behind the names in `r_call`.
    adapter : str
        The harness's name for the R code that made the call; by default that of the function.
    """

    function: str
    status: str
    rows: list[Row] = field(default_factory=list)
    r_call: str = ""
    versions: dict[str, str] = field(default_factory=dict)
    reason: str = ""
    result: object = None
    inputs: dict[str, object] = field(default_factory=dict)
    adapter: str = ""

    @property
    def passed(self) -> bool:
        """Whether R ran, and every field agreed or differed in a known way that was verified."""
        return self.status in (MATCH, KNOWN)

    @property
    def largest_error(self) -> float:
        """The largest relative difference in any field."""
        return max((row.error for row in self.rows), default=np.nan)

    def __bool__(self) -> bool:
        return self.passed

    def to_frame(self) -> pd.DataFrame:
        """Return a row per field."""
        return pd.DataFrame(map(vars, self.rows), columns=list(Row.__annotations__)).set_index(
            "field"
        )

    def r_script(self) -> str:
        """Return an R script, data included, that defines the names in `r_call` and runs it."""
        sources = "\n".join(path.read_text(encoding="utf-8") for path in r_sources())
        adapter = r_source(self.adapter or self.function)
        return f"{sources}\ninputs <- {r_source(self.inputs)}\nreplay({adapter}, inputs)\n"

    def __str__(self) -> str:
        lines = [f"{self.function}: {self.status}" + (f" ({self.reason})" if self.reason else "")]
        if self.rows:
            used = ", ".join(f"{name} {version}" for name, version in self.versions.items())
            lines += [f"  {row}" for row in self.rows if not row.passed]
            lines.append(
                f"  {len(self.rows)} fields, largest relative difference {self.largest_error:.1e}; "
                f"{used}"
            )
            if any(row.field in _NUMBERED_FROM_1 and not row.passed for row in self.rows):
                lines.append("  Areas are numbered from 1 there, as in R.")
            if self.r_call:  # a script's own answer has none
                lines.append(f"  R call: {self.r_call}")
        if self.status == MISMATCH and self.r_call:
            lines.append("  The report's r_script() gives that call with its data, ready to run.")
        return "\n".join(lines)

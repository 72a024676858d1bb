"""What R had at each statement of a script, from the files that ``values.R`` wrote."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

from arealstats.core.errors import InputError, silenced
from arealstats.core.types import Array, Ints
from arealstats.crosscheck.errors import RError
from arealstats.io.r.files import converted
from arealstats.io.r.values import RValue
from arealstats.migrate.data import nearest
from arealstats.migrate.expressions import comment
from arealstats.migrate.like_r.reading import as_in_port
from arealstats.migrate.steps import Step
from arealstats.migrate.translation.purposes import uses_row_names
from arealstats.migrate.translation.syntax import Node, node_of, spans_of
from arealstats.migrate.watching import read_value


@dataclass(frozen=True)
class Opaque:
    """A value of R's that has no plain form here, such as a test's result or a figure."""

    classes: tuple[str, ...]


@dataclass(frozen=True)
class KeptFit:
    """What is kept of an ``lm`` or a ``glm``, to compare another fit with."""

    coefficients: object
    residuals: object


@dataclass
class Statement:
    """A top-level statement that R ran.

    Attributes
    ----------
    changed, borrowed : dict
        The file of each variable that it changed, and of the data that it took from packages.
    printed : str or None
        The file of what it printed: a list for each call of ``print``, ``cat`` or ``message``.
    is_shown : bool
        Whether R printed its value of its own accord.
    failed : bool
        Whether it ended in an error.
    random_seed : ndarray or None
        The state of R's generator after it.
    directory : str
        R's working folder before it.
    uses_s2, uses_plyr : bool
        Whether sf works on the sphere, and whether plyr's verbs mask dplyr's.
    steps : list of Step
        The calls to the spatial packages that it made.
    """

    node: Node
    first_line: int
    last_line: int
    changed: dict[str, str] = field(default_factory=dict)
    borrowed: dict[str, str] = field(default_factory=dict)
    printed: str | None = None
    is_shown: bool = False
    failed: bool = True
    random_seed: Ints | None = None
    directory: str = ""
    uses_s2: bool = True
    uses_plyr: bool = False
    steps: list[Step] = field(default_factory=list)

    @property
    def repeated(self) -> list[Step]:
        """Those of its calls that Python has made too."""
        return [step for step in self.steps if step.trial is not None]


def _files(raw: RValue) -> dict[str, str]:
    return {name: file.data[0] for name, file in raw.items.items()}


def _has_text_names(labels: RValue) -> bool:
    return isinstance(labels.data, np.ndarray) and bool(pd.notna(labels.data).all())


def _with_labels(values: Array, raw: RValue) -> object:
    """Give a vector its names, and make a table of a matrix whose columns have names."""
    sides = raw.attr("dimnames") or [raw.attrs.get("names", RValue(None))]
    labels = [side.data.tolist() if _has_text_names(side) else None for side in sides]
    if np.ndim(values) == 2 and len(labels) == 2 and labels[1] is not None:
        return pd.DataFrame(values, labels[0], labels[1])
    if np.ndim(values) == 1 and labels[0] is not None and np.size(values) > 1:
        return pd.Series(values, labels[0])
    return values


def names_of_rows(value: object) -> list[str]:
    """List the names of a table's rows, unless they only count the rows from 0 or from 1."""
    if not isinstance(value, pd.DataFrame):
        return []
    names = [str(name) for name in value.index]
    counts = ([str(first + k) for k in range(len(names))] for first in (0, 1))
    return [] if names in counts else names


class Script:
    """The statements of a script that ran, and R's values at each."""

    def __init__(self, scratch: Path, source: list[str], steps: list[Step]) -> None:
        self.scratch, self.source = scratch, source
        self.raw = cache(self._raw)
        if not (scratch / "syntax.rds").exists():
            raise RError("R could not keep the script's syntax, so it cannot be translated")
        start = self.raw("syntax.rds").items
        self.random_seed: Ints = start["random_seed"].data
        self.arguments: list[str] = start["arguments"].data.tolist()
        self.is_seeded = bool(start["is_seeded"].data[0])
        self.sorts_by_code = bool(start["sorts_by_code"].data[0])
        lines, texts = start["comment_lines"].data.tolist(), start["comments"].data.tolist()
        self.comments: dict[int, str] = dict(zip(lines, texts, strict=True))
        nodes = [node_of(raw) for raw in start["statements"].data]
        spans = spans_of(start["lines"])
        self.all = [Statement(node, *span) for node, span in zip(nodes, spans, strict=True)]
        self.statements = self._those_that_ran(steps)
        self.shows_row_names = any(map(uses_row_names, nodes)) or any(
            map(self._prints_chosen_rows, self.statements)
        )
        has_parameters = (scratch / "parameters.rds").exists()
        known = self.raw("parameters.rds").items if has_parameters else {}
        self.parameters = {name: raw.data.tolist() for name, raw in known.items()}

    def _raw(self, name: str) -> RValue:
        return read_value(self.scratch / name)

    def _those_that_ran(self, steps: list[Step]) -> list[Statement]:
        ran, calls_so_far, last = [], 0, 0
        for number, statement in enumerate(self.all, start=1):
            if not (self.scratch / (name := f"statement-{number}.rds")).exists():
                continue
            items = self.raw(name).items
            calls, last = int(items["calls"].data[0]), number
            statement.changed = _files(items["changed"])
            statement.borrowed = _files(items["borrowed"])
            statement.printed = None if items["printed"].data is None else items["printed"].data[0]
            statement.is_shown = bool(items["is_shown"].data[0])
            statement.failed = bool(items["failed"].data[0])
            statement.random_seed = items["random_seed"].data
            statement.directory = items["directory"].data[0]
            statement.uses_s2 = bool(items["s2"].data[0])
            statement.uses_plyr = bool(items["plyr"].data[0])
            statement.steps, calls_so_far = steps[calls_so_far:calls], calls
            ran.append(statement)
        if unfinished := steps[calls_so_far:]:  # the script failed or quit in this statement
            later = self.all[last:] or self.all[-1:]
            line = unfinished[0].note.line
            statement = next((s for s in later if s.first_line <= line <= s.last_line), later[0])
            ran.append(Statement(statement.node, statement.first_line, statement.last_line))
            ran[-1].steps = unfinished
        return ran

    def _prints_chosen_rows(self, statement: Statement) -> bool:
        entries = [] if statement.printed is None else self.raw(statement.printed).data
        return any(names_of_rows(self.value(item)) for entry in entries for item in entry.data)

    def quote(self, line: int) -> str:
        """Return the start of a line of the script."""
        return self.source[line - 1].strip()[:150] if 0 < line <= len(self.source) else ""

    def comments_between(self, after: int, last: int) -> list[str]:
        """Return as Python the script's comments after one line and up to another."""
        found = [self.comments.get(line, "") for line in range(after + 1, last + 1)]
        texts = [comment(raw).lstrip("#'").strip() for raw in found if raw[:2] not in ("#|", "#!")]
        return [f"# {text}" for text in texts if text]

    def _with_shapes(self, raw: RValue) -> RValue:
        if "kept_shapes" in raw.classes:
            return self.raw(raw.items["file"].data[0])
        if "data.frame" in raw.classes:
            return replace(raw, data=[self._with_shapes(column) for column in raw.data])
        return raw

    def value(self, raw: RValue) -> object:
        """Convert a value that was kept to the form that a port gives it."""
        classes = raw.classes
        if "opaque" in classes:
            return Opaque(tuple(raw.items["classes"].data))
        if "kept_function" in classes:
            return node_of(raw)
        if "kept_fit" in classes:
            return KeptFit(raw.items["coefficients"].data, raw.items["residuals"].data)
        if isinstance(raw.data, list) and set(classes) <= {"list", "nbdist"}:
            items = [self.value(item) for item in raw.data]
            is_named = len(raw.items) == len(items) > 0 and all(raw.items)
            return dict(zip(raw.items, items, strict=True)) if is_named else items
        try:
            with silenced():
                found = converted(self._with_shapes(raw), "a value")
            if "knn" in classes:
                return nearest(found["nn"].reshape(len(found["x"]), -1).astype(int) - 1, found["x"])
            found = as_in_port(
                _with_labels(found, raw) if isinstance(raw.data, np.ndarray) else found
            )
        except (InputError, ValueError, TypeError, LookupError):  # a script may make any object
            return Opaque(tuple(classes))
        return np.nan if found is None and raw.data is not None else found

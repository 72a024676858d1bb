"""Keeping R's own value where no translation gives it, with a mark and a guard."""

from __future__ import annotations

import shutil
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd

import arealstats as ar
from arealstats.core.types import Array, Ints
from arealstats.migrate.data import store
from arealstats.migrate.expressions import Code, Variable, comment
from arealstats.migrate.like_r.vectors import is_scalar
from arealstats.migrate.naming import needs
from arealstats.migrate.objects import plain_columns
from arealstats.migrate.other_packages import OTHER_PACKAGES
from arealstats.migrate.result import ToDo
from arealstats.migrate.steps import Step
from arealstats.migrate.translation.agreement import LINKS
from arealstats.migrate.translation.blocks import Block, Sources
from arealstats.migrate.translation.records import KeptFit, Opaque, Script
from arealstats.migrate.translation.scopes import Names, UntranslatableError, dict_of, literal
from arealstats.random.twister import seed_of

_UNSORTED = "#   R's rows are not sorted; see keep_order in ar.Neighbours.from_lists"
_SHORT = 6  # a vector of up to this many values is written in the code, and not in a file


def guard(sources: Sources, line: int) -> list[str]:
    """Write the line that stops a port if a frozen value's sources are no longer the same."""
    if sources.is_unknown:
        return [f"files.require_own(line={line})"]
    if not sources.files and not sources.has_arguments:
        return []
    words = [*map(literal, sorted(sources.files)), f"line={line}"]
    return [f"files.require_unchanged({', '.join(words)})"]


@dataclass
class Freezer:
    """Writes frozen values to a folder, which stands for the port's ``data``."""

    folder: Path
    script: Script
    stems: Counter[str] = field(default_factory=Counter)

    def _stem(self, name: str) -> Path:
        self.stems[name.casefold()] += 1
        count = self.stems[name.casefold()]
        return self.folder / (f"{name}-{count}" if count > 1 else name)

    def code(self, value: object, name: str, block: Block) -> str:
        """Return the Python that gives a value, and add any file of it to a block."""
        if value is None or is_scalar(value):
            return literal(value.item() if isinstance(value, np.generic) else value)
        if isinstance(value, Mapping):
            return dict_of({key: self.code(item, name, block) for key, item in value.items()})
        if isinstance(value, np.ndarray) and _is_few_numbers(value):
            return f"np.array([{', '.join(map(literal, value.tolist()))}])"
        if isinstance(value, list) and not _is_list_of_rows(value):
            return f"[{', '.join(self.code(item, name, block) for item in value)}]"
        if isinstance(value, Path):
            block.data.append(shutil.copyfile(value, self._stem(name).with_suffix(value.suffix)))
            return f"DATA / {literal(block.data[-1].name)}"
        if not isinstance(
            value,
            (
                *LINKS,
                list,
                np.ndarray,
                pd.Series,
                pd.DataFrame,
                pd.Index,
                pd.api.extensions.ExtensionArray,
            ),
        ):
            kind = (
                value.classes[0]
                if isinstance(value, Opaque) and value.classes
                else "model"
                if isinstance(value, KeptFit)
                else type(value).__name__
            )
            raise UntranslatableError(f"R's {kind} cannot be kept")
        try:
            plain = plain_columns(value) if isinstance(value, pd.DataFrame) else value
            block.data.append(store(plain, self._stem(name)))
        except (ValueError, TypeError, NotImplementedError) as error:
            raise UntranslatableError(f"{name} cannot be kept: {error}") from None
        return f"load(DATA / {literal(block.data[-1].name)})"

    def mark(self, block: Block, what: str, line: int, reason: str) -> None:
        """Start a frozen value in a block: say what it is, and guard it."""
        block.lines.append(
            comment(f"# Port by hand: {what[:60]}, from R line {line}: {self.script.quote(line)}")
        )
        guards = guard(block.sources, line)
        block.lines += [] if guards and guards[0] in block.lines else guards
        block.inputs += sorted(block.sources.files)
        block.to_do.append(ToDo(line, "frozen", f"{what[:60]}: {reason}"))

    def add(
        self, block: Block, target: str, value: object, what: str, reason: str, line: int
    ) -> None:
        """Add a frozen value to a block."""
        code = self.code(value, target.partition("[")[0], block)
        self.mark(block, what, line, reason)
        links = value.neighbours if isinstance(value, ar.Weights) else value
        if isinstance(links, ar.Neighbours) and links.order is not None:
            block.lines.append(_UNSORTED)
        block.lines.append(f"{target} = {code}")

    def stream(self, state: Ints, block: Block) -> str:
        """Return the line that puts the port's stream in a state of R's generator."""
        try:
            seed = seed_of(ar.RStream.from_random_seed(state).state)
        except ar.InputError:
            raise UntranslatableError("only R's default RNGkind is followed") from None
        if seed is not None:
            return f"stream = ar.RStream({seed})"
        words = self.code(state.astype(np.int64), "random_seed", block)
        return f"stream = ar.RStream.from_random_seed({words})"


def _is_few_numbers(values: Array) -> bool:
    return values.ndim == 1 and len(values) <= _SHORT and values.dtype.kind in "if"


def _is_list_of_rows(items: list[object]) -> bool:
    """Tell whether a list is one that `store` takes: of neighbours, or of numbers for each area."""
    if items and all(isinstance(item, ar.Neighbours) for item in items):
        return True
    are_numbers = (
        item is None or (np.asarray(item).ndim < 2 and np.asarray(item).dtype.kind in "if")
        for item in items
    )
    return len(items) > _SHORT and all(are_numbers)


def remark_on(step: Step, script: Script) -> str | None:
    """Say why a call of the script's is not in the port, unless it need not be."""
    note = step.note
    if note.package in OTHER_PACKAGES:
        call = f"{note.package}::{note.listed}"
        return f"Not checked: {call}, R line {note.line}: {script.quote(note.line)}"
    if step.trial is not None or step.status == "not needed":
        return None
    return f"Not ported ({step.status}): {note.listed}, R line {note.line}. {step.detail}"


@dataclass
class Unrolling:
    """Writes the spatial calls of a statement one by one, on the values that R gave them.

    Attributes
    ----------
    variable_for : callable
        Gives the name of a variable of the port's that holds a value, or None.
    """

    block: Block
    freezer: Freezer
    names: Names
    variable_for: Callable[[Variable], str | None]
    reason: str
    defined: set[Variable] = field(default_factory=set)

    def _define(self, variable: Variable, step: Step) -> None:
        self.defined.add(variable)
        if variable.source is not None:
            variable.name = "stream"
            self.block.lines.append(
                self.freezer.stream(step.note.raw.items["random_seed"].data, self.block)
            )
        elif (known := self.variable_for(variable)) is not None:
            variable.name = known
        else:
            variable.name = self.names.new(variable.script_name or variable.default_name)
            what = variable.r_code or variable.script_name or variable.default_name
            self.freezer.add(
                self.block, variable.name, variable.value, what, self.reason, step.note.line
            )

    def write(self, steps: list[Step]) -> None:
        """Add the calls to the block."""
        block, statement = self.block, self.block.statement
        self.freezer.mark(
            block, "the calls of this statement, one by one", statement.first_line, self.reason
        )
        used = {variable for step in steps for variable in needs(step)}
        for step in steps:
            for variable in (v for _, code in step.arguments for v in code.variables()):
                if variable not in self.defined:
                    self._define(variable, step)
            words = [
                f"{name}={_text(code)}" if name else _text(code) for name, code in step.arguments
            ]
            call, result = f"ar.{step.function}({', '.join(words)})", step.result
            if result is None:
                raise UntranslatableError(f"{step.note.listed} has no answer in Python")
            self.defined.add(result)
            if step is steps[-1] and step.note.target in statement.changed:
                call = f"{self.names.of(str(step.note.target))} = {call}"
            elif result in used:
                result.name = self.names.new(result.script_name or result.default_name)
                call = f"{result.name} = {call}"
            elif result.value is not None and statement.printed:
                call = f"print({call})"
            block.lines.append(f"{call}  # R line {step.note.line}")


def _text(code: Code) -> str:
    return f"files.output({code.parts[0]})" if code.form.startswith("OUTPUT") else str(code)

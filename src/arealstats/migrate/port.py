"""Writing a script's calls as a Python program, with its data and a test."""

from __future__ import annotations

import itertools
import shutil
import tempfile
from collections import Counter
from pathlib import Path

import pandas as pd

import arealstats as ar
from arealstats.core.errors import InputError
from arealstats.core.files import check_writable
from arealstats.core.results import Result
from arealstats.core.wording import counted
from arealstats.crosscheck.recording.records import Record, write_records
from arealstats.migrate.data import store
from arealstats.migrate.expressions import Code, Variable, comment, identifier
from arealstats.migrate.other_packages import OTHER_PACKAGES
from arealstats.migrate.result import Migration
from arealstats.migrate.steps import Step

_WIDTH = 100
_LINKS = (ar.Neighbours, ar.Weights, ar.NearestNeighbours, ar.PointGraph)
_OPENING = """\
# The calls that {script} makes to spdep and smerc, in the order in which it makes them.
# What its other code computed is loaded from data/, and marked "Port by hand".
# After each change, test_port.py tells whether the answers are still R's.

from pathlib import Path

import arealstats as ar
from arealstats.migrate import load

DATA = Path(__file__).parent / "data"
"""
_OUTPUT = 'OUTPUT = Path(__file__).parent / "output"\nOUTPUT.mkdir(exist_ok=True)\n'
_UNSORTED = "#   R's rows are not sorted; see keep_order in ar.Neighbours.from_lists"
_TEST = '''\
"""Holds each call in port.py to R's answer. Run it with pytest or python; it needs no R."""

from pathlib import Path

from arealstats.migrate import check_port

HERE = Path(__file__).parent


def test_the_port_gives_the_answers_of_r():
    reports = check_port(HERE / "port.py", HERE / "r_answers.json")
    assert len(reports) == {count}


if __name__ == "__main__":
    test_the_port_gives_the_answers_of_r()
    print({verdict})
'''


def _needs(step: Step) -> list[Variable]:
    """The variables that a step uses, each after those that it is made from."""
    direct = [variable for _, code in step.arguments for variable in code.variables()]
    return [
        v
        for variable in direct
        for v in (*(variable.source.variables() if variable.source else ()), variable)
    ]


def name_variables(steps: list[Step]) -> None:
    """Give each variable the script's name for it, unless that would hide a value still needed."""
    last_use = {variable: k for k, step in enumerate(steps) for variable in _needs(step)}
    script_names = {
        identifier(v.script_name)
        for v in [*last_use, *(s.result for s in steps)]
        if v and v.script_name
    }
    holders: dict[str, Variable] = {}

    def name(variable: Variable, needed_from: int) -> None:
        base = identifier(variable.script_name or variable.default_name)
        for candidate in itertools.chain([base], (f"{base}_{k}" for k in itertools.count(2))):
            is_taken = candidate in script_names and (candidate != base or not variable.script_name)
            holder = holders.get(candidate)
            if not is_taken and (holder is None or last_use.get(holder, -1) < needed_from):
                variable.name, holders[candidate] = candidate, variable
                return

    for k, step in enumerate(steps):
        for variable in _needs(step):
            if not variable.name:
                name(variable, k)
        if (
            step.result
            and step.result.value is not None
            and (step.result.script_name or step.result in last_use)
        ):
            name(step.result, k + 1)


def statement(step: Step, width: float = float("inf"), form: str = "{}") -> str:
    """Write a step's call, on several lines if it is wider than `width`."""
    if not step.arguments:
        return ""
    words = [f"{name}={code}" if name else str(code) for name, code in step.arguments]
    target = f"{step.result.name} = " if step.result and step.result.name else ""
    line = target + form.format(f"ar.{step.function}({', '.join(words)})")
    spread = "".join(f"    {word},\n" for word in words)
    return line if len(line) <= width else target + form.format(f"ar.{step.function}(\n{spread})")


class _Program:
    """The lines of port.py, and the files that they load."""

    def __init__(self, folder: Path, source: list[str]) -> None:
        self.folder, self.source = folder, source
        self.lines: list[str] = []
        self.defined: set[Variable] = set()
        self.stems: Counter[str] = Counter()

    def r_line(self, line: int) -> str:
        """Quote a line of the script, for a comment."""
        text = self.source[line - 1].strip() if 0 < line <= len(self.source) else ""
        return comment(f"line {line}: {text[:150]}")

    def define(self, variable: Variable) -> None:
        """Add the lines that make a stream or load data, and write the data's file."""
        self.defined.add(variable)
        if variable.source is not None:
            self.lines.append(f"{variable.name} = {variable.source}")
        elif variable.r_code is not None:
            self.stems[variable.name.casefold()] += 1
            count = self.stems[variable.name.casefold()]
            stem = (
                self.folder / "data" / (f"{variable.name}-{count}" if count > 1 else variable.name)
            )
            if isinstance(variable.value, Path):
                path = shutil.copyfile(variable.value, stem.with_suffix(variable.value.suffix))
                expression = f"DATA / {Code.literal(path.name)}"
            else:
                path = store(variable.value, stem)
                expression = f"load(DATA / {Code.literal(path.name)})"
            what = (
                "R's random state"
                if variable.default_name == "random_seed"
                else comment(variable.r_code[:60]) or "this"
            )
            self.lines.append(f"# Port by hand: {what}, from R {self.r_line(variable.line)}")
            self.lines += [f"#   edited on R {self.r_line(line)}" for line in variable.edits]
            links = getattr(variable.value, "neighbours", variable.value)
            if isinstance(links, ar.Neighbours) and links.order is not None:
                self.lines.append(_UNSORTED)
            self.lines.append(f"{variable.name} = {expression}")

    def add(self, step: Step, is_used: bool) -> None:
        """Add a call, whose result a later call may use, or a comment on why it is left out."""
        note = step.note
        if note.package in OTHER_PACKAGES:
            call = f"{note.package}::{note.listed}"
            self.lines.append(comment(f"# Not checked: {call}, R {self.r_line(note.line)}"))
            return
        if step.result is None:
            if step.status != "not needed":
                self.lines.append(
                    comment(
                        f"# Not ported ({step.status}): {note.listed}, R line {note.line}. "
                        f"{step.detail}"
                    )
                )
            return
        for variable in _needs(step):
            if variable not in self.defined:
                self.define(variable)
        self.defined.add(step.result)
        if step.detail:
            self.lines.append(comment(f"# {step.status.capitalize()}: {step.detail}"))
        value, name = step.result.value, step.result.name
        is_test = isinstance(value, Result | pd.DataFrame) and not isinstance(value, _LINKS)
        form = "print({})" if not name and value is not None else "{}"
        self.lines.append(f"{statement(step, _WIDTH - 14, form)}  # R line {note.line}")
        if name and (is_test or not (is_used or isinstance(value, _LINKS))):
            self.lines.append(f"print({name})")


def _records(steps: list[Step]) -> dict[str, Record]:
    """Name each answer by its function, and by which call of that function it is in the port."""
    records, counts = {}, Counter[str]()
    for step in steps:
        if step.trial is not None:
            counts[step.trial.name] += 1
            if step.answer is not None and step.is_compared:
                name = f"{step.trial.name} {counts[step.trial.name]}, from R line {step.note.line}"
                records[name] = Record.of(step.trial, step.answer)
    return records


def _test(migration: Migration, count: int) -> str:
    """Write test_port.py, for `count` answers. Its last line also says what it does not check."""
    calls = migration.calls
    verdict = f"All {count} answers are equal to R's."
    if known := sum(call.status == "known difference" for call in calls):
        verdict = f"All {count} answers are as expected: {known} with a known difference from R's."
    if unchecked := sum(call.is_unchecked for call in calls):
        verdict += f" Not checked: {counted(unchecked, 'other call')}; see port.py."
    if any(call.lines_taken_from_r for call in calls):
        verdict += " Some calls load R's result where Python's differs; see port.py."
    if migration.error:
        verdict += " The script stopped early, so its later calls are missing."
    return _TEST.format(count=count, verdict=Code.literal(verdict))


def check_folder(folder: Path) -> None:
    """Refuse a destination that holds anything."""
    if folder.is_symlink() or (folder.exists() and (not folder.is_dir() or any(folder.iterdir()))):
        raise InputError(f"{folder} exists, and will not be overwritten; choose another name")
    if not folder.absolute().parent.is_dir():
        raise InputError(f"cannot write {folder}: there is no folder {folder.parent}")
    check_writable(folder)  # the draft is made beside the folder
    if folder.exists():
        check_writable(folder / "port.py")


def _text_of_port(
    draft: Path, script: str, source: list[str], steps: list[Step], error: str | None
) -> str:
    """Return the text of port.py, and write the data that it loads below the folder `draft`."""
    opening = _OPENING.format(script=comment(script))
    if "coding" in script:  # Python would take "coding: x" in the first lines for the encoding
        opening = f"# -*- coding: utf-8 -*-\n{opening}"
    if any(code.form.startswith("OUTPUT") for step in steps for _, code in step.arguments):
        opening += _OUTPUT
    used = {variable for step in steps for variable in _needs(step)}
    program, line = _Program(draft, source), None
    for step in steps:
        if step.note.line != line and program.lines[-1:] != [""]:
            program.lines.append("")
        program.add(step, step.result in used)
        line = step.note.line
    if error:
        program.lines += ["", comment(f"# The script stopped here. {error}")]
    return opening + "\n".join(program.lines).rstrip() + "\n"


def write_port(
    folder: Path, script: str, source: list[str], steps: list[Step], migration: Migration
) -> None:
    """Write port.py, test_port.py and their data. Nothing appears until all is ready."""
    check_folder(folder)
    with tempfile.TemporaryDirectory(dir=folder.absolute().parent, prefix=".arealstats-") as name:
        draft, records = Path(name) / "port", _records(steps)
        (draft / "data").mkdir(parents=True)
        text = _text_of_port(draft, script, source, steps, migration.error)
        (draft / "port.py").write_text(text, encoding="utf-8")
        (draft / "test_port.py").write_text(_test(migration, len(records)), encoding="utf-8")
        write_records(draft / "r_answers.json", records)
        folder.mkdir(exist_ok=True)
        for item in draft.iterdir():
            item.rename(folder / item.name)

"""Running the translation of one statement, and holding it to what R had after that statement."""

from __future__ import annotations

import copy
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd

import arealstats as ar
from arealstats.crosscheck.comparison import Trial
from arealstats.crosscheck.connection.installation import rscript_on_path
from arealstats.crosscheck.connection.messages import value_of
from arealstats.crosscheck.connection.rscript import Connection
from arealstats.crosscheck.report import Answer
from arealstats.migrate import like_r as r
from arealstats.migrate.data import load
from arealstats.migrate.like_r.files import inside
from arealstats.migrate.port_checking import watching_calls
from arealstats.migrate.steps import Step
from arealstats.migrate.translation.agreement import agrees, nearly_repeats, repeats
from arealstats.migrate.translation.probes import PROBE
from arealstats.migrate.translation.records import Script, Statement, names_of_rows
from arealstats.migrate.translation.rules.inputs import WatchedFiles
from arealstats.migrate.translation.scopes import UntranslatableError

_MOST_PRINTED = 200  # of a statement's printed values, so many are compared
_MAPS = (".shp", ".gpkg", ".geojson", ".json")


def _same_file(ours: Path, theirs: Path) -> bool:
    """Compare a table or a map that was written. Its headings may differ."""
    if theirs.suffix.lower() in _MAPS:
        tables = [r.st_read(path) for path in (ours, theirs)]
    else:
        tables = [r.read_csv(path, check_names=False) for path in (ours, theirs)]
    tables[0] = (
        r.set_names(tables[0], list(tables[1])) if tables[0].shape == tables[1].shape else None
    )
    return agrees(*tables)


def _names_the_same_rows(ours: object, theirs: object) -> bool:
    """Tell whether a printed table has R's numbers for its rows, which may be its only ids."""
    names = names_of_rows(theirs)
    are_numbers = bool(names) and all(name.isdigit() for name in names)
    return not are_numbers or names == names_of_rows(ours)


class Workspace:
    """The port's variables, as they stand after the statements that were translated so far."""

    def __init__(self, script: Script, files: WatchedFiles, data: Path) -> None:
        self.script, self.files = script, files
        self.connection = Connection(rscript_on_path)  # which starts R only if it is asked
        self.answers: dict[int, Answer] = {}  # those that take the place of a step's own, by its id
        self.results: list[object] = []
        self.printed: list[list[object]] = []
        self.branches_taken: set[int] = set()  # by the lines that were last run
        self.values: dict[str, object] = {
            "ar": ar,
            "np": np,
            "pd": pd,
            "r": SimpleNamespace(
                **{name: getattr(r, name) for name in r.__all__} | {"cat": self._cat}
            ),
            "files": files,
            "load": load,
            "DATA": data,
            "print": self._print,
            PROBE: self.branches_taken.add,
        }

    def _print(self, *values: object, sep: str = " ") -> None:
        self.printed.append(list(values))

    def _cat(self, *values: object, sep: str = " ") -> None:
        r.cat(*values, sep=sep)
        self.printed.append(list(values))

    def snapshot(self) -> dict[str, object]:
        """Copy the variables. The stream is the only value that a translation changes in place."""
        return self.values | {
            name: copy.deepcopy(self.values[name]) for name in {"stream"} & set(self.values)
        }

    def restore(self, snapshot: dict[str, object]) -> None:
        """Go back to a snapshot, in the dict that the script's functions look in."""
        self.values.clear()
        self.values.update(snapshot)

    def run(
        self, lines: list[str], changed: Iterable[str] = (), functions: Iterable[str] = ()
    ) -> list[Trial]:
        """Run some lines, and return their calls to `functions`. Tables in `changed` are copied."""
        self.printed.clear()
        self.branches_taken.clear()
        self.files.read.clear()
        self.files.written.clear()
        for name in changed:
            if type(table := self.values.get(name)).__name__.endswith("DataFrame"):
                self.values[name] = copy.copy(table)
        try:
            with watching_calls(set(functions)) as trials:
                exec("\n".join(lines), self.values)
        except (Exception, SystemExit) as error:
            raise UntranslatableError(f"its translation fails: {error}") from None
        self.results += [trial.result for trial in trials]
        return trials

    def holds(self, name: str, theirs: object) -> bool:
        """Tell whether a variable has R's value."""
        try:
            return name in self.values and agrees(self.values[name], theirs, self.results)
        except Exception:  # the two are not even of one kind
            return False

    def is_left_out(self, name: str) -> bool:
        """Tell whether a variable holds only the mark of a line that is left out."""
        return isinstance(self.values.get(name), r.LeftOut)

    def is_in_state(self, state: object) -> bool:
        """Tell whether the port's stream is in a state of R's generator."""
        stream = self.values.get("stream")
        if not isinstance(stream, ar.RStream):
            return False
        return np.array_equal(stream.random_seed(), np.asarray(state))

    def _repeats(self, trial: Trial, step: Step) -> bool:
        """Hold a call to R's answer.

        A test of a model's residuals gets slightly other residuals than R's did. It is then held
        to R's answer on those, which the port's test records too.
        """
        if repeats(trial, step):
            return True
        if not nearly_repeats(trial, step):
            return False
        reply = self.connection.ask("run_adapter", trial.adapter, trial.inputs)
        answer = Answer.of_reply(value_of(reply))
        if is_equal := trial.against(answer).passed:
            self.answers[id(step)] = answer
        return is_equal

    def check_calls(self, trials: list[Trial], steps: list[Step]) -> None:
        """Insist that each function was called as often as in R, and gave the same answers."""
        theirs = defaultdict(list)
        for step in steps:
            theirs[step.trial.name if step.trial else ""].append(step)
        for name, own in theirs.items():
            ours = [trial for trial in trials if trial.name == name]
            if len(ours) != len(own) or not all(map(self._repeats, ours, own)):
                raise UntranslatableError(
                    f"its translation does not repeat R's call of {own[0].note.listed}"
                )

    def check_output(self, statement: Statement, *, with_printing: bool) -> None:
        """Insist that what was printed or written is among what R printed or wrote."""
        if with_printing and self.printed:
            kept = [] if statement.printed is None else self.script.raw(statement.printed).data
            theirs = ([self.script.value(item) for item in entry.data] for entry in kept)
            for ours in self.printed[:_MOST_PRINTED]:
                if not any(self._prints(ours, entry) for entry in theirs):
                    raise UntranslatableError("its translation does not print what R printed")
        has_own_writers = any(step.trial is not None for step in statement.steps)
        for name in dict.fromkeys(self.files.written):
            copied, original = self.files.scratch / inside(name), self.files.of_r(name)
            if has_own_writers and copied.suffix.lower() not in (".csv", *_MAPS):
                continue  # a file of neighbours is compared with its call
            if not original.is_file() or not _same_file(copied, original):
                raise UntranslatableError(f"its translation does not write what R wrote to {name}")

    def _prints(self, ours: list[object], theirs: list[object]) -> bool:
        try:
            return len(ours) == len(theirs) and all(
                agrees(a, b, self.results) and _names_the_same_rows(a, b)
                for a, b in zip(ours, theirs, strict=True)
            )
        except Exception:  # the two are not even of one kind
            return False

"""A whole migration: run the script, repeat its calls, and write the port."""

from __future__ import annotations

import tempfile
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, get_args

from arealstats.core.errors import listing
from arealstats.core.wording import counted
from arealstats.migrate.judging import judge
from arealstats.migrate.other_packages import OTHER_PACKAGES
from arealstats.migrate.port import check_folder, name_variables, statement, write_port
from arealstats.migrate.steps import Status, Step, repeat
from arealstats.migrate.values import comment
from arealstats.migrate.watching import STANDARD_ERROR, watch


@dataclass(frozen=True)
class Migration:
    """How each call fared, and R's error if the script failed."""

    steps: list[Step]
    error: str | None

    @property
    def compared(self) -> int:
        """The number of calls of which some field was compared with R's."""
        return sum(step.is_compared for step in self.steps)

    @property
    def succeeded(self) -> bool:
        """Whether the script ran to its end, something was compared, and nothing went wrong."""
        went_wrong = any(step.status in ("mismatch", "error") for step in self.steps)
        return self.compared > 0 and not self.error and not went_wrong

    def _totals(self) -> str:
        counts = Counter(step.status for step in self.steps)
        return ", ".join(
            f"{counts[status]} {status}" for status in get_args(Status) if counts[status]
        )

    def why_nothing_was_compared(self) -> str:
        """Give the reason, for a script of which no call was compared."""
        if not self.steps and self.error:
            return "R stopped before any call to spdep or smerc"
        if not self.steps:
            return "the script made no call to spdep or smerc"
        return f"no call gave an answer to hold against R's ({self._totals()})"

    def caveats(self) -> list[str]:
        """Say what the comparison leaves open, in the sentences that close the report."""
        sentences = []
        if unchecked := [step.note for step in self.steps if step.is_left_out]:
            packages = ", ".join(sorted({note.package for note in unchecked}))
            sentences.append(f"Not checked: {counted(len(unchecked), 'call')} to {packages}.")
        if lines := sorted({result.line for step in self.steps for result in step.passed_over}):
            sentences.append(
                f"Python's result differs from R's on line {listing(lines)}, and later calls were "
                "given R's. Python alone will give other numbers from there on."
            )
        if self.error:
            sentences.append("The script stopped early, so its later calls are missing.")
        if not self.compared:
            sentences.append(f"Nothing was compared: {self.why_nothing_was_compared()}.")
        return sentences

    def calls(self) -> list[dict[str, Any]]:
        """Describe each call, as in the command's JSON."""
        return [
            {
                "function": step.note.listed,
                "line": step.note.line,
                "python": statement(step),
                "status": step.status,
                "detail": step.detail,
                "package": step.note.package,
                "internal": step.internal,
                "warnings": step.warnings,
            }
            for step in self.steps
        ]

    def report(self, port: Path | None = None) -> str:
        """Write the table of calls, the totals, where the `port` is, and last the caveats."""
        written = [] if port is None else [f"The port is {port}, and its test is beside it."]
        return "\n".join([*self._table(), *written, *self.caveats()])

    def __str__(self) -> str:
        return self.report()

    def _table(self) -> list[str]:
        if not self.steps:
            return []
        lines = [f"line  {'answer':<16}  Python"]
        for call in self.calls():
            shown = call["python"] or call["function"]
            is_foreign = call["package"] in OTHER_PACKAGES
            if is_foreign:
                shown = f"{call['package']}::{shown}"
            lines.append(f"{call['line']:>4}  {call['status']:<16}  {shown}")
            remarks = [call["detail"], *(f"warning: {text}" for text in call["warnings"])]
            lines += [
                f"{'':<26}{comment(text)}"
                for text in remarks
                if text and call["status"] != "not needed" and not is_foreign
            ]
        notes = [step.note for step in self.steps if step.note.package not in OTHER_PACKAGES]
        versions = ", ".join(sorted({f"{note.package} {note.version}" for note in notes}))
        opening = f"Against {versions}" if versions else "In all"
        return [*lines, "", f"{opening}: {self._totals()}."]


def migrate(
    script: Path,
    words: Sequence[str] = (),
    folder: Path | None = None,
    output: Any = STANDARD_ERROR,
) -> Migration:
    """Run a script, which prints to `output`, and write its port if given a `folder`."""
    if folder is not None:
        check_folder(folder)
    with tempfile.TemporaryDirectory(prefix="arealstats-") as name:
        scratch = Path(name)
        run = watch(script, words, scratch, output)
        steps = repeat(run.notes, scratch)
        judge(steps, scratch)
        name_variables(steps)
        if folder is not None:
            text = (scratch / "script").read_bytes().splitlines()
            source = [line.decode("utf-8-sig", "replace") for line in text]
            write_port(folder, script.name, source, steps, run.error)
    return Migration(steps, run.error)

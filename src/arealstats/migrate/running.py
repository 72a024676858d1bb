"""A whole migration: run the script, repeat its calls, and write the port."""

from __future__ import annotations

import tempfile
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, get_args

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
    def succeeded(self) -> bool:
        """Whether the script ran to its end, with no mismatch and no error."""
        return not self.error and not any(s.status in ("mismatch", "error") for s in self.steps)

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

    def __str__(self) -> str:
        lines = []
        for call in self.calls():
            shown = call["python"] or call["function"]
            lines.append(f"{call['line']:>4}  {call['status']:<16}  {shown}")
            remarks = [call["detail"], *(f"warning: {text}" for text in call["warnings"])]
            lines += [
                f"{'':<26}{comment(text)}"
                for text in remarks
                if text and call["status"] != "not needed"
            ]
        counts = Counter(step.status for step in self.steps)
        totals = ", ".join(
            f"{counts[status]} {status}" for status in get_args(Status) if counts[status]
        )
        if not lines:
            return "The script made no call to spdep or smerc."
        versions = ", ".join(sorted({f"{s.note.package} {s.note.version}" for s in self.steps}))
        return "\n".join(
            [f"line  {'answer':<16}  Python", *lines, "", f"Against {versions}: {totals}."]
        )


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
        name_variables(steps)
        if folder is not None:
            text = (scratch / "script").read_bytes().splitlines()
            source = [line.decode("utf-8-sig", "replace") for line in text]
            write_port(folder, script.name, source, steps, run.error)
    return Migration(steps, run.error)

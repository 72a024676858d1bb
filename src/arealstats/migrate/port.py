"""Writing a script's translation as a Python program, with its inputs, its data and a test."""

from __future__ import annotations

import io
import json
import re
import shutil
import tempfile
import warnings
from collections import Counter
from contextlib import redirect_stdout
from pathlib import Path

from arealstats.core.errors import InputError
from arealstats.core.files import check_writable
from arealstats.core.wording import counted
from arealstats.crosscheck.recording.records import Record, write_records
from arealstats.migrate.expressions import Code, comment
from arealstats.migrate.like_r import files
from arealstats.migrate.port_checking import check_port
from arealstats.migrate.result import Migration, ToDo
from arealstats.migrate.steps import Step
from arealstats.migrate.translation.agreement import without_ids
from arealstats.migrate.translation.blocks import Program, names_in
from arealstats.migrate.translation.layout import formatted
from arealstats.migrate.translation.rules.inputs import PACKAGE, WatchedFiles
from arealstats.migrate.translation.translator import Translator

_OPENING = """\
# The port of {script}. Run it as: python port.py [FOLDER]
# It reads the script's input files from FOLDER, and by default from the copies in inputs/.
# After each change, test_port.py tells whether the answers are still R's.
"""
# The paragraphs of a port's head, with the line that gives each name.
_HEAD = (
    {"Path": "from pathlib import Path"},
    {"np": "import numpy as np", "pd": "import pandas as pd"},
    {
        "ar": "import arealstats as ar",
        "r": "from arealstats.migrate import like_r as r",
        "load": "from arealstats.migrate import load",
    },
    {"files": "files = r.Files(__file__)", "DATA": 'DATA = Path(__file__).parent / "data"'},
)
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


def _records(steps: list[Step]) -> dict[str, Record]:
    """Name each answer by its function, and by which call of that function it is in the port."""
    records, counts = {}, Counter[str]()
    for step in steps:
        if step.trial is not None:
            counts[step.trial.name] += 1
            if step.answer is not None and step.is_compared:
                name = f"{step.trial.name} {counts[step.trial.name]}, from R line {step.note.line}"
                records[name] = Record.of(step.trial, without_ids(step.answer))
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


def _text_of_port(script: str, program: Program, error: str | None) -> str:
    opening = _OPENING.format(script=comment(script))
    if re.search(r"coding[:=]", script):  # Python would take that for the file's encoding
        opening = f"# -*- coding: utf-8 -*-\n{opening}"
    used = names_in(program.lines) | {"files", "r"}  # so that a wrong FOLDER is always refused
    used |= {"Path"} if "DATA" in used else set()
    head = ["\n".join(line for name, line in part.items() if name in used) for part in _HEAD]
    ending = ["", f"r.end_as_in_r({Code.literal(error)})"] if error else []
    body = formatted(["", *program.lines, *ending])
    return "\n".join([opening, "\n\n".join(filter(None, head)), *body]).rstrip() + "\n"


def _copy_inputs(draft: Path, names: list[str], watched: WatchedFiles, sorts_by_code: bool) -> None:
    """Copy the files that the port reads, and write what it must know of them."""
    digests = {}
    for name in names:
        original = watched.originals[name]
        is_own = not name.startswith(PACKAGE)
        copy = draft / "inputs" / files.inside(name) if is_own else draft / "data" / original.name
        home = copy if original.is_dir() else copy.parent
        home.mkdir(parents=True, exist_ok=True)
        for part in files.parts_of(original):
            shutil.copyfile(part, home / part.name)
        digests[name] = files.digest_of(original)
    manifest = files.Manifest(
        format=files.FORMAT,
        version=files.VERSION,
        digests=digests,
        paths={given: name for given, name in watched.paths.items() if name in digests},
        arguments=watched.arguments,
        sorts_by_code=sorts_by_code,
    )
    (draft / files.MANIFEST).write_text(json.dumps(manifest, indent=1), encoding="utf-8")


def _write_draft(
    draft: Path, script: str, translator: Translator, program: Program, migration: Migration
) -> None:
    draft.mkdir()
    for path in program.data:
        (draft / "data").mkdir(exist_ok=True)
        shutil.copyfile(path, draft / "data" / path.name)
    _copy_inputs(draft, program.inputs, translator.files, translator.script.sorts_by_code)
    records = _records(program.steps)
    (draft / "port.py").write_text(
        _text_of_port(script, program, migration.error), encoding="utf-8"
    )
    (draft / "test_port.py").write_text(_test(migration, len(records)), encoding="utf-8")
    write_records(draft / "r_answers.json", records)


def _failure_of(draft: Path, migration: Migration) -> str | None:
    """Run the port's own test, and say why it fails where nothing led us to expect that."""
    if not migration.compared or any(call.status == "mismatch" for call in migration.calls):
        return None
    try:
        with redirect_stdout(io.StringIO()), warnings.catch_warnings(action="ignore"):
            check_port(draft / "port.py", draft / "r_answers.json")
    except (Exception, SystemExit) as error:
        return f"{type(error).__name__}: {error}"[:200]
    finally:
        shutil.rmtree(draft / "output", ignore_errors=True)
    return None


def write_port(
    folder: Path, script: str, translator: Translator, migration: Migration
) -> list[ToDo]:
    """Write port.py, test_port.py and their files, and return what is left to do by hand.

    Nothing appears until all is ready.
    """
    check_folder(folder)
    with tempfile.TemporaryDirectory(dir=folder.absolute().parent, prefix=".arealstats-") as name:
        # Each statement was checked with every column present, so that is the safe second choice.
        for drops_columns in (True, False):
            draft, program = Path(name) / str(drops_columns), translator.program(drops_columns)
            _write_draft(draft, script, translator, program, migration)
            if (failure := _failure_of(draft, migration)) is None:
                break
        folder.mkdir(exist_ok=True)
        for item in draft.iterdir():
            item.rename(folder / item.name)
    failed = [] if failure is None else [ToDo(0, "note", f"the port's test fails: {failure}")]
    return [*program.to_do, *failed]

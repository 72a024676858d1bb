"""Running the user's script in Rscript, and reading the notes that were kept of its calls."""

from __future__ import annotations

import inspect
import os
import shutil
import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO

import numpy as np

import arealstats as ar
from arealstats.core.errors import InputError
from arealstats.crosscheck.connection.installation import environment_for, rscript_on_path
from arealstats.crosscheck.errors import RError
from arealstats.crosscheck.exports import exports_of, repeating_function
from arealstats.crosscheck.resources import folder, r_sources
from arealstats.io.r.values import RValue, parsed, r_value, serialised
from arealstats.migrate.accommodations import Accommodation
from arealstats.migrate.other_packages import SOME_FUNCTIONS, WHOLE_PACKAGES
from arealstats.migrate.processes import run_to_end

STANDARD_ERROR = 2
_ALL_KEPT = "all-kept"  # the file that the watcher removes when it loses a call
# These turn R's result into a table. Ours is a table already, so it also stands for what they give.
VIEWS = ("summary.localmoransad", "as.data.frame.localmoranex")


@dataclass(frozen=True)
class Argument:
    """What a script passed: the file of its value, its R code, and the line that made it."""

    object: str
    text: str
    line: int
    is_name: bool
    edits: tuple[int, ...] = ()  # the later lines that changed a part of it, as nb[[1]] <- does


@dataclass(frozen=True)
class Note:
    """What the watcher in R noted of one call that the script made.

    `name` is that of the R function, and `listed` the name under which docs/from-r.md lists it.
    `settings` are R's global options at the time, and what R saw of the arguments' classes.
    """

    package: str
    name: str
    listed: str
    version: str
    line: int
    target: str | None  # the name that its result was given
    arguments: dict[str, Argument]
    settings: dict[str, bool]
    parts: dict[str, str]  # the file of each part of the result; that of the whole is under ""
    raw: RValue

    def text(self, key: str) -> str | None:
        """Return an item of R's note that is one string."""
        return _string(self.raw.items.get(key))


@dataclass(frozen=True)
class Run:
    """The lines of a script as it ran, the notes of its calls, and R's error if it stopped.

    `folder` is the working folder in which the script started.
    """

    source: list[str]
    notes: list[Note]
    error: str | None
    folder: Path = field(default_factory=Path.cwd)
    accommodations: list[Accommodation] = field(default_factory=list)


def _string(value: RValue | None) -> str | None:
    return None if value is None or value.data is None else value.data[0]


def _integer(value: RValue | None) -> int:
    return 0 if value is None or value.data is None else int(value.data[0])


def read_value(path: Path) -> RValue:
    """Read one of the watcher's files."""
    return parsed(path.read_bytes(), "an object of the script's")


def _argument(raw: RValue) -> Argument:
    items = raw.items
    return Argument(
        object=items["object"].data[0],
        text=items["text"].data[0],
        line=_integer(items["line"]),
        is_name=bool(items["is_name"].data[0]),
        edits=tuple(items["edits"].data.tolist()),
    )


def _note(raw: RValue) -> Note:
    items = raw.items
    arguments, settings, parts = (
        items.get(key, RValue([])).items for key in ("arguments", "settings", "parts")
    )
    files = {"": items.get("result"), **parts}
    return Note(
        package=items["package"].data[0],
        name=items["name"].data[0],
        listed=items["listed"].data[0],
        version=items["version"].data[0],
        line=_integer(items.get("line")),
        target=_string(items.get("target")),
        arguments={name: _argument(given) for name, given in arguments.items()},
        settings={name: v.data is not None and bool(v.data[0]) for name, v in settings.items()},
        parts={part: _string(file) or "" for part, file in files.items()},
        raw=raw,
    )


def _role(package: str, r_name: str) -> str:
    """Tell the watcher what to keep of a call to an R function.

    Of one that is only "listed" it keeps the line, of one that is "compared" the arguments and the
    result too, and of a "random" one also the state of the generator.
    """
    if r_name in VIEWS:
        return "compared"
    name = repeating_function(package, r_name)
    if name is None:
        return "listed"
    return "random" if "seed" in inspect.signature(getattr(ar, name)).parameters else "compared"


def _run_watched(
    plan: Mapping[str, object], scratch: Path, words: Sequence[str], output: int | IO[bytes]
) -> int:
    """Run Rscript with the profile that starts the watcher, and return its exit status."""
    program = rscript_on_path()
    sources = {"sources": np.array([str(path) for path in r_sources()], object)}
    (scratch / "plan.rds").write_bytes(serialised(r_value({**plan, **sources})))
    settings = environment_for(program) | {
        "AREALSTATS_PLAN": str(scratch / "plan.rds"),
        "R_PROFILE_USER": str(folder("r_reference") / "migrate" / "start.Rprofile"),
    }
    sys.stdout.flush()
    return run_to_end([program, *words], output, settings)


def _kept_notes(scratch: Path) -> list[Note]:
    """Read the notes of the calls in their order, and refuse them all if any was lost."""
    index = scratch / "calls"
    names = index.read_text().split() if index.exists() else []
    written = [path.name for path in scratch.glob("call-*.rds")]
    if not (scratch / _ALL_KEPT).exists() or sorted(names) != sorted(written):
        raise RError(
            "not every call of the script could be kept, so none is reported. If the disk of "
            f"{scratch.parent} is full, make room or set TMPDIR to a folder on another"
        )
    return [_note(read_value(scratch / name)) for name in names]


def watch(
    script: Path, words: Sequence[str], scratch: Path, output: int | IO[bytes] = STANDARD_ERROR
) -> Run:
    """Run a script with `words` as its arguments. What it prints goes to `output`."""
    if not script.is_file():
        raise InputError(f"cannot run {script}: there is no such file")
    if script.suffix.lower() in (".rmd", ".qmd", ".rnw"):
        raise InputError(f"{script} is a document, not a script; extract its code with knitr::purl")
    (scratch / _ALL_KEPT).touch()
    copy = shutil.copyfile(script, scratch / "script")
    plan = {
        "script": str(copy),
        "folder": str(scratch),
        "all_kept": str(scratch / _ALL_KEPT),
        "functions": {
            package: {name: _role(package, name) for name in exports_of(package)}
            for package in ("spdep", "smerc")
        },
        "whole_packages": np.array(WHOLE_PACKAGES, object),
        "some_functions": {key: np.array(names, object) for key, names in SOME_FUNCTIONS.items()},
        "profile": os.environ.get("R_PROFILE_USER", ""),
    }
    path = f"./{script}" if str(script).startswith("-") else str(script)
    status = _run_watched(plan, scratch, [path, *words], output)
    notes, error_file = _kept_notes(scratch), scratch / "error"
    if not status and not error_file.exists():
        raise RError(
            "R did not read its profile, so nothing was watched; does .Renviron set R_PROFILE_USER?"
        )
    error = error_file.read_text("utf-8", "replace").strip() if error_file.exists() else ""
    source = [line.decode("utf-8-sig", "replace") for line in copy.read_bytes().splitlines()]
    return Run(source, notes, (error or f"R ended with status {status}") if status else None)

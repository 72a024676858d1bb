"""Running the user's script in Rscript, and reading the notes that were kept of its calls."""

from __future__ import annotations

import inspect
import os
import shutil
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

import arealstats as ar
from arealstats.core.errors import InputError
from arealstats.crosscheck.connection.installation import environment_for, rscript_on_path
from arealstats.crosscheck.counterparts import COUNTERPARTS
from arealstats.crosscheck.errors import RError
from arealstats.crosscheck.exports import OTHERS
from arealstats.crosscheck.resources import folder, r_sources
from arealstats.io.r.values import RValue, parsed, r_value, serialised
from arealstats.migrate.other_packages import SOME_FUNCTIONS, WHOLE_PACKAGES
from arealstats.migrate.processes import run_to_end

STANDARD_ERROR = 2
_ALL_KEPT = "all-kept"  # the file that the watcher removes when it loses a call
# These only turn a result into the table that ours already is, and that may be handed on.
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
    """One call that the script made. `listed` is its name in docs/from-r.md."""

    package: str
    name: str
    listed: str
    version: str
    line: int
    target: str | None  # the name that its result was given
    arguments: dict[str, Argument]
    settings: dict[str, bool]
    parts: dict[str, str]  # the result's parts, and under "" the whole, by their files' names
    raw: RValue

    def text(self, key: str) -> str | None:
        """Return an item of R's note that is one string."""
        return _one(self.raw.items.get(key))


@dataclass(frozen=True)
class Run:
    """What came of a script."""

    notes: list[Note]
    error: str | None


def _one(value: RValue | None) -> Any:
    return None if value is None or value.data is None else value.data.tolist()[0]


def read_value(path: Path) -> RValue:
    """Read one of the watcher's files."""
    return parsed(path.read_bytes(), "an object of the script's")


def _argument(raw: RValue) -> Argument:
    single = {key: _one(raw.items[key]) for key in ("object", "text", "line", "is_name")}
    return Argument(**single, edits=tuple(raw.items["edits"].data.tolist()))


def _note(raw: RValue) -> Note:
    items = raw.items
    arguments, settings, parts = (
        items.get(k, RValue([])).items for k in ("arguments", "settings", "parts")
    )
    return Note(
        **{key: _one(items[key]) for key in ("package", "name", "listed", "version")},
        line=_one(items.get("line")) or 0,
        target=_one(items.get("target")),
        arguments={name: _argument(given) for name, given in arguments.items()},
        settings={name: bool(_one(value)) for name, value in settings.items()},
        parts={"": _one(items.get("result")), **{name: _one(v) for name, v in parts.items()}},
        raw=raw,
    )


def _roles() -> dict[str, dict[str, str]]:
    """Say of each R function whether to keep its data, and the random state too."""
    ours = {(c.package, c.r_name): name for name, c in COUNTERPARTS.items()}
    roles: dict[str, dict[str, str]] = {"spdep": {}, "smerc": {}}
    for group in OTHERS:
        for r_name in group.names.split():
            roles[group.package][r_name] = "listed"
            if group.kind == "alias" and group.function:
                ours[group.package, r_name] = group.function
    roles["spdep"] |= dict.fromkeys(VIEWS, "compared")
    for (package, r_name), name in ours.items():
        if package in roles:
            draws = "seed" in inspect.signature(getattr(ar, name)).parameters
            roles[package][r_name] = "random" if draws else "compared"
    return roles


def _run_watched(plan: dict[str, Any], scratch: Path, words: Sequence[str], output: Any) -> int:
    """Run Rscript with the profile that starts the watcher, and return its exit status."""
    program = rscript_on_path()
    sources = {"sources": np.array([str(path) for path in r_sources()], object)}
    (scratch / "plan.rds").write_bytes(serialised(r_value(plan | sources)))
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


def watch(script: Path, words: Sequence[str], scratch: Path, output: Any = STANDARD_ERROR) -> Run:
    """Run a script with `words` as its arguments. What it prints goes to `output`."""
    if not script.is_file():
        raise InputError(f"cannot run {script}: there is no such file")
    if script.suffix.lower() in (".rmd", ".qmd", ".rnw"):
        raise InputError(f"{script} is a document, not a script; extract its code with knitr::purl")
    (scratch / _ALL_KEPT).touch()
    plan = {
        "script": str(shutil.copyfile(script, scratch / "script")),
        "folder": str(scratch),
        "all_kept": str(scratch / _ALL_KEPT),
        "functions": _roles(),
        "whole_packages": np.array(WHOLE_PACKAGES, object),
        "some_functions": {key: np.array(names, object) for key, names in SOME_FUNCTIONS.items()},
        "profile": os.environ.get("R_PROFILE_USER", ""),
    }
    path = f"./{script}" if str(script).startswith("-") else str(script)
    status = _run_watched(plan, scratch, [path, *words], output)
    notes, said = _kept_notes(scratch), scratch / "error"
    if not status and not said.exists():
        raise RError(
            "R did not read its profile, so nothing was watched; does .Renviron set R_PROFILE_USER?"
        )
    error = said.read_text("utf-8", "replace").strip() if said.exists() else ""
    return Run(notes, (error or f"R ended with status {status}") if status else None)

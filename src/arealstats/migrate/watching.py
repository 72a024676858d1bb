"""Running the user's script in Rscript, and reading the notes that were kept of its calls."""

from __future__ import annotations

import inspect
import os
import sys
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import IO, cast

import numpy as np
from numpy.typing import NDArray

import arealstats as ar
from arealstats.core.errors import InputError
from arealstats.crosscheck.connection.installation import environment_for, rscript_on_path
from arealstats.crosscheck.errors import RError
from arealstats.crosscheck.exports import exports_of, repeating_function
from arealstats.crosscheck.resources import folder, r_sources
from arealstats.io.r.values import RValue, parsed, r_value, serialised
from arealstats.migrate.accommodations import Accommodation, Kind
from arealstats.migrate.decoding import Text, read_code
from arealstats.migrate.documents import DOCUMENT_SUFFIXES, Document, read_documents
from arealstats.migrate.other_packages import SOME_FUNCTIONS, WHOLE_PACKAGES, WRAPPERS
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
    plan: Mapping[str, object],
    scratch: Path,
    words: Sequence[str],
    output: int | IO[bytes],
    start: Path,
) -> int:
    """Run Rscript with the profile that starts the watcher, and return its exit status.

    `start` is R's working folder.
    """
    program = os.path.abspath(rscript_on_path())
    sources = {"sources": _strings(map(str, r_sources()))}
    (scratch / "plan.rds").write_bytes(serialised(r_value({**plan, **sources})))
    settings = environment_for(program) | {
        "AREALSTATS_PLAN": str(scratch / "plan.rds"),
        "R_PROFILE_USER": str(folder("r_reference") / "migrate" / "start.Rprofile"),
    }
    sys.stdout.flush()
    return run_to_end([program, *words], output, settings, start)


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


def _kept_accommodations(scratch: Path) -> list[Accommodation]:
    """Read what R did differently from a plain run, in the order in which it did so."""
    files = sorted(
        scratch.glob("accommodation-*.rds"), key=lambda file: int(file.stem.split("-")[-1])
    )
    found = [
        Accommodation(
            kind=cast(Kind, items["kind"].data[0]),
            line=_integer(items["line"]),
            subject=items["subject"].data[0],
            detail=items["detail"].data[0],
        )
        for items in (read_value(file).items for file in files)
    ]
    return list(dict.fromkeys(found))  # each fork of R notes its own


def _strings(items: Iterable[str]) -> NDArray[np.object_]:
    return np.array(list(items), object)


def _document_for_r(document: Document) -> dict[str, object]:
    return {
        "path": str(document.path),
        "folder": str(document.folder),
        "size": len(document.text.lines),
        "params": document.params,
        "defaults": document.defaults,
        "pieces": [asdict(piece) | {"code": _strings(piece.code)} for piece in document.pieces],
    }


def _plan_of_watching(scratch: Path) -> dict[str, object]:
    """Tell the watcher which functions to watch, and where to keep its notes."""
    return {
        "folder": str(scratch),
        "all_kept": str(scratch / _ALL_KEPT),
        "functions": {
            package: {name: _role(package, name) for name in exports_of(package)}
            for package in ("spdep", "smerc", "spatialreg")
        },
        "whole_packages": _strings(WHOLE_PACKAGES),
        "some_functions": {key: _strings(names) for key, names in SOME_FUNCTIONS.items()},
        "wrappers": {key: _strings(names) for key, names in WRAPPERS.items()},
        "profile": os.environ.get("R_PROFILE_USER", ""),
    }


def _file_to_run(script: Path, text: Text, copy: Path, *, is_document: bool) -> str:
    if is_document:
        return str(folder("r_reference") / "migrate" / "document.Rscript")
    if not text.is_plain:
        return str(copy)
    return f"./{script}" if str(script).startswith("-") else str(script)


def _error_of(status: int, scratch: Path) -> str | None:
    """Return the error that stopped R, if its exit status says that one did."""
    file = scratch / "error"
    if not status and not file.exists():
        raise RError(
            "R did not read its profile, so nothing was watched; does .Renviron set R_PROFILE_USER?"
        )
    error = file.read_text("utf-8", "replace").strip() if file.exists() else ""
    return (error or f"R ended with status {status}") if status else None


def watch(
    script: Path, words: Sequence[str], scratch: Path, output: int | IO[bytes] = STANDARD_ERROR
) -> Run:
    """Run a script or a document with `words` as its arguments. What it prints goes to `output`."""
    if not script.is_file():
        raise InputError(f"cannot run {script}: there is no such file")
    if script.suffix.lower() == ".rnw":
        raise InputError(f"{script} is a Sweave document; extract its code with knitr::purl")
    documents = read_documents(script) if script.suffix.lower() in DOCUMENT_SUFFIXES else []
    texts = [document.text for document in documents] or [read_code(script)]
    start = documents[0].folder if documents else Path.cwd()
    (scratch / _ALL_KEPT).touch()
    copy = scratch / "script"  # for a document, R writes its code here
    copy.write_bytes(b"" if documents else "".join(f"{line}\n" for line in texts[0].lines).encode())
    plan = _plan_of_watching(scratch) | {
        "script": str(copy),
        "path": script.name if documents else str(script),
        "full_path": str(script.resolve()),
        "is_copy": bool(documents) or not texts[0].is_plain,
        "code_page": texts[0].code_page or "",
        "documents": [_document_for_r(document) for document in documents],
    }
    file = _file_to_run(script, texts[0], copy, is_document=bool(documents))
    status = _run_watched(plan, scratch, [file, *words], output, start)
    readings = [reading for text in texts for reading in text.accommodations]
    return Run(
        source=[line.decode("utf-8", "replace") for line in copy.read_bytes().splitlines()],
        notes=_kept_notes(scratch),
        error=_error_of(status, scratch),
        folder=start,
        accommodations=readings + _kept_accommodations(scratch),
    )

"""Where a port reads and writes, and whether its frozen values still hold for those files."""

from __future__ import annotations

import hashlib
import json
import sys
from collections.abc import Iterable, Sized
from pathlib import Path, PurePosixPath
from typing import NoReturn, TypedDict

from arealstats.core.errors import InputError, listing
from arealstats.core.types import File
from arealstats.migrate.like_r.text import COLLATION

FORMAT, VERSION = "arealstats-inputs", 1
MANIFEST = "inputs.json"
_BESIDE_SHAPEFILE = (".dbf", ".shx", ".prj", ".cpg")
_IN_FOLDER = (".shp", *_BESIDE_SHAPEFILE)


class Manifest(TypedDict):
    """What ``inputs.json`` holds.

    `digests` has a hash of each input. `paths` has the name under which the port looks for each
    file that the script named in another way, as by an absolute path.
    """

    format: str
    version: int
    digests: dict[str, str]
    paths: dict[str, str]
    arguments: list[str]
    sorts_by_code: bool


def parts_of(path: Path) -> list[Path]:
    """List the files that hold an input: a shapefile, or a folder of them, has several."""
    if path.is_dir():
        return sorted(part for part in path.iterdir() if part.suffix.lower() in _IN_FOLDER)
    beside = [
        part
        for part in (path.parent.iterdir() if path.suffix.lower() == ".shp" else ())
        if part.stem == path.stem and part.suffix.lower() in _BESIDE_SHAPEFILE
    ]
    return [path, *sorted(beside)]


def digest_of(path: Path) -> str:
    """Return a hash of all that an input holds, or "" if it does not exist."""
    if not path.exists():
        return ""
    digest = hashlib.sha256()
    for part in parts_of(path):
        with part.open("rb") as file:
            digest.update(hashlib.file_digest(file, "sha256").digest())
    return digest.hexdigest()


def inside(name: str) -> PurePosixPath:
    """Return a relative path that cannot leave the folder to which it is joined."""
    path = PurePosixPath(name.replace("\\", "/"))
    if path.is_absolute() or ":" in name or name.startswith("~"):
        return PurePosixPath(path.name)
    return PurePosixPath(*("parent" if part == ".." else part for part in path.parts))


class Files:
    """The files of a port, which is run as ``python port.py [FOLDER [ARGUMENT ...]]``.

    Parameters
    ----------
    port : path
        The port's own file, ``__file__``.

    Attributes
    ----------
    folder : Path or None
        The folder of inputs that was asked for. Without one, the port reads its own copies.
    arguments : list of str
        What the script got from ``commandArgs(TRUE)``, unless other words follow the folder.
    """

    def __init__(self, port: File) -> None:
        self._home = Path(port).parent
        self._manifest: Manifest = json.loads((self._home / MANIFEST).read_text("utf-8"))
        if (self._manifest.get("format"), self._manifest.get("version")) != (FORMAT, VERSION):
            raise InputError(
                f"{MANIFEST} is not {FORMAT!r} of version {VERSION}; upgrade arealstats"
            )
        words = sys.argv[1:] if Path(sys.argv[0]).name == Path(port).name else []
        self.folder = Path(words[0]) if words else None
        self.arguments = words[1:] or self._manifest["arguments"]
        self._written: set[PurePosixPath] = set()
        if self.folder is not None and not self.folder.is_dir():
            raise SystemExit(f"{self.folder} is not a folder. Usage: python port.py [FOLDER]")
        COLLATION.by_code = self._manifest["sorts_by_code"]

    def _place(self, name: str) -> Path:
        name = self._manifest["paths"].get(name, name)
        if name.startswith("package:"):
            return self._home / "data" / name.removeprefix("package:")
        if inside(name) in self._written:
            return self._home / "output" / inside(name)
        if self.folder is None:
            return self._home / "inputs" / inside(name)
        return self.folder / (inside(name) if Path(name).expanduser().is_absolute() else name)

    def input(self, name: str) -> Path:
        """Return where the file is that the script read under this name."""
        if not (path := self._place(name)).exists():
            raise SystemExit(f"The port stops, since it cannot find {path}.")
        return path

    def output(self, name: str) -> Path:
        """Return where to write a file of the script's: in ``output/``, so that R's is kept."""
        self._written.add(inside(name))
        path = self._home / "output" / inside(name)
        path.parent.mkdir(parents=True, exist_ok=True)
        return path

    def _changed(self, names: Iterable[str]) -> list[str]:
        digests = self._manifest["digests"]
        return [name for name in names if digest_of(self._place(name)) != digests[name]]

    def require_unchanged(self, *names: str, line: int) -> None:
        """Stop unless the named inputs, and the arguments, are those that R had."""
        changed = self._changed(names)
        if self.arguments != self._manifest["arguments"]:
            changed.append("the list of arguments")
        if changed:
            stop(line, f"its value is frozen, and came from {listing(changed)}, which has changed")

    def require_own(self, *, line: int) -> None:
        """Stop unless the port runs on its own copies, since R may have read any file here."""
        if self.folder is not None:
            stop(line, "its value is frozen, and it is not known which files it came from")
        self.require_unchanged(*self._manifest["digests"], line=line)


def stop(line: int, reason: str) -> NoReturn:
    """End the port at a line of the R script."""
    raise SystemExit(f"port.py stops at R line {line}: {reason}. Port that line by hand.")


def end_as_in_r(error: str) -> None:
    """Say that the port is not the whole script, since R got no further when the port was made."""
    print(f"The port ends here, where the script stopped in R. {error}", file=sys.stderr)


def count_of(areas: Sized, *, written: int, line: int) -> int:
    """Return the number of areas, and stop if the script has another written in it."""
    if len(areas) != written:
        stop(line, f"the script counts on {written} areas, but there are {len(areas)}")
    return len(areas)

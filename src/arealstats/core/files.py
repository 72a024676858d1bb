"""Writing a file all at once, or not at all."""

import errno
import os
import shutil
import stat
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from arealstats.core.errors import InputError
from arealstats.core.types import File

_WELL_KNOWN = """.pdf .doc .docx .odt .rtf .pptx .xls .xlsx .ods .csv .tsv .png .jpg .jpeg .svg .zip
    .json .geojson .gpkg .shp .parquet .ipynb .md .tex"""


def as_path(file: object) -> Path:
    """Check that `file` is a path."""
    if not isinstance(file, str | os.PathLike):
        raise InputError(f"a file name is needed; got {type(file).__name__}")
    return Path(file)


@contextmanager
def _writing(file: File) -> Iterator[None]:
    """Turn the system's refusal into one that names the destination."""
    try:
        yield
    except OSError as error:
        raise InputError(f"cannot write {file}: {error.strerror or error}") from error


@contextmanager
def _draft_for(path: Path) -> Iterator[Path]:
    """Yield a path of the same name in a temporary folder beside `path`, on its file system."""
    with tempfile.TemporaryDirectory(dir=path.parent, prefix=".arealstats-") as folder:
        yield Path(folder) / path.name


def _is_stream(path: Path) -> bool:
    """Tell whether a path is a device or a pipe, which is written to and cannot be replaced."""
    return path.exists() and not (path.is_file() or path.is_dir())


def _is_protected(path: Path) -> bool:
    """Tell whether a file is another user's in a sticky folder, where only they may replace it."""
    folder = path.parent.stat()
    if not (folder.st_mode & stat.S_ISVTX and path.exists()):
        return False
    return os.geteuid() not in (0, folder.st_uid, path.stat().st_uid)


def check_writable(file: File) -> None:
    """Refuse a place where no file or folder can be made.

    It writes a draft there and removes it. Permission bits would not tell of a read-only file
    system, a full disk or a network share's own rules.
    """
    path = Path(os.path.realpath(file))
    with _writing(file):
        with _draft_for(path) as draft:
            draft.write_bytes(b"\n")
        if _is_protected(path):
            raise PermissionError(errno.EPERM, "it belongs to another user")


def _destination(file: File) -> Path:
    """Refuse a name that is a folder's, or whose folder does not exist."""
    path = as_path(file)
    with _writing(file):
        if path.is_dir():
            raise InputError(f"cannot write {path}: it is a folder")
        if not path.parent.is_dir():
            raise InputError(f"cannot write {path}: there is no folder {path.parent}")
    return path


def check_output(file: File, inputs: Iterable[File] = ()) -> Path:
    """Refuse a destination that cannot be written, or that is one of `inputs`."""
    path = _destination(file)
    for source in inputs:
        if path.exists() and Path(source).exists() and path.samefile(source):
            raise InputError(
                f"{path} is an input, and will not be overwritten; choose another name"
            )
    if not _is_stream(path):
        check_writable(path)
    elif not os.access(path, os.W_OK):
        raise InputError(f"cannot write {path}: {os.strerror(errno.EACCES)}")
    return path


@contextmanager
def replacing(file: File) -> Iterator[Path]:
    """Yield a path to write to, which takes the place of `file` only if all goes well."""
    path = _destination(file)
    if _is_stream(path):
        yield path
        return
    path = Path(os.path.realpath(path))
    with _writing(file), _draft_for(path) as draft:
        yield draft
        with draft.open("rb+") as written:
            os.fsync(written.fileno())  # a full disk may show only now
        if path.exists():
            shutil.copymode(path, draft)
        draft.replace(path)


def write_text(file: File, text: str, encoding: str = "utf-8") -> None:
    """Write text atomically."""
    with replacing(file) as draft:
        draft.write_text(text, encoding=encoding, newline="")


def check_ending(file: File, holds: str, *endings: str) -> None:
    """Refuse a name whose ending promises a well-known format other than `endings`."""
    ending = as_path(file).suffix.lower()
    if ending in _WELL_KNOWN.split() and ending not in endings:
        raise InputError(
            f"cannot write {file}: it would hold {holds}; end the name in {endings[0]}"
        )

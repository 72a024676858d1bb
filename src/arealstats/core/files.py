"""Writing a file all at once, or not at all."""

import os
import shutil
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from arealstats.core.errors import InputError
from arealstats.core.types import File

_WELL_KNOWN = """.pdf .doc .docx .odt .rtf .pptx .xls .xlsx .ods .csv .tsv .png .jpg .jpeg .svg .zip
    .json .geojson .gpkg .shp .parquet .ipynb .md .tex"""


def as_path(file: Any) -> Path:
    """Check that `file` is a path."""
    if not isinstance(file, str | os.PathLike):
        raise InputError(f"a file name is needed; got {type(file).__name__}")
    return Path(file)


def check_output(file: Any, inputs: Iterable[Any] = ()) -> Path:
    """Refuse a destination that cannot be written, or that is one of `inputs`."""
    path = as_path(file)
    if path.is_dir() or not path.parent.is_dir():
        problem = "it is a folder" if path.is_dir() else f"there is no folder {path.parent}"
        raise InputError(f"cannot write {path}: {problem}")
    for source in inputs:
        if path.exists() and Path(source).exists() and path.samefile(source):
            raise InputError(
                f"{path} is an input, and will not be overwritten; choose another name"
            )
    return path


@contextmanager
def replacing(file: Any) -> Iterator[Path]:
    """Yield a path to write to, which takes the place of `file` only if all goes well."""
    path = check_output(file).resolve()
    if path.exists() and not path.is_file():  # a device or a pipe cannot be replaced
        yield path
        return
    try:
        with tempfile.TemporaryDirectory(dir=path.parent, prefix=".arealstats-") as folder:
            draft = Path(folder) / path.name
            yield draft
            with draft.open("rb+") as written:
                os.fsync(written.fileno())  # a full disk may show only now
            if path.exists():
                shutil.copymode(path, draft)
            draft.replace(path)
    except OSError as error:
        raise InputError(f"cannot write {file}: {error.strerror or error}") from error


def write_text(file: Any, text: str, encoding: str = "utf-8") -> None:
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

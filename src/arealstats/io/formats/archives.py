"""Telling a file's kind by its name, and opening compressed files and zip archives."""

import bz2
import gzip
import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Callable
from pathlib import Path, PurePosixPath
from typing import IO

from arealstats.core.errors import InputError
from arealstats.core.files import as_path
from arealstats.core.memory import require_memory
from arealstats.core.types import File

_FAILURES = (OSError, EOFError, ValueError, zlib.error, lzma.LZMAError, zipfile.BadZipFile)
MEMORY_PER_BYTE = 20.0  # bytes of memory for each byte of a table's text, at worst


def ending(path: Path | PurePosixPath) -> str:
    """Return the ending that tells a file's format: ".csv" for cases.CSV.gz."""
    packed = path.suffix.lower() in (".gz", ".bz2", ".xz")
    return (path.with_suffix("") if packed else path).suffix.lower()


def is_r_file(file: File) -> bool:
    """Tell whether a file's name says that R saved it."""
    return as_path(file).suffix.lower() in (".rds", ".rda", ".rdata")


def _read_within_memory(file: object, stream: IO[bytes] | io.BufferedIOBase) -> bytes:
    parts: list[bytes] = []
    while part := stream.read(2**24):
        parts.append(part)
        require_memory(MEMORY_PER_BYTE * sum(map(len, parts)), f"reading {file}", "split the file")
    return b"".join(parts)


def _open_zstd(packed: io.BytesIO) -> IO[bytes]:
    import pyarrow as pa

    return pa.CompressedInputStream(packed, "zstd")


_COMPRESSIONS: dict[bytes, Callable[[io.BytesIO], IO[bytes] | io.BufferedIOBase]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh[1-9]1AY": bz2.open,
    b"\xfd7zXZ": lzma.open,
    b"\\(\xb5/\xfd": _open_zstd,
}


def unpacked(file: object, data: bytes) -> bytes:
    """Undo gzip, bzip2, xz or zstd, by the content and whatever the name."""
    opener = next((way for mark, way in _COMPRESSIONS.items() if re.match(mark, data)), None)
    try:
        return data if opener is None else _read_within_memory(file, opener(io.BytesIO(data)))
    except InputError:
        raise
    except _FAILURES:
        raise InputError(f"{file} is damaged or cut short") from None


def members(file: object, source: Path | bytes) -> list[str]:
    """List the files in a zip, without the hidden ones that macOS adds."""
    try:
        with zipfile.ZipFile(io.BytesIO(source) if isinstance(source, bytes) else source) as zipped:
            return [
                name for name in zipped.namelist() if not re.search(r"(^|/)(\.[^/]|__M|$)", name)
            ]
    except _FAILURES as error:
        raise InputError(f"{file} cannot be read as a zip or a workbook: {error}") from None


def member(file: object, data: bytes, name: str) -> bytes:
    """Read one file of a zip."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as zipped:
            return _read_within_memory(file, zipped.open(name))
    except InputError:
        raise
    except (*_FAILURES, RuntimeError) as error:  # RuntimeError: a password, or a rare method
        raise InputError(f"{name} cannot be taken out of {file}: {error}") from None

"""The numbers and strings of which R's files are made, in its binary and its text formats."""

import codecs
import re
import struct
from typing import Protocol

import numpy as np

from arealstats.core.types import Array, Bools, Floats

NA_INTEGER = -(2**31)
_NA_MARK = 1954  # the low half of the NaN that stands for a missing double
_NA_DOUBLE = float(np.array(0x7FF8 << 48 | _NA_MARK, np.uint64).view(np.float64))
_Item = type[np.int32 | np.float64 | np.uint8]


def is_na(doubles: Floats) -> Bools:
    """Tell R's NA from any other NaN."""
    return np.isnan(doubles) & (doubles.view(np.uint64) & 0xFFFFFFFF == _NA_MARK)


def quieted(doubles: Floats) -> Floats:
    """Give each NA or NaN the form that numpy computes with; of R's own form it warns."""
    return np.where(is_na(doubles), _NA_DOUBLE, np.where(np.isnan(doubles), np.nan, doubles))


class Stream(Protocol):
    """A file's items in order. Each method raises `ValueError` if the file ends too soon."""

    def integer(self) -> int:
        """Read one integer."""

    def array(self, dtype: _Item, length: int) -> Array:
        """Read integers, doubles or raw bytes."""

    def string(self, length: int) -> bytes:
        """Read a string of so many bytes."""

    def is_spent(self) -> bool:
        """Tell whether all has been read."""


class _Binary:
    def __init__(self, data: bytes, start: int, order: str) -> None:
        self._data, self._at, self._order = data, start, order
        self._integer = struct.Struct(f"{order}i")

    def _advance(self, size: int) -> int:
        start = self._at
        if not 0 <= size <= len(self._data) - start:
            raise ValueError("it ends too soon")
        self._at += size
        return start

    def integer(self) -> int:
        return int(self._integer.unpack_from(self._data, self._advance(4))[0])

    def array(self, dtype: _Item, length: int) -> Array:
        stored = np.dtype(dtype).newbyteorder(">" if self._order == ">" else "<")
        start = self._advance(length * stored.itemsize)
        return np.frombuffer(self._data, stored, length, start).astype(dtype)

    def string(self, length: int) -> bytes:
        start = self._advance(length)
        return self._data[start : start + length]

    def is_spent(self) -> bool:
        return self._at == len(self._data)


def _double(word: bytes) -> float:
    if word == b"NA":
        return _NA_DOUBLE
    return float.fromhex(word.decode()) if b"x" in word else float(word)


class _Text:
    """What ``ascii = TRUE`` writes: an item on each line, with C's escapes in strings."""

    def __init__(self, data: bytes, start: int) -> None:
        # The last line is dropped if it has no end, since its number may have been cut.
        self._lines, self._at = data[start:].replace(b"\r\n", b"\n").split(b"\n")[:-1], 0

    def _take(self, count: int) -> list[bytes]:
        if not 0 <= count <= len(self._lines) - self._at:
            raise ValueError("it ends too soon")
        self._at += count
        return self._lines[self._at - count : self._at]

    def integer(self) -> int:
        return int(self._take(1)[0])

    def array(self, dtype: _Item, length: int) -> Array:
        words = self._take(length)
        if dtype is np.int32:
            return np.array([NA_INTEGER if word == b"NA" else int(word) for word in words], dtype)
        if dtype is np.uint8:
            return np.array([int(word, 16) for word in words], dtype)
        return np.array([_double(word) for word in words], dtype)

    def string(self, length: int) -> bytes:
        # Python knows all of C's escapes but that of the question mark.
        escaped = re.sub(rb"\\(\?)|(\\.)", rb"\1\2", self._take(1)[0])
        text = codecs.decode(escaped, "unicode_escape").encode("latin-1")
        if len(text) != length:
            raise ValueError("a string is not of its stated length")
        return text

    def is_spent(self) -> bool:
        return self._at == len(self._lines)


def is_workspace(data: bytes) -> bool:
    """Tell whether ``save`` wrote these bytes, and not ``saveRDS``."""
    return data.startswith(b"RD")


def stream_of(data: bytes) -> Stream:
    """Open the bytes of either kind of file, in the format that their first line names."""
    head = re.match(rb"(?:RD[ABX][23]\r?\n)?([ABX])\r?\n", data)
    if head is None:
        raise ValueError("it does not begin as R's files do")
    if head[1] == b"A":
        return _Text(data, head.end())
    return _Binary(data, head.end(), ">" if head[1] == b"X" else "<")

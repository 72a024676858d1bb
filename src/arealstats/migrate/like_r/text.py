"""R's functions of text, and the order in which it sorts text."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from arealstats.core.columns.collation import dictionary_order
from arealstats.core.errors import InputError
from arealstats.migrate.like_r.vectors import (
    Vector,
    as_character,
    as_logical,
    is_scalar,
    kind_of,
    like,
    members,
    recycled,
    vector,
    which,
)

_RESERVED = (
    "if", "else", "repeat", "while", "function", "for", "next", "break", "in", "TRUE", "FALSE",
    "NULL", "Inf", "NaN", "NA",
)  # fmt: skip
_CLASSES = {
    "[:digit:]": "0-9",
    "[:space:]": r"\s",
    "[:punct:]": r"!-/:-@\[-`{-~",
}
_FIELD = re.compile(r"%[-+ 0#]*\d*(?:\.\d+)?[a-zA-Z%]")


@dataclass
class Collation:
    """How R sorted text when the port was made: as a dictionary does, or by character codes."""

    by_code: bool = False


COLLATION = Collation()


def sort_key(text: str) -> tuple[object, ...]:
    """Order text as R did when the port was made."""
    return (text,) if COLLATION.by_code else dictionary_order(text)


def make_names(names: Iterable[str]) -> list[str]:
    """Make distinct R names of a file's headings, as ``read.csv`` does: "a b" is "a.b"."""
    valid = []
    for name in names:
        start = "" if re.match(r"[^\W\d_]|\.(?!\d)", name) else "X"
        valid.append(re.sub(r"[^\w.]", ".", start + name) + ("." if name in _RESERVED else ""))
    distinct: list[str] = []
    for name in valid:
        candidate, count = name, 0
        while candidate in distinct or (count and candidate in valid):
            count += 1
            candidate = f"{name}.{count}"
        distinct.append(candidate)
    return distinct


def _each(x: Vector, change: Callable[[str], object]) -> Vector:
    texts = vector(as_character(vector(x)))
    changed = vector([None if pd.isna(text) else change(text) for text in texts])
    return like(x, changed.set_axis(texts.index))


def paste(*parts: Vector, sep: str = " ", collapse: str | None = None) -> Vector:
    """R's ``paste``, which writes a missing value as "NA"."""
    texts = [vector(as_character(vector(part))).fillna("NA") for part in parts]
    size = max(map(len, texts))
    columns = [recycled(part if len(part) else "", size) for part in texts]
    joined = [sep.join(row) for row in zip(*columns, strict=True)]
    if collapse is not None:
        return collapse.join(joined)
    return joined[0] if all(map(is_scalar, parts)) else pd.Series(joined, dtype="string")


def paste0(*parts: Vector, collapse: str | None = None) -> Vector:
    """R's ``paste0``."""
    return paste(*parts, sep="", collapse=collapse)


def _field(form: str, value: float | str) -> str:
    if pd.isna(value) or value in (np.inf, -np.inf):
        width = re.match(r"%[-+ 0#]*(\d*)", form)
        return f"%{'-' if '-' in form else ''}{width[1] if width else ''}s" % paste(value)
    if form[-1] in "di" and value != int(value):
        raise InputError(f"{form} needs a whole number; got {value}")
    return form % (as_character(value) if form[-1] == "s" else value)


def sprintf(fmt: str, *values: Vector) -> Vector:
    """R's ``sprintf``, which takes vectors."""

    def filled(row: Iterable[float | str]) -> str:
        items = iter(row)
        return _FIELD.sub(lambda at: "%" if at[0] == "%%" else _field(at[0], next(items)), fmt)

    if all(map(is_scalar, values)):
        return filled(vector(value).iloc[0] for value in values)
    size = max(len(vector(value)) for value in values)
    rows = zip(*(recycled(value, size) for value in values), strict=True)
    return pd.Series([filled(row) for row in rows], dtype="string")


def substr(x: Vector, start: int, stop: int = 1_000_000) -> Vector:
    """R's ``substr``: the characters from `start` to `stop`, counted from 1."""
    return _each(x, lambda text: text[max(int(start), 1) - 1 : max(int(stop), 0)])


def nchar(x: Vector) -> Vector:
    """R's ``nchar``."""
    return _each(x, len)


def toupper(x: Vector) -> Vector:
    """R's ``toupper``, which leaves a letter such as ß that has no single capital."""
    return _each(x, lambda text: "".join(c.upper() if len(c.upper()) == 1 else c for c in text))


def tolower(x: Vector) -> Vector:
    """R's ``tolower``."""
    return _each(x, str.lower)


def trimws(x: Vector) -> Vector:
    """R's ``trimws``."""
    return _each(x, lambda text: text.strip(" \t\r\n"))


def str_pad(string: Vector, width: int, side: str = "left", pad: str = " ") -> Vector:
    """stringr's ``str_pad``, on the left or on the right."""
    method = {"left": str.rjust, "right": str.ljust}[side]
    return _each(string, lambda text: method(text, int(width), pad))


def _pattern(pattern: str, fixed: bool, ignore_case: bool) -> re.Pattern[str]:
    if fixed:
        return re.compile(re.escape(pattern))
    for name, letters in _CLASSES.items():
        pattern = pattern.replace(name, letters)
    if "[:" in pattern or "\\<" in pattern or "\\>" in pattern:
        raise InputError(f"the pattern {pattern!r} has another meaning in Python")
    return re.compile(pattern, re.IGNORECASE if ignore_case else 0)


def _substituted(found: re.Pattern[str], new: str, x: Vector, fixed: bool, count: int) -> Vector:
    return _each(x, lambda text: found.sub((lambda _: new) if fixed else new, text, count))


def gsub(
    pattern: str, replacement: str, x: Vector, ignore_case: bool = False, *, fixed: bool = False
) -> Vector:
    """R's ``gsub``."""
    return _substituted(_pattern(pattern, fixed, ignore_case), replacement, x, fixed, 0)


def sub(
    pattern: str, replacement: str, x: Vector, ignore_case: bool = False, *, fixed: bool = False
) -> Vector:
    """R's ``sub``."""
    return _substituted(_pattern(pattern, fixed, ignore_case), replacement, x, fixed, 1)


def grepl(pattern: str, x: Vector, ignore_case: bool = False, *, fixed: bool = False) -> Vector:
    """R's ``grepl``, which is False for missing text."""
    found = _pattern(pattern, fixed, ignore_case)
    texts = vector(as_character(vector(x)))
    flags = [isinstance(text, str) and bool(found.search(text)) for text in texts]
    return like(x, pd.Series(flags, texts.index, bool))


def grep(
    pattern: str, x: Vector, ignore_case: bool = False, *, value: bool = False, fixed: bool = False
) -> pd.Series:
    """R's ``grep``: the positions from 1, or with `value` the texts, that match."""
    flags = vector(grepl(pattern, vector(x), ignore_case, fixed=fixed))
    return vector(as_character(vector(x)))[flags].reset_index(drop=True) if value else which(flags)


def str_detect(string: Vector, pattern: str, negate: bool = False) -> Vector:
    """stringr's ``str_detect``, which is missing for missing text."""
    found = _pattern(pattern, False, False)
    return as_logical(_each(string, lambda text: bool(found.search(text)) != negate))


def starts_with(x: Vector, prefix: str) -> Vector:
    """R's ``startsWith``."""
    return as_logical(_each(x, lambda text: text.startswith(prefix)))


def ends_with(x: Vector, suffix: str) -> Vector:
    """R's ``endsWith``."""
    return as_logical(_each(x, lambda text: text.endswith(suffix)))


def str_sub(string: Vector, start: int = 1, end: int = -1) -> Vector:
    """stringr's ``str_sub``. A negative position counts from the end."""

    def part(text: str) -> str:
        first, last = (int(k) if k >= 0 else len(text) + 1 + int(k) for k in (start, end))
        return text[max(first, 1) - 1 : max(last, 0)]

    return _each(string, part)


def str_trim(string: Vector) -> Vector:
    """stringr's ``str_trim``, which takes off any kind of space."""
    return _each(string, str.strip)


def str_c(*parts: Vector, sep: str = "") -> Vector:
    """stringr's ``str_c``, which is missing where any part is."""
    joined = paste(*parts, sep=sep)
    size = len(vector(joined))
    is_missing = np.any([recycled(part, size).isna() for part in parts], axis=0)
    return like(joined, vector(joined).mask(is_missing))


def format_c(x: Vector, *, width: int = 0, format: str | None = None, flag: str = "") -> Vector:
    """R's ``formatC``, of whole numbers, as for ids that start with zeros."""
    values = vector(x)
    is_whole = format == "d" or (format is None and values.dtype.kind == "i")
    if not is_whole or values.hasnans or flag not in ("", "0") or kind_of(x) != "numeric":
        raise InputError("formatC is followed only for whole numbers, of which none is missing")
    return sprintf(f"%{flag}{int(width) or ''}d", x)


def cat(*parts: object, sep: str = " ") -> None:
    """R's ``cat``, which prints seven digits of a number and adds no new line."""
    items = [item for part in parts for item in members(part)]
    words = [
        f"{item:.7g}"
        if isinstance(item, float) and pd.notna(item)
        else str(vector(paste(vector([item]))).iloc[0])
        for item in items
    ]
    print(sep.join(words), end="\n" if "\n" in sep else "")

"""R's functions of text, and the order in which it sorts text."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass

import pandas as pd

from arealstats.core.columns.collation import dictionary_order
from arealstats.core.errors import InputError
from arealstats.migrate.like_r.vectors import (
    Vector,
    as_character,
    is_scalar,
    like,
    members,
    recycled,
    vector,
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
    if pd.isna(value):
        width = re.match(r"%[-+ 0#]*(\d*)", form)
        return f"%{'-' if '-' in form else ''}{width[1] if width else ''}s" % "NA"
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

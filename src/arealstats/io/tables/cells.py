"""Cells, not yet read as numbers. They are kept in Arrow arrays, so that long tables are quick."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute

from arealstats.core.types import Bools, Floats, Ints

pc: Any = pyarrow.compute  # its functions are made at import
TEXT = pa.large_string()
_INVISIBLE = {**dict.fromkeys(map(ord, "\u200b\u200e\u200f\ufeff")), 0xA0: " "}
# Text of these letters alone is already in its composed form, with nothing invisible.
_UNUSUAL = r"[^\x{20}-\x{7e}\x{a1}-\x{2ff}\x{400}-\x{482}\x{4e00}-\x{9fff}]"


def tidy(text: str) -> str:
    """Trim a cell, and undo what spreadsheets and `write_results` do to keep text as text."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE))
    text = text.strip()
    if text.startswith('="') and text.endswith('"'):
        return text[2:-1]
    return text[1:] if re.match(r"'(?:[-=+@]|\d+$)", text) else text


def fold(name: object) -> str:
    """Reduce a column name to what must match: not its case, nor spaces against underscores."""
    return "_".join(str(name).casefold().split())


def id_text(cell: object) -> str:
    """Write an id as text; 7.0 is 7."""
    text = str(int(cell)) if isinstance(cell, float) and cell.is_integer() else str(cell)
    return re.sub(r"^(\d+)\.0$", r"\1", text)


def mask(answers: pa.Array) -> Bools:
    """Return Arrow's answers as a numpy mask."""
    return np.array(answers.to_numpy(zero_copy_only=False), bool)


def matching(text: pa.Array, pattern: str) -> Bools:
    """Tell which texts are wholly of a pattern."""
    return mask(pc.match_substring_regex(text, f"^(?:{pattern})$"))


def replaced(text: pa.Array, where: Bools, new: Sequence[str] | pa.Array) -> pa.Array:
    """Put new texts in the places that a mask picks."""
    return pc.replace_with_mask(text, pa.array(where), pa.array(new, TEXT)) if len(new) else text


def _tidied(text: pa.Array) -> pa.Array:
    if not len(text) or not pc.max(pc.binary_length(text)).as_py():
        return text
    text = pc.ascii_trim_whitespace(text)
    data, ends = (
        np.frombuffer(text.buffers()[2], np.uint8),
        np.frombuffer(text.buffers()[1], np.int64),
    )
    # In UTF-8, only these bytes begin what may be invisible, combining or a spreadsheet's guard.
    suspect = (data >= 0xCC) | (data == 0xC2) | (data == ord("=")) | (data == ord("'"))
    odd = np.zeros(len(text) + 1, bool)
    odd[np.searchsorted(ends[: len(odd)], np.flatnonzero(suspect), "right") - 1] = True
    odd = odd[:-1]
    odd[odd] = mask(pc.match_substring_regex(text.filter(odd), f"^[=']|{_UNUSUAL}"))
    return replaced(text, odd, [tidy(cell) for cell in text.filter(odd).to_pylist()])


def _written(numbers: Floats) -> pa.Array:
    whole = (np.abs(numbers) < 1e15) & (numbers == np.rint(numbers))
    text = pa.array(numbers, from_pandas=True).cast(TEXT).fill_null("")
    return replaced(text, whole, pa.array(numbers[whole].astype(np.int64)).cast(TEXT))


@dataclass(frozen=True)
class Cells:
    """Trimmed text, "" where a cell is empty; and any numbers that the file stored as numbers."""

    text: pa.Array
    stored: Floats | None = None  # NaN where the cell is text
    whole: Cells | None = None  # the file's column, if these are only some of its rows

    @classmethod
    def of_text(cls, text: pa.Array) -> Cells:
        """Tidy the cells of a text file."""
        return cls(_tidied(text))

    @classmethod
    def of_values(cls, values: Sequence[object]) -> Cells:
        """Take cells of which some are numbers, as in a workbook."""
        absent = (type(None), type(pd.NA), type(pd.NaT))
        stored = np.array([v if isinstance(v, int | float) else np.nan for v in values], float)
        plain = ["" if isinstance(v, (float, *absent)) else str(v) for v in values]
        floats = np.array([isinstance(v, float) for v in values], bool)
        text = replaced(_tidied(pa.array(plain, TEXT)), floats, _written(stored[floats]))
        return cls(text, stored)

    @classmethod
    def of_series(cls, column: pd.Series) -> Cells:
        """Take a column of a frame."""
        kind = column.dtype.kind if isinstance(column.dtype, np.dtype) else "O"
        if kind == "f":
            return cls(_written(column.to_numpy(float)), column.to_numpy(float))
        if kind in "iu":
            return cls(pa.array(column.to_numpy()).cast(TEXT), column.to_numpy(float))
        if pd.api.types.infer_dtype(column) == "string":
            text = pa.array(column.to_numpy(object), TEXT, from_pandas=True)
            return cls.of_text(text.fill_null(""))
        return cls.of_values(column.tolist())

    def __len__(self) -> int:
        return len(self.text)

    def __getitem__(self, row: int) -> str:
        return str(self.text[int(row)].as_py())

    @property
    def filled(self) -> Bools:
        """Which cells are not empty."""
        return np.asarray(pc.binary_length(self.text)) > 0

    def take(self, rows: Ints, present: Bools | None = None) -> Cells:
        """Keep some cells; those that are not `present` come out empty."""
        if present is None or present.all():
            return Cells(self.text.take(rows), None if self.stored is None else self.stored[rows])
        text = self.text.take(pa.array(rows, mask=~present)).fill_null("")
        if self.stored is None:
            return Cells(text)
        return Cells(text, np.where(present, self.stored.take(rows, mode="clip"), np.nan))

    def with_text(self, where: Bools, text: str) -> Cells:
        """Write one text into some cells."""
        return replace(self, text=replaced(self.text, where, [text] * int(where.sum())))

    def labels(self) -> pa.Array:
        """Return the cells as ids or categories; 7.0 is 7."""
        if not pc.any(pc.ends_with(self.text, ".0")).as_py():
            return self.text
        return pc.replace_substring_regex(self.text, r"^(\d+)\.0$", r"\1")

    def factorised(self) -> tuple[Ints, pd.Index]:
        """Return each cell's number among the distinct labels, in order of first appearance."""
        return self._factorised

    @cached_property
    def _factorised(self) -> tuple[Ints, pd.Index]:
        coded = self.labels().dictionary_encode()
        return np.asarray(coded.indices).astype(np.int64), pd.Index(coded.dictionary.to_pandas())

    def series(self) -> pd.Series:
        """Return the cells as text, missing where they are empty."""
        return pc.if_else(pa.array(self.filled), self.labels(), None).to_pandas()

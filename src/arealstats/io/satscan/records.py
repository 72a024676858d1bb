"""The parser of SaTScan's data files: lines become records, and fields become text or numbers."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Self

import numpy as np
import pandas as pd

from arealstats.core.account import note
from arealstats.core.errors import InputError
from arealstats.core.types import Array, Floats

Rows = dict[int, list[str]]  # the fields of each line that has any, by line number


@dataclass(frozen=True)
class Records:
    """A file's fields as text, with "" where a line has too few, indexed by line number."""

    file: Path
    fields: pd.DataFrame

    @classmethod
    def from_rows(cls, file: Path, rows: Rows) -> Self:
        """Put the lines of a file in a table."""
        if not rows:
            raise InputError(f"{file} is empty")
        width = max(map(len, rows.values()))
        padded = [row + [""] * (width - len(row)) for row in rows.values()]
        return cls(file, pd.DataFrame(padded, list(rows), dtype=object))

    def __getitem__(self, keep: Array) -> Self:
        return type(self)(self.file, self.fields[keep])

    def place(self, rows: Array | slice = slice(None)) -> str:
        """Say where the first of some rows is."""
        return f"{self.file}, line {self.fields.index[rows][0]}"

    @property
    def width(self) -> int:
        """The most fields on a line."""
        return int((self.fields != "").any().to_numpy().nonzero()[0].max(initial=-1)) + 1

    def require_one_width(self, least: int) -> None:
        """Insist that every line has as many fields as the first, and at least so many."""
        widths = (self.fields != "").sum(axis=1).to_numpy()
        wanted = max(least, widths[0])
        if (differs := widths != wanted).any():
            raise InputError(
                f"{self.place(differs)}: expected {wanted} fields; got {widths[differs][0]}"
            )

    def optional_text(self, column: int) -> Array:
        """Return a field, with "" for each line that lacks it."""
        return self.fields.get(column, pd.Series("", self.fields.index)).to_numpy(object)

    def text(self, column: int, what: str) -> Array:
        """Return a field that every line must have."""
        texts = self.optional_text(column)
        if (texts == "").any():
            raise InputError(
                f"{self.place(texts == '')}: field {column + 1}, the {what}, is missing"
            )
        return texts

    def numbers(self, column: int, what: str, least: float = -np.inf) -> Floats:
        """Return a field of finite numbers, none of which is below `least`."""
        texts = self.text(column, what)
        codes, distinct = pd.factorize(texts)
        values = np.array([_number_or_nan(text) for text in distinct], float)[codes]
        if (bad := ~((least <= values) & np.isfinite(values))).any():
            raise InputError(f"{self.place(bad)}: {texts[bad][0]!r} is not a {what}")
        return values

    def strata(self, first: int, count: int) -> Array:
        """Return each line's stratum: `count` covariates from field `first`, joined by spaces."""
        covariates = [self.text(column, "covariate") for column in range(first, first + count)]
        joined = covariates[0] if covariates else np.full(len(self.fields), "", object)
        for covariate in covariates[1:]:
            joined = joined + " " + covariate
        return joined

    def dates(self, column: int) -> dict[str, str]:
        """Return each distinct date in a field as text, with the place where it first stands."""
        firsts = pd.Series(self.text(column, "date"), self.fields.index).drop_duplicates()
        return {text: f"{self.file}, line {line}" for line, text in firsts.items()}


def _number_or_nan(text: str) -> float:
    try:
        return np.nan if "_" in text else float(text)  # Python alone reads 1_0 as 10
    except ValueError:
        return np.nan


def _split_at(separators: str, lines: list[str]) -> Rows:
    field = re.compile(rf'"([^"]*)"|([^{separators}]+)')
    rows = ([quoted or bare for quoted, bare in field.findall(line)] for line in lines)
    return {number: row for number, row in enumerate(rows, start=1) if row}


def split_fields(file: Path, lines: list[str], least: int) -> Rows:
    """Split lines at spaces, as SaTScan does, so that an id may hold a comma.

    If that gives no line its `least` fields, or leaves commas between them, commas separate too.
    """
    rows = _split_at(r"\s", lines)
    if not all(len(row) < least or "," in row[1] or row[0].endswith(",") for row in rows.values()):
        return rows
    at_commas = _split_at(r"\s,", lines)
    if at_commas != rows:
        note("split at commas", f"{file} was split at commas as well as at spaces")
    return at_commas

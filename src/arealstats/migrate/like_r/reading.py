"""Reading and writing tables and maps with the types and the names that R gives them."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import TypedDict, Unpack

import numpy as np
import pandas as pd

from arealstats.core.errors import InputError
from arealstats.core.types import File
from arealstats.io.r.files import read_rdata as _read_rdata
from arealstats.io.r.files import read_rds as _read_rds
from arealstats.migrate.like_r.summaries import factor, order
from arealstats.migrate.like_r.tables import geometry_name, row_names, rows, set_row_names
from arealstats.migrate.like_r.text import make_names
from arealstats.migrate.like_r.vectors import (
    Vector,
    as_character,
    as_integer,
    as_logical,
    as_numeric,
    has_names,
    kind_of,
    vector,
)

_NUMBER = re.compile(r"\s*[-+]?((\d+\.?\d*|\.\d+)([eE][-+]?\d+)?|Inf|inf|NaN)\s*")
_WHOLE = re.compile(r"\s*[-+]?\d{1,9}\s*")
_WITH_COMMAS = re.compile(r"[-+]?(0|[1-9][\d,]*)(\.\d*)?")  # readr reads "1,5" as 15
_FLAGS = {"T", "F", "TRUE", "FALSE"}
_FLAGS_OF_READR = _FLAGS | {"t", "f", "true", "false", "True", "False"}
_CLASSES = {
    "character": as_character,
    "numeric": as_numeric,
    "double": as_numeric,
    "integer": as_integer,
    "logical": as_logical,
    "factor": factor,
}


def widened(table: pd.DataFrame) -> pd.DataFrame:
    """Hold numbers in 64 bits, so that arithmetic does not overflow where R's does not."""
    wide = {"i": np.int64, "u": np.int64, "f": float}
    kinds = {name: kind for name, kind in table.dtypes.items() if isinstance(kind, np.dtype)}
    return table.astype({name: wide[k.kind] for name, k in kinds.items() if k.kind in wide})


def _with_factors(table: pd.DataFrame) -> pd.DataFrame:
    texts = [name for name, column in table.items() if kind_of(column) == "character"]
    return table.assign(**{name: factor(table[name]) for name in texts})


def st_read(
    dsn: File,
    layer: str | None = None,
    *,
    strings_as_factors: bool = False,
    as_tibble: bool = False,
) -> pd.DataFrame:
    """sf's ``st_read``. Unless `as_tibble`, as in ``read_sf``, the columns get valid R names."""
    import geopandas

    table = widened(geopandas.read_file(dsn, layer=layer))
    if not as_tibble:
        table = table.rename(columns=dict(zip(table, make_names(table), strict=True)))
    return _with_factors(table) if strings_as_factors else table


def read_ogr(
    dsn: File,
    layer: str | None = None,
    *,
    strings_as_factors: bool = False,
    integer64: str = "no.loss",
) -> pd.DataFrame:
    """rgdal's ``readOGR``. Long integers and dates are text, and empty shapes are left out."""
    import pyogrio

    table = st_read(dsn, layer)
    for name, kind in zip(table, pyogrio.read_info(dsn, layer)["dtypes"], strict=False):
        if kind == "int64" and integer64 == "no.loss":
            table[name] = table[name].astype("Int64").astype("string")
        elif table[name].dtype.kind == "M":
            table[name] = table[name].dt.strftime("%Y/%m/%d")
    table = table[~(table.geometry.isna() | table.geometry.is_empty)].reset_index(drop=True)
    return _with_factors(table) if strings_as_factors else table


def read_shape(fn: File, id_var: str | None = None, proj4string: object = None) -> pd.DataFrame:
    """maptools' ``readShapePoly``, which ignores the file's CRS and sorts the rows by `id_var`."""
    table = _with_factors(st_read(fn)).set_crs(proj4string, allow_override=True)
    if id_var is None:
        return table
    table = rows(table, order(as_character(table[id_var])))
    return set_row_names(table, table[id_var])


def read_dbf(file: File, as_is: bool = False) -> pd.DataFrame:
    """foreign's ``read.dbf``, whose text is factors unless `as_is`."""
    table = st_read(file, strings_as_factors=not as_is)
    return pd.DataFrame(table.drop(columns=geometry_name(table) or []))


def _decoded(line: bytes) -> str:
    """Read a line as UTF-8, or else as R on Windows wrote it. Every byte is kept."""
    for encoding in ("utf-8", "cp1252"):
        with suppress(UnicodeDecodeError):
            return line.decode(encoding)
    return line.decode("latin-1")


def _records(
    path: File, sep: str, quote: str, comment: str, skip: int, encoding: str
) -> list[list[str]]:
    data = Path(path).read_bytes()
    if encoding:
        text = data.decode(encoding.replace("-BOM", ""))
    else:
        text = "".join(map(_decoded, data.splitlines(keepends=True)))
    text = text.removeprefix("\ufeff")
    lines = io.StringIO(text, newline=None).readlines()[int(skip) :]
    if comment:
        quoted = "".join(f"{mark}[^{mark}]*{mark}|" for mark in quote)
        before = re.compile(f"({quoted}[^{re.escape(comment)}\n])*")
        lines = [f"{kept[0]}\n" for line in lines if (kept := before.match(line))]
    if not sep:
        field = re.compile("".join(f"{mark}([^{mark}]*){mark}|" for mark in quote) + r"(\S+)()")
        found = [["".join(parts) for parts in field.findall(line)] for line in lines]
    else:
        found = list(csv.reader(lines, delimiter=sep, quotechar=quote[:1] or None))
    return [record for record in found if record]


def _typed(texts: pd.Series, dec: str, *, as_readr: bool = False) -> pd.Series:
    """Give a column of text the first of R's kinds that can hold it."""
    filled = texts.where(texts.str.strip() != "")
    given = filled.dropna()
    if given.isin(_FLAGS_OF_READR if as_readr else _FLAGS).all():
        return vector(as_logical(filled.str.upper()))
    if as_readr and any(re.match(r"0\d", text) for text in given):
        return texts
    if dec != "." and any("." in text for text in given):
        return texts
    if not all(_NUMBER.fullmatch(text.replace(dec, ".")) for text in given):
        return texts
    numbers = vector(as_numeric(filled.str.replace(dec, ".", regex=False)))
    is_whole = not as_readr and all(map(_WHOLE.fullmatch, given))
    return vector(as_integer(numbers)) if is_whole else numbers


def _table_of(
    records: list[list[str]], width: int, missing: Vector | tuple[str, ...], file: File
) -> pd.DataFrame:
    if any(len(record) > width for record in records):
        raise InputError(f"{file} has a line with more than its {width} columns")
    filled = [record + [""] * (width - len(record)) for record in records]
    texts = pd.DataFrame(filled, columns=range(width), dtype="string")
    return texts.mask(texts.isin(vector(missing).tolist()))


def read_table(
    file: File,
    header: bool | None = None,
    sep: str = "",
    quote: str = "\"'",
    dec: str = ".",
    *,
    row_names: int | str | None = None,
    col_names: Sequence[str] | None = None,
    na_strings: Vector = "NA",
    col_classes: Vector = None,
    skip: int = 0,
    check_names: bool = True,
    strip_white: bool = False,
    comment_char: str = "#",
    strings_as_factors: bool = False,
    file_encoding: str = "",
) -> pd.DataFrame:
    """R's ``read.table``. Only "NA" is missing text, and "007" is the number 7."""
    records = _records(file, sep, quote, comment_char, skip, file_encoding)
    width = max(map(len, records[:5]))
    has_row_names = header is not False and len(records[0]) == width - 1
    headings = [f"V{k + 1}" for k in range(width)]
    if header or has_row_names:
        headings = ["row.names"] * has_row_names + [name.strip() for name in records.pop(0)]
    if col_names is not None:
        headings = list(col_names)
    if strip_white:
        records = [[field.strip() for field in record] for record in records]
    table = _table_of(records, width, na_strings, file)
    table.columns = make_names(headings) if check_names else headings
    classes = vector(col_classes)
    if len(classes) and not has_names(classes):
        classes = pd.Series(np.resize(classes.to_numpy(), width), table.columns)
    for name, texts in table.items():
        stated = classes.dropna().get(name)
        if stated in ("numeric", "double"):
            texts = texts.str.replace(dec, ".", regex=False)
        table[name] = _typed(texts, dec) if stated is None else _CLASSES[stated](texts)
        if stated is None and strings_as_factors and kind_of(table[name]) == "character":
            table[name] = factor(table[name])
    if row_names is None and not has_row_names:
        return table
    key = row_names if isinstance(row_names, str) else table.columns[int(row_names or 1) - 1]
    return set_row_names(table.drop(columns=key), table[key])


class TableOptions(TypedDict, total=False):
    """The options that `read_table` takes by name."""

    row_names: int | str | None
    col_names: Sequence[str] | None
    na_strings: Vector
    col_classes: Vector
    skip: int
    check_names: bool
    strip_white: bool
    comment_char: str
    strings_as_factors: bool
    file_encoding: str


def read_csv(
    file: File,
    header: bool = True,
    sep: str = ",",
    quote: str = '"',
    dec: str = ".",
    **options: Unpack[TableOptions],
) -> pd.DataFrame:
    """R's ``read.csv``. It takes the other options of `read_table`."""
    options.setdefault("comment_char", "")
    return read_table(file, header, sep, quote, dec, **options)


def _tibble_names(headings: Sequence[str]) -> list[str]:
    return [
        name if name and headings.count(name) == 1 else f"{name}...{k}"
        for k, name in enumerate(headings, start=1)
    ]


def read_delim(
    file: File, delim: str = ",", *, na: Vector | tuple[str, ...] = ("", "NA"), skip: int = 0
) -> pd.DataFrame:
    """readr's ``read_csv`` and ``read_delim``. Blanks are missing, and "007" stays text."""
    records = [[field.strip() for field in row] for row in _records(file, delim, '"', "", skip, "")]
    table = _table_of(records[1:], len(records[0]), na, file)
    for key, texts in table.items():
        table[key] = _typed(texts, ".", as_readr=True)
        is_grouped = any("," in text for text in texts.dropna())
        if is_grouped and all(map(_WITH_COMMAS.fullmatch, texts.dropna())):
            table[key] = as_numeric(texts.str.replace(",", ""))
    return table.set_axis(_tibble_names(records[0]), axis=1)


def _excel_column(cells: pd.Series, na: Vector) -> pd.Series:
    cells = cells.map(lambda cell: cell.strip() if isinstance(cell, str) else cell)
    cells = cells.mask(cells.isin(["", *vector(na)]))
    if any(isinstance(cell, str) for cell in cells):
        return pd.Series([as_character(cell) for cell in cells], dtype="string")
    column = vector(cells.tolist())
    return vector(as_numeric(column)) if kind_of(column) == "numeric" else column


def read_excel(path: File, sheet: str | int = 1, *, na: Vector = "", skip: int = 0) -> pd.DataFrame:
    """readxl's ``read_excel``. Sheets count from 1, and a column with any text is text."""
    name = sheet if isinstance(sheet, str) else int(sheet) - 1
    engine = "calamine" if Path(path).suffix.lower() == ".xls" else "openpyxl"
    options = {"header": None, "dtype": object, "keep_default_na": False, "skiprows": int(skip)}
    cells = pd.read_excel(path, name, engine=engine, **options).replace("", None)
    filled = cells.notna()
    cells = cells.loc[filled.any(axis=1).idxmax() :, filled.any().idxmax() :]
    headings = ["" if pd.isna(cell) else str(as_character(cell)).strip() for cell in cells.iloc[0]]
    columns = [_excel_column(column.iloc[1:], na) for _, column in cells.items()]
    return pd.DataFrame(dict(zip(_tibble_names(headings), columns, strict=True)))


def read_xlsx(path: File, sheet: str | int = 1) -> pd.DataFrame:
    """openxlsx's ``read.xlsx``, which leaves out empty rows and puts dots in the headings."""
    table = read_excel(path, sheet, na="NA").dropna(how="all").reset_index(drop=True)
    return table.rename(columns=lambda name: re.sub(r"\s+", ".", name))


def as_in_port(value: object) -> object:
    """Give a value that R saved the types that a port works with."""
    if isinstance(value, pd.DataFrame):
        return widened(value)
    if isinstance(value, np.ndarray) and value.dtype.kind == "i":
        value = value.astype(np.int64)
    if isinstance(value, np.ndarray) and value.shape == (1,):
        return value.tolist()[0]
    if isinstance(value, Mapping):
        return {name: as_in_port(item) for name, item in value.items()}
    return pd.Series(value) if isinstance(value, pd.api.extensions.ExtensionArray) else value


def read_rds(file: File) -> object:
    """R's ``readRDS``."""
    return as_in_port(_read_rds(file))


def load(file: File) -> dict[str, object]:
    """R's ``load``. It returns the objects by their names."""
    return {name: as_in_port(value) for name, value in _read_rdata(file).items()}


def write_csv(x: object, file: File, *, row_names: bool = True, na: str = "NA") -> None:
    """R's ``write.csv``. A map's shapes are left out."""
    table = x if isinstance(x, pd.DataFrame) else pd.DataFrame({"x": vector(x)})
    table = pd.DataFrame(table.drop(columns=geometry_name(table) or []))
    flags = [name for name, column in table.items() if kind_of(column) == "logical"]
    table = table.assign(**{name: as_character(table[name]) for name in flags})
    _numbered(table).to_csv(file, index=row_names, na_rep=na, float_format="%.15g")


def _numbered(table: pd.DataFrame) -> pd.DataFrame:
    return table.set_axis(row_names(table).tolist())


def st_write(
    obj: pd.DataFrame, dsn: File, layer: str | None = None, driver: str | None = None
) -> None:
    """sf's ``st_write``. Factors are written as text, and an existing layer is replaced."""
    factors = [name for name, column in obj.items() if kind_of(column) == "factor"]
    plain = obj.assign(**{name: obj[name].astype(object) for name in factors})
    plain.to_file(dsn, layer=layer, driver=driver, index=False)

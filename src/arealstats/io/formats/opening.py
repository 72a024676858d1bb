"""Opening a table in whatever format it has."""

import io
import tempfile
import warnings
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from numbers import Integral
from pathlib import Path, PurePosixPath

import pandas as pd

from arealstats.core import checks
from arealstats.core.account import note
from arealstats.core.errors import InputError, listing, silenced, spelt
from arealstats.core.files import as_path
from arealstats.core.types import File
from arealstats.io.formats import archives
from arealstats.io.formats.archives import is_r_file
from arealstats.io.formats.delimited import text_grid
from arealstats.io.formats.grid import Grid
from arealstats.io.formats.shapefiles import is_whole_dbase, read_shapefile
from arealstats.io.formats.text import decoded, read_bytes
from arealstats.io.formats.workbooks import xls_or_ods_grids, xlsx_grids
from arealstats.io.r.files import read_one, with_row_names
from arealstats.io.tables.composed import with_composed
from arealstats.io.tables.header import TOP_ROWS, headings, wanted_headings
from arealstats.io.tables.layout import find_table
from arealstats.io.tables.table import Table

TABLE_ENDINGS = {".csv", ".tsv", ".tab", ".txt", ".dat", ".psv", ".prn", ""}
TABLE_ENDINGS |= {".xlsx", ".xlsm", ".xls", ".ods", ".dbf", ".dta", ".sav", ".zsav"}


@dataclass(frozen=True)
class Dialect:
    """What the user has said about how tables are written."""

    sheet: str | None = None
    encoding: str | None = None
    sep: str | None = None
    decimal: str | None = None
    header: int | None = None  # the line or row of the headings, counted from 1

    def __post_init__(self) -> None:
        if self.decimal is not None:
            checks.choice("decimal", self.decimal, (".", ","))
        is_line = isinstance(self.header, Integral) and not isinstance(self.header, bool)
        if self.header is not None and not (is_line and self.header >= 1):
            raise InputError(
                f"{spelt('header')} must be the number of the line that holds the headings, where "
                f"the first line is 1; got {self.header!r}"
            )


def _with_labels(frame: pd.DataFrame, labels: Mapping[str, Mapping[float, str]]) -> pd.DataFrame:
    """Keep coded values as they are, since they may be ids, and put their labels beside them."""
    more = {f"{name}_label": frame[name].map(own) for name, own in labels.items()}
    return frame.assign(**{name: column for name, column in more.items() if name not in frame})


def _parquet(data: bytes, encoding: str | None) -> pd.DataFrame:
    frame = pd.read_parquet(io.BytesIO(data))
    return frame.reset_index(drop=frame.index.name is None)


def _stata(data: bytes, encoding: str | None) -> pd.DataFrame:
    with pd.read_stata(io.BytesIO(data), iterator=True, convert_categoricals=False) as reader:
        frame, sets = reader.read(), reader.value_labels()
        # pandas does not otherwise say which set of labels is a column's.
        used = zip(frame, getattr(reader, "_lbllist", frame), strict=True)
    return _with_labels(frame, {name: sets[own] for name, own in used if own in sets})


def _spss(data: bytes, encoding: str | None) -> pd.DataFrame:
    try:
        import pyreadstat
    except ImportError:
        raise InputError(
            "SPSS files need pyreadstat: install arealstats with its spss extra"
        ) from None
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "table.sav")).write_bytes(data)
        frame, about = pyreadstat.read_sav(str(path), encoding=encoding)
    return _with_labels(frame, about.variable_value_labels)


def read_dbase(file: object, data: bytes, encoding: str | None) -> pd.DataFrame:
    """Read the bytes of a dBase file as a table."""
    if not is_whole_dbase(data):
        raise InputError(f"{file} is not a dBase file, or is cut short")
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "table.dbf")).write_bytes(data)  # alone, so that no shapes are read
        with suppress(OSError):
            path.with_suffix(".cpg").write_bytes(Path(str(file)).with_suffix(".cpg").read_bytes())
        return pd.DataFrame(read_shapefile(path, None, encoding, shown=file))


def _typed_frame(file: object, data: bytes, dialect: Dialect) -> pd.DataFrame | None:
    """Read a format that stores each column with its type; return None for any other format."""
    ending = archives.ending(PurePosixPath(str(file)))
    if data.startswith(b"PAR1"):
        name, read = "Parquet", _parquet
    elif data.startswith((b"$FL2", b"$FL3")):
        name, read = "an SPSS file", _spss
    elif data.startswith(b"<stata_dta>") or ending == ".dta":
        name, read = "a Stata file", _stata
    elif ending == ".dbf":
        name, read = "a dBase file", lambda data, encoding: read_dbase(file, data, encoding)
    else:
        return None
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", RuntimeWarning)  # GDAL's remarks on formats
            return read(data, dialect.encoding)
    except InputError:
        raise
    except Exception as error:  # each library has its own
        raise InputError(f"{file} cannot be read as {name}: {error}") from None


def _note_choice(file: object, name: str) -> None:
    note(
        "sheet chosen",
        f"{file} holds several tables, of which {name!r} has the most of the named columns and "
        f"was read; choose another with {spelt('sheet')}",
    )


def _chosen_sheet(
    file: object, grids: dict[str, Grid], sheet: str | None, wanted: Sequence[str]
) -> Grid:
    """Return the named sheet, or the only one that has data or that has the `wanted` columns."""
    names = wanted_headings(wanted)
    scores = {
        title: max(len(names & headings(row)) for row in grid.head(TOP_ROWS))
        for title, grid in grids.items()
        if len(grid)
    }
    choices = [title for title, score in scores.items() if score == max(scores.values())]
    if sheet:
        choices = [title for title in grids if title.casefold() == sheet.casefold()]
    if len(choices) > 1 or (sheet and not choices):
        raise InputError(
            f"{file} has the sheets {listing(map(repr, grids))}; choose one with {spelt('sheet')}"
        )
    if not sheet and len(scores) > 1:
        _note_choice(file, choices[0])
    return grids[choices[0]] if choices else Grid.empty()


def _table_in_zip(file: object, data: bytes, wanted: Sequence[str], dialect: Dialect) -> Table:
    """Open the named table in a zip, or the only one, or the only one with the `wanted` columns."""
    names = archives.members(file, data)
    tables = [name for name in names if archives.ending(PurePosixPath(name)) in TABLE_ENDINGS]
    named = [
        n for n in tables if dialect.sheet in (n, PurePosixPath(n).name, PurePosixPath(n).stem)
    ]
    dialect = replace(dialect, sheet=None) if named else dialect

    def opened(name: str) -> Table:
        return _table_in(f"{file}/{name}", archives.member(file, data, name), wanted, dialect)

    choices = named or tables
    if len(choices) > 1:
        scores = dict.fromkeys(choices, -1)
        for name in choices:
            with silenced(), suppress(InputError):
                scores[name] = sum(map(opened(name).has, wanted))
        choices = [name for name in choices if scores[name] == max(scores.values())]
    if len(choices) != 1:
        advice = f"choose one with {spelt('sheet')}" if choices else "none is a table"
        raise InputError(
            f"{file} holds {listing(map(repr, choices or names)) or 'no files'}; {advice}"
        )
    if len(named or tables) > 1:
        _note_choice(file, choices[0])
    return opened(choices[0])


def _table_in(file: object, data: bytes, wanted: Sequence[str], dialect: Dialect) -> Table:
    """Tell a file's format from its first bytes, and find the table in it."""
    data = archives.unpacked(file, data)
    if (frame := _typed_frame(file, data, dialect)) is not None:
        if frame.empty:
            raise InputError(f"{file} has no rows")
        return with_composed(Table.of_frame(file, frame, dialect.decimal), wanted)
    inside = archives.members(file, data) if data.startswith(b"PK\x03\x04") else None
    if inside is not None and "[Content_Types].xml" in inside:
        grid = _chosen_sheet(file, xlsx_grids(file, data), dialect.sheet, wanted)
    elif data.startswith(b"\xd0\xcf\x11\xe0") or "content.xml" in (inside or ()):
        grid = _chosen_sheet(file, xls_or_ods_grids(file, data), dialect.sheet, wanted)
    elif inside is not None:
        return _table_in_zip(file, data, wanted, dialect)
    else:
        text = decoded(file, data, dialect.encoding)
        grid = text_grid(file, text, wanted, separator=dialect.sep, header=dialect.header)
    return with_composed(
        find_table(file, grid, wanted, decimal=dialect.decimal, line=dialect.header), wanted
    )


def open_table(file: File, wanted: Sequence[str] = (), dialect: Dialect | None = None) -> Table:
    """Find the table in a file. The `wanted` column names help to find its sheet and header.

    A wanted name such as "state+county" becomes a column, if the table has its parts.
    """
    dialect = dialect or Dialect()
    if not is_r_file(file):
        return _table_in(file, read_bytes(file), wanted, dialect)
    found = read_one(
        as_path(file), (pd.DataFrame,), "a data frame", dialect.sheet, shared_name=True
    )
    frame = with_row_names(found)
    plain = (
        pd.DataFrame(frame).select_dtypes(exclude="geometry") if hasattr(frame, "crs") else frame
    )
    return with_composed(Table.of_frame(file, plain, dialect.decimal), wanted)

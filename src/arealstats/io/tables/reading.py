"""Tables of counts, as people really save them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import asdict
from typing import Literal

import pandas as pd

from arealstats.core.account import account, taking_notes
from arealstats.core.checks import as_names
from arealstats.core.types import File
from arealstats.io.breakdowns.total_rows import without_totals
from arealstats.io.formats.opening import Dialect, open_table
from arealstats.io.parameters import documented
from arealstats.io.tables.keys import check_unique, ids_of_rows
from arealstats.io.tables.table import Table


def _frame(table: Table, id: str | None, numeric: list[str]) -> pd.DataFrame:
    if id is None:
        return table.frame(numeric)
    rows, ids = ids_of_rows(table, id)
    check_unique(table, id, rows, ids)
    table = table if table.find(id) in map(table.find, numeric) else table.without(id)
    return table.frame(numeric).set_axis(ids)


@documented
def read_table(
    file: File,
    *,
    id: str | None = None,
    numeric: Sequence[str] = (),
    sheet: str | None = None,
    encoding: str | None = None,
    sep: str | None = None,
    decimal: Literal[".", ","] | None = None,
    header: int | None = None,
) -> pd.DataFrame:
    """Read a table, however it was saved.

    It may be delimited text, compressed or not; xlsx, xls or ods; or a Parquet, dBase, Stata, SPSS
    or R file. The encoding, separator, decimal mark and header are found from the file. Titles,
    notes, empty rows and totals are left out. What could be read two ways is an error that names
    the cell.

    Parameters
    ----------
    id : str, optional
        A column of unique ids, kept as text, to become the index. Names match in any case.
        "state+county" joins the cells of two columns with a hyphen.
    numeric : list of str, optional
        Columns that must be numbers. They take the spelling given here.

    Returns
    -------
    DataFrame
        A suppressed cell such as "<5" or "1-4" is NaN, and its column ``c`` gains ``c_lower`` and
        ``c_upper``. What follows the number in "120 e" or "7.5 (7.1, 7.9)" goes to ``c_flag``,
        and the label that Stata or SPSS gives a value goes to ``c_label``. ``attrs["read"]`` is a
        dict with the ``notes`` and ``rules`` of each reading that was applied.

    Examples
    --------
    >>> _ = (tmp_path / "t.csv").write_text("Report\\ncode;pop\\n01;1.234,5\\n02;10\\n")
    >>> ar.read_table(tmp_path / "t.csv", id="CODE")["pop"].to_dict()
    {'01': 1234.5, '02': 10.0}
    """
    numeric = as_names(numeric)
    wanted = [*([id] if id else []), *numeric]
    dialect = Dialect(sheet=sheet, encoding=encoding, sep=sep, decimal=decimal, header=header)
    with taking_notes():
        frame = _frame(without_totals(open_table(file, wanted, dialect), id), id, numeric)
        frame.attrs["read"] = asdict(account(None if id is None else len(frame)))
    return frame

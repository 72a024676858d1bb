"""From a map and the tables that people have to a row per area."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Literal

import pandas as pd

from arealstats.core.stand_ins import GeoDataFrame
from arealstats.core.types import File
from arealstats.io.formats.opening import Dialect
from arealstats.io.study.from_tables import TableFiles, study_from_tables
from arealstats.io.study.joining import GapPolicy
from arealstats.io.study.parameters import documented
from arealstats.io.study.request import Request
from arealstats.io.tables.selection import conditions


@documented
def read_areas(
    file: File,
    data: File | None = None,
    *,
    id: str | None = None,
    data_id: str | None = None,
    numeric: Sequence[str] = (),
    counts: Sequence[str] = (),
    cases: str | None = None,
    pop: str | None = None,
    x: str | None = None,
    y: str | None = None,
    where: Mapping[str, object] | Sequence[str] | None = None,
    sum: bool = False,
    count: bool = False,
    strata: Sequence[str] = (),
    pop_data: File | None = None,
    pop_id: str | None = None,
    missing_zero: bool = False,
    drop_unmatched: bool = False,
    layer: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    sep: str | None = None,
    decimal: Literal[".", ","] | None = None,
    repeats: Literal["once", "add"] | None = None,
    header: int | None = None,
    ex: str | None = None,
) -> GeoDataFrame | pd.DataFrame:
    """Read a map, or a table of points, and bring tables of data to a row for each of its areas.

    These are the ``areas`` of `read_study`, which also keeps what each column means.

    Returns
    -------
    GeoDataFrame or DataFrame
        In the order of `file`, indexed by its ids. ``attrs["read"]`` is a dict that says what was
        read: the number of ``areas``, the totals ``cases`` and ``population`` (None for a column
        that was not named), and the ``notes`` and ``rules`` of each reading that was applied.

    Examples
    --------
    >>> ar.read_areas(ar.example_path("sids2"), id="fips", counts=["sid74"]).sid74.head(2).to_dict()
    {'37009': 1, '37005': 0}
    >>> _ = (tmp_path / "t.csv").write_text("id,year,n\\na,2020,1\\na,2021,2\\na,2021,3\\nb,2021,4")
    >>> t = ar.read_areas(tmp_path / "t.csv", id="id", cases="n", where={"year": 2021}, sum=True)
    >>> t.n.tolist()
    [5, 4]
    """
    policy = GapPolicy(missing_zero=missing_zero, drop_unmatched=drop_unmatched)
    request = Request(
        id=id,
        data_id=data_id,
        pop_id=pop_id,
        numeric=numeric,
        counts=counts,
        cases=cases,
        pop=pop,
        ex=ex,
        x=x,
        y=y,
        strata=strata,
        sum=sum,
        count=count,
        repeats=repeats,
    ).with_defaults(policy)
    files = TableFiles(
        file=file,
        data=data,
        pop_data=pop_data,
        layer=layer,
        dialect=Dialect(sheet=sheet, encoding=encoding, sep=sep, decimal=decimal, header=header),
        where=conditions(where),
    )
    return study_from_tables(files, request, policy).areas

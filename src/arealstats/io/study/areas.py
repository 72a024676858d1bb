"""From a map and the tables that people have to a row per area."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import asdict, replace
from typing import Literal

import numpy as np
import pandas as pd

from arealstats.core import checks
from arealstats.core.account import account, taking_notes
from arealstats.core.columns.populations import check_people
from arealstats.core.errors import InputError, spelt
from arealstats.core.files import as_path
from arealstats.core.stand_ins import GeoDataFrame, GeoSeries
from arealstats.core.types import File, Ints
from arealstats.io.breakdowns.empty_ids import with_ids_filled_down, without_empty_ids
from arealstats.io.breakdowns.missed_filters import check_both_filtered, warn_of_other_years
from arealstats.io.breakdowns.spellings import with_one_spelling
from arealstats.io.breakdowns.undated_rows import without_undated
from arealstats.io.formats.opening import Dialect, open_table
from arealstats.io.formats.sources import is_table, read_map_or_table
from arealstats.io.parameters import documented
from arealstats.io.study.assembly import InputTable, assembled, merged_shapes, on_the_map
from arealstats.io.study.joining import GapPolicy
from arealstats.io.study.map_parts import warn_of_unnamed_parts, with_parts_merged
from arealstats.io.study.points import containing, points_of
from arealstats.io.study.request import Request, pop_column
from arealstats.io.study.rows import PlacedRows
from arealstats.io.study.tally import tally
from arealstats.io.tables.keys import crossed
from arealstats.io.tables.selection import Condition, conditions, selected
from arealstats.io.tables.table import Table


def _names(given: Sequence[str]) -> list[str]:
    return [given] if isinstance(given, str) else list(given)


def _total(areas: pd.DataFrame, name: str | None) -> float | None:
    return None if name is None else float(areas[name].sum())


def _with_ids(part: InputTable, policy: GapPolicy) -> InputTable:
    table = without_empty_ids(part.table, part.needs, allowed=policy.drop_unmatched)
    return InputTable(table, part.needs)


def _with_dates(part: InputTable, request: Request, policy: GapPolicy) -> InputTable:
    if request.date is None:
        return part
    table = without_undated(part.table, part.needs, request.date, allowed=policy.drop_undated)
    return InputTable(table, part.needs)


def _located(
    part: InputTable, points: GeoSeries | None, request: Request, shapes: GeoSeries
) -> InputTable:
    """Give each case the position of its polygon as its id."""
    table, needs = part.table, part.needs
    if points is None:
        points = points_of(table, str(request.x), str(request.y), shapes)
    else:
        points = points.iloc[table.lines - 1]
    found = containing(table, points, shapes)
    # Nothing else in a row of one case is a fact about its area.
    wanted = {table.find(name) for name in (*needs.strata, *needs.figures, *needs.apart)}
    columns = {table.names[k]: table.columns[k] for k in sorted(wanted)}
    table = replace(table, names=list(columns), columns=list(columns.values()))
    return InputTable(table.take(found >= 0), part.needs).keyed(found[found >= 0])


def _unnamed(table: Table, request: Request, shapes: GeoSeries | None) -> Ints:
    """Number the areas of a table without ids. Rows that stay apart go by their places."""
    if not request.apart:
        return np.arange(len(table))
    if shapes is not None and not request.x:
        return pd.factorize(shapes.iloc[table.lines - 1].to_wkb(), use_na_sentinel=False)[0]
    places = [table[name] for name in (request.x, request.y) if name]
    return crossed(np.zeros(len(table), np.int64), places)


def read_study(
    files: tuple[File, File | None, File | None],
    request: Request,
    where: list[Condition],
    policy: GapPolicy,
    layer: str | None,
    dialect: Dialect,
) -> tuple[GeoDataFrame | pd.DataFrame, list[PlacedRows]]:
    """Return the areas of a map, a table of cases and one of people; and the rows of each."""
    import geopandas

    file, data, pop_data = files
    wanted = [*request.columns, *(condition.column for condition in where)]
    other = replace(dialect, header=None)  # one line number cannot suit several files
    table, shapes = read_map_or_table(file, wanted, layer, dialect if data is None else other)
    has_polygons = shapes is not None and shapes.geom_type.str.endswith("Polygon").any()
    rows = points = None
    if data is not None and request.count and has_polygons and not is_table(as_path(data)):
        rows, points = read_map_or_table(data, wanted, None, dialect)
    elif data is not None:
        rows = open_table(data, wanted, dialect)
    people = None if pop_data is None else open_table(pop_data, wanted, other)
    holds_the_cases = table.has(request.cases) and table.has(request.date) and not request.count
    if rows is None or (holds_the_cases and not rows.has(request.cases)):
        request, table, people = request.made_long(table, people)
    else:
        request, rows, people = request.made_long(rows, people)
    by_place = bool(request.count and has_polygons and rows and (request.x or points is not None))
    parts = request.parts(table, rows, people, where, by_place=by_place)
    for k, part in enumerate(parts):
        if k or shapes is None:
            parts[k] = InputTable(with_ids_filled_down(part.table, part.needs, where), part.needs)
    own, *others = with_one_spelling(parts, where)
    for condition in where:
        if not any(part.table.has(condition.column) for part in (own, *others)):
            (rows or table).find(condition.column)
    ids = None if request.id is None else own.table[request.id].factorised()[1]
    # A line list's cases without an id are reported with its other unmatched ids.
    others = [part.chosen(where, ids) for part in others]
    others = [part if part.needs.count else _with_ids(part, policy) for part in others]
    is_only_table = shapes is None and not others
    if shapes is None:
        own = own.chosen(where if is_only_table else [])
    whole, unapplied = own.table, [] if is_only_table else where
    keep = on_the_map(own, others, where) if others else selected(whole, unapplied)
    own = _with_ids(InputTable(whole.take(keep), own.needs), policy)
    own, *others = (_with_dates(part, request, policy) for part in (own, *others))
    check_both_filtered([own, *others], where)
    warn_of_other_years([own, *others])
    if shapes is not None:
        own, shapes = with_parts_merged(own, shapes, may_add=request.sum)
    if has_polygons and request.id is None and not request.apart:
        warn_of_unnamed_parts(own)
    if request.id is None:
        own = own.keyed(
            np.arange(len(own.table)) if others else _unnamed(own.table, request, shapes)
        )
    base = tally(own.table, own.needs)
    shapes = None if shapes is None else merged_shapes(shapes, base)
    if by_place and shapes is not None:
        others[0] = _located(others[0], points, request, shapes)
    outside = base.areas.index[:0]
    if request.id is not None and not keep.all():
        outside = whole[request.id].factorised()[1].difference([*base.areas.index, ""])
    areas, kept, placed = assembled(base, own.needs, others, outside, policy)
    if request.id is None:
        areas = areas.reset_index(drop=True)
    if shapes is not None:
        plain = areas.drop(columns="geometry", errors="ignore")
        areas = geopandas.GeoDataFrame(plain, geometry=shapes.array[kept])
    return areas, placed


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

    Parameters
    ----------
    file : path
        A map, as for `read_map`, or a table, as for `read_table`.
    data : path, optional
        A table to join by id. Its columns take the place of any with the same name. A named column
        comes from the first of `data`, `file` and `pop_data` that has it, except that `pop` comes
        from `pop_data`, and that `data` is tried last with `count`.
    id, data_id, pop_id : str
        The id column, and its names in `data` and `pop_data` if those differ. Ids are text, and
        match even where one side has lost its leading zeros. If none matches, a warning names the
        rule that paired them: a common prefix, a code beside a name, or a check digit. Repeated and
        unmatched ids are errors that list them and name the argument that fits.
    numeric, counts : list of str, optional
        Columns that must be numbers. In `counts`, "1.234" is not taken for a fraction without
        other evidence, and a dash may be 0.
    cases, pop : str, optional
        The columns of cases and of people at risk, which are read as `counts`. If both have one
        name, in two tables, that of `pop_data` comes back as ``population``.
    x, y : str, optional
        The columns of coordinates: of the areas, or with `count` and polygons, of the cases. The
        cases are in the map's CRS, or in degrees. A warning lists any that fall outside.
    where : dict or list of str, optional
        The rows to keep, as ``{"year": 2021}``, ``{"year": [2020, 2021]}`` or
        ``["year=2021", "sex!=Total"]``. Each applies to the files that have its column.
    sum : bool
        Add up the named columns over each id's rows. Other columns stay only if they are the same
        on all of an area's rows.
    count : bool
        Take each row as one case. The counts are in the column that `cases` names, or ``cases``.
        `data` may then be a map of points.
    strata : list of str, optional
        Columns such as age and sex. Their rows are added up, and the column ``expected`` gives the
        cases that each area would have at every stratum's overall rate.
    pop_data : path, optional
        A second table, which holds `pop`.
    missing_zero : bool
        Areas without a row had no cases.
    drop_unmatched : bool
        List other unmatched ids in a warning, with any rows that have no id, and go on.
    repeats : {"once", "add"}, optional
        What to do with a population that is repeated on an area's rows, or a figure that is
        repeated on the parts of its polygon. By default it is taken once, with a warning, except
        over years, where it adds up to person-years.
    header : int, optional
        The line or row that holds the headings of `data`, or else of `file`. The first is 1.
    ex : str, optional
        The column of expected counts. It is read as `numeric`, but where `sum` finds it repeated
        on an area's rows, it is taken once, as a population is.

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
    for name, flag in (("sum", sum), ("count", count), ("missing_zero", missing_zero)):
        checks.flag(name, flag)
    counts, numeric = _names(counts), _names(numeric)
    if ex is not None and ex not in numeric:
        numeric.append(ex)
    if cases is None and (count or (missing_zero and len(counts) == 1)):
        cases = "cases" if count else counts[0]
    request = Request(
        id=id,
        data_id=data_id,
        pop_id=pop_id,
        numeric=numeric,
        counts=counts,
        cases=cases,
        pop=pop,
        x=x,
        y=y,
        strata=_names(strata),
        sum=sum,
        count=count,
        repeats=repeats,
        ex=ex,
    )
    if missing_zero and request.cases is None:
        raise InputError(
            f"{spelt('missing_zero', True)} needs to know which column holds the cases; name it "
            f"with {spelt('cases')}"
        )
    policy, dialect = (
        GapPolicy(missing_zero, drop_unmatched),
        Dialect(sheet, encoding, sep, decimal, header),
    )
    files = (file, data, pop_data)
    with taking_notes():
        areas = read_study(files, request, conditions(where), policy, layer, dialect)[0]
        people = pop if pop_data is None else pop_column(cases, pop)
        if cases and people:
            sizes, found = areas[people].to_numpy(float), areas[cases].to_numpy(float)
            check_people(repr(people), sizes, found, areas.index)
        read = account(len(areas), _total(areas, cases), _total(areas, people))
    areas.attrs["read"] = asdict(read)
    return areas

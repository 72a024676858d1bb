"""The one route from a map and its tables to a `Study`."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path

import numpy as np
import pandas as pd

from arealstats.core.account import account, taking_notes
from arealstats.core.columns.populations import check_people
from arealstats.core.files import as_path
from arealstats.core.stand_ins import GeoSeries
from arealstats.core.types import File, Ints
from arealstats.io.breakdowns.empty_ids import with_ids_filled_down, without_empty_ids
from arealstats.io.breakdowns.missed_filters import check_both_filtered, warn_of_other_years
from arealstats.io.breakdowns.spellings import with_one_spelling
from arealstats.io.breakdowns.undated_rows import without_undated
from arealstats.io.formats.opening import Dialect, open_table
from arealstats.io.formats.sources import is_table, read_map_or_table
from arealstats.io.study.assembly import Assembly, InputTable, assembled, merged_shapes, on_the_map
from arealstats.io.study.joining import GapPolicy
from arealstats.io.study.map_parts import warn_of_unnamed_parts, with_parts_merged
from arealstats.io.study.points import containing, points_of
from arealstats.io.study.request import Request, pop_column
from arealstats.io.study.rows import StudyRows
from arealstats.io.study.study import Study
from arealstats.io.study.tally import tally
from arealstats.io.tables.keys import crossed
from arealstats.io.tables.selection import Condition, selected
from arealstats.io.tables.table import Table

_SHAPEFILE_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")


def input_files(*files: File | None) -> tuple[Path, ...]:
    """Return the files that reading these would open, a shapefile's companions among them."""
    named = [as_path(file) for file in files if file is not None]
    shapefiles = [file for file in named if file.suffix.lower() in (".shp", ".dbf")]
    companions = (file.with_suffix(part) for file in shapefiles for part in _SHAPEFILE_PARTS)
    return tuple(dict.fromkeys([*named, *filter(Path.exists, companions)]))


@dataclass(frozen=True, kw_only=True)
class TableFiles:
    """The files of a study, how they are written, and which of their rows are wanted."""

    file: File
    data: File | None = None
    pop_data: File | None = None
    layer: str | None = None
    dialect: Dialect = field(default_factory=Dialect)
    where: Sequence[Condition] = ()


@dataclass(frozen=True)
class _Opened:
    """The files' tables, before any row has been chosen."""

    first: Table
    shapes: GeoSeries | None  # of the first file, if it is a map
    data: Table | None
    case_points: GeoSeries | None  # of `data`, if it is a map of cases
    people: Table | None

    @property
    def has_polygons(self) -> bool:
        return self.shapes is not None and self.shapes.geom_type.str.endswith("Polygon").any()


def _open(files: TableFiles, request: Request) -> _Opened:
    wanted = [*request.columns, *(condition.column for condition in files.where)]
    dialect = files.dialect
    headerless = replace(dialect, header=None)  # one line number cannot suit several files
    first, shapes = read_map_or_table(
        files.file, wanted, files.layer, dialect if files.data is None else headerless
    )
    opened = _Opened(first, shapes, data=None, case_points=None, people=None)
    if files.data is not None:
        if request.count and opened.has_polygons and not is_table(as_path(files.data)):
            data, case_points = read_map_or_table(files.data, wanted, None, dialect)
        else:
            data, case_points = open_table(files.data, wanted, dialect), None
        opened = replace(opened, data=data, case_points=case_points)
    if files.pop_data is not None:
        opened = replace(opened, people=open_table(files.pop_data, wanted, headerless))
    return opened


def _made_long(opened: _Opened, request: Request) -> tuple[_Opened, Request]:
    """Give each date its own rows, in the tables that have a column for each date."""
    first, data = opened.first, opened.data
    first_has_cases = first.has(request.cases) and first.has(request.date) and not request.count
    if data is None or (first_has_cases and not data.has(request.cases)):
        request, first, people = request.made_long(first, opened.people)
    else:
        request, data, people = request.made_long(data, opened.people)
    return replace(opened, first=first, data=data, people=people), request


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


def _area_numbers(table: Table, request: Request, shapes: GeoSeries | None) -> Ints:
    """Number the areas of a table without ids. Dated or valued rows share one by their place."""
    if not request.apart:
        return np.arange(len(table))
    if shapes is not None and not request.x:
        return pd.factorize(shapes.iloc[table.lines - 1].to_wkb(), use_na_sentinel=False)[0]
    places = [table[name] for name in (request.x, request.y) if name]
    return crossed(np.zeros(len(table), np.int64), places)


def _wanted_rows(
    parts: list[InputTable], opened: _Opened, request: Request, files: TableFiles, policy: GapPolicy
) -> tuple[list[InputTable], pd.Index]:
    """Leave out totals, unwanted rows and gaps. Also return the ids of the areas not wanted."""
    where, is_map = list(files.where), opened.shapes is not None
    for k, part in enumerate(parts):
        if k or not is_map:
            parts[k] = InputTable(with_ids_filled_down(part.table, part.needs, where), part.needs)
    own, *others = with_one_spelling(parts, where)
    for condition in where:
        if not any(part.table.has(condition.column) for part in (own, *others)):
            (opened.data or opened.first).find(condition.column)  # which raises, with suggestions
    ids = None if request.id is None else own.table[request.id].factorised()[1]
    others = [part.chosen(where, ids) for part in others]
    # A line list's cases without an id are reported with its other unmatched ids.
    others = [part if part.needs.count else _with_ids(part, policy) for part in others]
    is_only_table = not is_map and not others
    if not is_map:
        own = own.chosen(where if is_only_table else [])
    if others:
        keep = on_the_map(own, others, where)
    else:
        keep = selected(own.table, [] if is_only_table else where)
    unwanted = pd.Index([], dtype=object)
    if request.id is not None and not keep.all():
        unwanted = own.table[request.id].factorised()[1]
    own = _with_ids(InputTable(own.table.take(keep), own.needs), policy)
    parts = [_with_dates(part, request, policy) for part in (own, *others)]
    check_both_filtered(parts, where)
    warn_of_other_years(parts)
    return parts, unwanted


def joined_tables(files: TableFiles, request: Request, policy: GapPolicy) -> Assembly:
    """Open the files, choose their rows, and bring them to one row for each area."""
    import geopandas

    opened, request = _made_long(_open(files, request), request)
    has_places = request.x is not None or opened.case_points is not None
    by_place = bool(request.count and opened.has_polygons and opened.data and has_places)
    parts = request.parts(opened.first, opened.data, opened.people, files.where, by_place=by_place)
    (own, *others), unwanted = _wanted_rows(parts, opened, request, files, policy)
    shapes = opened.shapes
    if shapes is not None:
        own, shapes = with_parts_merged(own, shapes, may_add=request.sum)
    if opened.has_polygons and request.id is None and not request.apart:
        warn_of_unnamed_parts(own)
    if request.id is None and others:
        own = own.keyed(np.arange(len(own.table)))
    elif request.id is None:
        own = own.keyed(_area_numbers(own.table, request, shapes))
    base = tally(own.table, own.needs)
    if shapes is not None:
        shapes = merged_shapes(shapes, base)
        if by_place:
            others[0] = _located(others[0], opened.case_points, request, shapes)
    outside = base.areas.index[:0]
    if len(unwanted):
        outside = unwanted.difference([*base.areas.index, ""])
    assembly = assembled(base, own.needs, others, outside, policy)
    areas = assembly.areas.reset_index(drop=True) if request.id is None else assembly.areas
    if shapes is not None:
        plain = areas.drop(columns="geometry", errors="ignore")
        areas = geopandas.GeoDataFrame(plain, geometry=shapes.array[assembly.kept])
    return replace(assembly, areas=areas)


def _total(areas: pd.DataFrame, name: str | None) -> float | None:
    return None if name is None else float(areas[name].sum())


def _without_row_totals(areas: pd.DataFrame, rows: StudyRows) -> pd.DataFrame:
    """Drop the sums over an area's dated rows: those of people or running totals mean nothing."""
    summed = [rows.cases.needs.cases]
    if rows.people is not None and len(rows.people.areas) > len(areas):
        summed.append(rows.people.needs.pop)
    return areas.drop(columns=[name for name in summed if name in areas])


def study_from_tables(files: TableFiles, request: Request, policy: GapPolicy) -> Study:
    """Read a map or a table, with any tables of cases and of people."""
    cases = request.cases
    pop = request.pop if files.pop_data is None else pop_column(cases, request.pop)
    with taking_notes():
        assembly = joined_tables(files, request, policy)
        areas, rows = assembly.areas, None
        if request.apart:
            rows = StudyRows(
                cases=next(part for part in assembly.rows if part.needs.cases),
                people=next((part for part in assembly.rows if part.needs.pop), None),
                date=request.date,
                pop_date=request.pop_date,
            )
            areas, read = _without_row_totals(areas, rows), account(len(areas))
        else:
            if cases and pop:
                people, found = areas[pop].to_numpy(float), areas[cases].to_numpy(float)
                check_people(repr(pop), people, found, areas.index)
            read = account(len(areas), _total(areas, cases), _total(areas, pop))
    areas.attrs["read"] = asdict(read)
    # With a map of polygons, x and y place the cases that were counted, and not the areas.
    has_points = request.x is not None and request.x in areas
    return Study(
        areas=areas,
        read=read,
        files=input_files(files.file, files.data, files.pop_data),
        id=request.id,
        cases=cases,
        pop=pop,
        expected="expected" if request.strata else request.ex,
        strata=(*request.strata, *request.covariates),
        x=request.x if has_points else None,
        y=request.y if has_points else None,
        rows=rows,
        joined=files.data is not None or files.pop_data is not None,
        other_ids=tuple(filter(None, (request.data_id, request.pop_id))),
    )

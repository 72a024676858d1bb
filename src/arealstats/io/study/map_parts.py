"""A map that has a row for each part of an area, such as each of its islands."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from arealstats.core.account import announce
from arealstats.core.columns.groups import combined, first_rows, group_count, is_first_row
from arealstats.core.errors import InputError, listing, name_areas, spelt
from arealstats.core.stand_ins import GeoSeries
from arealstats.core.types import Ints
from arealstats.io.breakdowns.class_columns import candidates, keys_among, kind_of_cells
from arealstats.io.study.assembly import InputTable
from arealstats.io.tables.keys import crossed, unlike_first

_SLIVERS = 0.01  # the share of an area in which its parts may overlap through careless drawing


def _unions(shapes: GeoSeries, areas: Ints, pieces: Ints) -> pd.Series | None:
    """Return the union of each area that has several pieces, if all are polygons that lie apart."""
    import shapely

    first = first_rows(pieces)
    first = first[np.bincount(areas[first])[areas[first]] > 1]
    if not len(first) or not shapes.iloc[first].geom_type.isin(["Polygon", "MultiPolygon"]).all():
        return None
    valid = pd.Series(shapely.make_valid(shapes.to_numpy()[first]))
    unions = valid.groupby(areas[first]).agg(lambda own: shapely.union_all(own.to_numpy()))
    separately = pd.Series(shapely.area(valid.to_numpy())).groupby(areas[first]).sum()
    overlap = shapely.area(unions.to_numpy()) < (1 - _SLIVERS) * separately.to_numpy()
    return None if overlap.any() else unions


def _added_up(part: InputTable, differing: list[int], where: str) -> InputTable:
    """Return a map whose parts have figures of their own, which only `sum` may add up."""
    table, needs = part.table, part.needs
    for name in needs.figures:
        is_repeated = table.find(name) not in differing and name != needs.pop
        if is_repeated and needs.repeats is None:
            announce(
                "equal figures added",
                f"{name!r} is the same on all the parts of {where}, but was added up, since other "
                "figures differ between the parts",
            )
    return InputTable(table, replace(needs, sum=True))


def with_parts_merged(
    part: InputTable, shapes: GeoSeries, *, may_add: bool
) -> tuple[InputTable, GeoSeries]:
    """Make one row and one shape of an area's parts, where its figures are repeated on them.

    `shapes` are those of all the file's rows. `may_add` says that the user asked for sums.
    """
    table, needs = part.table, part.needs
    named = (needs.id, *needs.figures, *needs.fixed, *needs.strata)
    if needs.count or not all(map(table.has, named)):
        return part, shapes
    areas, ids = table[needs.id].factorised()
    if len(ids) == len(table):
        return part, shapes
    own = shapes.iloc[table.lines - 1]
    pieces = combined(areas, [pd.factorize(own.to_wkb(), use_na_sentinel=False)[0]])
    if (unions := _unions(own, areas, pieces)) is None:
        return InputTable(
            table, replace(needs, sum=needs.sum or (may_add and not needs.figures))
        ), shapes
    columns = candidates(table, needs)
    keys = keys_among(columns, pieces) + [column for column in columns if column.stays_apart]
    groups = combined(areas, (key.codes for key in keys))
    if group_count(groups) == len(table):
        return part, shapes
    differing = [k for k, cells in enumerate(table.columns) if unlike_first(cells, groups).any()]
    needed = [k for k in differing if k in map(table.find, (*needs.figures, *needs.fixed))]
    texts = [k for k in differing if kind_of_cells(table, k) == "text"]
    where = f"{name_areas(ids, unions.index.to_numpy())} in {table.source}"
    if (needed or texts) and not may_add:
        raise InputError(
            f"{table.source} repeats ids in column {needs.id!r}: {listing(ids[unions.index])}. "
            f"Their polygons differ in {listing(repr(table.names[k]) for k in needed or texts)}. "
            f"Correct the ids; or, if the rows are parts of one area, use {spelt('sum', True)}"
        )
    if needed or (may_add and needs.repeats == "add"):
        announce("parts merged", f"the polygons of {where} were merged, and their figures added up")
        return _added_up(part, differing, where), shapes
    message = f"the polygons of {where} were merged"
    if needs.figures:
        message += (
            f". Each part repeats {listing(map(repr, needs.figures))}, which was taken once; to "
            f"add up the parts, use {spelt('sum', True)} with {spelt('repeats', 'add')}"
        )
    announce("parts merged", message)
    merged, is_split = shapes.copy(), np.isin(areas, unions.index)
    merged.iloc[table.lines[is_split] - 1] = unions.loc[areas[is_split]].to_numpy()
    kept = [k for k in range(len(table.columns)) if k not in differing]
    table = replace(
        table, names=[table.names[k] for k in kept], columns=[table.columns[k] for k in kept]
    )
    needs = replace(needs, sum=needs.sum or (may_add and not needs.figures))
    return InputTable(table.take(is_first_row(groups)), needs), merged


def warn_of_unnamed_parts(part: InputTable) -> None:
    """Warn of a map without ids in which rows that share a name also share all their figures."""
    table, figures = part.table, part.needs.figures
    if not (figures and all(map(table.has, figures))):
        return
    alike = crossed(np.zeros(len(table), np.int64), [table[name] for name in figures])
    found = []
    for position, cells in enumerate(table.columns):
        codes, names = cells.factorised()
        is_repeated = (np.bincount(codes)[codes] > 1) & cells.filled
        copies = (alike == alike[first_rows(codes)][codes])[is_repeated]
        # Figures with few values, such as 0 and 1, would agree by chance.
        is_telling = 2 * group_count(alike) > len(names) > 1
        is_figure = position in map(table.find, figures)
        are_copies = is_telling and not is_figure and len(copies) > 0 and copies.all()
        if are_copies and kind_of_cells(table, position) == "text":
            found.append((table.names[position], names, np.unique(codes[is_repeated])))
    if found:
        column, names, repeated = max(found, key=lambda own: len(own[1]))
        announce(
            "parts counted as areas",
            f"{table.source} has {len(table):,} rows but {len(names):,} values of {column!r}, and "
            f"the rows of {listing(names[repeated], 5)} repeat {listing(map(repr, figures))}. Each "
            f"row was taken as an area; if they are parts of one, use {spelt('id', column)}",
        )

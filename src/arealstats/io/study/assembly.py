"""Putting a map, a table of cases and one of populations together, a row per area."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from arealstats.core.account import announce, note
from arealstats.core.columns.groups import first_rows
from arealstats.core.errors import listing
from arealstats.core.stand_ins import GeoSeries
from arealstats.core.types import Bools, Ints
from arealstats.io.breakdowns.total_rows import without_totals
from arealstats.io.breakdowns.unpeopled_rows import warn_of_unpeopled_rows
from arealstats.io.study.joining import GapPolicy, areas_that_stay, joined, suggesting_ids
from arealstats.io.study.needs import TableNeeds
from arealstats.io.study.pairing import matched_rows, paired
from arealstats.io.study.rows import PlacedRows
from arealstats.io.study.strata import expected_by_area
from arealstats.io.study.tally import Tally, tally
from arealstats.io.tables.cells import Cells
from arealstats.io.tables.selection import Condition, check_chosen, selected
from arealstats.io.tables.table import Table, compact

POSITION = "\0position"  # the name of a column of row numbers, which no file can have


@dataclass(frozen=True)
class InputTable:
    """A table, and what is wanted of it."""

    table: Table
    needs: TableNeeds

    def keyed(self, positions: Ints) -> InputTable:
        """Return the part with these numbers as its ids."""
        table, ids = self.table, Cells.of_series(pd.Series(positions))
        table = replace(table, names=[*table.names, POSITION], columns=[*table.columns, ids])
        return InputTable(table, replace(self.needs, id=POSITION))

    def chosen(self, where: Sequence[Condition], areas: pd.Index | None = None) -> InputTable:
        """Return the part without its totals, and without the rows that are not wanted."""

        def is_area(ids: pd.Index) -> Bools:
            return np.isin(np.arange(len(ids)), [] if areas is None else paired(areas, ids))

        def real(table: Table) -> Table:
            needs = self.needs
            return table if needs.count else without_totals(table, needs.id, needs.pop, is_area)

        table = real(self.table)
        keep = selected(table, where)
        return InputTable(table if keep.all() else real(table.take(keep)), self.needs)


def on_the_map(own: InputTable, others: Sequence[InputTable], where: Sequence[Condition]) -> Bools:
    """Tell which of the map's rows are wanted.

    A column that the tables have too may mean something else on the map, such as the year of its
    borders. It is then passed over if it would drop an area that the tables keep.
    """
    keep = np.ones(len(own.table), bool)
    for condition in (c for c in where if own.table.has(c.column)):
        sharing = [part for part in others if part.table.has(condition.column)]
        passing = condition.rows(own.table, strict=condition.wanted and not sharing)
        if sharing and own.needs.id != POSITION:
            codes, ids = own.table[own.needs.id].factorised()
            kept = np.isin(np.arange(len(ids)), codes[passing])
            theirs = (
                p.table[p.needs.id].factorised()[1] for p in sharing if p.needs.id != POSITION
            )
            if any(((paired(ids, rows) >= 0) & ~kept).any() for rows in theirs):
                continue
        keep &= passing | (not passing.any() and bool(sharing))
    check_chosen(own.table, keep)
    return keep


def merged_shapes(shapes: GeoSeries, base: Tally) -> GeoSeries:
    """Return a shape for each area: that of its rows, or their union if they differ."""
    import shapely

    rows = shapes.iloc[base.table.lines - 1].reset_index(drop=True)
    first = first_rows(base.rows)
    merged = rows.iloc[first].reset_index(drop=True)
    if len(first) < len(rows):
        same = shapely.equals_exact(rows.to_numpy(), merged.to_numpy()[base.rows])
        for area in np.unique(base.rows[~same]):
            merged.iloc[area] = rows[base.rows == area].make_valid().union_all()
    return merged


@dataclass(frozen=True)
class Assembly:
    """The areas with the columns of all the tables."""

    areas: pd.DataFrame
    kept: Bools  # which of the first file's areas these are
    rows: list[PlacedRows]  # each table's own rows, in a study that is read row by row


def _with_expected(
    areas: pd.DataFrame, by_stratum: Sequence[pd.DataFrame], keep: Bools, names: Sequence[str]
) -> pd.DataFrame:
    """Add the cases expected at each stratum's overall rate among the areas that are kept."""
    inside = [long[long.area.isin(np.flatnonzero(keep))] for long in by_stratum]
    if "expected" in areas:
        areas = areas.rename(columns={"expected": "expected (as given)"})
        announce(
            "expected counts replaced",
            f"'expected' is now adjusted for {listing(names)}; the file's is 'expected (as given)'",
        )
    note("adjusted for strata", f"the expected counts are adjusted for {listing(names)}")
    return areas.assign(expected=expected_by_area(inside, areas.index, names))


def assembled(
    base: Tally, own: TableNeeds, others: Sequence[InputTable], outside: pd.Index, policy: GapPolicy
) -> Assembly:
    """Join the tables to the map's areas.

    `outside` holds the ids that the user's conditions left out. Their rows get no warning.
    """
    areas, keep = base.areas, np.ones(len(base.areas), bool)
    everywhere, source = areas.index.append(outside), base.table.source
    strata = [] if base.strata is None else [base.strata]
    placed = [PlacedRows(base.table, base.rows, own, policy.missing_zero)]
    settled, counted = dict.fromkeys(own.given, source), [base.counted]
    for part in others:
        with suggesting_ids(part.table, part.needs, everywhere):
            found = tally(part.table, part.needs)
        ids = found.areas.index
        if part.needs.id == POSITION:
            rows = matched_rows(pd.Index(np.arange(len(areas)).astype(str)), ids)
        else:
            rows = paired(everywhere, ids, (source, part.table.source), part.needs.id_flag)
        strays, rows = ~np.isin(np.arange(len(ids)), rows), rows[: len(areas)]
        with suggesting_ids(part.table, part.needs, everywhere):
            keep[keep] = areas_that_stay(
                areas.index[keep],
                rows[keep],
                found,
                strays=strays,
                needs=part.needs,
                policy=policy,
                map=source,
            )
        areas = joined(areas, rows, found, part.needs, settled)
        settled |= dict.fromkeys(part.needs.given, part.table.source)
        area_of = np.full(len(ids), -1)
        area_of[rows[rows >= 0]] = np.flatnonzero(rows >= 0)
        placed.append(PlacedRows(found.table, area_of[found.rows], part.needs, policy.missing_zero))
        counted.append(found.counted)
        if found.strata is not None:
            strata.append(found.strata.assign(area=area_of[found.strata.area]))
    cases = next((rows for rows in placed if rows.needs.cases), None)
    for people, added in zip(placed, counted, strict=True):
        if added is not None and cases is not None and cases is not people:
            warn_of_unpeopled_rows(cases, people, added, areas.index, keep)
    if strata:
        names = next(needs.strata for needs in (own, *(p.needs for p in others)) if needs.strata)
        areas = _with_expected(areas, strata, keep, names)
    if not keep.all():  # the gaps had made floats of whole numbers
        floats = areas[keep].select_dtypes(float)
        areas = areas[keep].assign(**{name: compact(floats[name].to_numpy()) for name in floats})
    return Assembly(areas, keep, [rows.among(keep) for rows in placed] if own.by_row else [])

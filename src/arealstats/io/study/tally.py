"""From the rows of one table to a row per area."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from arealstats.core.account import announce, note
from arealstats.core.columns.groups import combined, first_rows, group_count
from arealstats.core.errors import InputError, listing, name_areas, spelt
from arealstats.core.types import Bools, Ints
from arealstats.io.breakdowns.class_columns import keys_of
from arealstats.io.breakdowns.copies import without_copies
from arealstats.io.breakdowns.population_rows import rows_of_expected, rows_of_people
from arealstats.io.breakdowns.running_totals import warn_of_running_totals
from arealstats.io.breakdowns.subtotals import without_subtotals
from arealstats.io.study.needs import TableNeeds
from arealstats.io.tables.keys import check_unique, ids_of_rows
from arealstats.io.tables.table import Table, compact

_SELDOM_SHARED = 1.5  # a class such as an age is in most areas, but a village's name in about one


class Tally(NamedTuple):
    """A row per id; the area of each of the table's rows; and cases and people by stratum."""

    areas: pd.DataFrame
    rows: Ints
    table: Table
    strata: pd.DataFrame | None = None
    counted: Bools | None = None  # the rows whose people were added up, if any were


def _are_places(table: Table, needs: TableNeeds, rows: Ints) -> bool:
    """Tell whether the rows are smaller places, whose names seldom recur in another area."""
    for key in keys_of(table, needs, rows):
        areas_per_name = group_count(combined(rows, [key.codes])) / len(key.labels)
        if len(key.labels) > np.bincount(rows).max() and areas_per_name < _SELDOM_SHARED:
            return not key.is_time
    return False


def _warn_of_gaps(
    table: Table, needs: TableNeeds, rows: Ints, counted: Bools, ids: pd.Index
) -> None:
    sizes = np.bincount(rows[counted])
    are_uneven = needs.cases and not needs.count and sizes.min() < sizes.max()
    if are_uneven and not _are_places(table, needs, rows):
        announce(
            "uneven rows",
            f"{table.source} has up to {sizes.max()} rows for an area, but fewer for "
            f"{name_areas(ids, sizes < sizes.max())}. If rows without cases were left out, so were "
            "their people, and those rates are too high; give all populations with "
            f"{spelt('pop_data')}",
        )


def _added(frame: pd.DataFrame, name: str, rows: Ints) -> dict[str, np.ndarray]:
    """Add up a column; with a suppressed cell, only bounds of the sum are known."""
    values = frame[name].to_numpy(float)
    sums = {name: compact(np.bincount(rows, values))}
    for bound in (f"{name}_lower", f"{name}_upper"):
        if bound in frame:
            limits = np.bincount(rows, np.where(np.isnan(values), frame[bound], values))
            sums[bound] = np.where(np.isnan(sums[name]), limits, np.nan)
    return sums


def _by_stratum(table: Table, needs: TableNeeds, frame: pd.DataFrame, rows: Ints) -> pd.DataFrame:
    if f"{needs.cases}_lower" in frame and frame[needs.cases].isna().any():
        raise InputError(
            f"{spelt('strata')} needs every count, but {needs.cases!r} has suppressed cells: "
            f"{table.place(*np.flatnonzero(frame[needs.cases].isna()))}"
        )
    columns = {
        f"stratum {k}": table[name].labels().to_pandas() for k, name in enumerate(needs.strata)
    }
    figures = {
        role: frame[name] if name else 0
        for role, name in (("cases", needs.cases), ("pop", needs.pop))
    }
    return pd.DataFrame({"area": rows, **columns, **figures})


def tally(table: Table, needs: TableNeeds) -> Tally:
    """Add up or count a table's rows by id, as far as that was asked for."""
    figures, strata = needs.figures, needs.strata
    for name in (needs.id, *strata, *needs.fixed):
        table.find(name)
    for name in figures:
        may_be_line_list = name == needs.cases and len(table[needs.id].text.unique()) < len(table)
        counting = f". If each row is one case, use {spelt('count', True)}"
        table.find(name, counting if may_be_line_list else "")
    if needs.sum and not needs.count:
        table = without_copies(table, needs)
    if (needs.sum or strata or needs.apart) and not needs.count:
        table = without_subtotals(table, needs)
    rows, ids = ids_of_rows(table, needs.id, allow_empty=needs.count)
    if not (needs.sum or needs.count):
        check_unique(table, needs.id, rows, ids, [*strata, *needs.apart], figures)
    numeric = [*needs.fixed, *needs.numeric]
    is_figure = table.find(needs.id) in map(table.find, (*numeric, *needs.counts))
    rest = table if is_figure or needs.keep_id else table.without(needs.id)
    frame = rest.frame(numeric, needs.counts, needs.variables)
    if len(ids) == len(rows) and not (needs.count or strata):
        return Tally(frame.set_axis(ids), rows, table)
    if needs.count:
        figures = [name for name in figures if name == needs.pop] + [str(needs.cases)]
        if table.has(needs.cases):
            announce(
                "rows counted",
                f"each row of {table.source} was counted as one case, so its column "
                f"{needs.cases!r} is not used; {spelt('sum', True)} would add that up",
            )
        else:
            note("rows counted", f"each row of {table.source} was counted as one case")
        frame[needs.cases] = 1
    elif needs.sum and len(ids) < len(rows):
        note("rows added up", f"the rows of each area in {table.source} were added up")
        if needs.cases and not needs.by_row:
            warn_of_running_totals(table, needs, rows, frame[needs.cases].to_numpy(float))
    with_people = None
    if needs.pop and not needs.by_row:
        people = frame[needs.pop].to_numpy(float)
        with_people = rows_of_people(table, needs, people, rows, strata)
        frame[needs.pop] = np.where(with_people, people, 0)
        _warn_of_gaps(table, needs, rows, with_people, ids)
    if needs.ex and needs.sum and not (needs.by_row or needs.count):
        expected = frame[needs.ex].to_numpy(float)
        cases = frame[needs.cases].to_numpy(float) if needs.cases else None
        counted = rows_of_expected(table, needs, expected, cases, rows)
        frame[needs.ex] = np.where(counted, expected, 0)
    sums = {key: column for name in figures for key, column in _added(frame, name, rows).items()}
    first = first_rows(rows)
    codes = {name: pd.factorize(frame[name])[0] for name in frame if name not in sums}
    varying = {name: c != c[first][rows] for name, c in codes.items()}
    for name in (*numeric, *needs.variables):
        if name in varying and varying[name].any():
            raise InputError(
                f"{table.source}: {name!r} must be the same on all of an area's rows, but is not "
                f"for {listing(ids[np.unique(rows[varying[name]])])}"
            )
    kept = [name for name in frame if name in sums or not varying[name].any()]
    areas = frame[kept].iloc[first].set_axis(ids).assign(**sums)
    by_stratum = _by_stratum(table, needs, frame, rows) if strata else None
    return Tally(areas, rows, table, by_stratum, with_people)

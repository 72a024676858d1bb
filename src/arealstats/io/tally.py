"""From the rows of one table to a row per area."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from arealstats.core.account import announce, note
from arealstats.core.errors import InputError, listing, name_areas, silenced, spelt
from arealstats.core.types import Floats, Ints
from arealstats.io.keys import check_unique, crossed, first_rows, ids_of_rows, unlike_first
from arealstats.io.table import Table, compact
from arealstats.io.totals import without_subtotals


@dataclass(frozen=True)
class Needs:
    """What is wanted of one table. `cases` and `pop` are among the `counts` that it holds."""

    id: str
    numeric: Sequence[str] = ()
    counts: Sequence[str] = ()
    fixed: Sequence[str] = ()  # numbers that are not to be added up: coordinates
    cases: str | None = None
    pop: str | None = None
    strata: Sequence[str] = ()
    sum: bool = False
    count: bool = False
    keep_id: bool = False
    apart: Sequence[str] = ()  # columns, such as a date, for which the rows will be read one by one

    @property
    def figures(self) -> list[str]:
        """The columns that add up, with the population last."""
        return sorted({*self.numeric, *self.counts}, key=lambda name: (name == self.pop, name))


class Tally(NamedTuple):
    """A row per id; the area of each of the table's rows; and cases and people by stratum."""

    areas: pd.DataFrame
    rows: Ints
    table: Table
    strata: pd.DataFrame | None = None


def _people(table: Table, needs: Needs, values: Floats, groups: Ints) -> Floats:
    """Return each row's part of the population, which a table may repeat on all an area's rows."""
    sizes, first = np.bincount(groups), first_rows(groups)
    differing = unlike_first(table[str(needs.pop)], groups)
    once = np.zeros(len(groups), bool)
    once[first] = True
    if needs.count and differing.any():
        raise InputError(
            f"{table.place(int(differing.argmax()))}: {needs.pop!r} differs from the area's first "
            f"row; give the populations of a line list with {spelt('pop_data')}"
        )
    if sizes.max() == 1:
        return values
    uneven = sizes.min() < sizes.max()
    if needs.count or (uneven and not differing.any()):
        announce(
            "population taken once",
            f"{needs.pop!r} is the same on all of an area's rows in {table.source}, so it was "
            "taken once",
        )
        return np.where(once, values, 0)
    if not differing.any():
        announce(
            "population added up",
            f"{needs.pop!r} is the same on all of an area's rows in {table.source}, and was added "
            f"up {sizes[0]} times. That gives person-years if the rows are years; otherwise rates "
            "are too low, all by the same factor",
        )
    return values


def _warn_of_gaps(table: Table, needs: Needs, rows: Ints, ids: pd.Index) -> None:
    sizes = np.bincount(rows)
    if needs.cases and needs.pop and not needs.count and sizes.min() < sizes.max():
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


def _by_stratum(table: Table, needs: Needs, frame: pd.DataFrame, rows: Ints) -> pd.DataFrame:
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


def tally(table: Table, needs: Needs) -> Tally:
    """Add up or count a table's rows by id, as far as that was asked for."""
    figures, strata = needs.figures, needs.strata
    for name in (needs.id, *strata, *needs.fixed):
        table.find(name)
    for name in figures:
        counting = f". If each row is one case, use {spelt('count', True)}"
        table.find(
            name,
            counting * (name == needs.cases and len(table[needs.id].text.unique()) < len(table)),
        )
    if (needs.sum or strata or needs.apart) and not needs.count:
        with silenced():
            for name in needs.counts:
                table.numbers(name, counts=True)
        table = without_subtotals(table, needs.id, figures, strata)
    rows, ids = ids_of_rows(table, needs.id, allow_empty=needs.count)
    if not (needs.sum or needs.count):
        check_unique(table, needs.id, rows, ids, [*strata, *needs.apart], figures)
    numeric = [*needs.fixed, *needs.numeric]
    is_figure = table.find(needs.id) in map(table.find, (*numeric, *needs.counts))
    rest = table if is_figure or needs.keep_id else table.without(needs.id)
    frame = rest.frame(numeric, needs.counts)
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
    if needs.pop and not needs.apart:
        groups = crossed(rows, [table[name] for name in strata])
        frame[needs.pop] = _people(table, needs, frame[needs.pop].to_numpy(float), groups)
        _warn_of_gaps(table, needs, rows, ids)
    sums = {key: column for name in figures for key, column in _added(frame, name, rows).items()}
    first = first_rows(rows)
    codes = {name: pd.factorize(frame[name])[0] for name in frame if name not in sums}
    varying = {name: c != c[first][rows] for name, c in codes.items()}
    for name in numeric:
        if name in varying and varying[name].any():
            raise InputError(
                f"{table.source}: {name!r} must be the same on all of an area's rows, but is not "
                f"for {listing(ids[np.unique(rows[varying[name]])])}"
            )
    kept = [name for name in frame if name in sums or not varying[name].any()]
    areas = frame[kept].iloc[first].set_axis(ids).assign(**sums)
    return Tally(areas, rows, table, _by_stratum(table, needs, frame, rows) if strata else None)

"""Which rows of a table count towards its populations."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from arealstats.core.account import announce
from arealstats.core.columns.groups import combined, first_rows
from arealstats.core.columns.populations import counted_rows
from arealstats.core.errors import InputError, spelt
from arealstats.core.types import Bools, Floats, Ints
from arealstats.io.breakdowns.class_columns import ClassColumn, class_column, keys_among, keys_of
from arealstats.io.study.needs import TableNeeds
from arealstats.io.tables.keys import unlike_first
from arealstats.io.tables.table import Table

# Expected counts add up to about the cases if each row has its own, and to twice the cases or more
# if they are repeated. A ratio below this is taken for the first.
_NEAR_THE_CASES = 1.4


def _first_cases(table: Table, name: str, groups: Ints) -> Ints:
    """Return the first case of each group, whose population all the others must repeat."""
    differing = unlike_first(table[name], groups)
    if differing.any():
        raise InputError(
            f"{table.place(int(differing.argmax()))}: {name!r} differs from the area's first "
            f"row; give the populations of a line list with {spelt('pop_data')}"
        )
    first = first_rows(groups)
    if len(first) < len(groups):
        announce(
            "population taken once",
            f"{name!r} is the same on all of an area's rows in {table.source}, so it was taken "
            "once",
        )
    return first


def _warn_of_censuses(table: Table, name: str, added: Sequence[ClassColumn]) -> None:
    for column in added:
        announce(
            "censuses added up",
            f"{name!r} changes with {column.name!r} in {table.source}, and was added up over it; "
            f"to follow the population in time, use {spelt('pop_date', column.name)}",
        )


def _warn_of_gaps(table: Table, groups: Ints) -> None:
    """Point out areas and dates whose people were added up from fewer rows than others."""
    sizes = np.bincount(groups)
    if sizes.min() < sizes.max():
        announce(
            "uneven rows",
            f"{table.source} has up to {sizes.max()} rows of people for an area and date, but some "
            "have fewer. If rows without cases were left out, so were their people; give all "
            f"populations with {spelt('pop_data')}",
        )


def rows_of_people(
    table: Table, needs: TableNeeds, values: Floats, areas: Ints, apart: Sequence[str]
) -> Bools:
    """Tell which rows' `values` add up to the people of each area, for each value of `apart`."""
    name = str(needs.pop)
    kept = [class_column(table, table.find(column), needs) for column in apart]
    named = {table.names[table.find(column)] for column in (*needs.strata, *needs.covariates)}
    strata = [column for column in kept if column.name in named and not column.is_time]
    dates = [column for column in kept if column.name not in named or column.is_time]
    groups = combined(areas, (column.codes for column in kept))
    rows = _first_cases(table, name, groups) if needs.count else np.arange(len(table))
    added = [] if needs.count else keys_of(table, needs, groups)
    # A dated scan wants the people at one time, so it has no use for person-years.
    periods = {c.name: c.codes for c in added if c.is_time and not needs.by_row}
    counted = np.zeros(len(table), bool)
    counted[rows] = counted_rows(
        f"{name!r} in {table.source}",
        values[rows],
        areas[rows],
        dates=[column.codes[rows] for column in dates],
        strata={column.name: column.codes[rows] for column in strata},
        classes={c.name: c.codes for c in added if c.name not in periods},
        periods=periods,
        repeats=needs.repeats,
        noun="expected count" if name == needs.ex else "population",
    )
    if needs.by_row and needs.repeats is None:
        left = [column._replace(codes=column.codes[counted]) for column in added]
        times = [column for column in keys_among(left[::-1], groups[counted]) if column.is_time]
        _warn_of_censuses(table, name, times)
    if needs.by_row and needs.cases:
        _warn_of_gaps(table, groups[counted])
    return counted


def rows_of_expected(
    table: Table, needs: TableNeeds, expected: Floats, cases: Floats | None, areas: Ints
) -> Bools:
    """Tell which rows' expected counts add up to each area's, as for a population.

    Expected counts whose sum is near that of the `cases` are each row's own, even if they repeat.
    """
    everything = np.ones(len(table), bool)
    if cases is not None and needs.repeats is None:
        ratio = np.nansum(expected) / (np.nansum(cases) or np.nan)
        if 1 / _NEAR_THE_CASES < ratio < _NEAR_THE_CASES:
            return everything
    own = replace(needs, pop=needs.ex)
    if needs.repeats == "once" and needs.pop:  # that may be meant for the population alone
        with suppress(InputError):
            return rows_of_people(table, own, expected, areas, ())
        return everything
    return rows_of_people(table, own, expected, areas, ())

"""Keeping either a category of totals or its parts, before an area's rows are added up."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np
import pandas as pd

from arealstats.core.account import announce
from arealstats.core.columns.groups import combined, first_rows, group_count
from arealstats.core.errors import InputError, either, is_silenced, listing, silenced, spelt
from arealstats.core.types import Bools, Floats, Ints
from arealstats.core.wording import number
from arealstats.io.breakdowns.class_columns import ClassColumn, candidates, keys_among
from arealstats.io.breakdowns.stacked import stacked_in
from arealstats.io.breakdowns.total_categories import Categories, Finding
from arealstats.io.study.needs import TableNeeds
from arealstats.io.tables.table import Table


class _Layout(NamedTuple):
    """Each row's area, the columns of classes, those that tell rows apart, and the figures."""

    areas: Ints
    ids: pd.Index
    columns: list[ClassColumn]
    keys: list[ClassColumn]
    listed: set[str]  # the columns whose classes the user has named
    figures: list[Floats]
    repeatable: list[bool]  # which figures may be an area's whole, repeated on its rows

    def categories(self, column: ClassColumn, others: list[ClassColumn]) -> Categories:
        return Categories(column, others, self.areas, self.figures, self.repeatable)


def _values(table: Table, needs: TableNeeds, name: str) -> Floats:
    with silenced():  # the column is read again, with its warnings, when the rows are settled
        return table.numbers(name, counts=name in needs.counts).values


def _grand_total(table: Table, needs: TableNeeds) -> str:
    """Say what all of a table's rows add up to."""
    name = needs.cases or needs.figures[0]
    return f"{number(float(np.nansum(_values(table, needs, name))), 6)} in {name!r}"


def _amount(table: Table, needs: TableNeeds, rows: Bools) -> str:
    """Say what some rows add up to, once any totals in their other columns are settled."""
    chosen = table.take(rows)
    if not is_silenced():  # a silenced message is never shown, so its figures need not be exact
        with silenced(), suppress(InputError):
            chosen = without_subtotals(chosen, needs)
    return _grand_total(chosen, needs)


def _is_a_copy(column: ClassColumn, other: ClassColumn) -> bool:
    """Tell whether two columns hold the same classes, as codes and their names do."""
    return np.array_equal(column.codes, other.codes)


def _layout(table: Table, needs: TableNeeds) -> _Layout | None:
    """Describe a table, or return None if it has only one row for each area."""
    areas, ids = table[needs.id].factorised()
    if group_count(areas) == len(table):
        return None
    columns = candidates(table, needs)
    keys = keys_among(columns, areas)
    listed = {table.names[table.find(name)] for name in needs.listed if table.has(name)}
    figures = [_values(table, needs, name) for name in needs.figures]
    repeatable = [name in (needs.pop, needs.ex) for name in needs.figures]
    return _Layout(
        areas=areas,
        ids=ids,
        columns=columns,
        keys=keys,
        listed=listed,
        figures=figures,
        repeatable=repeatable,
    )


def _columns_to_judge(layout: _Layout) -> Iterator[tuple[Categories, bool]]:
    """Yield each column that is to be judged, and whether it is needed to tell rows apart."""
    areas, columns, keys = layout.areas, layout.columns, layout.keys
    # A column with far more values than an area has rows holds names of places, or other figures.
    most = 2 * np.bincount(areas).max()
    regular = [key for key in keys if key.stays_apart or key.is_time or len(key.labels) <= most]
    listed = [column for column in columns if column.name in layout.listed]
    for column in columns:
        if any(_is_a_copy(column, other) for other in listed):
            continue
        is_key = any(column is key for key in regular)
        if not is_key and any(_is_a_copy(column, key) for key in regular if key.stays_apart):
            column = column._replace(stays_apart=True)
        others = [key for key in regular if not _is_a_copy(column, key)]
        yield layout.categories(column, others), is_key


def _findings(columns: Sequence[tuple[Categories, bool]]) -> Iterator[tuple[Categories, Finding]]:
    """Yield what each column holds in the way of totals."""
    for categories, is_key in columns:
        column = categories.column
        found = categories.total(by_name_only=not is_key)
        is_a_date = column.is_time and column.stays_apart
        if is_key and not is_a_date and (found is None or found.verdict == "suspect"):
            found = categories.subtotal() or found
        if found:
            yield categories, found


def _choices(table: Table, needs: TableNeeds, column: ClassColumn, code: int) -> str:
    """Name the ways to settle a category, with the total that each gives."""
    name, label, own = column.name, column.labels[code], column.codes == code
    return (
        f"choose {spelt('where', f'{name}={label}')} ({_amount(table, needs, own)}) or "
        f"{spelt('where', f'{name}!={label}')} ({_amount(table, needs, ~own)}). If no class "
        f"includes another, name each of them with {spelt('where')}"
    )


def _totals_alone(table: Table, is_total: Bools, cells: Ints) -> Table:
    """Keep the rows of totals, and the other rows of any cell that has no total."""
    return table.take(is_total | (np.bincount(cells, is_total) == 0)[cells])


def _total_or_parts(
    table: Table, needs: TableNeeds, categories: Categories, found: Finding
) -> Table:
    """Keep a total where there is one; or its parts, if they are needed as strata."""
    column = categories.column
    own, label = column.codes == found.code, column.labels[found.code]
    rows = f"{table.source}: the rows with {label!r} in column {column.name!r} {found.reason}"
    if not column.stays_apart:
        announce(
            "totals used alone",
            f"{rows}, so only they were used; to decide otherwise, "
            f"{_choices(table, needs, column, found.code)}",
        )
        return _totals_alone(table, own, found.cells)
    kept = (other.codes for other in categories.others if other.is_time)
    groups = combined(categories.areas, kept)
    alone = (np.bincount(groups, ~own) == 0)[groups] & np.any(np.array(categories.figures) > 0, 0)
    if alone.any():
        raise InputError(
            f"{table.place(*np.flatnonzero(alone))}: there is a row for {label!r} in column "
            f"{column.name!r}, but none for its classes, which are needed. Add those rows, or "
            f"{_choices(table, needs, column, found.code)}"
        )
    announce(
        "totals left out",
        f"{rows}, so they were left out; they have {_amount(table, needs, own)}, and the others "
        f"{_amount(table, needs, ~own)}",
    )
    return table.take(~own)


def _ranked(column: ClassColumn, areas: Ints, values: Floats) -> ClassColumn:
    """Number each area's classes from its largest, so that those of all areas can be compared."""
    pairs = combined(areas, [column.codes])
    sizes = pd.Series(np.bincount(pairs, np.nan_to_num(values)))
    ranks = sizes.groupby(areas[first_rows(pairs)]).rank(method="first", ascending=False)
    codes = ranks.to_numpy(np.int64)[pairs] - 1
    return column._replace(codes=codes, labels=["ranked"] * group_count(codes))


def _without_own_totals(table: Table, needs: TableNeeds, layout: _Layout) -> Table:
    """Handle a total whose label differs in each area, as a district's does among its hospitals."""
    areas, ids, keys, figures = layout.areas, layout.ids, layout.keys, layout.figures
    for column in keys:
        if column.is_time or column.stays_apart or column.name in layout.listed:
            continue
        ranked = _ranked(column, areas, figures[0])
        others = [key for key in keys if key is not column]
        own, labels = ranked.codes == 0, np.array(column.labels, object)
        tops = pd.unique(column.codes[own])
        if len(tops) < max(2, len(ids) / 2):  # one label in most areas has been judged already
            continue
        is_named = np.mean(labels[column.codes[own]] == ids.to_numpy()[areas[own]]) > 0.5
        if is_named:
            ranked = ranked._replace(labels=["Total", *ranked.labels[1:]])
        categories = layout.categories(ranked, others)
        found = categories.total(by_name_only=False)
        if found is None or found.code != 0 or found.verdict == "suspect":
            continue
        rows = (
            f"{table.source}: in each area, the rows with one value of {column.name!r} "
            f"({listing(map(repr, labels[tops]), 3)}) {found.reason}"
        )
        choices = (
            f"name the values to keep, as in {spelt('where', f'{column.name}={labels[tops[0]]}')}; "
            f"those rows have {_amount(table, needs, own)}, and the others "
            f"{_amount(table, needs, ~own)}"
        )
        if found.verdict == "doubtful":
            raise InputError(f"{rows}. Adding them all could count some people twice, so {choices}")
        announce("totals used alone", f"{rows}, so only they were used. Otherwise {choices}")
        return _totals_alone(table, own, found.cells)
    return table


def _refuse_stacked(table: Table, needs: TableNeeds, categories: Categories, is_key: bool) -> None:
    """Refuse a column that divides the same people in several ways."""
    column = categories.column
    found = stacked_in(
        column, categories.others, categories.areas, categories.figures, is_key=is_key
    )
    if found is None:
        return
    sides = sorted((found.first, found.second), key=len)
    names = [listing((repr(column.labels[code]) for code in side), 5) for side in sides]
    flags = " ".join(spelt("where", f"{column.name}={column.labels[code]}") for code in sides[0])
    python = spelt("where", {column.name: [column.labels[code] for code in sides[0]]})
    raise InputError(
        f"{table.source}: in column {column.name!r}, the rows with {names[0]} have the same sums "
        f"as those with {names[1]}, so they seem to divide the same people in two ways. Keep one "
        f"set, as with {either(python, flags)} "
        f"({_amount(table, needs, np.isin(column.codes, sides[0]))}). If no one is in two "
        f"classes, name each of them with {spelt('where')} "
        f"({_grand_total(table, needs)})"
    )


def without_subtotals(table: Table, needs: TableNeeds) -> Table:
    """Return the rows that can be added up without counting anyone twice, or refuse the table."""
    layout = _layout(table, needs) if needs.figures else None
    if layout is None:
        return table
    columns, doubts = list(_columns_to_judge(layout)), []
    for categories, found in _findings(columns):
        if found.verdict == "total":  # the other columns are judged afresh on the rows that remain
            return without_subtotals(_total_or_parts(table, needs, categories, found), needs)
        doubts.append((categories.column, found))
    for column, found in doubts:
        rows = f"the rows with {column.labels[found.code]!r} in column {column.name!r}"
        choices = _choices(table, needs, column, found.code)
        if found.verdict == "doubtful":
            raise InputError(
                f"{table.source}: {rows} {found.reason}. Adding up all the rows could count some "
                f"people twice; {choices}"
            )
        announce(
            "possible total kept",
            f"{table.source}: {rows} {found.reason}. Counts so small may do that by chance, so "
            f"all rows were used; to decide otherwise, {choices}",
        )
    for categories, is_key in columns:
        _refuse_stacked(table, needs, categories, is_key)
    return _without_own_totals(table, needs, layout)

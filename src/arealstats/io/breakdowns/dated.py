"""The column of dates in a table of cases: rows that lack a date, and totals that run over it."""

import numpy as np

from arealstats.core.account import announce
from arealstats.core.columns.running_totals import Series
from arealstats.core.dates import read_dates
from arealstats.core.dates.labels import read_label
from arealstats.core.errors import InputError, listing, silenced, spelt
from arealstats.core.types import Floats, Ints
from arealstats.core.wording import counted, number
from arealstats.io.breakdowns.classes import keys_of
from arealstats.io.breakdowns.labels import is_plainly_a_total
from arealstats.io.study.needs import TableNeeds
from arealstats.io.tables.table import Table


def _is_undated(text: str) -> bool:
    """Tell whether a label is no date, as "unknown" and Eurostat's week 99 are not."""
    label = read_label(text)
    if label is None:
        return not is_plainly_a_total(text)  # which the rule for totals will judge
    return label.kind == "week number" and label.part > 53


def without_undated(table: Table, needs: TableNeeds, date: str, *, allowed: bool) -> Table:
    """Leave out the rows of cases that have no date, and say so; or refuse them."""
    if needs.cases is None or not table.has(date):
        return table
    codes, labels = table[date].factorised()
    is_undated = np.array([_is_undated(label) for label in labels], bool)
    if is_undated.all() or not is_undated.any():  # a column of no dates gets its own error
        return table
    rows = is_undated[codes]
    cases = float(rows.sum())
    if not needs.count:
        cases = float(np.nansum(table.numbers(needs.cases, counts=True).values[rows]))
    place = table.place(*np.flatnonzero(rows)[np.unique(table.lines[rows], return_index=True)[1]])
    found = f"{date!r} is empty or not a date ({listing(map(repr, labels[is_undated]), 3)})"
    if not allowed:
        raise InputError(
            f"{place}: {found}. Correct that, or leave out the {counted(cases, 'case')} there with "
            f"{spelt('drop_undated', True)}"
        )
    announce(
        f"{counted(cases, 'undated case')} left out",
        f"{place}: left out {counted(cases, 'case')}, since {found}",
    )
    return table.take(~rows)


def warn_of_running_totals(table: Table, needs: TableNeeds, areas: Ints, counts: Floats) -> None:
    """Warn if the counts that are being added up over some dates look like running totals."""
    for column in keys_of(table, needs, areas):
        if not column.is_time or len(column.labels) < 3:
            continue
        try:
            with silenced():
                days = read_dates(column.name, column.labels, heading=column.name).first
        except InputError:
            continue
        known = ~np.isnan(counts)
        if not known.any():
            return
        series = Series.of(areas[known], days[column.codes[known]], counts[known])
        if series.rises_steadily():
            last = f"{column.name}={column.labels[days.argmax()]}"
            announce(
                "running totals added up?",
                f"{table.source}: {needs.cases!r} hardly ever falls from one {column.name!r} to "
                f"the next, like running totals, and was added up to {number(np.nansum(counts), 6)}"
                f". Running totals hold only {counted(series.last().sum(), 'case')}: take the last "
                f"with {spelt('where', last)}, or scan in time with {spelt('cumulative', True)}",
            )

"""Rows of cases that have no date."""

import numpy as np

from arealstats.core.account import announce
from arealstats.core.dates.labels import read_label
from arealstats.core.errors import InputError, listing, spelt
from arealstats.core.wording import counted
from arealstats.io.breakdowns.label_meanings import is_plainly_a_total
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

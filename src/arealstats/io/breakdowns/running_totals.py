"""Counts that are added up over dates, though they look like running totals."""

import numpy as np

from arealstats.core.account import announce
from arealstats.core.columns.running_totals import Series
from arealstats.core.dates import read_dates
from arealstats.core.errors import InputError, silenced, spelt
from arealstats.core.types import Floats, Ints
from arealstats.core.wording import counted, number
from arealstats.io.breakdowns.class_columns import keys_of
from arealstats.io.study.needs import TableNeeds
from arealstats.io.tables.table import Table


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

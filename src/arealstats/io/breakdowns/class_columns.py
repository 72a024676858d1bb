"""The columns, such as year, sex and cause, that tell an area's rows apart."""

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from arealstats.core.columns.groups import combined, group_count
from arealstats.core.columns.headings import names_a_time
from arealstats.core.types import Ints
from arealstats.io.breakdowns.label_meanings import holds_a_year
from arealstats.io.study.needs import TableNeeds
from arealstats.io.tables.numbers import UnreadableError
from arealstats.io.tables.table import Table

_SAMPLE = 200  # labels; enough to show what a column holds
_MOSTLY = 0.6  # the share of them that must agree, since two years may have a "Total" beside them


class ClassColumn(NamedTuple):
    """A column of classes. Each row's `codes` entry is the position of its class among `labels`.

    A column that `stays_apart`, such as a stratum or a scan's date, is not added up over.
    """

    name: str
    codes: Ints
    labels: list[str]
    is_time: bool
    stays_apart: bool


def class_column(table: Table, position: int, needs: TableNeeds) -> ClassColumn:
    """Describe one column as a column of classes."""
    codes, levels = table.columns[position].factorised()
    name, some = table.names[position], list(levels[:_SAMPLE])
    is_stratum = position in map(table.find, (*needs.strata, *needs.covariates))
    is_apart = position in map(table.find, needs.apart)
    is_time = names_a_time(name) or np.mean(list(map(holds_a_year, some))) >= _MOSTLY
    if is_apart and not is_stratum:  # periods may be merely numbered, under any heading
        is_time |= np.mean([any(map(str.isdigit, label)) for label in some]) >= _MOSTLY
    return ClassColumn(
        name, codes, levels.tolist(), is_time=bool(is_time), stays_apart=is_stratum or is_apart
    )


def kind_of_cells(table: Table, position: int) -> str:
    """Tell whether a column holds "text", "whole numbers" or "fractions"."""
    with suppress(UnreadableError):
        column = table.read(position)
        values = column.values[~np.isnan(column.values)]
        if len(values) and not column.suppressed.any():
            return "whole numbers" if (values == np.rint(values)).all() else "fractions"
    return "text"


def candidates(table: Table, needs: TableNeeds) -> list[ClassColumn]:
    """Return the columns that may hold classes, the likeliest first.

    Strata and dates come first, then columns that `where` names, then other columns of time. Within
    each group, fewer classes come before more, and text before numbers.
    """
    taken = {table.find(name) for name in (needs.id, *needs.figures, *needs.fixed)}
    listed = {table.find(name) for name in needs.listed if table.has(name)}
    head = table.take(np.arange(len(table)) < 10 * _SAMPLE)
    ranked = []
    for position in sorted(set(range(len(table.columns))) - taken):
        kind = kind_of_cells(head, position)
        is_named = position in map(table.find, (*needs.strata, *needs.apart))
        if kind == "fractions" and not is_named and not names_a_time(table.names[position]):
            continue
        column = class_column(table, position, needs)
        if len(column.labels) > 1:
            rank = (not is_named, position not in listed, not column.is_time, len(column.labels))
            ranked.append(((*rank, kind != "text", position), column))
    return [column for _, column in sorted(ranked)]


def keys_among(columns: list[ClassColumn], areas: Ints) -> list[ClassColumn]:
    """Choose the fewest of some columns that tell an area's rows apart as well as all of them do.

    This leaves out a column that only names the codes of another, and a column of other figures.
    """
    groups, keys = combined(areas), []
    for column in columns:
        if group_count(groups) == len(areas):
            break
        finer = combined(groups, [column.codes])
        if group_count(finer) > group_count(groups):
            groups = finer
            keys.append(column)
    for column in reversed(keys[:-1]):
        if not (column.stays_apart or column.is_time):
            rest = [key for key in keys if key is not column]
            if group_count(combined(areas, (key.codes for key in rest))) == group_count(groups):
                keys = rest
    return keys


def keys_of(table: Table, needs: TableNeeds, groups: Ints) -> list[ClassColumn]:
    """Return the columns of a table that tell apart the rows of each group, such as an area."""
    return keys_among(candidates(table, needs), groups)

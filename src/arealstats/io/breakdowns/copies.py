"""Rows that stand twice in a table, as when two downloads overlap."""

import numpy as np

from arealstats.core.account import announce
from arealstats.core.columns.groups import combined, group_count, is_first_row
from arealstats.core.errors import name_areas, spelt
from arealstats.io.breakdowns.class_columns import keys_of
from arealstats.io.study.needs import TableNeeds
from arealstats.io.tables.keys import crossed
from arealstats.io.tables.table import Table

_MOSTLY_ONES = 0.8  # with this share of counts of 1 the rows are cases, which may well be alike


def without_copies(table: Table, needs: TableNeeds) -> Table:
    """Leave out the copies of rows that have classes and people of their own; warn of other copies.

    If some rows of one area and class differ in their figures, the table only lacks a column, such
    as the cause, and rows that are equal are so by chance.
    """
    if needs.cases is None or needs.repeats == "add":
        return table
    areas, ids = table[needs.id].factorised()
    if len(ids) == len(table):
        return table
    distinct = crossed(areas, table.columns)
    if group_count(distinct) == len(table):
        return table
    keys = keys_of(table, needs, areas)
    if group_count(combined(areas, (key.codes for key in keys))) < group_count(distinct):
        return table
    codes, counts = table[needs.cases].factorised()
    if np.mean((counts == "1")[codes]) >= _MOSTLY_ONES or not (keys or needs.pop):
        return table
    is_first = is_first_row(distinct)
    copies = (
        f"{table.place(*np.flatnonzero(~is_first))}: exact copies of earlier rows, in "
        f"{name_areas(ids, np.unique(areas[~is_first]))},"
    )
    if keys and needs.pop:
        announce(
            "copies left out",
            f"{copies} were left out; if they have cases and people of their own, use "
            f"{spelt('repeats', 'add')}",
        )
        return table.take(is_first)
    announce(
        "copies added",
        f"{copies} had their cases added like any others; remove them if they are duplicates",
    )
    return table

"""Small tables in memory, on which one rule at a time is tried.

The tests in this folder read no file, so that `make mutants` can run them thousands of times.
Their figures are small enough to check on paper, and many stand on either side of a threshold.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

import arealstats as ar
from arealstats.core.account import account, taking_notes
from arealstats.io.breakdowns.class_columns import ClassColumn
from arealstats.io.study.needs import TableNeeds
from arealstats.io.tables.cells import TEXT, Cells
from arealstats.io.tables.table import Table


def table(text, source="t.csv"):
    """Make a table of rows that commas separate, the first of them headings. _ is an empty cell."""
    names, *rows = (row.split() for row in text.split(","))
    columns = [
        Cells(pa.array(["" if cell == "_" else cell for cell in cells], TEXT))
        for cells in zip(*rows, strict=True)
    ]
    return Table(source, names, columns, np.arange(len(rows)) + 1)


def rows(table):
    """Return the numbers, from 1, of the rows that a table has kept."""
    return table.lines.tolist()


def cells(table, name):
    return " ".join(cell or "_" for cell in table[name].text.to_pylist())


def needs(cases="n", pop=None, **options):
    """Ask for the sum of the cases in a column n, by the ids in a column id."""
    counts = [name for name in (cases, pop) if name]
    return TableNeeds("id", **{"counts": counts, "cases": cases, "pop": pop, "sum": True} | options)


def class_column(labels, *, is_time=False, stays_apart=False):
    codes, levels = pd.factorize(np.array(labels, object))
    return ClassColumn("kind", codes, levels.tolist(), is_time, stays_apart)


class Outcome(NamedTuple):
    value: object
    rules: list[str]
    notes: list[str]


def outcome(rule, *args, **options):
    """Apply a rule, and return its result with what it told the user."""
    with taking_notes():
        value = rule(*args, **options)
        read = account(None)
    return Outcome(value, read.rules, read.notes)


def refusal(rule, *args, **options):
    """Return the message with which a rule refuses a table."""
    with pytest.raises(ar.InputError) as caught:
        rule(*args, **options)
    return str(caught.value)

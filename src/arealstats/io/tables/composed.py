"""Columns that are made of others, such as ``state+county`` or ``year,month,day``."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pyarrow as pa

from arealstats.io.tables.cells import TEXT, Cells, pc
from arealstats.io.tables.table import Table


def parts_of(name: str) -> list[str]:
    """Return the names that a name joins with plus signs or commas, or else the name alone.

    >>> parts_of("state+county"), parts_of("year, month"), parts_of("85+")
    (['state', 'county'], ['year', 'month'], ['85+'])
    """
    parts = [part.strip() for part in re.split("[+,]", name)]
    return parts if all(parts) else [name]


def _joined(parts: Sequence[Cells]) -> Cells:
    complete = np.logical_and.reduce([part.filled for part in parts])
    text = pc.binary_join_element_wise(*(part.labels() for part in parts), pa.scalar("-", TEXT))
    return Cells(pc.if_else(pa.array(complete), text, pa.scalar("", TEXT)))


def with_composed(table: Table, wanted: Sequence[str]) -> Table:
    """Add a column for each wanted name that the table lacks, but whose parts it has.

    Its cells are those of the parts joined with "-", and are empty where any part is.
    """
    for name in wanted:
        parts = parts_of(name)
        if not table.has(name) and all(map(table.has, parts)):
            cells = _joined([table[part] for part in parts])
            table = replace(table, names=[*table.names, name], columns=[*table.columns, cells])
    return table

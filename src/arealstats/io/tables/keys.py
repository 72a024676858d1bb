"""The column of ids, and what to do about ids that repeat."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from arealstats.core.columns.groups import combined, first_rows
from arealstats.core.errors import InputError, either, listing, spelt
from arealstats.core.types import Bools, Ints
from arealstats.io.tables.cells import Cells
from arealstats.io.tables.numbers import is_value
from arealstats.io.tables.table import Table


def ids_of_rows(table: Table, id: str, *, allow_empty: bool = False) -> tuple[Ints, pd.Index]:
    """Return the distinct ids, as text, and each row's position among them."""
    cells = table[id]
    if not (allow_empty or cells.filled.all()):
        row = int(cells.filled.argmin())
        raise InputError(f"{table.place(row)}: the id in column {id!r} is empty")
    rows, ids = cells.factorised()
    return rows, ids.rename(id)


def crossed(rows: Ints, columns: Sequence[Cells]) -> Ints:
    """Number the combinations of some groups with the values of further columns."""
    return combined(rows, (cells.factorised()[0] for cells in columns))


def unlike_first(cells: Cells, groups: Ints) -> Bools:
    """Tell which cells differ from the first in their group."""
    codes = cells.factorised()[0]
    return codes != codes[first_rows(groups)][groups]


def _remedy(table: Table, groups: Ints, figures: Sequence[str]) -> str:
    """Say how an id's rows differ, and name the options that suit that."""
    varying = [k for k, cells in enumerate(table.columns) if unlike_first(cells, groups).any()]
    if not varying and figures:
        return "The rows are exact copies; remove the repeats"
    known = [table.find(name) for name in figures]
    classes = {k: table.columns[k].factorised()[1] for k in varying if k not in known}
    most = max(2 * np.bincount(groups).max(), 4)
    classes = {k: levels for k, levels in classes.items() if len(levels) <= most}
    if not classes and 2 * (groups.max() + 1) > len(groups):  # a few strays, not a long table
        return f"Correct the ids; or, if the rows are parts of one area, use {spelt('sum', True)}"
    if not figures and not any(is_value(table.columns[k][0]) for k in varying):
        return f"If each row is one case, use {spelt('count', True)}"
    ways = [f"add up counts with {spelt('sum', True)}"]
    if classes:
        k, levels = next(iter(classes.items()))
        ways.insert(0, f"choose rows, as with {spelt('where', f'{table.names[k]}={levels[-1]}')}")
        ways.append(f"adjust for a column such as age with {spelt('strata')}")
    if not figures:
        ways.append(f"count each as one case with {spelt('count', True)}")
    how = listing((f"{table.names[k]} ({listing(levels, 4)})" for k, levels in classes.items()), 5)
    return f"An id's rows differ in {how or 'their values'}. You can {'; or '.join(ways)}"


def check_unique(
    table: Table,
    id: str,
    rows: Ints,
    ids: pd.Index,
    strata: Sequence[str] = (),
    figures: Sequence[str] | None = None,
) -> None:
    """Refuse repeated ids. With the `figures` that are wanted, say which of the options fits."""
    groups = crossed(rows, [table[name] for name in strata])
    if groups.max() + 1 == len(rows):
        return
    repeated = ids[np.unique(rows[np.bincount(groups)[groups] > 1])]
    problem = f"{table.source} repeats ids in column {id!r}"
    if id.startswith("\0"):  # the rows have no ids
        remedy = _remedy(table, groups, figures or ())
        raise InputError(f"{table.source} has several rows for one {listing(strata)}. {remedy}")
    if ids.str.fullmatch(r"\d[.,]\d+E\+\d+").any():
        raise InputError(f"{problem} (a spreadsheet has rounded them): {listing(repeated)}")
    remedy = either("`read_areas` can filter rows, add them up or count them", "Correct the ids")
    if figures is not None:
        remedy = _remedy(table, groups, figures)
    if strata:
        problem += f" within {listing(strata)}"
    raise InputError(f"{problem}: {listing(repeated)}. {remedy}")

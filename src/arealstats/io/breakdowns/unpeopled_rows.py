"""Cases of a year or a class that is missing from the sum of their area's populations."""

import numpy as np
import pandas as pd

from arealstats.core.columns.groups import combined, group_count
from arealstats.core.types import Bools, Floats, Ints
from arealstats.io.breakdowns.class_columns import ClassColumn, candidates, keys_of
from arealstats.io.study.rows import PlacedRows
from arealstats.scan.inputs.expectation import warn_of_cases_without_people


def _codes_of_cases(cases: PlacedRows, key: ClassColumn) -> Ints | None:
    """Return each row's class in a column of the people, or -1; None if the cases lack the column.

    A column of time may have another heading among the cases.
    """
    table, names = cases.table, [key.name] if cases.table.has(key.name) else []
    if key.is_time and not names:
        names = [column.name for column in candidates(table, cases.needs) if column.is_time]
    for name in names:
        codes, labels = table[name].factorised()
        if ((found := pd.Index(key.labels).get_indexer(labels)) >= 0).any():
            return np.asarray(found[codes])
    return None


def _counts(rows: PlacedRows, name: str | None) -> Floats:
    """Return a column of counts, which is NaN where a cell is missing or suppressed."""
    return rows.table.read(rows.table.find(str(name)), counts=True).values


def warn_of_unpeopled_rows(
    cases: PlacedRows, people: PlacedRows, counted: Bools, ids: pd.Index, kept: Bools
) -> None:
    """Warn of an area whose cases are added up over a class, such as a year, that its people lack.

    `counted` marks the rows of `people` that were added up, and `kept` the areas of the study.
    Classes that no area's people have, and whole strata without people, have checks of their own.
    """
    strata, added = [], []
    for key in keys_of(people.table, people.needs, people.areas + 1):
        if (codes := _codes_of_cases(cases, key)) is None:
            continue
        areas = people.areas[counted] + 1
        if key.stays_apart:
            strata.append((key, codes))
        elif group_count(combined(areas, [key.codes[counted]])) > len(np.unique(areas)):
            added.append((key, codes))
    if not added:
        return
    is_peopled = _counts(people, people.needs.pop) != 0

    def have_people(columns: list[tuple[ClassColumn, Ints]]) -> Bools:
        """Tell which rows of cases have people in their area and their classes of some columns."""
        both = (np.append(key.codes, codes) + 1 for key, codes in columns)
        cells = combined(np.append(people.areas, cases.areas) + 1, both)
        return np.isin(cells[len(is_peopled) :], cells[: len(is_peopled)][is_peopled])

    counts = np.ones(len(cases.areas)) if cases.needs.count else _counts(cases, cases.needs.cases)
    alone = (counts > 0) & np.isin(cases.areas, np.flatnonzero(kept))
    alone &= have_people(strata) & ~have_people([*strata, *added])
    for key, codes in added:
        alone &= codes >= 0
        if not key.is_time:  # a class that no case has may be a total, which stands for the others
            alone &= ~np.isin(cases.areas, people.areas[~np.isin(key.codes, codes)])
    rows, shown = np.flatnonzero(alone), [*added, *strata]
    warn_of_cases_without_people(
        ids,
        cases.areas[rows],
        counts[rows],
        [", ".join(key.labels[codes[row]] for key, codes in shown) for row in rows],
        ", ".join(key.name for key, _ in shown),
    )

"""Expected counts by indirect standardisation."""

from __future__ import annotations

import numpy as np
import pandas as pd

from arealstats.core.alignment.arrays import as_counts, as_labels, as_matrix
from arealstats.core.alignment.foreign import as_pandas
from arealstats.core.alignment.ids import ids_of
from arealstats.core.alignment.labels import order_of_labels
from arealstats.core.errors import InputError, listing, name_areas
from arealstats.core.types import Labels, Rows, Values
from arealstats.scan.inputs.expectation import warn_of_cases_without_people
from arealstats.scan.parameters import documented


def _written(stratum: object) -> str:
    """Write a stratum, which is a tuple if it crosses several columns."""
    return ", ".join(map(str, stratum)) if isinstance(stratum, tuple) else str(stratum)


@documented
def expected_counts(
    cases: Values | Rows,
    pop: Values | Rows,
    *,
    area: Labels | None = None,
    strata: Labels | pd.DataFrame | None = None,
) -> pd.Series:
    """Give each area the cases it would have at every stratum's overall rate.

    This is indirect standardisation, as in SaTScan's covariate adjustment. Pass the result to a
    scan as `ex`. A warning names any area that has cases in a stratum in which it has no people.

    Parameters
    ----------
    cases, pop : DataFrame or array
        A row per area and a column per stratum; or, with `area` and `strata`, one value per row
        of a long table.
    area : array or Series, optional
        Each row's area.
    strata : array, Series or DataFrame, optional
        Each row's stratum; several columns, such as age and sex, are crossed.

    Returns
    -------
    Series
        By area, in order of first appearance. It adds up to the cases.

    Examples
    --------
    >>> ar.expected_counts([[1, 9], [3, 1]], [[100, 100], [300, 25]]).tolist()
    [9.0, 5.0]
    """
    rows = ids_of("cases", cases, pop)
    cases, pop, strata = as_pandas(cases, rows), as_pandas(pop, rows), as_pandas(strata, rows)
    if (area is None) != (strata is None):
        raise InputError("area and strata go together: give both for a long table, or neither")
    if area is None:
        if isinstance(cases, pd.DataFrame) and isinstance(pop, pd.DataFrame):
            same_strata = order_of_labels(cases.columns, pop.columns)
            pop = pop if same_strata is None else pop.iloc[:, same_strata]
        wide_cases, wide_pop = as_matrix("cases", cases, rows), as_matrix("pop", pop, rows)
        if wide_cases.shape != wide_pop.shape:
            raise InputError(
                f"cases and pop differ in shape: {wide_cases.shape} and {wide_pop.shape}"
            )
        if (np.minimum(wide_cases, wide_pop) < 0).any():
            negative = (np.minimum(wide_cases, wide_pop) < 0).any(axis=1)
            raise InputError(f"cases or pop is negative in {name_areas(rows, negative)}")
        ids, names = rows, pd.Index(getattr(cases, "columns", range(wide_pop.shape[1])))
        place, stratum = np.divmod(np.arange(wide_pop.size), wide_pop.shape[1])
        counts, people = wide_cases.ravel(), wide_pop.ravel()
    else:
        counts, people = as_counts("cases", cases, rows), as_counts("pop", pop, rows)
        codes, labels = as_labels("area", area, rows)
        place, order = pd.factorize(codes)
        ids = labels[order]
        columns = (
            [strata[name] for name in strata] if isinstance(strata, pd.DataFrame) else [strata]
        )
        keys = [levels[codes] for codes, levels in (as_labels("strata", c, rows) for c in columns)]
        stratum, names = pd.MultiIndex.from_arrays(keys).factorize()
    events, exposed = np.bincount(stratum, counts), np.bincount(stratum, people)
    if events[exposed == 0].any():
        raise InputError(
            "there are cases but no population in strata "
            f"{listing(names[(exposed == 0) & (events > 0)])}"
        )
    cells = place * len(names) + stratum
    peopled = cells[people > 0]
    alone = np.flatnonzero((counts > 0) & ~np.isin(cells, peopled))
    classes = [_written(name) for name in names[stratum[alone]]]
    warn_of_cases_without_people(ids, place[alone], counts[alone], classes)
    rates = np.divide(events, exposed, out=np.zeros(len(events)), where=exposed > 0)
    return pd.Series(np.bincount(place, people * rates[stratum]), ids, name="expected")

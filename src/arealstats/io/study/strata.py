"""Expected counts from the strata of the tables that were read."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from arealstats.core.errors import InputError, listing, spelt
from arealstats.core.types import Floats


def expected_by_area(parts: Sequence[pd.DataFrame], ids: pd.Index, strata: Sequence[str]) -> Floats:
    """Return the expected cases of the areas, from rows of an area's position, strata, cases, pop.

    An area with a missing figure gets NaN, and its rows play no part in the strata's rates.
    """
    from arealstats.scan.tools.standardisation import expected_counts

    rows = pd.concat(parts, ignore_index=True)
    gaps = rows.area[rows[["cases", "pop"]].isna().any(axis=1)]
    rows, labels = rows[~rows.area.isin(gaps)], list(rows.columns[1:-2])
    expected = np.zeros(len(ids))
    expected[gaps] = np.nan
    sums = rows.groupby(labels, sort=False)[["cases", "pop"]].sum()
    unpeopled = sums.index[(sums["cases"] > 0) & (sums["pop"] == 0)]
    if len(unpeopled):
        peopled = sums.index[sums["pop"] > 0]
        raise InputError(
            f"there are cases but no population where {listing(strata)} is "
            f"{listing(map(repr, unpeopled))}; the populations are for "
            f"{listing(map(repr, peopled))}. Use the same classes for both, or leave those cases "
            f"out with {spelt('where')}"
        )
    rows = rows.groupby(["area", *labels], sort=False, as_index=False).sum()
    if len(rows):
        area = pd.Series(ids[rows["area"]])
        found = expected_counts(rows["cases"], rows["pop"], area=area, strata=rows[labels])
        expected[rows["area"].unique()] = found
    return expected

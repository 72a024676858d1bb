"""Checking counts of cases against their populations."""

import pandas as pd

from arealstats.core.alignment.arrays import as_cases, as_counts
from arealstats.core.errors import InputError, name_areas
from arealstats.core.types import Floats


def read_rates(
    cases: object, pop: object, ids: pd.Index, *, allow_empty: bool = False
) -> tuple[Floats, Floats]:
    """Return cases and populations; `allow_empty` admits areas that have neither."""
    counts, people = as_cases("the case count", cases, ids), as_counts("the population", pop, ids)
    empty = people == 0
    if allow_empty:
        empty &= counts > 0
    if empty.any():
        raise InputError(f"the population is zero in {name_areas(ids, empty)}, so there is no rate")
    if not people.any():
        raise InputError("the population is zero in every area")
    return counts, people

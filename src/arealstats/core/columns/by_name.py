"""Taking a column's name in place of its values, wherever a frame is at hand."""

from typing import TypeVar

import pandas as pd

from arealstats.core import checks
from arealstats.core.alignment.foreign import as_pandas
from arealstats.core.errors import InputError, spelt

T = TypeVar("T")


def column_if_named(argument: str, value: T | str, table: object) -> T | pd.Series:
    """Return the column of `table` that `value` names, or `value` itself if it is not text.

    `argument` is what an error message calls the value.

    >>> column_if_named("cases", "n", pd.DataFrame({"n": [3, 4]})).tolist()
    [3, 4]
    """
    if not isinstance(value, str):
        return value
    frame = as_pandas(table)
    if not isinstance(frame, pd.DataFrame):
        raise InputError(
            f"{spelt(argument)} is the name {value!r}, but no table with columns was given; "
            "pass the map as a GeoDataFrame, or pass the values themselves"
        )
    column = frame[checks.choice(argument, value, list(frame.columns))]
    if isinstance(column, pd.DataFrame):
        raise InputError(f"{spelt(argument)} is {value!r}, but several columns have that name")
    return column

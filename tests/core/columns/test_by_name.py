"""A column's name in place of its values."""

import pandas as pd
import pytest

import arealstats as ar
from arealstats.core.columns.by_name import column_if_named

TABLE = pd.DataFrame([[3, 5, 6], [4, 7, 8]], ["a", "b"], ["n", "twice", "twice"])


def test_a_name_gives_the_labelled_column_and_values_pass_unchanged():
    assert column_if_named("cases", "n", TABLE).to_dict() == {"a": 3, "b": 4}
    assert column_if_named("cases", ["n"], TABLE) == ["n"]
    assert column_if_named("cases", None, None) is None


@pytest.mark.parametrize(
    ("name", "table", "cause"),
    [
        ("N", TABLE, "cases must be one of 'n', "),
        ("twice", TABLE, "several columns have that name"),
        ("n", TABLE.to_numpy(), "no table with columns was given"),
    ],
)
def test_a_name_that_gives_no_single_column_is_refused(name, table, cause):
    with pytest.raises(ar.InputError, match=cause):
        column_if_named("cases", name, table)

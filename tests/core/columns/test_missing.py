"""Numbers that look like a code for a missing value."""

import warnings

import numpy as np
import pandas as pd
import pytest

import arealstats as ar

VALUES = np.array([1.0, 2, 3, 7, 8, 9])


@pytest.mark.parametrize(
    "code", [-666666666, -999999999, -9999, -999, -99.9, -9, -32768, 999999, -3.4028235e38]
)
def test_a_code_for_missing_values(path, code):
    x = pd.Series([*VALUES[:5], code], path(6).ids)
    with pytest.warns(ar.ArealstatsWarning, match="in area 6, which looks like a code"):
        ar.moran_test(x, path(6))


def test_several_codes_and_codes_in_a_table(path):
    with pytest.warns(ar.ArealstatsWarning, match="-999999999, -666666666 in areas 5, 6"):
        ar.nbcosts(path(6), np.column_stack([VALUES, [*VALUES[:4], -666666666, -999999999]]))


@pytest.mark.parametrize(
    "x", [[-9, -8, 1, 2, 3, 4], [-999, -700, 1, 5, 800, 9], [9999, 8000, 1, 2, 3, 4], VALUES - 2]
)
def test_ordinary_values_are_no_codes(path, x):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert np.isfinite(ar.moran_test(x, path(6)).estimate)

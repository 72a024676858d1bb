"""The points that an autocovariate cannot use."""

import pandas as pd
import pytest

import arealstats as ar


def test_an_autocovariate_names_twins_and_loners():
    xy = pd.DataFrame([[0, 0], [0, 0], [9, 9]], list("abc"))
    with pytest.raises(ar.InputError, match="areas a, b share a location"):
        ar.autocov_dist([1, 0, 1], xy)
    with pytest.raises(ar.InputError, match="within nbs=1 of area c"):
        ar.autocov_dist([1, 0, 1], xy, type="one")

"""Counts that cannot give a rate."""

import pytest

import arealstats as ar


@pytest.mark.parametrize("function", [ar.eb_est, ar.probmap, ar.choynowski])
def test_impossible_counts_are_named(function):
    with pytest.raises(ar.InputError, match="zero in area 1"):
        function([1, 2, 3], [10, 0, 10])
    with pytest.raises(ar.InputError, match="negative in area 2"):
        function([1, 2, -3], [10, 10, 10])

import numpy as np
import pytest

import arealstats as ar


def test_a_negative_variance_estimate_becomes_zero():
    result = ar.eb_est([1, 11, 100], [100, 1000, 10000])
    assert result.estmm.tolist() == pytest.approx([0.01009009009] * 3, abs=1e-11)
    assert result.parameters["a"] == 0


def test_a_neighbourhood_without_cases():
    with pytest.warns(ar.ArealstatsWarning, match=r"NaN \(0/0\) in areas? 1:1"):
        result = ar.eb_local([0, 0, 0, 5], [100] * 4, ar.cell2nb(1, 4))
    assert result.est.tolist() == pytest.approx(
        [np.nan, 0, 0.009230769231, 0.036153846154], abs=1e-12, nan_ok=True
    )


@pytest.mark.parametrize("function", [ar.eb_est, ar.probmap, ar.choynowski])
def test_impossible_counts_are_named(function):
    with pytest.raises(ar.InputError, match="zero in area 1"):
        function([1, 2, 3], [10, 0, 10])
    with pytest.raises(ar.InputError, match="negative in area 2"):
        function([1, 2, -3], [10, 10, 10])

"""An index whose variance is zero."""

import numpy as np
import pytest

import arealstats as ar
from tests.autocorr.small_maps import COMPLETE, close


@pytest.mark.parametrize(("test", "index"), [(ar.moran_test, -0.25), (ar.geary_test, 1)])
def test_every_pair_linked(test, index):
    with pytest.warns(ar.ArealstatsWarning, match="every pair of areas is linked"):
        found = test([1, 2, 4, 8, 9], COMPLETE)
    assert (found.estimate, found.variance) == (close(index), 0)
    assert np.isnan(found.pvalue)

"""Moran's I, against spdep 1.4-3 and esda."""

import esda
import pytest

import arealstats as ar
from tests.autocorr.columbus import W, X, ignoring_esdas_warnings, libpysal_w, same


def test_north_carolina(sids):
    test = ar.moran_test(sids.SID74 / sids.BIR74, ar.nb2listw(ar.poly2nb(sids)))
    assert (test.estimate, test.variance) == pytest.approx(
        (0.230910448846, 0.004065133686), abs=1e-12
    )
    assert "standard deviate = 3.7801, p-value = 7.839e-05" in str(test)


@ignoring_esdas_warnings
def test_moran_agrees_with_esda():
    theirs = esda.Moran(X, libpysal_w(), permutations=0)
    ours, normal = (
        ar.moran_test(X, W, randomisation=r, alternative="two.sided") for r in (True, False)
    )
    assert [ours.estimate, ours.variance, ours.pvalue, normal.variance] == same(
        [theirs.I, theirs.VI_rand, theirs.p_rand, theirs.VI_norm]
    )

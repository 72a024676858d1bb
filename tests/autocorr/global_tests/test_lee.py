"""Lee's L and bivariate Moran's I, against esda."""

import esda

import arealstats as ar
from tests.autocorr.columbus import W, X, Y, ignoring_esdas_warnings, libpysal_w, same


@ignoring_esdas_warnings
def test_bivariate_moran_and_lee_agree_with_esda():
    assert [ar.moran_bv(X, Y, W, 9).statistic] == same(
        esda.Moran_BV(X, Y, libpysal_w(), permutations=0).I
    )
    theirs = esda.Spatial_Pearson(W.sparse, permutations=0).fit(X[:, None], Y[:, None])
    assert [ar.lee_test(X, Y, W).estimate] == same(theirs.association_[0, 1])

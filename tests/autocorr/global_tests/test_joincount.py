"""Join counts, against esda."""

import esda

import arealstats as ar
from tests.autocorr.columbus import B, X, ignoring_esdas_warnings, libpysal_w


@ignoring_esdas_warnings
def test_join_counts_agree_with_esda():
    theirs = esda.Join_Counts((X > 35) * 1, libpysal_w(), permutations=0)
    assert ar.joincount_multi(X > 35, B).joincount.tolist()[:3] == [theirs.ww, theirs.bb, theirs.bw]

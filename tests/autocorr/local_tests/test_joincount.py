"""The local join count, against esda."""

import esda

import arealstats as ar
from tests.autocorr.columbus import B, X, ignoring_esdas_warnings, libpysal_w, same


@ignoring_esdas_warnings
def test_local_join_counts_agree_with_esda():
    theirs = esda.Join_Counts_Local(libpysal_w(), permutations=0).fit((X > 40) * 1)
    assert ar.local_joincount_uni(X > 40, True, B).statistic.to_numpy() == same(theirs.LJC)

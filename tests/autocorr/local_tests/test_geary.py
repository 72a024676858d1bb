"""The local Geary's C: its labels, and against esda. R's values are spdep 1.4's."""

import esda
import numpy as np

import arealstats as ar
from tests.autocorr.columbus import N, W, X, Y, ignoring_esdas_warnings, same


def test_an_area_far_above_its_high_neighbours_is_unlike_them():
    x = np.ones(30)
    x[10:14] = 4, 30, 4, 1.5
    c = ar.local_c_perm(x + np.arange(30) / 100, ar.nb2listw(ar.cell2nb(1, 30)), nsim=999, seed=1)
    assert (c.z.iloc[10] > 2, c.quadrant.iloc[10]) == (True, "High-High")
    assert c.extras.quadrant_z.iloc[10] == "Negative"


@ignoring_esdas_warnings
def test_local_geary_agrees_with_esda():
    theirs = esda.Geary_Local(ar.to_libpysal(W), permutations=0).fit(X).localG
    assert ar.local_c(X, W).statistic.to_numpy() * N / (N - 1) == same(theirs)
    theirs = esda.Geary_Local_MV(ar.to_libpysal(W), permutations=0).fit([X, Y]).localG
    assert ar.local_c([X, Y], W).statistic.to_numpy() * N / (N - 1) == same(theirs)

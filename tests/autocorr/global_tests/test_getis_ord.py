"""The global G, against spdep 1.4-3 and esda."""

import esda

import arealstats as ar
from tests.autocorr.columbus import B, X, ignoring_esdas_warnings, libpysal_w, same
from tests.autocorr.small_maps import close


def test_global_g(path):
    test = ar.global_g_test(range(1, 7), path(6, "B"))
    assert (test.estimate, test.expectation, test.variance) == close((0.4, 1 / 3, 0.002915555556))


@ignoring_esdas_warnings
def test_global_g_agrees_with_esda():
    theirs, ours = esda.G(X, libpysal_w(), permutations=0), ar.global_g_test(X, B)
    assert [ours.estimate, ours.variance] == same([theirs.G, theirs.VG])

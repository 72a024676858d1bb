"""Geary's C, against spdep 1.4-3 and esda."""

import esda

import arealstats as ar
from tests.autocorr.columbus import W, X, ignoring_esdas_warnings, libpysal_w, same
from tests.autocorr.small_maps import close


def test_geary_has_the_sign_of_r(path):
    test = ar.geary_test(range(1, 7), path(6))
    assert (test.estimate, test.statistic) == close((0.1428571429, 2.4243661069))


@ignoring_esdas_warnings
def test_geary_agrees_with_esda():
    theirs, ours = esda.Geary(X, libpysal_w(), permutations=0), ar.geary_test(X, W)
    assert [ours.estimate, -ours.statistic] == same([theirs.C, theirs.z_rand])

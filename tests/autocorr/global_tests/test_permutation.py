"""The engine of the global permutation tests. Fixed numbers are spdep 1.4-3's."""

import pytest

import arealstats as ar
from tests.autocorr.columbus import W, X, same
from tests.autocorr.small_maps import COMPLETE, close


def test_the_monte_carlo_rule_of_r(path):
    test = ar.moran_mc([3, 1, 4, 1, 5, 9, 2, 6], path(8), nsim=99, seed=42)
    assert (test.statistic, test.rank, test.pvalue) == (close(-0.1891252955), 41, 0.59)


@pytest.mark.parametrize("alternative", ["greater", "less", "two-sided"])
def test_every_permutation_ties(alternative):
    with pytest.warns(ar.ArealstatsWarning, match="every permutation ties"):
        test = ar.moran_mc([0.1, 2, 4, 8, 9], COMPLETE, 99, alternative=alternative, seed=1)
    assert test.rank == 50.5
    assert 0.4 < test.pvalue <= 1


def test_a_map_too_large_for_the_cache_gives_the_same_simulations(monkeypatch):
    plain = ar.moran_mc(X, W, 99, seed=1).simulations
    monkeypatch.setattr("arealstats.autocorr.global_tests.permutation._CACHED_AREAS", 10)
    assert ar.moran_mc(X, W, 99, seed=1).simulations == same(plain)

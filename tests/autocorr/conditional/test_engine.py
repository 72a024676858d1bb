"""Conditional permutation: its moments, and further draws for the smallest p-values."""

import numpy as np
import pytest
from scipy import stats

import arealstats as ar
from tests.autocorr.columbus import W, X


@pytest.fixture(scope="module")
def block():
    hot = np.zeros((30, 30), bool)
    hot[10:14, 10:14] = True
    x = np.random.default_rng(1).poisson(np.where(hot.ravel(), 200, 20))
    return x, ar.nb2listw(ar.cell2nb(30, 30, type="queen")), hot.ravel()


@pytest.mark.parametrize("test", [ar.localmoran_perm, ar.local_g_perm])
@pytest.mark.parametrize("seed", [1, np.random.default_rng(1)])
def test_further_draws_go_to_the_smallest_pvalues(block, test, seed):
    x, listw, hot = block
    lisa = test(x, listw, nsim=999, max_nsim=49_999, seed=seed)
    assert lisa.pvalue_sim.min() == 2 / 50_000
    assert ar.hotspot(lisa, "pvalue_sim", cutoff=0.05)[hot].notna().all()
    assert lisa.parameters["max_nsim"] == 49_999


def test_further_draws_keep_pvalues_uniform():
    x = np.random.default_rng(2).normal(size=40_000)
    listw = ar.nb2listw(ar.cell2nb(200, 200))
    p = ar.localmoran_perm(x, listw, nsim=199, max_nsim=9999, seed=3).pvalue_sim
    for level in (0.002, 0.01, 0.05):  # neighbours' tests are related, so the band is doubled
        spread = 2 * stats.norm.isf(0.001) * np.sqrt(level / len(p))
        assert (p <= level).mean() == pytest.approx(level, abs=spread)


@pytest.mark.parametrize("seed", [1, np.random.default_rng(1)], ids=["R", "fast"])
def test_permutations_without_replacement_have_the_conditional_moments(seed):
    exact, drawn = (
        ar.localmoran(X, W),
        ar.localmoran_perm(X, W, nsim=40_000, no_repeat_in_row=True, seed=seed),
    )
    assert (
        (drawn.expectation - exact.expectation).abs() < 4.5 * np.sqrt(exact.variance / 40_000)
    ).all()
    assert drawn.variance.to_numpy() == pytest.approx(exact.variance.to_numpy(), rel=0.04)

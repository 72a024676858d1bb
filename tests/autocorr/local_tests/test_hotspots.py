"""The draws that a hot spot needs in order to pass an adjusted cut."""

import warnings

import numpy as np
import pytest

import arealstats as ar
from arealstats.autocorr.local_tests.hotspots import draws_needed


@pytest.fixture(scope="module")
def block():
    hot = np.zeros((30, 30), bool)
    hot[10:14, 10:14] = True
    x = np.random.default_rng(1).poisson(np.where(hot.ravel(), 200, 20))
    return x, ar.nb2listw(ar.cell2nb(30, 30, type="queen")), hot.ravel()


def test_hotspot_says_when_too_few_draws_hide_everything(block):
    lisa = ar.localmoran_perm(*block[:2], nsim=999, seed=1)
    with pytest.warns(ar.ArealstatsWarning, match="too few draws.*49999"):
        assert ar.hotspot(lisa.copy(), "pvalue_sim", cutoff=0.05).isna().all()
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        warnings.simplefilter("ignore", ar.TieWarning)
        assert ar.hotspot(lisa, "pvalue_sim", cutoff=0.05, p_adjust="none").notna().any()


@pytest.mark.parametrize(
    ("tests", "method", "nsim"),
    [(100, "fdr", 4999), (900, "holm", 49_999), (900, "BY", 499_999), (10**5, "none", 999)],
)
def test_the_draws_that_an_adjustment_needs(tests, method, nsim):
    assert draws_needed(tests, 0.05, method) == nsim

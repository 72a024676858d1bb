"""Adjusted p-values, against statsmodels."""

import numpy as np
import pytest
from statsmodels.stats.multitest import multipletests

from arealstats.autocorr.adjust import adjust_pvalues
from tests.autocorr.columbus import same


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [("hommel", "hommel"), ("holm", "holm"), ("hochberg", "simes-hochberg"), ("BY", "fdr_by")],
)
def test_adjustments(ours, theirs):
    g = np.random.default_rng(4)
    for n in (1, 2, 3, 10, 200):
        for p in (g.random(n) ** 4, g.integers(0, 20, n) / 19):
            assert adjust_pvalues(p, ours) == same(multipletests(p, method=theirs)[1])

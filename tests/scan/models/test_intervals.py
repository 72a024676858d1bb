"""The probability that a count lies in an interval."""

import numpy as np
import pytest
from scipy import stats
from scipy.special import logsumexp

from arealstats.scan.models.intervals import interval_terms


@pytest.mark.parametrize("binomial", [True, False])
@pytest.mark.parametrize(("n", "rate"), [(20, 0.3), (800_000, 3e-4), (5000, 1e-6), (300, 0.9)])
@pytest.mark.parametrize(
    ("lower", "upper"), [(0, 0), (0, 4), (1, 4), (5, np.inf), (17, 19), (20, np.inf)]
)
def test_interval_probabilities(binomial, n, rate, lower, upper):
    law = stats.binom(n, rate) if binomial else stats.poisson(n * rate)
    k = np.arange(lower, min(upper, n if binomial else 2000, 2000) + 1)
    masses = np.exp(law.logpmf(k) - logsumexp(law.logpmf(k)))
    expected = (
        logsumexp(law.logpmf(k)),
        masses @ k - law.mean(),
        masses @ (k - masses @ k) ** 2 - law.var(),
    )
    assert interval_terms(binomial, float(n), rate, float(lower), float(upper)) == pytest.approx(
        expected, rel=1e-7, abs=1e-7
    )

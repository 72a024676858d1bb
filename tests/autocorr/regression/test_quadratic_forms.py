"""The saddlepoint and exact tails, against closed forms and each other."""

from decimal import Decimal, localcontext

import numpy as np
import pytest
from scipy import stats

from arealstats.autocorr.regression import quadratic_forms as forms


@pytest.mark.parametrize("ratio", [1e-9, 0.3, 1.0, 7.0, 1e3, 1e12])
@pytest.mark.parametrize(("top", "bottom"), [(1, 1), (3, 40), (200, 9)])
def test_two_distinct_weights_give_the_f_distribution_far_into_both_tails(ratio, top, bottom):
    weights = np.r_[np.full(top, 1 / top), np.full(bottom, -ratio / bottom)]
    z, f = forms.exact_deviate(weights), stats.f(top, bottom)
    expected = f.logcdf(ratio) if z < 0 else f.logsf(ratio)
    if np.isfinite(expected):
        assert stats.norm.logcdf(-abs(z)) == pytest.approx(expected, rel=1e-9)
    else:  # beyond what a float holds
        assert abs(z) > 37


@pytest.mark.parametrize("zeros", [1, 30, 600])
def test_the_two_exact_methods_agree(zeros):
    index = np.array([-1.9, -0.4, -1e-7, 0, 1e-4, 0.02, 1.5, 2.99])
    least, most = np.full(8, -2.0), np.full(8, 3.0)
    expected = [forms.exact_deviate(np.r_[-2, np.zeros(zeros), 3] - value) for value in index]
    found = forms.exact_deviate_of_rank_two(index, least, most, zeros)
    np.testing.assert_allclose(found, expected, rtol=1e-8)


def test_the_saddlepoint_is_smooth_through_the_mean():
    eigenvalues, shifts = np.array([3.0, 0.5, -1.0, -2.5]), np.array([-1e-5, -1e-9, 0, 1e-9, 1e-5])
    z = forms.saddlepoint(eigenvalues - shifts[:, None], np.ones(4)).z
    assert z[2] == pytest.approx(8 * (eigenvalues**3).sum() / (6 * 33**1.5))
    assert np.ptp(z) < 1e-4


@pytest.mark.parametrize("index", ["-0.7", "-0.0001", "0.000001", "0.002", "2"])
def test_the_saddlepoint_keeps_its_digits_near_the_mean(index):
    """The textbook formula, in 60 digits."""
    with localcontext(prec=60):
        terms = [(Decimal(v) - Decimal(index), k) for v, k in ((3, 1), (0, 2000), (-3, 1))]
        low, high = 1 / (2 * terms[2][0]), 1 / (2 * terms[0][0])
        for _ in range(200):
            s = (low + high) / 2
            below = sum(k * t / (1 - 2 * s * t) for t, k in terms) < 0
            low, high = (s, high) if below else (low, s)
        r = sum(k * (1 - 2 * s * t).ln() for t, k in terms).sqrt().copy_sign(s)
        u = s * sum(2 * k * (t / (1 - 2 * s * t)) ** 2 for t, k in terms).sqrt()
        expected = float(r + (u / r).ln() / r)
    weights, counts = np.array(terms, float).T
    assert forms.saddlepoint(weights[None], counts).z[0] == pytest.approx(expected, abs=1e-10)

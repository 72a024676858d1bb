"""The saddlepoint and exact tests, against closed forms, simulation and each other."""

from decimal import Decimal, localcontext

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from scipy import stats

import arealstats as ar
from arealstats.autocorr.regression import quadratic_forms as forms

NB = ar.cell2nb(5, 6)
FRAME = pd.DataFrame(np.random.default_rng(4).normal(size=(30, 2)), NB.ids, ["x", "y"])
FIT = smf.ols("y ~ x", FRAME).fit()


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


def test_exact_local_p_values_are_uniform_under_the_null():
    draws = np.random.default_rng(1).normal(size=(150, 30))
    p = [ar.localmoran_exact(y, 8, NB, alternative="less").pvalue.item() for y in draws]
    assert stats.kstest(p, "uniform").pvalue > 0.01


@pytest.mark.parametrize("test", [ar.localmoran_sad, ar.localmoran_exact])
def test_every_way_of_calling_a_local_test_agrees(test):
    expected, design = test(FIT, nb=NB), FRAME[["x"]].assign(one=1)
    for found in (
        test(FIT, NB),
        test(FIT, ar.nb2listw(NB)),
        test(FIT, ar.nb2listw(NB).to_libpysal()),
        test(FRAME.y, design, NB),
        test((FRAME.y[::-1], design), nb=NB),
        test(smf.ols("y ~ x", FRAME.sort_values("x")).fit(), NB),
    ):
        pd.testing.assert_frame_equal(found, expected)
    pd.testing.assert_frame_equal(
        test(FIT, ["3:2", "1:1", "3:2"], NB).to_frame(), expected.to_frame().loc[["3:2", "1:1"]]
    )
    np.testing.assert_allclose(test(FIT, NB, omega=3 * np.eye(30)).z, expected.z, atol=1e-8)


def test_dropped_rows_are_left_out():
    gaps = FRAME.assign(y=FRAME.y.mask(FRAME.index == "2:2"))
    fit, kept = smf.ols("y ~ x", gaps).fit(), gaps.y.notna()
    smaller = smf.ols("y ~ x", gaps[kept]).fit(), ar.subset_nb(NB, kept)
    np.testing.assert_allclose(ar.localmoran_sad(fit, NB).z, ar.localmoran_sad(*smaller).z)
    test = ar.lm_morantest_exact(fit, ar.nb2listw(NB))
    assert test.omitted == ("2:2",)
    assert test.variance == pytest.approx(ar.lm_morantest(fit, ar.nb2listw(NB)).variance)
    with pytest.raises(ar.InputError, match="area 2:2, which the fit left out"):
        ar.localmoran_sad(fit, "2:2", NB)


@pytest.mark.parametrize("test", [ar.localmoran_sad, ar.localmoran_exact])
def test_areas_with_nothing_to_test_have_no_p_value(test):
    islands = test(FIT, ar.droplinks(NB, [0]), zero_policy=True)
    assert islands.pvalue.isna().tolist() == [True] + [False] * 29
    fit = smf.ols("y ~ x + alone", FRAME.assign(alone=FRAME.index == "3:3")).fit()
    with pytest.warns(ar.ArealstatsWarning, match="no p-value in area 3:3"):
        assert test(fit, NB).pvalue.isna().sum() == 1


@pytest.mark.parametrize(
    ("omega", "cause"),
    [(np.eye(29), "30"), (np.tri(30), "symmetric"), (np.ones((30, 30)), "positive definite")],
)
def test_a_bad_covariance_is_refused(omega, cause):
    with pytest.raises(ar.InputError, match=cause):
        ar.lm_morantest_sad(FIT, ar.nb2listw(NB), omega=omega)


def test_a_complete_graph_is_refused():
    with pytest.raises(ar.InputError, match="every pair"):
        ar.lm_morantest_exact(FIT, ar.mat2listw(1 - np.eye(30), row_names=NB.ids))

"""The local saddlepoint and exact tests, against simulation and each other."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from scipy import stats

import arealstats as ar
from tests.autocorr.regression.small_fit import FIT, FRAME, NB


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


@pytest.mark.parametrize("test", [ar.localmoran_sad, ar.localmoran_exact])
def test_areas_with_nothing_to_test_have_no_p_value(test):
    islands = test(FIT, ar.droplinks(NB, [0]), zero_policy=True)
    assert islands.pvalue.isna().tolist() == [True] + [False] * 29
    fit = smf.ols("y ~ x + alone", FRAME.assign(alone=FRAME.index == "3:3")).fit()
    with pytest.warns(ar.ArealstatsWarning, match="no p-value in area 3:3"):
        assert test(fit, NB).pvalue.isna().sum() == 1

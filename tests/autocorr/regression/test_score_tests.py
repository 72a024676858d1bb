"""Rao's score tests of regressions, as users fit them with statsmodels."""

import numpy as np
import pytest
import statsmodels.formula.api as smf

import arealstats as ar
from arealstats import crosscheck


@pytest.mark.r("spdep")
def test_score_tests_of_a_sorted_fit_with_a_gap_and_a_factor_are_rs(city, listw):
    frame = city.assign(INC=city.INC.mask(city.index == "n9")).sort_values("HOVAL")
    fit = smf.ols("CRIME ~ INC + side", frame).fit()
    report = crosscheck.compare(ar.lm_rstests, fit, listw, test="all")
    assert report.passed
    assert report.result.omitted == ("n9",)


def test_lagged_regressors_are_tested_as_by_an_auxiliary_regression(city, listw):
    fit = smf.ols("CRIME ~ INC + side", city.sort_values("HOVAL")).fit()
    frame = city.assign(u=fit.resid, lag=ar.lag_listw(listw, city.side == "w"))
    expected = 49 * smf.ols("u ~ INC + side + lag", frame).fit().rsquared
    test = ar.sd_rstests(fit, listw, durbin="~ side")["SDM_RSWX"]
    assert (test.statistic, test.df) == (pytest.approx(expected, rel=1e-10), 1)


def test_results_are_found_by_either_name(city, listw):
    tests = ar.lm_lmtests(smf.ols("CRIME ~ INC", city).fit(), listw, test=["LMlag", "RSerr"])
    assert tests["LMlag"] is tests["RSlag"] is tests[0]
    adjusted = tests.summary(p_adjust_method="bonferroni").pvalue
    assert adjusted["RSerr"] == 2 * tests["RSerr"].pvalue
    with pytest.raises(KeyError, match="test='all'"):
        tests["adjRSlag"]


def test_terms_that_cannot_be_told_apart_give_no_number(city, listw):
    with pytest.warns(ar.ArealstatsWarning, match="cannot be told apart"):
        tests = ar.lm_rstests(smf.ols("CRIME ~ 1", city).fit(), listw, test="all")
    assert tests.to_frame().pvalue.isna().tolist() == [False, False, True, True, True]


def test_a_constant_lag_of_the_intercept_is_left_out(city):
    nearest = ar.knn2nb(ar.knearneigh(city[["X", "Y"]], k=4))
    fit = smf.ols("CRIME ~ INC", city).fit()
    binary, rows = (ar.sd_rstests(fit, ar.nb2listw(nearest, style=s)).to_frame() for s in "BW")
    np.testing.assert_allclose(binary, rows, rtol=1e-9)

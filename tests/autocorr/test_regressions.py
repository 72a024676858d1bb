"""Diagnostics of regressions, as users fit them with statsmodels."""

import numpy as np
import pytest
import statsmodels.formula.api as smf

import arealstats as ar
from arealstats import crosscheck


@pytest.fixture(scope="module")
def city():
    frame = ar.load_example("columbus")
    return frame.set_axis([f"n{k}" for k in range(49)]).assign(side=np.where(frame.EW, "e", "w"))


@pytest.fixture(scope="module")
def listw(city):
    return ar.nb2listw(ar.poly2nb(city))


def index_of(residuals, listw):
    u = residuals[listw.ids].to_numpy()
    return u @ ar.listw2mat(listw) @ u / (u @ u)


@pytest.mark.parametrize("kind", ["residuals", "rstandard", "rstudent", "function"])
def test_resfun_gives_the_index_of_statsmodels_residuals(kind, city, listw):
    frame = city.sort_values("INC")
    weighted = kind in ("residuals", "function")
    fit = (
        smf.wls("CRIME ~ INC", frame, weights=frame.AREA)
        if weighted
        else smf.ols("CRIME ~ INC", frame)
    )
    fit = fit.fit()
    if weighted:
        residuals = fit.resid if kind == "residuals" else fit.resid**3
    else:
        table = fit.get_influence().summary_frame()
        residuals = table["standard_resid" if kind == "rstandard" else "student_resid"]
    resfun = (lambda fit: (fit.resid**3).sort_values()) if kind == "function" else kind
    test = ar.lm_morantest(fit, listw, resfun=resfun)
    assert test.estimate == pytest.approx(index_of(residuals, listw), rel=1e-10)


@pytest.mark.r("spdep")
@pytest.mark.parametrize("resfun", ["residuals", "rstudent", lambda fit: fit.resid**3])
def test_resfun_of_a_weighted_fit_with_a_gap_is_rs(resfun, city, listw):
    frame = city.assign(INC=city.INC.mask(city.index == "n9"))
    fit = smf.wls("CRIME ~ INC", frame, weights=frame.AREA).fit()
    assert crosscheck.compare(ar.lm_morantest, fit, listw, resfun=resfun).passed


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


def test_refusals_name_their_cause(city, listw):
    fit = smf.ols("CRIME ~ INC", city).fit()
    with pytest.raises(ar.InputError, match="case weights"):
        ar.lm_rstests(smf.wls("CRIME ~ INC", city, weights=city.AREA).fit(), listw)
    with pytest.raises(ar.InputError, match="regressors are Intercept, INC"):
        ar.sd_rstests(fit, listw, durbin="~ HOVAL")
    with pytest.raises(ar.InputError, match="no regressor to lag"):
        ar.sd_rstests(smf.ols("CRIME ~ 1", city).fit(), listw)
    with pytest.raises(ar.InputError, match="one value for each"):
        ar.lm_morantest(fit, listw, resfun=lambda fit: [1, 2])
    alone = smf.ols("CRIME ~ INC + own", city.assign(own=city.index == "n4")).fit()
    with pytest.raises(ar.InputError, match=r"undefined in .*n4"):
        ar.lm_morantest(alone, listw, resfun="rstandard")

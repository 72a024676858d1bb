"""The tests of residuals take a formula and a frame, or a fit of `lm`, as well as statsmodels'."""

import numpy as np
import pandas as pd
import pytest

import arealstats as ar

api = pytest.importorskip("statsmodels.formula.api")

FRAME = ar.load_example("columbus").set_axis([f"a{k}" for k in range(49)])
NB = ar.poly2nb(FRAME)
LISTW = ar.nb2listw(NB)
FORMULA, IN_PATSY = "CRIME ~ log(INC) + factor(CP)", "CRIME ~ np.log(INC) + C(CP)"
GLOBAL = [ar.lm_morantest, ar.lm_morantest_sad, ar.lm_morantest_exact, ar.lm_rstests, ar.sd_rstests]


def assert_same(first, second):
    tables = [result.to_frame().select_dtypes("number") for result in (first, second)]
    pd.testing.assert_frame_equal(*tables, rtol=1e-7)


@pytest.mark.parametrize("test", GLOBAL)
@pytest.mark.parametrize("missing", [[], ["a5", "a30"]])
def test_a_formula_and_a_fit_give_what_statsmodels_gives(test, missing):
    frame = FRAME.assign(INC=FRAME.INC.mask(FRAME.index.isin(missing)))
    expected = test(api.ols(IN_PATSY, frame, eval_env=0).fit(), LISTW)
    assert_same(test(FORMULA, frame[::-1], LISTW), expected)
    assert_same(test(ar.lm(FORMULA, frame[::-1]), LISTW), expected)


@pytest.mark.parametrize("test", [ar.localmoran_sad, ar.localmoran_exact])
def test_the_local_tests_take_them_too(test):
    expected = test(api.ols(IN_PATSY, FRAME).fit(), nb=NB)
    assert_same(test(FORMULA, FRAME, NB), expected)
    assert_same(test(ar.lm(FORMULA, FRAME), NB), expected)


@pytest.mark.parametrize("resfun", ["weighted.residuals", "residuals"])
def test_case_weights_are_kept(resfun):
    fits = ar.lm(FORMULA, FRAME, weights="AREA"), api.wls(IN_PATSY, FRAME, weights=FRAME.AREA).fit()
    assert_same(*(ar.lm_morantest(fit, LISTW, resfun=resfun) for fit in fits))


def test_lagged_regressors_are_part_of_the_design():
    design = np.column_stack([np.ones(49), FRAME.INC, ar.lag_listw(LISTW, FRAME.INC)])
    fit = ar.lm_slx("CRIME ~ INC", FRAME, LISTW)
    assert_same(ar.lm_morantest(fit, LISTW), ar.lm_morantest(FRAME.CRIME, design, LISTW))


def test_missing_values_in_a_formula_are_named():
    with pytest.warns(ar.ArealstatsWarning, match="undefined in area a0. .* leaves out 1 area$"):
        ar.lm_morantest("CRIME ~ INC", FRAME.assign(INC=FRAME.INC[1:]), LISTW)


def test_what_is_not_least_squares_is_refused():
    with pytest.raises(ar.InputError, match="only for least squares"):
        ar.lm_morantest(ar.lagsarlm("CRIME ~ INC", FRAME, LISTW), LISTW)
    with pytest.raises(ar.InputError, match="after a formula come its frame"):
        ar.lm_morantest("CRIME ~ INC", LISTW)


def test_the_durbin_tests_find_a_factor_by_its_term():
    expected = ar.sd_rstests(api.ols(IN_PATSY, FRAME).fit(), LISTW, durbin="C(CP)")
    assert_same(ar.sd_rstests(FORMULA, FRAME, LISTW, durbin="~ factor(CP)"), expected)

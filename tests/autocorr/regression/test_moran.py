"""Moran's I of regression residuals, from a statsmodels fit or a design matrix."""

import numpy as np
import pytest
import statsmodels.formula.api as smf

import arealstats as ar
from arealstats import crosscheck
from tests.autocorr.columbus import CITY, N, W, X, Y, same


def test_a_statsmodels_fit_equals_its_design_matrix():
    from_fit = ar.lm_morantest(smf.ols("CRIME ~ INC + HOVAL", CITY.iloc[::-1]).fit(), W)
    from_matrix = ar.lm_morantest(X, np.column_stack([np.ones(N), Y, CITY.HOVAL]), W)
    assert [from_fit.statistic] == same(from_matrix.statistic)


@pytest.mark.r("spdep")
def test_a_fit_with_dropped_rows_matches_r():
    fit = smf.ols("CRIME ~ INC", CITY.assign(INC=CITY.INC.mask(CITY.index == 20))).fit()
    assert crosscheck.assert_matches_r(ar.lm_morantest, fit, W).result.omitted == (20,)

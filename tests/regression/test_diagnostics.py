"""The Hausman and Breusch-Pagan tests."""

import numpy as np
import pytest

import arealstats as ar
from tests.regression.maps import COLUMBUS, COLUMBUS_B, COLUMBUS_W, CRIME

X = np.column_stack([np.ones(49), COLUMBUS.INC, COLUMBUS.HOVAL])


@pytest.mark.parametrize("weights", [np.ones(49), COLUMBUS.AREA.to_numpy()])
def test_hausman_is_the_statistic_of_pace_and_lesage(weights):
    fit = ar.errorsarlm(CRIME, COLUMBUS, COLUMBUS_W, weights=weights)
    whitening = np.eye(49) - fit.lambda_ * COLUMBUS_W.sparse.toarray()
    precision = whitening.T @ np.diag(weights) @ whitening / fit.sigma2
    plain = np.linalg.solve(X.T * weights @ X, X.T * weights)
    excess = plain @ np.linalg.inv(precision) @ plain.T - np.linalg.inv(X.T @ precision @ X)
    gap = plain @ COLUMBUS.CRIME.to_numpy() - fit.coefficients.to_numpy()
    assert ar.hausman_test(fit).statistic == pytest.approx(gap @ np.linalg.solve(excess, gap), 1e-9)


def test_hausman_shows_rs_statistic_only_where_that_differs():
    fits = [ar.errorsarlm(CRIME, COLUMBUS, listw) for listw in (COLUMBUS_W, COLUMBUS_B)]
    assert ["spatialreg" in str(ar.hausman_test(fit)) for fit in fits] == [True, False]
    assert "spatialreg" in fits[0].summary(hausman=True)


def test_hausman_is_undefined_where_the_two_fits_must_agree():
    fit = ar.errorsarlm(CRIME, COLUMBUS, COLUMBUS_W, interval=(0, 0))
    with pytest.warns(ar.ArealstatsWarning, match="undefined"):
        assert np.isnan(ar.hausman_test(fit).pvalue)


@pytest.mark.parametrize("fitter", [ar.lagsarlm, ar.sacsarlm, ar.lm_slx])
def test_hausman_is_only_for_error_models(fitter):
    with pytest.raises(ar.InputError, match="for a spatial error model"):
        ar.hausman_test(fitter(CRIME, COLUMBUS, COLUMBUS_W))


def test_breusch_pagan_of_least_squares_is_that_of_statsmodels():
    diagnostic = pytest.importorskip("statsmodels.stats.diagnostic")
    fit = ar.lm(CRIME, COLUMBUS)
    test = ar.bptest_sarlm(fit)
    expected = diagnostic.het_breuschpagan(fit.residuals, X)[:2]
    assert (test.statistic, test.pvalue) == pytest.approx(expected, rel=1e-10)


def test_the_terms_of_the_variance_need_only_the_areas_of_the_fit():
    gaps = COLUMBUS.assign(INC=COLUMBUS.INC.mask(COLUMBUS.index == 7))
    fit = ar.lagsarlm(CRIME, gaps, COLUMBUS_W, na_action="exclude")
    given = ar.bptest_sarlm(fit, "~ INC + HOVAL", data=gaps)
    assert given.statistic == pytest.approx(ar.bptest_sarlm(fit).statistic, rel=1e-12)
    with pytest.raises(ar.InputError, match="data must be a DataFrame"):
        ar.bptest_sarlm(fit, "~ INC")

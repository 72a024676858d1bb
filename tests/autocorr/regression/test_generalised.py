"""Tests of a GLM's residuals. The numbers are spdep's, for R's glm run to full convergence."""

import numpy as np
import pandas as pd
import pytest

import arealstats as ar

sm = pytest.importorskip("statsmodels.api")

NB = ar.cell2nb(3, 4)
LISTW = ar.nb2listw(NB)
Y = np.array([2, 5, 3, 9, 4, 12, 7, 1, 15, 6, 11, 8])
X = sm.add_constant([0.1, 0.5, 0.2, 0.9, 0.3, 0.7, 0.8, 0.2, 0.6, 0.4, 1, 0.3])
N = np.array([20, 35, 30, 40, 25, 50, 45, 15, 60, 30, 55, 40])
WEIGHTS = np.array([1, 2, 1, 3, 2, 1, 1, 2, 3, 1, 2, 1])
X_WITH_GAP = np.where(np.arange(12)[:, None] == 4, np.nan, X)
POISSON, GAMMA = sm.families.Poisson(), sm.families.Gamma(sm.families.links.Log())
OF_RATES = (0.117556298, -0.0132582851, 0.0659075982)
OF_WEIGHTED_COUNTS = (0.0223044232, -0.0122385008, 0.0667034578)


def moments(fit):
    test = ar.lm_morantest(fit, LISTW)
    return test.estimate, test.expectation, test.variance


@pytest.fixture(scope="module")
def rates():
    return sm.GLM(Y, X, POISSON, exposure=N).fit(tol=1e-14)


@pytest.mark.parametrize(
    ("model", "expected"),
    [
        (sm.GLM(Y, X, POISSON, exposure=N), OF_RATES),
        (
            sm.GLM(np.column_stack([Y, N - Y]), X, sm.families.Binomial()),
            (0.115519681, -0.505461652, 0.524903758),
        ),
        (sm.GLM(Y, X, POISSON, var_weights=WEIGHTS), OF_WEIGHTED_COUNTS),
        (sm.GLM(Y, X, POISSON, freq_weights=WEIGHTS), OF_WEIGHTED_COUNTS),
        (sm.GLM(Y, X, GAMMA, var_weights=WEIGHTS), (0.0502558008, -0.0658511328, 0.0458705422)),
        (
            sm.GLM(Y, X_WITH_GAP, POISSON, missing="drop"),
            (0.0672335322, -0.0131580116, 0.0872543301),
        ),
    ],
)
def test_a_statsmodels_glm_gives_rs_moments(model, expected):
    with pytest.warns(ar.ArealstatsWarning, match="borrowed from linear regression"):
        assert moments(model.fit(tol=1e-14)) == pytest.approx(expected, rel=1e-6)


def test_the_kin_of_lm_morantest(rates):
    found = (
        ar.lm_morantest(rates, LISTW, resfun=lambda fit: fit.resid_pearson).estimate,
        ar.lm_rstests(rates, LISTW)["RSerr"].statistic,
        ar.localmoran_sad(rates, NB).pvalue.iloc[0],
    )
    assert found == pytest.approx((0.106900333, 0.227790781, 0.580429996), rel=1e-6)


def test_the_parts_of_a_fit_are_matched_by_id(rates):
    parts = pd.Series(rates.resid_deviance), pd.DataFrame(X), pd.Series(rates.mu)
    fit = ar.GlmFit(*(part.set_axis(NB.ids)[::-1] for part in parts))
    assert moments(fit) == pytest.approx(OF_RATES, rel=1e-6)


@pytest.mark.parametrize(
    ("test", "options"),
    [
        (ar.lm_morantest, {"resfun": "rstandard"}),
        (ar.lm_morantest_sad, {}),
        (ar.lm_morantest_exact, {}),
        (ar.lm_rstests, {"test": ["RSerr", "RSlag"]}),
        (ar.sd_rstests, {}),
        (ar.localmoran_exact, {"omega": np.eye(12)}),
    ],
)
def test_what_holds_only_for_a_linear_regression_is_refused(rates, test, options):
    with pytest.raises(ar.InputError, match="only for a linear regression"):
        test(rates, LISTW, **options)


def test_weights_of_zero_and_penalised_fits_are_refused():
    with pytest.raises(ar.InputError, match="must all be positive"):
        moments(ar.GlmFit(Y - 7, X, N, WEIGHTS - 1))
    with pytest.raises(ar.InputError, match="penalised"):
        moments(sm.GLM(Y, X, POISSON).fit_regularized(alpha=0.1))


def test_a_local_test_is_refused_where_rs_formulas_break_down():
    fit = sm.GLM(np.column_stack([Y, N - Y]), X, sm.families.Binomial()).fit()
    with pytest.raises(ar.InputError, match="leverage above 1 to areas 1:1"):
        ar.localmoran_exact(fit, NB)  # at which R stops too

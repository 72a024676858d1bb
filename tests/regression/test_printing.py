"""A summary has R's figures, on R's lines."""

import re

import numpy as np
import pytest

import arealstats as ar
from arealstats.crosscheck.catalogue import records_of
from tests.regression.maps import COLUMBUS, COLUMBUS_W, CRIME


def figures_after(label, text):
    line = next(line for line in text.splitlines() if line.strip().startswith(label))
    return [
        float(x) for x in re.findall(r"-?\d+\.?\d*(?:e-\d+)?", line.strip().removeprefix(label))
    ]


def recorded(name):
    return records_of("models")[name].answer.fields


def test_the_summary_of_a_lag_model():
    text, r = (
        ar.lagsarlm(CRIME, COLUMBUS, COLUMBUS_W).summary(nagelkerke=True),
        recorded("lagsarlm[columbus]"),
    )
    expected = {
        "INC": [
            r["model_coefficients"][1],
            r["std_errors"][1],
            r["ratios"][2],
            r["term_pvalues"][2],
        ],
        "Rho:": [*r["spatial_parameters"], *r["lr_chisq"], *r["lr_chisq_pvalue"]],
        "Asymptotic standard error:": r["spatial_errors"],
        "z-value:": [r["ratios"][0], r["term_pvalues"][0]],
        "Wald statistic:": [*r["wald_chisq"], *r["wald_chisq_pvalue"]],
        "Log likelihood:": r["loglik"],
        "ML residual variance": [*r["sigma2"], *np.sqrt(r["sigma2"])],
        "Nagelkerke pseudo-R-squared:": r["nagelkerke"],
        "Number of parameters estimated:": [5],
        "AIC:": [*r["model_aic"], 8 - 2 * r["lr_chisq_estimates"][1]],
        "test value:": [*r["residual_chisq"], *r["residual_chisq_pvalue"]],
    }
    for label, values in expected.items():
        assert figures_after(label, text) == pytest.approx(list(values), rel=5e-4), label


def test_adjusted_errors_divide_by_the_residual_degrees_of_freedom():
    text = ar.spautolm(CRIME, COLUMBUS, COLUMBUS_W).summary(adj_se=True, correlation=True)
    expected = recorded("spautolm[columbus]")["std_errors"][1] * np.sqrt(49 / 46)
    assert figures_after("INC", text)[1] == pytest.approx(expected, rel=1e-5)
    assert "Correlation of coefficients" in text


@pytest.mark.parametrize("formula", [CRIME, f"{CRIME} - 1"])
def test_the_summary_of_least_squares_is_that_of_statsmodels(formula):
    api = pytest.importorskip("statsmodels.formula.api")
    text = ar.lm(formula, COLUMBUS, weights="AREA").summary()
    theirs = api.wls(formula, COLUMBUS, weights=COLUMBUS.AREA).fit()
    expected = [theirs.rsquared, theirs.rsquared_adj]
    assert figures_after("Multiple R-squared:", text) == pytest.approx(expected, rel=5e-4)
    expected = [theirs.fvalue, theirs.df_model, theirs.df_resid]
    assert figures_after("F-statistic:", text)[:3] == pytest.approx(expected, rel=5e-4)

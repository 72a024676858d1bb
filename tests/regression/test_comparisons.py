"""Likelihood ratios that would mean nothing are refused, or get a warning."""

import pytest

import arealstats as ar
from tests.regression.maps import COLUMBUS, COLUMBUS_W, CRIME

ARGUMENTS = (CRIME, COLUMBUS, COLUMBUS_W)
LAG, ERROR, OLS = ar.lagsarlm(*ARGUMENTS), ar.errorsarlm(*ARGUMENTS), ar.lm(CRIME, COLUMBUS)
DURBIN = ar.lagsarlm(*ARGUMENTS, durbin=True)
GAPS = COLUMBUS.assign(INC=COLUMBUS.INC.mask(COLUMBUS.index == 7))


@pytest.mark.parametrize(
    ("other", "said"),
    [
        (ERROR, "both models have 5 parameters"),
        (ar.lm("log(CRIME) ~ INC", COLUMBUS), "different responses"),
        (ar.lm(CRIME, GAPS, na_action="omit"), "49 and 48 areas"),
        (ar.stsls("CRIME ~ INC", COLUMBUS, COLUMBUS_W), "stsls has no likelihood"),
        (3.5, "needs a model that arealstats fitted"),
    ],
)
def test_models_that_cannot_be_compared(other, said):
    with pytest.raises(ar.InputError, match=said):
        ar.lr_sarlm(LAG, other)


@pytest.mark.filterwarnings("error::arealstats.ArealstatsWarning")
@pytest.mark.parametrize("pair", [(OLS, LAG), (ERROR, DURBIN), (DURBIN, LAG)])
def test_a_special_case_gets_no_warning(pair):
    expected = 2 * (pair[0].loglik - pair[1].loglik)
    assert ar.lr_sarlm(*pair).statistic == expected


@pytest.mark.parametrize(
    "pair",
    [
        (ar.lm("CRIME ~ OPEN", COLUMBUS), LAG),
        (ERROR, ar.lagsarlm(f"{CRIME} + OPEN", COLUMBUS, COLUMBUS_W)),
        (LAG, ar.lm_slx(*ARGUMENTS)),
    ],
)
def test_models_that_are_not_nested_get_a_warning(pair):
    for compare in (ar.lr_sarlm, ar.anova):
        with pytest.warns(ar.ArealstatsWarning, match="not a special case"):
            compare(*pair)


def test_anova_of_least_squares_alone_says_that_it_is_not_rs_f_test():
    with pytest.warns(ar.ArealstatsWarning, match="R gives F tests"):
        ar.anova(ar.lm("CRIME ~ INC", COLUMBUS), OLS)

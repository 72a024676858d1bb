"""The models by moments and by instruments."""

import numpy as np
import pytest

import arealstats as ar
from arealstats.regression.algebra.curves import Interval
from arealstats.regression.moments import Moments, _best_lambda
from tests.regression.maps import COLUMBUS, COLUMBUS_W, random_weights, simulated

LISTW = random_weights(150, "W")


def test_the_standard_error_of_lambda_is_the_spread_of_its_estimates():
    fits = [ar.gm_errorsar("y ~ a + b", simulated(LISTW, 0, 0.5, k), LISTW) for k in range(120)]
    spread = np.std([fit.lambda_ for fit in fits], ddof=1)
    assert np.mean([fit.lambda_se for fit in fits]) == pytest.approx(spread, rel=0.2)


def test_an_estimate_outside_the_interval_gets_a_warning_and_has_no_impacts():
    with pytest.warns(ar.ArealstatsWarning, match="rho = 1.* lies outside"):
        fit = ar.stsls("y ~ a + b", simulated(LISTW, 1.1), LISTW)
    with pytest.raises(ar.InputError, match="not stable"):
        ar.impacts(fit)


def test_rho_needs_an_instrument():
    with pytest.raises(ar.InputError, match="no instrument"):
        ar.stsls("CRIME ~ 1", COLUMBUS, COLUMBUS_W)


def test_an_option_that_has_no_effect_gets_a_warning():
    with pytest.warns(ar.ArealstatsWarning, match="without robust=True"):
        ar.stsls("CRIME ~ INC", COLUMBUS, COLUMBUS_W, hc="HC1")


def test_of_two_minima_the_one_that_the_weights_allow_is_taken():
    """The misfit is (λ − 0.5)(λ − 3), and a little more at 0.5 than at 3."""
    moments = Moments(np.array([[0, 0, 0], [1.5, -3.5, 1], [0.03, -0.01, 0]]), np.eye(3)[0])
    assert _best_lambda(moments, Interval(-1, 1, True)) == pytest.approx(0.5, abs=1e-3)

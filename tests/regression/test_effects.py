"""Impacts, against the dense matrix that defines them."""

import numpy as np
import pytest

import arealstats as ar
from arealstats.regression.algebra import filters
from arealstats.regression.effects import drawn_estimates
from tests.regression.maps import COLUMBUS, COLUMBUS_B, COLUMBUS_W, CRIME, random_weights, simulated

LAG = ar.lagsarlm(CRIME, COLUMBUS, COLUMBUS_W)


def by_definition(w, rho, beta, theta):
    effects = np.linalg.solve(np.eye(len(w)) - rho * w, beta * np.eye(len(w)) + theta * w)
    direct, total = np.trace(effects) / len(w), effects.sum() / len(w)
    return [direct, total - direct, total]


@pytest.mark.parametrize("is_sparse", [False, True])
@pytest.mark.parametrize(("kind", "rho"), [("W", 0.9), ("B", 0.14), ("knn", 0.6)])
def test_impacts_and_each_of_their_draws_follow_the_definition(monkeypatch, is_sparse, kind, rho):
    if is_sparse:
        monkeypatch.setattr(filters, "_SMALL", 0)
        monkeypatch.setattr(filters, "MEDIUM", 0)
    listw = random_weights(120, kind)
    fit, w = (
        ar.lagsarlm("y ~ a + b", simulated(listw, rho), listw, durbin="~ b"),
        listw.sparse.toarray(),
    )
    table, beta = ar.impacts(fit, r=30, seed=1), fit.coefficients
    expected = [by_definition(w, fit.rho, beta[name], beta.get(f"lag.{name}", 0)) for name in "ab"]
    np.testing.assert_allclose(table[["direct", "indirect", "total"]], expected, rtol=1e-9)
    rhos, drawn = drawn_estimates(fit, 30, 1)
    expected = [by_definition(w, r, b[2], b[-1]) for r, b in zip(rhos, drawn, strict=True)]
    draws = np.column_stack([values["b"] for values in table.parameters["simulations"].values()])
    np.testing.assert_allclose(draws, expected, rtol=1e-8)


@pytest.mark.parametrize("fitter", [ar.lagsarlm, ar.lm_slx, ar.errorsarlm, ar.sacsarlm])
def test_with_binary_weights_the_total_is_the_change_in_the_mean_prediction(fitter):
    fit = fitter(CRIME, COLUMBUS, COLUMBUS_B, durbin=True)
    before, after = (fit.predict(COLUMBUS.assign(INC=COLUMBUS.INC + k)).fit for k in (0, 1))
    with pytest.warns(ar.ArealstatsWarning, match="differ from R's"):
        assert ar.impacts(fit).total["INC"] == pytest.approx((after - before).mean(), rel=1e-10)


def test_the_orders_add_up_to_the_whole():
    fit = ar.lagsarlm(CRIME, COLUMBUS, COLUMBUS_W, durbin=True)
    table = ar.impacts(fit, q=60)
    np.testing.assert_allclose(
        table.parameters["orders"].groupby("term", sort=False).sum(), table, rtol=1e-12
    )


def test_a_series_that_is_too_short_gets_a_warning():
    with pytest.warns(ar.ArealstatsWarning, match=f"4 traces .* off by {LAG.rho**4:.1%}"):
        ar.impacts(LAG, tr=ar.trw(COLUMBUS_W, m=4))


def test_draws_that_are_left_out_get_a_warning():
    fit = ar.sacsarlm(CRIME, COLUMBUS, COLUMBUS_W, durbin=True)
    with pytest.warns(ar.ArealstatsWarning, match="of 200 draws of rho gave no stable process"):
        table = ar.impacts(fit, r=200, seed=1)
    rhos = drawn_estimates(fit, 200, 1)[0]
    stable = (rhos < 1) & (rhos > 1 / np.linalg.eigvals(COLUMBUS_W.sparse.toarray()).real.min())
    assert len(table.parameters["simulations"]["total"]) == stable.sum() < 200


def test_draws_keep_their_spread_when_the_units_are_very_unlike():
    frame = COLUMBUS.assign(CRIME=COLUMBUS.CRIME * 1e5, INC=COLUMBUS.INC * 1e9)
    fit = ar.lagsarlm(CRIME, frame, COLUMBUS_W)
    spread = np.column_stack(drawn_estimates(fit, 20_000, 1)).std(axis=0)
    np.testing.assert_allclose(spread, fit.to_frame().std_error, rtol=0.03)


@pytest.mark.parametrize(
    ("fit", "options", "said"),
    [
        (ar.errorsarlm(CRIME, COLUMBUS, COLUMBUS_W), {}, "coefficients are themselves the impacts"),
        (ar.lagsarlm("CRIME ~ 1", COLUMBUS, COLUMBUS_W), {}, "only an intercept"),
        (ar.lm_slx(CRIME, COLUMBUS, COLUMBUS_W), {"q": 3}, "q is for a lagged response"),
        (LAG, {"listw": COLUMBUS_B}, "listw is not the weights"),
        (LAG, {"tr": ar.trw(COLUMBUS_B)}, "tr is not from the weights"),
        (LAG, {"tr": ar.trw(COLUMBUS_W), "q": 31}, "q must be"),
        (LAG, {"r": 1}, "r must be at least 2"),
        (LAG, {"R": 100}, "spelt r"),
        ("lag", {}, "needs a model that arealstats fitted"),
    ],
)
def test_what_has_no_impacts(fit, options, said):
    with pytest.raises(ar.InputError, match=said):
        ar.impacts(fit, **options)

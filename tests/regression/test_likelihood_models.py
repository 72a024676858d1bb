"""The models by maximum likelihood. The catalogue compares them with R in every field."""

import pickle
import warnings

import numpy as np
import pytest

import arealstats as ar
from arealstats.crosscheck.catalogue import catalogue, records_of
from arealstats.crosscheck.errors import NotComparableError, RUnavailableError
from arealstats.regression import search
from arealstats.regression.algebra import filters, traces
from tests.regression.maps import (
    COLUMBUS,
    COLUMBUS_B,
    COLUMBUS_W,
    CRIME,
    dense_covariance,
    dense_loglik,
    design_of,
    random_weights,
    simulated,
)

FITTERS = (ar.lagsarlm, ar.errorsarlm, ar.sacsarlm)
SEARCHED = [case for case in catalogue()["models"] if case.function in (*FITTERS, ar.spautolm)]


def test_columbus_has_the_published_estimates():
    """spData's neighbours lack three of the links that libpysal's polygons have."""
    links = COLUMBUS_B.sparse.toarray()
    for first, second in [(4, 15), (24, 29), (30, 38)]:
        links[first, second] = links[second, first] = 0
    listw = ar.mat2listw(links, style="W")
    lag = ar.lagsarlm(CRIME, COLUMBUS, listw)
    figures = [lag.rho, lag.rho_se, ar.impacts(lag).total["INC"]]
    figures.append(ar.errorsarlm(CRIME, COLUMBUS, listw).lambda_)
    assert figures == pytest.approx([0.4038897, 0.1207131, -1.8008973, 0.5208877], abs=1e-7)


def assert_equal_at_rs_estimate(case, answer):
    theirs = answer.fields
    names = ["interval1", "interval2"] if case.function is ar.sacsarlm else ["interval"]
    held = {n: (v, v) for n, v in zip(names, theirs["spatial_parameters"], strict=True)}
    fit = case.function(*case.args, **case.options | held)
    assert fit.loglik == pytest.approx(theirs["loglik"][0], rel=1e-9)
    np.testing.assert_allclose(fit.coefficients, theirs["model_coefficients"], rtol=1e-9)
    np.testing.assert_allclose(fit.std_errors, theirs["std_errors"], rtol=1e-9)
    if case.function is not ar.spautolm:  # whose error of lambda R has only from differences
        errors = fit.to_frame()["std_error"].iloc[: len(names)]
        np.testing.assert_allclose(errors, theirs["spatial_errors"], rtol=1e-9)


@pytest.mark.parametrize("case", SEARCHED, ids=lambda case: case.name)
def test_at_rs_recorded_estimate_the_likelihood_and_errors_agree_to_nine_digits(case):
    answer = records_of("models")[case.name].answer
    assert_equal_at_rs_estimate(case, answer)
    ours = list(case.function(*case.args, **case.options).spatial_parameters.values())
    np.testing.assert_allclose(ours, answer.fields["spatial_parameters"], rtol=0, atol=1e-6)


@pytest.mark.r("spatialreg")
@pytest.mark.parametrize("case", [c for c in SEARCHED if "terms" in c.name], ids=lambda c: c.name)
def test_at_the_installed_rs_estimate_they_agree_too(case):
    try:
        answer = case.trial().ask_r()
    except (NotComparableError, RUnavailableError) as error:
        pytest.skip(f"not run: {error}")
    assert_equal_at_rs_estimate(case, answer)


@pytest.fixture
def sparse_algebra(monkeypatch):
    """Have a map of a few hundred areas treated as a large one."""
    monkeypatch.setattr(filters, "_SMALL", 0)
    monkeypatch.setattr(filters, "MEDIUM", 0)


@pytest.mark.parametrize("fitter", FITTERS)
@pytest.mark.parametrize(
    ("kind", "strength"), [("W", 0.5), ("W", 0.97), ("W", -0.9), ("B", 0.12), ("knn", 0.9)]
)
def test_a_sparse_fit_is_that_of_the_dense_formulas(sparse_algebra, fitter, kind, strength):
    listw = random_weights(200, kind)
    assert not isinstance(filters.filter_of(listw), filters.DenseFilter)
    frame = simulated(listw, *((0, strength) if fitter is ar.errorsarlm else (strength, 0)))
    fit = fitter("y ~ a + b", frame, listw)
    y, x, w = frame.y.to_numpy(), design_of(frame), listw.sparse.toarray()
    at = np.array([fit.rho or 0, fit.lambda_ or 0])
    assert (fit.cautions, fit.approximation) == ((), 0)
    assert fit.loglik == pytest.approx(dense_loglik(y, x, w, *at), rel=1e-11)
    for step in 1e-5 * np.eye(2)[[fit.rho is not None, fit.lambda_ is not None]]:
        below, above = (dense_loglik(y, x, w, *(at + side * step)) for side in (-1, 1))
        assert abs(above - below) < 0.01 * (2 * fit.loglik - above - below)  # so within 1e-7
    expected = dense_covariance(fit, x, w)
    scale = np.sqrt(np.outer(expected.diagonal(), expected.diagonal()))
    np.testing.assert_allclose(fit.covariance / scale, expected / scale, rtol=0, atol=1e-8)


@pytest.mark.parametrize("fitter", FITTERS)
def test_a_large_fit_says_that_its_errors_are_approximate(sparse_algebra, monkeypatch, fitter):
    listw = random_weights(200, "W")
    frame = simulated(listw, 0.4, 0.3)
    exact = fitter("y ~ a + b", frame, listw)
    for name, value in {"MEDIUM": 0, "_EXACT_WORK": 0, "_PROBED_VALUES": 400_000}.items():
        monkeypatch.setattr(traces, name, value)
    fit = fitter("y ~ a + b", frame, listw)
    errors = fit.to_frame().std_error / exact.to_frame().std_error - 1
    assert 0 < errors.abs().max() < 4 * fit.approximation < 0.02
    assert fit.loglik == exact.loglik
    assert "approximate" in str(fit) and "approximate asymptotic" in fit.summary()
    assert "approximate" not in exact.summary()
    monkeypatch.setattr(traces, "_PROBED_VALUES", 1)
    with pytest.warns(ar.ArealstatsWarning, match="standard errors are approximate"):
        fitter("y ~ a + b", frame, listw)


def test_spreg_has_the_same_estimates():
    spreg = pytest.importorskip("spreg")
    y, x, w = COLUMBUS[["CRIME"]].to_numpy(), COLUMBUS[["INC", "HOVAL"]].to_numpy(), COLUMBUS_W
    pairs = [
        (ar.lagsarlm(CRIME, COLUMBUS, w), spreg.ML_Lag),
        (ar.errorsarlm(CRIME, COLUMBUS, w), spreg.ML_Error),
        (ar.stsls(CRIME, COLUMBUS, w, w2x=False, sig2n_k=False), spreg.GM_Lag),
    ]
    for ours, fitter in pairs:
        with warnings.catch_warnings(action="ignore"):
            theirs = fitter(y, x, w=w.to_libpysal())
        table = ours.to_frame().iloc[[1, 2, 3, 0]]  # spreg puts the spatial parameter last
        np.testing.assert_allclose(table.estimate, theirs.betas.ravel(), rtol=1e-6)
        np.testing.assert_allclose(table.std_error, theirs.std_err, rtol=1e-6)


@pytest.mark.parametrize("fitter", [ar.lagsarlm, ar.errorsarlm, ar.spautolm])
@pytest.mark.parametrize(("interval", "edge"), [((-0.5, 0.2), 0.2), ((0.8, 0.9), 0.8)])
def test_an_estimate_at_the_edge_is_not_returned_in_silence(fitter, interval, edge):
    with pytest.warns(ar.ArealstatsWarning, match="at the edge of its interval.*widen"):
        fit = fitter(CRIME, COLUMBUS, COLUMBUS_W, interval=interval)
    assert list(fit.spatial_parameters.values()) == pytest.approx([edge], abs=1e-14)
    assert "at the edge" in str(fit) and "at the edge" in fit.summary()


def test_each_parameter_of_the_sac_model_has_its_own_edge():
    with pytest.warns(ar.ArealstatsWarning, match="lambda = 0.5 is at the edge"):
        fit = ar.sacsarlm(CRIME, COLUMBUS, COLUMBUS_W, interval2=(0.5, 0.9))
    assert len(fit.cautions) == 1


def test_an_interval_is_cut_to_what_the_weights_allow():
    fit = ar.lagsarlm(CRIME, COLUMBUS, COLUMBUS_B, interval=(-1, 1))
    eigenvalues = np.linalg.eigvalsh(COLUMBUS_B.sparse.toarray())
    assert fit.interval == pytest.approx(1 / eigenvalues[[0, -1]], abs=1e-7)
    with pytest.raises(ar.InputError, match="outside the values of rho"):
        ar.lagsarlm(CRIME, COLUMBUS, COLUMBUS_B, interval=(0.5, 0.9))


@pytest.mark.parametrize(
    "interval", [(0.5, 0.1), 0.5, (0, 0.5, 1), "ab", (np.nan, 1), [[0, 1]] * 2]
)
def test_an_interval_must_be_two_numbers_in_order(interval):
    with pytest.raises(ar.InputError, match="interval must be two numbers"):
        ar.lagsarlm(CRIME, COLUMBUS, COLUMBUS_W, interval=interval)


def test_a_held_parameter_is_said_to_be_held():
    fit = ar.lagsarlm(CRIME, COLUMBUS, COLUMBUS_W, interval=(0, 0))
    assert (fit.rho, fit.cautions, "rho was held at 0" in fit.summary()) == (0, (), True)
    assert fit.loglik == pytest.approx(ar.lm(CRIME, COLUMBUS).loglik, rel=1e-13)


def test_the_higher_of_two_peaks_is_found_and_the_other_is_named():
    listw = random_weights(150, "W")
    frame = simulated(listw, 0.85, -0.7, seed=3)
    frame[["a", "b"]] = np.random.default_rng(1).normal(size=(150, 2))  # which explain nothing
    with pytest.warns(ar.ArealstatsWarning, match="another peak"):
        fit = ar.sacsarlm("y ~ a + b", frame, listw)
    y, x, w = frame.y.to_numpy(), design_of(frame), listw.sparse.toarray()
    mirrored = ar.sacsarlm(
        "y ~ a + b", frame, listw, **dict.fromkeys(["interval2"], (fit.rho - 0.2, 1))
    )
    assert abs(mirrored.rho - fit.lambda_) < 0.2
    assert fit.loglik > dense_loglik(y, x, w, mirrored.rho, mirrored.lambda_)


def test_parameters_that_cannot_be_told_apart_have_no_errors():
    listw = random_weights(80, "W")
    with pytest.warns(ar.ArealstatsWarning, match="do not determine rho and lambda"):
        fit = ar.sacsarlm(
            "y ~ 1",
            simulated(listw, 0.3, 0.3, seed=4),
            listw,
            interval1=(0.3, 0.3),
            interval2=(0.3, 0.3),
        )
    assert np.isnan([fit.rho_se, fit.lambda_se]).all()


def test_the_lag_of_the_response_among_the_terms_is_not_fitted_in_silence():
    frame = COLUMBUS.assign(lag=ar.lag_listw(COLUMBUS_W, COLUMBUS.CRIME))
    frame["CRIME"] = np.linalg.solve(np.eye(49) - 0.5 * COLUMBUS_W.sparse.toarray(), frame.INC)
    with pytest.raises(ar.InputError, match="fits exactly"):
        ar.lagsarlm("CRIME ~ INC", frame, COLUMBUS_W)


def test_a_car_model_warns_unless_its_precision_is_symmetric():
    assert ar.spautolm(CRIME, COLUMBUS, COLUMBUS_B, family="CAR").cautions == ()
    for listw, weights in [(COLUMBUS_W, None), (COLUMBUS_B, "AREA")]:
        with pytest.warns(ar.ArealstatsWarning, match="not a valid CAR model"):
            ar.spautolm(CRIME, COLUMBUS, listw, weights, family="CAR")


def test_the_units_of_the_data_change_no_test():
    scaled = COLUMBUS.assign(CRIME=COLUMBUS.CRIME * 1e7, INC=COLUMBUS.INC * 1e-8 + 1e-5)
    for fitter in (*FITTERS, ar.spautolm, ar.gm_errorsar, ar.stsls):
        plain, other = (fitter(CRIME, f, COLUMBUS_W).to_frame() for f in (COLUMBUS, scaled))
        np.testing.assert_allclose(
            *(t.statistic.drop("(Intercept)") for t in (plain, other)), rtol=1e-8
        )


def test_the_former_argument_must_not_contradict_durbin():
    with pytest.raises(ar.InputError, match="contradicts"):
        ar.lagsarlm(CRIME, COLUMBUS, COLUMBUS_W, type="mixed", durbin=False)
    with pytest.raises(ar.InputError, match="contradicts"):
        ar.errorsarlm(CRIME, COLUMBUS, COLUMBUS_W, etype="error", durbin="~ INC")


def test_second_weights_are_matched_by_id():
    order = np.random.default_rng(0).permutation(49)
    named = COLUMBUS.set_axis([f"a{k}" for k in range(49)])
    first, second = (ar.nb2listw(ar.poly2nb(f, queen=False)) for f in (named, named.iloc[order]))
    queen = ar.nb2listw(ar.poly2nb(named))
    fits = [ar.sacsarlm(CRIME, named, queen, listw2) for listw2 in (first, second)]
    assert fits[0].lambda_ == pytest.approx(fits[1].lambda_, abs=1e-12)


def test_a_fit_keeps_its_own_data_and_can_be_pickled():
    frame = COLUMBUS.copy()
    fit = ar.lagsarlm("CRIME ~ scale(INC) + factor(CP)", frame, COLUMBUS_W)
    expected = fit.predict(COLUMBUS)
    frame.loc[:, ["CRIME", "INC"]] = 0.0
    loaded = pickle.loads(pickle.dumps(fit))
    assert loaded.summary() == fit.summary()
    assert loaded.predict(COLUMBUS).equals(expected)
    assert ar.lagsarlm(**loaded.arguments).rho == fit.rho


def test_a_search_that_runs_out_of_moves_says_so(sparse_algebra, monkeypatch):
    listw = random_weights(200, "knn")
    frame = simulated(listw, 0.9)
    monkeypatch.setattr(search, "_MOVES", 1)
    monkeypatch.setattr(search, "WINDOW", 1e-4)
    with pytest.warns(ar.ArealstatsWarning, match="without finding a clear maximum"):
        ar.lagsarlm("y ~ a + b", frame, listw)

"""Missing values, islands, collinear terms, ids, case weights and lagged terms."""

import numpy as np
import pandas as pd
import pytest

import arealstats as ar
from tests.regression.maps import COLUMBUS, COLUMBUS_B, COLUMBUS_W, CRIME

NAMED = COLUMBUS.set_axis([f"a{k}" for k in range(49)])
NAMED_W = ar.nb2listw(ar.poly2nb(NAMED))
GAPS = NAMED.assign(INC=NAMED.INC.mask(NAMED.index.isin(["a10", "a20"])))
CHAIN = pd.DataFrame(
    {"y": [1, 4, 2, 8, 5, 7, 3, 9.0], "x": [2, np.nan, 1, 5, 3, 3, 4, 6]}, range(1, 9)
)

pytestmark = pytest.mark.filterwarnings("error::arealstats.ArealstatsWarning")


def test_missing_values_are_left_out_with_a_warning_that_names_them():
    with pytest.warns(ar.ArealstatsWarning, match="INC is missing or undefined in areas a10, a20"):
        fit = ar.lagsarlm(CRIME, GAPS, NAMED_W)
    assert (fit.omitted, fit.nobs, len(fit.residuals)) == (("a10", "a20"), 47, 47)
    assert "2 areas: a10, a20" in fit.summary()
    assert ar.lagsarlm(CRIME, GAPS, NAMED_W, na_action="omit").rho == fit.rho


@pytest.mark.parametrize(
    ("fitter", "options"),
    [(ar.lagsarlm, {"na_action": "fail"}), (ar.stsls, {}), (ar.gm_errorsar, {})],
)
def test_missing_values_can_be_refused(fitter, options):
    with pytest.raises(ar.InputError, match="areas a10, a20; pass na_action='omit'"):
        fitter(CRIME, GAPS, NAMED_W, **options)


def test_islands_are_refused_whether_given_or_left_by_an_omission(path):
    with pytest.raises(ar.InputError, match="omitting missing values left area 1 without"):
        ar.lagsarlm("y ~ x", CHAIN, path(8), na_action="omit")
    assert ar.lagsarlm("y ~ x", CHAIN, path(8), na_action="omit", zero_policy=True).nobs == 7
    islands = ar.nb2listw(ar.droplinks(NAMED_W.neighbours, [3]), zero_policy=True)
    with pytest.raises(ar.InputError, match="a3"):
        ar.errorsarlm(CRIME, NAMED, islands, zero_policy=False)


def test_a_collinear_column_is_named_and_left_out():
    frame = COLUMBUS.assign(both=COLUMBUS.INC - COLUMBUS.HOVAL)
    with pytest.warns(ar.ArealstatsWarning, match="collinear columns both, lag.both"):
        fit = ar.lagsarlm(f"{CRIME} + both", frame, COLUMBUS_W, durbin=True)
    plain = ar.lagsarlm(CRIME, COLUMBUS, COLUMBUS_W, durbin=True)
    assert fit.aliased == ("both", "lag.both")
    assert "2 not defined because of singularities" in fit.summary()
    np.testing.assert_allclose(ar.impacts(fit), ar.impacts(plain), rtol=1e-9)
    np.testing.assert_allclose(fit.predict(frame), plain.predict(frame), rtol=1e-9)


def test_rows_and_case_weights_are_matched_by_id():
    shuffled = NAMED.sample(frac=1, random_state=0)
    plain = ar.errorsarlm(CRIME, NAMED, NAMED_W, weights=NAMED.AREA.to_numpy())
    for weights in ("AREA", NAMED.AREA[::-1]):
        fit = ar.errorsarlm(CRIME, shuffled, NAMED_W, weights=weights)
        assert fit.residuals.equals(plain.residuals)
    with pytest.raises(ar.InputError, match="labels of data"):
        ar.lagsarlm(CRIME, NAMED.rename(index={"a3": "b3"}), NAMED_W)
    with pytest.raises(ar.InputError, match="48 rows, but there are 49 areas"):
        ar.lagsarlm(CRIME, COLUMBUS[:-1], COLUMBUS_W)


@pytest.mark.parametrize(
    ("weights", "said"),
    [
        ("INC - 5", "positive.*area a"),
        ("0 * INC", "positive"),
        (NAMED_W, "case weights; pass"),
        ("POP", "no column POP"),
    ],
)
def test_bad_case_weights(weights, said):
    with pytest.raises(ar.InputError, match=said):
        ar.spautolm(CRIME, NAMED, NAMED_W, weights)


@pytest.mark.parametrize("durbin", ["~ HOVAL", "HOVAL", ["HOVAL"], "~ . - INC"])
def test_the_ways_to_name_a_lagged_term(durbin):
    names = ar.lm_slx(CRIME, COLUMBUS, COLUMBUS_W, durbin=durbin).coefficients.index
    assert list(names[3:]) == ["lag.HOVAL"]


def test_under_another_style_only_the_named_terms_and_the_intercept_are_lagged():
    with pytest.warns(ar.ArealstatsWarning, match="spatialreg lags every regressor"):
        names = ar.lagsarlm(CRIME, COLUMBUS, COLUMBUS_B, durbin="~ INC").coefficients.index
    assert list(names[3:]) == ["lag.(Intercept)", "lag.INC"]


@pytest.mark.parametrize(
    ("formula", "durbin", "said"),
    [
        (CRIME, "~ OPEN", "durbin names OPEN, but the formula's terms are INC, HOVAL"),
        (CRIME, 1, "durbin must be True, False"),
        ("CRIME ~ 1", True, "needs a regressor"),
        ("CRIME ~ 0", False, "no terms and no intercept"),
        ("CRIME ~ factor(POLYID)", False, "49 coefficients for 49 areas"),
        ("I(2 * INC) ~ INC", False, "exactly"),
        ("I(0 * INC) ~ INC", False, "constant"),
    ],
)
def test_a_model_that_cannot_be_fitted(formula, durbin, said):
    with pytest.raises(ar.InputError, match=said):
        ar.lagsarlm(formula, COLUMBUS, COLUMBUS_W, durbin=durbin)


def test_a_lagged_factor_gets_a_warning():
    with pytest.warns(ar.ArealstatsWarning, match=r"lag of factor\(CP\)"):
        ar.lm_slx("CRIME ~ factor(CP)", COLUMBUS, COLUMBUS_W)


def test_other_libraries_frames_and_weights():
    polars = pytest.importorskip("polars")
    frame = polars.DataFrame(
        {name: COLUMBUS[name].to_numpy() for name in ("CRIME", "INC", "HOVAL")}
    )
    fit = ar.lagsarlm("CRIME ~ .", frame, COLUMBUS_W.to_libpysal(), durbin=True)
    assert fit.rho == pytest.approx(ar.lagsarlm(CRIME, COLUMBUS, COLUMBUS_W, durbin=True).rho)
    with pytest.raises(ar.InputError, match="listw must be Weights"):
        ar.lm_slx(CRIME, COLUMBUS, None)


def test_an_area_without_a_case_weight_is_left_out():
    with pytest.warns(ar.ArealstatsWarning, match="the case weight is missing .* areas a10, a20"):
        assert ar.spautolm("CRIME ~ HOVAL", GAPS, NAMED_W, "INC").omitted == ("a10", "a20")


def test_a_level_that_only_omitted_areas_have_is_dropped():
    frame = GAPS.assign(kind=np.where(GAPS.INC.isna(), "a", np.where(GAPS.CP == 1, "b", "c")))
    fit = ar.lm("CRIME ~ INC + kind", frame, na_action="omit")
    assert list(fit.coefficients.index) == ["(Intercept)", "INC", "kindc"]


@pytest.mark.parametrize("fitter", [ar.lagsarlm, ar.sacsarlm, ar.stsls])
def test_an_island_whose_lag_is_an_outlier_gets_a_caution(fitter):
    listw = ar.nb2listw(ar.droplinks(ar.poly2nb(NAMED), ["a5"]), zero_policy=True)
    frame = NAMED.assign(CRIME=NAMED.CRIME + 1000, alone=NAMED.index == "a5")
    with pytest.warns(ar.ArealstatsWarning, match="lagged response is 0 in area a5"):
        fit = fitter(CRIME, frame, listw)
    assert "lagged response is 0" in fit.cautions[-1]
    assert not fitter(f"{CRIME} + alone", frame, listw).cautions
    assert not fitter(CRIME, frame.assign(CRIME=NAMED.CRIME - 35), listw).cautions


def test_the_ordered_classes_of_pandas_cut_get_a_warning_with_a_remedy_that_works():
    frame = NAMED.assign(t=pd.cut(NAMED.HOVAL, 3))
    with pytest.warns(ar.ArealstatsWarning, match=r"write factor\(t, ordered = FALSE\)"):
        ar.lm("CRIME ~ t", frame)
    means = frame.groupby("t", observed=True).CRIME.mean().to_numpy()
    found = ar.lm("CRIME ~ factor(t, ordered = FALSE)", frame).coefficients
    np.testing.assert_allclose(found[1:], means[1:] - means[0])


def test_the_printed_call_has_the_lagged_terms_and_the_case_weights():
    fit = ar.errorsarlm(CRIME, NAMED, NAMED_W, durbin="~ INC", weights="HOVAL")
    assert f"errorsarlm({CRIME}, durbin='~ INC'), with case weights" in str(fit)


def test_an_intercept_that_is_only_lagged_has_no_impact():
    fit = ar.lm_slx("CRIME ~ 0 + INC + HOVAL", COLUMBUS, COLUMBUS_B, durbin="~ INC")
    beta, theta = fit.coefficients[["INC", "lag.INC"]]
    with pytest.warns(ar.ArealstatsWarning):  # that R's impacts differ under this style
        totals = ar.impacts(fit).total
    assert list(totals.index) == ["INC", "HOVAL"]
    assert totals["INC"] == pytest.approx(beta + theta * COLUMBUS_B.neighbours.counts.mean())

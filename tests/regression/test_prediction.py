"""Which areas a prediction is for. The catalogue compares each predictor with R's."""

import numpy as np
import pytest

import arealstats as ar
from tests.regression.maps import COLUMBUS, CRIME

NAMED = COLUMBUS.set_axis([f"a{k}" for k in range(49)])
WHOLE = ar.nb2listw(ar.poly2nb(NAMED))
IS_NEW = np.isin(np.arange(49), [10, 11, 30])
OLD = (NAMED[~IS_NEW], ar.subset_listw(WHOLE, ~IS_NEW))
LAG = ar.lagsarlm(CRIME, *OLD)


def test_the_best_predictor_is_the_conditional_mean():
    spread = np.linalg.inv(np.eye(49) - LAG.rho * WHOLE.sparse.toarray())
    mean = spread @ np.column_stack([np.ones(49), NAMED.INC, NAMED.HOVAL]) @ LAG.coefficients
    covariance, old = spread @ spread.T, ~IS_NEW
    surprise = np.linalg.solve(covariance[old][:, old], NAMED.CRIME[old] - mean[old])
    found = LAG.predict(NAMED[IS_NEW][::-1], WHOLE, pred_type="BP")
    assert list(found.index) == ["a30", "a11", "a10"]
    np.testing.assert_allclose(
        found.fit[::-1], mean[IS_NEW] + covariance[IS_NEW][:, old] @ surprise
    )


def test_the_fits_own_areas_are_matched_by_id():
    assert LAG.predict(OLD[0][::-1]).equals(LAG.predict(OLD[0]))


def test_new_data_are_scaled_as_the_fits_were():
    plain = ar.lagsarlm("CRIME ~ INC + HOVAL + I(HOVAL^2)", *OLD)
    scaled = ar.lagsarlm("CRIME ~ scale(INC) + poly(HOVAL, 2)", *OLD)
    centred = ar.lagsarlm("CRIME ~ I(INC - mean(INC)) + poly(HOVAL, 2, raw = TRUE)", *OLD)
    expected = plain.predict(NAMED[IS_NEW], pred_type="trend")
    for fit in (scaled, centred):
        np.testing.assert_allclose(
            fit.predict(NAMED[IS_NEW], pred_type="trend"), expected, atol=1e-7
        )


def test_the_default_for_new_areas_says_that_it_ignores_the_old():
    with pytest.warns(ar.ArealstatsWarning, match="a map of their own"):
        LAG.predict(NAMED.iloc[[10, 11]], WHOLE)


@pytest.mark.parametrize(
    ("newdata", "options", "said"),
    [
        (NAMED, {"listw": WHOLE, "pred_type": "BP"}, "must have only new areas"),
        (NAMED, {}, "give as listw"),
        (OLD[0], {"listw": ar.nb2listw(OLD[1].neighbours, style="B")}, "weights allow only"),
        (OLD[0][:5], {}, "some areas of the fit"),
        (NAMED[IS_NEW], {"pred_type": "BP"}, "give as listw"),
        (NAMED[IS_NEW], {"listw": OLD[1], "pred_type": "BP"}, "listw lacks areas a10, a11, a30"),
        (NAMED[IS_NEW], {"listw": WHOLE}, "leaves area a30 without neighbours"),
        (NAMED[IS_NEW], {"listw": WHOLE, "pred_type": "KP5"}, "for a model with lambda"),
        (NAMED[IS_NEW].assign(INC=[1, np.nan, 2]), {}, "INC is missing or undefined in area a11"),
        (NAMED[IS_NEW].assign(INC="low"), {}, "INC held numbers in the fit"),
        (OLD[0], {"pred_type": "BP"}, "must be TS, trend or TC"),
        (None, {"all_data": True}, "only for pred_type='TC'"),
    ],
)
def test_what_cannot_be_predicted(newdata, options, said):
    with pytest.raises(ar.InputError, match=said):
        LAG.predict(newdata, **options)


def test_a_level_that_the_fit_did_not_see_is_named():
    fit = ar.lm("CRIME ~ factor(CP)", NAMED)
    with pytest.raises(ar.InputError, match="did not see: 2"):
        fit.predict(NAMED.assign(CP=2))


def test_other_weights_give_the_expected_response_and_not_the_fitted_values():
    rook = ar.subset_listw(ar.nb2listw(ar.poly2nb(NAMED, queen=False)), ~IS_NEW)
    found = LAG.predict(listw=rook)
    whitened = found.fit - LAG.rho * (rook.sparse @ found.fit)
    np.testing.assert_allclose(whitened, LAG.predict().trend)


def test_new_data_are_cut_at_the_fits_breaks():
    fit = ar.lm("CRIME ~ cut(INC, 3)", NAMED)
    np.testing.assert_allclose(fit.predict(NAMED[:4]).fit, fit.fitted[:4])


UNKNOWN = NAMED.assign(CRIME=NAMED.CRIME.mask(IS_NEW))
WITH_GAPS = ar.lagsarlm(CRIME, UNKNOWN, WHOLE, na_action="omit")
DESIGN = np.column_stack([np.ones(49), NAMED.INC, NAMED.HOVAL])


def test_areas_whose_response_was_missing_are_predicted_with_the_others():
    filter_ = np.eye(49) - LAG.rho * WHOLE.sparse.toarray()
    expected = np.linalg.solve(filter_, DESIGN @ LAG.coefficients)
    for found in (WITH_GAPS.predict(UNKNOWN[::-1]), LAG.predict(NAMED, WHOLE)):
        np.testing.assert_allclose(found.fit[NAMED.index], expected)
    plain = ar.lm(CRIME, UNKNOWN, na_action="exclude")
    np.testing.assert_allclose(plain.predict(UNKNOWN).fit, DESIGN @ plain.coefficients)


def test_the_fits_own_weights_serve_for_the_areas_that_it_left_out():
    np.testing.assert_allclose(
        WITH_GAPS.predict(UNKNOWN[IS_NEW], pred_type="BP"),
        LAG.predict(NAMED[IS_NEW], WHOLE, pred_type="BP"),
    )


def test_an_area_that_still_lacks_a_regressor_is_named():
    with pytest.warns(ar.ArealstatsWarning, match="no prediction for area a30"):
        found = WITH_GAPS.predict(NAMED.assign(INC=NAMED.INC.mask(NAMED.index == "a30")))
    assert set(NAMED.index) - set(found.index) == {"a30"}


def test_the_trend_needs_no_neighbours():
    found = LAG.predict(NAMED[:2], pred_type="trend")
    np.testing.assert_allclose(found.fit, DESIGN[:2] @ LAG.coefficients)


def test_the_fits_zero_policy_holds_for_its_predictions():
    fit = ar.lagsarlm(CRIME, *OLD, zero_policy=True)
    with pytest.warns(ar.ArealstatsWarning, match="a map of their own"):
        found = fit.predict(NAMED[IS_NEW], WHOLE)
    assert found.signal["a30"] == pytest.approx(0, abs=1e-12)


def test_labels_that_may_be_rows_or_ids_are_refused():
    from_one = ar.nb2listw(ar.poly2nb(COLUMBUS, row_names=range(1, 50)))
    numbered = UNKNOWN.reset_index(drop=True)
    with pytest.warns(ar.AlignmentWarning):
        fit = ar.lagsarlm(CRIME, numbered, from_one, na_action="omit")
    with pytest.raises(ar.InputError, match="labels 11 may be rows or ids"):
        fit.predict(numbered.loc[[11]], pred_type="BP")
    np.testing.assert_allclose(fit.predict(numbered), WITH_GAPS.predict(UNKNOWN))

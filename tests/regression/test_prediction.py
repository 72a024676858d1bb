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
        (NAMED, {"listw": WHOLE}, "some areas of the fit"),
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

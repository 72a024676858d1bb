"""The global saddlepoint and exact tests, with dropped rows and bad input."""

import numpy as np
import pytest
import statsmodels.formula.api as smf

import arealstats as ar
from tests.autocorr.regression.small_fit import FIT, FRAME, NB


def test_dropped_rows_are_left_out():
    gaps = FRAME.assign(y=FRAME.y.mask(FRAME.index == "2:2"))
    fit, kept = smf.ols("y ~ x", gaps).fit(), gaps.y.notna()
    smaller = smf.ols("y ~ x", gaps[kept]).fit(), ar.subset_nb(NB, kept)
    np.testing.assert_allclose(ar.localmoran_sad(fit, NB).z, ar.localmoran_sad(*smaller).z)
    test = ar.lm_morantest_exact(fit, ar.nb2listw(NB))
    assert test.omitted == ("2:2",)
    assert test.variance == pytest.approx(ar.lm_morantest(fit, ar.nb2listw(NB)).variance)
    with pytest.raises(ar.InputError, match="area 2:2, which the fit left out"):
        ar.localmoran_sad(fit, "2:2", NB)


@pytest.mark.parametrize(
    ("omega", "cause"),
    [(np.eye(29), "30"), (np.tri(30), "symmetric"), (np.ones((30, 30)), "positive definite")],
)
def test_a_bad_covariance_is_refused(omega, cause):
    with pytest.raises(ar.InputError, match=cause):
        ar.lm_morantest_sad(FIT, ar.nb2listw(NB), omega=omega)


def test_a_complete_graph_is_refused():
    with pytest.raises(ar.InputError, match="every pair"):
        ar.lm_morantest_exact(FIT, ar.mat2listw(1 - np.eye(30), row_names=NB.ids))

"""Empirical Bayes rates: against esda, and where the variance estimate fails."""

import esda
import numpy as np
import pytest

import arealstats as ar
from tests.autocorr.columbus import CASES, NB, POP, W, ignoring_esdas_warnings, libpysal_w, same


@ignoring_esdas_warnings
def test_rates_agree_with_esda():
    assert ar.eb_est(CASES, POP).estmm.to_numpy() == same(
        esda.smoothing.Empirical_Bayes(CASES, POP).r
    )
    assert ar.eb_local(CASES, POP, NB, geoda=True).est.to_numpy() == same(
        esda.smoothing.Spatial_Empirical_Bayes(CASES, POP, libpysal_w()).r
    )
    assert ar.probmap(CASES, POP).relRisk.to_numpy() / 100 == same(
        esda.smoothing.Excess_Risk(CASES, POP).r
    )
    assert [ar.ebi_moran_mc(CASES, POP, W, 9).statistic] == same(
        esda.Moran_Rate(CASES, POP, libpysal_w(), permutations=0).I
    )


def test_a_negative_variance_estimate_becomes_zero():
    result = ar.eb_est([1, 11, 100], [100, 1000, 10000])
    assert result.estmm.tolist() == pytest.approx([0.01009009009] * 3, abs=1e-11)
    assert result.parameters["a"] == 0


def test_a_neighbourhood_without_cases():
    with pytest.warns(ar.ArealstatsWarning, match=r"NaN \(0/0\) in areas? 1:1"):
        result = ar.eb_local([0, 0, 0, 5], [100] * 4, ar.cell2nb(1, 4))
    assert result.est.tolist() == pytest.approx(
        [np.nan, 0, 0.009230769231, 0.036153846154], abs=1e-12, nan_ok=True
    )

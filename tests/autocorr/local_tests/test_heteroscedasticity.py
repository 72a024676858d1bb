"""LOSH: against esda, and with missing values or too large a map."""

import esda
import numpy as np
import pandas as pd
import pytest

import arealstats as ar
from tests.autocorr.columbus import W, X, ignoring_esdas_warnings, same

GRID = ar.nb2listw(ar.cell2nb(5, 5, type="queen"), style="B")
VALUES = np.random.default_rng(2).normal(size=25)


def test_losh_mc_leaves_missing_values_out():
    gaps = pd.Series(VALUES, GRID.ids).mask(np.arange(25) == 3)
    found = ar.losh_mc(gaps, GRID, na_action="exclude", seed=1)
    expected = ar.losh_mc(gaps.dropna(), ar.subset_listw(GRID, gaps.notna()), seed=1)
    pd.testing.assert_frame_equal(found.drop(index="4:1"), expected, check_frame_type=False)


def test_losh_mc_refuses_a_job_of_days():
    with pytest.raises(ar.SizeError, match="losh_cs"):
        ar.losh_mc(np.arange(160_000.0) % 7, ar.nb2listw(ar.cell2nb(400, 400)))


@ignoring_esdas_warnings
def test_losh_agrees_with_esda():
    theirs, ours = esda.LOSH(ar.to_libpysal(W), inference="chi-square").fit(X), ar.losh_cs(X, W)
    assert ours[["statistic", "pvalue"]].to_numpy().T.ravel() == same([theirs.Hi, theirs.pval])

"""The local G: its sign and its labels, and against esda. R's values are spdep 1.4's."""

import esda
import geopandas
import numpy as np
import pytest
import shapely

import arealstats as ar
from tests.autocorr.columbus import NB, B, X, ignoring_esdas_warnings, libpysal_w, same

VALUES = np.array([1.0, 2, 3, 7, 8, 9])


@pytest.mark.parametrize("shift", [-10, -3.6, -3.7])
def test_the_sign_of_g_does_not_depend_on_the_total(shift):
    x = np.array([9, 8, 9, 1, 2, 1, 2, 1, 2, 1])
    star = ar.nb2listw(ar.include_self(ar.cell2nb(1, 10)), style="B")
    plain, moved = (ar.local_g_perm(v, star, nsim=999, seed=1) for v in (x, x + shift))
    assert moved.z.iloc[1] == pytest.approx(2.661, abs=5e-4)
    np.testing.assert_allclose(moved.z, plain.z)


def test_a_total_of_exactly_zero_still_has_a_test():
    listw = ar.nb2listw(ar.include_self(ar.cell2nb(1, 6)), style="B")
    plain, centred = (ar.local_g_perm(v, listw, nsim=99, seed=1) for v in (VALUES, VALUES - 5))
    np.testing.assert_allclose(centred[["z", "pvalue_sim"]], plain[["z", "pvalue_sim"]])


def test_a_low_value_amid_high_ones_is_a_hot_spot():
    x = np.ones((7, 7))
    x[2:5, 2:5], x[3, 3] = 10, 1
    star = ar.nb2listw(ar.include_self(ar.cell2nb(7, 7, type="queen")), style="B")
    g = ar.local_g(x.ravel(), star)
    assert (g.z.iloc[24], ar.hotspot(g).iloc[24]) == (pytest.approx(6.45, abs=0.005), "Low")
    assert ar.hotspot(g, quadrant_type="z").iloc[24] == "High"
    row, column = np.divmod(np.arange(49), 7)
    cells = geopandas.GeoSeries(shapely.box(column, row, column + 1, row + 1))
    legend = ar.plot_lisa(g, cells).get_legend().get_texts()
    assert [text.get_text() for text in legend] == ["High", "not significant"]


@ignoring_esdas_warnings
@pytest.mark.parametrize("star", [False, True])
def test_local_g_agrees_with_esda(star):
    theirs = esda.G_Local(X, libpysal_w(), transform="B", star=star, permutations=0)
    ours = ar.local_g(X, ar.nb2listw(ar.include_self(NB), style="B") if star else B)
    assert ours[["statistic", "z"]].to_numpy().T.ravel() == same([theirs.Gs, theirs.Zs])

"""Answers that would be wrong or empty without a word. R's values are spdep 1.4's."""

import warnings

import geopandas
import numpy as np
import pandas as pd
import pytest
import shapely
from scipy import stats

import arealstats as ar
from arealstats.autocorr.local_tests.hotspots import draws_needed

X = np.array([1.0, 2, 3, 7, 8, 9])


@pytest.fixture(scope="module")
def block():
    hot = np.zeros((30, 30), bool)
    hot[10:14, 10:14] = True
    x = np.random.default_rng(1).poisson(np.where(hot.ravel(), 200, 20))
    return x, ar.nb2listw(ar.cell2nb(30, 30, type="queen")), hot.ravel()


def test_hotspot_says_when_too_few_draws_hide_everything(block):
    lisa = ar.localmoran_perm(*block[:2], nsim=999, seed=1)
    with pytest.warns(ar.ArealstatsWarning, match="too few draws.*49999"):
        assert ar.hotspot(lisa.copy(), "pvalue_sim", cutoff=0.05).isna().all()
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        warnings.simplefilter("ignore", ar.TieWarning)
        assert ar.hotspot(lisa, "pvalue_sim", cutoff=0.05, p_adjust="none").notna().any()


@pytest.mark.parametrize("test", [ar.localmoran_perm, ar.local_g_perm])
@pytest.mark.parametrize("seed", [1, np.random.default_rng(1)])
def test_further_draws_go_to_the_smallest_pvalues(block, test, seed):
    x, listw, hot = block
    lisa = test(x, listw, nsim=999, max_nsim=49_999, seed=seed)
    assert lisa.pvalue_sim.min() == 2 / 50_000
    assert ar.hotspot(lisa, "pvalue_sim", cutoff=0.05)[hot].notna().all()
    assert lisa.parameters["max_nsim"] == 49_999


def test_further_draws_keep_pvalues_uniform():
    x = np.random.default_rng(2).normal(size=40_000)
    listw = ar.nb2listw(ar.cell2nb(200, 200))
    p = ar.localmoran_perm(x, listw, nsim=199, max_nsim=9999, seed=3).pvalue_sim
    for level in (0.002, 0.01, 0.05):  # neighbours' tests are related, so the band is doubled
        spread = 2 * stats.norm.isf(0.001) * np.sqrt(level / len(p))
        assert (p <= level).mean() == pytest.approx(level, abs=spread)


@pytest.mark.parametrize(
    ("tests", "method", "nsim"),
    [(100, "fdr", 4999), (900, "holm", 49_999), (900, "BY", 499_999), (10**5, "none", 999)],
)
def test_the_draws_that_an_adjustment_needs(tests, method, nsim):
    assert draws_needed(tests, 0.05, method) == nsim


@pytest.mark.parametrize("shift", [-10, -3.6, -3.7])
def test_the_sign_of_g_does_not_depend_on_the_total(shift):
    x = np.array([9, 8, 9, 1, 2, 1, 2, 1, 2, 1])
    star = ar.nb2listw(ar.include_self(ar.cell2nb(1, 10)), style="B")
    plain, moved = (ar.local_g_perm(v, star, nsim=999, seed=1) for v in (x, x + shift))
    assert moved.z.iloc[1] == pytest.approx(2.661, abs=5e-4)
    np.testing.assert_allclose(moved.z, plain.z)


def test_a_total_of_exactly_zero_still_has_a_test():
    listw = ar.nb2listw(ar.include_self(ar.cell2nb(1, 6)), style="B")
    plain, centred = (ar.local_g_perm(v, listw, nsim=99, seed=1) for v in (X, X - 5))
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


def test_an_area_far_above_its_high_neighbours_is_unlike_them():
    x = np.ones(30)
    x[10:14] = 4, 30, 4, 1.5
    c = ar.local_c_perm(x + np.arange(30) / 100, ar.nb2listw(ar.cell2nb(1, 30)), nsim=999, seed=1)
    assert (c.z.iloc[10] > 2, c.quadrant.iloc[10]) == (True, "High-High")
    assert c.extras.quadrant_z.iloc[10] == "Negative"


def test_iseed_reseeds_the_stream(path):
    stream = ar.RStream(3)
    lisa = ar.localmoran_perm(X, path(6), nsim=19, iseed=1, seed=stream)
    assert lisa.expectation.iloc[0] == pytest.approx(-0.06533575318)
    assert ar.moran_mc(X, path(6), 19, seed=stream).simulations[0] == pytest.approx(-0.1724137931)
    assert ar.localmoran_perm(X, path(6), nsim=19, iseed=1, seed=3).equals(lisa)


def test_the_bivariate_default_reseeds_a_stream_and_gives_way_to_a_seed(path):
    def after(stream, **options):
        return ar.localmoran_bv(X, X**2, path(6), 19, seed=stream, **options), stream.runif(1)

    (first, a), (second, b) = after(ar.RStream(3)), after(ar.RStream(1), iseed=None)
    assert first.equals(second)
    assert a == b
    assert ar.localmoran_bv(X, X**2, path(6), 19, seed=3).equals(
        after(ar.RStream(3), iseed=None)[0]
    )


@pytest.mark.parametrize(
    "call",
    [
        lambda rates: ar.scan_test(np.column_stack([X, X]), rates, [100] * 6, nsim=0),
        lambda rates: ar.eb_est(rates, [100] * 6),
        lambda rates: ar.probmap(rates, [100] * 6),
    ],
)
def test_rates_in_place_of_counts(call):
    with pytest.warns(ar.ArealstatsWarning, match="not a whole number in areas 0, 1, 2, 4"):
        call(X * 100 / 7)


@pytest.mark.parametrize(
    "code", [-666666666, -999999999, -9999, -999, -99.9, -9, -32768, 999999, -3.4028235e38]
)
def test_a_code_for_missing_values(path, code):
    x = pd.Series([*X[:5], code], path(6).ids)
    with pytest.warns(ar.ArealstatsWarning, match="in area 6, which looks like a code"):
        ar.moran_test(x, path(6))


def test_several_codes_and_codes_in_a_table(path):
    with pytest.warns(ar.ArealstatsWarning, match="-999999999, -666666666 in areas 5, 6"):
        ar.nbcosts(path(6), np.column_stack([X, [*X[:4], -666666666, -999999999]]))


@pytest.mark.parametrize(
    "x", [[-9, -8, 1, 2, 3, 4], [-999, -700, 1, 5, 800, 9], [9999, 8000, 1, 2, 3, 4], X - 2]
)
def test_ordinary_values_are_no_codes(path, x):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert np.isfinite(ar.moran_test(x, path(6)).estimate)

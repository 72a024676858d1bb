"""Agreement with esda and statsmodels, under the options that docs/differences.md gives."""

import esda
import numpy as np
import pytest
import statsmodels.formula.api as smf
from statsmodels.stats.multitest import multipletests

import arealstats as ar
from arealstats import crosscheck
from arealstats.autocorr.adjust import adjust_pvalues

pytestmark = pytest.mark.filterwarnings(
    "ignore::DeprecationWarning", "ignore::UserWarning", "ignore::FutureWarning"
)

CITY = ar.load_example("columbus")
X, Y, N = CITY.CRIME.to_numpy(), CITY.INC.to_numpy(), len(CITY)
NB = ar.poly2nb(CITY)
W, B = ar.nb2listw(NB), ar.nb2listw(NB, style="B")
CASES, POP = np.rint(X), np.rint(CITY.HOVAL.to_numpy() * 30)


def w():
    return ar.to_libpysal(NB)


def same(value):
    return pytest.approx(np.ravel(value), rel=1e-9, abs=1e-12)


def test_moran():
    theirs = esda.Moran(X, w(), permutations=0)
    ours, normal = (
        ar.moran_test(X, W, randomisation=r, alternative="two.sided") for r in (True, False)
    )
    assert [ours.estimate, ours.variance, ours.pvalue, normal.variance] == same(
        [theirs.I, theirs.VI_rand, theirs.p_rand, theirs.VI_norm]
    )


def test_geary():
    theirs, ours = esda.Geary(X, w(), permutations=0), ar.geary_test(X, W)
    assert [ours.estimate, -ours.statistic] == same([theirs.C, theirs.z_rand])


def test_global_g():
    theirs, ours = esda.G(X, w(), permutations=0), ar.global_g_test(X, B)
    assert [ours.estimate, ours.variance] == same([theirs.G, theirs.VG])


def test_join_counts():
    theirs = esda.Join_Counts((X > 35) * 1, w(), permutations=0)
    assert ar.joincount_multi(X > 35, B).joincount.tolist()[:3] == [theirs.ww, theirs.bb, theirs.bw]


def test_bivariate_moran_and_lee():
    assert [ar.moran_bv(X, Y, W, 9).statistic] == same(esda.Moran_BV(X, Y, w(), permutations=0).I)
    theirs = esda.Spatial_Pearson(W.sparse, permutations=0).fit(X[:, None], Y[:, None])
    assert [ar.lee_test(X, Y, W).estimate] == same(theirs.association_[0, 1])


def test_local_moran():
    theirs, ours = esda.Moran_Local(X, w(), permutations=0), ar.localmoran(X, W, mlvar=False)
    assert ours.statistic.to_numpy() == same(theirs.Is)
    assert (
        ours.extras.quadrant_pysal.map(
            {"High-High": 1, "Low-High": 2, "Low-Low": 3, "High-Low": 4}
        ).tolist()
        == theirs.q.tolist()
    )
    assert ar.localmoran_bv(X, Y, W).statistic.to_numpy() == same(
        esda.Moran_Local_BV(X, Y, w(), permutations=0).Is
    )


@pytest.mark.parametrize("seed", [1, np.random.default_rng(1)], ids=["R", "fast"])
def test_permutations_without_replacement_have_the_conditional_moments(seed):
    exact, drawn = (
        ar.localmoran(X, W),
        ar.localmoran_perm(X, W, nsim=40_000, no_repeat_in_row=True, seed=seed),
    )
    assert (
        (drawn.expectation - exact.expectation).abs() < 4.5 * np.sqrt(exact.variance / 40_000)
    ).all()
    assert drawn.variance.to_numpy() == pytest.approx(exact.variance.to_numpy(), rel=0.04)


@pytest.mark.parametrize("star", [False, True])
def test_local_g(star):
    theirs = esda.G_Local(X, w(), transform="B", star=star, permutations=0)
    ours = ar.local_g(X, ar.nb2listw(ar.include_self(NB), style="B") if star else B)
    assert ours[["statistic", "z"]].to_numpy().T.ravel() == same([theirs.Gs, theirs.Zs])


def test_local_geary():
    theirs = esda.Geary_Local(ar.to_libpysal(W), permutations=0).fit(X).localG
    assert ar.local_c(X, W).statistic.to_numpy() * N / (N - 1) == same(theirs)
    theirs = esda.Geary_Local_MV(ar.to_libpysal(W), permutations=0).fit([X, Y]).localG
    assert ar.local_c([X, Y], W).statistic.to_numpy() * N / (N - 1) == same(theirs)


def test_local_join_counts():
    theirs = esda.Join_Counts_Local(w(), permutations=0).fit((X > 40) * 1)
    assert ar.local_joincount_uni(X > 40, True, B).statistic.to_numpy() == same(theirs.LJC)


def test_losh():
    theirs, ours = esda.LOSH(ar.to_libpysal(W), inference="chi-square").fit(X), ar.losh_cs(X, W)
    assert ours[["statistic", "pvalue"]].to_numpy().T.ravel() == same([theirs.Hi, theirs.pval])


def test_rates():
    assert ar.eb_est(CASES, POP).estmm.to_numpy() == same(
        esda.smoothing.Empirical_Bayes(CASES, POP).r
    )
    assert ar.eb_local(CASES, POP, NB, geoda=True).est.to_numpy() == same(
        esda.smoothing.Spatial_Empirical_Bayes(CASES, POP, w()).r
    )
    assert ar.probmap(CASES, POP).relRisk.to_numpy() / 100 == same(
        esda.smoothing.Excess_Risk(CASES, POP).r
    )
    assert [ar.ebi_moran_mc(CASES, POP, W, 9).statistic] == same(
        esda.Moran_Rate(CASES, POP, w(), permutations=0).I
    )


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [("hommel", "hommel"), ("holm", "holm"), ("hochberg", "simes-hochberg"), ("BY", "fdr_by")],
)
def test_adjustments(ours, theirs):
    g = np.random.default_rng(4)
    for n in (1, 2, 3, 10, 200):
        for p in (g.random(n) ** 4, g.integers(0, 20, n) / 19):
            assert adjust_pvalues(p, ours) == same(multipletests(p, method=theirs)[1])


def test_a_statsmodels_fit_equals_its_design_matrix():
    from_fit = ar.lm_morantest(smf.ols("CRIME ~ INC + HOVAL", CITY.iloc[::-1]).fit(), W)
    from_matrix = ar.lm_morantest(X, np.column_stack([np.ones(N), Y, CITY.HOVAL]), W)
    assert [from_fit.statistic] == same(from_matrix.statistic)


@pytest.mark.r("spdep")
def test_a_fit_with_dropped_rows_matches_r():
    fit = smf.ols("CRIME ~ INC", CITY.assign(INC=CITY.INC.mask(CITY.index == 20))).fit()
    assert crosscheck.assert_matches_r(ar.lm_morantest, fit, W).result.omitted == (20,)


def test_a_map_too_large_for_the_cache_gives_the_same_simulations(monkeypatch):
    plain = ar.moran_mc(X, W, 99, seed=1).simulations
    monkeypatch.setattr("arealstats.autocorr.global_tests.permutation._CACHED_AREAS", 10)
    assert ar.moran_mc(X, W, 99, seed=1).simulations == same(plain)

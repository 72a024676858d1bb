"""Ties among the replicates of the local permutation tests, against whole-number arithmetic."""

import pickle
import re
import warnings

import numpy as np
import pytest

import arealstats as ar
from arealstats.autocorr.conditional.ties import TieCounts, ties_of
from arealstats.cli import main
from arealstats.core.kernels import jit

NSIM = 199


@pytest.fixture(scope="module")
def deaths(sids):
    return sids.SID74.astype(int), ar.nb2listw(ar.poly2nb(sids))


def exact_counts(x, listw, term):
    """Count the replicates below and not above each area's sum, with R's draws and no rounding."""
    x, stream, counts = x.to_numpy(), ar.RStream(1), []
    for area, row in enumerate(listw.neighbours):
        drawn = stream.sample(np.delete(x, area), len(row) * NSIM, replace=True)
        sums = term(x, area, np.reshape(drawn, (len(row), NSIM))).sum(axis=0)
        observed = term(x, area, x[row]).sum()
        counts.append([(sums < observed).sum(), (sums <= observed).sum()])
    return np.transpose(counts)


@pytest.mark.parametrize("kernels", ["plain", "compiled"])
@pytest.mark.parametrize(
    ("function", "term"),
    [
        (ar.localmoran_perm, lambda x, area, others: np.sign(x[area] - x.mean()) * others),
        (ar.local_g_perm, lambda x, area, others: others),
        (ar.local_c_perm, lambda x, area, others: (x[area] - others) ** 2),
    ],
)
def test_the_run_of_ties_is_that_of_exact_arithmetic(deaths, function, term, kernels):
    with jit.path(kernels):
        ties = ties_of(function(*deaths, nsim=NSIM, seed=1))
    fewest, most = exact_counts(*deaths, term)
    assert (most > fewest).sum() > 30
    np.testing.assert_array_equal([ties.fewest_below, ties.most_below], [fewest, most])


@pytest.mark.parametrize("scale", [1e-20, 1e20])
def test_ties_do_not_depend_on_the_unit(deaths, scale):
    x, listw = deaths
    ties = ties_of(ar.localmoran_bv(x * scale, x * scale, listw, NSIM, scale=False))
    expected = exact_counts(x, listw, lambda x, area, others: np.sign(x[area]) * others)
    np.testing.assert_array_equal([ties.fewest_below, ties.most_below], expected)


def test_values_that_differ_in_the_ninth_digit_do_not_tie(deaths):
    x, listw = deaths
    near = x + 1e-8 * np.random.default_rng(1).random(len(x))
    for seed in (1, np.random.default_rng(1)):
        ties = ties_of(ar.local_g_perm(near, listw, nsim=NSIM, seed=seed))
        assert (ties.most_below - ties.fewest_below).max() <= 2  # the same areas, drawn again


@pytest.mark.parametrize("nsim", [9, 10])
@pytest.mark.parametrize("alternative", ["greater", "less", "two.sided"])
def test_the_bounds_are_the_extremes_over_every_rounding(nsim, alternative):
    for fewest in range(nsim + 1):
        for most in range(fewest, nsim + 1):
            splits = [(b, e) for b in range(fewest, most + 1) for e in range(most - b + 1)]
            below, equal = np.transpose([split for split in splits if split[1] < nsim])
            ties = TieCounts(
                nsim, alternative, below, equal, *np.full((len(below), 2), [fewest, most]).T
            )
            for column, pvalues in ties.pvalues().items():
                least, greatest = ties.bounds(column)
                assert (least[0], greatest[0]) == (pvalues.min(), pvalues.max())


def in_doubt(deaths, cut):
    """Name the areas whose two-sided p-value of local G can lie on either side of a cut."""
    fewest, most = exact_counts(*deaths, lambda x, area, others: others)
    names = []
    for area, low, high in zip(deaths[0].index, fewest, most, strict=True):
        pvalues = [2 * min(b + 1, NSIM + 1 - b) / (NSIM + 1) for b in range(low, high + 1)]
        if min(pvalues) < cut <= max(pvalues):
            names.append(area)
    return names


def tie_warnings(call):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        call()
    return [str(w.message) for w in caught if w.category is ar.TieWarning]


def test_the_test_names_the_areas_that_could_cross_the_usual_cut(deaths):
    (said,) = tie_warnings(lambda: ar.local_g_perm(*deaths, nsim=NSIM, seed=1))
    assert "across p = 0.05 in pvalue_sim" in said
    assert in_doubt(deaths, 0.05)
    assert all(area in said for area in in_doubt(deaths, 0.05))


def test_it_names_those_of_the_folded_pvalue_too(deaths):
    (said,) = tie_warnings(lambda: ar.local_g_perm(*deaths, nsim=NSIM, seed=1))
    fewest, most = exact_counts(*deaths, lambda x, area, others: others)
    crossing = deaths[0].index[(fewest < 9) & (most >= 9)]  # 9 replicates below give 0.05
    assert len(crossing) and "in pvalue_folded" in said
    assert all(area in said.split("in pvalue_sim")[1] for area in crossing)


def test_hotspot_names_those_that_could_cross_its_own_cut(deaths):
    result = ar.local_g_perm(*deaths, nsim=NSIM, seed=1)
    expected = f"move areas {', '.join(in_doubt(deaths, 0.125))} across the cut of 0.125"
    for table in (result, result.copy(), pickle.loads(pickle.dumps(result))):
        (said,) = tie_warnings(
            lambda t=table: ar.hotspot(t, "pvalue_sim", cutoff=0.125, p_adjust="none")
        )
        assert expected in said
    assert not tie_warnings(lambda: ar.hotspot(result, "pvalue", cutoff=0.125, p_adjust="none"))
    assert not tie_warnings(lambda: ar.hotspot(result, "pvalue_sim", cutoff=0.125, p_adjust="holm"))
    adjusted = result.assign(pvalue_sim=result.pvalue_sim * 9)
    assert not tie_warnings(
        lambda: ar.hotspot(adjusted, "pvalue_sim", cutoff=0.125, p_adjust="none")
    )


def test_an_area_whose_least_pvalue_is_the_cut_is_not_in_doubt(deaths):
    result = ar.local_g_perm(*deaths, nsim=NSIM, seed=1)
    for cut in np.arange(5, 30) / 100:
        said = tie_warnings(
            lambda c=cut: ar.hotspot(result, "pvalue_sim", cutoff=c, p_adjust="none")
        )
        assert re.findall(r"\b37\d{3}\b", "".join(said)) == in_doubt(deaths, cut)[:10]


def test_measurements_raise_no_warning(sids, deaths):
    assert not tie_warnings(lambda: ar.localmoran_perm(sids.BIR74 / sids.AREA, deaths[1], seed=1))


def test_an_area_whose_statistic_cannot_vary_is_not_in_doubt():
    ties = TieCounts(99, "two.sided", *np.array([[0.0], [99.0], [0.0], [99.0]]))
    assert np.ravel(ties.bounds("pvalue_sim")).tolist() == [1, 1]


@pytest.mark.filterwarnings("always::arealstats.TieWarning")
def test_the_command_speaks_only_of_its_own_cut(capsys):
    words = ["lisa", str(ar.example_path("sids2")), "--var", "SID74", "--test", "g", "--seed", "1"]
    assert main([*words, "--nsim", str(NSIM), "--cutoff", "0.125", "--p-adjust", "none"]) == 0
    said = capsys.readouterr().err
    assert ("across the cut of 0.125" in said, "across p = 0.05" in said) == (True, False)

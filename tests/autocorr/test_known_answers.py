"""Small inputs whose answers come from spdep 1.4-3."""

import numpy as np
import pytest

import arealstats as ar

WITH_ISLAND = ar.nb2listw(
    ar.Neighbours.from_lists([[1], [0, 2], [1, 3], [2], []], ids=list("abcde")), zero_policy=True
)
COMPLETE = ar.nb2listw(ar.dnearneigh([[0, 0], [1, 0], [0, 1], [1, 1], [2, 2]], 0, 99))


def close(value):
    return pytest.approx(value, abs=1e-10)


def test_north_carolina(sids):
    test = ar.moran_test(sids.SID74 / sids.BIR74, ar.nb2listw(ar.poly2nb(sids)))
    assert (test.estimate, test.variance) == pytest.approx(
        (0.230910448846, 0.004065133686), abs=1e-12
    )
    assert "standard deviate = 3.7801, p-value = 7.839e-05" in str(test)


def test_local_moran(path):
    def first(**options):
        return ar.localmoran([1, 2, 3, 6], path(4), **options).iloc[0]

    assert first()[["statistic", "expectation", "variance"]].tolist() == close(
        [0.5714285714, -0.3809523810, 0.9433106576]
    )
    assert first(mlvar=False).statistic == close(0.4285714286)
    assert first(conditional=False).variance == close(0.5555555556)
    assert first().index.tolist() == [
        "statistic",
        "expectation",
        "variance",
        "z",
        "pvalue",
        "quadrant",
    ]


def test_an_island():
    x = [1, 2, 3, 6, 8]
    assert ar.moran_test(x, WITH_ISLAND).estimate == close(0.2352941176)
    assert ar.moran_test(x, WITH_ISLAND, adjust_n=False).estimate == close(0.2941176471)
    for local in (
        ar.localmoran(x, WITH_ISLAND),
        ar.localmoran_perm(x, WITH_ISLAND, seed=1),
        ar.local_g(x, WITH_ISLAND),
    ):
        assert local.filter(regex="^(z|pvalue)").loc["e"].isna().all()
        assert ar.hotspot(local, cutoff=1, p_adjust="none").isna()["e"]
    with pytest.raises(ar.InputError, match="no neighbours for area e"):
        ar.moran_test(x, WITH_ISLAND, zero_policy=False)


def test_geary_has_the_sign_of_r(path):
    test = ar.geary_test(range(1, 7), path(6))
    assert (test.estimate, test.statistic) == close((0.1428571429, 2.4243661069))


def test_global_g(path):
    test = ar.global_g_test(range(1, 7), path(6, "B"))
    assert (test.estimate, test.expectation, test.variance) == close((0.4, 1 / 3, 0.002915555556))


def test_the_monte_carlo_rule_of_r(path):
    test = ar.moran_mc([3, 1, 4, 1, 5, 9, 2, 6], path(8), nsim=99, seed=42)
    assert (test.statistic, test.rank, test.pvalue) == (close(-0.1891252955), 41, 0.59)


def test_missing_values(path):
    x = [1, 2, 4, 3, 7, np.nan]
    with pytest.raises(ar.InputError, match=r"missing \(NaN\) in area 6"):
        ar.moran_test(x, path(6))
    assert (
        ar.moran_test(x, path(6), na_action="omit").statistic
        == ar.moran_test(x[:5], path(5)).statistic
    )
    assert ar.localmoran(x, path(6), na_action="omit").index.tolist() == [1, 2, 3, 4, 5]
    assert ar.localmoran_perm(x, path(6), na_action="exclude").loc[6].isna().all()


def test_an_omission_that_makes_an_island(path):
    with pytest.raises(
        ar.InputError, match="omitting missing values left area 1 without neighbours"
    ):
        ar.moran_test([1, np.nan, 3, 4, 5, 6], path(6), na_action="omit")


@pytest.mark.parametrize(
    "test", [ar.moran_test, ar.geary_test, ar.localmoran, ar.local_g, ar.local_c, ar.losh]
)
def test_constant_values(path, test):
    with pytest.raises(ar.InputError, match="constant"):
        test([0.1 + 0.2, 0.3, 0.3, 0.3, 0.3], path(5))


@pytest.mark.parametrize(("test", "index"), [(ar.moran_test, -0.25), (ar.geary_test, 1)])
def test_every_pair_linked(test, index):
    with pytest.warns(ar.ArealstatsWarning, match="every pair of areas is linked"):
        found = test([1, 2, 4, 8, 9], COMPLETE)
    assert (found.estimate, found.variance) == (close(index), 0)
    assert np.isnan(found.pvalue)


def test_every_pair_linked_locally():
    with pytest.warns(ar.ArealstatsWarning, match="zero variance"):
        assert ar.localmoran([1, 2, 4, 8, 9], COMPLETE).pvalue.isna().all()


@pytest.mark.parametrize("alternative", ["greater", "less", "two-sided"])
def test_every_permutation_ties(alternative):
    with pytest.warns(ar.ArealstatsWarning, match="every permutation ties"):
        test = ar.moran_mc([0.1, 2, 4, 8, 9], COMPLETE, 99, alternative=alternative, seed=1)
    assert test.rank == 50.5
    assert 0.4 < test.pvalue <= 1


def test_an_area_at_the_mean_is_not_significant(path):
    row = ar.localmoran_perm([1, 2, 3, 6], path(4), seed=1).loc[3]
    assert (row.pvalue_sim, row.pvalue_folded) == (1, 1)

"""Local Moran's I, against spdep 1.4-3 and esda."""

import esda
import pytest

import arealstats as ar
from tests.autocorr.columbus import W, X, Y, ignoring_esdas_warnings, libpysal_w, same
from tests.autocorr.small_maps import COMPLETE, close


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


def test_every_pair_linked_locally():
    with pytest.warns(ar.ArealstatsWarning, match="zero variance"):
        assert ar.localmoran([1, 2, 4, 8, 9], COMPLETE).pvalue.isna().all()


def test_an_area_at_the_mean_is_not_significant(path):
    row = ar.localmoran_perm([1, 2, 3, 6], path(4), seed=1).loc[3]
    assert (row.pvalue_sim, row.pvalue_folded) == (1, 1)


@ignoring_esdas_warnings
def test_local_moran_agrees_with_esda():
    theirs, ours = (
        esda.Moran_Local(X, libpysal_w(), permutations=0),
        ar.localmoran(X, W, mlvar=False),
    )
    assert ours.statistic.to_numpy() == same(theirs.Is)
    assert (
        ours.extras.quadrant_pysal.map(
            {"High-High": 1, "Low-High": 2, "Low-Low": 3, "High-Low": 4}
        ).tolist()
        == theirs.q.tolist()
    )
    assert ar.localmoran_bv(X, Y, W).statistic.to_numpy() == same(
        esda.Moran_Local_BV(X, Y, libpysal_w(), permutations=0).Is
    )

"""The local join count of two variables, against its exact distribution."""

import numpy as np
import pytest

import arealstats as ar

GRID = ar.nb2listw(ar.cell2nb(5, 5, type="queen"), style="B")


def test_two_events_that_leave_some_areas_with_neither_follow_the_hypergeometric():
    from scipy import stats

    x, z = np.arange(25) == 12, np.isin(np.arange(25), [6, 7, 8, 11, 24])
    found = ar.local_joincount_bv(x, z, GRID, nsim=9999, alternative="less", seed=1)
    assert found.parameters["case"] == "BJC"
    assert found.pvalue.notna().tolist() == x.tolist()
    assert found.pvalue.iloc[12] == pytest.approx(stats.hypergeom(24, 5, 8).sf(3), abs=0.005)

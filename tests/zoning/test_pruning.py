"""Zones from SKATER."""

import arealstats as ar
from tests.zoning.columbus import COSTS, DATA, NB


def test_zones_are_connected_and_cutting_can_go_on():
    tree = ar.mstree(COSTS, ini=0)
    whole, resumed = (
        ar.skater(tree, DATA, 5, crit=4),
        ar.skater(ar.skater(tree, DATA, 2, crit=4), DATA, 3),
    )
    assert resumed.groups.equals(whole.groups)
    assert whole.groups.value_counts().min() >= 4
    assert [ar.n_comp_nb(ar.subset_nb(NB, whole.groups == k)).nc for k in range(1, 7)] == [1] * 6

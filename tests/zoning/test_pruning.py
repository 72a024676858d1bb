"""Zones from SKATER."""

import pytest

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


@pytest.mark.parametrize(
    ("edges", "cause"),
    [
        ([[0, 1], [1, 2]], "3 rows for the 4 areas"),
        ([[0, 1], [1, 2], [2, 0]], "do not form a tree"),
        ([[1, 2], [2, 3], [3, 1]], "do not form a tree"),
        ([[0, 1], [1, 0], [2, 3]], "do not form a tree"),
        ([[0, 1], [1, 2], [2, 4]], "whole positions"),
        ([[0, 1], [1, 2], [2, 2.5]], "whole positions"),
        ([0, 1, 2], "rows of two positions"),
    ],
)
def test_edges_that_do_not_span_the_areas_are_refused(edges, cause):
    with pytest.raises(ar.InputError, match=cause):
        ar.skater(edges, [1, 2, 8, 9], 1)

"""The minimum spanning tree, against scipy."""

import pytest
from scipy.sparse.csgraph import minimum_spanning_tree

import arealstats as ar
from tests.zoning.columbus import COSTS


def test_the_tree_is_as_light_as_that_of_scipy():
    assert ar.mstree(COSTS)[:, 2].sum() == pytest.approx(minimum_spanning_tree(COSTS.sparse).sum())


def test_a_map_in_parts_has_no_tree():
    with pytest.raises(ar.InputError, match="no path leads to areas 2, 3"):
        ar.mstree(ar.nb2listw(ar.Neighbours.from_lists([[1], [0], [3], [2]])), ini=0)

"""Cutting an edge of a tree."""

import pytest

import arealstats as ar


@pytest.mark.parametrize("edges", [[[0, 1], [1, 2], [2, 0]], [[0, 1], [2, 3]], [[0, 1], [1, 0]]])
def test_only_a_tree_can_be_pruned(edges):
    for prune in (ar.prunemst, lambda edges: ar.prunecost(edges, [1, 2, 3, 4])):
        with pytest.raises(ar.InputError, match="do not form a tree"):
            prune(edges)

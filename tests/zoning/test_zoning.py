import numpy as np
import pandas as pd
import pytest
from scipy.sparse.csgraph import minimum_spanning_tree

import arealstats as ar

CITY = ar.load_example("columbus")
NB, DATA = ar.poly2nb(CITY), CITY[["CRIME", "INC"]]
COSTS = ar.nb2listw(NB, glist=ar.nbcosts(NB, DATA), style="B")


def test_the_tree_is_as_light_as_that_of_scipy():
    assert ar.mstree(COSTS)[:, 2].sum() == pytest.approx(minimum_spanning_tree(COSTS.sparse).sum())


def test_a_map_in_parts_has_no_tree():
    with pytest.raises(ar.InputError, match="no path leads to areas 2, 3"):
        ar.mstree(ar.nb2listw(ar.Neighbours.from_lists([[1], [0], [3], [2]])), ini=0)


def test_zones_are_connected_and_cutting_can_go_on():
    tree = ar.mstree(COSTS, ini=0)
    whole, resumed = (
        ar.skater(tree, DATA, 5, crit=4),
        ar.skater(ar.skater(tree, DATA, 2, crit=4), DATA, 3),
    )
    assert resumed.groups.equals(whole.groups)
    assert whole.groups.value_counts().min() >= 4
    assert [ar.n_comp_nb(ar.subset_nb(NB, whole.groups == k)).nc for k in range(1, 7)] == [1] * 6


def test_a_function_can_give_the_costs():
    costs = ar.nbcosts(
        ar.cell2nb(1, 3), [1, 4, 6], method=lambda data, i, others: data[others, 0] - data[i, 0]
    )
    assert costs[1].tolist() == [-3, 2]


def test_scale_effect_equals_a_group_by():
    frame = CITY[["CRIME", "INC", "HOVAL", "OPEN"]].assign(zone=np.arange(49) % 6, people=CITY.AREA)
    result, variables = ar.scale_effect(frame, "zone", weights="people"), frame.columns[:4]
    merged = frame.groupby("zone").apply(
        lambda part: pd.Series(np.average(part[variables], 0, part.people), variables)
    )
    pairs = np.triu_indices(4, 1)
    fine, coarse = frame[variables].corr().to_numpy()[pairs], merged.corr().to_numpy()[pairs]
    assert (
        pytest.approx(np.array([fine, coarse]))
        == result.correlations[["fine", "coarse"]].to_numpy().T
    )
    assert len(result.sign_changes) == (fine * coarse < 0).sum()
    assert result.crosstab.iloc[:5].to_numpy().sum() == (fine < 0).sum()


def test_scale_effect_names_what_is_wrong():
    frame = pd.DataFrame({"a": [1, 2, 3, 4], "b": [5, 5, 5, 5]})
    with pytest.raises(ar.InputError, match="constant across the areas: b"):
        ar.scale_effect(frame, [1, 2, 3, 3])
    with pytest.raises(ar.InputError, match="no column zone"):
        ar.scale_effect(frame, "zone")
    with pytest.raises(ar.InputError, match="length 2"):
        ar.scale_effect(frame, [1, 2])


@pytest.mark.parametrize("edges", [[[0, 1], [1, 2], [2, 0]], [[0, 1], [2, 3]], [[0, 1], [1, 0]]])
def test_only_a_tree_can_be_pruned(edges):
    for prune in (ar.prunemst, lambda edges: ar.prunecost(edges, [1, 2, 3, 4])):
        with pytest.raises(ar.InputError, match="do not form a tree"):
            prune(edges)

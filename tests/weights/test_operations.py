"""Subsets of weights."""

import arealstats as ar


def test_a_subset_of_general_weights_is_restyled():
    listw = ar.mat2listw([[0, 1, 3, 4], [1, 0, 1, 0], [3, 1, 0, 0], [4, 0, 0, 0]], style="W")
    assert ar.subset_listw(listw, [True, True, True, False]).weights[0].tolist() == [0.25, 0.75]

"""Set operations on neighbour lists."""

import arealstats as ar


def test_set_operations_align_ids():
    first = ar.Neighbours.from_lists([[1], [0], []], ids=list("abc"))
    second = ar.Neighbours.from_lists([[1], [0], []], ids=list("cba"))
    assert [row.tolist() for row in ar.union_nb(first, second)] == [[1], [0, 2], [1]]
    assert [row.tolist() for row in ar.setdiff_nb(first, second)] == [[1], [0], []]

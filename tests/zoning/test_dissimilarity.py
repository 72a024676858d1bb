"""The costs of links."""

import arealstats as ar


def test_a_function_can_give_the_costs():
    costs = ar.nbcosts(
        ar.cell2nb(1, 3), [1, 4, 6], method=lambda data, i, others: data[others, 0] - data[i, 0]
    )
    assert costs[1].tolist() == [-3, 2]

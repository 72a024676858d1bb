"""Grids of several dimensions, against the distances between their cells."""

import numpy as np
import pytest
from scipy.spatial.distance import cdist

import arealstats as ar


@pytest.mark.parametrize("shape", [(1,), (4,), (3, 1, 2), (2, 3, 4), (4, 2, 3, 2)])
@pytest.mark.parametrize("queen", [True, False])
@pytest.mark.parametrize("itself", [True, False], ids=["self", "others"])
def test_cells_one_step_apart_are_linked(shape, queen, itself):
    cells = np.transpose(np.unravel_index(range(np.prod(shape)), shape, order="F"))
    steps = cdist(cells, cells, "chebyshev" if queen else "cityblock")
    found = ar.grid2nb(shape, queen=queen, self=itself).to_sparse().toarray()
    np.testing.assert_array_equal(found, (steps == 1) | (itself & (steps == 0)))

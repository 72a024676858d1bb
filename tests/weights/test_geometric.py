"""Weights from shared borders."""

import numpy as np
import pytest
from shapely import box

import arealstats as ar


def test_border_weights():
    listw = ar.border_weights([box(0, 0, 4, 1), box(0, 1, 1, 2), box(1, 1, 4, 2)])
    assert ar.listw2mat(listw) == pytest.approx(
        np.array([[0, 0.1, 0.3], [0.25, 0, 0.25], [0.375, 0.125, 0]])
    )

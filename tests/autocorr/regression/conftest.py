"""Columbus with ids of text, and its weights."""

import numpy as np
import pytest

import arealstats as ar


@pytest.fixture(scope="module")
def city():
    frame = ar.load_example("columbus")
    return frame.set_axis([f"n{k}" for k in range(49)]).assign(side=np.where(frame.EW, "e", "w"))


@pytest.fixture(scope="module")
def listw(city):
    return ar.nb2listw(ar.poly2nb(city))

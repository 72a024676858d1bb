"""Columbus as esda is given it, under the options that docs/differences.md lists."""

import numpy as np
import pytest

import arealstats as ar

ignoring_esdas_warnings = pytest.mark.filterwarnings(
    "ignore::DeprecationWarning", "ignore::UserWarning", "ignore::FutureWarning"
)
CITY = ar.load_example("columbus")
X, Y, N = CITY.CRIME.to_numpy(), CITY.INC.to_numpy(), len(CITY)
NB = ar.poly2nb(CITY)
W, B = ar.nb2listw(NB), ar.nb2listw(NB, style="B")
CASES, POP = np.rint(X), np.rint(CITY.HOVAL.to_numpy() * 30)


def libpysal_w():
    return ar.to_libpysal(NB)


def same(value):
    return pytest.approx(np.ravel(value), rel=1e-9, abs=1e-12)

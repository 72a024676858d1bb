"""Set-up shared by the tests and the docstring examples."""

import os
import sys

import numpy as np
import pandas as pd
import pytest

import arealstats as ar
from arealstats.core.kernels import jit
from arealstats.crosscheck.connection import session
from arealstats.pytest_plugin import is_set

os.environ["MPLBACKEND"] = "Agg"
# So that the form of a kernel that a test takes does not hang on the tests before it. Processes
# that tests start choose for themselves, as a user's do.
jit.choose(os.environ.get("AREALSTATS_KERNELS", "compiled"))
pytest_plugins = ["pytester"]
NOT_IN_CI = {"smerc", "sfdep"}  # which neither Debian nor conda-forge has


def pytest_runtest_setup(item):
    for mark in item.iter_markers("r"):
        packages = [name for name in mark.args if name != "rpy2"]
        if not ar.crosscheck.r_available(*packages):
            reason = f"not run: needs {', '.join(['R', *packages])}"
            if is_set(item.config, "require-r") and not NOT_IN_CI.intersection(packages):
                pytest.fail(reason, pytrace=False)
            pytest.skip(reason)
        if "rpy2" in mark.args and session.way() != "rpy2":
            pytest.skip("not run: needs rpy2")


@pytest.fixture(autouse=True)
def _examples(request, doctest_namespace):
    if isinstance(request.node, pytest.DoctestItem):
        doctest_namespace.update(ar=ar, np=np, pd=pd, tmp_path=request.getfixturevalue("tmp_path"))
    yield
    if "matplotlib.pyplot" in sys.modules:
        sys.modules["matplotlib.pyplot"].close("all")


@pytest.fixture(scope="session")
def sids():
    return ar.load_example("sids2").set_index("FIPS")


@pytest.fixture(scope="session")
def path():
    """Make the weights of a chain of n areas with ids 1 to n."""

    def make(n, style="W"):
        chain = ar.Neighbours.from_lists(ar.cell2nb(1, n), ids=range(1, n + 1))
        return ar.nb2listw(chain, style=style)

    return make


@pytest.fixture(scope="session")
def random_map():
    """Make coordinates, cases and populations."""

    def make(n, seed, rate=0.01):
        g = np.random.default_rng(seed)
        xy, pop = g.random((n, 2)), g.integers(100, 3000, n)
        return xy, g.poisson(rate * pop * (1 + (xy[:, 0] < 0.3))), pop

    return make

"""The harness in an R session that the user also works in, and on other versions of R."""

import subprocess
import sys

import pytest

import arealstats as ar
from arealstats import crosscheck
from arealstats.crosscheck.connection import embedded

pytestmark = pytest.mark.r("spdep", "rpy2")

SHARED_SESSION = """
import geopandas, arealstats as ar
from rpy2 import rinterface as r
r.initr()
r.evalr('''
sort <- sample <- paste <- lm <- function(...) stop("the user's own")
sf::sf_use_s2(FALSE); spdep::set.coresOption(2L); spdep::set.ZeroPolicyOption(TRUE)
invisible(requireNamespace("pbapply", quietly = TRUE))
options(OutDec = ",", digits = 3, warn = 2)
RNGkind("Wichmann-Hill", "Box-Muller"); START
state <- function() list(
  get0(".Random.seed", globalenv()), RNGkind(), sf::sf_use_s2(), spdep::get.coresOption(),
  spdep::get.ZeroPolicyOption(), options()[c("OutDec", "digits", "warn", "pboptions")])
before <- state()
''')
xy = ar.RStream(1).runif(60, max=70).reshape(30, 2)
points = geopandas.GeoSeries.from_xy(*xy.T, crs=4326)
listw = ar.nb2listw(ar.knn2nb(ar.knearneigh(points, k=3)))
check = ar.crosscheck.assert_matches_r
check(ar.centroids, points.buffer(9).envelope)
check(ar.knearneigh, points, k=5, use_s2=False)
check(ar.localmoran_perm, xy[:, 0], listw, nsim=19, seed=1)
check(ar.RStream(2).sample, 10)
check(ar.RStream(2).rnorm, 10)
if ar.crosscheck.r_available("smerc"):
    check(ar.scan_test, xy, xy[:, 0].round(), [99] * 30, nsim=9, seed=1)
print(r.evalr("identical(before, state())")[0])
"""


@pytest.mark.parametrize("start", ["set.seed(9)", "rm(.Random.seed)"])
def test_neither_side_changes_the_other(start):
    code = SHARED_SESSION.replace("START", start)
    assert subprocess.check_output([sys.executable, "-c", code], text=True).split()[-1] == "True"


@pytest.fixture
def pretend():
    """Replace functions in the adapters' own environment for a while."""
    home = embedded._start()
    from rpy2 import rinterface

    def run(code):
        return rinterface.baseenv["eval"](rinterface.parse(code), home)

    run("real_platform <- r_platform")
    yield run
    run("r_platform <- real_platform; RNGkind <- base::RNGkind")


@pytest.mark.parametrize(("version", "bits"), [("4.7.0", 64), ("4.4.1", 53)])
def test_draws_that_cannot_be_pinned_are_not_comparable(pretend, version, bits):
    pretend(f"r_platform <- \\() list(version = R_system_version('{version}'), bits = {bits})")
    scan = [[0, 0], [1, 0], [3, 0], [7, 0]], [9, 1, 8, 2], [10] * 4, [[0, 1], [0, 2]]
    for report in (
        crosscheck.compare(ar.RStream(1).rmultinom, 1, 9, [1, 2]),
        crosscheck.compare(ar.zones_test, *scan, nsim=9),
    ):
        assert (report.status, version in report.reason) == ("not comparable", True)
    assert crosscheck.compare(ar.zones_test, *scan, nsim=9, simdist="poisson").passed


def test_the_old_binomial_sampler_is_asked_for(pretend):
    pretend("""
        asked <- NULL
        RNGkind <- \\(kind = NULL, normal.kind = NULL, sample.kind = NULL, binom.kind = NULL) {
          asked <<- c(asked, binom.kind)
          base::RNGkind(kind, normal.kind, sample.kind)
        }""")
    assert crosscheck.compare(ar.RStream(1).rbinom, 5, 400, 0.3).passed
    assert list(pretend("asked")) == ["Buggy BTPE"]


def test_child_processes_get_the_library_path_that_they_had():
    code = """
import os, arealstats as ar
os.environ["LD_LIBRARY_PATH"] = before = os.environ.get("LD_LIBRARY_PATH", "") + ":/mine"
print(ar.crosscheck.r_available() and os.environ["LD_LIBRARY_PATH"] == before)
"""
    assert subprocess.check_output([sys.executable, "-c", code], text=True).split()[-1] == "True"

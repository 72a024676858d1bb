"""What R takes from the kind of an argument is said in the port."""

from pathlib import Path

import pytest

import arealstats as ar
from arealstats.migrate import run_script

pytestmark = pytest.mark.r("spdep")

# The third square lies 5 mm from the second.
MAPS = """\
suppressMessages({library(sf); library(spdep)})
square <- function(x) st_polygon(list(cbind(x + c(0, 50, 50, 0, 0), c(0, 0, 50, 50, 0))))
map <- st_sf(id = 1:3, geometry = st_sfc(square(0), square(50), square(100.005), crs = 32633))
of_sp <- poly2nb(as_Spatial(map))
wide <- poly2nb(as_Spatial(map), snap = 0.5)
of_sf <- poly2nb(map)
touching <- poly2nb(map[1:2, ])
touching_sp <- poly2nb(as_Spatial(map[1:2, ]))
towns <- sp::SpatialPoints(cbind(c(10, 11, 13), c(50, 52, 51)), sp::CRS("+proj=longlat"))
inverse <- nb2listwdist(wide, towns)
"""


def test_an_sp_map_has_rs_snap_and_distances(script):
    done = run_script(script(MAPS), port="port")
    assert [step.status for step in done.calls] == ["equal"] * 6
    of_sp, wide, _, touching, touching_sp, _ = (call.python for call in done.calls)
    assert [row.tolist() for row in done.calls[0].result] == [[1], [0], []]
    assert "snap=1.4901161193847656e-08" in of_sp
    assert "snap=0.5" in wide
    assert ("snap=" in touching, "snap=" in touching_sp) == (False, True)
    assert len(ar.migrate.check_port("port/port.py", "port/r_answers.json")) == 6


GLMS = """\
suppressMessages(library(spdep))
data(nc.sids, package = "spData")
nb <- ncCR85.nb; lw <- nb2listw(nb)
fit <- glm(SID74 ~ I(NWBIR74 / BIR74) + offset(log(BIR74)), poisson, nc.sids)
lm.morantest(fit, lw)
lm.morantest(fit, lw, resfun = rstandard)
localmoran.sad(fit, 1:5, nb)
localmoran.exact(fit, 1:5, nb)
lm.LMtests(fit, lw)
lm.LMtests(fit, lw, test = "all")
localmoran.exact.alt(fit, 1:100, nb)
shares <- glm(cbind(SID74, BIR74 - SID74) ~ east + I(2 * east) + north, binomial, nc.sids)
lm.morantest(shares, lw, resfun = residuals)
nc.sids$east[47] <- NA
lm.morantest(glm(SID74 ~ east, quasipoisson, nc.sids, weights = BIR79), lw)
lm.morantest.sad(glm(SID74 ~ north, gaussian, nc.sids), lw)
"""


def test_a_glm_is_compared_wherever_its_test_has_a_meaning(script):
    done = run_script(script(GLMS), port="port")
    steps = {step.line: step for step in done.calls if step.status != "not needed"}
    unequal = {line: step.status for line, step in steps.items() if step.status != "equal"}
    assert unequal == {10: "no counterpart", 11: "no counterpart"}
    assert "only for a linear regression" in steps[10].detail
    test = steps[5].result
    assert (round(test.estimate, 6), round(test.pvalue, 4)) == (0.054611, 0.1949)
    port = Path("port/port.py").read_text()
    assert "ar.lm_morantest(fit.parts, listw=lw)" in port
    assert len(ar.migrate.check_port("port/port.py", "port/r_answers.json")) == 9
    assert "Not checked: 2 other calls" in Path("port/test_port.py").read_text()


# Links are added by hand, so that some rows of nb are no longer sorted. spdep 1.4 cannot count the
# subgraphs of such a list, so that is switched off where it exists.
BY_HAND = """\
suppressMessages(library(spdep)); set.seed(3); get0("set.SubgraphOption", ifnotfound = c)(FALSE)
nb <- cell2nb(3, 3)
nb[[1]] <- c(nb[[1]], 9L)
c(nb[[9]], 1L) -> nb[[9]]
other <- list(); other$copy <- nb
x <- c(3, 1, 4, 1, 5, 9, 2, 6, 8); xy <- cbind(rep(1:3, 3), rep(1:3, each = 3))
d <- nbdists(nb, xy)
lw <- nb2listw(nb, glist = lapply(d, function(v) 1 / v))
lisa <- localmoran_perm(x, lw, nsim = 99, iseed = 1)
g <- localG_perm(runif(9), lw, nsim = 19, iseed = 1)
nb2INLA(tempfile(), nb); write.nb.gal(nb, tempfile()); bugs <- listw2WB(lw)
sn <- listw2sn(lw); write.sn2gwt(sn, tempfile()); write.sn2dat(sn, tempfile())
sn$weights <- 2 * sn$weights; write.sn2gwt(sn, tempfile())
lines <- listw2lines(lw, st_geometry(st_as_sf(data.frame(xy), coords = 1:2)))
fewer <- nbdists(droplinks(nb, 6), xy)
nb[[2]] <- c(7L, nb[[2]])
nb <- make.sym.nb(nb)
more <- nbdists(nb, xy)
turned <- cell2nb(2, 2); turned[[1]] <- rev(turned[[1]]); none <- nbdists(turned, xy[1:4, ])
"""


def test_a_list_that_was_edited_by_hand_keeps_rs_order(script):
    done = run_script(script(BY_HAND), port="port")
    steps = [step for step in done.calls if step.status != "not needed"]
    assert (done.error, {step.status for step in steps}) == (None, {"equal"})
    results = {step.python.split()[0]: step.result for step in steps}
    assert results["d"][8].round(2).tolist() == [1, 1, 2.83]
    assert round(results["lisa"].z.iloc[8], 4) == 1.98
    assert len(ar.migrate.check_port("port/port.py", "port/r_answers.json")) == len(steps)
    port = Path("port/port.py").read_text()
    assert "nb = r.with_neighbours(nb, 9, r.c(r.neighbours_of(nb, 9), 1))" in port

"""What is timed, and against which other programs."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

import arealstats as ar

from . import inputs, peers, programs

R_PEERS = ("spdep", "smerc", "plain R")
POISSON = "our Poisson scan"
R_STREAM = {"nsim": 999, "seed": 1}


@dataclass(frozen=True)
class Job:
    """A call. `against` names the peers that are timed beside it."""

    function: Callable[..., Any]
    make: Callable[[], tuple[Any, ...]]
    options: dict[str, Any] = field(default_factory=dict)
    against: tuple[str, ...] = ()
    other_peers: dict[str, Callable[..., tuple[Any, ...]]] = field(default_factory=dict)
    peer_nsim: int | None = None  # fewer replicates for the peer alone, compared per replicate


def _small_map(kind: str) -> tuple[Any, ...]:
    xy, cases, pop = inputs.counts(280)
    more = {
        "w": lambda: (xy, cases, pop, ar.tri2nb(xy)),
        "cepp": lambda: (xy, cases, pop, pop.sum() // 20),
    }
    more |= {
        "tango": lambda: (cases, pop, ar.tango_weights(xy, kappa=0.1)),
        "moran": lambda: (cases, pop, ar.tri2nb(xy)),
    }
    return more[kind]() if kind else (xy, cases, pop)


def _method(function: Any, kind: str = "", nsim: int = 999) -> tuple[str, Job]:
    # An alpha just under 1 keeps a cluster significant, where smerc's choice is well defined.
    alpha = {} if kind in ("tango", "moran") or function is ar.optimal_ubpop else {"alpha": 0.9999}
    name = f"{function.__name__}, 280 areas" + (f", {nsim} replicates" if nsim != 999 else "")
    return name, Job(
        function, partial(_small_map, kind), {"nsim": nsim, "seed": 1, **alpha}, ("smerc",)
    )


def workflow(frame: Any) -> Any:
    """Run contiguity, Moran and LISA, with the fast stream."""
    listw = ar.nb2listw(ar.poly2nb(frame))
    return ar.moran_mc(frame.x, listw, 999), ar.localmoran_perm(frame.x, listw, nsim=999)


def every_statistic(frame: Any) -> Any:
    """Run each spdep statistic that is meant for large maps once, for its memory."""
    x, nb, xy = frame.x, ar.poly2nb(frame), frame.representative_point()
    w, b, y, high = ar.nb2listw(nb), ar.nb2listw(nb, style="B"), np.roll(x, 1), x > 1
    cases, pop = np.rint(10 + 2 * np.abs(x)), np.full(len(x), 1000)
    for test in (
        ar.moran_test,
        ar.geary_test,
        ar.localmoran,
        ar.local_g_perm,
        ar.local_c_perm,
        ar.losh_cs,
    ):
        test(x, w)
    for paired in (partial(ar.lee_mc, nsim=499), ar.lee_test, ar.moran_bv, ar.localmoran_bv):
        paired(x, y, w)
    for joins in (ar.joincount_test, ar.joincount_multi, partial(ar.joincount_mc, nsim=499)):
        joins(high, b)
    ar.local_joincount_uni(high, True, b)
    ar.global_g_test(cases, b)
    ar.lm_morantest(x, np.column_stack([pop, y]), w)
    ar.sp_correlogram(nb, x, order=3, method="I")
    ar.hotspot(ar.localmoran(x, w), p_adjust="hommel")
    ar.eb_local(cases, pop, nb)
    ar.ebi_moran_mc(cases, pop, w, 499)
    ar.soi_graph(ar.tri2nb(xy), xy)
    ar.gabrielneigh(xy)
    ar.relativeneigh(xy)
    return ar.mstree(ar.nb2listw(nb, glist=ar.nbcosts(nb, x), style="B"))


def _regression(local: bool) -> tuple[Any, ...]:
    _, listw = inputs.weighted(2500)
    x, y = np.random.default_rng(1).normal(size=(2, 2500))
    return x + y, np.column_stack([np.ones(2500), x]), listw.neighbours if local else listw


def _distance_jobs(longlat: bool) -> dict[str, Job]:
    where, make = "lon/lat" if longlat else "planar", partial(inputs.points, 100_000, longlat)
    return {
        f"knearneigh, k = 6, 100,000 points, {where}": Job(
            ar.knearneigh,
            lambda: (make(),),
            {"k": 6},
            ("libpysal",),
            {"libpysal": peers.libpysal_knn},
        ),
        f"dnearneigh, 100,000 points, {where}": Job(
            ar.dnearneigh,
            lambda: (make(), 0, 15 if longlat else 0.005),
            {},
            ("libpysal",),
            {"libpysal": peers.libpysal_band},
        ),
    }


_PROGRAMS = {"SaTScan": programs.satscan, "smerc, all cores": programs.smerc_in_parallel}
_WEIGHTED = partial(inputs.weighted, 100_000)
_COMMON, _RARE = partial(inputs.zero_inflated, 0.19, 0.8), partial(inputs.zero_inflated, 6e-5, 0.4)

JOBS: dict[str, Job] = {
    "scan_test, n = 1,000": Job(
        ar.scan_test,
        partial(inputs.counts, 1000),
        R_STREAM,
        ("smerc", "smerc, all cores", "SaTScan"),
        _PROGRAMS,
    ),
    "scan_test, n = 3,000": Job(
        ar.scan_test,
        partial(inputs.counts, 3000),
        R_STREAM,
        ("smerc", "SaTScan"),
        _PROGRAMS,
    ),
    "scan_test, n = 10,000": Job(
        ar.scan_test, partial(inputs.counts, 10_000), R_STREAM, ("SaTScan",), _PROGRAMS
    ),
    "scan_test, n = 100,000, ubpop = 0.01": Job(
        ar.scan_test, partial(inputs.counts, 100_000), R_STREAM | {"ubpop": 0.01}
    ),
    **dict(
        [
            _method(ar.scan_test),
            _method(ar.elliptic_test, nsim=99),
            _method(ar.flex_test, "w", 99),
            _method(ar.rflex_test, "w", 99),
            _method(ar.uls_test, "w"),
            _method(ar.fast_test),
            _method(ar.dmst_test, "w", 4),
            _method(ar.edmst_test, "w", 99),
            _method(ar.dc_test, "w", 99),
            _method(ar.mlink_test, "w", 4),
            _method(ar.mlf_test, "w"),
            _method(ar.cepp_test, "cepp"),
            _method(ar.precog_test, "w"),
            _method(ar.tango_test, "tango"),
            _method(ar.morancr_test, "moran"),
            _method(ar.optimal_ubpop),
        ]
    ),
    **{
        f"zip_scan_test, {n} areas, {kind} disease": Job(
            ar.zip_scan_test,
            partial(make, n),
            R_STREAM,
            (POISSON,),
            {POISSON: peers.poisson_scan},
        )
        for n, kind, make in (
            (450, "common", _COMMON),
            (200, "rare", _RARE),
            (450, "rare", _RARE),
        )
    },
    "censored_scan_test, 92 areas, 17 censored": Job(
        ar.censored_scan_test, inputs.censored, R_STREAM, ("plain R",), peer_nsim=2
    ),
    "poly2nb, 100,000 polygons": Job(
        ar.poly2nb,
        lambda: (inputs.cells(100_000),),
        {},
        ("libpysal", "pygeoda", "spdep"),
        {"libpysal": peers.libpysal_queen, "pygeoda": peers.pygeoda_queen},
    ),
    **_distance_jobs(False),
    **_distance_jobs(True),
    "moran_mc, 100,000 areas, fast stream": Job(
        ar.moran_mc, _WEIGHTED, {"nsim": 999}, ("esda",), {"esda": peers.esda_moran}
    ),
    "moran_mc, 100,000 areas, R's stream": Job(ar.moran_mc, _WEIGHTED, R_STREAM, ("spdep",)),
    "localmoran_perm, 100,000 areas, fast stream": Job(
        ar.localmoran_perm,
        _WEIGHTED,
        {"nsim": 999},
        ("esda", "pygeoda"),
        {"esda": peers.esda_lisa, "pygeoda": peers.pygeoda_lisa},
    ),
    "localmoran_perm, 100,000 areas, R's stream": Job(
        ar.localmoran_perm, _WEIGHTED, R_STREAM, ("spdep",)
    ),
    **{
        f"{test.__name__}, 2,500 areas": Job(test, partial(_regression, local), {}, ("spdep",))
        for test, local in (
            (ar.lm_morantest_sad, False),
            (ar.lm_morantest_exact, False),
            (ar.localmoran_sad, True),
            (ar.localmoran_exact, True),
        )
    },
    "contiguity, Moran and LISA, 100,000 polygons": Job(workflow, lambda: (inputs.cells(100_000),)),
    "contiguity, Moran and LISA, 1,000,000 polygons": Job(
        workflow, lambda: (inputs.cells(1_000_000),)
    ),
    "every other spdep statistic, 100,000 areas": Job(
        every_statistic, lambda: (inputs.cells(100_000),)
    ),
}

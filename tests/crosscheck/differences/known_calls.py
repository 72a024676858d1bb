"""A call for each known difference that the harness can meet, and R's answers to them.

``python -m tests.crosscheck.differences.known_calls`` records the answers that the file lacks. It
needs spdep 1.4 and smerc 1.8.4 in an R that runs on OpenBLAS, since the reference BLAS rounds ties
as arealstats does.
"""

from pathlib import Path

import numpy as np

import arealstats as ar
from arealstats.core.errors import silenced
from arealstats.crosscheck.catalogue import Case
from arealstats.crosscheck.recording.records import Record, read_records, write_records

RECORDS = Path(__file__).with_suffix(".json")

with silenced():
    SIDS = ar.load_example("sids2")
    COUNTIES = ar.nb2listw(ar.poly2nb(SIDS))
    ALL_LINKED = ar.nb2listw(ar.Neighbours.from_sparse(1 - np.eye(100)))
    CHAIN = ar.cell2nb(1, 7)
    WITH_ISLAND = ar.nb2listw(ar.droplinks(ar.cell2nb(3, 3), [8]), zero_policy=True)
    LISA = ar.localmoran([9, 8, 1, 9, 7, 2, 1, 2, 1], WITH_ISLAND)
    stream = ar.RStream(4)
    PLACES, PEOPLE = stream.runif(40).reshape(20, 2), np.rint(stream.runif(20, min=500, max=1500))
    FLAT, LINKS = (PLACES, stream.rpois(20, PEOPLE / 100), PEOPLE), ar.tri2nb(PLACES)
LINE = [[0, 0], [1, 0], [3, 0], [7, 0], [15, 0]]
ONE_CASE = np.eye(100)[3]
GRID = [[x, y] for x in range(6) for y in range(6)]
DRAWS = {"nsim": 99, "seed": 1}


def showing(name, function, *args, **options):
    return Case(function, name, args, options, known=name)


CASES = [
    showing("four points on a circle", ar.tri2nb, GRID),
    showing("island in a difference", ar.setdiff_nb, ar.droplinks(CHAIN, [6]), CHAIN),
    showing("every replicate ties", ar.localmoran_perm, range(7), ar.nb2listw(CHAIN), **DRAWS),
    showing("ties among replicates", ar.localmoran_perm, SIDS.SID74, COUNTIES, nsim=499, seed=1),
    showing("ties among replicates", ar.local_g_perm, SIDS.SID74, COUNTIES, **DRAWS),
    showing("ties among replicates", ar.local_c_perm, SIDS.SID74, COUNTIES, **DRAWS),
    showing("ties among replicates", ar.localmoran_bv, SIDS.SID74, SIDS.SID79, COUNTIES),
    showing("every replicate ties", ar.local_g_perm, ONE_CASE, COUNTIES, **DRAWS),
    showing("variance of rounding", ar.localmoran_perm, ONE_CASE, COUNTIES, nsim=101, seed=1),
    showing("variance of rounding", ar.localmoran, SIDS.NWBIR74 / SIDS.BIR74, ALL_LINKED),
    showing(
        "ties in a quadratic form", ar.morancr_test, [1, 2, 3, 3, 0, 0, 3], [9] * 7, CHAIN, **DRAWS
    ),
    showing("negative total", ar.local_g_perm, SIDS.SID74 - 9, COUNTIES, **DRAWS),
    showing("negative total", ar.local_g_perm, -SIDS.AREA, COUNTIES, alternative="less", **DRAWS),
    showing("labelled island", ar.hotspot, LISA),
    *(
        showing("nothing significant", getattr(ar, f"{method}_test"), *FLAT, LINKS, nsim=0)
        for method in ("uls", "dmst", "edmst", "dc", "mlink")
    ),
    showing("nothing significant", ar.flex_test, *FLAT, LINKS, k=4, nsim=0),
    showing("nothing significant", ar.rflex_test, *FLAT, LINKS, k=6, nsim=0),
    showing("nothing significant", ar.fast_test, *FLAT, nsim=0),
    showing("nothing significant", ar.cepp_test, *FLAT, 3000, nsim=0),
    showing("0 log 0", ar.scan_test, LINE, [5, 0, 0, 0, 0], [10] * 5, nsim=0),
    showing(
        "0 log 0", ar.scan_test, LINE, [4, 1, 1, 1, 2], [4, 9, 9, 9, 9], type="binomial", nsim=0
    ),
    showing("0 log 0", ar.scan_test, GRID, 6 * np.isin(range(36), [7, 8]), [100] * 36, nsim=19),
    showing("unscaled ex", ar.scan_test, *FLAT, ex=PEOPLE / 80, simdist="poisson", **DRAWS),
]

# Scans in which smerc makes no slip. The map has a strong cluster at one end and a weak one at the
# other, and lies so far north that degrees order the areas unlike kilometres.
TOWNS = PLACES[:12] * [6, 3] + [10, 65]
RISK = np.select([TOWNS[:, 0] < 11.7, TOWNS[:, 0] > 15], [2.6, 2.2], 1)
RAISED = TOWNS, np.rint(RISK * PEOPLE[:12] / 100), PEOPLE[:12]
ROADS = ar.tri2nb(TOWNS)
UNEVEN = PEOPLE[:12] * np.linspace(1, 1.3, 12)
EXPECTED = UNEVEN * RAISED[1].sum() / UNEVEN.sum()
FEW_DRAWS = {"nsim": 19, "seed": 2, "alpha": 0.9}


def agreeing(function, *args, **options):
    return Case(function, "agreeing", (*RAISED, *args), FEW_DRAWS | options)


AGREEING = [
    agreeing(ar.scan_test),
    agreeing(ar.scan_test, ubpop=0.2, longlat=True),
    agreeing(ar.scan_test, min_cases=45),
    agreeing(ar.scan_test, ex=EXPECTED, simdist="poisson"),
    agreeing(ar.scan_test, ex=0.8 * EXPECTED),
    agreeing(ar.scan_test, type="binomial", simdist="binomial"),
    agreeing(ar.flex_test, ROADS, k=3),
    agreeing(ar.flex_test, ROADS, k=3, ex=0.8 * EXPECTED),
    agreeing(ar.flex_test, ROADS, k=3, type="binomial"),
    agreeing(ar.cepp_test, 2500),
    agreeing(ar.fast_test, ubpop=0.3),
]
ALL = [*CASES, *AGREEING]


if __name__ == "__main__":
    records = read_records(RECORDS)
    for case in ALL:
        trial = case.trial()
        if case.name not in records or not records[case.name].is_for(trial):
            records[case.name] = Record.of(trial, trial.ask_r())
    write_records(RECORDS, {case.name: records[case.name] for case in ALL})

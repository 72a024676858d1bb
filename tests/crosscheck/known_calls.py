"""A call for each known difference that the harness can meet, and R's answers to them.

``python -m tests.crosscheck.known_calls`` records the answers. It needs spdep 1.4 and smerc 1.8.4
in an R that runs on OpenBLAS, since the reference BLAS rounds ties as arealstats does.
"""

from pathlib import Path

import numpy as np

import arealstats as ar
from arealstats.core.errors import silenced
from arealstats.crosscheck.catalogue import Case
from arealstats.crosscheck.recording.records import Record, write_records

RECORDS = Path(__file__).with_suffix(".json")

with silenced():
    SIDS = ar.load_example("sids2")
    COUNTIES = ar.nb2listw(ar.poly2nb(SIDS))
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


if __name__ == "__main__":
    trials = {case.name: case.trial() for case in CASES}
    write_records(RECORDS, {name: Record.of(t, t.ask_r()) for name, t in trials.items()})

"""smerc's tests and zones."""

import numpy as np

import arealstats as ar
from arealstats.crosscheck.catalogue import Case, cases, known_difference

from .. import maps as m

SIDS, SIDS_W = (m.SIDS_XY, m.SIDS.SID74, m.SIDS.BIR74), m.SIDS_NB
COUNTS, POP = m.PATCH.cases, m.PATCH["pop"]
PATCH, DEGREES = (m.PATCH_XY, COUNTS, POP), (m.PATCH_DEGREES, COUNTS, POP)
TILTED = POP * (3 + m.PATCH.grade)
EX = TILTED * COUNTS.sum() / TILTED.sum()
GRID = (
    np.array([(x, y) for x in range(6) for y in range(6)], float),
    COUNTS.to_numpy(),
    np.full(36, 1500),
)
SMALL = m.PATCH.iloc[:12]
LINE = [[1, 0], [2, 0], [4, 0], [8, 0]]
RUN = {"nsim": 49, "alpha": 0.9, "seed": 7}
FEW = {"nsim": 19, "alpha": 0.9, "seed": 7}
GROWN = (ar.dmst_test, ar.edmst_test, ar.dc_test, ar.mlink_test, ar.mlf_test)
CLOSENESS = ar.tango_weights(m.PATCH_XY, kappa=1.5)
LIMITS = np.linspace(0.05, 0.5, 10)

CASES = [
    *cases(
        ar.scan_test,
        "sids",
        SIDS,
        {"nsim": 999, "seed": 42},
        {"type": "binomial", "alpha": 0.9, "seed": 1},
        longlat=True,
    ),
    *cases(
        ar.scan_test,
        "patchwork",
        PATCH,
        {},
        {"alpha": 1, "ubpop": 0.1},
        {"ubpop": 1},
        {"ex": EX},
        {"ex": TILTED, "nsim": 48},
        {"simdist": "poisson"},
        {"simdist": "binomial"},
        {"simdist": "binomial", "type": "binomial"},
        {"min_cases": 60},
        {"nsim": 0},
        {"alpha": 0.001},
        {"rates": "low"},
        {"rates": "both", "type": "binomial", "simdist": "hypergeometric"},
        {"rates": "both", "simdist": "poisson"},
        {"max_radius": 1.2},
        **RUN,
    ),
    *cases(ar.scan_test, "equal distances", GRID, **RUN),
    *cases(ar.scan_test, "fractions", [m.PATCH_XY, COUNTS * 0.37, POP / 3], **RUN),
    *cases(
        ar.scan_test,
        "large counts",
        [m.PATCH_XY, np.rint(POP * 2e4 + COUNTS * 1e3), POP * 1e6],
        **RUN,
    ),
    *cases(ar.scan_test, "date line", DEGREES, longlat=True, **RUN),
    # Any max_radius sends a call to the plain R scan.
    *known_difference(
        Case(ar.scan_test, "every case in one area", (LINE, [5, 0, 0, 0], [10] * 4), {"nsim": 0}),
        "0 log 0",
        max_radius=99,
    ),
    *known_difference(
        Case(
            ar.scan_test,
            "everyone a case",
            (LINE, [4, 1, 1, 1], [4, 10, 10, 10]),
            {"nsim": 0, "type": "binomial"},
        ),
        "0 log 0",
        max_radius=99,
    ),
    *known_difference(
        Case(ar.scan_test, "unscaled ex", PATCH, {"ex": EX * 2, "simdist": "poisson", **RUN}),
        "unscaled ex",
        max_radius=99,
    ),
    *known_difference(
        Case(ar.flex_test, "nothing significant", (*PATCH, m.PATCH_NB), {"k": 4, "nsim": 0}),
        "nothing significant",
        nsim=99,
        seed=7,
    ),
    *cases(ar.elliptic_test, "sids", SIDS, ubpop=0.2, **FEW),
    *cases(
        ar.elliptic_test,
        "patchwork",
        PATCH,
        {},
        {"a": 0, "ex": EX},
        {"a": 1, "min_cases": 60, "type": "binomial"},
        {"shape": [1, 2.5], "nangle": [1, 7], "ubpop": 0.3},
        **RUN,
    ),
    *cases(ar.flex_test, "sids", [*SIDS, SIDS_W], k=7, longlat=True, **RUN),
    *cases(
        ar.flex_test,
        "patchwork",
        [*PATCH, m.PATCH_ROOK],
        {},
        {"k": 5, "type": "binomial"},
        {"k": 5, "ex": EX, "alpha": 1},
        **RUN,
    ),
    *cases(ar.flex_test, "one-way", [*PATCH, m.PATCH_KNN.to_sparse()], k=6, **RUN),
    *cases(ar.rflex_test, "sids", [*SIDS, SIDS_W], k=15, longlat=True, **FEW),
    *cases(
        ar.rflex_test,
        "patchwork",
        [*PATCH, m.PATCH_ROOK],
        {},
        {"alpha1": 0.35, "type": "binomial"},
        {"ex": EX},
        k=12,
        **RUN,
    ),
    *cases(ar.uls_test, "sids", [*SIDS, SIDS_W], longlat=True, **RUN),
    *cases(
        ar.uls_test,
        "patchwork",
        [*PATCH, m.PATCH_KNN],
        {"ubpop": 0.2, "ex": EX},
        {"type": "binomial", "check_unique": True},
        **RUN,
    ),
    *cases(ar.fast_test, "sids", SIDS, longlat=True, **RUN),
    *cases(ar.fast_test, "patchwork", PATCH, {"ubpop": 0.2, "ex": EX}, {"type": "binomial"}, **RUN),
    *(
        case
        for test in GROWN
        for case in [
            *cases(test, "sids", [*SIDS, SIDS_W], ubpop=0.1, ubd=0.3, longlat=True, **FEW),
            *cases(test, "patchwork", [*PATCH, m.PATCH_ROOK], {}, {"ubd": 0.4, "ex": EX}, **FEW),
            *cases(
                test,
                "islands",
                [*PATCH, m.PATCH_ISLANDS],
                ubpop=0.3,
                **({"regrow": False} if test is ar.mlf_test else {"planar_ubd": False}),
                **FEW,
            ),
        ]
    ),
    *cases(ar.cepp_test, "sids", [*SIDS, 15_000], longlat=True, **RUN),
    *cases(ar.cepp_test, "patchwork", [*PATCH, 3000], {}, {"simdist": "poisson", "ex": EX}, **RUN),
    *cases(ar.bn_test, "sids", [*SIDS, 20], longlat=True),
    *cases(ar.bn_test, "patchwork", [*PATCH, 25], {"alpha": 0.5}, {"modified": True, "ex": EX}),
    *cases(ar.precog_test, "sids", [*SIDS, SIDS_W], longlat=True, **RUN),
    *cases(
        ar.precog_test,
        "patchwork",
        [*PATCH, m.PATCH_ROOK],
        {"tol_prob": 0.8, "ubpop": 0.2, "ex": EX},
        {"ysim": ar.RStream(3).rmultinom(49, COUNTS.sum(), POP).T},
        **RUN,
    ),
    *cases(
        ar.tango_weights,
        "small",
        [SMALL[["x", "y"]]],
        {},
        {"kappa": 3, "type": "tango"},
        {"type": "rogerson", "pop": SMALL["pop"]},
        {"longlat": True, "kappa": 200},
    ),
    *cases(ar.tango_test, "patchwork", [COUNTS, POP, CLOSENESS], {}, {"nsim": 99, "seed": 2}),
    *cases(
        ar.tango_test,
        "sids",
        [*SIDS[1:], ar.tango_weights(m.SIDS_XY, kappa=50, longlat=True)],
        nsim=49,
        seed=2,
    ),
    *cases(ar.morancr_test, "sids", [*SIDS[1:], SIDS_W], nsim=99, seed=2),
    *cases(
        ar.morancr_test,
        "one-way",
        [COUNTS, POP, m.PATCH_KNN],
        *m.ALTERNATIVES,
        ex=EX,
        nsim=49,
        seed=2,
    ),
    *cases(ar.optimal_ubpop, "sids", SIDS, longlat=True, nsim=49, seed=4),
    *cases(
        ar.optimal_ubpop,
        "patchwork",
        PATCH,
        {"ex": EX, "alpha": 0.2},
        {"type": "binomial", "simdist": "binomial", "min_cases": 30},
        {"alpha": 0.001},
        {"simdist": "binomial", "alpha": 0.5},
        ubpop_seq=LIMITS,
        nsim=49,
        seed=4,
    ),
    *cases(
        ar.scan_stat,
        "poisson",
        [[277, 30, 0, 5], [175.7, 41, 2, 1.5]],
        {},
        {"a": 0.5, "shape": [1, 2, 3, 5]},
        {"eout": [254, 389, 428, 420], "yout": [153, 400, 430, 425]},
        ty=430,
    ),
    *cases(
        ar.scan_stat,
        "binomial",
        [[277, 30]],
        {},
        {"popout": [3000, 4000]},
        ty=430,
        type="binomial",
        popin=[2000, 1000],
        tpop=5000,
    ),
    *cases(
        ar.scan_zones,
        "patchwork",
        [m.PATCH_XY, POP],
        {"ubpop": 0.2},
        {"ubpop": 0.1, "longlat": True},
    ),
    *cases(
        ar.elliptic_zones,
        "small",
        [SMALL[["x", "y"]], SMALL["pop"]],
        {},
        {"ubpop": 0.4, "shape": [1, 3], "nangle": [1, 5]},
    ),
    *cases(
        ar.flex_zones, "patchwork", [m.PATCH_XY, m.PATCH_ROOK], {"k": 5}, {"k": 3, "longlat": True}
    ),
    *cases(
        ar.rflex_zones,
        "patchwork",
        [m.PATCH_XY, m.PATCH_ROOK, COUNTS, EX],
        {},
        {"alpha1": 0.4, "type": "binomial", "pop": POP, "longlat": True},
        k=10,
    ),
    *cases(ar.uls_zones, "patchwork", [COUNTS, POP, m.PATCH_ROOK], {}, {"ubpop": 0.2}),
    *cases(
        ar.uls_zones,
        "equal rates",
        [[3, 3, 1, 5, 5, 0], [10] * 6, ar.cell2nb(1, 6)],
        ubpop=1,
        check_unique=True,
    ),
    *cases(ar.fast_zones, "patchwork", [COUNTS, POP], {}, {"ubpop": 0.2, "simple": False}),
    *cases(ar.bn_zones, "patchwork", [m.PATCH_XY, COUNTS, 25], {}, {"longlat": True}),
    *(
        case
        for zones in (ar.dmst_zones, ar.edmst_zones, ar.dc_zones, ar.mlink_zones, ar.mlf_zones)
        for case in cases(
            zones,
            "patchwork",
            [*PATCH, m.PATCH_NB],
            {"ubpop": 0.15},
            {"ubpop": 0.2, "ubd": 0.3, "ex": EX, "longlat": True},
        )
    ),
]

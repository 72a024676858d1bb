"""The methods that spdep and smerc lack, against their plain R versions."""

import numpy as np
import pandas as pd

import arealstats as ar
from arealstats.crosscheck.catalogue import cases

from .. import maps as m

MAP = m.patchwork(4, 5, seed=5)
XY, COUNTS, POP = MAP[["x", "y"]], MAP.cases, MAP["pop"]
STREAM = ar.RStream(9)
ZERO = STREAM.runif(20) < 0.35
COMMON = pd.Series(STREAM.rpois(20, POP * (0.2 + 0.02 * (MAP.x < 2))) * ~ZERO, MAP.index)
RARE = pd.Series(STREAM.rpois(20, POP * (0.001 + 0.003 * (MAP.x < 1))) * ~ZERO, MAP.index)
HIDDEN = pd.Series(np.arange(20) % 4 == 1, MAP.index)
SMALL = COUNTS < 5
TRIPS = STREAM.rpois(400, (ar.gravity_flow(XY, POP, total=250)).to_numpy().ravel()).reshape(20, 20)
EX = POP * (2 + MAP.grade) / 500
RUN = {"nsim": 19, "alpha": 0.9, "seed": 3}
SLOW = {"nsim": 4, "alpha": 0.9, "seed": 3, "ubpop": 0.3}
KULLDORFF = (
    {"type": "binomial", "simdist": "binomial", "min_cases": 30},
    {"rates": "both", "ex": EX, "longlat": True},
)
LONG = pd.DataFrame(
    {"area": np.repeat(list("cab"), 4), "age": [1, 1, 2, 2] * 3, "sex": list("fm") * 6}
)
WIDE = STREAM.rpois(12, 20).reshape(3, 4), STREAM.rpois(12, 900).reshape(3, 4)
POINTS = m.PATCH_POINTS
ZONING = ar.skater(ar.mstree(ar.nb2listw(ar.poly2nb(MAP)), 0), MAP.score, 4)

CASES = [
    *cases(
        ar.zones_test,
        "blocks",
        [XY, COUNTS, POP, [[0, 1, 5], [2, 3], [1, 6, 11], [19], [17, 18, 19], [8, 9]]],
        {},
        *KULLDORFF,
        **RUN,
    ),
    *cases(ar.zip_scan_test, "common disease", [XY, COMMON, POP], {}, {"structural": ZERO}, **RUN),
    *cases(
        ar.zip_scan_test,
        "rare disease",
        [XY, RARE, POP],
        {},
        {"tol": 1e-6, "ubpop": 0.3},
        {"longlat": True, "min_cases": 9},
        {"structural": ZERO},
        **RUN,
    ),
    *cases(ar.zip_scan_test, "no zeros", [XY, COUNTS + 1, POP], **RUN),
    *cases(
        ar.censored_scan_test,
        "at least",
        [XY, COUNTS.mask(HIDDEN, COUNTS // 2), POP, HIDDEN],
        {},
        {"type": "poisson", "longlat": True, "min_cases": 25},
        **SLOW,
    ),
    *cases(
        ar.censored_scan_test,
        "small cells",
        [XY, COUNTS.mask(SMALL), POP, SMALL],
        {"upper": 4},
        {"lower": 1, "upper": 4, "type": "poisson"},
        **SLOW,
    ),
    *cases(
        ar.censored_scan_test,
        "intervals",
        [XY, COUNTS, POP, HIDDEN],
        lower=COUNTS // 2,
        upper=COUNTS + 3,
        **SLOW,
    ),
    *cases(ar.flow_scan_test, "trips", [TRIPS, COUNTS, POP], {}, {"ubpop": 0.2}, **RUN),
    *cases(ar.flow_scan_test, "trips", [TRIPS, COUNTS, POP], {}, *KULLDORFF, coords=XY, **RUN),
    *cases(
        ar.gravity_flow,
        "patchwork",
        [XY, POP],
        {},
        {"beta": 0.01, "decay": "exponential", "total": 1000, "longlat": True},
    ),
    *cases(
        ar.logit_flow,
        "trips",
        [XY, TRIPS],
        {},
        {"covariates": MAP[["pop", "score"]], "log": ["pop"], "total": 500, "longlat": True},
    ),
    *cases(
        ar.relative_risk_for_power,
        "hexagons",
        [19_000, 203_000, 406],
        {},
        {"power": 0.3, "alpha": 0.01},
    ),
    *cases(
        ar.power_study,
        "patchwork",
        [ar.scan_test, XY, POP, [0, 1, 5, 6], 150],
        {},
        {"relative_risk": 1.8, "alpha": 0.2, "baseline": EX, "options": {"ubpop": 0.3}},
        ndata=20,
        nsim=19,
        seed=8,
    ),
    *cases(ar.expected_counts, "wide", WIDE),
    *cases(
        ar.expected_counts,
        "long",
        [WIDE[0].ravel(), WIDE[1].ravel()],
        area=LONG.area,
        strata=LONG[["age", "sex"]],
    ),
    *cases(ar.link_islands, "patchwork", [m.PATCH_ISLANDS, m.PATCH_XY], {}, {"k": 3}),
    *cases(ar.link_islands, "degrees", [m.PATCH_ISLANDS, m.PATCH_DEGREES], k=4, longlat=True),
    *cases(ar.link_islands, "crs", [m.PATCH_ISLANDS, POINTS], {}, {"use_s2": False}, k=4),
    *cases(
        ar.kernel_weights,
        "patchwork",
        [XY],
        {},
        {"kernel": "uniform", "k": 3, "fixed": False, "style": "W"},
        {"kernel": "epanechnikov", "bandwidth": 1.5, "diagonal": True},
        {"kernel": "quadratic", "bandwidth": 1 + MAP.grade.iloc[::-1] / 2},
        {"kernel": "quartic", "bandwidth": 0.9, "include_self": False, "zero_policy": True},
        {"kernel": "gaussian", "longlat": True, "row_names": list("abcdefghijklmnopqrst")},
    ),
    *cases(ar.kernel_weights, "crs", [POINTS]),
    *cases(ar.kernel_weights, "a metre apart", [POINTS.scale(1e-6, 1e-6, origin=(-78, 35))]),
    *cases(
        ar.border_weights, "patchwork", [MAP], {}, {"neighbours": ar.poly2nb(MAP), "style": "W"}
    ),
    *cases(ar.border_weights, "oddities", [m.oddities()], zero_policy=True),
    *cases(
        ar.scale_effect,
        "patchwork",
        [MAP, "grade"],
        {},
        {"weights": "pop", "columns": ["score", "other", "x"], "breaks": [-1, -0.5, 0.1, 1]},
        {"weights": POP.iloc[::-1], "aggfunc": "sum"},
    ),
    *cases(ar.scale_effect, "zoning", [MAP, ZONING]),
]

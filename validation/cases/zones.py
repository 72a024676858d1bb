"""Each model with each kind of zone, against the plain R scans, which list every zone."""

import numpy as np

import arealstats as ar
from arealstats.crosscheck.catalogue import cases

from .cylinders import DAILY, LONG, MAP, PEOPLE, POP, VALUES, XY

STREAM = ar.RStream(21)
COUNTS = np.array([0, 41, 35, 0, 12, 38, 9, 0, 14])
HIDDEN = np.arange(9) % 4 == 1
TRIPS = STREAM.rpois(81, 2).reshape(9, 9)
RUN = {"nsim": 5, "alpha": 0.9, "seed": 5}
ZONES = {
    "flexible": ar.Flexible(ar.poly2nb(MAP), k=4),
    "elliptic": ar.Elliptic(shape=[1, 3], nangle=[1, 3], a=0.25),
    "by flow": ar.ByFlow(TRIPS),
    "listed": [[2, 1], [1, 2, 5], [8], [0, 4, 8], [6, 7], list(MAP.index[[3, 6]])],
}
# Each function with its data, and the options of each of its cases.
MODELS = [
    (ar.zip_scan_test, [XY, COUNTS, POP], [{}, {"structural": COUNTS == 0}]),
    (ar.censored_scan_test, [XY, COUNTS, POP, HIDDEN], [{}]),
    (
        ar.spacetime_scan_test,
        [XY, DAILY],
        [
            LONG | {"pop": "pop", "covariates": ["age"], "rates": "both", "max_duration": 3},
            LONG | {"controls": "controls", "max_duration": 3},
            LONG | {"prospective": True},
        ],
    ),
    *((function, [XY, *data], [{"area": PEOPLE.area}]) for function, data in VALUES.items()),
]

CASES = [
    *(
        case
        for label, zones in ZONES.items()
        for function, data, variants in MODELS
        for case in cases(function, f"{label} zones", data, *variants, zones=zones, **RUN)
    ),
    *cases(
        ar.normal_scan_test,
        "a shared point",
        [XY.iloc[[0, 0, *range(2, 9)]].set_axis(XY.index), MAP.score],
        zones=ZONES["flexible"],
        **RUN,
    ),
    *cases(ar.gravity_flow, "a column by name", [MAP, "pop"]),
    *cases(ar.scan_test, "columns by name", [MAP, "cases", "pop"], rates="both", **RUN),
    *cases(ar.normal_scan_test, "a column by name", [MAP, "score"], **RUN),
]

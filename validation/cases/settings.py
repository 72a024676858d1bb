"""SaTScan's further settings in the library's scans, against their plain R versions."""

import numpy as np

import arealstats as ar
from arealstats.crosscheck.catalogue import cases

from .. import maps as m
from .cylinders import BY_AGE, LONG, PEOPLE, RUN, VALUES, WEEKLY, XY, YEARLY

STREAM = ar.RStream(5)
TOWNS = m.patchwork(5, 5, seed=6)[["x", "y", "geometry"]].assign(pop=200 + STREAM.sample(300, 25))
# Two sharp rises lie near each other, so that one large cluster can stand for two small ones.
_RISK = np.where(np.isin(np.arange(25), [0, 2, 11]), 2.5, np.where(np.arange(25) > 19, 0.4, 1.1))
TOWNS["flu"] = STREAM.rpois(25, (TOWNS["pop"] * _RISK / 25).to_numpy())
TOWNS["rash"] = STREAM.rpois(25, (TOWNS["pop"] * _RISK[::-1] / 90).to_numpy())
TOWNS["well"] = 20 + STREAM.sample(30, 25)
TOWNS["due"] = TOWNS["pop"] * (1 + TOWNS.x / 9)

REPORTED = {"reported_ubpop": 0.3, "reported_radius": 1.2}
LIMITED = {"rates": "both", "min_rr": 1.7, "max_rr": 0.6}
ADJUSTED = {"combine": "adjustment", "rates": "both"}
BY_SET = {"data_set": "age"}
COUNTS = {"poisson": {"pop": "pop"}, "bernoulli": {"controls": "controls"}}
SEX = np.array(["f", "m", "m"])[np.arange(len(PEOPLE)) % 3]
OF_VALUES = {
    ar.normal_scan_test: [ADJUSTED],
    ar.exponential_scan_test: [ADJUSTED | {"min_rr": 1.2, "max_rr": 0.8}],
    ar.ordinal_scan_test: [{"rates": "both"}],
    ar.multinomial_scan_test: [],
}

CASES = [
    *cases(
        ar.spatial_scan_test,
        "expected counts",
        [TOWNS[["x", "y"]], TOWNS.flu, TOWNS["pop"]],
        {},
        {"max_radius": 150, "longlat": True},
        {"zones": ar.Elliptic(shape=[1, 3], nangle=[1, 3]), "iterations": 3},
        ex=TOWNS.due,
        **RUN,
    ),
    *(
        case
        for label, people in {"poisson": {"pop": "pop"}, "bernoulli": {"controls": "well"}}.items()
        for case in (
            *cases(
                ar.spatial_scan_test,
                label,
                [TOWNS, "flu"],
                REPORTED,
                LIMITED | {"min_cases": 40},
                {"gini": True, "alpha": 0.2},
                {"gini": True, "gini_sizes": [0.3, 0.01, 0.1], "rates": "both", "ubpop": 0.4},
                {"iterations": 4, "rates": "both"},
                **people,
                **RUN,
            ),
            *cases(
                ar.spatial_scan_test,
                f"{label} of two diseases",
                [TOWNS, ["flu", "rash"]],
                LIMITED,
                ADJUSTED | {"gini": True},
                {"iterations": 2, "min_cases": 50},
                **people,
                **RUN,
            ),
        )
    ),
    *(
        case
        for label, model in (COUNTS | {"permutation": {}}).items()
        for case in cases(
            ar.spacetime_scan_test,
            f"{label} with settings",
            [XY, WEEKLY],
            REPORTED | LIMITED,
            BY_SET | LIMITED | {"prospective": True},
            BY_SET | ADJUSTED | ({"time_adjustment": "nonparametric"} if model else {}),
            dates_mark="start",
            **LONG,
            **model,
            **RUN,
        )
    ),
    *cases(
        ar.spacetime_scan_test,
        "adjusted for place",
        [XY, YEARLY],
        {"space_adjustment": "nonparametric"},
        {"space_adjustment": "stratified", "prospective": True},
        {"space_adjustment": "stratified", "time_adjustment": "nonparametric"},
        {"space_adjustment": "nonparametric", "time_adjustment": "nonparametric"},
        **LONG,
        **BY_AGE,
        **RUN,
    ),
    *(
        case
        for label, model in (COUNTS | {"constant": {}}).items()
        for case in cases(
            ar.temporal_scan_test,
            f"{label} with settings",
            [YEARLY],
            {"rates": "both", "min_rr": 1.2, "max_rr": 0.8},
            BY_SET | ADJUSTED | {"iterations": 3},
            **LONG,
            **model,
            **RUN,
        )
    ),
    *(
        case
        for function, options in OF_VALUES.items()
        for label, variants, data_set in (
            ("with settings", [REPORTED, {"iterations": 3}], {}),
            ("by sex", [{}, *options], {"data_set": SEX}),
        )
        for case in cases(
            function, label, [XY, *VALUES[function]], *variants, area=PEOPLE.area, **data_set, **RUN
        )
    ),
]

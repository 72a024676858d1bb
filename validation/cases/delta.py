"""Bavaud's delta and its weights."""

import numpy as np
from scipy.spatial.distance import cdist

import arealstats as ar
from arealstats.crosscheck.catalogue import cases

from .. import maps as m

MAP = (m.PATCH_NB, m.PATCH["pop"])
SEVERAL, ONE = m.PATCH[["score", "other", "grade"]], m.PATCH[["grade"]]
APART, ON_ONE = cdist(SEVERAL, SEVERAL, "sqeuclidean"), cdist(ONE, ONE, "sqeuclidean")
WALK, STEPS = ar.metropolis_hastings_weights(*MAP), ar.graph_distance_weights(*MAP)
FITTED = ar.iterative_proportional_fitting_weights(ar.dnearneigh(m.PATCH_XY, 0, 5), np.ones(36))
STRIPES = cdist(*[np.arange(36)[:, None] % 7] * 2, "sqeuclidean")
TESTS = {
    "several": ar.spatialdelta(APART, WALK),
    "too skewed": ar.spatialdelta(APART, STEPS),
    "alike": ar.spatialdelta(STRIPES, ar.linearised_diffusive_weights(m.PATCH_ROOK, MAP[1])),
    "unlike": ar.spatialdelta(STRIPES, FITTED, alternative="two.sided"),
}

CASES = [
    *cases(ar.linearised_diffusive_weights, "patchwork", MAP, {}, {"t_choice": 1}),
    *cases(ar.linearised_diffusive_weights, "islands", [m.PATCH_ISLANDS, MAP[1]]),
    *cases(ar.metropolis_hastings_weights, "patchwork", MAP),
    *cases(ar.metropolis_hastings_weights, "matrix", [ar.listw2mat(m.PATCH_B), MAP[1]]),
    *cases(
        ar.iterative_proportional_fitting_weights,
        "patchwork",
        MAP,
        {},
        {"g": 0.1, "tol": 1e-6},
        {"iter": 3},
    ),
    *cases(ar.graph_distance_weights, "patchwork", MAP, {}, {"c": 0.2}),
    *cases(ar.spatialdelta, "patchwork", [APART, WALK], *m.ALTERNATIVES),
    *cases(ar.spatialdelta, "row weights", [ON_ONE, m.PATCH_W, ar.card(m.PATCH_NB)]),
    *(
        case
        for function in (ar.cornish_fisher, ar.localdelta, ar.factorial_coordinates)
        for label, test in TESTS.items()
        for case in cases(function, label, [test])
    ),
]

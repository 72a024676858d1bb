"""Saddlepoint and exact tests of Moran's I."""

import numpy as np

import arealstats as ar
from arealstats.crosscheck.catalogue import cases

from .. import maps as m
from .global_tests import DESIGN, REGRESSIONS

COLUMBUS = ((m.COLUMBUS.CRIME, DESIGN), None, m.COLUMBUS_NB)
PATCH = (m.PATCH.other, m.PATCH[["x", "y"]].assign(one=1), m.PATCH_W)
PATCH_LOCAL = (PATCH[:2], None, m.PATCH_NB)
# The covariance of errors that follow a simultaneous autoregression.
SPREAD = np.linalg.inv(np.eye(36) - 0.5 * ar.listw2mat(m.PATCH_W))
OMEGA = {"omega": SPREAD @ SPREAD.T}
TRUNCATED = {"use_tp": True, "trunc_err": 1e-4, "zero_treat": 0.2}

CASES = [
    *(
        case
        for test in (ar.lm_morantest_sad, ar.lm_morantest_exact)
        for case in [
            *(c for label, fit in REGRESSIONS.items() for c in cases(test, label, fit)),
            *cases(test, "patchwork", PATCH, *m.ALTERNATIVES[:2], {"resfun": "rstudent"}),
            *cases(test, "patchwork", PATCH, OMEGA, zero_policy=False),
        ]
    ),
    *cases(ar.lm_morantest_exact, "patchwork", PATCH, {"use_tp": True}, TRUNCATED),
    *(
        case
        for test in (ar.localmoran_sad, ar.localmoran_exact)
        for case in [
            *cases(test, "mean only", [m.PATCH.score], nb=m.PATCH_NB),
            *cases(test, "columbus", COLUMBUS, {}, *({"style": style} for style in "BCS")),
            *cases(test, "patchwork", PATCH_LOCAL, {"alternative": "less", "resfun": "rstandard"}),
            *cases(test, "patchwork", PATCH_LOCAL, OMEGA),
            *cases(test, "one-way", [PATCH[:2]], nb=m.PATCH_KNN, glist=m.INVERSE_DISTANCES),
            *cases(test, "islands", [PATCH[:2], [2, 0], m.PATCH_ISLANDS], zero_policy=True),
        ]
    ),
    *cases(ar.localmoran_exact, "patchwork", PATCH_LOCAL, TRUNCATED),
    *cases(ar.listw2star, "patchwork", [m.PATCH_B, 7], {}, *({"style": style} for style in "BCS")),
    *cases(ar.listw2star, "one-way", [m.SAMPLES["one-way general"][1], 9], zero_policy=False),
]

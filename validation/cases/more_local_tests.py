"""Local tests of variance, of categories and of one scale."""

import numpy as np
import pandas as pd

import arealstats as ar
from arealstats.crosscheck.catalogue import cases

from .. import maps as m
from .local_tests import GAPS, PLAIN

SEEDED = {"nsim": 39, "seed": 42}
HIGH, RICH = m.PATCH.score > 3, m.PATCH.other > -1
CRIME = pd.qcut(m.COLUMBUS.CRIME, 3, ["low", "middle", "high"]).astype(str)
COLUMBUS = (CRIME, ar.nb2listw(m.COLUMBUS_NB, style="B"))
GRADES = (m.PATCH.grade, m.PATCH_B)
LICD = ar.licd_multi(*COLUMBUS, nsim=199, seed=1, control={"xtras": True})
NEAR = ar.nb2listwdist(ar.dnearneigh(m.PATCH_XY, 0, 2.5), m.PATCH_XY, type="exp", alpha=0.3)
ALL_OTHER_TAILS = {
    "binomial_punif_alternative": "two.sided",
    "jcm_same_punif_alternative": "greater",
    "jcm_diff_punif_alternative": "less",
    "uni_jc_same_punif_alternative": "less",
    "xtras": True,
}
CONTROLS = {
    "other tails": ALL_OTHER_TAILS,
    "average, first": {"rank_ties_method": "average", "na_last": False},
    "max, last": {"rank_ties_method": "max", "na_last": True, "check_reps": True},
    "random": {"rank_ties_method": "random", "xtras": True},
    "pysal": {"pysal_rank": True, "pysal_sim_obs": "GE"},
}

CASES = [
    *cases(ar.losh_mc, "patchwork", PLAIN, {}, {"a": 1.5, "p_adjust_method": "BY"}, **SEEDED),
    *cases(ar.losh_mc, "ties", m.SAMPLES["ties"], zero_policy=False, **SEEDED),
    *cases(ar.losh_mc, "one-way general", m.SAMPLES["one-way general"], **SEEDED),
    *cases(ar.losh_mc, "no gaps", [GAPS[0].fillna(3), GAPS[1]], na_action="omit", **SEEDED),
    *cases(ar.local_joincount_bv, "together", [HIGH, RICH, m.PATCH_B], *m.ALTERNATIVES, **SEEDED),
    *cases(ar.local_joincount_bv, "apart", [HIGH, ~HIGH, m.PATCH_B], zero_policy=False, seed=1),
    *cases(ar.local_gs, "points", [m.PATCH_XY, m.PATCH_B, 0.5, 1.6, m.PATCH.score]),
    *cases(ar.local_gs, "polygons", [m.PATCH, NEAR, 1, 2.2, "other"], longlat=False),
    *cases(
        ar.autocov_dist,
        "patchwork",
        [m.PATCH.score, m.PATCH_XY],
        {"nbs": 2},
        {"nbs": 1.5, "type": "one", "style": "W"},
        {"nbs": 0.8, "type": "inverse.squared", "zero_policy": True},
    ),
    *cases(ar.autocov_dist, "degrees", [m.PATCH.score, m.PATCH_DEGREES], nbs=600, longlat=True),
    *cases(ar.autocov_dist, "CRS", [np.arange(36), m.PATCH_POINTS], nbs=600),
    *cases(ar.licd_multi, "columbus", COLUMBUS, {}, SEEDED, SEEDED | {"no_repeat_in_row": True}),
    *cases(
        ar.licd_multi,
        "columbus W",
        [CRIME, ar.nb2listw(m.COLUMBUS_NB)],
        {},
        {"nsim": 39, "iseed": 3},
    ),
    *cases(
        ar.licd_multi,
        "weighted",
        [m.PATCH.grade, m.PATCH_W],
        control={"comp_binary": False, "xtras": True},
        **SEEDED,
    ),
    *(
        case
        for label, control in CONTROLS.items()
        for case in cases(ar.licd_multi, label, GRADES, control=control, **SEEDED)
    ),
    *cases(
        ar.licd_multi,
        "one-way",
        [m.PATCH.grade, ar.nb2listw(m.PATCH_KNN, style="B", zero_policy=True)],
        {},
        {"adjust_n": False},
    ),
    *cases(
        ar.licd_multi,
        "islands",
        [HIGH, ar.nb2listw(m.PATCH_ISLANDS, style="B", zero_policy=True)],
        zero_policy=True,
    ),
    *cases(ar.hotspot, "licd", [LICD], {}, *({"type": kind} for kind in ("comp", "config", "uni"))),
    *cases(
        ar.hotspot,
        "licd",
        [LICD, "both"],
        cutoff=0.3,
        p_adjust="fdr",
        control={"binomial_sidak": 1, "binomial_overlap": False, "jcm_sidak": 2},
    ),
    *cases(
        ar.hotspot,
        "saddlepoint",
        [ar.localmoran_sad(CRIME == "high", m.COLUMBUS_NB), "Pr. (Sad)"],
        cutoff=0.4,
    ),
]

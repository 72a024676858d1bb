"""Local tests, hot spots and rates."""

import numpy as np

import arealstats as ar
from arealstats.crosscheck.catalogue import Case, cases

from .. import maps as m

ISLANDS, GAPS, PLAIN = m.SAMPLES["islands"], (m.PATCH_GAPS, m.PATCH_W), (m.PATCH.score, m.PATCH_W)
STAR = (m.PATCH.cases, ar.nb2listw(ar.include_self(m.PATCH_ISLANDS), style="B"))
SEVERAL = (m.PATCH[["score", "other", "grade"]], m.PATCH_W)
HIGH = (np.where(m.PATCH.score > 3.6, "high", "low"), "high", m.PATCH_B)
SEEDED = {"nsim": 99, "seed": 42}
DRAWING = (*m.ALTERNATIVES[:2], {"no_repeat_in_row": True}, {"seed": None, "iseed": 5})
ADJUSTMENTS = ("holm", "hochberg", "hommel", "bonferroni", "BH", "BY", "fdr", "none")
LISA = ar.localmoran_perm(*m.SAMPLES["columbus C"], nsim=499, seed=1)
SIDS, PATCH = (m.SIDS.SID74, m.SIDS.BIR74), (m.PATCH.cases, m.PATCH["pop"])
NAMES = [f"n{k}" for k in range(36)]

CASES = [
    *(
        case
        for test in (ar.localmoran, ar.local_g, ar.local_c)
        for label, sample in m.SAMPLES.items()
        for case in cases(test, label, sample)
    ),
    *(
        case
        for test in (ar.localmoran_perm, ar.local_g_perm, ar.local_c_perm)
        for case in [
            *(
                c
                for label, sample in m.SAMPLES.items()
                for c in cases(test, label, sample, **SEEDED)
            ),
            *cases(test, "patchwork", PLAIN, *DRAWING, zero_policy=True, **SEEDED),
        ]
    ),
    *cases(
        ar.localmoran,
        "islands",
        ISLANDS,
        *m.ALTERNATIVES,
        {"conditional": False},
        {"mlvar": False},
        {"adjust_x": True, "zero_policy": True},
        {"adjust_x": True, "mlvar": False, "conditional": False},
    ),
    *cases(
        ar.localmoran,
        "gaps",
        GAPS,
        {"na_action": "omit"},
        {"na_action": "exclude"},
        {"na_action": "pass", "conditional": False},
    ),
    *cases(
        ar.localmoran_perm,
        "islands",
        ISLANDS,
        {"mlvar": False, "adjust_x": True},
        {"sample_ei": False},
        **SEEDED,
    ),
    *cases(ar.localmoran_perm, "gaps", GAPS, na_action="exclude", **SEEDED),
    *cases(
        ar.local_g, "star", STAR, {}, {"geoda": True, "alternative": "greater", "zero_policy": True}
    ),
    *cases(ar.local_g, "islands", ISLANDS, geoda=True),
    *cases(
        ar.local_g_perm,
        "star",
        [m.PATCH.cases, ar.nb2listw(ar.include_self(m.PATCH_NB))],
        {},
        {"fix_i_in_gstar_permutations": False},
        **SEEDED,
    ),
    Case(
        ar.local_g_perm,
        "negative total",
        (m.PATCH.score - 10, m.PATCH_W),
        SEEDED,
        known="negative total",
    ),
    *cases(ar.localmoran_perm, "reseeded", PLAIN, nsim=19, iseed=5, seed=ar.RStream(1)),
    *cases(ar.local_c, "three variables", SEVERAL, zero_policy=True),
    *cases(ar.local_c_perm, "three variables", SEVERAL, {}, {"no_repeat_in_row": True}, **SEEDED),
    *cases(
        ar.localmoran_bv,
        "patchwork",
        [m.PATCH.score, m.PATCH.other, m.PATCH_W],
        {},
        {"scale": False},
        *DRAWING,
        **SEEDED,
    ),
    *cases(
        ar.localmoran_bv,
        "default seed",
        [m.PATCH.score, m.PATCH.grade, m.PATCH_B],
        zero_policy=False,
    ),
    *cases(
        ar.local_joincount_uni,
        "patchwork",
        HIGH,
        {"zero_policy": False},
        *DRAWING,
        *({"ties_method": ties} for ties in ("first", "last", "random", "max", "min")),
        **SEEDED,
    ),
    *cases(
        ar.losh,
        "patchwork",
        PLAIN,
        {},
        {"a": 1, "zero_policy": True},
        {"var_hi": False, "na_action": "fail"},
    ),
    *cases(ar.losh, "star", STAR),
    *cases(
        ar.losh_cs,
        "columbus C",
        m.SAMPLES["columbus C"],
        {},
        {"p_adjust_method": "BY", "zero_policy": True},
    ),
    *cases(ar.losh_cs, "gaps", GAPS, na_action="exclude"),
    *cases(
        ar.hotspot,
        "columbus",
        [LISA],
        *({"p_adjust": method} for method in ADJUSTMENTS),
        cutoff=0.2,
    ),
    *cases(
        ar.hotspot,
        "columbus",
        [LISA],
        {},
        {"prname": "pvalue_folded", "cutoff": 0.1, "quadrant_type": "pysal"},
        {
            "prname": "Pr(z != E(Ii)) Sim",
            "cutoff": 0.1,
            "quadrant_type": "median",
            "droplevels": False,
        },
    ),
    *cases(ar.hotspot, "local G", [ar.local_g(*STAR)], cutoff=0.1),
    *cases(ar.hotspot, "join counts", [ar.local_joincount_uni(*HIGH, seed=1)]),
    Case(
        ar.hotspot,
        "islands",
        (ar.localmoran(*ISLANDS),),
        known="labelled island",
    ),
    *cases(
        ar.p_adjust_sp,
        "columbus",
        [LISA.pvalue, m.COLUMBUS_NB],
        *({"method": method} for method in ADJUSTMENTS),
    ),
    *cases(ar.eb_est, "sids", SIDS, {}, {"family": "binomial"}),
    *cases(ar.eb_est, "no spare variance", [[1, 11, 100], [100, 1000, 10000]]),
    *cases(ar.eb_local, "sids", [*SIDS, m.SIDS_NB], {}, {"geoda": True}),
    *cases(ar.eb_local, "islands", [*PATCH, m.PATCH_ISLANDS], zero_policy=True),
    *cases(
        ar.ebi_moran_mc,
        "sids",
        [*SIDS, m.SAMPLES["sids"][1]],
        {},
        {"subtract_mean_in_numerator": False},
        **SEEDED,
    ),
    *cases(
        ar.ebi_moran_mc,
        "islands",
        [*PATCH, ISLANDS[1]],
        alternative="two.sided",
        zero_policy=True,
        **SEEDED,
    ),
    *cases(ar.probmap, "sids", SIDS),
    *cases(ar.probmap, "patchwork", PATCH, alternative="greater", row_names=NAMES),
    *cases(ar.choynowski, "sids", SIDS),
    *cases(ar.choynowski, "patchwork", PATCH, legacy=True, tol=1e-4, row_names=NAMES),
]

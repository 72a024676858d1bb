"""Global tests of autocorrelation."""

import numpy as np
import pandas as pd

import arealstats as ar
from arealstats.crosscheck.catalogue import cases

from .. import maps as m

ISLANDS, GAPS = m.SAMPLES["islands"], (m.PATCH_GAPS, m.PATCH_W)
COUNTS = (m.PATCH.cases, ar.nb2listw(m.PATCH_ISLANDS, style="B", zero_policy=True))
TWO = (m.PATCH.score, m.PATCH.other, m.PATCH_W)
GRADES = (m.PATCH.grade, m.PATCH_B)
CRIME = pd.Series(np.where(m.COLUMBUS.CRIME > 35, "high", "low"))
DESIGN = np.column_stack([np.ones(49), m.COLUMBUS.INC, m.COLUMBUS.HOVAL])
REGRESSIONS = {
    "columbus": (m.COLUMBUS.CRIME, DESIGN, ar.nb2listw(m.COLUMBUS_NB)),
    "columbus C": (m.COLUMBUS.CRIME, DESIGN, m.SAMPLES["columbus C"][1]),
    "one-way": (
        m.PATCH.score,
        m.PATCH[["other", "x"]].assign(one=1),
        m.SAMPLES["one-way general"][1],
    ),
    "islands": (m.PATCH.score, m.PATCH[["other"]].assign(one=1), ISLANDS[1]),
    "no intercept": (m.COLUMBUS.CRIME, DESIGN[:, 1:], ar.nb2listw(m.COLUMBUS_NB)),
}
SEEDED = {"nsim": 99, "seed": 42}
PATH = ([3, 1, 4, 1, 5, 9, 2, 6], ar.nb2listw(ar.cell2nb(1, 8)))
BINARY = ([1, 0, 0, 1, 1, 0, 0, 0, 1, 0, 0, 1], ar.nb2listw(ar.cell2nb(3, 4)))

CASES = [
    *(
        case
        for test in (ar.moran_test, ar.geary_test)
        for case in [
            *(
                c
                for label, sample in m.SAMPLES.items()
                for c in cases(test, label, sample, {}, {"randomisation": False})
            ),
            *cases(
                test, "islands", ISLANDS, *m.ALTERNATIVES, {"adjust_n": False, "zero_policy": True}
            ),
            *cases(test, "gaps", GAPS, na_action="omit"),
        ]
    ),
    *cases(
        ar.moran_test, "columbus C", m.SAMPLES["columbus C"], {"rank": True}, {"drop_ei2": True}
    ),
    *cases(ar.moran_test, "gaps", GAPS, {"na_action": "pass"}, {"na_action": "exclude"}),
    *cases(ar.geary_test, "sids", m.SAMPLES["sids"], scale=False),
    *(
        case
        for function, options in ((ar.moran, {}), (ar.geary, {}), (ar.moran_plot, {"plot": False}))
        for label, sample in m.SAMPLES.items()
        for case in cases(function, label, sample, options)
    ),
    *cases(ar.moran, "islands", ISLANDS, n=36, s0=30.5, zero_policy=True),
    *cases(ar.moran, "gaps", GAPS, naok=True),
    *cases(ar.geary, "islands", ISLANDS, n=36, n1=34, s0=30.5, zero_policy=True, scale=False),
    *cases(ar.lee, "patchwork", TWO, {}, {"n": 35, "s2": 40}),
    *cases(ar.lee, "one-way", [*TWO[:2], m.SAMPLES["one-way general"][1]]),
    *cases(ar.lee, "islands", [*TWO[:2], ISLANDS[1]], zero_policy=True),
    *cases(ar.lee, "gaps", [m.PATCH_GAPS, *TWO[1:]], naok=True),
    *cases(ar.szero, "one-way general", m.SAMPLES["one-way general"][1:]),
    *cases(
        ar.moran_plot,
        "sids",
        m.SAMPLES["sids"],
        {"label": "a", "xlab": "b", "ylab": "c", "return_df": True},
        labels=m.SIDS.NAME.iloc[::-1],
    ),
    *cases(ar.moran_plot, "two variables", [TWO[0], TWO[2], TWO[1]], zero_policy=False, plot=False),
    *(
        case
        for test in (ar.moran_mc, ar.geary_mc, ar.sp_mantel_mc)
        for case in [
            *(
                c
                for label, sample in {**m.SAMPLES, "path": PATH, "binary": BINARY}.items()
                for c in cases(test, label, sample, **SEEDED)
            ),
            *cases(test, "ties", m.SAMPLES["ties"], *m.ALTERNATIVES, zero_policy=True, **SEEDED),
        ]
    ),
    *(
        case
        for test in (ar.moran_mc, ar.geary_mc)
        for case in [
            *cases(test, "islands", ISLANDS, adjust_n=False, **SEEDED),
            *cases(test, "gaps", GAPS, na_action="omit", **SEEDED),
        ]
    ),
    *cases(ar.geary_mc, "columbus C", m.SAMPLES["columbus C"], scale=False, **SEEDED),
    *cases(
        ar.sp_mantel_mc, "ties", m.SAMPLES["ties"], {"type": "geary"}, {"type": "sokal"}, **SEEDED
    ),
    *cases(ar.global_g_test, "sids", [m.SIDS.rate, ar.nb2listw(m.SIDS_NB, style="B")]),
    *cases(
        ar.global_g_test,
        "islands",
        COUNTS,
        *m.ALTERNATIVES,
        {"adjust_n": False, "zero_policy": True},
        {"b1correct": False},
        {"adjust_x": False},
        {"arc_all_x": True},
    ),
    *cases(ar.global_g_test, "gaps", [m.PATCH_GAPS.abs(), m.PATCH_B], na_action="omit"),
    *(
        case
        for test, options in ((ar.lee_test, {}), (ar.lee_mc, SEEDED))
        for case in [
            *cases(test, "patchwork", TWO, *m.ALTERNATIVES, **options),
            *cases(test, "one-way", [*TWO[:2], m.SAMPLES["one-way general"][1]], **options),
            *cases(test, "islands", [*TWO[:2], ISLANDS[1]], zero_policy=True, **options),
            *cases(test, "gaps", [m.PATCH_GAPS, *TWO[1:]], na_action="omit", **options),
        ]
    ),
    *cases(
        ar.moran_bv,
        "patchwork",
        TWO,
        {},
        {"scale": False, "alternative": "less", "zero_policy": False},
        **SEEDED,
    ),
    *cases(ar.joincount_test, "columbus", [CRIME, ar.nb2listw(m.COLUMBUS_NB)]),
    *cases(ar.joincount_test, "grades", GRADES, *m.ALTERNATIVES, {"sampling": "free"}),
    *cases(ar.joincount_mc, "grades", GRADES, *m.ALTERNATIVES, **SEEDED),
    *cases(ar.joincount_mc, "islands", [m.PATCH.grade, ISLANDS[1]], zero_policy=True, **SEEDED),
    *cases(ar.joincount_multi, "columbus", [CRIME, ar.nb2listw(m.COLUMBUS_NB)]),
    *cases(
        ar.joincount_multi, "five classes", [np.arange(36) * 7 % 5, m.SAMPLES["one-way general"][1]]
    ),
    *(
        case
        for test in (ar.joincount_test, ar.joincount_multi)
        for case in cases(
            test, "islands", [m.PATCH.grade, COUNTS[1]], {"zero_policy": True}, {"adjust_n": False}
        )
    ),
    *cases(
        ar.sp_correlogram,
        "columbus",
        [m.COLUMBUS_NB, m.COLUMBUS.CRIME],
        {"order": 3},
        {"order": 4, "method": "I"},
        {"order": 3, "method": "C", "style": "B", "randomisation": False},
        {"order": 7, "method": "I", "zero_policy": True},
    ),
    *cases(
        ar.lm_morantest,
        "columbus",
        [m.COLUMBUS.CRIME, DESIGN, ar.nb2listw(m.COLUMBUS_NB)],
        *m.ALTERNATIVES,
    ),
    *cases(
        ar.lm_morantest,
        "collinear",
        [m.COLUMBUS.CRIME, DESIGN[:, [0, 1, 1, 2]], m.SAMPLES["columbus C"][1]],
    ),
    *cases(
        ar.lm_morantest,
        "islands",
        [m.PATCH.score, m.PATCH[["other"]].assign(one=1), ISLANDS[1]],
        zero_policy=True,
    ),
    *cases(
        ar.lm_morantest,
        "columbus",
        REGRESSIONS["columbus"],
        *({"resfun": kind} for kind in ("residuals", "rstandard", "rstudent")),
    ),
    *(
        case
        for test in (ar.lm_rstests, ar.sd_rstests)
        for label, regression in REGRESSIONS.items()
        for case in cases(test, label, regression, test="all")
    ),
    *cases(ar.lm_rstests, "columbus", REGRESSIONS["columbus"], {}, {"test": ["SARMA", "adjRSlag"]}),
    *cases(
        ar.lm_rstests,
        "collinear",
        [m.COLUMBUS.CRIME, DESIGN[:, [0, 1, 1, 2]], m.SAMPLES["columbus C"][1]],
        test="all",
        zero_policy=False,
    ),
    *cases(
        ar.lm_lmtests,
        "islands",
        REGRESSIONS["islands"],
        {},
        {"test": ["RLMlag", "LMerr"], "zero_policy": True},
    ),
    *cases(
        ar.sd_rstests, "one-way", REGRESSIONS["one-way"], {"durbin": "~ other"}, {"test": "SDEM"}
    ),
    *cases(ar.sd_rstests, "columbus", REGRESSIONS["columbus"], durbin=[2], zero_policy=False),
]

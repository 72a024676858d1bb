"""Regression models, their formulas, and what follows a fit."""

from dataclasses import replace

import numpy as np
import pandas as pd

import arealstats as ar
from arealstats.crosscheck.catalogue import Case, cases

from .. import maps as m

CRIME = "CRIME ~ INC + HOVAL"
COLUMBUS_W = ar.nb2listw(m.COLUMBUS_NB)
COLUMBUS_B = ar.nb2listw(m.COLUMBUS_NB, style="B")
COLUMBUS = (CRIME, m.COLUMBUS, COLUMBUS_W)
COLUMBUS_BINARY = (CRIME, m.COLUMBUS, COLUMBUS_B)

_STREAM = ar.RStream(5)
TABLE = pd.DataFrame(m.PATCH.drop(columns="geometry")).assign(
    **{"median income": np.exp(_STREAM.rnorm(36)), "lambda": _STREAM.runif(36)},
    noise=_STREAM.rnorm(36),
    soil=np.array(["loam", "Clay", "sand"] * 12),
    coast=np.arange(36) % 4 == 0,
    size=pd.Categorical(["small", "large", "middle", "small"] * 9, ["small", "middle", "large"]),
    stage=pd.Categorical(list("abcd") * 5 + list("dcba") * 4, ordered=True),
    twice=2 * m.PATCH.other,
    gaps=m.PATCH_GAPS,
)
SCORE = "score ~ other + noise"
KNN = ar.nb2listw(m.PATCH_KNN)
GENERAL = m.SAMPLES["one-way general"][1]
ISLANDS = ar.nb2listw(m.PATCH_ISLANDS, zero_policy=True)
PATCH = (SCORE, TABLE, m.PATCH_W)
WITH_GAPS = ("gaps ~ other + noise", TABLE, m.PATCH_W)

FORMULAS = [
    "score ~ 1",
    "log(pop) ~ I(x^2) + I(y + x^2/1e3) + sqrt(`median income`) + lambda",
    "I(cases/pop * 1000) ~ log(pop, 2) + log (pop + 100000, base = 10) + I(-x^2)",
    "cases/pop ~ factor(grade) + soil + coast + size",
    "score ~ stage + ordered(grade)",
    "score ~ other:x + x*soil",
    "score ~ (x + y + noise)^2 - x:y",
    "score ~ soil/x + other %in% coast",
    "score ~ soil:coast - 1",
    "score ~ 0 + x + size + coast",
    "score ~ x:soil + coast:noise + soil*coast",
    "score ~ . - soil - size - stage - twice - gaps - `median income`",
    "score ~ poly(x, 3) + poly(y, 2, raw = TRUE) + scale(pop) + scale(noise, scale = FALSE)",
    "score ~ cut(x, 3) + cut(noise, c(-Inf, 0, Inf))",
    "score ~ cut(pop, c(0, 1000, 2500, Inf), right = FALSE)",
    "score ~ cut(y, quantile(y), include.lowest = TRUE) + I(x - mean(x))",
    "score ~ relevel(factor(soil), ref = 'sand') + as.numeric(size) + as.factor(coast)",
    "score ~ I(x > 2 & !coast | y <= 1) + ifelse(soil == 'loam', 1, noise) + pmax(x, y, 2)",
    "score ~ I(2 * pop %% 7) + I(pop %/% 1000) + I(soil %in% c('loam', 'sand'))",
    "score ~ factor(grade, levels = c(3, 1, 2), labels = c('c', 'a', 'b')) + noise",
    "score ~ other + twice + gaps:x",
]

# Each kind of trouble that a model can meet.
SAMPLES = {
    "columbus": COLUMBUS,
    "columbus B": COLUMBUS_BINARY,
    "terms": ("log(pop) ~ I(x^2) + soil*noise", TABLE.iloc[::-1], m.PATCH_W),
    "no intercept": ("score ~ other + noise - 1", TABLE, m.PATCH_W),
    "one-way": (SCORE, TABLE, KNN),
    "one-way general": (SCORE, TABLE, GENERAL),
    "islands": (SCORE, TABLE, ISLANDS),
}
COLLINEAR = ("score ~ other + twice + noise", TABLE, m.PATCH_W)
OMITTING = [{}, {"na_action": "omit"}, {"na_action": "exclude"}]
LAGS = [{"durbin": True}, {"durbin": "~ HOVAL"}, {"durbin": ["HOVAL", "INC"]}]


def _on_samples(fitter, **options) -> list[Case]:
    return [c for label, args in SAMPLES.items() for c in cases(fitter, label, args, **options)]


def _known(name: str, found: list[Case]) -> list[Case]:
    return [replace(case, known=name) for case in found]


FITS = [
    *(c for k, f in enumerate(FORMULAS, 1) for c in cases(ar.lm, f"formula {k}", (f, TABLE))),
    *cases(ar.lm, "gaps", WITH_GAPS[:2], {"na_action": "exclude", "weights": "1/pop"}),
    *(
        case
        for fitter in (ar.lagsarlm, ar.errorsarlm, ar.sacsarlm, ar.spautolm, ar.lm_slx)
        for case in [
            *_on_samples(fitter),
            *cases(fitter, "gaps", WITH_GAPS, *OMITTING, zero_policy=False),
        ]
    ),
    *(
        case
        for fitter in (ar.lagsarlm, ar.errorsarlm, ar.sacsarlm, ar.lm_slx)
        for case in [
            *cases(fitter, "columbus", COLUMBUS, *LAGS[:2]),
            *cases(fitter, "columbus, reversed", COLUMBUS, LAGS[2]),
            *cases(fitter, "columbus B", COLUMBUS_BINARY, LAGS[0]),
        ]
    ),
    *(
        case
        for fitter in (ar.lagsarlm, ar.errorsarlm, ar.spautolm)
        for case in [
            *cases(fitter, "collinear", COLLINEAR),
            *cases(fitter, "mean only", ("score ~ 1", TABLE, m.PATCH_W)),
            *cases(fitter, "columbus", COLUMBUS, *({"method": x} for x in ("Matrix", "LU", "MC"))),
            *cases(fitter, "columbus", COLUMBUS, {"interval": (0, 0.9)}),
        ]
    ),
    *cases(ar.lagsarlm, "columbus", COLUMBUS, {"type": "mixed"}),
    *cases(ar.errorsarlm, "columbus", COLUMBUS, {"etype": "emixed"}),
    *cases(ar.errorsarlm, "columbus B", COLUMBUS_BINARY, LAGS[1]),
    *cases(ar.lm_slx, "B, no intercept", ("CRIME ~ 0 + HOVAL", *COLUMBUS_BINARY[1:]), LAGS[1]),
    *cases(ar.sacsarlm, "columbus", COLUMBUS, {"type": "sacmixed", "method": "eigen"}),
    *cases(ar.sacsarlm, "columbus", COLUMBUS, {"interval1": (0, 0.9), "interval2": (-0.5, 0.9)}),
    *cases(ar.sacsarlm, "two weights", (*PATCH, KNN)),
    *(
        case
        for fitter in (ar.errorsarlm, ar.spautolm, ar.lm_slx)
        for case in cases(fitter, "patchwork", PATCH, {"weights": TABLE["pop"]})
    ),
    *cases(ar.spautolm, "columbus B", COLUMBUS_BINARY, {}, {"weights": "AREA"}, family="CAR"),
    *cases(ar.spautolm, "patchwork", PATCH, family="CAR"),
    *_known("error of lambda by moments", _on_samples(ar.gm_errorsar)),
    *_known(
        "error of lambda by moments",
        cases(ar.gm_errorsar, "columbus", COLUMBUS, {"legacy": True, "method": "BFGS"}),
    ),
    *cases(ar.gm_errorsar, "columbus", COLUMBUS, {}, {"legacy": True}, arnold_wied=True),
    *cases(
        ar.gm_errorsar, "gaps", WITH_GAPS, arnold_wied=True, na_action="omit", zero_policy=False
    ),
    *_on_samples(ar.stsls),
    *cases(ar.stsls, "columbus", COLUMBUS, {"w2x": False}, {"sig2n_k": False}),
    *cases(ar.stsls, "columbus", COLUMBUS, {}, {"hc": "HC1"}, {"legacy": True}, robust=True),
    *cases(ar.stsls, "islands", SAMPLES["islands"], adjust_n=True, zero_policy=True),
    *cases(ar.stsls, "gaps", WITH_GAPS, na_action="omit"),
]

OLS, SLX = ar.lm(*COLUMBUS[:2]), ar.lm_slx(*COLUMBUS)
LAG, ERROR, SAC = ar.lagsarlm(*COLUMBUS), ar.errorsarlm(*COLUMBUS), ar.sacsarlm(*COLUMBUS)
DURBIN, TRACES = ar.lagsarlm(*COLUMBUS, durbin=True), ar.trw(COLUMBUS_W)
DRAWS = {"r": 40, "seed": 1}
SPREADING = {
    "lag": LAG,
    "Durbin": DURBIN,
    "partly Durbin": ar.lagsarlm(*COLUMBUS, durbin="~ HOVAL"),
    "sac": SAC,
    "stsls": ar.stsls(*COLUMBUS),
    "one-way": ar.lagsarlm(SCORE, TABLE, KNN),
    "gaps": ar.lagsarlm(*WITH_GAPS, na_action="omit"),
}
LOCAL = {
    "SLX": SLX,
    "partly SLX": ar.lm_slx(*COLUMBUS, durbin="~ HOVAL"),
    "Durbin error": ar.errorsarlm(*COLUMBUS, durbin=True),
}
OTHER_SUMS = {
    "lag B": ar.lagsarlm(*COLUMBUS_BINARY),
    "Durbin with islands": ar.lagsarlm(SCORE, TABLE, ISLANDS, durbin=True),
    "SLX with islands": ar.lm_slx(SCORE, TABLE, ISLANDS),
}

TESTS = [
    *cases(ar.lr_sarlm, "Durbin and error", (DURBIN, ERROR)),
    *cases(ar.lr_sarlm, "OLS and lag", (OLS, LAG)),
    *cases(ar.lr1_sarlm, "lag", [LAG]),
    *cases(ar.lr1_sarlm, "CAR", [ar.spautolm(*COLUMBUS_BINARY, family="CAR")]),
    *cases(ar.wald1_sarlm, "error", [ERROR]),
    *cases(ar.anova, "four models", (LAG, ERROR, DURBIN, OLS)),
    *cases(ar.anova, "one model", [SAC]),
    *_known("Hausman covariance", cases(ar.hausman_test, "error", [ERROR])),
    *cases(ar.hausman_test, "error B", [ar.errorsarlm(*COLUMBUS_BINARY)]),
    *cases(ar.hausman_test, "moments", [ar.gm_errorsar(*COLUMBUS)]),
    *(
        case
        for label, fit in {"Durbin": DURBIN, "error": ERROR, "sac": SAC}.items()
        for case in cases(ar.bptest_sarlm, label, [fit], {}, {"studentize": False})
    ),
    *cases(ar.bptest_sarlm, "lag", (LAG, "~ log(AREA) + factor(CP)"), data=m.COLUMBUS),
]

IMPACTS = [
    *(c for label, fit in SPREADING.items() for c in cases(ar.impacts, label, [fit], {}, DRAWS)),
    *(c for label, fit in LOCAL.items() for c in cases(ar.impacts, label, [fit])),
    *cases(ar.impacts, "lag", [LAG], {"listw": COLUMBUS_W}, {"tr": TRACES, **DRAWS}),
    *cases(ar.impacts, "Durbin sac", [ar.sacsarlm(*COLUMBUS, durbin=True)], tr=TRACES, **DRAWS),
    *cases(ar.impacts, "Durbin", [DURBIN], {"tr": TRACES, "q": 4}),
    *(
        case
        for label, fit in OTHER_SUMS.items()
        for case in _known("impacts of other weights", cases(ar.impacts, label, [fit], DRAWS))
    ),
    *_known(
        "draws of rho",
        cases(ar.impacts, "stsls", [SPREADING["stsls"]], tr=TRACES, r=400, seed=2),
    ),
    *cases(ar.trw, "columbus", [COLUMBUS_W], {}, {"type": "moments", "m": 8}),
    *cases(
        ar.trw, "one-way general", [GENERAL.sparse], {"m": 7}, {"type": "MC", "p": 5, "seed": 3}
    ),
    *cases(ar.eigenw, "columbus", [COLUMBUS_W]),
    *cases(ar.eigenw, "one-way general", [GENERAL]),
]

# Four areas are held back. They touch, so that they also make a map of their own.
IS_NEW = np.isin(np.arange(36), [14, 15, 20, 21])
OLD = (SCORE, TABLE[~IS_NEW], ar.subset_listw(m.PATCH_W, ~IS_NEW))
NEW = (TABLE[IS_NEW], m.PATCH_W)
RICHER = m.COLUMBUS.assign(INC=m.COLUMBUS.INC + m.COLUMBUS.X / 10)


def _types(names: str) -> list[dict[str, str]]:
    return [{"pred_type": name} for name in names.split()]


PREDICTIONS = [
    *cases(ar.predict, "lag", [LAG], *_types("TS trend TC BP")),
    *cases(ar.predict, "error", [ERROR], *_types("TS trend")),
    *cases(ar.predict, "gaps", [ar.lagsarlm(*WITH_GAPS, na_action="exclude")]),
    *cases(ar.predict, "Durbin, other values", (DURBIN, RICHER), *_types("TS trend TC")),
    *cases(ar.predict, "SLX, other values", (SLX, RICHER, COLUMBUS_W)),
    *cases(ar.predict, "OLS, other values", (OLS, RICHER)),
    *cases(
        ar.predict,
        "lag, new areas",
        (ar.lagsarlm(*OLD), *NEW),
        *_types("TS trend TC BP BPW BPN TS1 TC1 BP1 BPW1 BPN1 KP1 KP2 KP3 KP4"),
        {"pred_type": "TC", "all_data": True, "zero_policy": False},
    ),
    *cases(ar.predict, "error, new areas", (ar.errorsarlm(*OLD), *NEW), *_types("TS KP2 KP3 KP5")),
    *cases(
        ar.predict,
        "Durbin error, new areas",
        (ar.errorsarlm(*OLD, durbin=True), *NEW),
        *_types("KP3 KP5"),
    ),
    *cases(ar.predict, "lag, old and new areas", (ar.lagsarlm(*OLD), TABLE, m.PATCH_W)),
    *cases(ar.predict, "OLS, old and new areas", (ar.lm(*OLD[:2]), TABLE)),
    *cases(ar.predict, "sac, new areas", (ar.sacsarlm(*OLD), *NEW), *_types("BP KP2 KP3")),
    *cases(
        ar.predict,
        "Durbin, new areas",
        (ar.lagsarlm(*OLD, durbin=True), *NEW),
        *_types("TS TC BP"),
        {"pred_type": "TS", "legacy_mixed": True},
    ),
]

CASES = [*FITS, *TESTS, *IMPACTS, *PREDICTIONS]

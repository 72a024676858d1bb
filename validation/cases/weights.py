"""Weights, and the zoning built on them."""

import numpy as np

import arealstats as ar
from arealstats.crosscheck.catalogue import cases

from .. import maps as m

STYLES = [{"style": style} for style in ("W", "B", "C", "U", "S", "minmax")]
WEIGHTS = {label: m.SAMPLES[label][1] for label in ("one-way general", "islands", "ties")}
SMALL = ar.cell2nb(2, 3)
MATRIX = ar.listw2mat(WEIGHTS["one-way general"])
DATA = m.COLUMBUS[["CRIME", "INC", "HOVAL"]] / m.COLUMBUS[["CRIME", "INC", "HOVAL"]].std()
COSTS = ar.nb2listw(m.COLUMBUS_NB, glist=ar.nbcosts(m.COLUMBUS_NB, DATA), style="B")
TREE = ar.mstree(COSTS, ini=4)
MEASURES = [
    *({"method": method} for method in ("euclidean", "maximum", "manhattan", "canberra")),
    {"method": "minkowski", "p": 3},
    {"method": "mahalanobis", "cov": DATA.cov().to_numpy()},
    {"method": "mahalanobis", "cov": DATA.cov().to_numpy(), "inverted": True},
]

CASES = [
    *cases(ar.nb2listw, "sids", [m.SIDS_NB]),
    *cases(ar.nb2listw, "islands", [m.PATCH_ISLANDS], *STYLES, zero_policy=True),
    *cases(ar.nb2listw, "one-way", [m.PATCH_KNN], *STYLES, glist=m.INVERSE_DISTANCES),
    *cases(
        ar.nb2mat,
        "grid",
        [SMALL],
        {},
        {"style": "C", "glist": [np.arange(1, len(row) + 1) for row in SMALL], "zero_policy": True},
    ),
    *cases(ar.listw2mat, "grid", [ar.nb2listw(SMALL, style="S")]),
    *(
        case
        for function in (ar.spweights_constants, ar.listw2u, ar.listw2sn)
        for label, listw in WEIGHTS.items()
        for case in cases(function, label, [listw])
    ),
    *cases(
        ar.spweights_constants, "islands", [WEIGHTS["islands"]], adjust_n=False, zero_policy=True
    ),
    *cases(ar.lag_listw, "islands", [WEIGHTS["islands"], m.PATCH.score], zero_policy=True),
    *cases(ar.lag_listw, "two columns", [WEIGHTS["one-way general"], m.PATCH[["score", "other"]]]),
    *cases(ar.lag_listw, "gaps", [m.PATCH_W, m.PATCH_GAPS], naok=True),
    *cases(
        ar.subset_listw,
        "patchwork",
        [WEIGHTS["ties"], m.PATCH.grade > 0],
        {},
        {"zero_policy": True},
    ),
    *cases(
        ar.nb2listwdist,
        "patchwork",
        [m.PATCH_ROOK, m.PATCH_XY],
        {},
        *STYLES,
        {"alpha": 2, "dmax": 1.1},
        {"type": "exp", "alpha": 0.5, "dmax": 1.1},
        {"type": "dpd", "dmax": 1.1},
        {"type": "dpd", "alpha": 2, "dmax": 1.1},
    ),
    *cases(ar.nb2listwdist, "islands", [m.PATCH_ISLANDS, m.PATCH_XY], style="S", zero_policy=True),
    *cases(ar.nb2listwdist, "sphere", [m.PATCH_KNN, m.PATCH_POINTS], {}, {"use_s2": False}),
    *cases(ar.nb2listwdist, "ellipsoid", [m.PATCH_KNN, m.PATCH_DEGREES], longlat=True),
    *cases(
        ar.mat2listw,
        "one-way",
        [MATRIX],
        {},
        {"style": "W", "row_names": m.PATCH.index},
        {"style": "B", "zero_policy": True},
    ),
    *cases(ar.sn2listw, "one-way", [ar.listw2sn(WEIGHTS["one-way general"])], {}, {"style": "W"}),
    *cases(ar.sn2listw, "islands", [ar.listw2sn(WEIGHTS["islands"])], zero_policy=True),
    *cases(ar.nbcosts, "columbus", [m.COLUMBUS_NB, DATA], *MEASURES),
    *cases(
        ar.nbcosts,
        "presence",
        [m.COLUMBUS_NB, (DATA.quantile(0.3) < DATA).assign(always=True)],
        method="binary",
    ),
    *cases(ar.mstree, "columbus", [COSTS], {"ini": 4}, {"seed": 3}),
    *cases(ar.mstree, "equal costs", [m.PATCH_B], seed=5),
    *cases(ar.skater, "columbus", [TREE[:, :2], DATA, 4], *MEASURES, {"crit": 7}),
    *cases(ar.skater, "columbus, every cut", [TREE, DATA], crit=(60, 600), vec_crit=m.COLUMBUS.INC),
]

"""Grids, directions, exchange with other programs, trees, and smerc's helpers."""

import numpy as np

import arealstats as ar
from arealstats.crosscheck.catalogue import cases

from .. import maps as m
from .neighbours import EXAMPLES, OUTPUT

GENERAL, ISLANDS = m.SAMPLES["one-way general"][1], m.SAMPLES["islands"][1]
NUMBERED = ar.mat2listw(GENERAL.sparse, row_names=range(136, 100, -1))
OHIO, TABLE = EXAMPLES / "arcgis/arcgis_ohio.dbf", OUTPUT.with_name("weights.dbf")
LINES = ar.listw2lines(GENERAL, m.PATCH_XY)
GRID = np.mgrid[:5, :4].reshape(2, -1).T
DATA = m.PATCH[["score", "other"]]
TREE = ar.mstree(ar.nb2listw(m.PATCH_NB, ar.nbcosts(m.PATCH_NB, DATA), style="B"), 0)
MEASURES = (
    {},
    {"method": "minkowski", "p": 3},
    {"method": "mahalanobis", "cov": [[2, 0.5], [0.5, 1]], "inverted": True},
)
CASES_AND_POP = (m.PATCH.cases, m.PATCH["pop"])
SCAN = ar.scan_test(m.SIDS_XY, m.SIDS.SID74, m.SIDS.BIR74, nsim=99, alpha=1, seed=1)
CRIME = (*m.SAMPLES["columbus C"], ar.localmoran(*m.SAMPLES["columbus C"]))
TITLES = {"xlab": "x", "ylab": "y", "zero_policy": False, "plot": False}

CASES = [
    *(
        case
        for shape in ([4, 3], [3, 3, 2], [2, 2, 2, 3])
        for case in cases(ar.grid2nb, str(shape), [shape], {}, {"queen": False, "self": True})
    ),
    *cases(ar.grid2nb, "a row", [5]),
    *cases(ar.rotation, "patchwork", [m.PATCH_XY, 0.7]),
    *cases(
        ar.tolerance_nb,
        "patchwork",
        [m.PATCH_XY],
        {"tolerance": 20},
        {"tolerance": 30, "max_dist": 2, "rot_angle": 60},
        {"tolerance": 0.3, "unit_angle": "radians", "rot_angle": -1},
    ),
    *cases(ar.tolerance_nb, "grid", [GRID], {"tolerance": 45, "max_dist": 2}, {"tolerance": 0}),
    *cases(ar.is_symmetric_glist, "distances", [m.PATCH_NB, ar.nbdists(m.PATCH_NB, m.PATCH_XY)]),
    *cases(ar.is_symmetric_glist, "row weights", [m.PATCH_NB, m.PATCH_W.weights]),
    *cases(ar.nb2wb, "islands", [m.PATCH_ISLANDS]),
    *cases(ar.listw2wb, "islands", [ISLANDS]),
    *cases(ar.listw2lines, "general", [GENERAL, m.PATCH_XY], {}, {"crs": "EPSG:32617"}),
    *cases(ar.df2sn, "general", [LINES]),
    *cases(
        ar.df2sn,
        "renamed",
        [LINES.set_axis(list("abcdef"), axis=1)],
        i="a",
        i_id="c",
        j="b",
        wt="e",
    ),
    *cases(ar.nb2inla, "islands", [OUTPUT, m.PATCH_ISLANDS]),
    *cases(ar.write_sn2dat, "general", [ar.listw2sn(GENERAL), OUTPUT]),
    *cases(
        ar.read_dat2listw,
        "columbus",
        [EXAMPLES / "wmat/wmat.dat"],
        {},
        {"region_id": range(49), "style": "C", "zero_policy": False, "encoding": "ascii"},
    ),
    *cases(
        ar.read_swmdbf2listw,
        "ohio",
        [OHIO],
        {},
        {"region_id": range(90, 0, -1), "style": "W", "zero_policy": True},
    ),
    *cases(ar.read_swm_dbf, "ohio", [OHIO]),
    *cases(ar.write_swmdbf, "general", [NUMBERED, TABLE, "TRACT"], {}, {"region_id": range(36)}),
    *cases(ar.write_sn2dbf, "general", [ar.listw2sn(NUMBERED), TABLE]),
    *cases(ar.prunemst, "tree", [np.roll(TREE, -9, axis=0)], {}, {"only_nodes": False}),
    *cases(ar.prunemst, "one edge", [[[7, 3]]]),
    *cases(ar.prunecost, "tree", [TREE, DATA], *MEASURES),
    *cases(ar.prunecost, "a branch", [TREE[:12], DATA]),
    *cases(ar.ssw, "patchwork", [DATA, [3, 1, 20, 7]], *MEASURES),
    *cases(ar.diffnb, "other ids", [m.PATCH_ROOK, ar.cell2nb(6, 6, type="queen")]),
    *cases(ar.gedist, "patchwork", [m.PATCH_XY], {}, {"y": GRID}),
    *cases(ar.gedist, "degrees", [m.PATCH_DEGREES], {}, {"y": m.SIDS_XY[:5]}, longlat=True),
    *cases(ar.knn, "patchwork", [m.PATCH_XY], {}, {"k": 7}, {"k": 5, "d": ar.gedist(DATA)}),
    *cases(ar.knn, "ties", [np.vstack([GRID, GRID[:3]])], {"k": 1}, {"k": 6}),
    *cases(ar.knn, "degrees", [m.PATCH_DEGREES], k=36, longlat=True),
    *cases(ar.tango_stat, "patchwork", [*CASES_AND_POP, ar.dweights(m.PATCH_XY)]),
    *cases(ar.morancr_stat, "patchwork", [m.PATCH.cases, m.PATCH_KNN, m.PATCH["pop"] / 200]),
    *cases(ar.mc_pvalue, "ties", [[0, 2, 2.5, 9], m.PATCH.grade]),
    *cases(ar.clusters, "sids", [SCAN], {}, {"idx": [2, 0]}),
    *cases(
        ar.color_clusters,
        "sids",
        [SCAN],
        {},
        {"idx": [2, 0], "col": ["red", "blue"], "background": "grey"},
    ),
    *cases(
        ar.moran_plot_drop,
        "columbus",
        CRIME,
        {},
        {"significant": False},
        {"labels": m.COLUMBUS.NEIG, **TITLES},
    ),
    *cases(ar.moran_plot_seismogram, "columbus", CRIME, **TITLES),
    *(
        case
        for figure in (ar.moran_plot_drop, ar.moran_plot_seismogram)
        for case in cases(figure, "columbus", CRIME, alpha=0.1, adjusted_p=3 * CRIME[2].pvalue)
    ),
]

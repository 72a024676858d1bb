"""Neighbours and their files."""

import tempfile
from pathlib import Path

import geopandas
import numpy as np

import arealstats as ar
from arealstats.crosscheck.catalogue import Case, cases

from .. import maps as m

SCRATCH = tempfile.TemporaryDirectory(prefix="arealstats-")
OUTPUT = Path(SCRATCH.name) / "written"
EXAMPLES = ar.example_path("sids2").parent.parent
GRID = np.array([(x, y) for x in range(5) for y in range(4)], float)
TWINS = np.array([[0, 0], [0, 0], [1, 0], [3, 1], [3, 1], [3, 1], [5, 5]], float)
BLOCKS = m.PATCH.x.floordiv(2).astype(int).astype(str) + m.PATCH.y.floordiv(3).astype(int).astype(
    str
)
SPACE = m.PATCH[["x", "y", "other"]].to_numpy()
NAMES = [f"n{k:02}" for k in range(36)]
QUEEN_AND_ROOK = ({}, {"queen": False})
PAIRS = {
    "queen, knn": (m.PATCH_NB, m.PATCH_KNN),
    "knn, rook": (m.PATCH_KNN, m.PATCH_ROOK),
    "queen, islands": (m.PATCH_NB, m.PATCH_ISLANDS),
}
LISTS = {"queen": m.PATCH_NB, "knn": m.PATCH_KNN, "islands": m.PATCH_ISLANDS}

CASES = [
    *(
        case
        for name in ("sids2", "columbus", "stl", "georgia", "tokyo")
        for case in cases(ar.poly2nb, name, [ar.load_example(name)], *QUEEN_AND_ROOK)
    ),
    *cases(ar.poly2nb, "sids2 in degrees", [m.SIDS.set_crs("EPSG:4267")], *QUEEN_AND_ROOK),
    *cases(
        ar.poly2nb,
        "oddities",
        [m.oddities()],
        *QUEEN_AND_ROOK,
        {"snap": 0.01},
        {"snap": 0},
        {"snap": 1.0, "queen": False},
    ),
    *cases(
        ar.poly2nb, "oddities in degrees", [m.oddities().set_crs(4326)], snap=0.01, use_s2=False
    ),
    *cases(ar.poly2nb, "oddities in metres", [m.oddities().set_crs("EPSG:32617")]),
    *cases(
        ar.poly2nb,
        "oddities in feet",
        [m.oddities().scale(6, 6, origin=(0, 0)).set_crs("EPSG:2264")],
    ),
    *cases(
        ar.poly2nb,
        "patchwork",
        [m.PATCH],
        {"bishop": True},
        {"row_names": NAMES, "rule": "vertices"},
        {"snap": 0.9},
    ),
    *cases(
        ar.cell2nb,
        "3 by 5",
        [3, 5],
        {},
        {"type": "queen"},
        {"torus": True},
        {"type": "queen", "torus": True, "legacy": True},
    ),
    *cases(ar.dnearneigh, "columbus", [m.COLUMBUS_XY, 0, 4]),
    *cases(
        ar.dnearneigh,
        "grid",
        [GRID, 1, 2],
        {},
        {"bounds": ("GT", "LE")},
        {"bounds": ("GE", "LT"), "longlat": False},
    ),
    *cases(ar.dnearneigh, "identical points", [TWINS, 0, 1]),
    *cases(ar.dnearneigh, "sids", [m.SIDS_XY, 20, 60], longlat=True),
    *cases(
        ar.dnearneigh,
        "across the date line",
        [m.PATCH_DEGREES, 0, 500],
        longlat=True,
        row_names=NAMES,
    ),
    *cases(ar.dnearneigh, "sphere", [m.PATCH_POINTS, 100, 500], {}, {"use_s2": False}),
    *cases(ar.knearneigh, "columbus", [m.COLUMBUS_XY], {}, {"k": 6}),
    *cases(ar.knearneigh, "grid", [GRID], k=3),
    *cases(ar.knearneigh, "identical points", [TWINS], k=1),
    *cases(ar.knearneigh, "sids", [m.SIDS_XY], k=4, longlat=True),
    *cases(ar.knearneigh, "across the date line", [m.PATCH_DEGREES], k=5, longlat=True),
    *cases(ar.knearneigh, "sphere", [m.PATCH_POINTS], {}, {"use_s2": False}, k=4),
    *cases(ar.knearneigh, "in space", [SPACE], k=3),
    *cases(ar.knearneigh, "points with Z", [geopandas.GeoSeries.from_xy(*SPACE.T)], k=3),
    *cases(ar.dnearneigh, "in space", [SPACE, 0.5, 2]),
    *(
        case
        for label, shapes in {"globe": m.globe(), "oddities": m.oddities()}.items()
        for case in cases(
            ar.centroids, label, [shapes], {}, {"of_largest_polygon": True}, {"use_s2": False}
        )
    ),
    *cases(
        ar.knn2nb,
        "patchwork",
        [ar.knearneigh(m.PATCH_XY, k=2)],
        {},
        {"sym": True, "row_names": NAMES},
    ),
    *cases(ar.nbdists, "islands", [m.PATCH_ISLANDS, m.PATCH_XY.iloc[::-1]]),
    *cases(ar.nbdists, "ellipsoid", [m.PATCH_KNN, m.PATCH_DEGREES], longlat=True),
    *cases(ar.nbdists, "sphere", [m.PATCH_KNN, m.PATCH_POINTS], {}, {"use_s2": False}),
    *cases(ar.tri2nb, "columbus", [m.COLUMBUS_XY]),
    *cases(ar.tri2nb, "patchwork", [m.PATCH_XY], row_names=NAMES),
    *(
        case
        for graph in (ar.gabrielneigh, ar.relativeneigh)
        for label, xy in {"sids": m.SIDS_XY, "grid": GRID, "identical points": TWINS}.items()
        for case in cases(graph, label, [xy])
    ),
    *cases(
        ar.soi_graph, "columbus", [ar.tri2nb(m.COLUMBUS_XY), m.COLUMBUS_XY], {}, {"quadsegs": 1}
    ),
    *cases(
        ar.graph2nb, "gabriel", [ar.gabrielneigh(m.PATCH_XY)], {}, {"sym": True, "row_names": NAMES}
    ),
    *(
        case
        for function in (
            ar.card,
            ar.include_self,
            ar.make_sym_nb,
            ar.is_symmetric_nb,
            ar.n_comp_nb,
            ar.complement_nb,
        )
        for label, nb in LISTS.items()
        for case in cases(function, label, [nb])
    ),
    *cases(ar.remove_self, "queen", [ar.include_self(m.PATCH_NB)]),
    *(
        case
        for function in (ar.union_nb, ar.intersect_nb, ar.setdiff_nb, ar.diffnb)
        for label, pair in PAIRS.items()
        for case in cases(function, label, pair)
    ),
    Case(
        ar.setdiff_nb,
        "islands, queen",
        (m.PATCH_ISLANDS, m.PATCH_NB),
        known="island in a difference",
    ),
    *cases(ar.nblag, "columbus", [m.COLUMBUS_NB, 4]),
    *cases(ar.nblag, "islands", [m.PATCH_ISLANDS, 6]),
    *cases(ar.nblag_cumul, "rook", [ar.nblag(m.PATCH_ROOK, 3)]),
    *cases(ar.subset_nb, "patchwork", [m.PATCH_NB, m.PATCH.grade > 0]),
    *cases(ar.aggregate_nb, "patchwork", [m.PATCH_ROOK, BLOCKS], {}, {"remove_self": False}),
    *cases(ar.droplinks, "by id", [m.PATCH_NB, ["a3", "a17"]], {}, {"sym": False}),
    *cases(ar.droplinks, "by mask", [m.PATCH_KNN, (m.PATCH.x < 1).to_numpy()]),
    *cases(ar.addlinks1, "islands", [m.PATCH_ISLANDS, 3, [0, 35]], {}, {"sym": False}),
    *cases(ar.nb2blocknb, "linked blocks", [ar.aggregate_nb(m.PATCH_ROOK, BLOCKS), BLOCKS]),
    *cases(ar.nb2blocknb, "blocks alone", [None, BLOCKS], row_names=NAMES),
    *cases(
        ar.nb2lines,
        "knn",
        [m.PATCH_KNN],
        {},
        {"wts": m.INVERSE_DISTANCES, "crs": "EPSG:32617"},
        coords=m.PATCH_XY,
    ),
    *cases(ar.read_gal, "columbus", [EXAMPLES / "columbus/columbus.gal"], encoding="ascii"),
    *cases(
        ar.read_gal,
        "sids",
        [EXAMPLES / "sids2/sids2.gal"],
        {"override_id": True},
        {"region_id": sorted(m.SIDS.index)},
    ),
    *cases(ar.read_gwt2nb, "baltimore", [EXAMPLES / "baltim/baltim_k4.gwt"], {"encoding": "ascii"}),
    *cases(
        ar.read_gwt2nb,
        "juvenile",
        [EXAMPLES / "juvenile/juvenile.gwt"],
        {"region_id": range(168, 0, -1)},
    ),
    *cases(
        ar.write_nb_gal,
        "islands",
        [m.PATCH_ISLANDS, OUTPUT],
        {},
        {"oldstyle": False, "shpfile": "map", "ind": "code"},
    ),
    *cases(
        ar.write_sn2gwt,
        "general",
        [ar.listw2sn(m.SAMPLES["one-way general"][1]), OUTPUT],
        {},
        {"legacy": True},
        {"use_ind": True, "shpfile": "map", "ind": "code"},
    ),
]

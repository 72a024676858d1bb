"""The maps of the catalogue: real ones from libpysal's wheel, and seeded synthetic ones.

Synthetic data come from R's stream, which is the same on every platform and in every version.
"""

import geopandas
import numpy as np
import pandas as pd
import shapely

import arealstats as ar


def patchwork(rows: int, columns: int, seed: int) -> geopandas.GeoDataFrame:
    """Make a grid of crooked cells with shuffled text ids, populations, and a raised corner."""
    stream, n = ar.RStream(seed), rows * columns
    corners = np.moveaxis(np.mgrid[: rows + 1, : columns + 1], 0, -1).astype(float)
    corners += stream.runif(corners.size, min=-0.3, max=0.3).reshape(corners.shape)
    rings = np.stack(
        [corners[:-1, :-1], corners[1:, :-1], corners[1:, 1:], corners[:-1, 1:]], axis=2
    ).reshape(n, 4, 2)
    x, y = rings.mean(axis=1).T
    pop = np.floor(200 + 4000 * stream.runif(n) ** 2)
    risk = 0.004 * (
        1 + 1.2 * (x + y < (rows + columns) / 3.5) + 0.9 * (x + y > (rows + columns) / 1.3)
    )
    table = {"x": x, "y": y, "pop": pop, "cases": stream.rpois(n, pop * risk)}
    table |= {
        "score": x + stream.rnorm(n),
        "other": y - x + stream.rnorm(n),
        "grade": stream.sample(4, n, replace=True),
    }
    return geopandas.GeoDataFrame(table, geometry=shapely.polygons(rings)).set_axis(
        [f"a{k}" for k in stream.sample(n)]
    )


def hexagons(per_row: tuple[int, ...] = (15, 14) * 7) -> np.ndarray:
    """Return the centres of rows of hexagons a unit apart; by default 203 of them."""
    return np.array(
        [
            (i + row % 2 / 2, row * 3**0.5 / 2)
            for row, count in enumerate(per_row)
            for i in range(count)
        ]
    )


def oddities() -> geopandas.GeoSeries:
    """Make a map with a hole, its filling, a multipolygon, a corner, a gap and an island."""
    frame = shapely.Polygon([(0, 0), (3, 0), (3, 3), (0, 3)], [[(1, 1), (2, 1), (2, 2), (1, 2)]])
    pair = shapely.MultiPolygon([shapely.box(3, 0, 4, 3), shapely.box(6, 0, 7, 1)])
    others = [
        (1, 1, 2, 2),
        (4, 3, 5, 4),
        (7.005, 0, 8, 1),
        (5, -1, 6, 0),
        (1, 3, 2, 4),
        (20, 20, 21, 21),
    ]
    return geopandas.GeoSeries([frame, pair, *(shapely.box(*bounds) for bounds in others)])


def globe() -> geopandas.GeoSeries:
    """Make shapes in degrees: across the date line, round a pole, wide, holed, and scattered."""
    box, several = shapely.box, shapely.MultiPolygon
    shapes = [
        several([box(178, -17, 180, -16), box(-180, -17, -179, -16)]),
        shapely.Polygon([(lon, -70 + lon % 7) for lon in range(-170, 180, 20)]),
        box(10, 40, 120, 75).reverse(),
        box(-60, -30, -40, 0) - box(-58, -10, -50, -2),
        several([box(0, 70, 10, 80), box(-30, 0, -24, 6)]),
    ]
    return geopandas.GeoSeries(shapes, crs="EPSG:4326")


SIDS = ar.load_example("sids2").set_index("FIPS")
SIDS["rate"] = SIDS.SID74 / SIDS.BIR74
SIDS_XY = np.column_stack([SIDS.centroid.x, SIDS.centroid.y])
SIDS_NB = ar.poly2nb(SIDS)
COLUMBUS = ar.load_example("columbus")
COLUMBUS_XY = COLUMBUS[["X", "Y"]]
COLUMBUS_NB = ar.poly2nb(COLUMBUS)

PATCH = patchwork(6, 6, seed=11)
PATCH_XY = PATCH[["x", "y"]]
PATCH_NB = ar.poly2nb(PATCH)
PATCH_ROOK = ar.poly2nb(PATCH, queen=False)
PATCH_KNN = ar.knn2nb(ar.knearneigh(PATCH_XY, k=3))
PATCH_ISLANDS = ar.droplinks(PATCH_NB, [3, 20])
PATCH_DEGREES = pd.DataFrame({"east": 175 + PATCH.x * 1.5, "north": 55 + PATCH.y * 4})
PATCH_POINTS = geopandas.GeoSeries.from_xy(PATCH.x * 3 - 9, PATCH.y * 4 + 40, crs="EPSG:4326")
PATCH_GAPS = PATCH.score.mask(np.isin(np.arange(36), [7, 22]))

PATCH_W = ar.nb2listw(PATCH_NB)
PATCH_B = ar.nb2listw(PATCH_NB, style="B")
INVERSE_DISTANCES = [1 / d for d in ar.nbdists(PATCH_KNN, PATCH_XY)]

# A variable and weights for each kind of trouble that a test can meet.
SAMPLES = {
    "sids": (SIDS.rate, ar.nb2listw(SIDS_NB)),
    "columbus C": (COLUMBUS.CRIME, ar.nb2listw(COLUMBUS_NB, style="C")),
    "one-way general": (
        PATCH.score.iloc[::-1],
        ar.nb2listw(PATCH_KNN, glist=INVERSE_DISTANCES, style="S"),
    ),
    "islands": (PATCH.score, ar.nb2listw(PATCH_ISLANDS, zero_policy=True)),
    "ties": (PATCH.grade, ar.nb2listw(PATCH_ROOK)),
}
ALTERNATIVES = [{"alternative": side} for side in ("less", "two.sided", "greater")]

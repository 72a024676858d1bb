"""The inputs, the same for every side."""

from typing import Any

import geopandas
import numpy as np
import pandas as pd
import shapely
from scipy.spatial import Voronoi

import arealstats as ar


def counts(n: int) -> tuple[Any, Any, Any]:
    """Return uniform points, 10·n cases and log-normal populations."""
    g = np.random.default_rng(n)
    xy, pop = g.random((n, 2)), np.ceil(g.lognormal(8, 1, n))
    return xy, g.multinomial(10 * n, pop / pop.sum()), pop


def zero_inflated(rate: float, zeros: float, n: int = 450) -> tuple[Any, Any, Any]:
    """Return areas of some thousands of people, a share of them structural zeros."""
    g = np.random.default_rng(n)
    xy, pop = g.random((n, 2)), np.ceil(g.lognormal(8.5, 0.8, n))
    return xy, g.poisson(rate / (1 - zeros) * pop * (g.random(n) >= zeros)), pop


def censored() -> tuple[Any, Any, Any, Any]:
    """Return 92 areas, 17 of which record only a lower bound."""
    g = np.random.default_rng(92)
    xy, pop = g.random((92, 2)), np.ceil(g.lognormal(10.8, 1.3, 92))
    cases, hidden = g.poisson(3e-4 * pop), np.isin(np.arange(92), g.choice(92, 17, replace=False))
    return xy, np.where(hidden, np.minimum(cases, 5), cases), pop, hidden


def points(n: int, longlat: bool) -> Any:
    """Return uniform points: in the unit square, or in degrees over an area the size of Europe."""
    xy = np.random.default_rng(n).random((n, 2))
    return (
        geopandas.GeoSeries.from_xy(*(xy * [40, 30] + [-10, 35]).T, crs="EPSG:4326")
        if longlat
        else xy
    )


def cells(n: int) -> Any:
    """Return the Voronoi cells of uniform points, in random order, with a normal variable."""
    g = np.random.default_rng(n)
    diagram = Voronoi(np.vstack([g.random((n, 2)), [[-9, -9], [9, -9], [9, 9], [-9, 9]]]))
    regions = [diagram.regions[k] for k in diagram.point_region[:n]]
    owners = np.repeat(np.arange(n), [len(region) for region in regions])
    rings = shapely.linearrings(diagram.vertices[np.concatenate(regions)], indices=owners)
    return geopandas.GeoDataFrame({"x": g.normal(size=n)}, geometry=shapely.polygons(rings))


def lagged(n: int) -> tuple[Any, ar.Neighbours]:
    """Return a lag model's data, with rho 0.5 and three covariates, and the links of `cells`."""
    nb, g = ar.poly2nb(cells(n)), np.random.default_rng(n + 1)
    x, links = g.normal(size=(n, 3)), ar.nb2listw(nb).sparse
    y = own = 1 + x @ [1, -2, 0.5] + g.normal(size=n)
    for _ in range(60):  # the series for (I - 0.5 W)⁻¹, whose terms halve
        y = own + 0.5 * (links @ y)
    return pd.DataFrame(x, columns=["a", "b", "c"]).assign(y=y), nb


def weighted(n: int) -> tuple[Any, ar.Weights]:
    """Return the variable and queen weights of `cells`."""
    frame = cells(n)
    return frame.x.to_numpy(), ar.nb2listw(ar.poly2nb(frame))

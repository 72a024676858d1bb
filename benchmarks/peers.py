"""The Python peers. Each returns the call to time, and a check of its answer against ours."""

from collections.abc import Callable
from typing import Any

import numpy as np

import arealstats as ar
from arealstats.core.parallel import thread_count

Peer = tuple[Callable[[], Any], Callable[[Any, Any], bool]]
EARTH_KM = 6371.01


def _same_links(theirs: Any, ours: Any) -> bool:
    nb = ar.knn2nb(ours) if isinstance(ours, ar.NearestNeighbours) else ours
    other = ar.from_libpysal(theirs).neighbours
    return np.array_equal(other.indptr, nb.indptr) and np.array_equal(other.indices, nb.indices)


def _geoda_links(weights: Any, nb: ar.Neighbours) -> bool:
    return all(sorted(weights.get_neighbors(i)) == row.tolist() for i, row in enumerate(nb))


def libpysal_queen(frame: Any) -> Peer:
    from libpysal.graph import Graph

    return lambda: Graph.build_contiguity(frame, rook=False), _same_links


def pygeoda_queen(frame: Any) -> Peer:
    import pygeoda

    loaded = pygeoda.open(frame)
    return lambda: pygeoda.queen_weights(loaded), _geoda_links


def _degrees(x: Any) -> Any:
    return np.column_stack([x.x, x.y])


def libpysal_knn(x: Any, k: int) -> Peer:
    from libpysal.graph import Graph

    if isinstance(x, np.ndarray):
        return lambda: Graph.build_knn(x, k), _same_links
    lonlat = _degrees(x)
    return lambda: Graph.build_knn(lonlat, k, metric="haversine"), _same_links


def libpysal_band(x: Any, _: float, d2: float) -> Peer:
    from libpysal.graph import Graph

    if isinstance(x, np.ndarray):
        return lambda: Graph.build_distance_band(x, d2), _same_links
    from libpysal.cg import KDTree
    from libpysal.weights import DistanceBand

    lonlat = _degrees(x)  # Graph has no band on the sphere
    return lambda: DistanceBand(
        KDTree(lonlat, distance_metric="Arc", radius=EARTH_KM), d2, silence_warnings=True
    ), _same_links


def esda_moran(x: Any, listw: ar.Weights, nsim: int) -> Peer:
    from esda import Moran

    w = ar.to_libpysal(listw)
    return lambda: Moran(x, w, permutations=nsim), lambda a, b: bool(
        np.isclose(a.I, b.statistic, rtol=1e-9, atol=0)
    )


def poisson_scan(*data: Any, **options: Any) -> Peer:
    return lambda: ar.scan_test(*data, **options), lambda a, b: a.total_cases == b.total_cases


def _same_lisa(values: Any, pvalues: Any, ours: Any) -> bool:
    n = len(ours)  # the peers divide the variance by n - 1, and their draws are their own
    close = np.allclose(np.asarray(values) * n / (n - 1), ours.statistic, rtol=1e-8, atol=1e-12)
    return bool(close and np.corrcoef(pvalues, ours.pvalue_folded)[0, 1] > 0.98)


def esda_lisa(x: Any, listw: ar.Weights, nsim: int) -> Peer:
    from esda import Moran_Local

    w = ar.to_libpysal(listw)
    return lambda: Moran_Local(
        x, w, permutations=nsim, n_jobs=-1, keep_simulations=False
    ), lambda a, b: _same_lisa(a.Is, a.p_sim, b)


def pygeoda_lisa(x: Any, _: ar.Weights, nsim: int) -> Peer:
    import pygeoda

    from .inputs import cells

    weights, values = pygeoda.queen_weights(pygeoda.open(cells(len(x)))), x.tolist()

    def run() -> Any:
        return pygeoda.local_moran(
            weights,
            values,
            permutations=nsim,
            permutation_method="lookup-table",
            cpu_threads=thread_count(),
        )

    return run, lambda a, b: _same_lisa(a.lisa_values(), a.lisa_pvalues(), b)

"""Weights that fall with distance by a kernel, as in GeoDa and PySAL."""

from __future__ import annotations

from collections.abc import Callable
from typing import Literal, TypeAlias

import numpy as np

from arealstats.core import checks
from arealstats.core.alignment.arrays import as_vector
from arealstats.core.errors import InputError, name_areas
from arealstats.core.geometry.coords import as_points
from arealstats.core.geometry.distances import pair_distances, widen
from arealstats.core.geometry.nearest import kd_tree, nearest_others
from arealstats.core.memory import require_links
from arealstats.core.types import Coordinates, Floats, Labels, Style, Values
from arealstats.neighbours.distance import metric_of
from arealstats.neighbours.structure import Neighbours
from arealstats.weights.parameters import documented
from arealstats.weights.structure import Weights
from arealstats.weights.styles import island_policy, styled

KernelShape: TypeAlias = Literal[
    "uniform", "triangular", "epanechnikov", "quadratic", "quartic", "gaussian"
]
_SHAPES: dict[KernelShape, Callable[[Floats], Floats]] = {
    "uniform": lambda z: np.full(len(z), 0.5),
    "triangular": lambda z: 1 - z,
    "epanechnikov": lambda z: 3 / 4 * (1 - z**2),
    "quadratic": lambda z: 3 / 4 * (1 - z**2),
    "quartic": lambda z: 15 / 16 * (1 - z**2) ** 2,
    "gaussian": lambda z: np.exp(-(z**2) / 2) / np.sqrt(2 * np.pi),
}
_MARGIN = 1.0000001  # libpysal widens the bandwidth by this, so the k-th neighbour keeps a weight


@documented
def kernel_weights(
    coords: Coordinates,
    *,
    kernel: KernelShape = "triangular",
    bandwidth: float | Values | None = None,
    k: int | None = None,
    fixed: bool = True,
    include_self: bool = True,
    diagonal: bool = False,
    style: Style = "B",
    zero_policy: bool | None = None,
    longlat: bool | None = None,
    row_names: Labels | None = None,
) -> Weights:
    """Weigh the points within a bandwidth by a kernel of z, their distance over that bandwidth.

    The defaults and the values are those of libpysal's ``Kernel``. spdep has no counterpart.

    Parameters
    ----------
    kernel : {"uniform", "triangular", "epanechnikov", "quadratic", "quartic", "gaussian"}
        1/2; 1 - z; (3/4)(1 - z²) under either name; (15/16)(1 - z²)²; or the standard normal
        density. All are cut off beyond z = 1.
    bandwidth : float, array or Series, optional
        One for all points, or one for each: in map units, or in kilometres for degrees.
    k : int, optional
        Without `bandwidth`, reach just past the k-th nearest other point; by default the second.
    fixed : bool
        With `k`: give every point the widest such bandwidth. False gives each its own, and takes in
        all points that tie for k-th.
    include_self : bool
        Link each point to itself, as smoothing and G* need. Tests such as Moran's need False.
    diagonal : bool
        Give that link the weight 1, in place of the kernel's value at 0.
    zero_policy : bool, optional
        Allow points without neighbours.

    Examples
    --------
    >>> ar.kernel_weights([[0, 0], [1, 0], [3, 0]], bandwidth=4).weights[0]
    array([1.  , 0.75, 0.25])
    """
    shape = _SHAPES[checks.choice("kernel", kernel, KernelShape)]
    fixed, itself = checks.flag("fixed", fixed), checks.flag("include_self", include_self)
    if checks.flag("diagonal", diagonal) and not itself:
        raise InputError(
            "diagonal=True weighs each point's link to itself, so it needs include_self"
        )
    points = as_points(coords, row_names=row_names, longlat=longlat)
    metric, n = metric_of(points, longlat, True), len(points)
    if bandwidth is None:
        k = checks.integer("k", 2 if k is None else k, low=1, high=n - 1)
        require_links(n * k, "lower k")
        widths = _MARGIN * nearest_others(points.xy, metric, k)[1][:, -1]
        widths = np.full(n, widths.max()) if fixed else widths
    elif k is not None or not (fixed or np.ndim(bandwidth)):
        raise InputError("give either bandwidth, or k and fixed to find it, but not both")
    elif np.ndim(bandwidth):
        widths = as_vector("bandwidth", bandwidth, points.ids)
    else:
        widths = np.full(n, checks.number("bandwidth", bandwidth))
    if (widths <= 0).any():
        cause = "" if bandwidth is not None else f", where over {k} points share a place; raise k"
        raise InputError(
            f"the bandwidth is not positive in {name_areas(points.ids, widths <= 0)}{cause}"
        )
    tree, radii = kd_tree(points.xy, metric), widen(widths, metric)
    probes = slice(None, None, max(1, n // 100))
    counts = tree.query_ball_point(tree.data[probes], radii[probes], return_length=True)
    require_links(n * counts.mean(), "narrow the bandwidth, or pass fixed=False")
    found = tree.query_ball_point(tree.data, radii, return_sorted=True)
    i, j = np.repeat(np.arange(n), [len(row) for row in found]), np.concatenate(found)
    z = pair_distances(points.xy, i, j, metric) / widths[i]
    kept = (z <= 1) & (itself | (i != j))
    nb, values = Neighbours.from_pairs(i[kept], j[kept], points.ids), shape(z[kept])
    values[diagonal & (nb.origins == nb.indices)] = 1
    return styled(nb, values, checks.choice("style", style, Style), island_policy(nb, zero_policy))

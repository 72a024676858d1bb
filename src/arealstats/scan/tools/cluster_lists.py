"""Reading a scan's clusters as smerc's helpers do."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd

from arealstats.core import checks
from arealstats.core.alignment.arrays import as_floats
from arealstats.core.errors import InputError
from arealstats.core.interface.docstrings import Glossary
from arealstats.core.types import Floats, Ints, Values
from arealstats.scan import parameters
from arealstats.scan.result import ScanResult

documented = Glossary(
    """
x : ScanResult
    The result of a scan test.
idx : int or sequence of int, optional
    Which clusters, counted from 0; by default all.
""",
    base=parameters.documented,
)
_TO_SRGB = np.array(
    [
        [3.240479, -1.537150, -0.498535],
        [-0.969256, 1.875992, 0.041556],
        [0.055648, -0.204043, 1.057311],
    ]
)


@documented
def clusters(x: ScanResult, *, idx: int | Sequence[int] | None = None) -> list[Ints]:
    """List the areas of each cluster (R: ``clusters``).

    Returns
    -------
    list of ndarray
        Each cluster's ``locids``, which are positions; its ``ids`` are in ``x.clusters``.

    Examples
    --------
    >>> xy = [[0, 0], [1, 0], [3, 0], [6, 0]]
    >>> ar.clusters(ar.scan_test(xy, [20, 20, 1, 1], [100] * 4, nsim=99, seed=1))
    [array([0, 1])]
    """
    if not isinstance(x, ScanResult):
        raise InputError(f"x must be the result of a scan test; got {type(x).__name__}")
    chosen = range(len(x.clusters)) if idx is None else np.ravel(idx).tolist()
    numbers = [checks.integer("idx", k, high=len(x.clusters) - 1) for k in chosen]
    return [x.clusters[k].locids.astype(np.int64) for k in numbers]


@documented
def color_clusters(
    x: ScanResult,
    *,
    idx: int | Sequence[int] | None = None,
    col: str | Sequence[str] | None = None,
    background: str | None = None,
) -> pd.Series:
    """Give each area the colour of its cluster, to draw a map with (R: ``color.clusters``).

    Parameters
    ----------
    col : sequence of str, optional
        A colour for each cluster. By default they run through viridis, as R's do.
    background : str, optional
        The colour of the other areas, where R has NA; by default "none", which is unfilled.

    Returns
    -------
    Series
        By id, for ``map.plot(color=..., edgecolor="grey")``.

    Examples
    --------
    >>> xy = [[0, 0], [1, 0], [3, 0], [6, 0]]
    >>> scan = ar.scan_test(xy, [20, 20, 1, 1], [100] * 4, nsim=99, seed=1)
    >>> ar.color_clusters(scan, col=["red"]).tolist()
    ['red', 'red', 'none', 'none']
    """
    members = clusters(x, idx=idx)
    chosen = viridis(len(members)) if col is None else [col] if isinstance(col, str) else list(col)
    if len(chosen) != len(members):
        raise InputError(f"col has {len(chosen)} colours for {len(members)} clusters")
    colours = np.full(len(x.labels), background or "none", object)
    for areas, colour in zip(members, chosen, strict=True):
        colours[areas] = colour
    return pd.Series(colours, x.labels.index, name="colour", dtype=object)


def viridis(count: int) -> list[str]:
    """Return R's ``hcl.colors(count)``: a straight path through CIE LUV in polar form."""
    along = np.linspace(0, 1, count)
    hue, chroma, light = (
        np.radians(300 - 225 * along),
        40 + 55 * along,
        90 - 75 * (1 - along) ** 1.1,
    )
    y = ((light + 16) / 116) ** 3
    u = chroma * np.cos(hue) / (13 * light) + 0.1978398  # about the white of D65
    v = chroma * np.sin(hue) / (13 * light) + 0.4683363
    xyz = y * np.array([9 * u / (4 * v), np.ones(count), (12 - 3 * u - 20 * v) / (4 * v)])
    linear = np.clip(_TO_SRGB @ xyz, 0, 1)
    shown = np.where(linear > 0.00304, 1.055 * linear ** (1 / 2.4) - 0.055, 12.92 * linear)
    return ["#{:02X}{:02X}{:02X}".format(*rgb) for rgb in np.rint(255 * shown.T).astype(int)]


@documented
def mc_pvalue(tobs: float | Values, tsim: Values) -> Floats:
    """Give the Monte Carlo p-value of each statistic (R: ``mc.pvalue``).

    Parameters
    ----------
    tobs : float or array
        The observed statistics.
    tsim : array
        The statistic of each replicate.

    Returns
    -------
    ndarray
        For each of `tobs`, the share of the replicates and itself that are at least as large.

    Examples
    --------
    >>> ar.mc_pvalue([2, 9], [1, 2, 3]).tolist()
    [0.75, 0.25]
    """
    observed, simulated = as_floats("tobs", tobs).ravel(), as_floats("tsim", tsim).ravel()
    for name, values in (("tobs", observed), ("tsim", simulated)):
        if not len(values) or np.isnan(values).any():
            raise InputError(f"{name} is empty, or has missing (NaN) values")
    return (len(simulated) - np.searchsorted(np.sort(simulated), observed) + 1) / (
        len(simulated) + 1
    )

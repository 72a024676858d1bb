"""Sorting areas into coloured classes, for still and interactive maps alike.

Warm colours mean high and cool ones low, in every theme.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import Self

import numpy as np
import pandas as pd

from arealstats.core.stand_ins import Axes, GeoSeries
from arealstats.core.types import Array, Bools, Floats, Ints
from arealstats.core.wording import counted, number, p_is, told_apart
from arealstats.plot import canvas
from arealstats.scan.result import Cluster, ScanResult

# From the palest to the deepest.
WARM, COOL = ("#FDDBC7", "#EF8A62", "#B2182B"), ("#D1E5F0", "#67A9CF", "#2166AC")
LEVELS = (0.05, 0.01, 0.001)
NAMED_CLUSTERS = 7
_HIGH_CLUSTERS = (
    canvas.VERMILION,
    "#A50F15",
    "#F2B134",
    "#F4978E",
    "#8C510A",
    "#E7298A",
    "#FDD0A2",
)
_LOW_CLUSTERS = (canvas.BLUE, canvas.SKY, "#08306B", "#35978F", "#807DBA", "#A6DBD5", "#C6DBEF")
_QUADRANTS = {
    **dict.fromkeys(("High-High", "High", "Positive"), canvas.VERMILION),
    **dict.fromkeys(("Low-Low", "Low"), canvas.BLUE),
    "High-Low": "#F5C98A",
    "Low-High": "#A8D7F2",
    "Other Positive": canvas.GREEN,
    "Negative": canvas.PURPLE,
}
_UNMARKED = {"not significant": canvas.BLANK, "not tested": canvas.MISSING}
# Ratios to the overall rate at which classes may break, for maps from even to very uneven.
_RATIO_BREAKS = (
    (1.02, 1.05, 1.1),
    (1.05, 1.1, 1.25),
    (1.1, 1.25, 1.5),
    (1.1, 1.5, 2),
    (1.25, 2, 4),
)
_RESIDUAL_BREAKS = (0.5, 1, 2)  # in root mean squares, on each side of 0


@dataclass(frozen=True, eq=False)
class Theme:
    """Each area's class, and each class's colour in the order of the legend."""

    labels: Array
    palette: Mapping[str, str]
    title: str = ""

    @classmethod
    def of_codes(cls, codes: Ints, palette: Mapping[str, str], title: str = "") -> Self:
        """Make a theme from positions in `palette`."""
        return cls(np.array(list(palette), object)[codes], palette, title)

    @property
    def codes(self) -> Ints:
        """Each area's position in the palette."""
        return pd.Index(list(self.palette)).get_indexer(self.labels)

    @property
    def colours(self) -> Array:
        """Each area's colour."""
        return np.array(list(self.palette.values()), object)[self.codes]

    def among(self, present: Bools, others: Array) -> Self:
        """Spread over a larger map, whose other areas are grey and have the labels `others`."""
        labels = others.astype(object)
        labels[present] = self.labels
        absent = dict.fromkeys(others[~present].tolist(), canvas.MISSING)
        return type(self)(labels, {**self.palette, **absent}, self.title)

    def draw(self, ax: Axes | None, shapes: GeoSeries) -> Axes:
        """Draw the still map."""
        return canvas.draw_classes(ax, shapes, self.labels, self.palette, self.title)


def _classes(
    values: Floats, tops: Floats, names: list[str], shades: Iterable[str], title: str
) -> Theme:
    codes = np.where(np.isnan(values), -1, np.searchsorted(tops, values))
    palette = {**dict(zip(names, shades, strict=True)), "no value": canvas.MISSING}
    return Theme.of_codes(codes, palette, title)


def quantile_tops(values: Floats, k: int) -> Floats:
    """Return the upper ends of at most `k` classes of about equal size."""
    return np.unique(np.quantile(values, np.arange(1, k + 1) / k))


def graded(
    values: Floats,
    title: str,
    k: int = 7,
    cmap: str = "RdBu_r",
    classify: Callable[[Floats, int], Floats] = quantile_tops,
) -> Theme:
    """Sort a variable into `k` classes, whose upper ends `classify` gives."""
    from matplotlib import colormaps, colors

    known = values[~np.isnan(values)]
    tops = lows = np.unique(known)
    if len(tops) > k:
        tops = classify(known, k)
        lows = np.append(known.min(), tops[:-1])
    edges = told_apart([*lows.tolist(), *tops.tolist()])
    names = [
        a if a == b else f"{a} to {b}" for a, b in zip(edges, edges[len(lows) :], strict=False)
    ]
    places = np.linspace(0.08, 0.95, len(tops)) if len(tops) > 1 else np.full(len(tops), 0.5)
    return _classes(values, tops[:-1], names, map(colors.to_hex, colormaps[cmap](places)), title)


def around_overall(values: Floats, raw: Floats, overall: float, title: str) -> Theme:
    """Sort rates by their ratio to the overall rate.

    The breaks depend on the raw rates alone, so that every smoothing of them has the same classes.
    """
    ratios = raw[raw > 0] / overall
    reach = np.exp(np.quantile(np.abs(np.log(ratios)), 0.8)) if len(ratios) else 1.0
    steps = np.array(min(_RATIO_BREAKS, key=lambda breaks: abs(np.log(breaks[-1] / reach))))
    return _diverging(values, (overall or 1.0) * np.concatenate([1 / steps[::-1], steps]), title)


def around_zero(values: Floats, title: str) -> Theme:
    """Sort residuals by their sign, and by their size against their root mean square."""
    steps = np.sqrt(np.nanmean(values**2)) * np.array(_RESIDUAL_BREAKS)
    return _diverging(values, np.concatenate([-steps[::-1], steps]), title)


def _diverging(values: Floats, breaks: Floats, title: str) -> Theme:
    """Sort values at six breaks, into three cool classes, a neutral one and three warm ones."""
    breaks = np.array([float(f"{edge:.3g}") for edge in breaks])  # as the legend has them
    edges = [number(edge) for edge in breaks]
    between = [f"{low} to {top}" for low, top in pairwise(edges)]
    names = [f"up to {edges[0]}", *between, f"over {edges[-1]}"]
    return _classes(values, breaks, names, (*COOL[::-1], "#F7F7F7", *WARM), title)


def tail_probabilities(pvalues: Floats, low: Bools) -> Theme:
    """Sort one-sided probabilities by side, and by the usual levels of significance."""
    lows, highs = (
        [(f"{side}, p ≤ {level:g}", shade) for level, shade in zip(LEVELS, shades, strict=True)]
        for side, shades in (("low", COOL), ("high", WARM))
    )
    palette = dict([*lows[::-1], ("not significant", canvas.BLANK), *highs]) | _UNMARKED
    passed = (pvalues[:, None] <= np.array(LEVELS)).sum(axis=1)
    codes = np.where(np.isnan(pvalues), -1, len(LEVELS) + np.where(low, -passed, passed))
    return Theme.of_codes(codes, palette, "one-sided Poisson probability")


def significance(pvalues: Floats, title: str) -> Theme:
    """Sort p-values that have no side by the usual levels."""
    palette = {"p ≤ 0.001": "#00441B", "p ≤ 0.01": "#238B45", "p ≤ 0.05": "#A1D99B", **_UNMARKED}
    return Theme.of_codes(np.searchsorted([*LEVELS[::-1], 1], pvalues), palette, title)


def quadrants(spots: pd.Series, tested: pd.Series, title: str) -> Theme:
    """Colour the labels of `hotspot`."""
    labels = spots.astype(object).fillna("not significant").where(tested, "not tested")
    return Theme(labels.to_numpy(object), _QUADRANTS | _UNMARKED, title)


def groups(numbers: pd.Series) -> Theme:
    """Colour groups that have no order."""
    distinct, codes = np.unique(numbers, return_inverse=True)
    shades = canvas.SERIES
    return Theme.of_codes(
        codes, {f"group {name}": shades[k % len(shades)] for k, name in enumerate(distinct)}
    )


def _strength(cluster: Cluster) -> str:
    """Write a cluster's relative risk, its mean or, for categories, its size."""
    if np.isnan(cluster.expected):
        mean = cluster.inside
        return counted(cluster.cases, "case") if isinstance(mean, dict) else f"mean {number(mean)}"
    risk = cluster.rr_adjusted
    kind = "RR" if np.array_equal(risk, cluster.rr, equal_nan=True) else "adjusted RR"
    return f"{kind} {risk:.2f}".replace("inf", "∞")


def cluster_colour(scan: ScanResult, position: int) -> str:
    """Return a cluster's colour: warm if its risk is high, cool if low, and pale if in doubt."""
    cluster = scan.clusters[position]
    if position >= NAMED_CLUSTERS or cluster.pvalue > scan.alpha:
        return (WARM if cluster.high else COOL)[0]
    return (_HIGH_CLUSTERS if cluster.high else _LOW_CLUSTERS)[position]


def clusters(scan: ScanResult) -> Theme:
    """Colour a scan's clusters."""
    names, palette = ["no cluster"], {}
    for position, cluster in enumerate(scan.clusters):
        if position < NAMED_CLUSTERS:
            names.append(f"{position + 1}: {_strength(cluster)}, {p_is(cluster.pvalue)}")
        else:
            names.append(f"further {'high' if cluster.high else 'low'} clusters")
        palette[names[-1]] = cluster_colour(scan, position)
    labels = np.array(names, object)[scan.labels.to_numpy()]
    return Theme(labels, palette | {"no cluster": canvas.BLANK})

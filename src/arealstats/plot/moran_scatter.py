"""The Moran scatterplot."""

from __future__ import annotations

from typing import Literal, overload

import numpy as np
import pandas as pd

from arealstats.autocorr.regression.influence import influence_on_line
from arealstats.core import checks
from arealstats.core.alignment.arrays import as_vector
from arealstats.core.alignment.ids import warn_if_shifted
from arealstats.core.errors import InputError
from arealstats.core.results import ResultFrame
from arealstats.core.stand_ins import Axes
from arealstats.core.types import Floats, Labels, Values
from arealstats.plot import canvas
from arealstats.plot.canvas import chart, dot_size
from arealstats.plot.parameters import documented
from arealstats.weights.operations import usable_weights
from arealstats.weights.structure import WeightsLike

_MOST_LABELS = 20


def fitted_line(x: Floats, lag: Floats) -> tuple[float, Floats, Floats]:
    """Return the slope of the lags on values that vary, and the x and y of the line's ends."""
    slope, ends = np.cov(x, lag)[0, 1] / x.var(ddof=1), np.array([x.min(), x.max()])
    return slope, ends, lag.mean() + slope * (ends - x.mean())


def lag_scatter(
    x: Floats,
    lag: Floats,
    label: str,
    ax: Axes | None,
    dots: canvas.Colours = canvas.DOT,
    line: str = canvas.INK,
) -> Axes:
    """Draw values against their spatial lags, with the means and the fitted line."""
    ax, known = chart(ax, label, f"spatial lag of {label}"), ~np.isnan(x + lag)
    x, lag = x[known], lag[known]
    ax.axvline(x.mean(), color=canvas.MISSING, linestyle="--", linewidth=0.8)
    ax.axhline(lag.mean(), color=canvas.MISSING, linestyle="--", linewidth=0.8)
    ax.scatter(x, lag, dot_size(len(x)), dots, alpha=0.75, linewidths=0)
    if np.ptp(x) > 0:
        slope, *ends = fitted_line(x, lag)
        ax.plot(*ends, color=line, label=f"slope {slope:.3f}")
        # The search for the best place is slow among many points.
        ax.legend(frameon=False, loc="best" if len(x) <= 1000 else "upper left")
    return ax


def draw_influence(
    table: pd.DataFrame, ax: Axes | None = None, label: str = "x", named: bool = True
) -> Axes:
    """Draw the table of `moran_plot`, and mark the areas that sway the line."""
    ax = lag_scatter(table["x"].to_numpy(), table["wx"].to_numpy(), label, ax)
    marked = table[table["is_inf"]]
    if len(marked):
        ax.scatter(
            marked["x"],
            marked["wx"],
            2 * dot_size(len(table)),
            label="influential",
            marker="D",
            facecolors="none",
            edgecolors=canvas.INK,
            linewidths=0.7,
        )
        ax.legend(frameon=False)
    chosen = marked.nlargest(_MOST_LABELS if named else 0, "cook_d")
    places = chosen[["x", "wx"]].to_numpy() / np.ptp([ax.get_xlim(), ax.get_ylim()], axis=1)
    for k, row in enumerate(chosen.itertuples()):
        crowded = bool((np.abs(places[:k] - places[k]) < 0.03).all(axis=1).any())
        side = -1 if (row.x > table["x"].mean()) != crowded else 1
        ax.annotate(
            str(row.labels),
            (row.x, row.wx),
            (6 * side, 0),
            textcoords="offset points",
            ha="left" if side > 0 else "right",
            va="center",
            fontsize=8,
            parse_math=False,
        )
    return ax


@overload
def moran_plot(
    x: Values,
    listw: WeightsLike,
    y: Values | None = ...,
    *,
    zero_policy: bool | None = ...,
    labels: Labels | bool | None = ...,
    label: str | None = ...,
    xlab: str | None = ...,
    ylab: str | None = ...,
    plot: Literal[True] = ...,
    return_df: Literal[False] = ...,
    ax: Axes | None = ...,
) -> Axes: ...
@overload
def moran_plot(
    x: Values,
    listw: WeightsLike,
    y: Values | None = ...,
    *,
    zero_policy: bool | None = ...,
    labels: Labels | bool | None = ...,
    label: str | None = ...,
    xlab: str | None = ...,
    ylab: str | None = ...,
    plot: Literal[False],
    return_df: bool = ...,
    ax: Axes | None = ...,
) -> ResultFrame: ...
@overload
def moran_plot(
    x: Values,
    listw: WeightsLike,
    y: Values | None = ...,
    *,
    zero_policy: bool | None = ...,
    labels: Labels | bool | None = ...,
    label: str | None = ...,
    xlab: str | None = ...,
    ylab: str | None = ...,
    plot: bool = ...,
    return_df: Literal[True],
    ax: Axes | None = ...,
) -> ResultFrame: ...
@documented
def moran_plot(
    x: Values,
    listw: WeightsLike,
    y: Values | None = None,
    *,
    zero_policy: bool | None = None,
    labels: Labels | bool | None = None,
    label: str | None = None,
    xlab: str | None = None,
    ylab: str | None = None,
    plot: bool = True,
    return_df: bool = False,
    ax: Axes | None = None,
) -> Axes | ResultFrame:
    """Draw the Moran scatterplot, whose slope is I for style W (R: ``moran.plot``; Anselin 1996).

    Areas that sway the line are marked, and the 20 that sway it most are named.

    Parameters
    ----------
    x : array or Series
        The value in each area.
    y : array or Series, optional
        A second variable, whose lag takes the place of that of `x`.
    labels : sequence, Series or bool, optional
        The areas' names; by default their ids. False names none in the figure.
    label : str, optional
        The variable's name on the axes; by default that of a Series.
    xlab, ylab : str, optional
        The whole text of each axis.
    plot : bool
        False draws nothing, and returns the table.
    return_df : bool
        Return the table, as R does, after drawing.

    Returns
    -------
    Axes or DataFrame
        The axes, or a table by id: ``x``, the lag ``wx``, ``labels``, the leverage ``hat``, and
        the effects of leaving the area out on the intercept (``dfb_1_``), the slope (``dfb_x``),
        its own fit (``dffit``), the precision (``cov_r``) and all fits (``cook_d``). ``is_inf``
        says whether any of those is large.

    Examples
    --------
    >>> city = ar.load_example("columbus")
    >>> lw = ar.nb2listw(ar.poly2nb(city))
    >>> ax = ar.moran_plot(city.CRIME, lw)
    >>> ar.moran_plot(city.CRIME, lw, plot=False).query("is_inf").index.tolist()
    [6, 10, 19, 29]
    """
    weights = usable_weights(listw, zero_policy)
    ids, plot = weights.ids, checks.flag("plot", plot)
    returns_table = checks.flag("return_df", return_df) or not plot
    if returns_table and len(ids) < 3:
        raise InputError(f"the influence measures need at least 3 areas; got {len(ids)}")
    values = as_vector("x", x, ids)
    lag = weights.sparse @ (values if y is None else as_vector("y", y, ids))
    names = canvas.checked_labels(
        "labels", None if isinstance(labels, bool | np.bool_) else labels, ids
    )
    measures = influence_on_line(values, lag)  # the figure needs these too, to mark the areas
    points = {"x": values, "wx": lag, "is_inf": measures.pop("is_inf")}
    if plot:
        label = label or canvas.name_of(x, "x")
        drawn = pd.DataFrame(
            points | {"labels": pd.Series(names, dtype=object), "cook_d": measures["cook_d"]}
        )
        axes: Axes = draw_influence(drawn, ax, label, labels is not False)
        axes.set_xlabel(label if xlab is None else xlab, parse_math=False)
        lagged = f"spatial lag of {label if y is None else canvas.name_of(y, 'y')}"
        axes.set_ylabel(lagged if ylab is None else ylab, parse_math=False)
        if not returns_table:
            return axes
    warn_if_shifted(x, ids)
    texts = [str(name) for name in names]
    return ResultFrame.build("moran_plot", ids, {**points, "labels": texts, **measures})

"""Moran scatterplots that show the lag at which each area turns significant (Westerholt 2024)."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import ndtri

from arealstats.autocorr.inputs import read_sample
from arealstats.core import checks
from arealstats.core.alignment.arrays import as_matrix, as_vector
from arealstats.core.alignment.foreign import as_pandas
from arealstats.core.alignment.ids import warn_if_shifted
from arealstats.core.errors import InputError
from arealstats.core.interface.docstrings import Glossary
from arealstats.core.stand_ins import Axes
from arealstats.core.types import Bools, Floats, Labels, Values
from arealstats.plot import canvas, parameters
from arealstats.plot.moran_scatter import lag_scatter
from arealstats.weights.structure import WeightsLike

documented = Glossary(
    """
x : array or Series
    The value in each area.
locmoran : DataFrame
    The result of `localmoran` or `localmoran_perm` for `x`.
alpha : float
    The level of each area's one-sided test.
adjusted_p : array or Series, optional
    Adjusted p-values. The critical deviate is then the least of those at or below alpha/2.
xlab, ylab : str, optional
    The titles of the axes.
plot : bool
    False only returns the table.
""",
    """
pd.DataFrame
    By id: ``labels``; ``x``; ``wx``, the lag of the centred values; ``b``, the critical lag; and
    ``line_lengths``, the gap between those two.
""",
    base=parameters.documented,
)
_COLOURS = {True: canvas.VERMILION, False: canvas.BLUE}  # by whether an area is like its neighbours


class _Limits(NamedTuple):
    table: pd.DataFrame
    sides: Floats  # two rows: the sign of each centred value, and of its centred lag
    significant: Bools


def _limits(
    x: Values,
    listw: WeightsLike,
    locmoran: pd.DataFrame,
    *,
    alpha: float,
    adjusted_p: Values | None,
    zero_policy: bool | None,
) -> _Limits:
    """Find the lag at which each area's local Moran statistic would turn significant."""
    sample = read_sample(listw, zero_policy, x=x)
    alpha = checks.number("alpha", alpha, above=0, below=1)
    ids, values, moments = sample.weights.ids, sample.x, ["expectation", "variance", "z"]
    locmoran = as_pandas(locmoran, ids)
    if not isinstance(locmoran, pd.DataFrame) or not set(moments) <= set(locmoran):
        raise InputError("locmoran must be the result of localmoran or localmoran_perm")
    mean, variance, z = as_matrix("locmoran", locmoran[moments], ids, allow_nan=True).T
    critical = abs(ndtri(alpha))
    if adjusted_p is not None:
        passed = as_vector("adjusted_p", adjusted_p, ids, allow_nan=True) <= alpha / 2
        if not passed.any():
            raise InputError("no adjusted_p is at or below alpha/2, so there is no critical value")
        critical = np.abs(z[passed]).min()
    centred = values - values.mean()
    lag = sample.weights.sparse @ centred
    sides = np.sign([centred, lag - lag.mean()])
    sign = np.where(sides[0] * sides[1] < 0, -1, 1)
    with np.errstate(all="ignore"):
        limit = (mean + sign * critical * np.sqrt(variance)) * values.var(ddof=1) / centred
    warn_if_shifted(x, ids)
    columns = {"x": values, "wx": lag, "b": limit, "line_lengths": np.abs(lag - limit)}
    table = pd.DataFrame({"labels": ids.map(str), **columns}, ids)
    return _Limits(table, sides, sign * z >= critical)


def _scatter(
    table: pd.DataFrame, x: Values, xlab: str | None, ylab: str | None, ax: Axes | None
) -> Axes:
    """Draw the plain scatterplot. An area near the mean has a distant limit, which is cut off."""
    name, lag = canvas.name_of(x, "x"), table["wx"].to_numpy()
    ax = lag_scatter(table["x"].to_numpy(), lag, name, ax, canvas.MISSING, canvas.INK)
    ax.set_ylim(lag.min() - np.ptp(lag) / 2, lag.max() + np.ptp(lag) / 2)
    return canvas.chart(ax, xlab or name, ylab or f"spatial lag of centred {name}")


@documented
def moran_plot_drop(
    x: Values,
    listw: WeightsLike,
    locmoran: pd.DataFrame,
    *,
    alpha: float = 0.05,
    adjusted_p: Values | None = None,
    significant: bool = True,
    labels: Labels | bool | None = None,
    xlab: str | None = None,
    ylab: str | None = None,
    zero_policy: bool | None = None,
    plot: bool = True,
    ax: Axes | None = None,
) -> pd.DataFrame:
    """Draw a line from each area to its critical lag (R: ``moran.plot.drop``).

    Parameters
    ----------
    significant : bool
        Draw the lines of the significant areas; False draws those of the others.
    labels : sequence, Series or bool, optional
        Names for the areas that have a line; True uses their ids.

    Examples
    --------
    >>> city = ar.load_example("columbus")
    >>> lw = ar.nb2listw(ar.poly2nb(city))
    >>> table = ar.moran_plot_drop(city.CRIME, lw, ar.localmoran(city.CRIME, lw))
    """
    table, sides, passed = _limits(
        x, listw, locmoran, alpha=alpha, adjusted_p=adjusted_p, zero_policy=zero_policy
    )
    if not isinstance(labels, bool):
        table["labels"] = canvas.labels_for("labels", labels, table.index)
    shown = (passed == checks.flag("significant", significant)) & sides.all(axis=0)
    if checks.flag("plot", plot):
        ax, rows = _scatter(table, x, xlab, ylab, ax), table[shown]
        colours = [_COLOURS[alike] for alike in (sides[0] == sides[1])[shown]]
        ax.vlines(rows["x"], rows["wx"], rows["b"], colours, alpha=0.5)
        ax.scatter(rows["x"], rows["wx"], canvas.dot_size(len(table)), colours, zorder=3)
        if labels is not None and labels is not False:
            canvas.label_points(ax, rows[["x", "wx"]].to_numpy(), rows["labels"])
    return table


@documented
def moran_plot_seismogram(
    x: Values,
    listw: WeightsLike,
    locmoran: pd.DataFrame,
    *,
    alpha: float = 0.05,
    adjusted_p: Values | None = None,
    xlab: str | None = None,
    ylab: str | None = None,
    zero_policy: bool | None = None,
    plot: bool = True,
    ax: Axes | None = None,
) -> pd.DataFrame:
    """Join the critical lags in each quadrant by a line (R: ``moran.plot.seismogram``).

    A spike marks an area whose weights differ from those of others with much the same value.

    Examples
    --------
    >>> city = ar.load_example("columbus")
    >>> lw = ar.nb2listw(ar.poly2nb(city))
    >>> table = ar.moran_plot_seismogram(city.CRIME, lw, ar.localmoran(city.CRIME, lw))
    """
    table, sides, _ = _limits(
        x, listw, locmoran, alpha=alpha, adjusted_p=adjusted_p, zero_policy=zero_policy
    )
    if checks.flag("plot", plot):
        ax = _scatter(table, x, xlab, ylab, ax)
        for own, lag in ((1, 1), (1, -1), (-1, -1), (-1, 1)):
            rows = table[(sides[0] == own) & (sides[1] == lag)].sort_values("x")
            ax.plot(rows["x"], rows["b"], color=_COLOURS[own == lag], linewidth=1)
    return table

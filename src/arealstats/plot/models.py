"""The figures of a fitted model: its residuals, and its impacts."""

from __future__ import annotations

import numpy as np
import pandas as pd

from arealstats.core.alignment.foreign import as_pandas
from arealstats.core.errors import InputError
from arealstats.core.stand_ins import Axes
from arealstats.core.types import Coordinates, Floats
from arealstats.core.wording import number
from arealstats.io.output.attaching import fit_by_area
from arealstats.plot import canvas, result_themes
from arealstats.plot.parameters import documented
from arealstats.regression.effects import KINDS
from arealstats.regression.fitted import specification_of
from arealstats.regression.model import SpatialModel

# The colour and the marker of each kind of impact.
_MARKS = {
    "direct": (canvas.BLUE, "o"),
    "indirect": (canvas.ORANGE, "s"),
    "total": (canvas.INK, "D"),
}
_ROWS_PER_TERM = len(KINDS) + 1  # the last is a gap


@documented
def plot_residuals(
    model: SpatialModel, areas: Coordinates | None = None, *, ax: Axes | None = None
) -> Axes:
    """Map a model's residuals, or without the map draw them against the fitted values.

    An area is warm if its response is above the fit, cool if it is below, and grey if the model
    left it out. The classes break at a half, one and two times the residuals' root mean square.

    Parameters
    ----------
    model : SpatialModel
        A fitted model.

    Examples
    --------
    >>> city = ar.load_example("columbus")
    >>> ax = ar.plot_residuals(ar.lm("CRIME ~ INC + HOVAL", city), city)
    """
    specification_of(model)
    table = fit_by_area(model)
    if areas is not None:
        return result_themes.residuals(model).draw(ax, canvas.shapes_of(areas, table))
    ax = canvas.chart(ax, "fitted", "observed minus fitted")
    ax.axhline(0, color=canvas.MISSING, linestyle="--")
    ax.scatter(table["fitted"], table["residual"], canvas.dot_size(len(table)), canvas.BLUE)
    return ax


def impacts_height(terms: int) -> float:
    """Return the height, in inches, that the impacts of so many terms need."""
    return 1.2 + 0.75 * terms


def _estimates_and_limits(impacts: object) -> Floats:
    """Return the estimates and the two limits, each by term and kind. Absent limits are NaN."""
    if not (isinstance(impacts, pd.DataFrame) and set(KINDS) <= set(impacts) and len(impacts)):
        raise InputError(
            "impacts must be a table from impacts(), with the columns direct, indirect and total"
        )
    columns = ([f"{kind}{ending}" for kind in KINDS] for ending in ("", "_low", "_high"))
    return np.array([impacts.reindex(columns=names).to_numpy(float) for names in columns])


def _written(estimate: float, low: float, high: float) -> str:
    limits = "" if np.isnan(low) else f"  ({number(low)} to {number(high)})"
    return f"{number(estimate)}{limits}"


@documented
def plot_impacts(impacts: pd.DataFrame, *, ax: Axes | None = None) -> Axes:
    """Draw each term's direct, indirect and total impact, with any 95% limits.

    The terms have different units, so each has a scale of its own, and they share only the line at
    0. The figures stand at the right.

    Parameters
    ----------
    impacts : DataFrame
        The result of `impacts`, or some of its rows.

    Examples
    --------
    >>> city = ar.load_example("columbus")
    >>> fit = ar.lagsarlm("CRIME ~ INC + HOVAL", city, ar.nb2listw(ar.poly2nb(city)))
    >>> ax = ar.plot_impacts(ar.impacts(fit, r=999, seed=1))
    """
    impacts = as_pandas(impacts)
    figures = _estimates_and_limits(impacts)
    reach = np.nanmax(np.abs(figures), axis=(0, 2), initial=0, keepdims=True)
    estimates, lows, highs = figures / np.where(reach > 0, reach, 1)
    rows = _ROWS_PER_TERM * np.arange(len(impacts))[:, None] + np.arange(len(KINDS))
    subject = "impact" if np.isnan(lows).all() else "impact and 95% limits"
    ax = canvas.axes(ax, (6.5, impacts_height(len(impacts))))
    ax = canvas.chart(ax, f"{subject}; each term has its own scale", "")
    ax.axvline(0, color=canvas.MISSING, linestyle="--")
    for k, (kind, (colour, marker)) in enumerate(_MARKS.items()):
        ax.hlines(rows[:, k], lows[:, k], highs[:, k], colour)
        ax.plot(estimates[:, k], rows[:, k], marker, color=colour, label=kind)
    for gap in rows[:-1, -1] + 1:
        ax.axhline(gap, color=canvas.NULL, linewidth=0.6)
    ax.set(xlim=(-1.08, 1.08), ylim=(rows.max() + 1, -1))
    ax.set_xticks([0], ["0"])
    ax.set_yticks(rows[:, 1], map(str, impacts.index), parse_math=False)
    margin = ax.secondary_yaxis("right")
    margin.set_yticks(rows.ravel(), [_written(*row) for row in figures.reshape(3, -1).T], size=9)
    margin.spines["right"].set_visible(False)
    margin.tick_params(length=0)
    ax.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=len(KINDS), frameon=False)
    return ax

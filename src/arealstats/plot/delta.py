"""The figures of Bavaud's δ. Each area is a circle whose area follows its regional weight."""

from __future__ import annotations

import numpy as np
import pandas as pd

from arealstats.autocorr.global_tests.delta import (
    SpatialDelta,
    as_delta,
    coordinates,
    factorial_coordinates,
    feature_kernel,
    spatial_kernel,
)
from arealstats.core import checks
from arealstats.core.alignment.arrays import as_vector
from arealstats.core.errors import InputError
from arealstats.core.interface.docstrings import Glossary
from arealstats.core.stand_ins import Axes
from arealstats.core.types import Array, Floats, Labels, Values
from arealstats.plot import canvas, parameters
from arealstats.weights.adjusted import AdjustedWeights

documented = Glossary(
    """
x : SpatialDelta
    The result of `spatialdelta`.
cols : pair of int
    The axes to draw, counted from 0.
mult : pair of float
    Multiply the axes by these; -1 turns one round.
names : sequence or Series, optional
    The areas' labels; by default their ids.
largest : int
    Label only this many areas, those with the greatest regional weights.
""",
    base=parameters.documented,
)


def _circles(
    x: SpatialDelta,
    xy: Floats,
    titles: list[str],
    *,
    names: Labels | None,
    largest: int,
    ax: Axes | None,
) -> Axes:
    """Draw a circle for each area, and name the largest."""
    shares, ids = x.weights.regional_weights, x.weights.ids
    labels = canvas.labels_for("names", names, ids)
    named = np.argsort(-shares, kind="stable")[: checks.integer("largest", largest)]
    ax, sizes = canvas.chart(ax, *titles), 8 * canvas.dot_size(len(ids)) * shares / shares.max()
    ax.scatter(
        xy[:, 0], xy[:, 1], sizes, canvas.SKY, edgecolors=canvas.BLUE, linewidths=0.5, alpha=0.8
    )
    canvas.label_points(ax, xy[named], labels[named])
    return ax


def _chosen_axes(
    places: pd.DataFrame, kind: str, cols: tuple[int, int], mult: tuple[float, float]
) -> tuple[Floats, list[str]]:
    """Return the two chosen columns of coordinates, scaled, and their titles."""
    if np.shape(cols) != (2,) or np.shape(mult) != (2,):
        raise InputError("cols and mult must each be a pair of numbers")
    chosen = [checks.integer("cols", col, high=len(places) - 1) for col in cols]
    titles = [f"{kind} coordinate {col + 1}" for col in chosen]
    return places.to_numpy()[:, chosen] * np.array(mult), titles


def _with_zero_lines(ax: Axes) -> Axes:
    ax.axhline(0, color=canvas.MISSING, linestyle="--", linewidth=0.8, zorder=0)
    ax.axvline(0, color=canvas.MISSING, linestyle="--", linewidth=0.8, zorder=0)
    return ax


def _scree(eigenvalues: Array, ax: Axes | None) -> Axes:
    ax = canvas.chart(ax, "rank", "eigenvalue")
    ax.bar(np.arange(len(eigenvalues)) + 1, np.sort(eigenvalues)[::-1], color=canvas.BLUE)
    return ax


@documented
def plot_spatialcoords(
    x: SpatialDelta,
    *,
    cols: tuple[int, int] = (0, 1),
    mult: tuple[float, float] = (1, 1),
    power: int = 1,
    names: Labels | None = None,
    largest: int = 6,
    ax: Axes | None = None,
) -> Axes:
    """Draw the map that the spatial weights imply (R: ``plot_spatialcoords``).

    Parameters
    ----------
    power : int
        The number of steps of the walk that the weights describe.

    Examples
    --------
    >>> x = np.arange(25) % 7
    >>> weights = ar.metropolis_hastings_weights(ar.cell2nb(5, 5), x + 1)
    >>> ax = ar.plot_spatialcoords(ar.spatialdelta((x[:, None] - x) ** 2, weights))
    """
    kernel = spatial_kernel(as_delta(x).weights)
    kernel = np.linalg.matrix_power(kernel, checks.integer("power", power, low=1))
    xy, titles = _chosen_axes(coordinates(kernel, x.weights), "spatial", cols, mult)
    return _with_zero_lines(_circles(x, xy, titles, names=names, largest=largest, ax=ax))


@documented
def plot_factorialcoords(
    x: SpatialDelta,
    *,
    cols: tuple[int, int] = (0, 1),
    mult: tuple[float, float] = (1, 1),
    names: Labels | None = None,
    largest: int = 6,
    ax: Axes | None = None,
) -> Axes:
    """Draw the areas at their `factorial_coordinates` (R: ``plot_factorialcoords``).

    Examples
    --------
    >>> x = np.arange(25) % 7
    >>> weights = ar.metropolis_hastings_weights(ar.cell2nb(5, 5), x + 1)
    >>> ax = ar.plot_factorialcoords(ar.spatialdelta((x[:, None] - x) ** 2, weights))
    """
    xy, titles = _chosen_axes(factorial_coordinates(x), "factorial", cols, mult)
    return _with_zero_lines(_circles(x, xy, titles, names=names, largest=largest, ax=ax))


@documented
def plot_moran(
    x: SpatialDelta,
    y: Values,
    *,
    names: Labels | None = None,
    largest: int = 6,
    ax: Axes | None = None,
) -> Axes:
    """Draw a variable against its lag by δ's weights (R: ``plot_moran``); see also `moran_plot`.

    Parameters
    ----------
    y : array or Series
        The value in each area. As in R, the line is fitted without the regional weights.

    Examples
    --------
    >>> x = np.arange(25) % 7
    >>> weights = ar.metropolis_hastings_weights(ar.cell2nb(5, 5), x + 1)
    >>> ax = ar.plot_moran(ar.spatialdelta((x[:, None] - x) ** 2, weights), x)
    """
    values, name = as_vector("y", y, as_delta(x).weights.ids), canvas.name_of(y, "y")
    xy = np.column_stack([values, x.weights.matrix @ values])
    ax = _circles(x, xy, [name, f"lagged {name}"], names=names, largest=largest, ax=ax)
    if np.ptp(values):
        line, ends = np.polyfit(values, xy[:, 1], 1), np.array([values.min(), values.max()])
        ax.plot(ends, np.polyval(line, ends), color=canvas.VERMILION, label=f"slope {line[0]:.4f}")
        ax.legend(frameon=False)
    return ax


@documented
def plot_spatialscree(x: SpatialDelta | AdjustedWeights, *, ax: Axes | None = None) -> Axes:
    """Draw the eigenvalues of the spatial weights (R: ``plot_spatialscree``).

    Parameters
    ----------
    x : SpatialDelta or AdjustedWeights
        The test, or its weights.

    Examples
    --------
    >>> x = np.arange(25) % 7
    >>> weights = ar.metropolis_hastings_weights(ar.cell2nb(5, 5), x + 1)
    >>> ax = ar.plot_spatialscree(ar.spatialdelta((x[:, None] - x) ** 2, weights))
    """
    weights = x if isinstance(x, AdjustedWeights) else as_delta(x).weights
    return _scree(np.linalg.eigvals(weights.matrix).real, ax)


@documented
def plot_factorialscree(x: SpatialDelta, *, ax: Axes | None = None) -> Axes:
    """Draw the inertia on each axis of the features (R: ``plot_factorialscree``).

    Examples
    --------
    >>> x = np.arange(25) % 7
    >>> weights = ar.metropolis_hastings_weights(ar.cell2nb(5, 5), x + 1)
    >>> ax = ar.plot_factorialscree(ar.spatialdelta((x[:, None] - x) ** 2, weights))
    """
    shares = as_delta(x).weights.regional_weights
    return _scree(np.linalg.eigvalsh(feature_kernel(x.products, shares)), ax)

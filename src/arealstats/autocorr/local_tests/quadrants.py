"""Pieces that the local tests share: standardising, and naming quadrants."""

import numpy as np
import pandas as pd
from pandas.api.extensions import ExtensionArray

from arealstats.autocorr.results import normal_pvalue
from arealstats.core.arithmetic import r_mean
from arealstats.core.errors import name_areas, warn
from arealstats.core.types import Floats
from arealstats.weights.structure import Weights

_QUADRANTS = np.array(["Low-Low", "High-Low", "Low-High", "High-High", None], object)


def difference(a: float | Floats, b: float | Floats) -> Floats:
    """Subtract, giving exactly 0 where the result is only rounding."""
    return np.where(np.abs(a - b) <= 1e-12 * np.abs(a), 0.0, a - b)


def known_mean(values: Floats) -> float:
    """Return the mean of the values that are not missing."""
    return r_mean(values[~np.isnan(values)])


def standard_columns(
    weights: Weights,
    statistic: Floats,
    mean: Floats,
    variance: Floats,
    alternative: str,
    z: Floats | None = None,
) -> dict[str, Floats]:
    """Return the five columns of a local test; without a positive variance, z and p are NaN."""
    with np.errstate(all="ignore"):
        z = np.where(
            variance > 0, (statistic - mean) / np.sqrt(variance) if z is None else z, np.nan
        )
    constant = (variance <= 0) & ~weights.neighbours.islands & (statistic != 0)
    if constant.any():
        warn(
            "the statistic has zero variance, and so no p-value, in "
            f"{name_areas(weights.ids, constant)}: "
            "either all other areas are neighbours or they all have the same value"
        )
    pvalue = normal_pvalue(z, alternative)
    return {
        "statistic": statistic,
        "expectation": mean,
        "variance": variance,
        "z": z,
        "pvalue": pvalue,
    }


def quadrants(own: Floats, own_split: float, lag: Floats, lag_split: float) -> ExtensionArray:
    """Name each area "High-Low" and so on; a value equal to its split is low."""
    places = np.where(own > own_split, 1, 0) + np.where(lag > lag_split, 2, 0)  # in `_QUADRANTS`
    places[np.isnan(own + lag)] = len(_QUADRANTS) - 1
    return pd.Series(_QUADRANTS).array.take(places)


def quadrant_columns(
    x: Floats, centre: float, lag: Floats, z: Floats, z_lag: Floats
) -> tuple[ExtensionArray, dict[str, ExtensionArray | Floats]]:
    """Return the quadrants split at the means, and as extras the other splits and the scatter."""
    extras = {
        "quadrant_median": quadrants(x, float(np.nanmedian(x)), lag, float(np.nanmedian(lag))),
        "quadrant_pysal": quadrants(z, 0, z_lag, 0),
        "x": x,
        "lag": lag,
    }
    return quadrants(x, centre, lag, known_mean(lag)), extras

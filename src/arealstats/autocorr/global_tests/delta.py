"""Bavaud's (2024) δ: autocorrelation of any dissimilarity, among areas of unequal size."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from arealstats.autocorr.analytic import analytic_test
from arealstats.autocorr.parameters import documented
from arealstats.autocorr.results import AnalyticTest, normal_pvalue
from arealstats.core import checks
from arealstats.core.errors import InputError, name_areas, warn
from arealstats.core.types import Alternative, Floats, Matrix, Values
from arealstats.weights.adjusted import (
    AdjustedWeights,
    dense_links,
    ids_of_links,
    scalar_products,
    shares_of,
)
from arealstats.weights.structure import WeightsLike


@dataclass(frozen=True, repr=False, kw_only=True)
class SpatialDelta(AnalyticTest):
    """A test of δ, which is ``estimate``.

    Attributes
    ----------
    skewness, kurtosis : float
        The shape of δ under the null; the kurtosis is the excess.
    weights : AdjustedWeights
        The spatial and the regional weights.
    products : ndarray of shape (n, n)
        The areas' scalar products, from the dissimilarities.
    spectra : dict
        What R's ``summary`` prints of the features (``lambdabar``, ``nu``, ``kappa``,
        ``alphalambda``, ``gammalambda``) and of the weights (``mubar``, ``varI``, ``alphamu``,
        ``gammamu``).
    """

    skewness: float
    kurtosis: float
    weights: AdjustedWeights = field(compare=False)
    products: Floats = field(compare=False)
    spectra: dict[str, float] = field(compare=False)


def feature_kernel(products: Floats, shares: Floats) -> Floats:
    """Return the kernel of the features, whose trace is their inertia."""
    return products * np.sqrt(np.outer(shares, shares))


def spatial_kernel(weights: AdjustedWeights) -> Floats:
    """Return the kernel of the weights: their symmetric form, without its constant part."""
    root = np.sqrt(weights.regional_weights)
    return root[:, None] * weights.matrix / root - np.outer(root, root)


def _spectrum(kernel: Floats) -> tuple[np.float64, np.float64, np.float64, np.float64]:
    """Return the mean, variance, skewness and excess kurtosis of the n - 1 free eigenvalues."""
    free = len(kernel) - 1
    mean = np.trace(kernel) / free
    centred = kernel - mean * np.eye(free + 1)  # which moves the fixed zero to -mean
    square = centred @ centred
    traces = np.trace(square), (square * centred.T).sum(), (square * square.T).sum()
    second, third, fourth = ((t - (-mean) ** k) / free for k, t in enumerate(traces, start=2))
    second = second if second > 1e-13 * mean**2 else np.float64(0)
    return mean, second, third / second**1.5, fourth / second**2 - 3


def _read_weights(
    links: object, regional_weights: object, dissimilarities: object
) -> AdjustedWeights:
    if regional_weights is None:
        if isinstance(links, AdjustedWeights):
            return links
        raise InputError("regional_weights must be given, unless the spatial weights hold them")
    name = "adjusted_spatial_weights"
    ids = ids_of_links(name, links, regional_weights, dissimilarities)
    matrix, shares = dense_links(name, links, ids), shares_of(regional_weights, ids)
    flows = shares[:, None] * matrix
    off = (np.abs(matrix.sum(axis=1) - 1) > 1e-4) | (
        np.abs(flows - flows.T).max(axis=1) > 1e-4 * shares
    )
    if off.any():
        warn(
            f"the spatial weights are not adjusted to regional_weights in {name_areas(ids, off)}, "
            "so the moments of delta do not hold; make them with metropolis_hastings_weights"
        )
    return AdjustedWeights(matrix, shares, ids)


@documented
def spatialdelta(
    dissimilarity_matrix: Matrix,
    adjusted_spatial_weights: AdjustedWeights | Matrix | WeightsLike,
    regional_weights: Values | None = None,
    *,
    alternative: Alternative = "greater",
) -> SpatialDelta:
    """Test Bavaud's δ, a Moran's I for many variables and weighted areas (R: ``spatialdelta``).

    Parameters
    ----------
    dissimilarity_matrix : array or DataFrame
        The squared distance between the features of each pair of areas.
    adjusted_spatial_weights : AdjustedWeights, matrix or Weights
        As from `metropolis_hastings_weights`, or another function that makes `AdjustedWeights`.
    regional_weights : array or Series, optional
        Each area's size; by default those that the spatial weights were made with.

    Returns
    -------
    SpatialDelta
        The index is ``estimate``, and ``statistic`` its standard deviate.

    Examples
    --------
    >>> x = np.array([1, 2, 3, 6, 9])
    >>> weights = ar.metropolis_hastings_weights(ar.cell2nb(1, 5), [1, 2, 2, 2, 1])
    >>> round(ar.spatialdelta((x[:, None] - x) ** 2, weights).estimate, 4)
    0.6154
    """
    alternative = checks.alternative(alternative)
    weights = _read_weights(adjusted_spatial_weights, regional_weights, dissimilarity_matrix)
    n, shares = np.float64(len(weights.ids)), weights.regional_weights
    apart = dense_links("dissimilarity_matrix", dissimilarity_matrix, weights.ids)
    if n < 4:
        raise InputError(f"delta needs at least 4 areas; got {n:g}")
    if (apart < 0).any() or np.diag(apart).any() or not np.allclose(apart, apart.T, atol=0):
        raise InputError(
            "dissimilarity_matrix must be symmetric and not negative, with a diagonal of 0"
        )
    if not apart.any():
        raise InputError("dissimilarity_matrix is all 0, so the statistic is undefined")
    products = scalar_products(apart, shares)
    features, space = feature_kernel(products, shares), spatial_kernel(weights)
    with np.errstate(all="ignore"):
        size, x_variance, x_skew, x_excess = _spectrum(features)
        mean, w_variance, w_skew, w_excess = _spectrum(space)
        of_weights, of_features = 2 * w_variance / (n + 1), x_variance / (size**2 * (n - 2))
        skewness = np.sqrt(8 * (n - 2) * (n + 1)) / ((n - 3) * (n + 3)) * w_skew * x_skew
        terms = (
            (n * n - n + 2) * w_excess * x_excess
            + (n * n - 2 * n + 13) * (w_excess + x_excess)
            - np.polyval([5, -57, 25, 169], n) / ((n - 2) * (n - 1))
        )
        kurtosis = 12 * (n - 2) * (n + 1) * terms / np.prod(n + np.array([-4, -3, -1, 0, 3, 5]))
    delta = (space * features.T).sum() / np.trace(features)
    test = analytic_test(
        delta,
        mean,
        of_weights * of_features,
        alternative=alternative,
        method="Bavaud delta normal approximation",
        label="delta",
    )
    spectra = {"lambdabar": size, "nu": (n - 1) / (1 + x_variance / size**2), "kappa": of_features}
    spectra |= {"alphalambda": x_skew, "gammalambda": x_excess, "mubar": mean, "varI": of_weights}
    spectra |= {"alphamu": w_skew, "gammamu": w_excess}
    return SpatialDelta(
        **vars(test),
        skewness=float(skewness),
        kurtosis=float(kurtosis),
        weights=weights,
        products=products,
        spectra={name: float(value) for name, value in spectra.items()},
    )


def as_delta(x: object) -> SpatialDelta:
    """Refuse anything but the result of `spatialdelta`."""
    if not isinstance(x, SpatialDelta):
        raise InputError(f"x must be the result of spatialdelta; got {type(x).__name__}")
    return x


@documented
def cornish_fisher(x: SpatialDelta) -> SpatialDelta:
    """Correct the test of δ for its skewness and kurtosis (R: ``cornish_fisher``).

    As in R, the correction is subtracted from a positive deviate and added to a negative one.

    Parameters
    ----------
    x : SpatialDelta
        The result of `spatialdelta`.

    Returns
    -------
    SpatialDelta
        With a new deviate and p-value; or as it was, with a warning, where the expansion fails.

    Examples
    --------
    >>> x = np.arange(25) % 7
    >>> weights = ar.iterative_proportional_fitting_weights(ar.cell2nb(5, 5), (x + 1) ** 2)
    >>> ar.cornish_fisher(ar.spatialdelta((x[:, None] - x) ** 2, weights)).method
    'Bavaud delta under the Cornish-Fisher correction'
    """
    title, test = "Bavaud delta under the Cornish-Fisher correction", as_delta(x)
    if test.method == title:
        return test
    z, s, k = test.statistic, test.skewness / 6, test.kurtosis / 24
    # The expansion is a cubic in z, and of use only where it keeps rising. This is R's bound.
    if not s * s <= (3 * k - 6 * s * s) * (1 - 3 * k - 5 * s * s):
        warn("the Cornish-Fisher expansion does not hold for this shape, so the test is unchanged")
        return test
    shift = s * (z * z - 1) + k * (z**3 - 3 * z) - s * s * (2 * z**3 - 5 * z)
    z = z - shift if z > 0 else z + shift
    return replace(
        test, statistic=z, pvalue=float(normal_pvalue(z, test.alternative)), method=title
    )


@documented
def localdelta(x: SpatialDelta) -> pd.Series:
    """Split δ among the areas (R: ``localdelta``).

    Parameters
    ----------
    x : SpatialDelta
        The result of `spatialdelta`.

    Returns
    -------
    Series
        By id. Its mean, weighted by the regional weights, is δ.

    Examples
    --------
    >>> x, sizes = np.array([1, 2, 3, 6, 9]), [1, 2, 2, 2, 1]
    >>> weights = ar.metropolis_hastings_weights(ar.cell2nb(1, 5), sizes)
    >>> local = ar.localdelta(ar.spatialdelta((x[:, None] - x) ** 2, weights))
    >>> round(float(np.average(local, weights=sizes)), 4)
    0.6154
    """
    weights, products = as_delta(x).weights, x.products
    inertia = weights.regional_weights @ np.diag(products)
    return pd.Series(
        (weights.matrix * products).sum(axis=1) / inertia, weights.ids, name="localdelta"
    )


def coordinates(kernel: Floats, weights: AdjustedWeights) -> pd.DataFrame:
    """Place the areas on a kernel's axes, by falling eigenvalue.

    Each axis is turned so that the area farthest from the origin is on its positive side.
    """
    values, vectors = np.linalg.eigh((kernel + kernel.T) / 2)
    scaled = vectors * np.sqrt(np.abs(values)) / np.sqrt(weights.regional_weights)[:, None]
    places = scaled[:, ::-1]
    extremes = places[np.abs(places).argmax(axis=0), np.arange(len(places))]
    return pd.DataFrame(places * np.where(extremes < 0, -1, 1), weights.ids)


@documented
def factorial_coordinates(x: SpatialDelta) -> pd.DataFrame:
    """Place the areas by weighted scaling of their dissimilarities (R: ``factorial_coordinates``).

    Parameters
    ----------
    x : SpatialDelta
        The result of `spatialdelta`.

    Returns
    -------
    DataFrame
        By id, a column for each axis, the strongest first. An axis may point the other way in R.

    Examples
    --------
    >>> x = np.array([1, 2, 3, 6, 9])
    >>> weights = ar.metropolis_hastings_weights(ar.cell2nb(1, 5), [1, 2, 2, 2, 1])
    >>> test = ar.spatialdelta((x[:, None] - x) ** 2, weights)
    >>> ar.factorial_coordinates(test)[0].round(9).tolist()
    [-3.0, -2.0, -1.0, 2.0, 5.0]
    """
    weights = as_delta(x).weights
    return coordinates(feature_kernel(x.products, weights.regional_weights), weights)

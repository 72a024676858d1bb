"""Moran's I, Geary's C and Lee's L by themselves, without a test."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from arealstats.autocorr.global_tests.geary import geary_index
from arealstats.autocorr.global_tests.moran import index_and_kurtosis, total_weight
from arealstats.autocorr.inputs import Sample, read_sample
from arealstats.autocorr.parameters import documented
from arealstats.core import checks
from arealstats.core.alignment.ids import warn_if_shifted
from arealstats.core.errors import InputError
from arealstats.core.types import Values
from arealstats.weights.structure import WeightsLike


class _Index:
    def __getitem__(self, name: str) -> float | pd.Series:
        return vars(self)[name]

    def to_frame(self) -> pd.DataFrame:
        """Return the fields as one row, or as a row per area if one has a value for each."""
        per_area = any(isinstance(value, pd.Series) for value in vars(self).values())
        return pd.DataFrame(vars(self) if per_area else [vars(self)])


@dataclass(frozen=True)
class MoranIndex(_Index):
    """Moran's I. A field can also be read as ``result["I"]``.

    Attributes
    ----------
    I : float
        The index.
    K : float
        The variable's kurtosis.
    """

    I: float  # noqa: E741
    K: float


@dataclass(frozen=True)
class GearyIndex(_Index):
    """Geary's C. A field can also be read as ``result["C"]``.

    Attributes
    ----------
    C : float
        The index.
    K : float
        The variable's kurtosis.
    """

    C: float
    K: float


@dataclass(frozen=True, eq=False)
class LeeIndex(_Index):
    """Lee's L. A field can also be read as ``result["L"]``.

    Attributes
    ----------
    L : float
        The index.
    localL : Series
        Each area's local index.
    """

    L: float
    localL: pd.Series


def _nonzero(name: str, value: float | None, default: float) -> float:
    number = float(default) if value is None else checks.number(name, value)
    if number == 0:
        raise InputError(f"{name} is zero, so the statistic is undefined")
    return number


def _constants(sample: Sample, n: float | None, s0: float | None) -> tuple[float, float]:
    linked = int((~sample.weights.neighbours.islands).sum())
    return _nonzero("n", n, linked), _nonzero("s0", s0, total_weight(sample.weights))


def _na_action(naok: bool) -> str | None:
    """Return the `na_action` of `read_sample` that R's ``NAOK`` stands for."""
    return "pass" if checks.flag("naok", naok) else None


@documented
def moran(
    x: Values,
    listw: WeightsLike,
    n: float | None = None,
    s0: float | None = None,
    *,
    zero_policy: bool | None = None,
    naok: bool = False,
) -> MoranIndex:
    """Calculate Moran's I (R: ``moran``; Moran 1950).

    Examples
    --------
    >>> lw = ar.nb2listw(ar.cell2nb(1, 4))
    >>> ar.moran([1, 2, 3, 4], lw, 4, ar.szero(lw))
    MoranIndex(I=0.4, K=1.64)
    """
    sample = read_sample(listw, zero_policy, _na_action(naok), may_pass=True, x=x)
    n, s0 = _constants(sample, n, s0)
    return MoranIndex(*index_and_kurtosis(sample.x, sample.weights, n / s0))


@documented
def geary(
    x: Values,
    listw: WeightsLike,
    n: float | None = None,
    n1: float | None = None,
    s0: float | None = None,
    *,
    zero_policy: bool | None = None,
    scale: bool = True,
) -> GearyIndex:
    """Calculate Geary's C (R: ``geary``; Geary 1954).

    Parameters
    ----------
    n1 : float, optional
        By default `n` - 1.
    scale : bool
        Standardise `x` first, which changes only the rounding.

    Examples
    --------
    >>> round(ar.geary([1, 2, 3, 4], ar.nb2listw(ar.cell2nb(1, 4))).C, 9)
    0.3
    """
    sample = read_sample(listw, zero_policy, x=x)
    n, s0 = _constants(sample, n, s0)
    factor, z = _nonzero("n1", n1, n - 1) / (2 * s0), sample.x - sample.x.mean()
    index = geary_index(sample.x, sample.weights, factor, checks.flag("scale", scale))
    return GearyIndex(float(index), float(n * (z**4).sum() / (z @ z) ** 2))


@documented
def lee(
    x: Values,
    y: Values,
    listw: WeightsLike,
    n: float | None = None,
    s2: float | None = None,
    *,
    zero_policy: bool | None = None,
    naok: bool = False,
) -> LeeIndex:
    """Calculate Lee's L, for the map and for each area (R: ``lee``; Lee 2001).

    Parameters
    ----------
    n : float, optional
        The number of areas; by default all, as in `lee_test`.
    s2 : float, optional
        By default the sum of the squares of the weights' row sums. That is not the S2 of
        `spweights_constants`.
    naok : bool
        Let missing values through. As in R, L is then missing, as are their neighbours' indices.

    Examples
    --------
    >>> round(ar.lee([1, 2, 3, 4, 5, 6], [2, 1, 4, 3, 6, 5], ar.nb2listw(ar.cell2nb(1, 6))).L, 9)
    0.6
    """
    sample = read_sample(listw, zero_policy, _na_action(naok), may_pass=True, x=x, y=y)
    weights = sample.weights
    # `lee_test` needs R's order of sums for its ties; this order gives local values and skips NaN.
    a, b = (values - np.nanmean(values) for values in sample.variables)
    lags = weights.sparse @ np.column_stack([v / np.sqrt(np.nansum(v**2)) for v in (a, b)])
    local = _nonzero("n", n, len(weights)) * lags.prod(axis=1)
    index = local.sum() / _nonzero("s2", s2, (weights.row_sums() ** 2).sum())
    warn_if_shifted(x, weights.ids)
    return LeeIndex(float(index), pd.Series(local, weights.ids, name="localL"))

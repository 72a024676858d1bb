"""Adjusting p-values for many tests."""

from __future__ import annotations

import numpy as np
import pandas as pd

from arealstats.autocorr.parameters import documented
from arealstats.core import checks
from arealstats.core.alignment.arrays import as_vector
from arealstats.core.alignment.ids import warn_if_shifted
from arealstats.core.errors import InputError, name_areas
from arealstats.core.types import Adjustment, Floats, Values
from arealstats.neighbours.structure import NeighboursLike, as_neighbours


def _hommel(p: Floats) -> Floats:
    """Adjust sorted p-values in linear time (Meijer, Krebs and Goeman 2019).

    Simes' test of the m largest is m times the least slope from (n - m, 0) to a point (j, p_j),
    and that point lies on the lower convex hull.
    """
    n, values, hull = len(p), p.tolist(), [0]
    for j in range(1, n):
        while len(hull) > 1:
            before, last = hull[-2:]
            rise_to_last, rise_from_last = values[last] - values[before], values[j] - values[last]
            if not rise_to_last * (j - last) >= rise_from_last * (last - before):
                break  # the slope grows at the last point, so that point stays on the hull
            hull.pop()
        hull.append(j)
    simes, at = np.zeros(n + 2), 0
    for skipped in range(n):
        while at + 1 < len(hull) and (
            hull[at] < skipped
            or values[hull[at + 1]] * (hull[at] + 1 - skipped)
            <= values[hull[at]] * (hull[at + 1] + 1 - skipped)
        ):
            at += 1
        simes[n - skipped] = (n - skipped) * values[hull[at]] / (hull[at] + 1 - skipped)
    simes = np.maximum.accumulate(simes[::-1])[::-1]
    # The answer is the largest min(m·p, simes[m]), found where the two cross.
    crossing = np.searchsorted(-simes[1 : n + 1] / np.arange(1, n + 1), -p, side="right")
    return np.maximum(crossing * p, simes[crossing + 1])


def adjust_pvalues(pvalues: Floats, method: str) -> Floats:
    """Adjust as R's ``p.adjust`` does; missing values stay missing and do not count as tests."""
    checks.choice("the p-value adjustment", method, Adjustment)
    n = int((~np.isnan(pvalues)).sum())
    order = np.argsort(pvalues, kind="stable")[:n]
    p, rank = pvalues[order], np.arange(1, n + 1)
    if method == "bonferroni":
        p = n * p
    elif method == "holm":
        p = np.maximum.accumulate((n + 1 - rank) * p)
    elif method == "hommel" and n:
        p = _hommel(p)
    elif method != "none":
        harmonic = (1 / rank).sum() if method == "BY" else 1
        factor = n + 1 - rank if method == "hochberg" else harmonic * n / rank
        p = np.minimum.accumulate((factor * p)[::-1])[::-1]
    adjusted = np.full(len(pvalues), np.nan)
    adjusted[order] = np.minimum(p, 1)
    return adjusted


@documented
def p_adjust_sp(p: Values, nb: NeighboursLike, *, method: Adjustment = "none") -> pd.Series:
    """Adjust each p-value as one of as many tests as the area and its neighbours.

    R: ``p.adjustSP``.

    Parameters
    ----------
    p : array or Series
        Each area's p-value.
    method : {"none", "fdr", "BH", "BY", "holm", "hochberg", "hommel", "bonferroni"}
        The adjustment, as in R's ``p.adjust``.

    Returns
    -------
    Series
        The adjusted p-values, by id.

    Examples
    --------
    >>> ar.p_adjust_sp([0.01, 0.01, 0.6], ar.cell2nb(1, 3), method="bonferroni").tolist()
    [0.02, 0.03, 1.0]
    """
    nb = as_neighbours(nb)
    values = as_vector("p", p, nb.ids, allow_nan=True)
    warn_if_shifted(p, nb.ids)
    outside = (values < 0) | (values > 1)
    if outside.any():
        raise InputError(f"p is not between 0 and 1 in {name_areas(nb.ids, outside)}")
    tests = nb.counts + 1.0
    if checks.choice("method", method, Adjustment) == "BY":
        tests *= np.cumsum(1 / np.arange(1, tests.max() + 1))[nb.counts]
    return pd.Series(
        values if method == "none" else np.minimum(tests * values, 1), nb.ids, name="pvalue"
    )

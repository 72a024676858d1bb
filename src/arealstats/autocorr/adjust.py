"""Adjusting p-values for many tests, and labelling the areas that remain significant."""

from typing import Any

import numpy as np
import pandas as pd

from arealstats.core import checks
from arealstats.core.align import as_vector
from arealstats.core.errors import InputError, name_areas
from arealstats.core.ids import warn_if_shifted
from arealstats.core.results import restored
from arealstats.core.types import Floats
from arealstats.neighbours.structure import Neighbours, as_neighbours

ADJUSTMENTS = ("holm", "hochberg", "hommel", "bonferroni", "BH", "BY", "fdr", "none")
_LEVELS = (
    "Low-Low", "High-Low", "Low-High", "High-High", "Other Positive", "Positive", "Negative",
    "Undefined", "Low", "High",
)  # fmt: skip


def _hommel(p: Floats) -> Floats:
    """Adjust sorted p-values in linear time (Meijer, Krebs and Goeman 2019).

    Simes' test of the m largest is m times the least slope from (n - m, 0) to a point (j, p_j),
    and that point lies on the lower convex hull.
    """
    n, values, hull = len(p), p.tolist(), [0]
    for j in range(1, n):
        while len(hull) > 1 and (values[hull[-1]] - values[hull[-2]]) * (j - hull[-1]) >= (
            values[j] - values[hull[-1]]
        ) * (hull[-1] - hull[-2]):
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
    checks.choice("the p-value adjustment", method, ADJUSTMENTS)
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


def p_adjust_sp(p: Any, nb: Neighbours, *, method: str = "none") -> pd.Series:
    """Adjust each p-value as one of as many tests as the area and its neighbours.

    R: ``p.adjustSP``. `method` is one of `hotspot`'s adjustments.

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
    if checks.choice("method", method, ADJUSTMENTS) == "BY":
        tests *= np.cumsum(1 / np.arange(1, tests.max() + 1))[nb.counts]
    return pd.Series(
        values if method == "none" else np.minimum(tests * values, 1), nb.ids, name="pvalue"
    )


def _pvalue_column(obj: pd.DataFrame, prname: str) -> Floats:
    if isinstance(prname, str) and prname.startswith("Pr("):  # R's own column names
        simulated = "pvalue_sim" if prname.endswith("Sim") else "pvalue"
        prname = "pvalue_folded" if "folded" in prname else simulated
    columns = [name for name in obj.columns if str(name).startswith("pvalue")]
    return obj[checks.choice("prname", prname, columns)].to_numpy(float)


def _spots(labels: pd.Categorical, obj: pd.DataFrame) -> pd.Series:
    spots = pd.Series(labels, obj.index, name="hotspot")
    spots.attrs = obj.attrs
    return spots


def hotspot(
    obj: pd.DataFrame,
    prname: str = "pvalue",
    *,
    cutoff: float | None = None,
    quadrant_type: str = "mean",
    p_adjust: str | None = None,
    droplevels: bool = True,
) -> pd.Series:
    """Label the areas of a local test that are significant after adjustment (R: ``hotspot``).

    Parameters
    ----------
    obj : DataFrame
        The result of a local Moran, G, C or join count test.
    prname : {"pvalue", "pvalue_sim", "pvalue_folded"}
        R's column names work too.
    cutoff : float, optional
        By default 0.005, or 0.05 for join counts.
    quadrant_type : {"mean", "median", "pysal"}
        Where local Moran's quadrants are split.
    p_adjust : {"fdr", "BH", "BY", "holm", "hochberg", "hommel", "bonferroni", "none"}, optional
        By default "fdr", or "none" for join counts.
    droplevels : bool
        Drop the categories that no area has.

    Returns
    -------
    Series of categories
        Missing where the area is not significant. An area without a p-value is never a hot spot.

    Examples
    --------
    >>> lisa = ar.localmoran([9, 8, 9, 1, 2, 1, 2, 1, 2, 1], ar.nb2listw(ar.cell2nb(1, 10)))
    >>> ar.hotspot(lisa, cutoff=0.05, p_adjust="none").dropna().to_dict()
    {'2:1': 'High-High'}
    """
    obj = restored(obj)
    joins = getattr(obj, "method", None) == "local_joincount_uni"
    if not isinstance(obj, pd.DataFrame) or not (joins or "quadrant" in obj):
        raise InputError("obj must be the result of a local test that has quadrants and p-values")
    cutoff = checks.number(
        "cutoff", (0.05 if joins else 0.005) if cutoff is None else cutoff, low=0, high=1
    )
    adjusted = adjust_pvalues(_pvalue_column(obj, prname), p_adjust or ("none" if joins else "fdr"))
    if joins:
        chosen = obj.parameters["chosen"]
        labels = pd.Series(f"Cluster:{chosen}:{cutoff:.15g}", obj.index).where(adjusted <= cutoff)
        return _spots(pd.Categorical(labels.mask(np.isnan(adjusted), f"Not {chosen}")), obj)
    quadrants = obj["quadrant"]
    if checks.choice("quadrant_type", quadrant_type, ("mean", "median", "pysal")) != "mean":
        name = f"quadrant_{quadrant_type}"
        quadrants = obj.get(name, getattr(obj, "extras", {}).get(name))
        if quadrants is None:
            raise InputError(
                f"obj has no {quadrant_type} quadrants. Local Moran results have them; before "
                "relabelling, rounding or saving one, keep them as columns with to_frame()"
            )
    labels = quadrants.where(adjusted < cutoff)
    present = set((labels if checks.flag("droplevels", droplevels) else quadrants).dropna())
    categories = [level for level in _LEVELS if level in present]
    return _spots(pd.Categorical(labels, categories), obj)

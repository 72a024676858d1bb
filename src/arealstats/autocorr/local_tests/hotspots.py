"""Labelling the areas of a local test that stay significant, and the draws which that needs."""

from __future__ import annotations

from typing import Literal, TypeAlias, overload

import numpy as np
import pandas as pd

from arealstats.autocorr.adjust import adjust_pvalues
from arealstats.autocorr.conditional.engine import AFFORDABLE_DRAWS
from arealstats.autocorr.conditional.ties import COLUMNS, ties_of, warn_of_ties
from arealstats.autocorr.local_tests.categorical_results import (
    CategoricalIndicators,
    LabelControl,
    LicdLabels,
    labels_of,
)
from arealstats.autocorr.parameters import documented
from arealstats.core import checks
from arealstats.core.alignment.foreign import as_pandas
from arealstats.core.errors import InputError, either, spelt, warn
from arealstats.core.results import restored
from arealstats.core.types import Adjustment, Floats
from arealstats.weights.structure import Weights

PvalueName: TypeAlias = Literal[
    "pvalue", "pvalue_sim", "pvalue_folded",
    # R's own names for those columns
    "Pr(z != E(Ii))", "Pr(z > E(Ii))", "Pr(z < E(Ii))", "Pr(z != E(Ii)) Sim", "Pr(z > E(Ii)) Sim",
    "Pr(z < E(Ii)) Sim", "Pr(z != E(Gi))", "Pr(z > E(Gi))", "Pr(z < E(Gi))", "Pr(z != E(Gi)) Sim",
    "Pr(z > E(Gi)) Sim", "Pr(z < E(Gi)) Sim", "Pr(z != E(Ci))", "Pr(z > E(Ci))", "Pr(z < E(Ci))",
    "Pr(z != E(Ci)) Sim", "Pr(z > E(Ci)) Sim", "Pr(z < E(Ci)) Sim", "Pr(z != E(Ibvi))",
    "Pr(z != E(Ibvi)) Sim", "Pr(z != E(BBi))", "Pr(folded) Sim", "Pr. (Sad)", "Pr. (exact)",
]  # fmt: skip

QuadrantType: TypeAlias = Literal["mean", "median", "pysal", "z"]

_PREFIXES_IN_R = ("Pr(", "Pr. (Sad)", "Pr. (exact)")  # how R's columns of p-values begin
_LEVELS = (
    "Low-Low", "High-Low", "Low-High", "High-High", "Other Positive", "Positive", "Negative",
    "Undefined", "Low", "High",
)  # fmt: skip


def _pvalue_name(obj: pd.DataFrame, prname: str) -> str:
    """Return the column of p-values that `prname` names, in our spelling or in R's."""
    if isinstance(prname, str) and prname.startswith(_PREFIXES_IN_R):
        simulated = "pvalue_sim" if prname.endswith("Sim") else "pvalue"
        prname = "pvalue_folded" if "folded" in prname else simulated
    return checks.choice("prname", prname, [c for c in obj.columns if str(c).startswith("pvalue")])


def draws_needed(tests: int, cutoff: float, p_adjust: str) -> int:
    """Return a round `nsim` with which one area alone could pass a two-sided cut."""
    # Adjust one tiny p-value among others of 1, to find the factor by which the method raises it.
    lone = np.ones(max(tests, 1))
    lone[0] = 2.0**-60
    method = "bonferroni" if p_adjust == "hommel" else p_adjust
    least = 2 * adjust_pvalues(lone, method)[0] * 2.0**60 / max(cutoff, 1e-300)
    rounds = (m * 10**power for power in range(3, 9) for m in (1, 2, 5))
    return next((count for count in rounds if count > least), 10**9) - 1


def _warn_if_too_few_draws(
    obj: pd.DataFrame, prname: str, adjusted: Floats, cutoff: float, p_adjust: str
) -> None:
    """Warn if even an area that beat every replicate does not pass the cut."""
    parameters = getattr(obj, "parameters", {})
    by_rank = prname != "pvalue" or "chosen" in parameters
    if not by_rank or "max_nsim" not in parameters or (adjusted < cutoff).any() or cutoff == 0:
        return
    beat_all = int((obj[prname] <= 2 / (parameters["max_nsim"] + 1)).sum())
    needed = draws_needed(int((~np.isnan(adjusted)).sum()), cutoff, p_adjust)
    if beat_all and needed > parameters["max_nsim"]:
        warn(
            f"no area passes, but that may be for too few draws: {beat_all} reached the least "
            f"p-value that {spelt('nsim', parameters['max_nsim'])} allows, and the cut of "
            f"{cutoff:g} (adjustment: {p_adjust}) is beyond it. Raise "
            f"{either('nsim or max_nsim', '--nsim')} to {needed}"
        )


def _warn_if_ties_cross_the_cut(
    obj: pd.DataFrame, column: str, cutoff: float, p_adjust: str
) -> None:
    """Warn of the areas that pass at one end of their ties, and fail at the other."""
    if column not in COLUMNS or (ties := ties_of(obj)) is None:
        return
    pvalues = obj[column].to_numpy(float)
    unchanged = pvalues == ties.pvalues()[column]  # the user may have adjusted the column
    least, greatest = (
        adjust_pvalues(np.where(unchanged, bound, pvalues), p_adjust)
        for bound in ties.bounds(column)
    )
    cut = f"the cut of {cutoff:g} (adjustment: {p_adjust})"
    warn_of_ties(obj.index, {column: (least < cutoff) & (greatest >= cutoff)}, cut)


def _spots(labels: pd.Categorical, obj: pd.DataFrame) -> pd.Series:
    spots = pd.Series(labels, obj.index, name="hotspot")
    spots.attrs = obj.attrs
    return spots


@overload
def hotspot(
    obj: CategoricalIndicators,
    prname: LicdLabels = ...,
    *,
    cutoff: float | None = ...,
    p_adjust: Adjustment | None = ...,
    droplevels: bool = ...,
    type: LicdLabels | None = ...,
    control: LabelControl | None = ...,
) -> pd.DataFrame: ...
@overload
def hotspot(
    obj: pd.DataFrame,
    prname: PvalueName = ...,
    *,
    cutoff: float | None = ...,
    quadrant_type: QuadrantType = ...,
    p_adjust: Adjustment | None = ...,
    droplevels: bool = ...,
) -> pd.Series: ...
@documented
def hotspot(
    obj: pd.DataFrame | CategoricalIndicators,
    prname: PvalueName | LicdLabels = "pvalue",
    *,
    cutoff: float | None = None,
    quadrant_type: QuadrantType = "mean",
    p_adjust: Adjustment | None = None,
    droplevels: bool = True,
    type: LicdLabels | None = None,
    control: LabelControl | None = None,
) -> pd.Series | pd.DataFrame:
    """Label the areas of a local test that are significant after adjustment (R: ``hotspot``).

    Parameters
    ----------
    obj : DataFrame or CategoricalIndicators
        The result of a local Moran, G, C or join count test, or of `licd_multi`.
    prname : {"pvalue", "pvalue_sim", "pvalue_folded"}
        The column of p-values. R's column names work too. After `licd_multi`, it stands for `type`.
    cutoff : float, optional
        Label the areas whose adjusted p-value is below this: by default 0.005, or 0.05 for join
        counts and `licd_multi`.
    quadrant_type : {"mean", "median", "pysal", "z"}
        Where local Moran's quadrants are split. For local G and C, "z" labels by the sign of z in
        place of R's labels, which can call the middle of a hot spot "Low".
    p_adjust : {"none", "fdr", "BH", "BY", "holm", "hochberg", "hommel", "bonferroni"}, optional
        The adjustment for many tests: by default "fdr", or "none" for join counts and `licd_multi`.
    droplevels : bool
        Drop the categories that no area has.
    type : {"both", "comp", "config", "uni"}, optional
        After `licd_multi`: label by composition, by configuration, by both (the default), or by
        each area's own join count.
    control : dict, optional
        After `licd_multi`: ``binomial_sidak`` (2) and ``jcm_sidak`` (3), the numbers of tests that
        share the cutoff; and ``binomial_overlap`` (True), to count the observed value in its tail.

    Returns
    -------
    Series of categories
        Missing where the area is not significant. An area without a p-value is never a hot spot.
        A warning says so if too few draws may have hidden every hot spot, and a `TieWarning` if
        ties could move an area across the cut. After `licd_multi`, a DataFrame with a column for
        each of R's labellings; ``both_recode`` is the one to map.

    Examples
    --------
    >>> lisa = ar.localmoran([9, 8, 9, 1, 2, 1, 2, 1, 2, 1], ar.nb2listw(ar.cell2nb(1, 10)))
    >>> ar.hotspot(lisa, cutoff=0.05, p_adjust="none").dropna().to_dict()
    {'2:1': 'High-High'}
    """
    if isinstance(obj, CategoricalIndicators):
        cut = checks.number("cutoff", 0.05 if cutoff is None else cutoff, low=0, high=1)
        kind = type or ("both" if prname == "pvalue" else prname)
        return labels_of(obj, kind, cut, p_adjust or "none", control)
    if type is not None or control is not None:
        raise InputError("type and control are only for the result of licd_multi")
    obj = restored(as_pandas(obj))
    joins = getattr(obj, "method", None) == "local_joincount_uni"
    if not isinstance(obj, pd.DataFrame) or not (joins or "quadrant" in obj):
        raise InputError("obj must be the result of a local test that has quadrants and p-values")
    cutoff = checks.number(
        "cutoff", (0.05 if joins else 0.005) if cutoff is None else cutoff, low=0, high=1
    )
    column, p_adjust = _pvalue_name(obj, prname), p_adjust or ("none" if joins else "fdr")
    adjusted = adjust_pvalues(obj[column].to_numpy(float), p_adjust)
    _warn_if_too_few_draws(obj, column, adjusted, cutoff, p_adjust)
    _warn_if_ties_cross_the_cut(obj, column, cutoff, p_adjust)
    if joins:
        chosen = obj.parameters["chosen"]
        labels = pd.Series(f"Cluster:{chosen}:{cutoff:.15g}", obj.index).where(adjusted <= cutoff)
        return _spots(pd.Categorical(labels.mask(np.isnan(adjusted), f"Not {chosen}")), obj)
    quadrants = obj["quadrant"]
    if checks.choice("quadrant_type", quadrant_type, QuadrantType) != "mean":
        name = f"quadrant_{quadrant_type}"
        quadrants = obj.get(name, getattr(obj, "extras", {}).get(name))
        if quadrants is None:
            raise InputError(
                f"obj has no {quadrant_type} quadrants. Local Moran has median and pysal, and "
                f"local G and C have z; before relabelling, rounding or saving one, keep them as "
                f"columns with to_frame()"
            )
    labels = quadrants.where(adjusted < cutoff)
    present = set((labels if checks.flag("droplevels", droplevels) else quadrants).dropna())
    categories = [level for level in _LEVELS if level in present]
    return _spots(pd.Categorical(labels, categories), obj)


def telling_quadrants(result: pd.DataFrame) -> Literal["z", "mean"]:
    """Return the `quadrant_type` whose labels say what a local test found."""
    by_sign = "quadrant_z" in result or "quadrant_z" in getattr(restored(result), "extras", ())
    return "z" if by_sign else "mean"


def enough_draws(listw: Weights, cutoff: float, p_adjust: str) -> dict[str, int]:
    """Return the options with which a local permutation test can pass its adjusted cut."""
    needed = draws_needed(len(listw), cutoff, p_adjust)
    if needed * len(listw.values) <= AFFORDABLE_DRAWS / 4:
        return {"nsim": needed}
    return {"nsim": 999, "max_nsim": needed}

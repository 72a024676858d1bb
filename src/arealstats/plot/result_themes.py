"""The theme in which each result is mapped."""

from typing import Any

import numpy as np
import pandas as pd

from arealstats.autocorr.adjust import adjust_pvalues
from arealstats.autocorr.local_tests.categorical_results import CategoricalIndicators
from arealstats.autocorr.local_tests.hotspots import PvalueName, hotspot, telling_quadrants
from arealstats.core import checks
from arealstats.core.results import ResultFrame
from arealstats.core.types import Adjustment, Floats
from arealstats.io.output.attaching import fit_by_area
from arealstats.plot import canvas, themes
from arealstats.plot.themes import Theme
from arealstats.regression.model import SpatialModel


def _adjustment(p_adjust: str) -> str:
    return "unadjusted" if p_adjust == "none" else f"adjusted by {p_adjust}"


def lisa(
    result: pd.DataFrame,
    prname: PvalueName = "pvalue",
    cutoff: float = 0.05,
    p_adjust: Adjustment = "none",
) -> Theme:
    """Colour a local test's significant areas by their kind."""
    spots = hotspot(
        result, prname, cutoff=cutoff, quadrant_type=telling_quadrants(result), p_adjust=p_adjust
    ).astype(object)
    if "quadrant" not in result:
        spots = spots.where(spots.isna(), "High-High")
    title = f"p < {cutoff:g}, {_adjustment(p_adjust)}"
    return themes.quadrants(spots, result["pvalue"].notna(), title)


def significance(
    result: pd.DataFrame, prname: PvalueName = "pvalue", p_adjust: Adjustment = "none"
) -> Theme:
    """Colour a local test's p-values."""
    column = result[checks.choice("prname", prname, list(getattr(result, "columns", ())))]
    pvalues = adjust_pvalues(column.to_numpy(float), p_adjust)
    return themes.significance(pvalues, _adjustment(p_adjust))


def categories(result: CategoricalIndicators, **options: Any) -> Theme:
    """Colour the labels of `licd_multi`."""
    labels = hotspot(result, **options)["both_recode_sim" if result.nsim else "both_recode"]
    palette = {
        "Cluster": canvas.VERMILION,
        "Clump": canvas.ORANGE,
        "Outlier": canvas.BLUE,
        "Dispersed": canvas.SKY,
        "Outlier in dispersion area": canvas.PURPLE,
        "No cluster": canvas.BLANK,
    }
    return Theme(labels.to_numpy(object), palette)


def residuals(model: SpatialModel) -> Theme:
    """Colour a model's residuals on its whole map, where an area that it left out has no value."""
    return themes.around_zero(fit_by_area(model)["residual"].to_numpy(), "observed minus fitted")


def counts_of(rates: ResultFrame) -> tuple[Floats, Floats]:
    """Return the cases and the populations behind a table of rates."""
    people = rates.extras["population"].to_numpy()
    return np.nan_to_num(rates["raw"].to_numpy() * people).round(7), people


def rates(result: ResultFrame, column: str, title: str, per: float = 1.0) -> Theme:
    """Colour raw or smoothed rates, in classes that they share."""
    cases, people = counts_of(result)
    values, raw = (per * result[name].to_numpy() for name in (column, "raw"))
    return themes.around_overall(values, raw, per * cases.sum() / people.sum(), title)


def probabilities(result: ResultFrame) -> Theme:
    """Colour each area by the Poisson probability of a count as extreme as its own.

    Each area takes the tail on its own side of its expected count. Taking 1 minus the other tail
    would call an area high when it has no cases and few are expected.
    """
    if "type" in result:
        return themes.tail_probabilities(result["pmap"].to_numpy(), result["type"].to_numpy())
    expected = result["expCount"].to_numpy()
    cases = np.nan_to_num(result["relRisk"].to_numpy()) * expected / 100
    pvalues = np.where(expected > 0, own_tail(cases, expected), np.nan)
    return themes.tail_probabilities(pvalues, cases < expected)


def own_tail(cases: Floats, expected: Floats) -> Floats:
    """Return P(X ≤ cases) where the cases are fewer than expected, and else P(X ≥ cases)."""
    from scipy.stats import poisson

    whole = np.floor(cases + 1e-7)  # fractions are rounded down, as in `choynowski`
    tails = poisson.cdf(whole, expected), poisson.sf(whole - 1, expected)
    return np.where(cases < expected, *tails)


def has_counts(result: ResultFrame) -> bool:
    """Tell whether a table has what `counts_of` needs."""
    return "raw" in result and "population" in result.extras


def has_tails(result: ResultFrame) -> bool:
    """Tell whether a table has what `probabilities` needs."""
    return "pmap" in result and ("type" in result or {"expCount", "relRisk"} <= set(result))


def is_labelled(result: ResultFrame) -> bool:
    """Tell whether a local test says what kind of spot each area is."""
    return "quadrant" in result or "chosen" in result.parameters


def is_tested(result: ResultFrame) -> bool:
    """Tell whether a table has any p-value."""
    return "pvalue" in result and bool(result["pvalue"].notna().any())


def main_column(result: ResultFrame) -> str:
    """Return the name of the column that a map of values shows."""
    return next(name for name in ("cook_d", "estmm", "est", "pmap", "statistic") if name in result)

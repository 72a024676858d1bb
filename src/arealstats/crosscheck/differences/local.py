"""The known differences in the statistics and labels of single areas, and in saddlepoints."""

import numpy as np
import pandas as pd

from arealstats.autocorr.conditional.ties import COLUMNS
from arealstats.autocorr.results import normal_pvalue
from arealstats.core.types import Array, Bools, Floats
from arealstats.crosscheck.differences.discrepancy import Difference, Discrepancy
from arealstats.crosscheck.differences.ranks import ranks_lie_among_ties
from arealstats.crosscheck.fields.results import NO_SIGN

# Without zero.policy, these give NA for an island in R, where the other functions stop.
LENIENT_WITH_ISLANDS = ("local_c", "local_c_perm", "local_g", "local_g_perm", "lag_listw")
_OF_AN_ISLAND = ("value", "statistic", "expectation", "variance", "quadrant")
_DIVIDED_BY_THE_VARIANCE = ("z", "z_analytic", "pvalue", "skewness", "kurtosis", "quadrant_z")
_OF_THE_SADDLEPOINT = ("omega", "sad_*", "z_weighted", "pvalue_weighted")
_VARIANCE_OF_ROUNDING = 1e-13  # as a share of the largest variance, or else squared statistic
_ROOT_TOLERANCE = 1e-7  # R's root finder stops within a few times 1.5e-8
_SADDLEPOINT_TOLERANCE = 1e-5  # how far such an error in the root can move the deviate


def _disputed_areas(found: Discrepancy, names: tuple[str, ...]) -> Bools:
    """Mark the areas in which the answers differ in any of these fields."""
    disputed: Bools = np.any([found.differs(name) for name in found.failed & set(names)], axis=0)
    return disputed


def _by_sign(z: Floats) -> Array:
    """Label deviates as the column ``quadrant_z`` does."""
    return np.select([z >= NO_SIGN, z <= -NO_SIGN], ["High", "Low"], np.array(None))


def _reverses_local_g(found: Discrepancy) -> bool:
    """Where G's denominator is negative, R's deviates have the other sign, and its ranks are
    counted from the other end."""
    x, includes_self = found.inputs["x"], found.inputs["listw"]["nb"]["self"]
    reversed_ = x.sum() - np.where(includes_self, 0, x) < 0
    if not reversed_.any():
        return False
    sign, ours = np.where(reversed_, -1, 1), found.ours
    alternative = found.inputs.get("alternative", "two.sided")
    expected = {"z": sign * ours["z"], "z_analytic": sign * ours["z_analytic"]}
    return (
        found.has(ours, pvalue=normal_pvalue(ours["z"], alternative))
        and found.has(ours, quadrant_z=_by_sign(ours["z"]))
        and found.has(found.theirs, quadrant_z=_by_sign(expected["z"]))
        and found.has(found.theirs, **expected, pvalue=normal_pvalue(expected["z"], alternative))
        and ("pvalue_sim" not in found.theirs or ranks_lie_among_ties(found, reversed_))
    )


def _divides_by_rounding(found: Discrepancy) -> bool:
    """In the areas in dispute the variance is 0 here and only rounding in R, and we give nothing
    that divides by it."""
    disputed = _disputed_areas(found, (*_DIVIDED_BY_THE_VARIANCE, "variance"))
    can_vary = (found.ours["variance"] > 0).any()  # none can where all areas are neighbours
    sizes = found.theirs["variance"] if can_vary else found.theirs["statistic"] ** 2
    rounding = _VARIANCE_OF_ROUNDING * np.nanmax(sizes)
    return bool(
        (found.ours["variance"][disputed] == 0).all()
        and (np.abs(found.theirs["variance"][disputed]) <= rounding).all()
        and all(
            pd.isna(found.ours[name][found.differs(name)]).all()
            for name in found.failed & set(_DIVIDED_BY_THE_VARIANCE)
        )
    )


def _leaves_islands_missing(found: Discrepancy) -> bool:
    """The answers differ only at islands, where R's numbers are missing and ours are 0.

    R labels such an island by its missing number, so our label must be R's under zero.policy.
    """
    islands = found.inputs.get("listw", found.inputs["x"])["nb"]["counts"] == 0
    for name in found.failed & set(_OF_AN_ISLAND):
        disputed = found.differs(name)
        if not np.resize(islands, len(disputed))[disputed].all():  # a matrix has several columns
            return False
        ours, theirs = found.ours[name][disputed], found.theirs[name][disputed]
        if name != "quadrant" and (ours.any() or not np.isnan(theirs).all()):
            return False
    return "quadrant" not in found.failed or found.agrees_afresh()


def _labels_an_area_without_a_pvalue(found: Discrepancy) -> bool:
    """The areas in dispute have no p-value. We give no label, and R gives their quadrant."""
    disputed = found.differs("value")
    split = found.inputs.get("quadrant_type", "mean")
    quadrants = found.inputs["quadrants"]["quadrant" if split == "mean" else f"quadrant_{split}"]
    return bool(
        np.isnan(found.inputs["pvalues"]["pvalue"][disputed]).all()
        and pd.isna(found.ours["value"][disputed]).all()
        and (found.theirs["value"][disputed] == quadrants[disputed]).all()
    )


def _stops_short_of_the_saddlepoint(found: Discrepancy) -> bool:
    """R gives our answer once its root finder goes on, and the script's root is within R's own
    tolerance of that."""
    if found.script is None:
        return False
    for name in found.failed:
        tolerance = _ROOT_TOLERANCE if name == "omega" else _SADDLEPOINT_TOLERANCE
        if not np.allclose(
            found.ours[name], found.theirs[name], tolerance, tolerance, equal_nan=True
        ):
            return False
    return found.agrees_afresh()


def _follows_from_an_earlier_difference(found: Discrepancy) -> bool:
    """The two sides were handed results that differ, and R gives our answer when handed ours."""
    script = found.script
    return script is not None and script.has_unlike_argument and found.agrees_afresh()


IN_AREAS = (
    Difference(
        "negative total",
        "spdep's z has the wrong sign where x adds up to less than zero",
        ("local_g_perm",),
        ("z", "z_analytic", "pvalue", "quadrant_z", *COLUMNS),
        _reverses_local_g,
    ),
    Difference(
        "variance of rounding",
        "where the statistic cannot vary, R's z is made of rounding, and there is none here",
        (
            "localmoran",
            "localmoran_perm",
            "localmoran_bv",
            "local_g",
            "local_g_perm",
            "local_c_perm",
        ),
        (*_DIVIDED_BY_THE_VARIANCE, "variance"),
        _divides_by_rounding,
        varies=True,
    ),
    Difference(
        "island without zero.policy",
        "R gives an island NA without zero.policy; here it needs zero_policy, and its lag is 0",
        LENIENT_WITH_ISLANDS,
        _OF_AN_ISLAND,
        _leaves_islands_missing,
    ),
    Difference(
        "labelled island",
        "spdep labels an area that has no p-value, such as an island, as a hot spot",
        ("hotspot",),
        ("value",),
        _labels_an_area_without_a_pvalue,
    ),
    Difference(
        "rough saddlepoint",
        "R finds the saddlepoint only to about 1e-8; with a finer tol, it gives this answer",
        ("*_sad",),
        _OF_THE_SADDLEPOINT,
        _stops_short_of_the_saddlepoint,
    ),
    Difference(
        "earlier difference",
        "it follows from the known difference in an argument; given ours, R gives this answer",
        ("hotspot", "clusters", "color_clusters"),
        ("value", "order", "*_sim", "*_uni"),
        _follows_from_an_earlier_difference,
    ),
)

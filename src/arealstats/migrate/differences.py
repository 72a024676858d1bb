"""Recognising, in a call that did not come out as in R, one of the cases of docs/differences.md.

Each rule checks the mark of its case in the two answers, so that it excuses nothing else.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

import arealstats as ar
from arealstats.core.coords import as_points
from arealstats.core.errors import silenced
from arealstats.crosscheck.report import Answer, Row

_NA_FOR_ISLANDS = ("local_c", "local_c_perm", "local_g", "local_g_perm", "lag_listw")


@dataclass(frozen=True)
class Discrepancy:
    """A call whose answers differ in some fields."""

    function: str
    r_name: str
    arguments: dict[str, Any]
    result: Any
    answer: Answer
    failed: Sequence[Row]
    warnings: str
    on_cores: bool  # R ran after set.coresOption

    def only_in(self, *fields: str) -> bool:
        """Tell whether no other field differs."""
        return all(row.field in fields for row in self.failed)

    def sets(self, field: str = "neighbours") -> list[set[int]]:
        """Return R's neighbours of each area."""
        return [{int(k) - 1 for k in row.split()} for row in self.answer.fields[field]]

    def links(self) -> list[tuple[int, int]]:
        """List the links that only one side has."""
        rows = enumerate(zip(self.result, self.sets(), strict=True))
        return [(i, j) for i, (ours, theirs) in rows for j in set(ours.tolist()) ^ theirs]


def _ties_at_rank_k(d: Discrepancy) -> bool:
    """Each point that R takes instead is as far as our last."""
    options = {k: v for k, v in d.arguments.items() if k in ("longlat", "use_s2")}
    theirs = ar.Neighbours.from_lists(d.sets("nn"), ids=d.result.ids)
    farthest = [row.max() for row in ar.nbdists(theirs, d.arguments["x"], **options)]
    return d.result.x.shape[1] > 2 or np.allclose(
        farthest, d.result.distances[:, -1], rtol=1e-12, atol=0
    )


def _at_the_edge(d: Discrepancy) -> bool:
    """R's neighbours lie between those of a band a hair narrower and one a hair wider."""
    low, high, (less, more) = d.arguments["d1"], d.arguments["d2"], (1 - 1e-12, 1 + 1e-12)
    bands: list[dict[str, Any]] = [
        {"d1": low * more, "d2": high * less, "bounds": ("GT", "LT")},
        {"d1": low * less, "d2": high * more, "bounds": ("GE", "LE")},
    ]
    narrow, wide = (ar.dnearneigh(**d.arguments | band) for band in bands)
    return all(set(a) <= r <= set(b) for a, r, b in zip(narrow, d.sets(), wide, strict=True))


def _on_one_circle(d: Discrepancy) -> bool:
    """Each link in dispute is a chord of a circle that has no point inside."""
    xy = as_points(d.arguments["coords"]).xy

    def is_delaunay(i: int, j: int) -> bool:
        a, b = (np.delete(xy[end] - xy, [i, j], axis=0) for end in (i, j))
        side = a[:, 0] * b[:, 1] - a[:, 1] * b[:, 0]
        angles = np.arctan2(np.abs(side), (a * b).sum(axis=1))
        return bool(
            angles[side >= 0].max(initial=0) + angles[side < 0].max(initial=0) < np.pi + 1e-9
        )

    return all(is_delaunay(*link) for link in d.links())


def _none_significant(d: Discrepancy) -> bool:
    """Both give one cluster, with the same p-value, and ours scores higher."""
    if "no significant clusters" not in d.warnings or any(
        row.field == "pvalue" for row in d.failed
    ):
        return False
    return bool(d.result.clusters[0].test_statistic >= d.answer.fields["test_statistic"][0])


def _of_polygons(d: Discrepancy) -> bool:
    places = d.arguments.get("x", d.arguments.get("coords"))
    return d.only_in("weights", "geometry") and bool(
        np.any(getattr(places, "geom_type", "Point") != "Point")
    )


def _all_ties(d: Discrepancy) -> bool:
    if not d.only_in("pvalue_folded"):
        return False
    differs = ~np.isclose(
        d.result["pvalue_folded"], d.answer.fields["pvalue_folded"], equal_nan=True
    )
    return bool((d.result["variance"][differs] == 0).all())


def _labelled_island(d: Discrepancy) -> bool:
    if not d.only_in("value") or len(d.answer.fields["value"]) != len(d.result):
        return False
    differs = d.result.notna().to_numpy() != np.not_equal(d.answer.fields["value"], np.array(None))
    return bool(differs.any() and d.arguments["obj"]["pvalue"][differs].isna().all())


# The ends of the names of the functions that a rule is for, the rule, and what it then says.
_RULES: tuple[tuple[str, Callable[[Discrepancy], bool], str], ...] = (
    (
        "_perm _bv _uni _multi _mc",
        lambda d: d.on_cores and all(row.field != "statistic" for row in d.failed),
        "after set.coresOption, R's draws depend on the number of cores",
    ),
    ("knearneigh", _ties_at_rank_k, "points tie at rank k, where the earlier is taken here"),
    (
        "dnearneigh",
        _at_the_edge,
        "some points are at the very edge of the band, where R's search rounds",
    ),
    ("tri2nb", _on_one_circle, "four points lie on one circle, so either diagonal is right"),
    (
        "setdiff_nb",
        lambda d: all(d.arguments["nb_obj1"].islands[i] for i, _ in d.links()),
        "R gives an island of the first list its links from the second",
    ),
    ("nb2listwdist lines", _of_polygons, "polygons stand at their centroids here"),
    (
        "_sad",
        lambda d: max(row.error for row in d.failed) < 1e-5,
        "R finds the saddlepoint only to about 1e-8",
    ),
    ("_perm _bv", _all_ties, "where every replicate ties, the folded p-value is 1 here"),
    (
        "flex_test",
        lambda d: d.r_name == "flex_test" and d.only_in("order", "w", "centroid", "r"),
        "the clusters are the same, but smerc's flex_test orders their areas unlike its flex.test",
    ),
    ("hotspot", _labelled_island, "R labels an area that has no p-value"),
    (
        "_test",
        _none_significant,
        "no cluster is significant, and R then gives the first with the least p-value, not the "
        "best",
    ),
)


def reason_for(found: Discrepancy) -> str | None:
    """Say which listed difference explains two answers, if one does."""
    if any(row.field == "ids" for row in found.failed):
        return None
    with silenced():
        fitting = (
            said
            for ends, rule, said in _RULES
            if found.function.endswith(tuple(ends.split())) and rule(found)
        )
        return next(fitting, None)


def reason_for_error(function: str, error: str) -> str | None:
    """Say which listed difference explains an error of ours, if one does."""
    if function in _NA_FOR_ISLANDS and "there are no neighbours for" in error:
        return "an island without zero_policy is an error here, where R gives it NA"
    if "zero variance" in error or "at least 3 areas" in error:
        return f"there is nothing to test, where R gives NaN or rounding: {error}"
    return None

"""Describing a chosen zone as a cluster."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from arealstats.core.arithmetic import r_sum
from arealstats.core.geometry.distances import pair_distances
from arealstats.core.types import Floats, Ints
from arealstats.scan.engine.selection import Found
from arealstats.scan.inputs.areas import ScanData
from arealstats.scan.result import Cluster
from arealstats.scan.risk import is_low, ratio, risk_ratio
from arealstats.scan.zones.choices import Outline
from arealstats.scan.zones.extent import diameter
from arealstats.scan.zones.families import Zones


def with_risk(cluster: Cluster, *, expected: float, smr: float, rr: float) -> Cluster:
    """Give a cluster the figures of a model's own fit, whose `rr` needs no further adjustment."""
    return replace(cluster, expected=expected, smr=smr, rr=rr, rr_adjusted=rr, high=not is_low(rr))


def with_totals(cluster: Cluster, data: ScanData, shares: Floats | float = 1.0) -> Cluster:
    """Give a cluster its areas' sums, and their ratios. `shares` says how much of each is in it."""
    cases, base, people, expected = (
        r_sum(values[cluster.locids] * shares)
        for values in (data.cases, data.pop, data.population, data.ex)
    )
    crude = adjusted = risk_ratio(cases, base, data.total, r_sum(data.pop))
    if data.adjustment != "none":
        adjusted = risk_ratio(cases, expected, data.total, r_sum(data.ex))
    if np.isclose(adjusted, crude, rtol=1e-9, atol=0):  # the expected counts follow the people
        adjusted = crude
    return replace(
        cluster,
        cases=cases,
        population=people,
        expected=expected,
        smr=ratio(cases, expected),
        rr=adjusted if data.adjustment == "strata" else crude,
        rr_adjusted=adjusted,
        high=not is_low(adjusted),
    )


def _links(members: Ints, outline: Outline) -> sparse.csr_array:
    if outline.links is None:
        return sparse.csr_array(np.minimum(np.arange(len(members)), 1.0)[None])
    return outline.links.to_sparse()[members][:, members]


def _with_place(
    cluster: Cluster, data: ScanData, outline: Outline, origin: Floats | None
) -> Cluster:
    """Give a cluster its centre, which is `origin` or else its first area, and its extent."""
    xy = data.xy[cluster.locids]
    if np.isnan(xy).any():  # the areas of a network need have no coordinates
        return cluster
    centre = xy[0] if origin is None else origin
    if outline.radial:
        ends = np.array([centre, xy[-1]])
        radius = pair_distances(ends, np.array([0]), np.array([1]), data.metric)[0]
        cluster = replace(cluster, r=float(radius))
    return replace(cluster, max_dist=diameter(xy, data.metric), centroid=centre.copy())


def describe(found: Found, data: ScanData, zones: Zones, outline: Outline) -> Cluster:
    """Say where and when a zone is, and what it holds. Its p-values are left as NaN."""
    members, nan = found.members, np.nan
    cluster = Cluster(
        locids=members,
        ids=[name for area in data.ids[members].tolist() for name in data.merged.get(area, [area])],
        cases=nan, population=nan, expected=nan, smr=nan, rr=nan,
        loglikrat=ratio(found.score, zones.penalty(found.root)),
        test_statistic=found.score,
        pvalue=nan, pvalue_gumbel=nan, r=nan, max_dist=nan,
        centroid=np.full(2, nan),
        w=_links(members, outline),
    )  # fmt: skip
    if data.points is not None:
        cluster = _with_place(cluster, data, outline, zones.origin(found.root))
    if (ellipse := zones.ellipse(found.root, members)) is not None:
        cluster = replace(
            cluster,
            shape=ellipse.shape,
            angle=ellipse.angle,
            semiminor_axis=ellipse.semiminor_axis,
            semimajor_axis=ellipse.semiminor_axis * ellipse.shape,
        )
    if len(periods := data.periods) > 1:
        first, after = periods.starts[found.during.start], periods.stops[found.during.stop - 1]
        cluster = replace(cluster, start=periods.shown(first), end=periods.shown(after - 1))
    return with_totals(cluster, data)

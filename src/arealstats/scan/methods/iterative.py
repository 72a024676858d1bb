"""The iterative scan (Zhang, Assunção and Kulldorff 2010).

Each round reports its most likely cluster and takes it out of the data. The next round scans and
simulates what is left, so that its p-value allows for the more likely clusters.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy import sparse

from arealstats.core.errors import InputError, spelt, warn
from arealstats.scan.engine.significance import FEWEST_REPLICATES
from arealstats.scan.inputs.areas import metric_for
from arealstats.scan.inputs.observations import Observations
from arealstats.scan.options import ScanOptions
from arealstats.scan.result import Cluster, Iteration, ScanResult
from arealstats.scan.zones.extent import diameter


def _without_taken_areas(cluster: Cluster, study: Observations, scan: ScanResult) -> Cluster:
    """Leave out the areas of earlier clusters. A circle that passes over them keeps its radius."""
    if study.taken is None or study.points is None:
        return cluster
    is_left = ~study.taken[cluster.locids, 0]
    members, links = cluster.locids[is_left], cluster.w[:, is_left]
    if cluster.w.shape[0] > 1:
        links = links[is_left]
    else:  # one row, which joins the first area to the rest
        links = sparse.csr_array(np.minimum(np.arange(len(members)), 1.0)[None])
    if not np.isnan(cluster.max_dist):
        span = diameter(study.points.xy[members], metric_for(study.points, study.longlat))
        cluster = replace(cluster, max_dist=span)
    return replace(
        cluster,
        locids=members,
        ids=[
            name for area in study.ids[members].tolist() for name in scan.merged.get(area, [area])
        ],
        w=links,
        by_area=cluster.by_area[is_left],
        sets=tuple(replace(own, by_area=own.by_area[is_left]) for own in cluster.sets),
    )


def _goes_on(cluster: Cluster, options: ScanOptions) -> bool:
    """Tell whether another round follows the one that found a cluster."""
    if options.as_satscan and options.nsim == 0:
        return True
    if options.as_satscan and options.nsim < FEWEST_REPLICATES:
        warn(
            f"as in SaTScan, an iterative scan with fewer than {FEWEST_REPLICATES} replicates ends "
            f"with its first cluster; raise {spelt('nsim')}"
        )
        return False
    return cluster.pvalue <= options.iteration_alpha


def _categories(study: Observations) -> int:
    """Count the categories that have any individuals, in each data set."""
    return sum(
        len(np.unique(own.codes[own.cases.count > 0]))
        for own in study.data_sets()
        if own.codes is not None
    )


def _without(cluster: Cluster, study: Observations, options: ScanOptions) -> Observations:
    left = study.without(cluster.locids, study.periods.spanning(cluster.start, cluster.end))
    if options.as_satscan and study.model == "ordinal" and _categories(left) < _categories(study):
        warn(
            f"cluster {cluster.iteration} holds all that was left of a category. The later "
            "iterations go on without that category, and their clusters can differ from SaTScan's"
        )
    return left


def _areas_left(study: Observations) -> int:
    return len(study.ids) if study.taken_areas is None else int((~study.taken_areas).sum())


def _labels(clusters: list[Cluster], ids: pd.Index) -> pd.Series:
    labels = np.zeros(len(ids), np.int64)
    for cluster in reversed(clusters):
        labels[cluster.locids] = cluster.iteration
    return pd.Series(labels, ids, name="cluster")


def scan_iteratively(
    study: Observations, options: ScanOptions, scan_once: Callable[[Observations], ScanResult]
) -> ScanResult:
    """Run the rounds. All but the clusters of the result are those of the first round."""
    first = scan = scan_once(study)
    clusters, rounds = list[Cluster](), list[Iteration]()
    while scan.clusters:
        cluster = _without_taken_areas(scan.clusters[0], study, scan)
        if clusters and not options.list_all and cluster.pvalue > options.alpha:
            break
        clusters.append(replace(cluster, iteration=len(clusters) + 1))
        rounds.append(
            Iteration(
                areas=_areas_left(study), data_sets=scan.data_sets, simulations=scan.simulations
            )
        )
        if len(clusters) == options.iterations or not _goes_on(cluster, options):
            break
        study = _without(clusters[-1], study, options)
        try:
            scan = scan_once(study)
        except InputError as error:
            warn(f"the scan ends with cluster {len(clusters)}, since in what is left {error}")
            break
    labels = _labels(clusters, first.labels.index)
    return replace(first, clusters=clusters, labels=labels, iterations=tuple(rounds))

"""Small studies of areas on a line, to scan as a SaTScan study is scanned."""

import numpy as np
from scipy.special import xlogy

from arealstats.scan.inputs.area_counts import AreaCounts
from arealstats.scan.methods.observed import scan_observations
from arealstats.scan.options import ScanOptions


def line(n):
    """Return points whose gaps widen, so that no two distances tie."""
    return np.c_[np.arange(n) ** 1.3, np.zeros(n)]


def as_satscan(study, **options):
    fixed = {"as_satscan": True, "list_all": True, "nsim": 0, "seed": 1}
    return scan_observations(study, ScanOptions(**fixed | options))


def on_a_line(cases, **people):
    people = people or {"pop": np.full(len(cases), 100)}
    return AreaCounts(coords=line(len(cases)), cases=cases, **people).observations()


def ratio_of(y, e, total):
    """Return Kulldorff's Poisson log likelihood ratio."""
    return xlogy(y, y / e) + xlogy(total - y, (total - y) / (total - e))


def areas_of(scan):
    return [sorted(cluster.ids) for cluster in scan.clusters]

"""Our result of a study as the figures that SaTScan reports, and the comparison of the two.

A figure that is not a field of ours, such as the annual rate, is worked out from those that are.
"""

import datetime
import math
import re
from dataclasses import replace

import numpy as np

from arealstats.core.types import Floats
from arealstats.scan import Cluster, ScanResult
from validation.satscan_output import OF_EACH_SET, OF_EACH_SET_OF_COUNTS, Figure, Figures

# The decimals that SaTScan prints, where they are not two.
_DECIMALS = {
    "statistic": 6,
    "x": 6,
    "y": 6,
    "annual_rate": 1,
    "percent_cases": 1,
    "percent_by_category": 1,
}
_DAYS_IN_A_YEAR = 365.2425
_STANDARD_ERRORS = 4.0  # of about 600 p-values, none should differ by more


def _written(when: datetime.date | int) -> str:
    return str(when) if isinstance(when, int) else f"{when.year}/{when.month}/{when.day}"


def day_number(text: str) -> int:
    """Return the number of a date such as 2010/1/31, or of a generic time."""
    return datetime.date(*map(int, text.split("/"))).toordinal() if "/" in text else int(text)


def _annual_rate(scan: ScanResult, period: tuple[str, str]) -> float:
    """Return the cases in a year for every 100,000 people."""
    years = (day_number(period[1]) - day_number(period[0]) + 1) / _DAYS_IN_A_YEAR
    return 1e5 * scan.total_cases / scan.total_population / years


def _overall(scan: ScanResult, cluster: Cluster) -> Floats:
    """Return the mean value, or the share of each category, among all individuals."""
    inside, outside = (
        np.array(list(side.values()) if isinstance(side, dict) else side)
        for side in (cluster.inside, cluster.outside)
    )
    return outside + (inside - outside) * cluster.cases / scan.total_cases


def _variances(scan: ScanResult, cluster: Cluster) -> tuple[float, float]:
    """Return the variance about one mean, and that about the means inside and outside a cluster.

    The means give the difference of the two, and the statistic gives their ratio.
    """
    n, share = scan.total_cases, cluster.cases / scan.total_cases
    between = share * (1 - share) * (cluster.inside - cluster.outside) ** 2 * n / (n - 1)
    within = between / math.expm1(2 * cluster.loglikrat / n)
    return within + between, within


def _category_figures(scan: ScanResult, cluster: Cluster, groups: str) -> Figures:
    """SaTScan gives ratios for the `groups` that the ordinal model pools, such as "[1, 2], [3]"."""
    inside, outside = (np.array(list(side.values())) for side in (cluster.inside, cluster.outside))
    overall = _overall(scan, cluster)
    pools = [group.split(", ") for group in re.findall(r"\[(.*?)\]", groups)]
    pooled = np.array([np.isin(list(cluster.inside), pool) for pool in pools for _ in pool])
    with np.errstate(divide="ignore"):
        return {
            "individuals": cluster.cases,
            "observed": list(cluster.cases * inside),
            "expected": list(cluster.cases * overall),
            "percent_cases": list(100 * inside),
            "ratio": list((pooled @ inside) / (pooled @ overall)),
            "relative_risk": list((pooled @ inside) / (pooled @ outside)),
        }


def _figures_by_set(scan: ScanResult, cluster: Cluster) -> Figures:
    """Return a cluster's figures in each data set and category; NaN where SaTScan has none."""
    columns: dict[str, list[float]] = {name: [] for name in OF_EACH_SET + OF_EACH_SET_OF_COUNTS}
    for own, whole in zip(cluster.sets, scan.data_sets, strict=True):
        figures = {"observed": own.cases, "expected": own.expected, "ratio": own.smr}
        figures |= {"relative_risk": own.rr, "population": own.population}
        if isinstance(own.inside, dict):
            part = replace(cluster, cases=own.cases, inside=own.inside, outside=own.outside)
            overall = _overall(replace(scan, total_cases=whole.total_cases), part)
            figures["observed"] = own.cases * np.array(list(own.inside.values()))
            figures["expected"] = own.cases * overall
        else:
            figures |= {"mean_inside": own.inside, "mean_outside": own.outside}
        for name, figure in figures.items():
            is_printed = own.counted or isinstance(own.inside, dict)
            columns[name] += np.where(is_printed, np.ravel(figure), np.nan).tolist()
    return dict(columns)


def cluster_figures(
    scan: ScanResult, cluster: Cluster, period: tuple[str, str], groups: str
) -> Figures:
    """Return one of our clusters under the names of the record, but for its p-value."""
    model, all_cases = scan.rel_param["type"], scan.total_cases
    if cluster.iteration:  # its figures are those of the data that were left
        left = scan.iterations[cluster.iteration - 1].data_sets
        totals = {"total_cases": left[0].total_cases, "total_population": left[0].total_population}
        scan = replace(scan, data_sets=left, **totals)
    start, end = period if cluster.start is None else map(_written, (cluster.start, cluster.end))
    figures: Figures = {
        "ids": " ".join(sorted(cluster.ids)),
        "centre": scan.labels.index[cluster.locids[0]],
        "points": len(cluster.locids),
        "x": cluster.centroid[0],
        "y": cluster.centroid[1],
        "radius": 0.0 if scan.rel_param.get("zones") == "network" else cluster.r,
        "minor_axis": cluster.semiminor_axis,
        "major_axis": cluster.semimajor_axis,
        "angle": cluster.angle,
        "shape": cluster.shape,
        "gini": "T" if cluster.gini else "F",
        "span": cluster.max_dist,
        "time": f"{start} to {end}",
        "start": start,
        "end": end,
        "statistic": cluster.test_statistic,
        "observed": cluster.cases,
        "expected": cluster.expected,
        "ratio": cluster.smr,
        "relative_risk": cluster.rr,
        "population": cluster.population,
    }
    if cluster.sets:
        figures |= _figures_by_set(scan, cluster)
    elif model == "poisson":
        # In later iterations SaTScan sets all the cases against the people who are left.
        overall = _annual_rate(replace(scan, total_cases=all_cases), period)
        figures["annual_rate"] = cluster.smr * overall
    elif model == "bernoulli":
        figures["percent_cases"] = 100 * cluster.cases / cluster.population
    elif model == "exponential":
        figures["individuals"] = cluster.population
    elif model == "normal":
        variance = _variances(scan, cluster)[1]
        figures |= {"mean_inside": cluster.inside, "mean_outside": cluster.outside}
        figures |= {"variance": variance, "deviation": math.sqrt(variance)}
    elif model in ("ordinal", "multinomial"):
        figures |= _category_figures(scan, cluster, groups)
    return figures


def total_figures(scan: ScanResult, period: tuple[str, str]) -> Figures:
    """Return our totals under the names of the record."""
    model, first = scan.rel_param["type"], next(iter(scan.clusters), None)
    figures: Figures = {
        "locations": len(scan.labels),
        "cases": scan.total_cases,
        "population": round(scan.total_population),
    }
    if len(scan.data_sets) > 1:
        figures["cases"] = [own.total_cases for own in scan.data_sets]
        figures["population"] = [round(own.total_population) for own in scan.data_sets]
    elif model == "poisson":
        figures["annual_rate"] = _annual_rate(scan, period)
    elif model == "bernoulli":
        figures["percent_cases"] = 100 * scan.total_cases / scan.total_population
    elif model == "exponential":
        figures["censored"] = scan.total_population - scan.total_cases
    elif model == "normal":
        variance = _variances(scan, first)[0]
        figures["mean"] = float(_overall(scan, first))
        figures |= {"variance": variance, "deviation": math.sqrt(variance)}
    elif model in ("ordinal", "multinomial"):
        figures["categories"] = ", ".join(first.inside)
        figures["cases_by_category"] = list(scan.total_cases * _overall(scan, first))
        figures["percent_by_category"] = list(100 * _overall(scan, first))
    return figures


def agrees(name: str, ours: Figure, theirs: Figure) -> bool:
    """Tell whether our figure would be printed as SaTScan's is."""
    if isinstance(theirs, str) or ours is None:
        return ours == theirs
    half_a_digit = 0.5 * 10.0 ** -_DECIMALS.get(name, 2)
    if np.shape(ours) != np.shape(theirs):
        return False
    return bool(np.allclose(ours, theirs, rtol=1e-10, atol=half_a_digit, equal_nan=True))


def is_gumbel(pvalue: float, replicates: int) -> bool:
    """Tell whether a p-value below 0.01 is not one of those that ranks can give."""
    rank = pvalue * (replicates + 1)
    return pvalue < 0.01 and not (rank > 0.5 and math.isclose(rank, round(rank)))


def pvalues_agree(ours: float, theirs: float, replicates: tuple[int, int]) -> bool:
    """Tell whether two p-values, from so many replicates each, differ only by chance."""
    weight = sum(1 / count for count in replicates)
    if is_gumbel(ours, replicates[0]) and is_gumbel(theirs, replicates[1]):
        # On the scale of the fitted law, a fit by moments has this variance.
        own, other = (-math.log(-math.log1p(-pvalue)) for pvalue in (ours, theirs))
        factor = ((own + other) / 2 - np.euler_gamma) * math.sqrt(6) / math.pi
        variance = math.pi**2 / 6 * (1 + 1.1396 * factor + 1.1 * factor**2) * weight
        return abs(own - other) <= _STANDARD_ERRORS * math.sqrt(variance)
    # On this scale a share of n replicates has a variance of 1 / n, whatever the share.
    own, other = (2 * math.asin(math.sqrt(pvalue)) for pvalue in (ours, theirs))
    return abs(own - other) <= _STANDARD_ERRORS * math.sqrt(weight)

"""A cluster's figures and the summary of the data, under the labels that scripts look for."""

from collections.abc import Iterable, Sequence
from typing import TypeAlias

import numpy as np

from arealstats.core.dates import STEP
from arealstats.io.satscan_results import output_settings as output
from arealstats.io.satscan_results.design import Design
from arealstats.io.satscan_results.figures import ClusterFindings, Findings, SetFindings
from arealstats.io.satscan_results.individuals import Individuals
from arealstats.io.satscan_results.numbers import (
    LEAST_PVALUE,
    fixed,
    interval_text,
    rounded,
)
from arealstats.io.satscan_results.tables import reports_gumbel, statistic_columns
from arealstats.scan.engine.significance import monte_carlo_rank
from arealstats.scan.result import DataSet
from arealstats.scan.risk import ratio

Labelled: TypeAlias = dict[str, str]
_DAYS_IN_A_YEAR = 365.2425
_LABELS = {
    "E_MINOR": "Semiminor axis",
    "E_MAJOR": "Semimajor axis",
    "E_ANGLE": "Angle (degrees)",
    "E_SHAPE": "Shape",
    "EXPECTED": "Expected cases",
    "ODE": "Observed / expected",
    "REL_RISK": "Relative risk",
    "MEAN_IN": "Mean inside",
    "MEAN_OUT": "Mean outside",
    "VARIANCE": "Variance",
    "STD": "Standard deviation",
    "LLR": "Log likelihood ratio",
    "TEST_STAT": "Test statistic",
}


def _whole(value: float) -> str:
    return fixed(value, 0)


def _people(value: float) -> str:
    return rounded(value) if value < 0.5 else _whole(value)


def _joined(texts: Iterable[str]) -> str:
    return ", ".join(texts)


def _has_annual_rate(design: Design) -> bool:
    return design.model == "poisson" and design.data_sets[0].people is not None


def _annual_rate(design: Design, data: DataSet) -> float:
    """Return the cases in a year for every 100,000 people."""
    edges = design.data_sets[0].periods.edges
    years = (edges[-1] - edges[0]) / _DAYS_IN_A_YEAR
    return 1e5 * ratio(data.total_cases, data.total_population) / years


def set_summary(design: Design, data: DataSet, individuals: Individuals) -> Labelled:
    """Return the totals of one data set."""
    cases, people = {"Total number of cases": _whole(data.total_cases)}, data.total_population
    if _has_annual_rate(design):
        rate = {"Annual cases / 100000": rounded(_annual_rate(design, data), 1)}
        return {"Population, averaged over time": _people(people)} | cases | rate
    if design.model == "bernoulli":
        percent = {"Percent cases": rounded(ratio(100 * data.total_cases, people), 1)}
        return {"Total population": _whole(people)} | cases | percent
    if design.model == "exponential":
        censored = {"Total censored": _whole(individuals.total - data.total_cases)}
        return {"Total individuals": _whole(individuals.total)} | cases | censored
    if design.model == "normal":
        mean, variance = individuals.mean_and_variance()
        figures = {"Mean": mean, "Variance": variance, "Standard deviation": np.sqrt(variance)}
        return cases | {label: rounded(value) for label, value in figures.items()}
    if design.has_categories:
        counts = individuals.by_category()
        percents = (rounded(100 * count / individuals.total, 1) for count in counts)
        return cases | {
            "Category values": _joined(individuals.categories),
            "Total cases per category": _joined(map(_whole, counts)),
            "Percent cases per category": _joined(percents),
        }
    return cases


def _degrees(value: float, sides: str) -> str:
    return f"{abs(value):.6f} {sides[value < 0]}"


def _place(design: Design, found: ClusterFindings) -> Labelled:
    if not design.has_coordinates:
        return {}
    (x, y), figures = found.cluster.centroid.tolist(), found.overall
    centre, unit = f"({x:g},{y:g})", ""
    if design.is_on_the_earth:
        centre, unit = f"({_degrees(y, 'NS')}, {_degrees(x, 'EW')})", " km"
    if design.is_elliptic:
        axes = ("E_MINOR", "E_MAJOR", "E_ANGLE", "E_SHAPE")
        lines = {"Coordinates": centre} | {_LABELS[n]: rounded(float(figures[n])) for n in axes}
    elif design.on_network:
        lines = {"Coordinates": centre}
    else:
        lines = {"Coordinates / radius": f"{centre} / {rounded(found.cluster.r)}{unit}"}
    return lines | {"Span": rounded(found.cluster.max_dist) + unit}


def _overlaps(findings: Findings, found: ClusterFindings) -> str:
    members = set(found.cluster.locids.tolist())
    others = [
        str(other.number)
        for other in findings.clusters
        if other is not found and not members.isdisjoint(other.cluster.locids.tolist())
    ]
    return _joined(others) or "No Overlap"


def where_and_when(findings: Findings, found: ClusterFindings) -> Labelled:
    """Return what says where a cluster is, but for its ids."""
    design = findings.design
    lines = _place(design, found)
    if design.options.gini:
        lines = {"Overlap with clusters": _overlaps(findings, found)} | lines
        lines["Gini Cluster"] = "Yes" if found.cluster.gini else "No"
    if design.in_time:
        lines["Time frame"] = f"{found.overall['START_DATE']} to {found.overall['END_DATE']}"
    return lines


def _of_categories(figures: SetFindings) -> Labelled:
    names, rows, pools = figures.individuals.categories, figures.rows, figures.pools

    def summed(column: str) -> Sequence[float]:
        return [sum(rows[category][column] for category in pool) for pool in pools]

    return {
        "Total cases": _whole(sum(summed("OBSERVED"))),
        "Category": _joined(f"[{_joined(names[k] for k in pool)}]" for pool in pools),
        "Number of cases": _joined(map(_whole, summed("OBSERVED"))),
        "Expected cases": _joined(map(rounded, summed("EXPECTED"))),
        "Observed / expected": _joined(rounded(rows[pool[0]]["ODE"]) for pool in pools),
        "Relative risk": _joined(rounded(rows[pool[0]]["REL_RISK"]) for pool in pools),
        "Percent cases in area": _joined(rounded(share, 1) for share in summed("PCT_CASES")),
    }


def set_figures(design: Design, found: ClusterFindings, figures: SetFindings) -> Labelled:
    """Return what one data set holds in a cluster."""
    if design.has_categories:
        return _of_categories(figures)
    row, lines = figures.rows[0], {}
    if design.has_population:
        lines["Population"] = _people(row["POPULATION"])
    elif design.model == "exponential":
        individuals = figures.individuals
        inside = individuals.counts[individuals.inside(found.cluster)]
        lines["Total individuals"] = _whole(inside.sum())
    lines["Number of cases"] = _whole(row["OBSERVED"])
    if design.model == "normal":
        names = ("MEAN_IN", "MEAN_OUT", "VARIANCE", "STD")
        return lines | {_LABELS[name]: rounded(row[name]) for name in names}
    lines["Expected cases"] = rounded(row["EXPECTED"])
    if _has_annual_rate(design) and not design.is_stratified_by_time:
        rate = row["ODE"] * _annual_rate(design, figures.data)
        lines["Annual cases / 100000"] = rounded(rate, 1)
    lines["Observed / expected"] = rounded(row["ODE"])
    if design.model in ("poisson", "bernoulli"):
        lines["Relative risk"] = rounded(row["REL_RISK"])
    if design.model == "bernoulli":
        lines["Percent cases in area"] = rounded(row["PCT_CASES"], 1)
    return lines


def _pvalue(pvalue: float, replicates: int) -> str:
    """Write a p-value. One that a rank gives has no more decimals than the rank can fill."""
    if pvalue <= LEAST_PVALUE:
        return f"< {fixed(LEAST_PVALUE, 17)}"
    rank = pvalue * (replicates + 1)
    if np.isclose(rank, np.rint(rank), rtol=1e-12, atol=0):
        return fixed(pvalue, len(str(replicates)))
    return min(rounded(pvalue), fixed(pvalue, 17), key=len)


def significance(design: Design, found: ClusterFindings) -> Labelled:
    """Return a cluster's scores, and how rare they are."""
    cluster, figures, replicates = found.cluster, found.overall, design.replicates
    lines = {_LABELS[name]: fixed(float(figures[name]), 6) for name in statistic_columns(design)}
    if replicates and design.settings[output.RANKS]:
        rank = monte_carlo_rank(cluster.test_statistic, found.simulations, tie=1e-12)
        lines["Monte Carlo rank"] = f"{rank}/{replicates + 1}"
    if not design.has_pvalues:
        return lines
    lines["P-value"] = _pvalue(cluster.pvalue, replicates)
    if design.is_prospective:
        is_generic = design.data_sets[0].periods.unit == STEP
        interval = interval_text(cluster.recurrence_interval, is_generic=is_generic)
        lines["Recurrence interval"] = interval
    if reports_gumbel(design):
        lines["Gumbel P-value"] = _pvalue(float(figures["GBL_PVALUE"]), replicates)
    return lines

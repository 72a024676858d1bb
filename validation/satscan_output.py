"""Reading every figure that SaTScan reports for a study, from its result files."""

import re
from pathlib import Path
from typing import TypeAlias

import numpy as np

Figure: TypeAlias = float | str | list[float] | None
Figures: TypeAlias = dict[str, Figure]

# The settings under which SaTScan writes the files that are read here.
OUTPUT_SETTINGS = {
    "MostLikelyClusterEachCentroidASCII": "y",
    "MostLikelyClusterCaseInfoEachCentroidASCII": "y",
    "SaveSimLLRsASCII": "y",
    "PrintAsciiColumnHeaders": "y",
}
# Our name for each column of out.col.txt and out.sci.txt. None marks a column that says nothing
# about the cluster. A column or a label that is not listed is an error, so none can be overlooked.
_COLUMNS = {
    "CLUSTER": None,
    "DATASET": None,
    "CATEGORY": None,
    "GINI_CLUST": "gini",
    "LOC_ID": "centre",
    "X": "x",
    "Y": "y",
    "LONGITUDE": "x",
    "LATITUDE": "y",
    "RADIUS": "radius",
    "E_MINOR": "minor_axis",
    "E_MAJOR": "major_axis",
    "E_ANGLE": "angle",
    "E_SHAPE": "shape",
    "SPAN": "span",
    "START_DATE": "start",
    "END_DATE": "end",
    "NUMBER_LOC": "points",
    "LLR": "statistic",
    "TEST_STAT": "statistic",
    "P_VALUE": "pvalue",
    "RECURR_INT": "recurrence_interval",
    "OBSERVED": "observed",
    "EXPECTED": "expected",
    "ODE": "ratio",
    "REL_RISK": "relative_risk",
    "POPULATION": "population",
    "PCT_CASES": "percent_cases",
    "MEAN_IN": "mean_inside",
    "MEAN_OUT": "mean_outside",
    "VARIANCE": "variance",
    "STD": "deviation",
}
# The same for a cluster's labels in out.txt. None marks one that repeats a column.
_CLUSTER_LABELS = {
    "Location IDs included": "ids",
    "Time frame": "time",
    "Annual cases / 100000": "annual_rate",
    "Total individuals": "individuals",
    "Total cases": "individuals",
    "Category": "groups",
    **dict.fromkeys(("Coordinates / radius", "Span", "Population", "Number of cases")),
    **dict.fromkeys(("Expected cases", "Observed / expected", "Relative risk")),
    **dict.fromkeys(("Percent cases in area", "Mean inside", "Mean outside", "Variance")),
    **dict.fromkeys(("Standard deviation", "Log likelihood ratio", "Test statistic")),
    **dict.fromkeys(("P-value", "Recurrence interval", "Gini Cluster", "Overlap with clusters")),
    **dict.fromkeys(
        ("Coordinates", "Semiminor axis", "Semimajor axis", "Angle (degrees)", "Shape")
    ),
}
_SUMMARY_LABELS = {
    "Study period": "period",
    "Number of locations": "locations",
    "Population, averaged over time": "population",
    "Total population": "population",
    "Total individuals": "population",
    "Total number of cases": "cases",
    "Annual cases / 100000": "annual_rate",
    "Percent cases": "percent_cases",
    "Total censored": "censored",
    "Category values": "categories",
    "Total cases per category": "cases_by_category",
    "Percent cases per category": "percent_by_category",
    "Mean": "mean",
    "Variance": "variance",
    "Standard deviation": "deviation",
}
# What is kept of a study with several data sets, each figure as a list with an entry for each set.
_OF_DATA_SETS = {
    "Total number of cases per data set": "cases",
    "Population, averaged over time per data set": "population",
    "Total population per data set": "population",
}
OF_EACH_SET = ("observed", "expected", "mean_inside", "mean_outside")
OF_EACH_SET_OF_COUNTS = ("ratio", "relative_risk", "population")
_TEXTS = ("gini", "centre", "start", "end", "ids", "time", "groups", "period", "categories")
# A label, its dots, and a value that may go on in lines that are indented further.
_LABELLED = re.compile(r"^(?:\d+\.| *)([A-Z][^\n:]*?)\.+: (.*(?:\n {8,}.*)*)", re.MULTILINE)


def _figure(name: str, printed: list[str]) -> Figure:
    """Convert what is printed for one name: one value, or one for each category."""
    if name in _TEXTS:
        return ", ".join(printed)
    numbers = [float({"infinity": "inf", "n/a": "nan"}.get(text, text)) for text in printed]
    return numbers if len(numbers) > 1 else numbers[0]


def _labelled(text: str, names: dict[str, str | None] | dict[str, str]) -> Figures:
    printed = {names[label]: value for label, value in _LABELLED.findall(text)}
    return {
        name: _figure(name, re.split(r",\s+", value.strip()))
        for name, value in printed.items()
        if name is not None
    }


def _columns(file: Path, number: int) -> Figures:
    """Return the columns of one cluster, which has a row for each category in out.sci.txt."""
    header, *rows = (line.split() for line in file.read_text().splitlines())
    own = [row for row in rows if row[0] == str(number)]
    return {
        name: _figure(name, printed)
        for column, *printed in zip(header, *own, strict=True)
        if (name := _COLUMNS[column]) is not None
    }


def _report(folder: Path) -> tuple[str, list[str]]:
    """Return the parts of out.txt with the summary of the data, and with each cluster."""
    _, summary, *rest = re.split(r"^_{80,}$", (folder / "out.txt").read_text(), flags=re.M)
    starts = re.compile(r"^(?=\d+\.Location IDs)", re.MULTILINE)
    return summary, [cluster for part in rest for cluster in starts.split(part)[1:]]


def _has_several_sets(folder: Path) -> bool:
    return "CaseFile2=" in (folder / "s.prm").read_text()


def _of_each_set(figures: Figures, count: int) -> Figures:
    """Keep those of a cluster's figures by data set that are compared."""
    has_categories = np.size(figures["observed"]) > count
    kept = OF_EACH_SET if has_categories else OF_EACH_SET + OF_EACH_SET_OF_COUNTS
    return {name: figure for name, figure in figures.items() if name in kept}


def read_clusters(folder: Path, most: int) -> list[Figures]:
    """Return the figures of the first clusters."""
    clusters = []
    for number, text in enumerate(_report(folder)[1][:most], start=1):
        figures = _labelled(text, _CLUSTER_LABELS)
        figures["ids"] = " ".join(sorted(str(figures["ids"]).split(", ")))
        by_set = _columns(folder / "out.sci.txt", number)
        if _has_several_sets(folder):
            figures = {name: figures[name] for name in ("ids", "time") if name in figures}
            by_set = _of_each_set(by_set, (folder / "s.prm").read_text().count("CaseFile"))
        figures |= _columns(folder / "out.col.txt", number) | by_set
        if "ReportGiniClusters=y" not in (folder / "s.prm").read_text():
            del figures["gini"]
        clusters.append(figures)
    return clusters


def read_totals(folder: Path) -> Figures:
    """Return the summary of the data, and the number of replicates before SaTScan stopped."""
    summary = _report(folder)[0]
    scores = folder / "out.llr.txt"  # SaTScan runs no replicates if it finds no cluster
    replicates = len(scores.read_text().splitlines()) - 1 if scores.exists() else 0
    labels: dict[str, str | None] = dict(_SUMMARY_LABELS)
    if _has_several_sets(folder):
        labels = dict.fromkeys(label for label, _ in _LABELLED.findall(summary))
        labels |= {"Study period": "period", "Number of locations": "locations", **_OF_DATA_SETS}
    return _labelled(summary, labels) | {"replicates": replicates}


def read_version(folder: Path) -> str:
    """Return the version of SaTScan that wrote the results."""
    return str(re.findall(r"SaTScan v(\S+)", (folder / "out.txt").read_text())[0])

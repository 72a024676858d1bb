"""The text report.

Scripts find its parts by their headings, by their labels, and even by the numbers of their lines,
so those are SaTScan's. The other words are our own.
"""

import datetime
import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from arealstats.core.version import __version__
from arealstats.core.wording import counted
from arealstats.io.satscan import setting_table as prm
from arealstats.io.satscan_results import labelled_figures as labelled
from arealstats.io.satscan_results import output_settings as output
from arealstats.io.satscan_results.design import Design
from arealstats.io.satscan_results.figures import ClusterFindings, Findings, ids_at
from arealstats.io.satscan_results.individuals import Individuals
from arealstats.io.satscan_results.numbers import date_text, fixed, on_one_line, rounded
from arealstats.scan.engine.significance import FEWEST_REPLICATES
from arealstats.scan.result import DataSet

FORMAT_VERSION = 1
_WIDTH = 95
_LABEL_WIDTH, _SUMMARY_LABEL_WIDTH, _SUMMARY_LABEL_WIDTH_OF_SETS = 22, 35, 45
_ANALYSES = {
    prm.Analysis.SPATIAL: "Purely Spatial",
    prm.Analysis.TEMPORAL: "Retrospective Purely Temporal",
    prm.Analysis.SPACETIME: "Retrospective Space-Time",
    prm.Analysis.PROSPECTIVE: "Prospective Space-Time",
    prm.Analysis.PROSPECTIVE_TEMPORAL: "Prospective Purely Temporal",
}
_MODELS = {"poisson": "Discrete Poisson", "permutation": "Space-Time Permutation"}
_FILES = {
    "kml": "Google Earth",
    "kmz": "Google Earth",
    "shp": "Shapefile",
    "col": "Cluster Information",
    "sci": "Stratified Cluster Information",
    "gis": "Location Information",
    "rr": "Risk Estimates for Each Location",
    "llr": "Simulated Log Likelihood Ratios",
}
# With several data sets, each has its own line for these totals, which are lists already.
_LABELS_OF_ONE_SET = {
    "Category values": "Category values, data set #{}",
    "Total cases per category": "Total category cases, data set #{} ",
    "Percent cases per category": "Percent cases, data set #{} ",
}
_LEVELS = (0.05, 0.01, 0.001, 0.0001, 0.00001)


@dataclass(frozen=True)
class Circumstances:
    """What the report says of the run: its start, its other files, its warnings, and any seed."""

    started: datetime.datetime
    files: Mapping[str, Path]
    warnings: Sequence[str]
    seed: int | None


def _dotted(label: str, value: str, width: int) -> list[str]:
    """Write a label and its value. A long list goes on in further lines, and no item is cut."""
    lines, items = [f"{label.ljust(width, '.')}:"], on_one_line(value).split(", ")
    for number, item in enumerate(items, start=1):
        word = item if number == len(items) else f"{item},"
        if number > 1 and len(lines[-1]) + 1 + len(word) > _WIDTH:
            lines.append(" " * (width + 1))
        lines[-1] += f" {word}"
    return lines


def _sought(design: Design) -> str:
    if design.model == "multinomial":
        return "all values"
    if design.model == "exponential":
        sides = {"high": "short", "low": "long", "both": "short or long"}
        return f"{sides[design.options.rates]} survival"
    side = "high or low" if design.options.rates == "both" else design.options.rates
    return f"{side} {'values' if design.model in ('normal', 'ordinal') else 'rates'}"


def _analysis(design: Design) -> list[str]:
    options, sets = design.options, len(design.data_sets)
    lines = [
        f"{_ANALYSES[design.settings[prm.ANALYSIS]]} analysis",
        f"scanning for clusters with {_sought(design)}",
        f"using the {_MODELS.get(design.model, design.model.capitalize())} model",
    ]
    if sets > 1:
        purpose = "multivariate scan" if options.combine == "multivariate" else "adjustment"
        lines.append(f"with {purpose} using {sets} data sets")
    if options.iterations is not None:
        lines.append("with iterative analyses for secondary clusters")
    if options.space_adjustment != "none":
        is_stratified = design.settings.written(prm.SPACE_ADJUSTMENT) == "1"
        how = "with stratified randomization" if is_stratified else "nonparametrically"
        lines.append(f"adjusting for purely spatial clusters {how}")
    if design.is_stratified_by_time:
        lines.append("adjusting for time with stratified randomization")
    elif options.time_adjustment == "loglinear":
        lines.append(f"adjusting for a {'fitted' if options.trend is None else 'given'} time trend")
    if options.day_of_week:
        lines.append("adjusting for weekly trends nonparametrically")
    return [*lines[:-1], f"{lines[-1]}."]


def _heading(design: Design, started: datetime.datetime) -> list[str]:
    rule, title = " " * 33 + "_" * 29, on_one_line(design.settings[output.TITLE])
    maker = (
        f"Written by arealstats, and not by SaTScan, in SaTScan's layout (format {FORMAT_VERSION})."
    )
    return [
        *(rule, "", f"arealstats v{__version__}".center(_WIDTH).rstrip(), rule, maker),
        *([title] if title else []),
        *("", f"Program run on: {started.ctime()}", ""),
        *_analysis(design),
    ]


def _summary(
    design: Design,
    first: labelled.Labelled,
    sets: Sequence[DataSet],
    individuals: Sequence[Individuals],
) -> list[str]:
    """Write the totals of the data, after the `first` lines."""
    totals = [labelled.set_summary(design, *parts) for parts in zip(sets, individuals, strict=True)]
    lines = dict(first)
    if len(totals) == 1:
        lines |= totals[0]
    else:
        for label in (label for label in totals[0] if label not in _LABELS_OF_ONE_SET):
            lines[f"{label} per data set"] = ", ".join(own[label] for own in totals)
        for number, own in enumerate(totals if design.has_categories else [], start=1):
            lines |= {new.format(number): own[old] for old, new in _LABELS_OF_ONE_SET.items()}
    width = _SUMMARY_LABEL_WIDTH if len(totals) == 1 else _SUMMARY_LABEL_WIDTH_OF_SETS
    return [line for label, value in lines.items() for line in _dotted(label, value, width)]


def _locations(design: Design, count: int) -> labelled.Labelled:
    return {"Number of locations": str(count)} if design.in_space else {}


def _study_period(design: Design) -> str:
    """Write the first and the last day, as the settings do if they name a day."""
    written = (design.settings[prm.START], design.settings[prm.END])
    return " to ".join(
        text if text.count("/") == 2 else date_text(day)
        for text, day in zip(written, design.study_period(), strict=True)
    )


def _summary_of_data(findings: Findings) -> list[str]:
    design, scan = findings.design, findings.scan
    first = {"Study period": _study_period(design)}
    first |= _locations(design, len(scan.labels))
    individuals = [Individuals.of(study) for study in design.data_sets]
    return ["", "SUMMARY OF DATA", "", *_summary(design, first, scan.data_sets, individuals)]


def _cluster(findings: Findings, found: ClusterFindings) -> list[str]:
    design, number = findings.design, f"{found.number}."
    indent = " " * len(number)

    def written(figures: labelled.Labelled) -> list[str]:
        width = len(indent) + _LABEL_WIDTH
        return [line for k, text in figures.items() for line in _dotted(indent + k, text, width)]

    ids = [name for area in found.cluster.locids for name in ids_at(findings.scan, area)]
    first, *rest = written({"Location IDs included": ", ".join(ids)})
    lines = ["", number + first.lstrip(), *rest, *written(labelled.where_and_when(findings, found))]
    scores = written(labelled.significance(design, found))
    if len(found.sets) == 1:
        return [*lines, *written(labelled.set_figures(design, found, found.sets[0])), *scores]
    lines += scores
    for position, figures in enumerate(found.sets, start=1):
        if figures.is_counted:
            lines.append(f"{indent}{on_one_line(figures.data.name)} (set {position}) ")
            lines += written(labelled.set_figures(design, found, figures))
    return lines


def _remaining_data(findings: Findings, found: ClusterFindings) -> list[str]:
    removed = "CLUSTER" if found.number == 2 else f"{found.number - 1} CLUSTERS"
    first = _locations(findings.design, findings.scan.iterations[found.number - 1].areas)
    sets, individuals = [own.data for own in found.sets], [own.individuals for own in found.sets]
    summary = _summary(findings.design, first, sets, individuals)
    return ["", f"REMAINING DATA AFTER TOP {removed} REMOVED", "", *summary]


def _cluster_sections(findings: Findings) -> list[list[str]]:
    if not findings.clusters:
        return [["", "No clusters were found."]]
    if findings.scan.iterations:
        sections = []
        for found in findings.clusters:
            if found.number > 1:
                sections.append(_remaining_data(findings, found))
            sections.append(["", "CLUSTER DETECTED", *_cluster(findings, found)])
    else:
        lines = [line for found in findings.clusters for line in _cluster(findings, found)]
        sections = [["", "CLUSTERS DETECTED", *lines]]
    if 0 < findings.design.replicates < FEWEST_REPLICATES:
        sections[-1] += ["", f"Note: P-values need at least {FEWEST_REPLICATES} replications."]
    return sections


def _critical_values(findings: Findings) -> list[str]:
    highest = np.sort(findings.scan.simulations)[::-1]
    ranks = {level: int(level * (len(highest) + 1) + 1e-9) for level in _LEVELS}
    lines = [
        f"{' ' + np.format_float_positional(level):.>11}: {fixed(highest[rank - 1], 6)}"
        for level, rank in ranks.items()
        if rank > 0
    ]
    is_wanted = findings.design.settings[output.CRITICAL_VALUES]
    if not (lines and is_wanted):
        return []
    return [
        *("", "CRITICAL VALUES", ""),
        "A cluster is significant at each of these levels if its score is above the value.",
        *("", "Standard Monte Carlo Critical Values:", *lines),
    ]


def _gini_coefficients(findings: Findings) -> list[str]:
    scan, design = findings.scan, findings.design
    if scan.gini is None or not design.settings[output.GINI_COEFFICIENTS]:
        return []
    lines = ["", "Gini Indexes", "-" * 58]
    for size, coefficient in scan.gini.items():
        lines += _dotted(f"{100 * size:g} percent", rounded(coefficient, 4), _LABEL_WIDTH)
    if not np.isnan(scan.gini_size):
        lines.append(f"Optimal Gini coefficient found at {100 * scan.gini_size:g}% maxima.")
    return [*lines, f"Coefficients based on clusters with p<{design.options.gini_alpha:.3f}."]


def _aligned(pairs: Sequence[tuple[str, object]], indent: str = "") -> list[str]:
    width = max(len(label) for label, _ in pairs)
    return [on_one_line(f"{indent}{label:{width}} : {value}") for label, value in pairs]


def _files(design: Design, files: Mapping[str, Path]) -> list[str]:
    exceptions = {".sci.dbf": "Stratified Cluster File"}
    if not design.has_likelihood_ratio:
        exceptions[".llr.txt"] = "Simulated Test Statistics"
    pairs = []
    for ending, path in files.items():
        kind, form = ending.split(".")[1], ending.split(".")[-1]
        if form in ("txt", "dbf") or form in _FILES:
            pairs.append((exceptions.get(ending) or _FILES.get(form) or _FILES[kind], path))
    return ["", "ADDITIONAL RESULTS FILES", "", *_aligned(pairs)] if pairs else []


def _settings(design: Design, seed: int | None) -> list[str]:
    """List the settings that have a value, without those of mail, which name people."""
    lines = dict(design.settings.lines)
    lines[prm.REPLICATES.name.casefold()] = (prm.REPLICATES.name, str(design.replicates))
    pairs: list[tuple[str, object]] = [("Parameter file", design.settings.file)]
    pairs += [(name, text) for key, (name, text) in lines.items() if text and "email" not in key]
    if seed is not None:
        pairs.append(("--seed", seed))
    return ["", "PARAMETER SETTINGS", "", *_aligned(pairs, "  ")]


def _warnings(warnings: Sequence[str]) -> list[str]:
    lines = [
        line
        for warning in warnings
        for line in textwrap.wrap(
            on_one_line(warning), _WIDTH, initial_indent="- ", subsequent_indent="  ",
            break_long_words=False, break_on_hyphens=False,
        )
    ]  # fmt: skip
    return ["", "WARNINGS", "", *lines] if lines else []


def _run_information(started: datetime.datetime) -> list[str]:
    now = datetime.datetime.now()
    seconds = counted(round((now - started).total_seconds()), "second")
    pairs = [("Program completed", now.ctime()), ("Total Running Time", seconds)]
    return ["", "RUN INFORMATION", "", *_aligned(pairs)]


def text_report(findings: Findings, circumstances: Circumstances) -> str:
    """Return the whole report."""
    sections = [
        _heading(findings.design, circumstances.started),
        _summary_of_data(findings),
        *_cluster_sections(findings),
        _critical_values(findings),
        _gini_coefficients(findings),
        _files(findings.design, circumstances.files),
        _settings(findings.design, circumstances.seed),
        _run_information(circumstances.started),
        _warnings(circumstances.warnings),
    ]
    return f"\n{'_' * _WIDTH}\n".join("\n".join(lines) for lines in sections if lines) + "\n"

"""The standard analysis in plain words: where, by how much, how sure, and what was assumed."""

from collections.abc import Callable, Mapping

import numpy as np
import pandas as pd

from arealstats.autocorr import AnalyticTest, MonteCarloTest
from arealstats.core.types import Array, Bools, Ints
from arealstats.core.wording import counted, number, p_is
from arealstats.plot.themes import Theme
from arealstats.report import analysis_board as board
from arealstats.report import scan_methods
from arealstats.report.analysis import CUTOFF, EB_INDEX, MORAN, StandardAnalysis
from arealstats.report.area_data import AreaData
from arealstats.report.findings import Finding, Side, evidence
from arealstats.report.provenance import CASES_AND_CONTROLS, Provenance
from arealstats.report.scan_wording import CLUSTER_LAYER, NamedScan, cluster_findings
from arealstats.scan import ScanResult

_MOST_CLUSTERS, _MOST_EXTREMES = 3, 5  # how many are described in words
_SIDES: tuple[Side, Side] = ("high", "low")


def named_scan(data: AreaData, scan: ScanResult) -> NamedScan:
    """Place a scan's clusters among all the areas, those that add most to each cluster first."""
    used, scanned = data.counts_among(data.used), data.counts_among(data.scanned)
    excess = (scanned.cases - scanned.base * (used.cases.sum() / used.base.sum())).to_numpy()
    rows, members = np.flatnonzero(data.scanned), []
    for cluster in scan.clusters:
        order = _farthest_first(excess[cluster.locids], "high" if cluster.high else "low")
        members.append(rows[cluster.locids[order]])
    return NamedScan(scan, data.names, members)


def overview(data: AreaData) -> str:
    """Say what the whole map holds."""
    areas = counted(data.used.sum(), "area")
    if data.counts is None:
        least, middle, most = data.values.quantile([0, 0.5, 1]).map(number)
        return f"Across {areas}, {data.label} runs from {least} to {most}; the median is {middle}."
    used = data.counts[data.used]
    text = f"{areas} hold {counted(used.cases.sum(), 'case')}"
    if used.pop is not None:
        rate = number(data.per * used.cases.sum() / used.pop.sum())
        text += f" in a population of {number(used.pop.sum(), 6)}: {rate} per {data.per:,.15g}"
    if used.ex is not None:
        text += (
            ". Each area is compared with its expected count, as a standardised ratio: at 1.5 "
            f"there are half as many cases again as expected. In all, {number(used.ex.sum(), 4)} "
            f"were expected, a ratio of {number(used.cases.sum() / used.ex.sum())}"
        )
    return f"{text}."


def _farthest_first(scores: Array, side: Side) -> Ints:
    """Return the order of some scores: from the highest for the high side, else from the lowest."""
    return np.argsort(-scores if side == "high" else scores, kind="stable")


def _ranked(chosen: Bools, scores: Array | pd.Series, side: Side) -> Ints:
    """Return the chosen rows, the farthest to one side first."""
    rows = np.flatnonzero(chosen)
    return rows[_farthest_first(np.asarray(scores)[rows], side)]


def _with_value(data: AreaData) -> Callable[[int], str]:
    return lambda row: f"{data.names[row]} ({number(data.scale * data.values.iloc[row])})"


def _outliers(data: AreaData) -> list[Finding]:
    funnel, found, counts = data.funnel, [], data.counts
    assert counts is not None

    def describe(row: int) -> str:
        cases, unit = counts.cases.iloc[row], data.scale / counts.base.iloc[row]
        value, low, high = (number(unit * count) for count in (cases, *board.interval(cases)))
        return f"{data.names[row]} ({value}; {low} to {high})"

    # The root of a Poisson count has a steady variance, so this ranks the areas by their evidence.
    deviates = data.spread(np.sqrt(funnel.cases) - np.sqrt(funnel.expected))
    by_chance = len(funnel.sizes) / 1000
    chance = f"puts up to about {number(round(by_chance))}" if by_chance >= 1 else "seldom puts any"
    for side in _SIDES:
        sign, where = (1, "above") if side == "high" else (-1, "below")
        rows = _ranked(data.spread(funnel.sides) == sign, deviates, side)
        if len(rows):
            text = (
                f"Chance alone {chance} {where} the funnel's outer limit. Against "
                f"{number(funnel.overall)} overall, the {data.label} and its 95% interval are:"
            )
            whose = "their" if len(rows) > 1 else "its"
            lead = f"{counted(len(rows), 'area')} unusually {side} for {whose} size."
            found.append(Finding(lead, text, rows, describe, "probability", side))
        elif side == "high":
            text = "None lies above the outer limit of the funnel plot."
            found.append(Finding("No single area is unusually high for its size.", text))
    return found


def _spots(data: AreaData, spots: Theme) -> list[Finding]:
    found = []
    kinds: dict[str, tuple[Side, str]] = {
        board.HOT: ("high", "high among high neighbours"),
        board.COLD: ("low", "low among low neighbours"),
        board.HIGH_ALONE: ("high", "high among low neighbours"),
        board.LOW_ALONE: ("low", "low among high neighbours"),
    }
    for kind, (side, meaning) in kinds.items():
        rows = _ranked(spots.labels == kind, data.values, side)
        if len(rows):
            alone = kind not in (board.HOT, board.COLD)
            lead = counted(len(rows), f"{side} outlier" if alone else kind)
            text = (
                f"{'Each' if len(rows) > 1 else 'It'} is {meaning}, even allowing for the many "
                f"areas tested. With {data.label}:"
            )
            found.append(Finding(f"{lead}.", text, rows, _with_value(data), "spots", side))
        elif kind == board.HOT:
            rows = _ranked(spots.labels == board.POSSIBLY_HOT, data.values, side)
            text = (
                f"Tested one by one, no area is clearly {meaning}, once the many tests are "
                "allowed for."
            )
            if data.counts is not None:
                text += " A cluster can be real without one."
            if len(rows):
                text += " These pass only without the allowance, so may be chance:"
            found.append(Finding("No hot spot.", text, rows, _with_value(data), "spots"))
    return found


def _extremes(data: AreaData) -> list[Finding]:
    count, found = min(_MOST_EXTREMES, data.used.sum() // 2), []
    for side in _SIDES:
        rows = _ranked(data.used, data.values, side)
        tied = data.values.iloc[rows[count - 1]] == data.values.iloc[rows[count]]
        text, rows = "Others tie with the last of these:" if tied else "", rows[:count]
        found.append(Finding(f"The {side}est values.", text, rows, _with_value(data), "raw", side))
    return found


def _pattern(tests: Mapping[str, AnalyticTest | MonteCarloTest], noun: str) -> Finding:
    """Say whether neighbours are alike."""
    moran, index = tests[MORAN], tests.get(EB_INDEX)
    text = (
        f"Moran's I is {moran.statistic:.3f}, where about 0 means no pattern "
        f"({p_is(moran.pvalue)}): {evidence(moran.pvalue)}."
    )
    verdicts = {moran.pvalue <= CUTOFF}
    if index is not None:
        verdicts.add(index.pvalue <= CUTOFF)
        text += (
            f" Allowing for the unsteady {noun}s of small areas, it is {index.statistic:.3f} "
            f"({p_is(index.pvalue)})."
        )
    if len(verdicts) > 1:
        return Finding(f"It is unclear whether neighbouring areas have similar {noun}s.", text)
    have = "have" if verdicts.pop() else "are not shown to have"
    return Finding(f"Neighbouring areas {have} similar {noun}s.", text)


def findings(analysis: StandardAnalysis, spots: Theme) -> list[Finding]:
    """Return what was found: the clusters, then what is high, then what is low."""
    data = analysis.data
    if analysis.scan is None:
        found = _extremes(data)
    else:
        found = cluster_findings(named_scan(data, analysis.scan), _MOST_CLUSTERS) + _outliers(data)
    found += _spots(data, spots)
    low = [each for each in found if each.side == "low" and each.layer != CLUSTER_LAYER]
    others = [each for each in found if each not in low]
    return [*others, *low, _pattern(analysis.tests, data.noun)]


def _count_assumptions(data: AreaData, scan: ScanResult, provenance: Provenance) -> list[Finding]:
    if data.standardised:
        risk = Finding(
            "Expected counts are used throughout.",
            f"They are {provenance.expected_counts or 'as given'}. The ratios, their smoothing, "
            "the funnel, the tests and the scan allow for whatever these allow for, and for "
            "nothing else. Areas are judged against the ratio of the whole map.",
        )
    else:
        risk = Finding(
            "Everyone is taken to be at equal risk.",
            "Nothing is adjusted for age, sex or anything else, so an area can be high because of "
            "who lives there. A rate covers the whole period of the cases.",
        )
    used, found = data.counts_among(data.used), [risk]
    if used.pop is not None and used.cases.sum() > 0.1 * used.pop.sum():
        text = (
            "The funnel, the intervals and the probability map take cases to be rare (Poisson). If "
            "a person can count only once, they understate the evidence."
        )
        found.append(Finding("Cases are common here.", text))
    if provenance.population_is_cases_and_controls:
        text = "So a rate is the share of cases among them, and not a risk in the population."
        found.append(Finding(f"The population is {CASES_AND_CONTROLS}.", text))
    size = {"pop": "population", "at_risk": "population at risk", "ex": "expected cases"}
    search = scan_methods.search(scan, size[used.people_name])
    return [*found, scan_methods.independence(scan), search]


def assumptions(analysis: StandardAnalysis, provenance: Provenance) -> list[Finding]:
    """Return what the findings rest on."""
    data, nb, scan = analysis.data, analysis.listw.neighbours, analysis.scan
    found = [] if scan is None else _count_assumptions(data, scan, provenance)
    text = (
        f"There are {number(nb.counts.mean(), 2)} to an area on average. Of the hot and cold spots "
        f"named, up to {CUTOFF:.0%} are expected to be false."
    )
    islands = np.flatnonzero(data.used)[nb.islands]
    if len(islands):
        text += " These have no neighbours, and no local test:"
    lead = f"Neighbours are {provenance.neighbours or 'as given'}."
    found.append(Finding(lead, text, islands, data.names.__getitem__, "spots"))
    if provenance.rows:
        found.append(Finding("Only some rows are used.", f"They are those with {provenance.rows}."))
    if provenance.absent_areas_have_no_cases:
        text = "If one is absent because it did not report, its rate here is falsely low."
        found.append(Finding("An area without a row is taken to have no cases.", text))
    for reason in sorted(set(data.gaps) - {""}):
        rows = np.flatnonzero(data.gaps == reason)
        lead = f"Left out: {counted(len(rows), 'area')} with {reason}."
        text = "The findings say nothing about"
        found.append(Finding(lead, text, rows, data.names.__getitem__, "raw"))
    return found

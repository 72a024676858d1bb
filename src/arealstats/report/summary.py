"""The opening of the report, in plain words: where, by how much, how sure, and what was assumed."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from arealstats.core.types import Bools, Ints
from arealstats.core.wording import counted, number, p_is
from arealstats.plot.themes import Theme
from arealstats.report import views
from arealstats.report.analysis import CUTOFF, EB_INDEX, MORAN, Analysis, Rates
from arealstats.report.study import Study
from arealstats.scan import Cluster

_TOLD_CLUSTERS, _TOLD_EXTREMES = 3, 5
CASES_AND_CONTROLS = "cases and controls together"


@dataclass(frozen=True, eq=False)
class Finding:
    """A statement. If it is about some areas, their names follow, and a layer can show them."""

    lead: str
    text: str
    rows: Ints = field(default_factory=lambda: np.zeros(0, int))
    describe: Callable[[int], str] = str
    layer: str = ""
    side: str = ""  # "high" or "low"


def evidence(p: float) -> str:
    """Put a p-value into words."""
    words = ((0.01, "strong"), (0.05, "moderate"), (0.1, "weak"))
    return next((word for level, word in words if p <= level), "little") + " evidence"


def members(study: Study, cluster: Cluster, low: bool) -> Ints:
    """Return a cluster's rows, those that add most to its excess or its deficit first."""
    assert study.counts is not None
    used, rows = study.counts[study.used], np.flatnonzero(study.scanned)[cluster.locids]
    excess = study.counts.cases - study.counts.base * (used.cases.sum() / used.base.sum())
    return rows[np.argsort(excess.to_numpy()[rows] * (1 if low else -1), kind="stable")]


def overview(a: Analysis) -> str:
    """Say what the whole map holds."""
    study, areas = a.study, counted(a.study.used.sum(), "area")
    if study.counts is None:
        least, middle, most = study.values.quantile([0, 0.5, 1]).map(number)
        return f"Across {areas}, {study.label} runs from {least} to {most}; the median is {middle}."
    used = study.counts[study.used]
    text = f"{areas} hold {counted(used.cases.sum(), 'case')}"
    if used.pop is not None:
        rate = number(study.per * used.cases.sum() / used.pop.sum())
        text += f" in a population of {number(used.pop.sum(), 6)}: {rate} per {study.per:,.15g}"
    if used.ex is not None:
        text += (
            ". Each area is compared with its expected count, as a standardised ratio: at 1.5 "
            f"there are half as many cases again as expected. In all, {number(used.ex.sum(), 4)} "
            f"were expected, a ratio of {number(used.cases.sum() / used.ex.sum())}"
        )
    return f"{text}."


def _cluster(study: Study, rates: Rates, position: int) -> Finding:
    scan, cluster = rates.scan, rates.scan.clusters[position]
    risk, nsim = cluster.rr_adjusted, len(scan.simulations)
    side = "low" if risk < 1 else "high"
    size = f"its risk is {risk:.2f} times that of the rest of the map"
    due = f"{number(cluster.expected, 4)} were expected"
    overall = scan.total_cases / scan.total_expected
    if abs(overall - 1) > 0.005:  # the expected counts come from elsewhere
        due += f", or {number(overall * cluster.expected, 4)} at the whole map's ratio"
    text = (
        f"It has {counted(cluster.cases, 'case')} where {due}: "
        f"{size if np.isfinite(risk) else 'there are none elsewhere'}. "
    )
    beaten = round(cluster.pvalue * (nsim + 1)) - 1
    text += (
        f"Of {counted(nsim, 'map')} made by chance, {number(beaten) if beaten else 'none'} had so "
        f"striking a cluster anywhere ({p_is(cluster.pvalue)}), which is "
        f"{evidence(cluster.pvalue)}. It covers"
    )
    areas = counted(len(cluster.locids), "area")
    lead = f"Cluster {position + 1}: {side} risk in {areas}."
    if cluster.pvalue > scan.alpha:
        lead, side = "No cluster stands out from chance.", ""
        text = f"The likeliest is of {areas}. {text}"
    rows = members(study, cluster, risk < 1)
    return Finding(lead, text, rows, study.names.__getitem__, "clusters", side)


def _clusters(study: Study, rates: Rates) -> list[Finding]:
    total = len(rates.scan.clusters)
    if not (total and rates.scan.clusters[0].test_statistic > 0):
        return [
            Finding("No cluster was found.", "No circle has enough cases above those expected.")
        ]
    told = [_cluster(study, rates, k) for k in range(min(total, _TOLD_CLUSTERS))]
    if total > len(told):
        more = counted(total - len(told), "further cluster")
        told.append(Finding(f"{more}.", "The table of scan clusters, below, lists them all."))
    return told


def _ranked(chosen: Bools, scores: Any, side: str) -> Ints:
    """Return the chosen rows, the farthest to one side first."""
    rows = np.flatnonzero(chosen)
    values = np.asarray(scores)[rows]
    return rows[np.argsort(values if side == "low" else -values, kind="stable")]


def _with_value(study: Study) -> Callable[[int], str]:
    return lambda row: f"{study.names[row]} ({number(study.scale * study.values.iloc[row])})"


def _outliers(study: Study, rates: Rates) -> list[Finding]:
    funnel, found, counts = rates.funnel, [], study.counts
    assert counts is not None

    def describe(row: int) -> str:
        cases, unit = counts.cases.iloc[row], study.scale / counts.base.iloc[row]
        value, low, high = (number(unit * count) for count in (cases, *views.interval(cases)))
        return f"{study.names[row]} ({value}; {low} to {high})"

    deviates = study.spread(np.sqrt(funnel.cases) - np.sqrt(funnel.expected))  # the surest first
    by_chance = len(funnel.sizes) / 1000
    chance = f"puts up to about {number(round(by_chance))}" if by_chance >= 1 else "seldom puts any"
    for sign, side, where in ((1, "high", "above"), (-1, "low", "below")):
        rows = _ranked(study.spread(funnel.sides) == sign, deviates, side)
        if len(rows):
            text = (
                f"Chance alone {chance} {where} the funnel's outer limit. Against "
                f"{number(funnel.overall)} overall, the {study.label} and its 95% interval are:"
            )
            whose = "their" if len(rows) > 1 else "its"
            lead = f"{counted(len(rows), 'area')} unusually {side} for {whose} size."
            found.append(Finding(lead, text, rows, describe, "probability", side))
        elif side == "high":
            text = "None lies above the outer limit of the funnel plot."
            found.append(Finding("No single area is unusually high for its size.", text))
    return found


def _spots(a: Analysis, spots: Theme) -> list[Finding]:
    study, found = a.study, []
    kinds = {
        views.HOT: ("high", "high among high neighbours"),
        views.COLD: ("low", "low among low neighbours"),
        views.HIGH_ALONE: ("high", "high among low neighbours"),
        views.LOW_ALONE: ("low", "low among high neighbours"),
    }
    for kind, (side, meaning) in kinds.items():
        rows = _ranked(spots.labels == kind, study.values, side)
        if len(rows):
            alone = kind not in (views.HOT, views.COLD)
            lead = counted(len(rows), f"{side} outlier" if alone else kind)
            text = (
                f"{'Each' if len(rows) > 1 else 'It'} is {meaning}, even allowing for the many "
                f"areas tested. With {study.label}:"
            )
            found.append(Finding(f"{lead}.", text, rows, _with_value(study), "spots", side))
        elif kind == views.HOT:
            rows = _ranked(spots.labels == views.POSSIBLY_HOT, study.values, side)
            text = (
                f"Tested one by one, no area is clearly {meaning}, once the many tests are "
                "allowed for."
            )
            text += " A cluster can be real without one." * (a.rates is not None)
            text += " These pass only without the allowance, so may be chance:" * bool(len(rows))
            found.append(Finding("No hot spot.", text, rows, _with_value(study), "spots"))
    return found


def _extremes(study: Study) -> list[Finding]:
    count, found = min(_TOLD_EXTREMES, study.used.sum() // 2), []
    for side in ("high", "low"):
        rows = _ranked(study.used, study.values, side)
        tied = study.values.iloc[rows[count - 1]] == study.values.iloc[rows[count]]
        text, rows = "Others tie with the last of these:" if tied else "", rows[:count]
        found.append(Finding(f"The {side}est values.", text, rows, _with_value(study), "raw", side))
    return found


def _pattern(a: Analysis) -> Finding:
    moran, index, noun = a.tests[MORAN], a.tests.get(EB_INDEX), a.study.noun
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


def findings(a: Analysis, spots: Theme) -> list[Finding]:
    """Return what was found, the high before the low."""
    if a.rates is None:
        found = _extremes(a.study)
    else:
        found = _clusters(a.study, a.rates) + _outliers(a.study, a.rates)
    found += _spots(a, spots)
    low = [f for f in found if f.side == "low" and f.layer != "clusters"]
    return [*(f for f in found if f not in low), *low, _pattern(a)]


def _scan_assumptions(study: Study, rates: Rates, told: Mapping[str, str]) -> list[Finding]:
    settings, noun = rates.scan.rel_param, study.noun
    if study.standardised:
        source = told.get("expected counts", "as given")
        risk = Finding(
            "Expected counts are used throughout.",
            f"They are {source}. The ratios, their smoothing, the funnel, the tests and the scan "
            "allow for whatever these allow for, and for nothing else. Areas are judged against "
            "the ratio of the whole map.",
        )
    else:
        risk = Finding(
            "Everyone is taken to be at equal risk.",
            "Nothing is adjusted for age, sex or anything else, so an area can be high because of "
            "who lives there. A rate covers the whole period of the cases.",
        )
    sought = {"low": "low", "both": "high or low"}.get(str(settings.get("rates")), "high")
    radius = settings.get("max_radius")
    reach = "" if radius is None else f" and a radius of {radius}{' km' * rates.scan.longlat}"
    assert study.counts is not None
    used, common = study.counts[study.used], []
    share = "expected cases" if used.pop is None else "population"
    if used.pop is not None and used.cases.sum() > 0.1 * used.pop.sum():
        text = (
            "The funnel, the intervals and the probability map take cases to be rare (Poisson). If "
            "a person can count only once, they understate the evidence."
        )
        common.append(Finding("Cases are common here.", text))
    if told.get("population") == CASES_AND_CONTROLS:
        text = "So a rate is the share of cases among them, and not a risk in the population."
        common.append(Finding(f"The population is {CASES_AND_CONTROLS}.", text))
    return [
        risk,
        *common,
        Finding(
            "Cases are taken to be independent.",
            "Outbreaks, repeat cases and uneven reporting make chance look less likely than it "
            "is. A cluster shows where to look, not a cause.",
        ),
        Finding(
            "Clusters are sought as circles.",
            f"The {str(settings['type']).replace('poisson', 'Poisson')} scan looks for {sought} "
            f"{noun}s in circles of up to {100 * float(str(settings['ubpop'])):g}% of the {share}"
            f"{reach}, and reports those with p ≤ {rates.scan.alpha:g}. A cluster's edge is "
            f"uncertain, and it can hold areas whose own {noun} is ordinary.",
        ),
    ]


def assumptions(a: Analysis, told: Mapping[str, str]) -> list[Finding]:
    """Return what the findings rest on. `told` holds the settings, some of them in words."""
    study, nb = a.study, a.listw.neighbours
    found = [] if a.rates is None else _scan_assumptions(study, a.rates, told)
    text = (
        f"There are {number(nb.counts.mean(), 2)} to an area on average. Of the hot and cold spots "
        f"named, up to {CUTOFF:.0%} are expected to be false."
    )
    islands = np.flatnonzero(study.used)[nb.islands]
    text += " These have no neighbours, and no local test:" * bool(len(islands))
    lead = f"Neighbours are {told.get('neighbours', 'as given')}."
    found.append(Finding(lead, text, islands, study.names.__getitem__, "spots"))
    if "rows" in told:
        found.append(Finding("Only some rows are used.", f"They are those with {told['rows']}."))
    if "absent areas" in told:
        text = "If one is absent because it did not report, its rate here is falsely low."
        found.append(Finding("An area without a row is taken to have no cases.", text))
    for reason in sorted(set(study.gaps) - {""}):
        rows = np.flatnonzero(study.gaps == reason)
        lead = f"Left out: {counted(len(rows), 'area')} with {reason}."
        text = "The findings say nothing about"
        found.append(Finding(lead, text, rows, study.names.__getitem__, "raw"))
    return found

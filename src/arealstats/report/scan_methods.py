"""Each scan's model and kind of zone in words: what its page says was assumed."""

from dataclasses import dataclass
from functools import partial

from arealstats.core.wording import counted
from arealstats.report.findings import Finding
from arealstats.scan import ScanResult


@dataclass(frozen=True)
class ModelWords:
    """How a page speaks of a model."""

    name: str
    lead: str  # the null hypothesis in short
    null: str  # and in full
    unit: str = "case"  # what a cluster's `cases` count
    high: str = "high risk"  # what a high cluster has
    low: str = "low risk"
    size: str = "people"  # what `ubpop` is a share of


_EQUAL_RISK = "Everyone is taken to be at equal risk."
_VALUES_ALIKE = "Values are taken to fall on the individuals at random."
_POISSON = ModelWords(
    "Poisson",
    "Cases are taken to follow the expected counts.",
    "Those follow the population, unless other expected counts or covariates were given.",
    size="population",
)
_MODELS = {
    "poisson": _POISSON,
    "binomial": ModelWords(
        "binomial", _EQUAL_RISK, "A person can be a case only once.", size="population"
    ),
    "bernoulli": ModelWords(
        "Bernoulli", _EQUAL_RISK, "The people are the cases and the controls together."
    ),
    "zero-inflated poisson": ModelWords(
        "zero-inflated Poisson",
        "Some areas are taken to be unable to have cases.",
        "In the others, cases are taken to follow the population.",
        size="population",
    ),
    "permutation": ModelWords(
        "space-time permutation",
        "A case's place is taken to say nothing about its date.",
        "A place whose population or reporting grows faster than the others' can therefore give "
        "a false cluster.",
        high="more cases than expected",
        low="fewer cases than expected",
        size="cases",
    ),
    "normal": ModelWords(
        "normal",
        _VALUES_ALIKE,
        "The scan compares means, so a few extreme values can make a cluster.",
        unit="value",
        high="high values",
        low="low values",
        size="individuals",
    ),
    "exponential": ModelWords(
        "exponential",
        "Survival and follow-up are taken to be alike everywhere.",
        "A place with shorter follow-up than the others can therefore give a false cluster.",
        unit="event",
        high="short survival",
        low="long survival",
        size="individuals",
    ),
    "ordinal": ModelWords(
        "ordinal",
        _VALUES_ALIKE,
        "The categories are taken in order, from low to high.",
        unit="individual",
        high="high categories",
        low="low categories",
        size="individuals",
    ),
    "multinomial": ModelWords(
        "multinomial",
        _VALUES_ALIKE,
        "The categories have no order, so a cluster is neither high nor low.",
        unit="individual",
        high="an unusual mix of categories",
        low="an unusual mix of categories",
        size="individuals",
    ),
}

_GROWN = "connected zones that grow by one neighbour at a time"
# By a scan's "zones" setting if it has one, and otherwise by its method.
_ZONES = {
    "elliptic": "ellipses",
    "flexible": "connected zones of any shape",
    "restricted flexible": "connected zones of areas that are each high",
    "upper level set": "connected zones of the areas with the highest rates",
    "fast": "sets of areas that need not touch",
    "network": "the nearest areas along a network",
    "ordered": "each area's neighbours, in a given order",
    **dict.fromkeys(("flow", "flow scan"), "sets of areas that exchange many people"),
    **dict.fromkeys(("given", "scan of given zones"), "zones from a given list"),
    **dict.fromkeys(
        (
            "dynamic minimum spanning tree",
            "early-stopping dynamic minimum spanning tree",
            "double connection",
            "maximum linkage",
            "maxima likelihood first",
            "precog scan",
        ),
        _GROWN,
    ),
    **dict.fromkeys(
        (
            "circular",
            "circular scan",
            "censored scan",
            "zero-inflated scan",
            "spatial scan",
            "space-time scan",
            "prospective space-time scan",
            "CEPP",
            "Besag-Newell",
        ),
        "circles",
    ),
}
_RADII = {"network": "a reach along the network", "elliptic": "a semiminor axis"}
_COMBINED = {
    "multivariate": (
        "Each data set is compared with itself, and the data sets are taken to be independent. A "
        "cluster may be in one of them or in several; those that depart the other way do not count."
    ),
    "adjustment": (
        "Each data set is compared with itself, as a stratum. A data set that departs the other "
        "way counts against a cluster."
    ),
}
# These scans limit a Poisson zone by its expected cases, as SaTScan does, and not by its people.
_SIZED_BY_EXPECTED = ("spatial scan", "space-time scan")


def model_of(scan: ScanResult) -> ModelWords:
    """Return the words for a scan's model. One of fixed windows names none, and is Poisson."""
    return _MODELS[str(scan.rel_param.get("type", "poisson"))]


def has_places(scan: ScanResult) -> bool:
    """Tell whether a scan has areas, which a purely temporal scan does not."""
    return scan.coords is not None or not scan.is_timed


def scan_name(scan: ScanResult) -> str:
    """Return the method's name as a noun, such as "flexible scan"."""
    return scan.method if "scan" in scan.method else f"{scan.method} scan"


def overview(scan: ScanResult) -> str:
    """Say which scan was run, and on how much."""
    model = model_of(scan)
    data = counted(scan.total_cases, "recorded case" if is_censored(scan) else model.unit)
    if has_places(scan):
        data += f" in {counted(scan.number_of_regions, 'area')}"
    if len(scan.data_sets) > 1:
        data += f", from {len(scan.data_sets)} data sets"
    return f"The {scan_name(scan)} covers {data}, with the {model.name} model."


def is_censored(scan: ScanResult) -> bool:
    """Tell whether some of a scan's counts are known only within bounds."""
    return bool(scan.rel_param.get("censored areas"))


def _adjustments(scan: ScanResult) -> list[str]:
    """Return what a scan allows for, as in "time (loglinear)"."""
    return [
        name.removeprefix("adjusted for ") + ("" if how is True else f" ({how})")
        for name, how in scan.rel_param.items()
        if name.startswith("adjusted for ")
    ]


def _varies_the_totals_of_areas(scan: ScanResult) -> bool:
    """Tell whether the expected counts follow each area's total, but the replicates do not."""
    place = scan.rel_param.get("adjusted for place")
    return place == "nonparametric" or (place is not None and "adjusted for time" in scan.rel_param)


def null_hypothesis(scan: ScanResult) -> Finding:
    """Say what the p-values measure departures from."""
    model = model_of(scan)
    sentences = [model.null]
    if model is _POISSON and not has_places(scan):
        sentences.append("If no population was given, it is taken to be constant.")
    if adjustments := _adjustments(scan):
        sentences.append(f"The scan allows for {' and '.join(adjustments)}.")
    if _varies_the_totals_of_areas(scan):
        sentences.append(
            "The replicates do not keep each area's total, so the p-values are on the high side."
        )
    if "combine" in scan.rel_param:
        sentences.append(_COMBINED[str(scan.rel_param["combine"])])
    if scan.delta is not None:
        source = scan.rel_param["structural zeros"]
        sentences.append(f"The {source} share of areas that cannot have cases is {scan.p:.0%}.")
    if is_censored(scan):
        hidden = counted(float(str(scan.rel_param["censored areas"])), "area")
        sentences.append(f"In {hidden} the count is known only to lie within bounds.")
    return Finding(model.lead, " ".join(sentences))


def independence(scan: ScanResult) -> Finding:
    """Say what else than a true cluster can give a small p-value."""
    unit = model_of(scan).unit
    causes = "Outbreaks, repeat cases and uneven reporting"
    if unit != "case":
        causes = "Related individuals and repeated measurements"
    return Finding(
        f"{unit.capitalize()}s are taken to be independent.",
        f"{causes} make chance look less likely than it is. A cluster shows where to look, not a "
        "cause.",
    )


def _sought(scan: ScanResult) -> str:
    model, rates = model_of(scan), scan.rel_param.get("rates")
    sides = {"low": [model.low], "both": [model.high, model.low]}.get(str(rates), [model.high])
    return " or ".join(dict.fromkeys(sides))


def _value(scan: ScanResult, name: str) -> float:
    return float(str(scan.rel_param[name]))


def _what_is_shared(scan: ScanResult) -> str:
    """Name what `ubpop` is a share of."""
    model = model_of(scan)
    by_expected = model is _POISSON and scan.method.endswith(_SIZED_BY_EXPECTED)
    return "expected cases" if by_expected else model.size


def _share_and_radius(scan: ScanResult, size: str, share: str, radius: str) -> list[str]:
    """Return the limits that the settings named `share` and `radius` give."""
    limits = []
    if share in scan.rel_param:
        limits.append(f"holds up to {100 * _value(scan, share):g}% of the {size}")
    if radius in scan.rel_param:
        is_network = scan.rel_param.get("zones") == "network"
        unit = " km" if scan.longlat and not is_network else ""
        measure = _RADII.get(str(scan.rel_param.get("zones")), "a radius")
        limits.append(f"has {measure} of up to {_value(scan, radius):,.15g}{unit}")
    return limits


def _size_limits(scan: ScanResult, size: str) -> list[str]:
    """Return each limit on a zone's size, as the end of "A zone ..."."""
    settings, value = scan.rel_param, partial(_value, scan)
    limits = _share_and_radius(scan, size, "ubpop", "max_radius")
    if "ubd" in settings and value("ubd") < 1:
        limits.append(f"reaches up to {100 * value('ubd'):g}% of the way across the map")
    if "k" in settings:
        limits.append(f"lies among the {settings['k']} areas nearest to its centre")
    if "nstar" in settings:
        limits.append(f"holds {value('nstar'):,.15g} people")
    if "cstar" in settings:
        limits.append(f"is the smallest around its centre with {counted(value('cstar'), 'case')}")
    return limits


def _risk_limits(scan: ScanResult) -> list[str]:
    by_ratio = scan.rel_param.get("type") in ("permutation", "exponential")
    risk = "a ratio of observed to expected" if by_ratio else "a relative risk"
    rates = scan.rel_param.get("rates")
    return [
        f"A {side} cluster must have {risk} of {bound} {_value(scan, name):g}."
        for name, side, bound in (("min_rr", "high", "at least"), ("max_rr", "low", "at most"))
        if name in scan.rel_param and rates in (side, "both")
    ]


def _reporting(scan: ScanResult, size: str) -> list[str]:
    """Say how the clusters were chosen among the zones, where that is not the usual way."""
    sentences = []
    if limits := _share_and_radius(scan, size, "reported_ubpop", "reported_radius"):
        sentences.append(
            f"A cluster is reported only if it {' and '.join(limits)}, but its p-value allows for "
            "the larger zones too."
        )
    if scan.gini is not None and scan.gini.max() > 0:
        sentences.append(
            f"The Gini clusters are those found with a limit of {100 * scan.gini_size:g}% of the "
            f"{size}, which separates the rates best of the {counted(len(scan.gini), 'limit')} "
            "tried. They may overlap other clusters."
        )
    elif scan.gini is not None:
        sentences.append("Gini clusters were sought, and none is significant.")
    if "iterations" in scan.rel_param:
        sentences.append(
            f"Up to {counted(_value(scan, 'iterations'), 'cluster')} were sought in turn, each in "
            "the data that the earlier ones left, with new replicates."
        )
    return sentences


def search(scan: ScanResult, size: str | None = None) -> Finding:
    """Say where and when clusters were sought. `size` names what `ubpop` is a share of."""
    settings, shapes, size = scan.rel_param, [], size or _what_is_shared(scan)
    sentences = [
        f"The {model_of(scan).name} scan looks for {_sought(scan)}, and counts a cluster if "
        f"p ≤ {scan.alpha:g}."
    ]
    if has_places(scan):
        kind = str(settings.get("zones", scan.method))
        shapes.append(_ZONES.get(kind, f"the zones of the {scan_name(scan)}"))
        if "centres" in settings:
            shapes[0] += f" around {counted(_value(scan, 'centres'), 'given point')}"
        if limits := _size_limits(scan, size):
            sentences.append(f"A zone {' and '.join(limits)}.")
    if scan.is_timed:
        shapes.append("stretches of time")
        ending = " and reaches the study's end" if "prospective" in scan.method else ""
        sentences.append(f"A stretch lasts {settings['duration']}{ending}.")
    sentences += _risk_limits(scan) + _reporting(scan, size)
    if has_places(scan):
        sentences.append("A cluster's edge is uncertain, and it can hold areas that are ordinary.")
    return Finding(f"Clusters are sought as {', over '.join(shapes)}.", " ".join(sentences))

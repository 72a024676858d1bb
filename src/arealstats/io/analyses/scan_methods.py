"""The methods of `scan_study`. A new one is one more entry in `METHODS`.

The command builds its help from this table, so the module imports nothing that is slow to load.
"""

from dataclasses import dataclass
from typing import Literal

from arealstats.core.errors import InputError, spelt


@dataclass(frozen=True)
class Method:
    """A scan: its public function, what it finds, and the options that only some scans have."""

    function: str
    summary: str
    options: tuple[str, ...] = ()
    # It takes one count for each area, or dated counts, or individuals with a value each.
    data: Literal["areas", "dated", "values"] = "areas"
    finds_clusters: bool = True


_ELLIPSES = ("shape", "nangle", "a")
# The options that describe each kind of zone, for the scans that take any zones.
ZONE_OPTIONS = {
    "circular": ("centres",),
    "flexible": ("k",),
    "elliptic": (*_ELLIPSES, "convention", "centres"),
    "flow": ("flow", "mass"),
    "network": ("network", "convention"),
    "ordered": ("neighbour_order",),
}
# The kind of zone that an option asks for by itself, if `zones` is left out.
ZONES_OF_OPTION = {"network": "network", "neighbour_order": "ordered", "centres": "circular"}
# The options with which a scan of one count for each area follows SaTScan, and not smerc.
SPATIAL_OPTIONS = (
    *("further_cases", "combine", "reported_ubpop", "reported_radius", "min_rr", "max_rr"),
    *("gini", "gini_sizes", "iterations", "convention", *ZONES_OF_OPTION),
)
# The method that scans one count for each area with each kind of zone.
METHOD_OF_ZONES = {"flexible": "flex", "elliptic": "elliptic", "flow": "flow"}
# The options whose value may be the name of a column of the areas.
COLUMN_OPTIONS = ("structural", "censored", "lower", "upper", "mass")
_GROWN = ("ubd", "planar_ubd")

METHODS = {
    "circular": Method("scan_test", "Circles around each area (Kulldorff's scan)."),
    "spatial": Method(
        "spatial_scan_test",
        "As circular, by SaTScan's rules and with its settings.",
        ("zones", "further_cases", "gini", "gini_sizes"),
    ),
    "elliptic": Method("elliptic_test", "Ellipses of several shapes and angles.", _ELLIPSES),
    "flex": Method("flex_test", "Connected areas of any shape, among the k nearest.", ("k",)),
    "rflex": Method(
        "rflex_test", "As flex, but only of high areas, so k can be larger.", ("k", "alpha1")
    ),
    "flow": Method(
        "flow_scan_test", "Areas that exchange many people, near or far.", ZONE_OPTIONS["flow"]
    ),
    "zones": Method("zones_test", "Your own list of zones.", ("zones",)),
    "zip": Method(
        "zip_scan_test",
        "Zero-inflated: some areas cannot report any case.",
        ("structural", "tol", "zones"),
    ),
    "censored": Method(
        "censored_scan_test",
        "Counts known only within bounds, such as '<5'.",
        ("censored", "lower", "upper", "zones"),
    ),
    "spacetime": Method(
        "spacetime_scan_test",
        "Dated cases: where and when there are too many.",
        ("zones",),
        "dated",
    ),
    "temporal": Method(
        "temporal_scan_test", "Dated cases: when there are too many, anywhere.", (), "dated"
    ),
    "normal": Method(
        "normal_scan_test", "Where a measurement is high, or low.", ("zones",), "values"
    ),
    "exponential": Method(
        "exponential_scan_test",
        "Where survival times are short, or long.",
        ("censored", "zones"),
        "values",
    ),
    "ordinal": Method(
        "ordinal_scan_test", "Where ordered categories lean high, or low.", ("zones",), "values"
    ),
    "multinomial": Method(
        "multinomial_scan_test", "Where the mix of categories is unusual.", ("zones",), "values"
    ),
    "uls": Method("uls_test", "Connected parts of the map above each rate."),
    "fast": Method("fast_test", "The best set of areas, whether or not they touch."),
    "dmst": Method("dmst_test", "Zones grown by adding the best neighbour each time.", _GROWN),
    "edmst": Method("edmst_test", "As dmst, but a zone stops when its score falls.", _GROWN),
    "dc": Method("dc_test", "As edmst, but a new area needs two links to the zone.", _GROWN),
    "mlink": Method("mlink_test", "As dmst, but adds the most linked neighbours only.", _GROWN),
    "mlf": Method("mlf_test", "One zone, grown from the best single area.", ("ubd", "regrow")),
    "precog": Method("precog_test", "As dmst, after screening out the low areas.", ("tol_prob",)),
    "cepp": Method("cepp_test", "Windows of a fixed population (Turnbull's test).", ("nstar",)),
    "bn": Method(
        "bn_test", "Windows of a fixed number of cases (Besag-Newell).", ("cstar", "modified")
    ),
    "tango": Method(
        "tango_test",
        "One test of clustering anywhere (Tango's index).",
        ("kappa",),
        finds_clusters=False,
    ),
    "morancr": Method(
        "morancr_test",
        "One test of Moran's I under constant risk.",
        ("alternative",),
        finds_clusters=False,
    ),
    "optimal-ubpop": Method(
        "optimal_ubpop", "Chooses the circular scan's largest zone size.", finds_clusters=False
    ),
}


def method_named(name: str) -> str:
    """Return a method's key in `METHODS`. The name of its function serves too."""
    from arealstats.core import checks

    by_function = {method.function: key for key, method in METHODS.items()}
    return checks.choice("method", by_function.get(name, name), list(METHODS))


def check_takes_values(method: str) -> None:
    """Refuse a column of values for a method that scans counts."""
    if METHODS[method].data != "values":
        *others, last = (name for name, known in METHODS.items() if known.data == "values")
        raise InputError(
            f"the method {method} does not take {spelt('var')}; to scan values, choose the "
            f"{spelt('method')} {', '.join(others)} or {last}"
        )

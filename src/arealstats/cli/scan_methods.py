"""The methods of ``arealstats scan``. A new one is one more entry in `METHODS`."""

from pathlib import Path
from typing import Any

import arealstats as ar
from arealstats.cli.calls import given
from arealstats.cli.scan_flags import Arguments, Column, Flag, Method, NumberOrColumn, read_ids
from arealstats.cli.source import Source


def _no_draws(arguments: Arguments, source: Source, areas: Any) -> None:
    arguments.pop("seed", None)


def _closeness(arguments: Arguments, source: Source, areas: Any) -> None:
    kappa = given({"kappa": arguments.pop("kappa", None)})
    longlat = source.in_degrees(areas, **kappa)
    arguments["w"] = ar.tango_weights(source.coords(areas)[1], longlat=longlat, **kappa)


def _listed_zones(arguments: Arguments, source: Source, areas: Any) -> None:
    if "zones" in arguments:
        table = read_ids(arguments["zones"], areas, 2, [1])
        zones = table.iloc[:, 1].groupby(table.iloc[:, 0], sort=False)
        arguments["zones"] = [members.to_numpy() for _, members in zones]


def _bounds_of_cells(arguments: Arguments, source: Source, areas: Any) -> None:
    if f"{source.cases}_lower" in areas:
        suppressed = areas[f"{source.cases}_lower"].notna()
        arguments["censored"] = suppressed | (arguments.get("censored", 0) == 1)
        for name in ("lower", "upper"):
            arguments.setdefault(name, areas[f"{source.cases}_{name}"])


def _flows(arguments: Arguments, source: Source, areas: Any) -> None:
    mass = arguments.pop("mass", None)
    if "flow" in arguments:
        trips = read_ids(arguments["flow"], areas, 3, [0, 1])
        ends = {name: areas.index[trips[name]] for name in trips.columns[:2]}
        arguments["flow"] = trips.assign(**ends)
    elif mass is not None:
        longlat = source.in_degrees(areas)
        arguments["flow"] = ar.gravity_flow(source.coords(areas)[1], mass, longlat=longlat)


_K = Flag("k", int, "the nearest areas among which a zone lies.")
_UBD = Flag("ubd", float, "a zone's reach, as a share of the map.")
_GROWN = (_UBD, Flag("planar_ubd", bool, "measure --ubd in the plane."))

METHODS = {
    "circular": Method("scan_test"),
    "elliptic": Method(
        "elliptic_test",
        (
            Flag("a", float, "the penalty on long shapes."),
            Flag("shape", list[float], "a ratio of axes; repeat for more."),
            Flag("nangle", list[int], "the angles for each --shape."),
        ),
    ),
    "flex": Method("flex_test", (_K,)),
    "rflex": Method(
        "rflex_test", (_K, Flag("alpha1", float, "the middle p-value that an area must be under."))
    ),
    "uls": Method("uls_test"),
    "fast": Method("fast_test"),
    "dmst": Method("dmst_test", _GROWN),
    "edmst": Method("edmst_test", _GROWN),
    "dc": Method("dc_test", _GROWN),
    "mlink": Method("mlink_test", _GROWN),
    "mlf": Method(
        "mlf_test", (_UBD, Flag("regrow", bool, "grow zones on each replicate's own cases."))
    ),
    "cepp": Method("cepp_test", (Flag("nstar", float, "the population of a window."),)),
    "bn": Method(
        "bn_test",
        (
            Flag("cstar", float, "the cases in a window."),
            Flag("modified", bool, "use each window's own count."),
        ),
        _no_draws,
    ),
    "precog": Method("precog_test", (Flag("tol_prob", float, "the quantile of the screen."),)),
    "tango": Method(
        "tango_test",
        (Flag("kappa", float, "the distance over which closeness decays."),),
        _closeness,
    ),
    "morancr": Method("morancr_test", (Flag("alternative", str, "greater, less or two.sided."),)),
    "zones": Method(
        "zones_test", (Flag("zones", Path, "a table of zone name and area id."),), _listed_zones
    ),
    "zip": Method(
        "zip_scan_test",
        (
            Flag("structural", Column, "the column that is 1 for known structural zeros."),
            Flag("tol", float, "the tolerance of the EM."),
        ),
    ),
    "censored": Method(
        "censored_scan_test",
        (
            Flag(
                "censored",
                Column,
                "the column that is 1 where a count is a lower bound. Cells like '<5' need none.",
            ),
            Flag("lower", NumberOrColumn, "the lower bound, as a number or a column."),
            Flag("upper", NumberOrColumn, "the upper bound, as a number or a column."),
        ),
        _bounds_of_cells,
        reads_suppressed=True,
    ),
    "flow": Method(
        "flow_scan_test",
        (
            Flag("flow", Path, "a table of origin, destination and flow."),
            Flag("mass", Column, "the column of masses for a gravity model instead."),
        ),
        _flows,
    ),
    "optimal-ubpop": Method("optimal_ubpop"),
}

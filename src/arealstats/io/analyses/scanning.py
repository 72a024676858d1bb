"""Scanning a study by any method."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Mapping
from dataclasses import asdict, replace
from typing import Literal, TypeAlias, Unpack, overload

from arealstats import scan as scans
from arealstats.core.account import Account, taking_notes
from arealstats.core.errors import InputError, either, spelt
from arealstats.io.analyses.area_scans import AnyScan, scan_areas
from arealstats.io.analyses.arguments import check_study
from arealstats.io.analyses.linking import NeighbourRule, check_rules
from arealstats.io.analyses.parameters import documented
from arealstats.io.analyses.row_scans import scan_dated_counts, scan_values
from arealstats.io.analyses.scan_keywords import ScanKeywords
from arealstats.io.analyses.scan_methods import (
    METHODS,
    SPATIAL_OPTIONS,
    check_takes_values,
    method_named,
)
from arealstats.io.analyses.scan_zones import (
    advice_on_zones_in_time,
    advice_on_zones_of_counts,
    check_kind_or_file,
    with_kind_of_zones,
    with_zones,
    zone_options,
)
from arealstats.io.study.distances import measuring
from arealstats.io.study.options import given, given_names, refuse
from arealstats.io.study.study import Study
from arealstats.scan import OptimalUbpop, ScanResult, SimilarityTest, TangoTest

ClusterMethod: TypeAlias = Literal[
    "circular", "elliptic", "flex", "rflex", "flow", "zones", "zip", "censored", "spacetime",
    "spatial", "temporal", "normal", "exponential", "ordinal", "multinomial", "uls", "fast", "dmst",
    "edmst", "dc", "mlink", "mlf", "precog", "cepp", "bn",
]  # fmt: skip

_OF_PARAMETER_FILE = ("nsim", "seed", "cl")
_OF_TIME_ALONE = (
    "prospective", "unit", "length", "start", "end", "date_order", "dates_mark", "weeks",
    "empty_periods", "cumulative", "min_duration", "max_duration", "day_of_week", "time_adjustment",
    "space_adjustment",
)  # fmt: skip


def _rule_settings(rule: NeighbourRule | None) -> list[str]:
    return [] if rule is None else given_names(NeighbourRule, asdict(rule))


def _method_for(study: Study, method: str, options: Mapping[str, object]) -> str:
    """Return the method that is to run, after checking that it suits the study's data."""
    is_dated = study.rows is not None and study.rows.date is not None
    has_values = study.rows is not None and study.var is not None
    if method == "circular" and is_dated and not has_values:
        return "spacetime"
    if (
        method == "circular"
        and study.rows is None
        and not options.keys().isdisjoint(SPATIAL_OPTIONS)
    ):
        method = "spatial"
    data = METHODS[method].data
    if data == "values":
        if not has_values:
            need = either("a study that is read with var and individuals=True", "--var")
            raise InputError(f"the method {method} needs {need}")
    elif has_values or study.var is not None:
        check_takes_values(method)
    elif data == "dated" and not is_dated:
        raise InputError(f"the method {method} needs {spelt('date')}")
    elif data == "areas" and is_dated:
        raise InputError(
            f"the method {method} does not take {spelt('date')}; {advice_on_zones_in_time(method)}"
        )
    if not is_dated and (timed := [spelt(name) for name in options if name in _OF_TIME_ALONE]):
        raise InputError(f"{' and '.join(timed)} can only be used with {spelt('date')}")
    return method


def _check_options(
    method: str, function: Callable[..., object], options: Mapping[str, object]
) -> None:
    """Refuse the options that a method does not have."""
    accepted = {*inspect.signature(function).parameters} & {*ScanKeywords.__annotations__}
    accepted |= {*METHODS[method].options, "seed"}
    if METHODS[method].data == "dated" or method == "spatial":
        accepted.add("type")
    elif METHODS[method].data == "values":
        accepted.discard("censored")  # it is a column of the rows, which the reader must be told of
    zones = options.get("zones")
    kind_of_zones = zone_options(zones)
    if method == "zones" and kind_of_zones:
        raise InputError(
            "the method zones takes a list of zones, or its file; "
            f"{advice_on_zones_of_counts(zones)}"
        )
    if zones is not None and "zones" not in accepted and METHODS[method].data == "areas":
        raise InputError(
            f"the method {method} does not take {spelt('zones')}; "
            f"{advice_on_zones_of_counts(zones)}"
        )
    if "zones" in accepted:
        accepted |= {*kind_of_zones}
    refuse(f"the method {method}", (name for name in options if name not in accepted))


def _whole_account(study: Study, scan: ScanResult) -> Account:
    """Return the totals that were scanned, with the notes of both the reading and the scan."""
    if study.rows is None or scan.read is None:
        return study.read
    # A purely temporal scan knows of one area, but the user's rows had their own.
    return replace(
        scan.read,
        areas=scan.read.areas if study.id is None else len(study.areas),
        notes=list(dict.fromkeys([*study.read.notes, *scan.read.notes])),
        rules=list(dict.fromkeys([*study.read.rules, *scan.read.rules])),
    )


@overload
def scan_study(
    study: Study,
    method: ClusterMethod = ...,
    *,
    neighbours: NeighbourRule | None = ...,
    **options: Unpack[ScanKeywords],
) -> ScanResult: ...


@overload
def scan_study(
    study: Study,
    method: str,
    *,
    neighbours: NeighbourRule | None = ...,
    **options: Unpack[ScanKeywords],
) -> ScanResult | TangoTest | SimilarityTest | OptimalUbpop: ...


@documented
def scan_study(
    study: Study,
    method: str = "circular",
    *,
    neighbours: NeighbourRule | None = None,
    **options: Unpack[ScanKeywords],
) -> AnyScan:
    """Find clusters in a study by any of the scan tests, as ``arealstats scan`` does.

    The study gives the method's function its cases, people, expected counts, places and dates. A
    study from a SaTScan parameter file runs with the file's own settings.

    Parameters
    ----------
    method : str
        For counts by area: "circular" (`scan_test`), "elliptic", "flex", "rflex", "flow", "zones",
        "zip", "censored", "uls", "fast", "dmst", "edmst", "dc", "mlink", "mlf", "precog", "cepp",
        "bn", "tango", "morancr" or "optimal-ubpop"; or "spatial" (`spatial_scan_test`), which
        takes the place of "circular" if one of its own options is given. For dated cases:
        "spacetime", which is then the default, or "temporal". For individuals: "normal",
        "exponential", "ordinal" or "multinomial".
    **options
        The options of the method's function, such as ``nsim``, ``ubpop`` and ``seed``. The name of
        a column serves for ``structural``, ``censored``, ``lower`` and ``upper``. ``zones`` may be
        a file of zone name and area id; or "flexible", with ``k``; "elliptic", with ``shape``,
        ``nangle``, ``a`` and ``convention``; or "flow". ``flow`` may be a file of origin,
        destination and flow, and ``mass`` gives a gravity model in its place. ``centres`` (x and
        y), ``network`` (two ids and a length) and ``neighbour_order`` (a centre's id and a
        neighbour's) give the zones of `Circular`, `Network` and `NeighbourOrder`, and may be files
        with those columns. ``further_cases`` names the columns of further data sets, for counts by
        area. ``kappa`` is that of `tango_weights`. For dated cases, ``type`` is "poisson",
        "binomial" or "permutation". A parameter file takes only ``nsim``, ``seed`` and ``cl``.

    Returns
    -------
    ScanResult, TangoTest, SimilarityTest or OptimalUbpop
        The result of the method's function. `scan_table` gives a `ScanResult` area by area. The
        fields of `ScanResult` are ``clusters``, ``simulations``, ``labels``, ``method``,
        ``rel_param``, ``alpha``, ``longlat``, ``coords``, ``total_cases``, ``total_population``,
        ``geometry``, ``p``, ``delta``, ``total_expected``, ``missing_periods``, ``read``,
        ``merged``, ``data_sets``, ``gini``, ``gini_size``, ``iterations``.
        The fields of `TangoTest` are ``tstat``, ``gof``, ``sa``, ``tstat_chisq``,
        ``dfc``, ``pvalue_chisq``, ``tstat_sim``, ``gof_sim``, ``sa_sim``, ``pvalue_sim``. The
        fields of `SimilarityTest` are ``test_statistic``, ``pvalue``, ``tsim``, ``alternative``.
        The fields of `OptimalUbpop` are ``elbow_ubpop``, ``gini_ubpop``, ``ubpop_seq``,
        ``elbow_stats``, ``gini_stats``.

    Examples
    --------
    >>> path = ar.example_path("sids2")
    >>> study = ar.read_study(path, id="name", cases="sid74", pop="bir74", longlat=True)
    >>> ar.scan_study(study, nsim=99, seed=1).clusters[1].ids
    ['Anson']
    """
    check_study(study)
    check_rules(neighbours)
    method, chosen = method_named(method), given(dict(options))
    if study.prepared is not None:
        unused = [name for name in chosen if name not in _OF_PARAMETER_FILE]
        unused += _rule_settings(neighbours) + ([] if method == "circular" else ["method"])
        refuse("a parameter file holds its own settings, and", unused)
        return study.prepared.run(
            nsim=options.get("nsim"), seed=options.get("seed"), cl=options.get("cl")
        )
    check_kind_or_file(chosen.get("zones"))
    method = _method_for(study, method, chosen)
    function = getattr(scans, METHODS[method].function)
    if "zones" in METHODS[method].options and method != "zones":
        chosen = with_kind_of_zones(chosen)
    _check_options(method, function, chosen)
    if study.rows is not None and "w" not in zone_options(chosen.get("zones")):
        refuse(f"the method {method}", _rule_settings(neighbours))
    result: AnyScan
    with measuring(study), taking_notes():
        chosen = with_zones(study, chosen, neighbours)
        if study.rows is None:
            result = scan_areas(study, method, function, chosen, neighbours)
        elif METHODS[method].data == "values":
            result = scan_values(study, study.rows, method, function, chosen)
        else:
            result = scan_dated_counts(study, study.rows, chosen, has_places=method != "temporal")
    if isinstance(result, ScanResult):
        return replace(result, read=_whole_account(study, result))
    return result

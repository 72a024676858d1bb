"""The scans of a study that has one count for each area."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Collection, Sequence
from typing import TypeAlias, cast

import pandas as pd

from arealstats.core import checks
from arealstats.core.alignment.arrays import as_mask
from arealstats.core.errors import InputError, spelt
from arealstats.core.types import ScanType
from arealstats.io.analyses.calls import with_options_it_takes
from arealstats.io.analyses.linking import NeighbourRule
from arealstats.io.analyses.scan_methods import COLUMN_OPTIONS
from arealstats.io.analyses.scan_zones import flow_of, links_of
from arealstats.io.study.distances import in_degrees
from arealstats.io.study.options import refuse, require
from arealstats.io.study.study import (
    Study,
    area_column,
    check_counts,
    refuse_suppressed,
    require_every_count,
)
from arealstats.scan import OptimalUbpop, ScanResult, SimilarityTest, TangoTest, tango_weights
from arealstats.scan.inputs.areas import AdjustedPopulation

AnyScan: TypeAlias = ScanResult | TangoTest | SimilarityTest | OptimalUbpop
Arguments: TypeAlias = dict[str, object]


def _scans_expected_counts(study: Study, accepted: Collection[str]) -> bool:
    """Tell whether a function with these parameters gets expected counts in place of people."""
    if study.expected is None or study.at_risk is not None:  # SaTScan's adjusted people are people
        return False
    return study.pop is None or "ex" not in accepted


def _check_data(study: Study, method: str, options: Arguments, accepted: Collection[str]) -> None:
    check_counts(study)
    if options.get("type") == "binomial":
        binomial = spelt("type", "binomial")
        if study.pop is None:
            raise InputError(f"{binomial} needs {spelt('pop')}")
        if study.strata:
            raise InputError(
                f"{binomial} takes no account of {spelt('strata')}; use {spelt('type', 'poisson')}"
            )
        if _scans_expected_counts(study, accepted):
            raise InputError(
                f"{binomial} needs people, but the method {method} uses this study's expected "
                f"counts in their place; use {spelt('type', 'poisson')}"
            )
    if method != "censored":
        refuse_suppressed(study, study.cases)
        require_every_count(study)


def _with_columns(study: Study, options: Arguments) -> Arguments:
    """Put the areas' own values in place of the options that name a column."""
    columns = {
        name: area_column(study, name, value)
        for name, value in options.items()
        if name in COLUMN_OPTIONS and isinstance(value, str)
    }
    refuse_suppressed(study, *(str(column.name) for column in columns.values()))
    return options | columns


def model_options(study: Study) -> dict[str, str]:
    """Return the options that make a scan of cases and controls SaTScan's Bernoulli model."""
    return {"type": "binomial", "simdist": "hypergeometric"} if study.type == "binomial" else {}


def _denominators(study: Study, accepted: Collection[str]) -> Arguments:
    """Return `pop`, and any `ex`, for a function with these parameters."""
    areas = study.areas
    if study.at_risk is not None:
        people, at_risk = areas[study.pop], areas[study.at_risk]
        return {"pop": AdjustedPopulation(people, at_risk, sized_by="at_risk")}
    if study.expected is None:
        return {"pop": areas[study.pop]}
    expected = areas[study.expected]
    if study.pop is None:  # the expected counts stand in for the people
        return {"pop": expected, "ex": expected} if "ex" in accepted else {"pop": expected}
    if "ex" not in accepted:
        return {"pop": AdjustedPopulation(areas[study.pop], expected, sized_by="at_risk")}
    if study.strata:
        return {"pop": AdjustedPopulation(areas[study.pop], expected)}
    return {"pop": areas[study.pop], "ex": expected}


def _counts_of_data_sets(study: Study, further: Sequence[str], model: object) -> Arguments:
    """Return the cases of each data set, and the people or controls, for the method spatial."""
    areas = study.areas
    columns = [areas[study.cases], *(area_column(study, "further_cases", name) for name in further)]
    refuse_suppressed(study, *(str(column.name) for column in columns))
    cases = pd.concat(columns, axis=1) if further else columns[0]
    if further and study.expected is not None:
        raise InputError(
            f"{spelt('further_cases')} cannot be used with expected counts or strata, which are "
            "those of the first data set alone"
        )
    if checks.choice("type", model or study.type or "poisson", ScanType) == "binomial":
        return {"cases": cases, "controls": cases.rsub(areas[study.pop], axis=0)}
    expected = None if study.expected is None else areas[study.expected]
    return {"cases": cases, "pop": areas[study.pop or study.expected], "ex": expected}


def _with_bounds_of_cells(study: Study, arguments: Arguments) -> Arguments:
    """Censor the counts that are written as "<5" and the like, within the bounds that they give."""
    if f"{study.cases}_lower" not in study.areas:
        return arguments
    lower, upper = (study.areas[f"{study.cases}_{end}"] for end in ("lower", "upper"))
    censored = lower.notna()
    if "censored" in arguments:
        censored |= as_mask("censored", arguments["censored"], study.areas.index)
    return {"lower": lower, "upper": upper} | arguments | {"censored": censored}


def _particular_arguments(study: Study, method: str, arguments: Arguments) -> Arguments:
    """Turn the options that only one method has into the arguments of its function."""
    if method == "censored":
        if study.expected and study.type != "binomial":  # its default, the binomial, needs people
            arguments = {"type": "poisson"} | arguments
        return _with_bounds_of_cells(study, arguments)
    arguments = dict(arguments)
    if method == "bn":
        arguments.pop("seed", None)  # it draws nothing, so any seed gives the same result
    elif method == "tango" and "w" not in arguments:
        kappa = arguments.pop("kappa", None)
        longlat = in_degrees(study, kappa=kappa)
        arguments["w"] = with_options_it_takes(
            tango_weights, study.coords, kappa=kappa, longlat=longlat
        )
    elif method == "flow":
        arguments["flow"] = flow_of(study, arguments)
        arguments.pop("mass", None)
    return arguments


def scan_areas(
    study: Study,
    method: str,
    function: Callable[..., AnyScan],
    options: Arguments,
    rule: NeighbourRule | None,
) -> AnyScan:
    """Call a method's function with the study's columns, places and links."""
    parameters = inspect.signature(function).parameters
    _check_data(study, method, options, parameters)
    arguments: Arguments = {}
    if "type" in parameters:
        arguments |= {k: value for k, value in model_options(study).items() if k in parameters}
    arguments |= _particular_arguments(study, method, _with_columns(study, options))
    coords = parameters.get("coords")
    if coords is not None and (coords.default is coords.empty or study.geometry is not None):
        arguments["coords"] = study.coords
        longlat = in_degrees(study, max_radius=options.get("max_radius"))
        # A method for the plane alone refuses degrees that the user asked for, and warns of others.
        if longlat and (study.longlat or "longlat" in parameters):
            arguments["longlat"] = True
    if "w" in parameters and "w" not in arguments:
        arguments["w"] = links_of(study, rule)
    if method == "spatial":
        further = checks.as_names(cast("Sequence[str]", arguments.pop("further_cases", ())))
        counts = _counts_of_data_sets(study, further, arguments.pop("type", None))
    else:
        counts = {"cases": study.areas[study.cases]} | _denominators(study, parameters)
    refuse(f"the method {method}", (name for name in arguments if name not in parameters))
    arguments |= counts
    require({name: arguments.get(name) for name, p in parameters.items() if p.default is p.empty})
    return function(**arguments)

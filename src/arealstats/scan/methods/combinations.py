"""Which of the options of a scan suit which models and analyses."""

import numpy as np

from arealstats.core import checks
from arealstats.core.errors import InputError, spelt
from arealstats.scan.inputs.observations import Observations
from arealstats.scan.options import GINI_SIZES, ScanOptions

_WITH_A_RISK = ("poisson", "bernoulli", "permutation", "exponential")


def _check_reported_size(study: Observations, options: ScanOptions) -> None:
    pairs = (
        ("reported_ubpop", options.reported_ubpop, "ubpop", options.ubpop),
        ("reported_radius", options.reported_radius, "max_radius", options.max_radius),
    )
    for name, reported, scanned_name, scanned in pairs:
        if reported is None:
            continue
        if study.points is None:
            raise InputError(f"a purely temporal scan has no places, and so no {spelt(name)}")
        if scanned is not None and reported > checks.number(scanned_name, scanned):
            raise InputError(
                f"{spelt(name)} is greater than {spelt(scanned_name)}, but only zones that are "
                "scanned can be reported"
            )


def _check_risk_limits(study: Observations, options: ScanOptions) -> None:
    for name, limit, side in (
        ("min_rr", options.min_rr, "high"),
        ("max_rr", options.max_rr, "low"),
    ):
        if limit is not None and study.model not in _WITH_A_RISK:
            raise InputError(f"the {study.model} model has no risk for {spelt(name)} to limit")
        # A parameter file keeps its limit for a side that is not scanned.
        if limit is not None and options.rates not in (side, "both") and not options.as_satscan:
            raise InputError(
                f"{spelt(name)} limits the clusters of {side} rate, which "
                f"{spelt('rates', options.rates)} does not look for"
            )


def _check_satscans_risk_limits(study: Observations, options: ScanOptions) -> None:
    """Refuse the one combination in which SaTScan pools the risks in a way that is not known."""
    names = [name for name in ("min_rr", "max_rr") if getattr(options, name) is not None]
    is_stratified = study.model == "bernoulli" and options.time_adjustment == "nonparametric"
    if names and is_stratified and study.further_sets:
        raise InputError(
            f"{spelt(names[0])} is not supported for several Bernoulli data sets with "
            f"{spelt('time_adjustment', 'nonparametric')}, since the clusters could differ from "
            "SaTScan's"
        )


def _check_space_adjustment(study: Observations, options: ScanOptions) -> None:
    setting = spelt("space_adjustment")
    if len(study.periods) == 1 or study.points is None:
        raise InputError(f"{setting} needs a scan in both space and time")
    if study.model == "permutation":
        raise InputError(f"the permutation model already allows for place; leave out {setting}")
    if study.model != "poisson":
        raise InputError(f"{setting} is only for the Poisson model, not the {study.model} model")
    if options.time_adjustment == "loglinear":
        raise InputError(
            f"{setting} cannot be used with the log-linear trend of {spelt('time_adjustment')}; "
            "only the nonparametric adjustment for time goes with it"
        )


def _check_gini(study: Observations, options: ScanOptions) -> None:
    setting = spelt("gini")
    if len(study.periods) > 1 or study.model not in ("poisson", "bernoulli"):
        raise InputError(f"{setting} needs a purely spatial scan by the Poisson or Bernoulli model")
    if study.further_sets and options.combine == "multivariate":
        raise InputError(
            f"{setting} cannot be used in a multivariate scan of several data sets; see "
            f"{spelt('combine')}"
        )
    if options.iterations is not None:
        raise InputError(f"{setting} cannot be used with {spelt('iterations')}")


def _check_iterations(study: Observations) -> None:
    if len(study.periods) > 1 and study.points is not None:
        raise InputError(f"{spelt('iterations')} needs a purely spatial or a purely temporal scan")
    if study.windows.prospective:
        raise InputError(f"{spelt('iterations')} cannot be used in a prospective scan")


def check_combination(study: Observations, options: ScanOptions) -> None:
    """Refuse options that do not suit the study, or each other."""
    _check_reported_size(study, options)
    _check_risk_limits(study, options)
    if options.as_satscan:
        _check_satscans_risk_limits(study, options)
    if options.space_adjustment != "none":
        _check_space_adjustment(study, options)
    if options.gini:
        _check_gini(study, options)
    elif not options.as_satscan and not np.array_equal(options.gini_sizes, GINI_SIZES):
        raise InputError(f"{spelt('gini_sizes')} needs {spelt('gini', True)}")
    if options.iterations is not None:
        _check_iterations(study)
    adjusts = options.combine == "adjustment"
    if adjusts and study.further_sets and study.model in ("ordinal", "multinomial"):
        raise InputError(
            f"{spelt('combine', 'adjustment')} is not defined for the {study.model} model, whose "
            "data sets can only be scanned as multivariate"
        )
    if adjusts and not study.further_sets and not options.as_satscan:
        raise InputError(f"{spelt('combine', 'adjustment')} needs several data sets; there is one")

"""The standard analysis of counts, or of a plain variable, on a map."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from arealstats.autocorr import (
    AnalyticTest,
    MonteCarloTest,
    geary_test,
    hotspot,
    localmoran_perm,
    moran_mc,
    moran_test,
)
from arealstats.autocorr.conditional.ties import before_hotspot
from arealstats.autocorr.local_tests.hotspots import enough_draws
from arealstats.core import checks
from arealstats.core.account import Account, account
from arealstats.core.checks import Default
from arealstats.core.errors import InputError, listing, silenced, spelt, warn
from arealstats.core.geometry.coords import is_on_the_globe
from arealstats.core.results import ResultFrame
from arealstats.core.types import Coordinates, Labels, Values
from arealstats.core.wording import p_value
from arealstats.rates import eb_est, ebi_moran_mc
from arealstats.report.area_data import AreaData, read_area_data
from arealstats.report.duration import check_duration
from arealstats.report.parameters import documented
from arealstats.report.warning_log import WarningLog
from arealstats.scan import ScanResult, scan_test
from arealstats.scan.inputs.areas import AdjustedPopulation
from arealstats.weights import Weights
from arealstats.weights.operations import as_weights, subset_listw
from arealstats.weights.structure import WeightsLike

NSIM = Default(999)
CUTOFF = 0.05
MORAN, EB_INDEX = "Moran's I, by permutation", "Empirical Bayes index, by permutation"


@dataclass(frozen=True)
class AnalysisOptions:
    """The options with which the tests were run."""

    nsim: int
    seed: int
    local_nsim: int
    local_max_nsim: int | None  # set if the local test draws more for the areas in doubt
    scan: Mapping[str, object]


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class StandardAnalysis:
    """Every result that a report shows. The tables leave out any area that has no value.

    Attributes
    ----------
    tests : dict
        The global tests, by their names on the page.
    lisa : DataFrame
        The result of `localmoran_perm`.
    spots : Series
        The labels of `hotspot`, after control of the false discovery rate.
    smoothed : DataFrame or None
        The result of `eb_est`; None for a plain variable.
    scan : ScanResult or None
        The circular scan; None for a plain variable.
    listw : Weights
        The weights among the areas that have a value.
    read : Account
        The totals of the data, with the notes of the reader that made the map's frame.
    warnings : list of str
        The warnings that the analysis gave.
    data, options : object
        The checked data and the options, which `analysis_report` needs.
    """

    tests: dict[str, AnalyticTest | MonteCarloTest]
    lisa: ResultFrame
    spots: pd.Series
    smoothed: ResultFrame | None
    scan: ScanResult | None
    listw: Weights
    read: Account
    warnings: list[str]
    data: AreaData
    options: AnalysisOptions

    def to_frame(self) -> pd.DataFrame:
        """Return a row per global test, with its p-value as the page writes it."""
        rows = [
            (name, test.estimate, test.statistic, p_value(test.pvalue))
            if isinstance(test, AnalyticTest)
            else (name, test.statistic, np.nan, p_value(test.pvalue))
            for name, test in self.tests.items()
        ]
        return pd.DataFrame(rows, columns=["test", "index", "z", "p-value"])

    def __repr__(self) -> str:
        tests = self.to_frame().to_string(index=False, na_rep="")
        return tests if self.scan is None else f"{tests}\n\n{self.scan}"


def _account(areas: Coordinates, data: AreaData) -> Account:
    counts, read = data.counts, getattr(areas, "attrs", {}).get("read", {})
    totals = account(
        len(data.ids),
        None if counts is None else counts.cases.sum(),
        None if counts is None or counts.pop is None else counts.pop.sum(),
    )
    return replace(totals, notes=read.get("notes", []), rules=read.get("rules", []))


def _check_scan_options(data: AreaData, options: Mapping[str, object]) -> None:
    if data.counts is None and options:
        raise InputError(
            f"{spelt(next(iter(options)))} is for the scan, which needs counts and so is not "
            f"run for {spelt('var')}"
        )
    if data.standardised and options.get("type") == "binomial":
        raise InputError(f"expected counts need the Poisson scan, not {spelt('type', 'binomial')}")


def _among_used(data: AreaData, listw: Weights) -> Weights:
    """Return the weights among the areas that have a value."""
    if data.used.all():
        return listw
    with silenced():
        kept = subset_listw(listw, data.used)
    stranded = kept.neighbours.islands & ~listw.neighbours.islands[data.used]
    if stranded.any():
        warn(
            f"no neighbour of {listing(data.names[data.used][stranded])} has a {data.noun}, "
            "so the local test leaves them out"
        )
    return kept


def _scan(data: AreaData, stratified: bool, options: Mapping[str, Any]) -> ScanResult:
    shapes, counts = data.shapes[data.scanned], data.counts_among(data.scanned)
    people = counts.people if counts.pop is None else counts.pop
    if counts.ex is not None and counts.at_risk is not None:
        adjusted = AdjustedPopulation(people, counts.at_risk, sized_by="at_risk")
    elif counts.ex is not None and stratified:
        adjusted = AdjustedPopulation(people, counts.ex)
    else:
        return scan_test(shapes, counts.cases, counts.people, ex=counts.ex, **options)
    return scan_test(shapes, counts.cases, adjusted, **options)


def _global_tests(
    data: AreaData, listw: Weights, nsim: int, seed: int
) -> dict[str, AnalyticTest | MonteCarloTest]:
    values = data.values[data.used]
    tests: dict[str, AnalyticTest | MonteCarloTest] = {
        "Moran's I": moran_test(values, listw),
        MORAN: moran_mc(values, listw, nsim, seed=seed),
        "Geary's C": geary_test(values, listw),
    }
    if data.counts is not None:
        used = data.counts_among(data.used)
        tests[EB_INDEX] = ebi_moran_mc(used.cases, used.base, listw, nsim, seed=seed)
    return tests


@documented
def standard_analysis(
    areas: Coordinates,
    cases: Values | str | None = None,
    pop: Values | str | None = None,
    listw: WeightsLike | None = None,
    *,
    ex: Values | str | None = None,
    at_risk: Values | str | None = None,
    stratified: bool = False,
    var: Values | str | None = None,
    per: float | None = None,
    names: Labels | str | None = None,
    nsim: int = NSIM,
    seed: int = 1,
    **scan_options: object,
) -> StandardAnalysis:
    """Run the global and local tests, the smoothing and the scan that a report shows.

    The scan follows a geographic CRS. Areas with a missing value or with no people are left out,
    with a warning. A scan that would take over an hour is refused at once, unless ``ubpop`` is
    given. `analysis_report` makes the result into a page.

    Returns
    -------
    StandardAnalysis
        It prints the global tests and the scan's clusters.

    Examples
    --------
    >>> nc = ar.load_example("sids2")
    >>> found = ar.standard_analysis(nc, "SID74", "BIR74", ar.nb2listw(ar.poly2nb(nc)), nsim=99)
    >>> round(found.tests["Moran's I"].estimate, 4), found.scan.clusters[0].pvalue
    (0.2309, 0.01)
    """
    if listw is None:
        raise InputError("listw must be given, as from nb2listw(poly2nb(areas))")
    if var is None and is_on_the_globe(areas):
        scan_options.setdefault("longlat", True)
    stratified, log = checks.flag("stratified", stratified), WarningLog()
    with log:
        weights = as_weights(listw)
        data = read_area_data(
            areas,
            weights.ids,
            cases=cases,
            pop=pop,
            ex=ex,
            at_risk=at_risk,
            var=var,
            names=names,
            per=per,
        )
    _check_scan_options(data, scan_options)
    check_duration(data, nsim, scan_options)  # outside the log, which would hold its warning back
    with log:
        weights, scan, smoothed = _among_used(data, weights), None, None
        if data.counts is not None:
            scan = _scan(data, stratified, {"nsim": nsim, "seed": seed, **scan_options})
            used = data.counts_among(data.used)
            smoothed = eb_est(used.cases, used.base)
        tests = _global_tests(data, weights, nsim, seed)
        draws = enough_draws(weights, CUTOFF, "fdr") if nsim is NSIM else {"nsim": nsim}
        options = AnalysisOptions(
            nsim=nsim,
            seed=seed,
            local_nsim=draws["nsim"],
            local_max_nsim=draws.get("max_nsim"),
            scan=scan_options,
        )
        with before_hotspot():
            lisa = localmoran_perm(
                data.values[data.used],
                weights,
                nsim=options.local_nsim,
                max_nsim=options.local_max_nsim,
                seed=seed,
            )
        spots = hotspot(lisa, "pvalue_sim", cutoff=CUTOFF)
    return StandardAnalysis(
        tests=tests,
        lisa=lisa,
        spots=spots,
        smoothed=smoothed,
        scan=scan,
        listw=weights,
        read=_account(areas, data),
        warnings=list(log),
        data=data,
        options=options,
    )

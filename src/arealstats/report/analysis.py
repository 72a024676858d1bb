"""The standard analysis of counts, or of a plain variable, on a map."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from arealstats.autocorr import geary_test, hotspot, localmoran_perm, moran_mc, moran_test
from arealstats.autocorr.conditional.ties import before_hotspot
from arealstats.autocorr.local_tests.hotspots import enough_draws
from arealstats.core.checks import Default
from arealstats.core.errors import InputError, listing, silenced, spelt, warn
from arealstats.core.results import ResultFrame
from arealstats.core.wording import p_value
from arealstats.plot.funnel import Funnel
from arealstats.rates import eb_est, ebi_moran_mc
from arealstats.report.study import Study
from arealstats.scan import ScanResult, scan_test
from arealstats.weights import Weights
from arealstats.weights.operations import subset_listw

NSIM = Default(999)
CUTOFF = 0.05
MORAN, EB_INDEX = "Moran's I, by permutation", "Empirical Bayes index, by permutation"


@dataclass(frozen=True, eq=False)
class Rates:
    """The results that need counts."""

    smoothed: ResultFrame
    funnel: Funnel
    scan: ScanResult


@dataclass(frozen=True, eq=False)
class Analysis:
    """Every result that the report shows. Those by area list only the areas that are used."""

    study: Study
    listw: Weights
    tests: dict[str, Any]
    lisa: ResultFrame
    local_draws: dict[str, int]
    spots: pd.Series  # after control of the false discovery rate
    rates: Rates | None

    def test_table(self) -> pd.DataFrame:
        """Return a row per global test."""
        rows = [
            (
                name,
                getattr(test, "estimate", test.statistic),
                test.statistic if hasattr(test, "estimate") else np.nan,
                p_value(test.pvalue),
            )
            for name, test in self.tests.items()
        ]
        return pd.DataFrame(rows, columns=["test", "index", "z", "p-value"])


def _among_used(study: Study, listw: Weights) -> Weights:
    if study.used.all():
        return listw
    with silenced():
        kept = subset_listw(listw, study.used)
    stranded = kept.neighbours.islands & ~listw.neighbours.islands[study.used]
    if stranded.any():
        warn(
            f"no neighbour of {listing(study.names[study.used][stranded])} has a {study.noun}, "
            "so the local test leaves them out"
        )
    return kept


def _rates(study: Study, nsim: int, seed: Any, options: dict[str, Any]) -> Rates:
    assert study.counts is not None
    used, scanned = study.counts[study.used], study.counts[study.scanned]
    scan = scan_test(
        study.shapes[study.scanned],
        scanned.cases,
        scanned.people,
        ex=scanned.ex,
        nsim=nsim,
        seed=seed,
        **options,
    )
    size = "expected cases" if study.standardised else "population"
    funnel = Funnel(used.cases.to_numpy(), used.base.to_numpy(), study.scale, size, study.label)
    return Rates(eb_est(used.cases, used.base), funnel, scan)


def analyse(study: Study, listw: Weights, *, nsim: int, seed: Any, **scan_options: Any) -> Analysis:
    """Run the standard analysis. An int seed starts each test afresh, as `code_for` shows.

    With `NSIM`, the local test draws as many as control of the false discovery rate needs.
    """
    if study.counts is None and scan_options:
        raise InputError(
            f"{spelt(next(iter(scan_options)))} is for the scan, which needs counts and so is not "
            f"run for {spelt('var')}"
        )
    if study.standardised and scan_options.get("type") == "binomial":
        raise InputError(f"expected counts need the Poisson scan, not {spelt('type', 'binomial')}")
    listw, values = _among_used(study, listw), study.values[study.used]
    rates = None if study.counts is None else _rates(study, nsim, seed, scan_options)
    tests = {
        "Moran's I": moran_test(values, listw),
        MORAN: moran_mc(values, listw, nsim, seed=seed),
        "Geary's C": geary_test(values, listw),
    }
    if study.counts is not None:
        used = study.counts[study.used]
        tests[EB_INDEX] = ebi_moran_mc(used.cases, used.base, listw, nsim, seed=seed)
    local: dict[str, Any] = enough_draws(listw, CUTOFF, "fdr") if nsim is NSIM else {"nsim": nsim}
    with before_hotspot():
        lisa = localmoran_perm(values, listw, seed=seed, **local)
    spots = hotspot(lisa, "pvalue_sim", cutoff=CUTOFF)
    return Analysis(study, listw, tests, lisa, local, spots, rates)


def code_for(
    a: Analysis, nsim: int, seed: Any, scan_options: dict[str, Any], coords: str = "areas"
) -> str:
    """Return the calls that `analyse` makes, given `areas`, `lw` and the study's data by name."""
    draws, counts, gaps = f"nsim={nsim}, seed={seed!r}", a.study.counts, not a.study.used.all()
    local = "".join(f"{name}={count}, " for name, count in a.local_draws.items())
    subset = "lw = ar.subset_listw(lw, used)"
    if counts is None:
        x, last = "var", []
        lines = ["used = var.notna()", "var = var[used]", subset] * gaps
    else:
        x, base = a.study.noun, "ex" if a.study.standardised else "pop"
        given = [name for name, values in vars(counts).items() if values is not None]
        pick = "[scanned]" * gaps
        options = f", ex=ex{pick}" * a.study.standardised
        options += "".join(f", {name}={value!r}" for name, value in scan_options.items())
        lines = [
            f"used = cases.notna() & {' & '.join(f'({name} > 0)' for name in given[1:])}",
            f"scanned = used | (({' + '.join(given)}).notna() & (cases == 0))",
        ] * gaps
        lines.append(
            f"print(ar.scan_test({coords}{pick}, cases{pick}, {counts.limiting}{pick}, "
            f"{draws}{options}))"
        )
        lines += [f"cases, {base} = cases[used], {base}[used]", subset] * gaps
        lines += [f"{x} = cases / {base}", f"smoothed = ar.eb_est(cases, {base})"]
        last = [f"print(ar.ebi_moran_mc(cases, {base}, lw, {draws}))"]
    lines += [
        f"print(ar.moran_test({x}, lw))",
        f"print(ar.moran_mc({x}, lw, {draws}))",
        f"print(ar.geary_test({x}, lw))",
        *last,
        f"lisa = ar.localmoran_perm({x}, lw, {local}seed={seed!r})",
        f'spots = ar.hotspot(lisa, "pvalue_sim", cutoff={CUTOFF})',
    ]
    return "\n".join(lines)

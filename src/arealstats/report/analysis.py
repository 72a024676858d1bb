"""The standard analysis of counts on a map."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from arealstats.autocorr import geary_test, hotspot, localmoran_perm, moran_mc, moran_test
from arealstats.autocorr.hotspots import enough_draws
from arealstats.core.checks import Default
from arealstats.core.results import ResultFrame
from arealstats.plot import canvas
from arealstats.rates import eb_est, ebi_moran_mc
from arealstats.rates.inputs import read_rates
from arealstats.scan import ScanResult, scan_test
from arealstats.weights import Weights
from arealstats.weights.operations import as_weights

NSIM = Default(999)


@dataclass(frozen=True)
class Analysis:
    """Every result that the report shows."""

    shapes: Any
    cases: pd.Series
    pop: pd.Series
    listw: Weights
    smoothed: ResultFrame
    tests: dict[str, Any]
    lisa: ResultFrame
    local_draws: dict[str, int]
    spots: pd.Series  # after control of the false discovery rate
    scan: ScanResult

    @property
    def rate(self) -> pd.Series:
        """Cases over population."""
        return self.cases / self.pop

    def test_table(self) -> pd.DataFrame:
        """Return a row per global test."""
        rows = [
            (
                name,
                getattr(test, "estimate", test.statistic),
                test.statistic if hasattr(test, "estimate") else np.nan,
                test.pvalue,
            )
            for name, test in self.tests.items()
        ]
        return pd.DataFrame(rows, columns=["test", "index", "z", "p-value"])


def analyse(
    areas: Any, cases: Any, pop: Any, listw: Any, *, nsim: int, seed: Any, **scan_options: Any
) -> Analysis:
    """Run the standard analysis. An int seed starts each test afresh, as `code_for` shows.

    With `NSIM`, the local test draws as many as control of the false discovery rate needs.
    """
    listw = as_weights(listw)
    shapes = canvas.shapes_for(areas, listw.ids)
    counts, people = (pd.Series(values, listw.ids) for values in read_rates(cases, pop, listw.ids))
    rate = counts / people
    tests = {
        "Moran's I": moran_test(rate, listw),
        "Moran's I, by permutation": moran_mc(rate, listw, nsim, seed=seed),
        "Geary's C": geary_test(rate, listw),
        "Empirical Bayes index, by permutation": ebi_moran_mc(
            counts, people, listw, nsim, seed=seed
        ),
    }
    local: dict[str, Any] = enough_draws(listw, 0.05, "fdr") if nsim is NSIM else {"nsim": nsim}
    lisa = localmoran_perm(rate, listw, seed=seed, **local)
    spots = hotspot(lisa, "pvalue_sim", cutoff=0.05)
    scan = scan_test(shapes, counts, people, nsim=nsim, seed=seed, **scan_options)
    return Analysis(
        shapes, counts, people, listw, eb_est(counts, people), tests, lisa, local, spots, scan
    )


def code_for(
    a: Analysis, nsim: int, seed: Any, scan_options: dict[str, Any], coords: str = "areas"
) -> str:
    """Return the calls that `analyse` makes, given `areas`, `cases`, `pop` and `lw`."""
    draws = f"nsim={nsim}, seed={seed!r}"
    local = "".join(f"{name}={count}, " for name, count in a.local_draws.items())
    options = "".join(f", {name}={value!r}" for name, value in scan_options.items())
    return (
        f"rate = cases / pop\nsmoothed = ar.eb_est(cases, pop)\nprint(ar.moran_test(rate, lw))\n"
        f"print(ar.moran_mc(rate, lw, {draws}))\nprint(ar.geary_test(rate, lw))\n"
        f"print(ar.ebi_moran_mc(cases, pop, lw, {draws}))\nlisa = ar.localmoran_perm(rate, lw, "
        f"{local}seed={seed!r})\n"
        f"print(ar.scan_test({coords}, cases, pop, {draws}{options}))"
    )

"""``python -m validation.false_alarms [text ...] [--write]``: how often tests reject a true null.

With texts, only the rows whose names hold one are run again.
"""

import sys
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
from scipy.stats import binom

import arealstats as ar
from arealstats.core.errors import silenced

from .maps import patchwork
from .regions import markdown, publish, published_rows

ALPHA, NSIM, DATA_SETS = 0.05, 199, 1000
DATA_SETS_OF_SETTINGS = 200
SMALL, SMALL_NSIM = 16, 99  # the areas and replicates of the scans in time and of values
MAP = patchwork(8, 8, seed=1)
XY, POP, N = MAP[["x", "y"]].to_numpy(), MAP["pop"].to_numpy(), len(MAP)
NB = ar.poly2nb(MAP)
W, B = ar.nb2listw(NB), ar.nb2listw(NB, style="B")
FLOW, CLOSENESS = ar.gravity_flow(XY, POP), ar.tango_weights(XY)
FIXED = (
    np.arange(N) % 5 == 2
)  # the areas that are structural zeros, or censored, where that is known
Trial = Callable[[np.random.Generator], float]


def _counts(g: np.random.Generator, total: int = 500, weights: Any = POP) -> Any:
    return g.multinomial(total, weights / weights.sum())


def _scan(method: Any, *more: Any, **options: Any) -> Trial:
    return lambda g: (
        method(XY, _counts(g), POP, *more, nsim=NSIM, seed=g, **options).clusters[0].pvalue
    )


def _zero_inflated(total: int, known: bool, method: Any = ar.zip_scan_test) -> Trial:
    def trial(g: np.random.Generator) -> float:
        zero = FIXED if known else g.random(N) < 0.2
        options = {"structural": zero} if known else {}
        return (
            method(XY, _counts(g, total, POP * ~zero), POP, nsim=NSIM, seed=g, **options)
            .clusters[0]
            .pvalue
        )

    return trial


def _capped(g: np.random.Generator) -> float:
    counts = _counts(g)
    hidden = FIXED & (counts >= 3)
    return (
        ar.censored_scan_test(XY, np.where(hidden, 3, counts), POP, hidden, nsim=NSIM, seed=g)
        .clusters[0]
        .pvalue
    )


def _small_cells(total: int) -> Trial:
    def trial(g: np.random.Generator) -> float:
        counts = _counts(g, total)
        seen = np.where(counts < 5, np.nan, counts)
        return (
            ar.censored_scan_test(
                XY, seen, POP, counts < 5, upper=4, type="poisson", nsim=NSIM, seed=g
            )
            .clusters[0]
            .pvalue
        )

    return trial


def _in_time(model: str, **options: Any) -> Trial:
    def trial(g: np.random.Generator) -> float:
        run = {"nsim": SMALL_NSIM, "seed": g, **options}
        if model == "temporal":
            return ar.temporal_scan_test(g.poisson(10, 50), **run).clusters[0].pvalue
        # Where the model allows for time, the null has a steep trend.
        rising = model == "permutation" or "time_adjustment" in options
        weights = np.outer(POP[:SMALL], 1.15 ** (np.arange(10) * rising))
        cases = _counts(g, 500, weights.ravel()).reshape(SMALL, -1)
        if model == "bernoulli":
            run["controls"] = _counts(g, 1500, weights.ravel()).reshape(SMALL, -1)
        pop = POP[:SMALL] if model == "poisson" else None
        return _first_pvalue(ar.spacetime_scan_test(XY[:SMALL], cases, pop, **run))

    return trial


def _of_values(method: Any, categorical: bool) -> Trial:
    def trial(g: np.random.Generator) -> float:
        area, values = np.arange(SMALL).repeat(_counts(g, 500, POP[:SMALL])), g.lognormal(size=500)
        values = np.digitize(values, [0.5, 1, 3]) if categorical else values
        return method(XY[:SMALL], values, area=area, nsim=SMALL_NSIM, seed=g).clusters[0].pvalue

    return trial


def _first_pvalue(scan: ar.ScanResult) -> float:
    """Return the least p-value. Under a limit on risk or size, there may be no cluster at all."""
    return min((cluster.pvalue for cluster in scan.clusters), default=1.0)


def _spatial(sets: int = 1, **options: Any) -> Trial:
    """Scan the whole map with SaTScan's rules. Further data sets have half as many cases."""

    def trial(g: np.random.Generator) -> float:
        cases = pd.DataFrame({k: _counts(g, 250 if k else 500) for k in range(sets)})
        run = {"nsim": SMALL_NSIM, "alpha": ALPHA, "seed": g, **options}
        return _first_pvalue(ar.spatial_scan_test(XY, cases, POP, **run))

    return trial


def _after_a_true_cluster(g: np.random.Generator) -> float:
    """Return the second round's p-value, where one area has five times the risk of the rest."""
    cases = _counts(g, 500, POP * np.where(np.arange(N) == POP.argmax(), 5, 1))
    scan = ar.spatial_scan_test(XY, cases, POP, iterations=2, nsim=SMALL_NSIM, alpha=ALPHA, seed=g)
    return scan.clusters[1].pvalue if len(scan.clusters) > 1 else 1.0


def _two_in_time(model: str, combine: str) -> Trial:
    def trial(g: np.random.Generator) -> float:
        weights = np.repeat(POP[:SMALL], 10)
        rows = pd.MultiIndex.from_product(
            [["a", "b"], range(SMALL), range(1, 11)], names=["kind", "area", "week"]
        ).to_frame(index=False)
        rows["cases"] = np.append(_counts(g, 500, weights), _counts(g, 250, weights))
        scan = ar.spacetime_scan_test(
            XY[:SMALL],
            rows,
            POP[:SMALL] if model == "poisson" else None,
            **{"area": "area", "date": "week", "count": "cases", "data_set": "kind"},
            **{"combine": combine, "nsim": SMALL_NSIM, "seed": g},
        )
        return _first_pvalue(scan)

    return trial


def _uneven_places(**options: Any) -> Trial:
    """Give each area a lasting risk of its own, which an adjustment for place must remove."""

    def trial(g: np.random.Generator) -> float:
        weights = np.repeat(POP[:SMALL] * g.lognormal(sigma=0.5, size=SMALL), 10)
        cases = _counts(g, 500, weights).reshape(SMALL, -1)
        run = {"nsim": SMALL_NSIM, "seed": g, **options}
        return _first_pvalue(ar.spacetime_scan_test(XY[:SMALL], cases, POP[:SMALL], **run))

    return trial


_ROADS = pd.DataFrame(dict(zip(("from", "to"), NB.to_sparse().nonzero(), strict=True)))
_ORDERS = np.argsort(np.abs(XY[:, None] - XY).sum(axis=2), kind="stable")[:, :12].tolist()
_GRID = [[x, y] for x in np.linspace(0, 8, 6) for y in np.linspace(0, 8, 6)]
_ELLIPSES = ar.Elliptic(shape=[1, 2, 4], nangle=[1, 4, 6], convention="satscan")

# Tests that should hold their level; the command fails if one does not.
MAIN: dict[str, Trial] = {
    "`moran_test`": lambda g: ar.moran_test(g.normal(size=N), W).pvalue,
    "`moran_mc`": lambda g: ar.moran_mc(g.exponential(size=N), W, NSIM, seed=g).pvalue,
    "`geary_test`": lambda g: ar.geary_test(g.normal(size=N), W).pvalue,
    "`geary_mc`": lambda g: ar.geary_mc(g.exponential(size=N), W, NSIM, seed=g).pvalue,
    "`global_g_test`": lambda g: ar.global_g_test(g.random(N), B).pvalue,
    "`lm_morantest`": lambda g: (
        ar.lm_morantest(XY[:, 0] + g.normal(size=N), np.c_[np.ones(N), XY], W).pvalue
    ),
    "`ebi_moran_mc`": lambda g: ar.ebi_moran_mc(_counts(g), POP, W, NSIM, seed=g).pvalue,
    "`localmoran`, one area": lambda g: ar.localmoran(g.normal(size=N), W).pvalue.iloc[27],
    "`localmoran_perm`, one area": lambda g: ar.localmoran_perm(
        g.normal(size=N), W, nsim=NSIM, seed=g
    ).pvalue_sim.iloc[27],
    "`scan_test`": _scan(ar.scan_test),
    "`scan_test`, binomial": _scan(ar.scan_test, type="binomial"),
    "`scan_test`, high and low rates": _scan(ar.scan_test, rates="both"),
    "`scan_test`, Gumbel p-value": lambda g: (
        ar.scan_test(XY, _counts(g), POP, nsim=NSIM, seed=g).clusters[0].pvalue_gumbel
    ),
    "`elliptic_test`": _scan(ar.elliptic_test, ubpop=0.2),
    "`flex_test`": _scan(ar.flex_test, NB, k=7),
    "`rflex_test`": _scan(ar.rflex_test, NB, k=20),
    "`uls_test`": _scan(ar.uls_test, NB),
    "`edmst_test`": _scan(ar.edmst_test, NB),
    "`mlf_test`, `regrow=True`": _scan(ar.mlf_test, NB, regrow=True),
    "`tango_test`": lambda g: ar.tango_test(_counts(g), POP, CLOSENESS, nsim=NSIM, seed=g).pvalue,
    "`flow_scan_test`": lambda g: (
        ar.flow_scan_test(FLOW, _counts(g), POP, nsim=NSIM, seed=g).clusters[0].pvalue
    ),
    "`zip_scan_test`, known zeros": _zero_inflated(500, known=True),
}
# Published schemes that carry no guarantee, and one misuse for comparison.
OTHERS: dict[str, Trial] = {
    "`mlf_test`, as in smerc": _scan(ar.mlf_test, NB),
    "`zip_scan_test`, EM, 20,000 cases": _zero_inflated(20_000, known=False),
    "`zip_scan_test`, EM, 150 cases": _zero_inflated(150, known=False),
    "`scan_test` on that zero-inflated null, 20,000 cases": _zero_inflated(
        20_000, False, ar.scan_test
    ),
    "`censored_scan_test`, a fifth of areas capped at 3": _capped,
    "`censored_scan_test`, cells under 5 hidden, 500 cases": _small_cells(500),
    "`censored_scan_test`, cells under 5 hidden, 2,000 cases": _small_cells(2000),
}
# Scans in time and of values, which should hold their level too.
CYLINDERS: dict[str, Trial] = {
    "`spacetime_scan_test`, Poisson": _in_time("poisson"),
    "`spacetime_scan_test`, Poisson, prospective": _in_time("poisson", prospective=True),
    "`spacetime_scan_test`, log-linear trend": _in_time("poisson", time_adjustment="loglinear"),
    "`spacetime_scan_test`, nonparametric": _in_time("poisson", time_adjustment="nonparametric"),
    "`spacetime_scan_test`, Bernoulli": _in_time("bernoulli"),
    "`spacetime_scan_test`, permutation": _in_time("permutation"),
    "`temporal_scan_test`": _in_time("temporal"),
    "`normal_scan_test`": _of_values(ar.normal_scan_test, False),
    "`exponential_scan_test`": _of_values(ar.exponential_scan_test, False),
    "`ordinal_scan_test`": _of_values(ar.ordinal_scan_test, True),
    "`multinomial_scan_test`": _of_values(ar.multinomial_scan_test, True),
}

# SaTScan's further settings and zones, which should hold their level too.
SETTINGS: dict[str, Trial] = {
    "`spatial_scan_test`": _spatial(),
    "`spatial_scan_test`, two data sets, multivariate": _spatial(2),
    "`spatial_scan_test`, two data sets, adjustment": _spatial(2, combine="adjustment"),
    "`spacetime_scan_test`, Poisson, two data sets, adjustment": _two_in_time(
        "poisson", "adjustment"
    ),
    "`spacetime_scan_test`, permutation, two data sets, multivariate": _two_in_time(
        "permutation", "multivariate"
    ),
    "`spatial_scan_test`, any Gini or other cluster": _spatial(gini=True),
    "`spatial_scan_test`, `min_rr=1.5`": _spatial(min_rr=1.5),
    "`spatial_scan_test`, `max_rr=0.6`": _spatial(rates="low", max_rr=0.6),
    "`spacetime_scan_test`, prospective, `min_rr=3`": _in_time(
        "poisson", prospective=True, min_rr=3
    ),
    '`spacetime_scan_test`, `space_adjustment="stratified"`': _uneven_places(
        space_adjustment="stratified"
    ),
    "`spatial_scan_test`, the iteration after a true cluster": _after_a_true_cluster,
    "`spatial_scan_test`, SaTScan's ellipses": _spatial(zones=_ELLIPSES),
    "`spacetime_scan_test`, SaTScan's ellipses": _in_time("poisson", zones=_ELLIPSES),
    "`spatial_scan_test`, network": _spatial(zones=ar.Network(_ROADS)),
    "`spatial_scan_test`, neighbours in a given order": _spatial(zones=ar.NeighbourOrder(_ORDERS)),
    "`spatial_scan_test`, centres on a grid": _spatial(zones=ar.Circular(centres=_GRID)),
}
# Settings that are cautious by design; the command fails only if one rejects too often.
CAUTIOUS: dict[str, Trial] = {
    "`spatial_scan_test`, `reported_ubpop=0.05`": _spatial(reported_ubpop=0.05),
    "`spatial_scan_test`, `reported_radius=1`": _spatial(reported_radius=1),
    '`spacetime_scan_test`, `space_adjustment="nonparametric"`': _uneven_places(
        space_adjustment="nonparametric"
    ),
    "`spacetime_scan_test`, adjusted for both place and time": _uneven_places(
        space_adjustment="nonparametric", time_adjustment="nonparametric"
    ),
}


def rejections(trial: Trial, data_sets: int, seed: int) -> int:
    """Count the data sets in which a test rejects."""
    generator = np.random.default_rng(seed)
    with silenced():
        return sum(trial(generator) <= ALPHA for _ in range(data_sets))


def _publish_table(region: str, trials: dict[str, Trial], data_sets: int) -> list[str]:
    """Publish one table, and return the tests that are outside the band with no excuse."""
    low, high = binom.interval(0.998, data_sets, ALPHA)
    rows, failed = list[tuple[str, ...]](), []
    wanted = [word for word in sys.argv[1:] if word != "--write"]
    published = published_rows("simulations.md", region)
    for seed, (name, trial) in enumerate(trials.items()):
        if wanted and not any(word in name for word in wanted):
            rows += published.get(name, [])
            continue
        count = rejections(trial, data_sets, seed)
        verdict = (
            "holds" if low <= count <= high else "**too low**" if count < low else "**too high**"
        )
        rows.append((name, f"{count / data_sets:.3f}", verdict))
        print(*rows[-1], sep="  ", file=sys.stderr, flush=True)
        is_excused = name in OTHERS or (name in CAUTIOUS and count < low)
        if verdict != "holds" and not is_excused:
            failed.append(name)
    band = (
        f"With {data_sets:,} data sets, the 99.8% binomial band around α = {ALPHA} is "
        f"{low / data_sets:.3f} to {high / data_sets:.3f}."
    )
    table = markdown(["Test", "False alarms", "Level"], rows)
    publish("simulations.md", region, f"{band}\n\n{table}")
    return failed


def main() -> None:
    """Publish the tables, and fail if a main test is outside the binomial band."""
    failed = _publish_table("false alarms", MAIN | OTHERS | CYLINDERS, DATA_SETS)
    failed += _publish_table("settings", SETTINGS | CAUTIOUS, DATA_SETS_OF_SETTINGS)
    sys.exit(f"outside the band: {', '.join(failed)}" if failed else 0)


if __name__ == "__main__":
    main()

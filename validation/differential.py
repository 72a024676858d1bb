"""Random awkward maps against live R: ``python -m validation.differential [maps] [first seed]``.

The maps have islands, ties, duplicate points and empty areas. A call counts as refused if
arealstats raises an `InputError`, and as undefined in R if R raises an error. A mismatch is excused
only by one of the rules in `excuse`, each of which is a row of docs/differences.md.
"""

import sys
from collections import Counter
from collections.abc import Iterator
from typing import Any

import geopandas
import numpy as np
import shapely

import arealstats as ar
from arealstats import crosscheck
from arealstats.core.errors import silenced

Call = tuple[Any, tuple[Any, ...], dict[str, Any]]


def _pick(g: np.random.Generator, *choices: Any) -> Any:
    return choices[g.integers(len(choices))]


def _spdep_calls(
    g: np.random.Generator, cells: Any, xy: Any, nb: ar.Neighbours, cases: Any, pop: Any
) -> Iterator[Call]:
    n = len(xy)
    style, draws = (
        _pick(g, "W", "B", "C", "U", "S", "minmax"),
        {"nsim": 39, "seed": int(g.integers(10**6))},
    )
    yield ar.poly2nb, (cells,), {"queen": _pick(g, True, False), "snap": _pick(g, None, 0.3, 1.0)}
    yield (
        ar.dnearneigh,
        (xy, _pick(g, 0, 1), _pick(g, 1, 2, 2.5)),
        {"bounds": (_pick(g, "GE", "GT"), _pick(g, "LE", "LT"))},
    )
    yield ar.knearneigh, (xy,), {"k": int(g.integers(1, 5)), "longlat": _pick(g, True, False)}
    for function in (ar.gabrielneigh, ar.relativeneigh, ar.tri2nb):
        yield function, (xy if function is not ar.tri2nb else g.random((n, 2)),), {}
    for function in (ar.n_comp_nb, ar.make_sym_nb, ar.complement_nb):
        yield function, (nb,), {}
    yield ar.nblag, (ar.make_sym_nb(nb), 3), {}
    yield ar.nb2listw, (nb,), {"style": style, "zero_policy": True}
    listw = ar.nb2listw(nb, style=style, zero_policy=True)
    x, y = (
        _pick(g, g.normal(size=n), g.integers(0, 3, n) * 1.0, g.poisson(4, n) / 7) for _ in range(2)
    )
    side = {"alternative": _pick(g, "greater", "less", "two.sided")}
    for function in (ar.moran_test, ar.geary_test, ar.localmoran, ar.local_g, ar.global_g_test):
        yield function, (np.abs(x), listw), side
    for function in (
        ar.moran_mc,
        ar.geary_mc,
        ar.sp_mantel_mc,
        ar.localmoran_perm,
        ar.local_g_perm,
        ar.local_c_perm,
    ):
        yield function, (np.abs(x), listw), side | draws
    yield ar.lee_test, (x, y, listw), side
    yield ar.lee_mc, (x, y, listw), side | draws
    yield ar.joincount_mc, (g.integers(0, 3, n), listw), side | draws
    yield ar.joincount_multi, (np.arange(n) % 3, listw), {}
    yield ar.eb_est, (cases, pop + 1), {}
    yield ar.eb_local, (cases, pop + 1, nb), {"geoda": _pick(g, True, False)}
    yield ar.probmap, (cases, pop), {}


def _smerc_calls(
    g: np.random.Generator, xy: Any, nb: ar.Neighbours, cases: Any, pop: Any
) -> Iterator[Call]:
    data, run = (xy, cases, pop), {"nsim": 19, "alpha": 0.96, "seed": int(g.integers(10**6))}
    bounded = run | {"ubpop": _pick(g, 0.3, 0.5)}
    yield (
        ar.scan_test,
        data,
        bounded
        | {
            "type": _pick(g, "poisson", "binomial"),
            "simdist": _pick(g, "multinomial", "poisson", "binomial"),
            "longlat": _pick(g, True, False),
        },
    )
    yield ar.elliptic_test, data, bounded | {"shape": [1, 2], "nangle": [1, 3]}
    yield ar.fast_test, data, bounded
    for function in (
        ar.uls_test,
        ar.dmst_test,
        ar.edmst_test,
        ar.dc_test,
        ar.mlink_test,
        ar.mlf_test,
        ar.precog_test,
    ):
        yield function, (*data, nb), bounded
    for function in (ar.flex_test, ar.rflex_test):
        yield function, (*data, nb), run | {"k": 5}
    yield ar.cepp_test, (*data, pop.sum() // 5), run
    yield ar.bn_test, (*data, cases.sum() // 6), {"alpha": 0.9}
    yield ar.tango_test, (cases, pop, ar.tango_weights(xy)), {"nsim": 19, "seed": run["seed"]}


def calls(seed: int) -> Iterator[Call]:
    """Make one random map, and the calls to try on it."""
    g = np.random.default_rng(seed)
    n = int(g.integers(14, 32))
    corners = np.column_stack(np.divmod(g.choice(49, n, replace=False), 7))
    cells = geopandas.GeoSeries(shapely.box(*corners.T, *(corners + 1).T))
    xy = corners + g.random((n, 2)) * _pick(g, 0, 0.5)
    if g.random() < 0.4:
        xy[g.choice(n, 2)] = xy[g.choice(n, 2)]
    pop = _pick(g, g.integers(200, 5000, n), np.full(n, 1000)) * (g.random(n) > _pick(g, 0, 0.12))
    cases = g.poisson(pop * 0.004 * g.lognormal(0, 0.5, n))
    nb = _pick(
        g, ar.poly2nb(cells), ar.poly2nb(cells, queen=False), ar.knn2nb(ar.knearneigh(xy, k=3))
    )
    yield from _spdep_calls(g, cells, xy, nb, cases, pop)
    yield from _smerc_calls(g, xy, nb, cases, pop)


def excuse(report: crosscheck.Report, args: tuple[Any, ...]) -> str | None:
    """Name the documented difference that explains a mismatch, if one does."""
    failed = {row.field for row in report.rows if not row.passed}
    if failed == {"pvalue_folded"} and (report.result.pvalue_folded == 1).any():
        return "excused: every replicate ties"
    if report.inputs.get("simdist") == "binomial" and not args[2].all():
        return "excused: binomial replicates of an empty area"
    if isinstance(report.result, ar.ScanResult) and "locids" in failed:
        if report.result.clusters[0].pvalue > report.result.alpha and "pvalue" not in failed:
            return "excused: nothing is significant"
        if report.function == "bn_test" and "pvalue" not in failed:
            return "excused: windows tie but for rounding"
    return None


def main(maps: int = 100, first: int = 0) -> None:
    """Print each unexplained mismatch and a tally; fail if there was one, or if nothing ran."""
    tally: Counter[str] = Counter()
    for seed in range(first, first + maps):
        with silenced():
            for function, args, options in calls(seed):
                try:
                    report = crosscheck.compare(function, *args, **options)
                    outcome = (
                        report.status == "mismatch" and excuse(report, args)
                    ) or report.status
                except (ar.InputError, crosscheck.RError) as error:
                    outcome = "refused" if isinstance(error, ar.InputError) else "undefined in R"
                if outcome == "mismatch":
                    print(f"map {seed}: {report}", flush=True)
                tally[outcome] += 1
    print(", ".join(f"{count:,} {outcome}" for outcome, count in tally.most_common()))
    sys.exit(1 if tally["mismatch"] or not tally["match"] else 0)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))

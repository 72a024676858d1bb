"""Excess zeros, censoring, flows and power."""

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, sparse, stats
from scipy.special import logsumexp

import arealstats as ar
from arealstats.scan.models.intervals import interval_terms
from validation import power

PEOPLE, CASES, AT_RISK = 4_860_554, 918_498, 3_296_151
RUN = {"nsim": 99, "alpha": 0.9, "seed": 5}


def thesis_map(people, cases, rest, zeros=()):
    """Put a zone far from ten areas that share the rest, and from any structural zeros."""
    counts = [cases, *np.diff(np.linspace(0, CASES - cases, 11).round()), *[0] * len(zeros)]
    pop = [people, *[(rest - people) / 10] * 10, *zeros]
    return np.c_[[-99, *range(len(pop) - 1)], np.zeros(len(pop))], counts, pop


@pytest.mark.parametrize(
    ("people", "cases", "llr"), [(2_616_913, 820_140, 271_194.31), (19_836, 5617, 405.21)]
)
def test_the_poisson_rows_of_franca(people, cases, llr):
    cluster = ar.scan_test(*thesis_map(people, cases, PEOPLE), ubpop=0.55, nsim=0).clusters[0]
    assert (cluster.ids, cluster.loglikrat) == ([0], pytest.approx(llr, abs=0.005))


@pytest.mark.parametrize("known", [False, True])
@pytest.mark.parametrize(
    ("people", "cases", "llr"),
    [(653_218, 348_684, 80_460.18), (26_021, 10_418, 613.97), (8428, 2913, 63.15)],
)
def test_the_zip_rows_of_franca(people, cases, llr, known):
    xy, counts, pop = thesis_map(people, cases, AT_RISK, [(PEOPLE - AT_RISK) / 40] * 40)
    scan = ar.zip_scan_test(
        xy, counts, pop, structural=np.equal(counts, 0) if known else None, nsim=0
    )
    assert (scan.clusters[0].ids, scan.clusters[0].loglikrat) == (
        [0],
        pytest.approx(llr, abs=0.005),
    )
    assert (scan.p, scan.delta.tolist()) == (40 / 51, [0] * 11 + [1] * 40)


def test_a_structural_zero_with_cases(random_map):
    with pytest.raises(ar.InputError, match="structural zero has cases: area 2"):
        ar.zip_scan_test(*random_map(5, 1), structural=[0, 0, 1, 0, 0])


def test_each_method_reduces_to_the_circular_scan(random_map):
    xy, cases, pop = random_map(45, 1, rate=0.03)
    with np.errstate(divide="ignore"):
        inverse = 1 / np.linalg.norm(xy[:, None] - xy, axis=2)
    for special, type in (
        (ar.zip_scan_test(xy, cases, pop, **RUN), "poisson"),
        (ar.censored_scan_test(xy, cases, pop, [False] * 45, **RUN), "binomial"),
        (ar.censored_scan_test(xy, cases, pop, [False] * 45, type="poisson", **RUN), "poisson"),
        (ar.flow_scan_test(inverse, cases, pop, **RUN), "poisson"),
    ):
        plain = ar.scan_test(xy, cases, pop, type=type, **RUN)
        assert special.simulations == pytest.approx(plain.simulations, rel=1e-12)
        assert [(c.ids, c.pvalue) for c in special.clusters] == [
            (c.ids, c.pvalue) for c in plain.clusters
        ]


def literal_zip_maximum(xy, cases, pop):
    best = 0
    for zone in ar.scan_zones(xy, pop):
        inside, delta, moved = np.isin(np.arange(len(pop)), zone), 0.5 * (cases == 0), 1
        while moved >= 0.01:
            rates = [
                cases[part].sum() / (pop * (1 - delta))[part].sum() if cases[part].any() else 0
                for part in (inside, ~inside)
            ]
            p = delta.mean()
            new = (cases == 0) * p / (p + (1 - p) * np.exp(-pop * np.where(inside, *rates)))
            moved, delta = np.abs(new - delta).max(), new
        share = (pop * (1 - delta))[inside].sum() / (pop * (1 - delta)).sum()
        if cases[inside].sum() >= 2:
            best = max(best, ar.scan_stat(cases[inside].sum(), share * cases.sum(), ty=cases.sum()))
    return best


@pytest.mark.parametrize("rate", [0.0005, 0.003, 0.02, 0.2])
@pytest.mark.parametrize("seed", range(3))
def test_the_zip_shortcuts_are_exact(random_map, rate, seed):
    xy, cases, pop = random_map(25, seed, rate)
    cases[np.random.default_rng(seed).random(25) < 0.6] = 0
    assert ar.zip_scan_test(xy, cases, pop, nsim=0).clusters[0].loglikrat == pytest.approx(
        literal_zip_maximum(xy, cases, pop), rel=1e-9
    )


@pytest.mark.parametrize("binomial", [True, False])
@pytest.mark.parametrize(("n", "rate"), [(20, 0.3), (800_000, 3e-4), (5000, 1e-6), (300, 0.9)])
@pytest.mark.parametrize(
    ("lower", "upper"), [(0, 0), (0, 4), (1, 4), (5, np.inf), (17, 19), (20, np.inf)]
)
def test_interval_probabilities(binomial, n, rate, lower, upper):
    law = stats.binom(n, rate) if binomial else stats.poisson(n * rate)
    k = np.arange(lower, min(upper, n if binomial else 2000, 2000) + 1)
    masses = np.exp(law.logpmf(k) - logsumexp(law.logpmf(k)))
    expected = (
        logsumexp(law.logpmf(k)),
        masses @ k - law.mean(),
        masses @ (k - masses @ k) ** 2 - law.var(),
    )
    assert interval_terms(binomial, float(n), rate, float(lower), float(upper)) == pytest.approx(
        expected, rel=1e-7, abs=1e-7
    )


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("kind", ["right", "left"])
def test_the_censored_shortcuts_are_exact(random_map, seed, kind):
    xy, cases, pop = random_map(12, seed, rate=0.004)
    hidden = np.arange(12) % 3 == 0 if kind == "right" else cases < 7
    cases, bounds = (
        (np.where(hidden, cases // 2, cases), {})
        if kind == "right"
        else (cases * ~hidden, {"upper": 6})
    )

    def fit(part):
        def loss(eta):
            law = stats.binom(pop[part], np.exp(eta))
            tail = law.logsf(cases[part] - 1) if kind == "right" else law.logcdf(6)
            return -np.maximum(np.where(hidden[part], tail, law.logpmf(cases[part])), -1e9).sum()

        found = optimize.minimize_scalar(loss, bounds=(-25, -0.01), options={"xatol": 1e-10})
        return found.x, -found.fun

    null, best = fit(np.ones(12, bool))[1], 0
    for zone in ar.scan_zones(xy, pop):
        inside = np.isin(np.arange(12), zone)
        (rate_in, a), (rate_out, b) = fit(inside), fit(~inside)
        best = max(best, (a + b - null) * (rate_in > rate_out))
    found = ar.censored_scan_test(xy, cases, pop, hidden, nsim=0, min_cases=0, **bounds).clusters[0]
    assert found.loglikrat == pytest.approx(best, abs=1e-6)


def test_a_zone_of_only_censored_areas_has_its_supremum_at_the_boundary():
    xy, pop = [[0, 0], [5, 0], [6, 0], [7, 0], [8, 0]], np.full(5, 1000)
    cluster = ar.censored_scan_test(
        xy, [40, 10, 10, 10, 10], pop, [1, 0, 0, 0, 0], ubpop=0.2, nsim=0
    ).clusters[0]
    null = -optimize.minimize_scalar(
        lambda t: -stats.binom.logsf(39, 1000, t) - 4 * stats.binom.logpmf(10, 1000, t),
        bounds=(0.005, 0.05),
        options={"xatol": 1e-12},
    ).fun
    assert (cluster.ids, cluster.estimated) == ([0], 1000)
    assert cluster.loglikrat == pytest.approx(
        4 * stats.binom.logpmf(10, 1000, 0.01) - null, rel=1e-9
    )


def test_among_equal_censored_scores_the_smaller_zone_wins():
    xy, pop = [[0, 0], [1, 0], [5, 0], [6, 0], [7, 0], [8, 0]], np.full(6, 100_000)
    scan = ar.censored_scan_test(xy, [1, 900, 300, 300, 300, 300], pop, [1, 0, 0, 0, 0, 0], nsim=0)
    assert scan.clusters[0].ids == [1]


def test_bad_bounds_are_named(random_map):
    with pytest.raises(ar.InputError, match="wrong order in area 1"):
        ar.censored_scan_test(*random_map(4, 1), [0, 1, 0, 0], lower=5, upper=4)


def test_flows_as_a_matrix_a_sparse_matrix_and_a_table(random_map):
    _, cases, pop = random_map(15, 2)
    ids, trips = pd.Index(list("onmlkjihgfedcba")), np.random.default_rng(1).poisson(0.6, (15, 15))
    cases, frame = pd.Series(cases, ids), pd.DataFrame(trips, ids, ids)
    forms = (trips, sparse.csr_array(trips), frame.iloc[::-1, ::-1], frame.stack().reset_index())
    found = [ar.flow_scan_test(form, cases, pop, **RUN) for form in forms]
    assert len({(scan.simulations.tobytes(), tuple(scan.labels)) for scan in found}) == 1
    with pytest.raises(ar.InputError, match="not among the ids: 'zz'"):
        ar.flow_scan_test(pd.DataFrame([("a", "zz", 1)]), cases, pop)


def test_areas_without_flow_join_only_by_distance():
    cases, pop, none = [9, 9, 1, 1], [99] * 4, np.zeros((4, 4))
    assert ar.flow_scan_test(none, cases, pop, nsim=0).clusters[0].ids == [0]
    assert ar.flow_scan_test(
        none, cases, pop, coords=[[0, 0], [1, 0], [5, 0], [6, 0]], nsim=0
    ).clusters[0].ids == [0, 1]


def test_a_logistic_fit_without_a_maximum(random_map):
    xy = random_map(12, 1)[0]
    with pytest.raises(ar.InputError, match="separates"):
        ar.logit_flow(xy, np.linalg.norm(xy[:, None] - xy, axis=2) < 0.4)


def test_the_published_relative_risk():
    assert ar.relative_risk_for_power(19_000, 203_000, 406) == pytest.approx(2.0648, abs=5e-5)


def test_the_published_hexagon_study():
    study = power.study(ar.scan_test, power.ROUND, 406, type="binomial")
    assert power.ROUND.sum() == 19
    for name, published in {"power": 0.939, "sensitivity": 0.868, "ppv": 0.873}.items():
        # The published figure has a Monte Carlo error of the same size as this one.
        assert abs(getattr(study, name) - published) < 3 * np.sqrt(2) * getattr(study, f"{name}_se")


def test_the_censored_scan_recovers_what_censoring_hides():
    few = {"ndata": 100, "nsim": 99}
    plain = power.study(
        ar.scan_test,
        power.ROUND,
        2030,
        transform=lambda c: power.capped(c, flagged=False),
        type="binomial",
        **few,
    )
    aware = power.study(
        ar.censored_scan_test,
        power.ROUND,
        2030,
        transform=lambda c: power.capped(c, flagged=True),
        **few,
    )
    assert (aware.to_frame().estimate > plain.to_frame().estimate).all()


@pytest.mark.parametrize(
    "name", ["flex", "uls", "fast", "edmst", "precog", "cepp", "bn", "zip_scan", "flow_scan"]
)
def test_a_power_study_takes_any_method(name):
    xy, nb = np.c_[np.divmod(np.arange(25), 5)], ar.cell2nb(5, 5)
    options = {"cepp": {"nstar": 300}, "bn": {"cstar": 20}, "flex": {"w": nb, "k": 5}}.get(
        name, {"w": nb} if name in ("uls", "edmst", "precog") else {}
    )
    places = ar.gravity_flow(xy, np.ones(25)) if name == "flow_scan" else xy
    study = ar.power_study(
        getattr(ar, f"{name}_test"),
        places,
        [100] * 25,
        [0, 1, 5],
        150,
        relative_risk=8,
        ndata=10,
        nsim=19,
        seed=1,
        **options,
    )
    assert study.power == 1
    assert study.ppv > 0.6

"""The zero-inflated scan, and its agreement with the circular scan where it must agree."""

import numpy as np
import pytest

import arealstats as ar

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

"""The scan of censored counts."""

import numpy as np
import pytest
from scipy import optimize, stats

import arealstats as ar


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

"""Each zone builder against an enumeration written from its definition."""

import itertools

import numpy as np
import pytest
from scipy.sparse.csgraph import connected_components

import arealstats as ar

N = 11


@pytest.fixture(params=range(6))
def small(request, random_map):
    xy, cases, pop = random_map(N, request.param)
    links = np.triu(np.random.default_rng(request.param).random((N, N)) < 0.3, 1)
    return xy, cases, pop, (links | links.T) * 1


def sets(zones):
    return {frozenset(map(int, zone)) for zone in zones}


def apart(xy):
    return np.linalg.norm(xy[:, None] - xy, axis=2)


def balls(distances, pop, ubpop):
    found = (np.flatnonzero(row <= radius) for row in distances for radius in row)
    return sets(zone for zone in found if pop[zone].sum() <= ubpop * pop.sum())


def connected(w, zone):
    return connected_components(w[np.ix_(zone, zone)])[0] == 1


def flexible(xy, w, k, usable):
    nearest = np.argsort(apart(xy), axis=1)[:, :k]
    subsets = (
        [row[0], *others]
        for row in nearest
        for size in range(k)
        for others in itertools.combinations(row[1:], size)
    )
    return sets(zone for zone in subsets if usable[zone].all() and connected(w, zone))


def test_circles(small):
    xy, _, pop, _ = small
    zones = ar.scan_zones(xy, pop, ubpop=0.6)
    assert sets(zones) == balls(apart(xy), pop, 0.6)
    assert len(zones) == len(sets(zones))


def test_ellipses(small):
    xy, _, pop, _ = small
    turned = (
        (xy[:, 0] + 1j * xy[:, 1]) * np.exp(-1j * np.radians(angle)) for angle in (90, 150, 210)
    )
    expected = set().union(*(balls(apart(np.c_[z.real / 2.5, z.imag]), pop, 0.5) for z in turned))
    assert sets(ar.elliptic_zones(xy, pop, shape=[2.5], nangle=[3]).zones) == expected


def test_flexible(small):
    xy, cases, pop, w = small
    assert sets(ar.flex_zones(xy, w, k=6)) == flexible(xy, w, 6, np.ones(N, bool))
    ex = pop * cases.sum() / pop.sum()
    from scipy.stats import poisson

    usable = poisson.sf(cases, ex) + poisson.pmf(cases, ex) / 2 < 0.6
    assert sets(ar.rflex_zones(xy, w, cases, ex, k=7, alpha1=0.6)) == flexible(xy, w, 7, usable)


def test_upper_level_sets(small):
    _, cases, pop, w = small
    expected = set()
    for level in cases / pop:
        above = np.flatnonzero(cases / pop >= level)
        count, labels = connected_components(w[np.ix_(above, above)])
        expected |= sets(
            zone for k in range(count) if pop[zone := above[labels == k]].sum() <= 0.7 * pop.sum()
        )
    assert sets(ar.uls_zones(cases, pop, w, ubpop=0.7, check_unique=True)) == expected


def test_the_fast_scan_finds_the_best_of_all_subsets(small):
    xy, cases, pop, _ = small
    subsets = np.array(list(itertools.product((0, 1), repeat=N))[1:-1])
    best = ar.scan_stat(
        subsets @ cases, subsets @ pop * cases.sum() / pop.sum(), ty=cases.sum()
    ).max()
    assert ar.fast_test(xy, cases, pop, ubpop=1, nsim=0).clusters[0].loglikrat == pytest.approx(
        best
    )


def test_case_windows(small):
    xy, cases, _, _ = small
    expected = [
        min((np.flatnonzero(row <= r) for r in row if cases[row <= r].sum() >= 50), key=len)
        for row in apart(xy)
    ]
    assert [sorted(zone) for zone in ar.bn_zones(xy, cases, 50)] == [
        zone.tolist() for zone in expected
    ]


@pytest.mark.parametrize(
    ("name", "early"), [("dmst", False), ("edmst", True), ("dc", True), ("mlink", False)]
)
def test_greedy_growth(small, name, early):
    xy, cases, pop, w = small
    ex, expected = pop * cases.sum() / pop.sum(), []

    def score(zone):
        return ar.scan_stat(cases[zone].sum(), ex[zone].sum(), ty=cases.sum())

    for zone in ([start] for start in range(N)):
        while True:
            expected.append(list(zone))
            links = {j: w[zone, j].sum() for j in range(N) if j not in zone}
            least = 1 if len(zone) == 1 else {"dc": 2, "mlink": max(links.values())}.get(name, 1)
            options = [
                j for j in links if links[j] >= least and pop[[*zone, j]].sum() <= 0.5 * pop.sum()
            ]
            best = max(options, key=lambda j, zone=zone: score([*zone, j]), default=None)
            if best is None or (early and score([*zone, best]) <= score(zone)):
                break
            zone.append(best)
    assert [
        zone.tolist() for zone in getattr(ar, f"{name}_zones")(xy, cases, pop, w).zones
    ] == expected


def test_listed_zones_scan_as_the_methods_do(random_map):
    xy, cases, pop = random_map(40, 1)
    nb, run = ar.tri2nb(xy), {"nsim": 99, "alpha": 0.9, "seed": 1}
    for direct, zones, least in (
        (ar.scan_test(xy, cases, pop, **run), ar.scan_zones(xy, pop), 2),
        (ar.flex_test(xy, cases, pop, nb, k=6, **run), ar.flex_zones(xy, nb, k=6), 0),
    ):
        listed = ar.zones_test(xy, cases, pop, zones, min_cases=least, **run)
        assert listed.simulations == pytest.approx(direct.simulations, rel=1e-12)
        assert listed.labels.equals(direct.labels)


@pytest.mark.parametrize(
    ("zones", "message"),
    [([], "not empty"), ([[0, 0]], "twice"), ([[0], [9]], "zone 1 has positions outside")],
)
def test_bad_zones(random_map, zones, message):
    with pytest.raises(ar.InputError, match=message):
        ar.zones_test(*random_map(5, 1), zones)

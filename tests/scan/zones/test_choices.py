"""Every model takes every kind of zone: the scores are those of brute force over all of them."""

from functools import partial
from itertools import combinations, product

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import minimize_scalar
from scipy.sparse.csgraph import connected_components
from scipy.special import xlogy
from scipy.stats import poisson

import arealstats as ar
from arealstats.scan.inputs.areas import read_scan
from arealstats.scan.zones import chains
from arealstats.scan.zones.choices import SizeLimit, build_zones

N, PERIODS = 12, 5
RANDOM = np.random.default_rng(5)
XY = np.array([[x, y] for x in range(4) for y in range(3)]) + RANDOM.random((N, 2)) / 3
APART = np.linalg.norm(XY[:, None] - XY, axis=2)
LINKS = (np.abs(np.floor(XY)[:, None] - np.floor(XY)).sum(axis=2) == 1).astype(int)
POP = RANDOM.integers(100, 300, N).astype(float)
FLOW = RANDOM.random((N, N))
LIST = [[0, 5, 11], [3, 4], [7], [1, 2, 4, 8], [9, 10], [3, 4, 6]]


def grown(order, weights):
    """List the beginnings of an ordering that hold at most half of the weight."""
    fits = np.cumsum(weights[order]) <= weights.sum() / 2 + 1e-9
    return [order[:size] for size in range(1, fits.sum() + 1)]


def flexible(weights):
    for nearest, size in product(APART.argsort(axis=1)[:, :6], range(6)):
        for others in combinations(nearest[1:], size):
            zone = [nearest[0], *others]
            if connected_components(LINKS[np.ix_(zone, zone)])[0] == 1:
                yield zone, 1.0


def elliptic(weights):
    for (shape, angle), centre in product([(1, 90), (4, 90), (4, 150), (4, 210)], XY):
        turned = ((XY - centre) @ [1, 1j]) * np.exp(-1j * np.radians(angle))
        for zone in grown(np.hypot(turned.real / shape, turned.imag).argsort(), weights):
            yield zone, (4 * shape / (shape + 1) ** 2) ** 0.2


def by_flow(weights):
    for centre in range(N):
        order = [centre, *(area for area in np.argsort(-FLOW[centre]) if area != centre)]
        yield from ((zone, 1.0) for zone in grown(order, weights))


KINDS = {
    "flexible": (ar.Flexible(LINKS, k=6), flexible),
    "elliptic": (ar.Elliptic(shape=[1, 4], nangle=[1, 3], a=0.2), elliptic),
    "flow": (ar.ByFlow(FLOW), by_flow),
    "given": (LIST, lambda weights: ((zone, 1.0) for zone in LIST)),
}
each_kind = pytest.mark.parametrize("kind", KINDS)


def best_of(kind, weights, score):
    """Return the highest penalised score, and its zone and penalty. Of equals, the smallest."""
    scored = [
        (score(np.isin(np.arange(N), zone)) * penalty, sorted(zone), penalty)
        for zone, penalty in KINDS[kind][1](weights)
    ]
    return max(scored, key=lambda row: (round(row[0], 7), -len(row[1])))


def assert_is_the_best(scan, kind, weights, score):
    statistic, zone, penalty = best_of(kind, weights, score)
    best = scan.clusters[0]
    assert sorted(best.locids) == zone
    assert best.test_statistic == pytest.approx(statistic, rel=1e-8)
    assert best.loglikrat == pytest.approx(statistic / penalty, rel=1e-8)
    assert scan.rel_param["zones"] == kind
    assert np.isnan(best.shape) == (kind != "elliptic")
    assert np.isnan(best.r) == (kind != "flow")


def poisson_ratio(y, total, share):
    if y < 2 or y <= total * share:
        return 0.0
    return xlogy(y, y / (total * share)) + xlogy(total - y, (total - y) / (total * (1 - share)))


def zero_inflated_ratio(cases, inside):
    delta, moved = np.where(cases == 0, 0.5, 0.0), 1.0
    while moved >= 0.01:
        people = POP * (1 - delta)
        rates = [cases[part].sum() / people[part].sum() for part in (inside, ~inside)]
        p = delta.mean()
        fresh = np.where(cases == 0, p / (p + (1 - p) * np.exp(-POP * np.where(inside, *rates))), 0)
        moved, delta = np.abs(fresh - delta).max(), fresh
    people = POP * (1 - delta)
    return poisson_ratio(cases[inside].sum(), cases.sum(), people[inside].sum() / people.sum())


@each_kind
def test_the_zero_inflated_scan(kind):
    cases = np.array([3, 0, 2, 9, 11, 1, 0, 8, 2, 0, 3, 1], float)
    scan = ar.zip_scan_test(XY, cases, POP, zones=KINDS[kind][0], nsim=0)
    assert_is_the_best(scan, kind, POP, lambda inside: zero_inflated_ratio(cases, inside))


@each_kind
def test_the_censored_scan(kind):
    cases = np.array([3, 4, 2, 9, 11, 1, 5, 8, 2, 3, 3, 1], float)
    hidden = np.isin(np.arange(N), [1, 4, 9])

    def fit(part):
        def loss(log_rate):
            means = POP * np.exp(log_rate)
            terms = np.where(hidden, poisson.logsf(cases - 1, means), poisson.logpmf(cases, means))
            return -terms[part].sum()

        return minimize_scalar(loss, bounds=(-9, 3), method="bounded", options={"xatol": 1e-7})

    null = fit(np.ones(N, bool))

    def ratio(inside):
        high, rest = fit(inside), fit(~inside)
        is_high = high.x > rest.x and cases[inside].sum() >= 2
        return null.fun - high.fun - rest.fun if is_high else 0.0

    zones = KINDS[kind][0]
    scan = ar.censored_scan_test(XY, cases, POP, hidden, type="poisson", zones=zones, nsim=0)
    assert_is_the_best(scan, kind, POP, ratio)


@each_kind
def test_the_space_time_scan_and_its_replicates(kind):
    cases = np.random.default_rng(2).poisson(POP[:, None] / 80, (N, PERIODS))
    cases[[3, 4, 7], 2:4] += 4

    def ratio_in(table):
        def ratio(inside):
            share = POP[inside].sum() / POP.sum() / PERIODS
            return max(
                poisson_ratio(table[inside, t : t + length].sum(), table.sum(), share * length)
                for length in (1, 2)
                for t in range(PERIODS - length + 1)
            )

        return ratio

    scan = ar.spacetime_scan_test(XY, cases, POP, zones=KINDS[kind][0], nsim=3, seed=1)
    assert_is_the_best(scan, kind, POP, ratio_in(cases))
    stream = ar.RStream(1)
    for statistic in scan.simulations:
        drawn = stream.rmultinom(1, cases.sum(), POP.repeat(PERIODS)).reshape(N, PERIODS)
        assert statistic == pytest.approx(best_of(kind, POP, ratio_in(drawn))[0], rel=1e-8)


def normal_ratio(values, own):
    if own.sum() < 2 or values[own].mean() <= values[~own].mean():
        return 0.0
    within = values[own].var() * own.sum() + values[~own].var() * (~own).sum()
    return len(values) / 2 * np.log(values.var() * len(values) / within)


def exponential_ratio(times, own):
    return poisson_ratio(own.sum(), len(times), times[own].sum() / times.sum())


def multinomial_ratio(values, own):
    def loglik(part):
        counts = np.unique(part, return_counts=True)[1]
        return xlogy(counts, counts / len(part)).sum()

    return loglik(values[own]) + loglik(values[~own]) - loglik(values)


def ordinal_ratio(values, own):
    """With two categories, the model is the multinomial one with one side."""
    is_high = own.any() and values[own].mean() > values[~own].mean()
    return multinomial_ratio(values, own) if is_high else 0.0


# Area 6 has no individuals, so a zone scores the same with it and without it.
AREA = np.repeat(np.arange(N), [5, 7, 4, 9, 8, 6, 0, 10, 5, 6, 4, 7])
MEASURED = RANDOM.exponential(1, len(AREA)) + np.isin(AREA, [3, 4, 7])


@each_kind
@pytest.mark.parametrize(
    ("function", "values", "ratio"),
    [
        (ar.normal_scan_test, MEASURED, normal_ratio),
        (ar.exponential_scan_test, 1 / MEASURED, exponential_ratio),
        (ar.ordinal_scan_test, (MEASURED > 1.2).astype(int), ordinal_ratio),
        (ar.multinomial_scan_test, np.digitize(MEASURED, [0.6, 1.4]), multinomial_ratio),
    ],
)
def test_the_scans_of_values(kind, function, values, ratio):
    scan = function(XY, values, area=AREA, zones=KINDS[kind][0], nsim=0)
    individuals = np.bincount(AREA).astype(float)
    assert_is_the_best(scan, kind, individuals, lambda inside: ratio(values, inside[AREA]))


@each_kind
def test_secondary_clusters_share_no_area(kind):
    zones = KINDS[kind][0]
    scan = ar.normal_scan_test(XY, MEASURED, area=AREA, zones=zones, rates="both", nsim=0, alpha=1)
    areas = np.concatenate([cluster.locids for cluster in scan.clusters])
    assert len(scan.clusters) > 1
    assert len(set(areas)) == len(areas)


@pytest.mark.parametrize("steps_at_once", [2**17, 20])
def test_chains_hold_each_zone_of_a_branching_family_once(monkeypatch, steps_at_once):
    monkeypatch.setattr(chains, "STEPS_PER_BLOCK", steps_at_once)
    data = read_scan(XY, np.ones(N), POP, None, False)
    block = build_zones(KINDS["flexible"][0], data, SizeLimit(POP)).zones.build(np.arange(N))
    found = [
        sorted(part.areas[step + 1 - part.sizes[step] : step + 1])
        for part, _ in chains.chains_in(block)
        for step in np.flatnonzero(part.factors > 0)
    ]
    assert sorted(found) == sorted(sorted(zone) for zone, _ in flexible(POP))


def test_a_list_that_a_zone_builder_gave_serves_as_it_is():
    listed = ar.elliptic_zones(XY, np.bincount(AREA), shape=[1, 4], nangle=[1, 3])
    unpenalised = ar.Elliptic(shape=[1, 4], nangle=[1, 3], a=0)
    one, other = (
        ar.normal_scan_test(XY, MEASURED, area=AREA, zones=zones, nsim=9, seed=1)
        for zones in (listed, unpenalised)
    )
    assert one.simulations == pytest.approx(other.simulations, abs=2e-9)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"zones": LIST, "ubpop": 0.2}, "ubpop does not apply.*as they are listed"),
        ({"zones": ar.Flexible(LINKS, k=3), "ubpop": 0.2}, "ubpop does not apply.*limited by k"),
        ({"zones": ar.Elliptic(), "max_radius": 2}, "max_radius applies only to circles"),
        ({"zones": ar.Elliptic(), "longlat": True}, "ellipses lie in a plane"),
        ({"zones": "flexible"}, r"Flexible\(w\)"),
        ({"zones": ar.Flexible}, r"Flexible\(w\)"),
        ({"zones": []}, "empty"),
        ({"zones": [[0, 12]]}, "zone 0"),
        ({"zones": ar.Flexible(LINKS[:3, :3])}, "w"),
    ],
)
def test_what_does_not_suit_the_zones_is_refused(options, message):
    with pytest.raises(ar.InputError, match=message):
        ar.normal_scan_test(XY, MEASURED, area=AREA, **options)


def test_zones_follow_the_ids_whatever_the_order_of_the_rows():
    places = pd.DataFrame(XY, list("abcdefghijkl"), ["x", "y"])
    links = pd.DataFrame(LINKS, places.index, places.index).iloc[::-1, ::-1]
    zones = ar.Flexible(links, k=6)
    scan = ar.normal_scan_test(places, MEASURED, area=places.index[AREA], zones=zones, nsim=0)
    zone = best_of("flexible", POP, lambda inside: normal_ratio(MEASURED, inside[AREA]))[1]
    assert scan.clusters[0].ids == places.index[zone].tolist()


def test_a_step_on_the_way_to_a_listed_zone_is_no_zone():
    """Area 3 alone would score far more than it does with area 0."""
    cases, hidden = np.where(np.arange(N) == 3, 60, 3), np.arange(N) == 9
    run = {"zones": [[3, 0]], "nsim": 0}
    for scan in (
        ar.censored_scan_test(XY, cases, POP, hidden, **run),
        ar.zip_scan_test(XY, np.where(hidden, 0, cases), POP, **run),
        ar.spacetime_scan_test(XY, np.column_stack([cases, np.ones(N)]), POP, **run),
    ):
        assert scan.clusters[0].ids == [3, 0]
    replicates = {"zones": [[3, 0]], "type": "poisson", "nsim": 30, "seed": 1}
    simulated = ar.censored_scan_test(XY, cases, POP, hidden, **replicates).simulations
    drawn = ar.RStream(1).rmultinom(30, cases[~hidden].sum(), POP * ~hidden)
    is_high = drawn[[3, 0]].sum(axis=0) / drawn.sum(axis=0) > POP[[3, 0]].sum() / POP[~hidden].sum()
    assert ((simulated > 0) == is_high).all()


def test_the_zero_inflated_scans_bounds_allow_for_the_penalty():
    """In flat data many ellipses score nearly alike, so a bound that is too tight loses one."""
    for seed in range(12):
        cases = np.random.default_rng(seed).poisson(POP / 10) * (np.arange(N) != 5)
        scan = ar.zip_scan_test(XY, cases, POP, zones=KINDS["elliptic"][0], nsim=2, seed=seed)
        assert_is_the_best(scan, "elliptic", POP, partial(zero_inflated_ratio, cases))
        stream = ar.RStream(seed)
        for statistic in scan.simulations:
            weights = POP * (1 - stream.rbinom(N, 1, scan.p))
            drawn = stream.rmultinom(1, cases.sum(), weights).ravel()
            due = best_of("elliptic", POP, partial(zero_inflated_ratio, drawn))[0]
            assert statistic == pytest.approx(due, rel=1e-8)


def test_sparse_replicates_in_listed_zones():
    """With few cases the kernel takes several areas at a time, of which only some end a zone."""
    cases, zones = np.eye(N, 8, dtype=int), [list(range(7)), [11, 9, 7, 5, 3, 1]]
    scan = ar.spacetime_scan_test(XY, cases, POP, zones=zones, max_duration=1, nsim=20, seed=1)
    drawn = ar.RStream(1).rmultinom(20, 8, POP.repeat(8)).T.reshape(20, N, 8)
    due = [
        max(
            poisson_ratio(table[zone].sum(axis=0).max(), 8, POP[zone].sum() / POP.sum() / 8)
            for zone in zones
        )
        for table in drawn
    ]
    assert scan.simulations == pytest.approx(due)
    assert np.count_nonzero(due) > 5


def test_a_dict_gives_its_zones_and_not_its_keys():
    scan = ar.normal_scan_test(XY, MEASURED, area=AREA, zones={0: [3, 4], 1: [9, 10]}, nsim=0)
    assert scan.clusters[0].ids == [3, 4]


@pytest.mark.parametrize(
    ("zones", "message"),
    [([3, 4], "flat list"), (ar.cell2nb(4, 3), r"neighbour list.*Flexible\(nb\)")],
)
def test_zones_that_look_like_a_slip_say_how_they_were_read(zones, message):
    with pytest.warns(ar.ArealstatsWarning, match=message):
        ar.normal_scan_test(XY, MEASURED, area=AREA, zones=zones, nsim=0)


def test_a_table_of_zones_is_refused_with_the_way_to_a_list():
    with pytest.raises(ar.InputError, match="groupby"):
        ar.normal_scan_test(XY, MEASURED, area=AREA, zones=pd.DataFrame({"zone": [1], "id": [3]}))


def test_flexible_zones_warn_of_areas_that_share_a_point():
    with pytest.warns(ar.ArealstatsWarning, match="share a point, and so not from area 1;"):
        ar.normal_scan_test(XY[[0, 0, *range(2, N)]], POP, zones=ar.Flexible(LINKS, k=3), nsim=0)

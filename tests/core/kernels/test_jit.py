"""A kernel and its plain form are each other's check: they must agree bit for bit."""

import geopandas
import numpy as np
import pytest
import shapely

import arealstats as ar
from arealstats.core.kernels import jit
from arealstats.scan.models.excess_zeros import ZeroInflated
from arealstats.scan.zones.nearest import circles

STREAMS = {"R": lambda: ar.RStream(7), "fast": lambda: np.random.default_rng(7)}


def assert_same(work):
    found = []
    for name in ("plain", "compiled"):
        with jit.path(name):
            found.append(work())
    np.testing.assert_equal(*found)


@pytest.mark.parametrize("n", [1, 2, 3, 64, 65, 1000, 65_535, 65_536, 65_540, 10**6])
def test_samples_and_the_state_after_them(n):
    def work():
        stream = ar.RStream(n)
        draws = stream.sample(n, 700, replace=True), stream.sample(n, min(n, 700))
        return *draws, stream.random_seed(), stream.runif(3)

    assert_same(work)


@pytest.mark.parametrize("size", [0, 3, 700, 4990, 10**6])
def test_multinomial_and_binomial_draws(size):
    weights = np.append(np.random.default_rng(size).lognormal(0, 2, 60), [0, 1, 0])

    def work():
        stream = ar.RStream(1)
        draws = (
            stream.rmultinom(150, size, weights),
            stream.rbinom(500, size, weights / weights.max()),
        )
        return *draws, stream.random_seed()

    assert_same(work)


@pytest.mark.parametrize("stream", STREAMS)
@pytest.mark.parametrize("nsim", [1, 33, 199])
def test_permutations(sids, stream, nsim):
    nb, x = ar.poly2nb(sids), sids.SID74 / sids.BIR74
    w, star = ar.nb2listw(nb), ar.nb2listw(ar.include_self(nb))

    def work():
        draws = {"nsim": nsim, "seed": STREAMS[stream]()}
        local = (
            ar.localmoran_perm(x, w, **draws),
            ar.localmoran_perm(sids.SID74, w, no_repeat_in_row=True, **draws),
            ar.local_g_perm(x, star, **draws),
            ar.local_c_perm(x, w, **draws),
            ar.local_c_perm(sids[["SID74", "BIR74"]], w, **draws),
        )
        whole = ar.moran_mc(x, w, **draws), ar.geary_mc(x, w, **draws)
        return [t.select_dtypes(float).to_numpy() for t in local], [t.simulations for t in whole]

    assert_same(work)


SCANS = [
    {},
    {"longlat": True},
    {"rates": "low", "max_radius": 0.3},
    {"rates": "both", "simdist": "poisson"},
    {"type": "binomial", "rates": "both"},
    {"type": "binomial", "simdist": "binomial", "min_cases": 30},
]


@pytest.mark.parametrize("options", SCANS, ids=str)
@pytest.mark.parametrize(("n", "scale"), [(12, 1), (300, 1), (60, 3000), (40, 10**6)])
def test_scans(random_map, options, n, scale):
    xy, cases, pop = random_map(n, n)
    scale = min(scale, 3000) if options.get("simdist") == "binomial" else scale

    def work():
        found = ar.scan_test(
            xy.round(2), cases * scale, pop * scale, nsim=70, alpha=1, seed=1, **options
        )
        return found.simulations, [(c.locids, c.loglikrat, c.r, c.max_dist) for c in found.clusters]

    assert_same(work)


def test_scans_of_other_zones(random_map):
    xy, cases, pop = random_map(40, 2)

    def work():
        draws = {"nsim": 40, "alpha": 1, "seed": 1}
        scans = (
            ar.elliptic_test(xy, cases, pop, **draws),
            ar.flex_test(xy, cases, pop, ar.tri2nb(xy), k=6, **draws),
            ar.cepp_test(xy, cases, pop, 5000, **draws),
        )
        return [(s.simulations, s.labels.to_numpy()) for s in scans]

    assert_same(work)


@pytest.mark.parametrize("snap", [0, 1e-9, 0.01, 0.3])
@pytest.mark.parametrize("queen", [True, False])
def test_contiguity(snap, queen):
    g = np.random.default_rng(3)
    y, x = np.divmod(np.arange(144.0), 12) + g.choice([0, 0, 0.005, 0.01], (2, 144))
    frame = geopandas.GeoSeries(shapely.box(x, y, x + 1, y + 1))
    assert_same(lambda: list(ar.poly2nb(frame, snap=snap, queen=queen)))


@pytest.mark.parametrize("longlat", [False, True])
def test_nearest_neighbours(longlat):
    xy = np.random.default_rng(5).integers(-8, 8, (80, 2)) * 11.25  # with ties and antipodes
    assert_same(lambda: ar.knearneigh(xy, k=4, longlat=longlat).nn)


@pytest.mark.parametrize("tol", [0.3, 0.01, 1e-6])
@pytest.mark.parametrize(
    ("rate", "zeros", "spread"), [(1e-4, 0.4, 0.8), (3e-5, 0, 0.1), (4e-4, 0.7, 2)]
)
def test_the_screens_of_the_em_discard_no_winner(tol, rate, zeros, spread):
    g = np.random.default_rng(8)
    xy, pop = g.random((70, 2)), np.ceil(g.lognormal(8.5, spread, 70))
    block, screened, literal = (
        circles(xy, pop, 0.6 * pop.sum(), 1).build(np.arange(70)),
        *(ZeroInflated(pop, tol, 2) for _ in range(2)),
    )
    literal.setting = literal.setting._replace(screened=False)
    for risk in (1, 1, 1, 5):
        cases = (
            g.poisson(rate * pop * (g.random(70) >= zeros) * np.where(xy[:, 0] < 0.3, risk, 1))
            * 1.0
        )
        assert screened.walk(block, cases, 0.0, np.empty(0)) == literal.walk(
            block, cases, 0.0, np.empty(0)
        )
        np.testing.assert_array_equal(screened.scores(block, cases), literal.scores(block, cases))


def test_the_choice_follows_the_work_done_so_far(monkeypatch):
    def double(x):
        return 2 * x

    monkeypatch.setattr(jit.Kernel, "_is_cached", False)
    monkeypatch.setattr(jit._Process, "spent", 0.0)
    monkeypatch.setattr(jit._Process, "patience", jit.COMPILING_SECONDS)
    small, large = jit.kernel(double), jit.kernel(double)
    with jit.path("auto"):
        steps = [small.is_worth_it(0.3 * jit.COMPILING_SECONDS) for _ in range(5)]
        assert (steps, large.is_worth_it(60), large.is_worth_it(0)) == (
            [False] * 3 + [True] * 2,
            True,
            True,
        )

"""R's stream and the fast one, and how `seed` and `iseed` choose between them."""

import itertools

import numpy as np
import pytest
from scipy import stats

import arealstats as ar
from arealstats import crosscheck
from arealstats.autocorr.global_tests.permutation import permute
from arealstats.random.shuffle import to_distinct, to_permutation

G = np.random.default_rng(0)
MANY = 100_000
VALUES = np.array([1.0, 2, 3, 7, 8, 9])


@pytest.mark.r
@pytest.mark.parametrize(
    ("method", "args", "options"),
    [
        ("runif", [5000], {}),
        ("rnorm", [MANY], {}),
        *(("sample", [n], {}) for n in (1, 2, 3, 256, 257, 70_000, 140_000)),
        *(
            ("sample", [n, 3000], {"replace": True})
            for n in (1, 5, 32_768, 32_769, 65_536, 65_537, 2**31 - 1)
        ),
        ("rbinom", [MANY, G.integers(0, 100, MANY), G.random(MANY)], {}),
        # R 4.2 overflows an integer once a variance nears 10⁸; see docs/differences.md.
        ("rbinom", [MANY, np.floor(10 ** G.uniform(1, 8, MANY)), G.random(MANY) ** 4], {}),
        ("rbinom", [MANY, 2**31 - 2, 10 ** G.uniform(-11, -2, MANY)], {}),
        ("rbinom", [MANY, 58_000, 0.01], {}),
        ("rpois", [MANY, G.uniform(0, 15, MANY)], {}),
        ("rpois", [MANY, 10 ** G.uniform(-3, 9, MANY)], {}),
        ("rpois", [MANY, 10], {}),
        ("rmultinom", [100, 30, G.random(500)], {}),
        ("rmultinom", [100, 10**8, G.lognormal(0, 3, 500)], {}),
        ("rmultinom", [500, 1000, np.ones(100)], {}),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_draw_for_draw_against_r(method, args, options):
    stream = ar.RStream(len(method))
    assert crosscheck.assert_matches_r(getattr(stream, method), *args, **options)


def test_huge_binomial_draws_have_the_right_variance():
    assert ar.RStream(1).rbinom(MANY, 2 * 10**9, 0.5).var() == pytest.approx(5e8, rel=0.015)


def test_a_stream_carries_on_and_an_int_starts_afresh(path):
    x, stream = [3, 1, 4, 1, 5, 9, 2, 6], ar.RStream(42)
    halves = [ar.moran_mc(x, path(8), 50, seed=stream).simulations for _ in range(2)]
    assert (
        np.concatenate(halves).tolist()
        == ar.moran_mc(x, path(8), 100, seed=42).simulations.tolist()
    )


@pytest.mark.r("spdep")
def test_a_used_stream_reaches_r_as_it_stands(path):
    stream = ar.RStream(1)
    stream.runif(1001)
    assert crosscheck.assert_matches_r(ar.moran_mc, range(9), path(9), 99, seed=stream)


def test_the_fast_stream_gives_every_permutation_equally():
    codes = permute(4, 24, np.random.default_rng(1), lambda o: o @ 4.0 ** np.arange(4), 1)
    codes = np.concatenate(
        [codes, permute(4, 48_000, np.random.default_rng(2), lambda o: o @ 4.0 ** np.arange(4), 1)]
    )
    values, counts = np.unique(codes, return_counts=True)
    assert set(values) == {np.dot(p, 4 ** np.arange(4)) for p in itertools.permutations(range(4))}
    assert stats.chisquare(counts).pvalue > 0.001


def test_few_distinct_picks_equal_the_start_of_a_shuffle():
    for picks in G.integers(0, 9 - np.arange(7), (200, 7)).astype(np.int32):
        whole = picks.copy()
        to_permutation(whole, 9)
        to_distinct(picks, 9)
        assert picks.tolist() == whole.tolist()


def test_no_global_random_state_is_touched(path):
    before = np.random.get_state()[1].copy()  # noqa: NPY002
    ar.moran_mc(range(9), path(9), 99)
    assert (np.random.get_state()[1] == before).all()  # noqa: NPY002


def test_iseed_reseeds_the_stream(path):
    stream = ar.RStream(3)
    lisa = ar.localmoran_perm(VALUES, path(6), nsim=19, iseed=1, seed=stream)
    assert lisa.expectation.iloc[0] == pytest.approx(-0.06533575318)
    assert ar.moran_mc(VALUES, path(6), 19, seed=stream).simulations[0] == pytest.approx(
        -0.1724137931
    )
    assert ar.localmoran_perm(VALUES, path(6), nsim=19, iseed=1, seed=3).equals(lisa)


def test_the_bivariate_default_reseeds_a_stream_and_gives_way_to_a_seed(path):
    def after(stream, **options):
        return ar.localmoran_bv(
            VALUES, VALUES**2, path(6), 19, seed=stream, **options
        ), stream.runif(1)

    (first, a), (second, b) = after(ar.RStream(3)), after(ar.RStream(1), iseed=None)
    assert first.equals(second)
    assert a == b
    assert ar.localmoran_bv(VALUES, VALUES**2, path(6), 19, seed=3).equals(
        after(ar.RStream(3), iseed=None)[0]
    )

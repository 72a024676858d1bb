"""P-values, against counts by hand and scipy's Gumbel law."""

import numpy as np
import pytest
from scipy import stats

from arealstats.scan.engine.significance import Significance, gumbel_pvalue, monte_carlo_pvalue

HUNDRED = np.arange(1.0, 100.0)  # with the data, a hundred scores


def fitted_tail(score, simulations):
    scale = np.std(simulations, ddof=1) / stats.gumbel_r.std()
    return stats.gumbel_r(np.mean(simulations) - scale * stats.gumbel_r.mean(), scale).sf(score)


@pytest.mark.parametrize(
    ("score", "tie", "pvalue"),
    [(200, 0, 0.01), (99, 0, 0.02), (99.001, 0, 0.01), (99.001, 1e-4, 0.02), (0, 0, 1.0)],
)
def test_a_replicate_that_ties_counts_against_the_cluster(score, tie, pvalue):
    assert monte_carlo_pvalue(score, HUNDRED, tie) == pvalue
    assert Significance(HUNDRED, 0.05, tie).pvalue(score) == pvalue


def test_no_tie_is_allowed_by_default():
    assert monte_carlo_pvalue(99.5, HUNDRED) == 0.01


def test_the_level_itself_is_significant():
    assert Significance(HUNDRED, 0.05).holds_for(95.5)
    assert not Significance(HUNDRED, 0.05).holds_for(95)


@pytest.mark.parametrize(
    ("alpha", "score"), [(0.05, 95), (0.01, 99), (0.009, np.inf), (0.29, 71), (1, 0)]
)
def test_the_critical_score(alpha, score):
    assert Significance(HUNDRED[::-1], alpha).critical_score() == score


@pytest.mark.parametrize("simulations", [HUNDRED, np.array([0.1, 0.4])])
@pytest.mark.parametrize("score", [0.5, 3, 150])
def test_the_gumbel_tail(score, simulations):
    assert gumbel_pvalue(score, simulations) == pytest.approx(
        fitted_tail(score, simulations), rel=1e-9, abs=0
    )


def test_the_gumbel_tail_of_a_score_far_below_the_replicates_is_one():
    assert gumbel_pvalue(0, 1000 + HUNDRED / 1000) == 1


@pytest.mark.parametrize("simulations", [[], [3], [3, 3, 3]])
def test_no_law_fits_replicates_that_do_not_vary(simulations):
    simulations = np.array(simulations, float)
    assert np.isnan(gumbel_pvalue(5, simulations))
    assert Significance(simulations, 0.05, 0, "gumbel").pvalue(5) == 1 / (len(simulations) + 1)


@pytest.mark.parametrize(
    ("kind", "score", "simulations", "is_gumbel"),
    [
        ("gumbel", 10, HUNDRED, True),
        ("monte carlo", 200, HUNDRED, False),
        ("gumbel if rare", 200, HUNDRED, True),
        ("gumbel if rare", 92, HUNDRED, True),  # the ninth highest
        ("gumbel if rare", 91, HUNDRED, False),
        ("gumbel if rare", 91.001, HUNDRED, False),  # which ties with the tenth
        ("gumbel if rare", 200, HUNDRED[1:], False),
    ],
)
def test_when_the_gumbel_pvalue_is_reported(kind, score, simulations, is_gumbel):
    by_rank = (1 + (simulations >= score - 0.5).sum()) / (len(simulations) + 1)
    due = fitted_tail(score, simulations) if is_gumbel else by_rank
    assert Significance(simulations, 0.05, 1e-4, kind).pvalue(score) == pytest.approx(due)


def test_a_reported_gumbel_pvalue_is_never_zero():
    assert Significance(HUNDRED, 0.05, 0, "gumbel").pvalue(1e6) == 1e-17

"""The plain scan accepts smerc's right answers, and refuses other lists of clusters."""

import math
from dataclasses import replace

import numpy as np
import pytest

import arealstats as ar
from arealstats.crosscheck.catalogue import Case
from arealstats.crosscheck.differences.discrepancy import Discrepancy
from arealstats.crosscheck.differences.plain_scan import PlainScan, Slip
from tests.crosscheck.differences import known_calls
from tests.crosscheck.differences.answers import (
    recorded,
    trial_of,
    with_theirs,
    wrong,
)


def plain_scan_of(trial, result):
    call = trial.name, trial.arguments, trial.inputs, result
    return PlainScan(Discrepancy(*call, trial.fields, {}, frozenset(), None, lambda: False))


def test_two_clusters_may_not_share_an_area():
    line = [[0, 0], [1, 0], [3, 0], [7, 0], [8, 0]]
    trial = Case(ar.scan_test, "", (line, [19, 1, 1, 1, 19], [10] * 5), {"nsim": 99}).trial()
    assert trial.fields.values["locids"].tolist() == ["1", "5"]
    scan = plain_scan_of(trial, trial.result)
    assert scan._chosen_scores([[4], [0]], Slip.NONE, in_order=True) is not None
    assert scan._chosen_scores([[0], [0], [4]], Slip.NONE, in_order=True) is None


def test_smercs_zone_must_have_the_least_pvalue():
    trial, answer = recorded("flex_test")
    scores = trial.fields.values["test_statistic"][0], answer.fields["test_statistic"][0]
    for simulation, has_least in ((2 * scores[0], True), (np.mean(scores), False)):
        result = replace(trial.result, simulations=np.array([simulation]))
        theirs = with_theirs(answer, simulations=[simulation]).fields
        assert plain_scan_of(trial, result).gives(theirs, Slip.FIRST_ZONE) == has_least


def plain_scan_in_dispute(trial, failed=("simulations",)):
    """Make a plain scan that cannot lean on our replicates, since they are all 0."""
    result = replace(trial.result, simulations=np.zeros_like(trial.result.simulations))
    call = trial.name, trial.arguments, trial.inputs, result
    return PlainScan(Discrepancy(*call, trial.fields, {}, frozenset(failed), None, lambda: False))


@pytest.mark.parametrize("case", known_calls.AGREEING, ids=lambda case: case.name)
def test_it_gives_smercs_answer_and_no_other(case):
    trial, answer = recorded(case.name)
    if case.function in (ar.scan_test, ar.flex_test):
        scan = plain_scan_in_dispute(trial)
    else:
        scan = plain_scan_of(trial, trial.result)
    assert scan.gives(answer.fields, Slip.NONE, in_order=True)
    assert scan.gives(answer.fields, Slip.ALL)
    for name in ("pvalue", "pvalue_gumbel", "simulations", "labels", "loglikrat", "test_statistic"):
        values = answer.fields[name]
        assert not scan.gives(answer.fields | {name: wrong(values, values)}, Slip.NONE), name


def test_a_disputed_pvalue_has_the_replicates_drawn_again_from_a_stream_too():
    _, answer = recorded("scan_test[agreeing")
    options = known_calls.FEW_DRAWS | {"seed": ar.RStream(known_calls.FEW_DRAWS["seed"])}
    trial = trial_of(ar.scan_test, *known_calls.RAISED, **options)
    assert plain_scan_in_dispute(trial, ["pvalue"]).gives(answer.fields, Slip.NONE)
    assert not plain_scan_in_dispute(trial, ["locids"]).gives(answer.fields, Slip.NONE)


def row_of_three_clusters(simulations, alpha):
    """Scan a row whose areas 0, 4 and 2 have 20, 16 and 12 of the 50 cases, and expect 10 each."""
    line = [[0, 0], [1, 0], [3, 0], [7, 0], [15, 0]]
    trial = trial_of(
        ar.scan_test, line, [20, 1, 12, 1, 16], [10] * 5, ubpop=0.2, alpha=alpha, nsim=0
    )
    return plain_scan_of(trial, replace(trial.result, simulations=np.array(simulations)))


def score(cases):
    return cases * math.log(cases / 10) + (50 - cases) * math.log((50 - cases) / 40)


@pytest.mark.parametrize(
    ("alpha", "right"), [(0.2, [0]), (0.25, [0]), (0.5, [0, 4]), (0.7, [0, 4]), (0.75, [0, 4, 2])]
)
def test_the_clusters_are_the_best_and_then_all_with_a_pvalue_up_to_alpha(alpha, right):
    # A replicate that equals a score but for rounding reaches it, so p is 0.25, 0.5 and 0.75.
    scan = row_of_three_clusters([0, score(12) * (1 - 5e-10), score(16) * (1 - 5e-10)], alpha)
    scores = [score(20), score(16), score(12)][: len(right)]
    for areas in ([], [0], [4], [0, 4], [4, 0], [0, 2], [0, 4, 2], [0, 4, 2, 1]):
        found = scan._chosen_scores([[area] for area in areas], Slip.NONE, in_order=True)
        assert found == (pytest.approx(scores) if areas == right else None), areas


def test_a_set_of_areas_that_is_no_zone_is_refused():
    scan = row_of_three_clusters([], 0.1)
    for areas in ([0, 4], [0, 0], [0, 1]):
        assert scan._chosen_scores([areas], Slip.NONE, in_order=False) is None


@pytest.mark.parametrize(("min_cases", "has_a_score"), [(12, True), (13, False)])
def test_a_zone_scores_if_it_has_at_least_the_least_cases(min_cases, has_a_score):
    line, cases = [[0, 0], [1, 0], [3, 0], [7, 0], [15, 0]], np.array([20.0, 1, 12, 1, 16])
    trial = trial_of(ar.scan_test, line, cases, [10] * 5, ubpop=0.2, min_cases=min_cases, nsim=0)
    scores = plain_scan_of(trial, trial.result).scores(cases, np.full(5, 10.0), Slip.NONE)
    assert scores == pytest.approx([score(20), 0, score(12) if has_a_score else 0, 0, score(16)])


def test_a_window_of_exactly_nstar_people_takes_no_further_area():
    line = [[0, 0], [1, 0], [3, 0], [7, 0]]
    trial = trial_of(ar.cepp_test, line, [9, 7, 1, 1], [10] * 4, 20, nsim=0)
    zones = plain_scan_of(trial, trial.result).zones
    assert [zones.members(k) for k in range(4)] == [[0, 1], [1, 0], [2, 1], [3, 2]]


def test_a_listed_zone_is_a_candidate_only_as_a_whole():
    line = [[0, 0], [1, 0], [3, 0], [7, 0]]
    trial = trial_of(ar.cepp_test, line, [9, 7, 1, 1], [10] * 4, 15, nsim=0)
    zones = plain_scan_of(trial, trial.result).zones
    assert zones.find([2, 1], 4, in_order=True) == 2
    assert zones.find([2], 4, in_order=False) is None
    assert zones.find([2, 2], 4, in_order=False) is None

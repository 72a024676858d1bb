"""The known differences in ranks excuse no wrong answer of either side."""

from dataclasses import replace

import numpy as np
import pytest

import arealstats as ar
from arealstats.autocorr.conditional.ties import ties_of
from arealstats.crosscheck.catalogue import Case
from arealstats.crosscheck.differences.ranks import IN_RANKS
from arealstats.crosscheck.report import Answer
from tests.crosscheck.differences import known_calls
from tests.crosscheck.differences.answers import (
    KNOWN,
    answer_like,
    check,
    is_refused,
    recorded,
    recorded_cases,
    script_whose_r_gives,
    trial_of,
    with_ours,
    with_theirs,
)


@recorded_cases(IN_RANKS)
def test_a_recorded_difference_is_verified(case):
    check(case.known, *recorded(case.name))


def test_a_global_rank_may_move_only_among_ties():
    chain = ar.nb2listw(ar.cell2nb(1, 6))
    trial = Case(ar.geary_mc, "", ([1, 1, 2, 2, 1, 2], chain), {"nsim": 99, "seed": 1}).trial()
    ours = trial.result
    tied = np.flatnonzero(ours.simulations == ours.statistic)[:2]

    def with_two_ties_above(factor):
        simulations = ours.simulations.copy()
        simulations[tied] *= factor
        moved = {"rank": ours.rank - 1, "pvalue": ours.pvalue - 0.01, "simulations": simulations}
        return with_theirs(Answer(trial.fields.values, "", {}), **moved)

    check("ties among simulations", trial, with_two_ties_above(1 + 1e-15))
    assert trial.against(with_two_ties_above(1 + 1e-10)).status == "mismatch"


def test_rs_rank_is_accepted_if_and_only_if_it_lies_among_the_ties():
    trial, answer = recorded("local_g_perm[ties")
    ties = ties_of(trial.result)
    area = np.argmax((ties.most_below - ties.fewest_below) * (ties.most_below < 45))
    fewest, most = int(ties.fewest_below[area]), int(ties.most_below[area])
    assert most - fewest > 3 and fewest > 0

    def is_accepted(below, rank):
        columns = {name: answer.fields[name].copy() for name in ("pvalue_sim", "pvalue_folded")}
        columns["pvalue_sim"][area], columns["pvalue_folded"][area] = rank / 50, (below + 1) / 100
        return trial.against(with_theirs(answer, **columns)).passed

    for below in range(fewest - 1, most + 2):
        for rank in range(fewest, most + 3):
            equal = 2 * (rank - 1 - below)  # the fewest equal replicates that give this rank
            assert is_accepted(below, rank) == (fewest <= below <= below + equal <= most)


def test_our_own_rank_may_not_move_even_among_the_ties():
    trial, answer = recorded("local_g_perm[ties")
    moved = with_ours(trial, pvalue_sim=answer.fields["pvalue_sim"])
    assert moved.against(answer).status == "mismatch"


@pytest.mark.parametrize("slip", [1, -9])
def test_a_count_of_a_quadratic_form_must_lie_among_its_ties(slip):
    trial, answer = recorded("morancr_test")
    other = with_theirs(answer, pvalue=(round(100 * trial.result.pvalue) + slip) / 100)
    assert trial.against(other).status == "mismatch"


@pytest.mark.parametrize("unit", [1e-6, 1e6])
@pytest.mark.parametrize(("excess", "is_a_tie"), [(1e-15, True), (1e-10, False)])
def test_a_tie_of_simulations_is_one_of_rounding_in_any_unit(unit, excess, is_a_tie):
    chain = ar.nb2listw(ar.cell2nb(1, 6))
    trial = trial_of(ar.moran_mc, [1, 1, 2, 2, 1, 2], chain, nsim=4, seed=1)

    def ranked(simulations, rank, pvalue):
        simulations = unit * np.array(simulations)
        return {"statistic": unit, "simulations": simulations, "rank": rank, "pvalue": pvalue}

    # spdep's p-value for "greater" is (nsim - rank + 1) / (nsim + 1).
    ours = with_ours(trial, **ranked([0.5, 1, 1, 2], 3, 0.4))
    answer = answer_like(trial, **ranked([0.5, 1 + excess, 1 + excess, 2], 2, 0.6))
    assert ours.against(answer).passed == is_a_tie


@pytest.mark.parametrize(
    ("alternative", "surely", "with_ties"), [("greater", 1, 3), ("less", 3, 5), ("two.sided", 2, 5)]
)
@pytest.mark.parametrize("unit", [1e-6, 1e6])
def test_a_quadratic_form_counts_all_ties_here_and_any_in_r(alternative, surely, with_ties, unit):
    arguments = [1, 2, 3, 3, 0, 0, 3], [9] * 7, known_calls.CHAIN
    trial = trial_of(ar.morancr_test, *arguments, nsim=6, alternative=alternative)
    simulated = unit * np.array([2 + 1e-9, 2 + 1e-14, 2 - 1e-14, 2 - 1e-9, -2, -3])
    trial = with_ours(trial, test_statistic=2 * unit, tsim=simulated)
    for here in range(7):
        ours = with_ours(trial, pvalue=(here + 1) / 7)
        for in_r in set(range(7)) - {here}:
            is_right = here == with_ties and surely <= in_r <= with_ties
            assert ours.against(answer_like(ours, pvalue=(in_r + 1) / 7)).passed == is_right


def test_an_undefined_g_must_be_ranked_last_by_r_and_have_no_folded_pvalue():
    trial, answer = recorded("local_g_perm[every")
    (area,) = np.flatnonzero(np.isnan(answer.fields["statistic"]))
    for field, value in (("pvalue_sim", 0.5), ("pvalue_folded", 0.3)):
        column = answer.fields[field].copy()
        column[area] = value
        assert is_refused(trial, with_theirs(answer, **{field: column}))


def test_only_a_rank_among_replicates_that_all_tie_is_named_so():
    trial, answer = recorded("local_c_perm[ties")
    names = {row.known_difference for row in trial.against(answer).rows}
    assert names == {"", "ties among replicates"}


def on_cores(function, *args, **options):
    trial = trial_of(function, *args, nsim=200, **options)
    return trial, script_whose_r_gives(answer_like(trial), on_cores=True)


@pytest.mark.parametrize("field", ["pvalue_sim", "pvalue_folded"])
@pytest.mark.parametrize(("errors", "is_near"), [(5.99, True), (6.01, False), (np.nan, False)])
def test_draws_on_cores_may_move_a_pvalue_by_six_standard_errors(field, errors, is_near):
    trial, _ = on_cores(ar.localmoran_perm, np.sqrt(range(7)), ar.nb2listw(known_calls.CHAIN))
    # Each of two p-values near 0.4 has the variance 0.4 * 1.6 / 200, so that their difference has a
    # standard error of 0.08.
    ours, theirs = np.full((2, 7), 0.4)
    ours[0], theirs[0] = 0.4 - 0.04 * np.nan_to_num(errors), 0.4 + 0.04 * errors
    trial = with_ours(trial, **{field: ours})
    script = script_whose_r_gives(answer_like(trial), on_cores=True)
    assert trial.against(answer_like(trial, **{field: theirs}), script).passed == is_near


def test_draws_on_cores_need_the_option_and_our_answer_without_it():
    chain = ar.nb2listw(known_calls.CHAIN)
    for (trial, script), field in (
        (on_cores(ar.localmoran_perm, np.sqrt(range(7)), chain), "expectation"),
        (on_cores(ar.licd_multi, list("aabbaab"), chain), "pbinom_like_BW_sim"),
    ):
        answer = answer_like(trial, **{field: trial.fields.values[field] + 0.01})
        assert trial.against(answer, script).status == KNOWN
        assert is_refused(trial, answer)
        assert is_refused(trial, answer, replace(script, on_cores=False))
        assert is_refused(trial, answer, script_whose_r_gives(answer, on_cores=True))

"""The known differences in single areas and in saddlepoints excuse no wrong answer."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

import arealstats as ar
from arealstats.crosscheck.differences.local import IN_AREAS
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


@recorded_cases(IN_AREAS)
def test_a_recorded_difference_is_verified(case):
    check(case.known, *recorded(case.name))


def test_a_deviate_may_be_missing_only_where_the_variance_is_0():
    trial, answer = recorded("localmoran_perm[variance")
    variance = np.where(trial.fields.values["variance"] == 0, 1e-30, trial.result["variance"])
    assert with_ours(trial, variance=variance).against(answer).status == "mismatch"


def test_an_area_that_has_a_pvalue_may_not_be_labelled_by_r_alone():
    trial, answer = recorded("hotspot")
    labels = answer.fields["value"].copy()
    assert labels[1] is None
    labels[1] = trial.inputs["quadrants"]["quadrant"][1]
    assert trial.against(with_theirs(answer, value=labels)).status == "mismatch"


@pytest.mark.parametrize(("share", "is_rounding"), [(0.5e-13, True), (2e-13, False)])
def test_rs_variance_must_be_no_more_than_rounding(share, is_rounding):
    trial = trial_of(ar.localmoran, [1, 2, 3, 6, 9], ar.nb2listw(ar.cell2nb(1, 5)))
    z = trial.fields.values["z"]
    ours = with_ours(trial, variance=[0, 1e3, 1e3, 1e3, 1e3], z=[np.nan, *z[1:]])
    answer = answer_like(ours, variance=[-share * 1e3, 1e3, 1e3, 1e3, 1e3], z=z)
    assert ours.against(answer).passed == is_rounding


@pytest.mark.parametrize(
    ("x", "includes_self", "is_negative"),
    [
        ([-1, 3, -0.5, 1, -2], False, [False, True, False, True, False]),
        ([-1, 3, -0.5, 1, -2.75], True, [True] * 5),
        ([-1, 3, -0.5, 1, -2], True, [False] * 5),
    ],
)
def test_rs_deviate_is_reversed_just_where_the_denominator_is_negative(
    x, includes_self, is_negative
):
    chain = ar.cell2nb(1, 5)
    listw = ar.nb2listw(ar.include_self(chain) if includes_self else chain)
    trial = trial_of(ar.local_g_perm, x, listw, nsim=19)
    for areas in ([False, True, False, True, False], [True] * 5, [False, True, False, True, True]):
        z, analytic = (np.where(areas, -1, 1) * trial.fields.values[k] for k in ("z", "z_analytic"))
        answer = answer_like(
            trial, z=z, z_analytic=analytic, quadrant_z=np.where(z > 0, "High", "Low")
        )
        answer = replace(answer, lacking=("pvalue_sim", "pvalue_folded"))
        assert trial.against(answer).passed == (areas == is_negative)


LONELY = ar.nb2listw(ar.droplinks(ar.cell2nb(1, 5), [4]), zero_policy=True)


@pytest.mark.parametrize(
    ("x", "lags"),
    [
        ([1, 2, 4, 8, 9], [2, 2.5, 5, 4, np.nan]),
        (np.outer([1, 2, 4, 8, 9], [1, 2]), [2, 2.5, 5, 4, np.nan, 4, 5, 10, 8, np.nan]),
    ],
    ids=["vector", "matrix"],
)
def test_only_an_islands_lag_may_be_missing_in_r(x, lags):
    trial = trial_of(ar.lag_listw, LONELY, x)
    check("island without zero.policy", trial, answer_like(trial, value=lags))
    first_too = [np.nan, *lags[1:]]
    ours = with_ours(trial, value=np.nan_to_num(first_too))
    assert is_refused(ours, answer_like(trial, value=first_too))


def test_an_islands_label_must_be_rs_under_zero_policy():
    trial = trial_of(ar.local_g, [1, 2, 4, 8, 9], LONELY)
    labels = trial.fields.values["quadrant"]
    answer = answer_like(trial, quadrant=[*labels[:4], "other"])
    assert trial.against(answer, script_whose_r_gives(answer_like(trial))).status == KNOWN
    assert is_refused(trial, answer, script_whose_r_gives(answer))


@pytest.mark.parametrize("split", ["mean", "median", "pysal"])
def test_rs_label_of_an_island_must_be_its_quadrant_by_the_chosen_split(split):
    # The island's 3 is below the mean and above the median, and its lag of 0 is below both.
    lisa = ar.localmoran([1, 2, 0, 30, 3], LONELY)
    trial = trial_of(ar.hotspot, lisa, quadrant_type=split)
    quadrants = lisa.to_frame().iloc[4]
    right = quadrants["quadrant" if split == "mean" else f"quadrant_{split}"]
    for label in ("Low-Low", "High-Low", "Low-High", "High-High"):
        answer = answer_like(trial, value=[*trial.fields.values["value"][:4], label])
        assert trial.against(answer).passed == (label == right)


@cache
def saddlepoint():
    fit = np.sin(4 * np.arange(1, 21)), np.ones((20, 1))
    return trial_of(ar.lm_morantest_sad, fit, ar.nb2listw(ar.cell2nb(4, 5)))


@pytest.mark.parametrize(
    ("field", "tolerance"),
    [
        ("omega", 1e-7),
        ("z_weighted", 1e-5),
        ("pvalue_weighted", 1e-5),
        ("sad_u", 1e-5),
        ("sad_r_squared", 1e-5),
    ],
)
@pytest.mark.parametrize(("times", "is_near"), [(0.5, True), (2, False), (1e4, False)])
@pytest.mark.parametrize("size", [1e-3, 1e3])
def test_a_rough_saddlepoint_is_within_rs_own_tolerance(field, tolerance, times, is_near, size):
    trial = with_ours(saddlepoint(), **{field: [size, np.nan]})
    answer = answer_like(trial, **{field: [size + times * tolerance * max(size, 1), np.nan]})
    assert trial.against(answer, script_whose_r_gives(answer_like(trial))).passed == is_near


def test_a_rough_saddlepoint_needs_a_script_whose_r_then_gives_ours():
    trial = saddlepoint()
    answer = answer_like(trial, omega=trial.fields.values["omega"] + 5e-8)
    check("rough saddlepoint", trial, answer, script_whose_r_gives(answer_like(trial)))
    assert is_refused(trial, answer)
    assert is_refused(trial, answer, script_whose_r_gives(answer))


def test_an_earlier_difference_needs_an_unlike_argument_and_rs_answer_to_ours():
    trial = trial_of(ar.hotspot, ar.localmoran([1, 2, 3, 6, 9], ar.nb2listw(ar.cell2nb(1, 5))))
    answer = answer_like(trial, value=["Low-Low", None, None, None, None])
    script = script_whose_r_gives(answer_like(trial), has_unlike_argument=True)
    check("earlier difference", trial, answer, script)
    assert is_refused(trial, answer)
    assert is_refused(trial, answer, replace(script, has_unlike_argument=False))
    assert is_refused(trial, answer, script_whose_r_gives(answer, has_unlike_argument=True))

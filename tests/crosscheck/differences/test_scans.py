"""The known differences in smerc's clusters excuse no wrong answer of either side."""

from dataclasses import replace

import numpy as np
import pytest

import arealstats as ar
from arealstats.crosscheck.catalogue import Case
from arealstats.crosscheck.differences import scans
from arealstats.crosscheck.differences.discrepancy import Script
from arealstats.crosscheck.differences.plain_scan import PlainScan
from arealstats.crosscheck.differences.scans import IN_SCANS
from arealstats.crosscheck.report import Answer
from tests.crosscheck.differences.answers import (
    KNOWN,
    check,
    is_refused,
    recorded,
    recorded_cases,
    with_ours,
    with_theirs,
)


@recorded_cases(IN_SCANS)
def test_smercs_recorded_answer_is_put_down_to_its_slip(case):
    trial, answer = recorded(case.name)
    report = trial.against(answer)
    assert report.status == KNOWN
    assert case.known in {row.known_difference for row in report.rows}


def twins(cases):
    """Scan a row of areas that has two equally good clusters, or one."""
    line = [[0, 0], [1, 0], [3, 0], [7, 0], [8, 0]]
    return Case(ar.scan_test, "", (line, cases, [10] * 5), {"nsim": 0}).trial()


def test_another_zone_must_score_as_much():
    trial = twins([9, 1, 1, 1, 9])
    last = {"locids": ["5"], "order": ["5"], "cluster_ids": ["4"], "labels": [0, 0, 0, 0, 1]}
    answer = with_theirs(Answer(trial.fields.values, "", {}), centroid=[8, 0], **last)
    check("equal scores", trial, answer)
    lesser = twins([9, 1, 1, 2, 8])
    figures = twins([8, 1, 1, 6, 5]).fields.values  # whose best zone has 8 of the 21 cases too
    answer = with_theirs(Answer(figures, "", {}), centroid=[8, 0], **last)
    assert lesser.against(answer).status == "mismatch"


def test_only_smercs_other_flex_test_may_order_a_zone_otherwise():
    line = [[0, 0], [1, 0], [3, 0], [7, 0]]
    arguments = line, [9, 9, 1, 1], [10] * 4, ar.cell2nb(1, 4)
    trial = Case(ar.flex_test, "", arguments, {"k": 2, "nsim": 0}).trial()
    answer = with_theirs(Answer(trial.fields.values, "", {}), order=["2 1"], centroid=[1, 0])
    script = Script("flex_test", False, False, trial.ask_r)
    check("order of a flexible zone", trial, answer, script)
    assert trial.against(answer, replace(script, r_name="flex.test")).status == "mismatch"


def test_a_scan_that_is_not_the_best_zone_is_refused():
    trial, answer = recorded("flex_test")
    worse = replace(answer, fields=trial.fields.values)
    assert with_ours(trial, **answer.fields).against(worse).status == "mismatch"


def test_our_cluster_must_list_its_areas_as_its_zone_does():
    trial, answer = recorded("cepp_test")
    first, *middle, last = trial.fields.values["order"][0].split()
    assert len(middle) > 1
    order = np.array([" ".join([first, *reversed(middle), last])], object)
    assert with_ours(trial, order=order).against(answer).status == "mismatch"


@pytest.mark.parametrize(
    "start", ["scan_test[unscaled ex", "scan_test[0 log 0", "cepp_test[nothing"]
)
def test_one_plain_scan_serves_all_entries_and_only_the_slip_that_matters_is_named(
    monkeypatch, start
):
    built = []
    monkeypatch.setattr(scans, "PlainScan", lambda found: built.append(found) or PlainScan(found))
    trial, answer = recorded(start)
    (name,) = {row.known_difference for row in trial.against(answer).rows} - {""}
    assert (name.startswith(start.split("[")[1]), len(built)) == (True, 1)


def test_the_plain_r_scan_has_none_of_smercs_slips():
    trial, answer = recorded("scan_test[0 log 0")
    assert is_refused(replace(trial, arguments=trial.arguments | {"max_radius": 99}), answer)

"""What the plain R versions decline to answer, and studies that the catalogue is too small for."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import arealstats as ar
from arealstats import crosscheck
from arealstats.crosscheck.comparison import Trial
from arealstats.crosscheck.errors import NotComparableError

pytestmark = [pytest.mark.r, pytest.mark.filterwarnings("ignore")]
XY = np.random.default_rng(5).random((32, 2))


def assert_not_comparable(report, reason):
    assert (report.status, report.passed) == ("not comparable", False)
    assert reason in report.reason


@pytest.mark.parametrize("third", [[5], []], ids=["falling", "skipped"])
def test_running_totals_that_need_mending_are_not_comparable(third):
    totals = {"a": [3, 7, 9, 14, 19, 22], "b": [2, 6, *third, 13, 16, 20]}
    days = {"a": range(1, 7), "b": range(1, 7) if third else [1, 2, 4, 5, 6]}
    rows = [(k, day, n) for k in totals for day, n in zip(days[k], totals[k], strict=True)]
    table = pd.DataFrame(rows, columns=["area", "day", "total"])
    columns = {"area": "area", "date": "day", "count": "total"}
    report = crosscheck.compare(ar.temporal_scan_test, table, **columns, cumulative=True, nsim=9)
    assert_not_comparable(report, "running totals")


def test_a_correlation_on_a_break_is_not_comparable():
    frame = pd.DataFrame({"a": [1, 3, 2, 4, 3, 5], "b": [3, 1, 4, 2, 5, 3]})  # which give -0.2
    report = crosscheck.compare(ar.scale_effect, frame, [1, 1, 2, 2, 3, 3])
    assert_not_comparable(report, "lies on a break")


@pytest.mark.r("spdep")
def test_a_style_that_spdep_lacks_is_not_comparable():
    assert_not_comparable(crosscheck.compare(ar.kernel_weights, XY, style="eigen"), "eigen")


@pytest.mark.r("spdep")
def test_a_deviate_that_is_only_rounding_has_no_sign_to_compare():
    x = np.arange(1, 50) / 10  # the middle cell and its neighbours have the map's mean
    report = crosscheck.assert_matches_r(ar.local_g, x, ar.nb2listw(ar.cell2nb(7, 7)))
    assert 0 < abs(report.result["z"].iloc[24]) < 1e-12


def test_a_scan_of_hours_is_not_comparable():
    trial = Trial.of(ar.temporal_scan_test, ([3, 4, 2, 15, 14, 3, 2, 4],), {"nsim": 9})
    with pytest.raises(NotComparableError, match="lower nsim"):
        replace(trial, inputs=trial.inputs | {"nsim": 10**9}).ask_r()


def test_a_study_of_a_real_size():
    rng = np.random.default_rng(6)
    pop = rng.integers(2_000, 200_000, len(XY))
    cases = pd.DataFrame(rng.poisson(pop[:, None] / 3e4, (len(XY), 19)), columns=range(1973, 1992))
    report = crosscheck.assert_matches_r(ar.spacetime_scan_test, XY, cases, pop, nsim=99, alpha=1)
    assert len(report.result.clusters) > 1

"""The slower tests of the differences in scans, which spoil each field or use the catalogue."""

from dataclasses import replace

import pytest

from arealstats.crosscheck.arguments.requests import Request
from arealstats.crosscheck.catalogue import catalogue, records_of
from arealstats.crosscheck.differences.scans import IN_SCANS
from tests.crosscheck.differences.answers import (
    check,
    recorded,
    recorded_cases,
)


@recorded_cases(IN_SCANS)
def test_a_recorded_difference_is_verified(case):
    check(case.known, *recorded(case.name))


@pytest.mark.parametrize("function", ["scan_test", "flex_test"])
def test_nothing_significant_is_no_excuse_for_absurd_figures(monkeypatch, function):
    case = next(
        case
        for case in catalogue()["scans"]
        if case.function.__name__ == function and case.options.get("nsim") == 0 and case.known
    )
    run = Request.run

    def spoilt(request):
        scan = run(request)
        (best,) = scan.clusters
        absurd = replace(best, expected=-1.0, test_statistic=100 * best.test_statistic)
        return replace(scan, clusters=[absurd])

    monkeypatch.setattr(Request, "run", spoilt)
    assert case.trial().against(records_of("scans")[case.name].answer).status == "mismatch"


def test_a_scan_must_list_every_significant_cluster():
    case = next(case for case in catalogue()["scans"] if case.known == "unscaled ex")
    trial, answer = case.trial(), records_of("scans")[case.name].answer
    fewer = replace(case, options=case.options | {"alpha": 0.001}).trial()
    assert len(fewer.result.clusters) < len(trial.result.clusters)
    assert replace(trial, fields=fewer.fields).against(answer).status == "mismatch"

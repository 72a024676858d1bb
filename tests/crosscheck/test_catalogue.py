"""Every case, against its record and, where R can run it, live."""

import inspect
from dataclasses import replace

import numpy as np
import pytest

import arealstats as ar
from arealstats.core.kernels import jit
from arealstats.crosscheck.catalogue import KNOWN, LIVE, REPLAYED, catalogue, records_of, run_case
from arealstats.crosscheck.counterparts import COUNTERPARTS, counterpart_of
from arealstats.pytest_plugin import is_set
from tests.crosscheck.spoiling import spoil

CASES = [(group, case) for group, cases in catalogue().items() for case in cases]
# These only convert, and compute nothing.
WITHOUT_R = {"from_libpysal", "to_libpysal"}


@pytest.mark.live
@pytest.mark.parametrize(("group", "case"), CASES, ids=[case.name for _, case in CASES])
def test_case(group, case, request):
    outcome = run_case(case, records_of(group))
    request.node.user_properties.append(("arealstats", f"{outcome.package} {outcome.status}"))
    assert outcome.status in ([KNOWN] if case.known else [LIVE, REPLAYED, KNOWN]), outcome.detail
    is_optional = any(f"{name} is not installed" in outcome.detail for name in ("smerc", "mipfp"))
    if is_set(request.config, "require-r") and not is_optional:
        assert not outcome.lacked_r, outcome.detail


@pytest.mark.parametrize(("group", "case"), CASES, ids=[case.name for _, case in CASES])
def test_case_with_plain_kernels(group, case):
    with jit.path("plain"):
        outcome = run_case(case, records_of(group), live=False)
    assert outcome.status == (KNOWN if case.known else REPLAYED), outcome.detail


def test_every_statistic_has_a_counterpart():
    folders = (ar.neighbours, ar.weights, ar.autocorr, ar.rates, ar.zoning, ar.scan, ar.regression)
    functions = {
        getattr(ar, name).__name__
        for folder in folders
        for name in folder.__all__
        if inspect.isfunction(getattr(ar, name))
    }
    assert functions - set(COUNTERPARTS) == WITHOUT_R


@pytest.mark.parametrize("name", COUNTERPARTS)
def test_every_function_and_option_has_a_case(name):
    cases = [case for _, case in CASES if case.function.__name__ == name]
    assert cases
    signature = inspect.signature(cases[0].function)
    used = {key for case in cases for key in signature.bind(*case.args, **case.options).arguments}
    # A cluster or axes cannot change a result, a Python function cannot be sent to R, and R cannot
    # give some areas more draws than others.
    assert (
        set(signature.parameters) - used - {"ax", "cl", "transform", "more_options", "max_nsim"}
        == set()
    )


@pytest.mark.parametrize("group", catalogue())
def test_records_and_cases_correspond_and_name_their_versions(group):
    assert sorted(records_of(group)) == sorted(case.name for case in catalogue()[group])
    assert all("R" in record.answer.versions for record in records_of(group).values())


def first_cluster(**changes):
    def change(scan):
        first, *rest = scan.clusters
        fields = {name: how(getattr(first, name)) for name, how in changes.items()}
        return replace(scan, clusters=[replace(first, **fields), *rest])

    return change


def with_nan(frame):
    frame.loc["37007", "z"] = np.nan
    return frame


@pytest.mark.parametrize(
    ("group", "name", "change", "shown"),
    [
        (
            "global_tests",
            "moran_test[sids]",
            lambda r: replace(r, variance=r.variance * (1 + 1e-8)),
            "field variance: Python 0.0040651337",
        ),
        (
            "global_tests",
            "moran_mc[sids",
            lambda r: replace(r, pvalue=r.pvalue * (1 + 1e-15)),
            "field pvalue",
        ),
        (
            "neighbours",
            "poly2nb[sids2]",
            lambda r: replace(r, ids=r.ids + 1),
            "field ids, area 1: Python '1', R '0'",
        ),
        (
            "neighbours",
            "poly2nb[sids2]",
            lambda r: ar.droplinks(r, [0]),
            "field neighbours, area 0: Python '', R '2 18 19'",
        ),
        (
            "scans",
            "scan_test[sids",
            lambda r: replace(r, clusters=r.clusters[:1]),
            "field locids, one per cluster: Python '1 values: ",
        ),
        ("scans", "scan_test[sids", first_cluster(centroid=lambda c: c + 1), "field centroid"),
        ("scans", "flex_test[sids", first_cluster(w=lambda w: w * 0), "field w, cluster 1"),
        ("scans", "scan_test[sids", first_cluster(locids=np.sort), "field order, cluster 1"),
        ("local_tests", "localmoran[sids]", with_nan, "field z, area 37007: Python nan, R "),
    ],
    ids=[
        "wrong variance",
        "last bit of a p-value",
        "shifted id",
        "lost links",
        "missing cluster",
        "centroid",
        "zeroed w",
        "order of locids",
        "NaN",
    ],
)
def test_a_wrong_answer_is_caught(monkeypatch, group, name, change, shown):
    case = next(case for case in catalogue()[group] if case.name.startswith(name))
    assert run_case(case, records_of(group), live=False).status == "replayed"
    spoil(monkeypatch, change)
    outcome = run_case(case, records_of(group), live=False)
    assert outcome.status == "mismatch"
    assert shown in outcome.detail
    assert (
        f"::{ar.crosscheck.counterparts.COUNTERPARTS[outcome.function].r_name}(" in outcome.detail
    )


@pytest.mark.parametrize("field", ["smr", "pvalue", "max_dist"])
@pytest.mark.parametrize("case", [c for c in catalogue()["scans"] if c.known], ids=lambda c: c.name)
def test_a_known_difference_excuses_nothing_else(monkeypatch, case, field):
    spoil(monkeypatch, first_cluster(**{field: lambda value: value + 0.25}))
    outcome = run_case(case, records_of("scans"), live=False)
    assert (outcome.status, f"field {field}" in outcome.detail) == ("mismatch", True)


def test_a_case_of_the_catalogue_differs_only_as_it_is_listed_to():
    records = records_of("neighbours")
    listed = next(case for case in catalogue()["neighbours"] if case.known)
    assert run_case(listed, records, live=False).status == "known difference"
    unlisted = run_case(replace(listed, known=""), records, live=False)
    assert (unlisted.status, "no known difference listed" in unlisted.detail) == ("mismatch", True)
    agreeing = replace(catalogue()["neighbours"][0], known=listed.known)
    assert "no longer shows" in run_case(agreeing, records, live=False).detail


def test_each_answer_is_credited_to_what_gave_it():
    for case in catalogue()["scans"]:
        answer = records_of("scans")[case.name].answer
        package = counterpart_of(case.function.__name__, case.options).package
        assert (package == "smerc") == ("smerc::" in answer.call) == ("smerc" in answer.versions)


def test_the_catalogues_own_records_lack_no_field():
    lacking = {r.answer.lacking for group in catalogue() for r in records_of(group).values()}
    assert lacking == {()}


def test_a_changed_input_is_stale():
    case = catalogue()["global_tests"][0]
    changed = replace(
        case, args=(case.args[0] * 2, case.args[1])
    )  # which leaves the answer as it was
    outcome = run_case(changed, records_of("global_tests"), live=False)
    assert (outcome.status, "stale" in outcome.detail) == ("mismatch", True)

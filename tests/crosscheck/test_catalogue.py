"""Every case, against its record and, where R can run it, live."""

import inspect

import pytest

import arealstats as ar
from arealstats.core.kernels import jit
from arealstats.crosscheck.catalogue import KNOWN, LIVE, REPLAYED, catalogue, records_of, run_case
from arealstats.crosscheck.counterparts import COUNTERPARTS
from arealstats.pytest_plugin import is_set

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
    folders = (ar.neighbours, ar.weights, ar.autocorr, ar.rates, ar.zoning, ar.scan)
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

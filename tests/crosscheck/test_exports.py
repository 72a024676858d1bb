"""docs/from-r.md against the installed packages, and the errors that repeat its advice."""

import inspect
import pickle
import re
from pathlib import Path

import pytest

import arealstats as ar
from arealstats.core.interface.r_arguments import ABSENT, advice_for, letters
from arealstats.crosscheck.catalogue import validation_module
from arealstats.crosscheck.connection import session
from arealstats.crosscheck.counterparts import COUNTERPARTS
from arealstats.crosscheck.doctor import REFERENCE
from arealstats.crosscheck.exports import OTHERS, function_for, others_with

PAGE = (Path(__file__).parents[2] / "docs/from-r.md").read_text(encoding="utf-8")
LISTW = ar.nb2listw(ar.cell2nb(2, 3))
X = [1, 5, 2, 7, 3, 9]


VERSIONS = REFERENCE | {"spatialreg": "1.4"}


@pytest.fixture(params=[pytest.param(name, marks=pytest.mark.r(name)) for name in VERSIONS])
def installed(request):
    exports = session.call("exported_arguments", request.param)
    if request.param == "spatialreg" and "nobs.Sarlm" not in exports:
        pytest.skip("not run: this spatialreg is not the reference version")
    return request.param, {name: found for name, found in exports.items() if name[0] != "."}


def generic_of(package, name):
    """A method, such as hotspot.localG, is listed as its generic."""
    if function_for(package, name) or others_with(package, name):
        return name
    generics = (name.partition(".")[0], name.rpartition(".")[0])
    return next((g for g in generics if function_for(package, g) or g == "MCMCsamp"), name)


def test_the_page_is_up_to_date():
    for marker, table in validation_module("from_r").tables().items():
        assert f"<!-- {marker} -->\n{table}\n<!-- /{marker} -->" in PAGE


def test_every_export_is_on_the_page(installed):
    package, exports = installed
    listed = set(
        re.findall(
            r"`([\w.]+)`",
            "".join(re.findall(r"^\|[^|]*", PAGE.partition(f"## {package}\n")[2], re.MULTILINE)),
        )
    )
    assert len(exports) > 100
    assert {generic_of(package, name) for name in exports} - listed == set()


def test_every_argument_has_a_namesake_or_advice(installed):
    package, exports = installed
    lacking = []
    for name, arguments in exports.items():
        if ours := function_for(package, generic_of(package, name)):
            function = getattr(ar, ours)
            known = {"", *map(letters, inspect.signature(function).parameters)}  # "" is R's ...
            lacking += [
                f"{name}: {argument}"
                for argument in arguments
                if letters(argument) not in known and not advice_for(function.__name__, argument)
            ]
    assert lacking == []


def test_the_page_lists_nothing_that_the_reference_lacks(installed):
    package, exports = installed
    if not session.call("version_of", package)[0].startswith(VERSIONS[package]):
        pytest.skip(f"not run: this {package} is not the reference version")
    listed = {r_name for home, r_name in COUNTERPARTS.values() if home == package}
    listed |= {name for group in OTHERS if group.package == package for name in group.names.split()}
    listed -= {"moran.plot.drop", "moran.plot.seismogram"}  # which spdep 1.4-2 does not have yet
    assert all("LMtestlist" in name for name in listed - set(exports))  # of older versions


def test_advice_is_only_for_arguments_that_are_absent():
    for names, functions, *_ in ABSENT:
        for name in functions.split():
            known = set(map(letters, inspect.signature(getattr(ar, name)).parameters))
            assert not known & set(map(letters, names.split())), name


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"spChk": True}, "only R needs. Leave it out: a Series"),
        ({"sp_chk": True}, "always matched"),
        ({"return_boot": True}, "its `simulations`"),
        ({"zero.policy": True}, "spelt zero_policy"),
        ({"adjustN": True}, "spelt adjust_n"),
        ({"zero": True}, "did you mean zero_policy"),
        ({"altrenative": "less"}, "did you mean alternative"),
        ({"colour": 1}, "it takes x, listw, nsim"),
    ],
)
def test_an_argument_of_rs_is_explained(options, said):
    with pytest.raises(ar.ArgumentError, match=said) as caught:
        ar.moran_mc(X, LISTW, 9, **options)
    assert isinstance(caught.value, TypeError)
    with pytest.raises(ar.ArgumentError, match=said):
        ar.crosscheck.compare(ar.moran_mc, X, LISTW, 9, **options)


def test_an_option_by_position_is_explained():
    with pytest.raises(ar.ArgumentError, match=r"only x, listw by position; .* randomisation="):
        ar.moran_test(X, LISTW, False)


def test_a_figures_option_is_explained():
    with pytest.raises(ar.ArgumentError, match="'main' for this input; restyle"):
        ar.moran_test(X, LISTW).plot(main="Title")


def test_a_type_error_in_the_users_own_function_stays_runs_as_python():
    with pytest.raises(TypeError, match="unsupported operand") as caught:
        ar.nbcosts(LISTW, X, method=lambda data, i, row: None + 1)
    assert type(caught.value) is TypeError


def test_functions_can_still_be_sent_to_workers():
    assert pickle.loads(pickle.dumps(ar.scan_test)) is ar.scan_test


def test_the_usual_options_go_by_position_too():
    xy = [[0, 0], [1, 0], [3, 0], [7, 0]]
    nb = ar.knn2nb(ar.knearneigh(xy, 2))
    assert nb.counts.tolist() == [2] * 4
    assert ar.nb2listw(nb, ar.nbdists(nb, xy), style="B").weights[0].tolist() == [1, 3]

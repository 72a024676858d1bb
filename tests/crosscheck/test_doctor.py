"""`arealstats doctor` says "ok" only of what it has seen work."""

import json
from dataclasses import replace

import pytest

from arealstats import crosscheck
from arealstats.cli import main
from arealstats.crosscheck import doctor
from arealstats.crosscheck.arguments.requests import Request
from arealstats.crosscheck.connection import rscript, session


def examined(capsys):
    status = main(["doctor", "--json"])
    document = json.loads(capsys.readouterr().out)
    return status, document["way"], {f["name"]: f for f in document["findings"]}


@pytest.fixture
def with_spdep(monkeypatch, r_library):
    """Put a stand-in for spdep before the real one."""

    def use(code):
        monkeypatch.setenv("R_LIBS", r_library("spdep", code, "1.4-9"))
        monkeypatch.setenv("AREALSTATS_R", "rscript")
        rscript.close()

    yield use
    rscript.close()


@pytest.mark.r("spdep")
def test_it_compares_and_says_which_way_it_went(capsys):
    status, way, found = examined(capsys)
    assert (status, way, found["comparison"]["status"]) == (0, session.way(), "ok")
    assert found["comparison"]["advice"].endswith(f"through {way}")
    versions = crosscheck.versions()
    assert (found["R"]["version"], found["spdep"]["version"]) == (versions["R"], versions["spdep"])


@pytest.mark.r("spdep")
def test_it_needs_no_rpy2(capsys, monkeypatch):
    def absent(name):
        raise doctor.metadata.PackageNotFoundError

    monkeypatch.setattr(doctor.metadata, "version", absent)
    monkeypatch.setenv("AREALSTATS_R", "rscript")
    status, way, found = examined(capsys)
    assert (status, way, found["rpy2"]["status"]) == (0, "Rscript", "missing")
    assert "pip install" in found["rpy2"]["advice"]


@pytest.mark.r("spdep")
def test_a_comparison_that_disagrees_is_not_ok(capsys, monkeypatch):
    run = Request.run

    def spoilt(request):
        result = run(request)
        return replace(result, rank=0.0) if request.name == "moran_mc" else result

    monkeypatch.setattr(Request, "run", spoilt)
    status, way, found = examined(capsys)
    assert (status, way, found["spdep"]["status"]) == (1, None, "broken")
    assert "moran_mc: mismatch field rank" in found["comparison"]["advice"]


@pytest.mark.r
def test_a_package_that_will_not_load_gives_rs_own_error(capsys, with_spdep):
    with_spdep('.onLoad <- function(...) stop("libgdal.so.32: cannot open")')
    status, way, found = examined(capsys)
    assert (status, way, found["spdep"]["status"]) == (1, None, "broken")
    for name in ("spdep", "comparison"):
        assert "is installed, but will not load" in found[name]["advice"]
        assert "libgdal.so.32: cannot open" in found[name]["advice"]


@pytest.mark.r
def test_a_package_that_loads_and_does_not_work_is_not_ok(capsys, with_spdep):
    with_spdep("card <- identity")
    status, _, found = examined(capsys)
    assert (status, found["spdep"]["status"], found["spdep"]["version"]) == (1, "broken", "1.4-9")


@pytest.mark.usefixtures("without_r")
def test_the_function_gives_what_the_command_prints(capsys):
    diagnosis = crosscheck.diagnose()
    assert (bool(diagnosis), diagnosis.to_frame().loc["R", "status"]) == (False, "missing")
    for flags, text in (([], str(diagnosis)), (["--json"], diagnosis.to_json())):
        assert main(["doctor", *flags]) == 1
        assert capsys.readouterr().out == f"{text}\n"


@pytest.mark.usefixtures("without_r")
def test_without_r(capsys):
    status, way, found = examined(capsys)
    assert (status, way, found["R"]["status"]) == (1, None, "missing")
    assert "where no R runs" in found["R"]["advice"]
    assert "ok" not in {finding["status"] for finding in found.values()}


@pytest.mark.parametrize(
    ("r", "rpy2", "comparable"),
    [
        ("4.2.2", "rpy2==3.6.6", True),
        ("4.5.1", "rpy2>=3.5.17", True),
        ("4.6.0", "rpy2>=3.6.7", True),
        ("4.7.0", "rpy2>=3.6.7", False),
    ],
)
def test_it_names_the_versions_that_match(monkeypatch, r, rpy2, comparable):
    monkeypatch.setattr(doctor.platform, "machine", lambda: "x86_64")
    advice = doctor._r(r).advice
    assert ("R 3.6 to 4.6" in advice, doctor.rpy2_for(r)[0]) == (True, rpy2)
    assert ("not comparable" not in advice) == comparable


@pytest.mark.parametrize(
    ("state", "status"),
    [({"version": ["1.2-7"]}, "old"), ({"version": ["1.10-1"]}, "ok"), ({}, "missing")],
)
def test_a_package_is_held_against_the_reference_version(monkeypatch, state, status):
    monkeypatch.setattr(rscript, "ask", lambda *_: {"value": state})
    found = doctor._package("spdep")
    assert (found.status, "install.packages" in found.advice) == (status, status != "ok")

"""The two ways to R: that they agree, which is taken, and how the child lives and ends."""

import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest

import arealstats as ar
from arealstats.crosscheck.connection import embedded, rscript, session
from arealstats.crosscheck.connection.installation import environment_for, find_rscript
from arealstats.crosscheck.connection.messages import value_of

COMPARE = """
import arealstats as ar
from arealstats.crosscheck.connection import session
report = ar.crosscheck.compare(ar.moran_mc, [1, 2, 3, 6, 9], ar.nb2listw(ar.cell2nb(1, 5)), nsim=9)
print(report.status, session.way(), report.reason, sep="|")
"""
on_posix = pytest.mark.skipif(os.name != "posix", reason="it sends signals")


def python(code, cwd=None, **settings):
    env = os.environ | {"AREALSTATS_R": ""} | settings
    done = subprocess.run(
        [sys.executable, "-c", code], env=env, cwd=cwd, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return done.stdout.splitlines()[-1]


@pytest.fixture
def through_rscript(monkeypatch):
    monkeypatch.setenv("AREALSTATS_R", "rscript")


def is_running(pid):
    try:
        os.kill(pid, 0)
    except ProcessLookupError:
        return False
    state = subprocess.run(["ps", "-o", "stat=", "-p", str(pid)], capture_output=True, text=True)
    return state.stdout.strip()[:1] not in ("Z", "")


@pytest.mark.r("rpy2")
def test_both_ways_give_the_same_reply():
    sent = {
        "numbers": np.array([0.1, np.nan, -np.inf, 5e-324]),
        "whole": np.array([3, 2**40]),
        "flags": np.array([True, False]),
        "nothing": np.zeros(0),
        "area_ids": np.array(['"); stop(); ("', "São\n✓", None, "NA", ""], object),
    }
    first, second = (
        value_of(way.ask("run_adapter", "echo", sent))["fields"] for way in (embedded, rscript)
    )
    for fields in (first, second):
        assert fields["ids"].tolist() == sent["area_ids"].tolist()
        for name in ("numbers", "whole", "flags", "nothing"):
            np.testing.assert_array_equal(fields[name], sent[name])
    assert list(first) == list(second)


@pytest.mark.r("spdep", "rpy2")
def test_rpy2_is_the_first_choice():
    assert python(COMPARE) == "match|rpy2|"


@pytest.mark.r("spdep")
@pytest.mark.parametrize("stand_in", ["raise ImportError('gone')", "import os; os.abort()"])
def test_rscript_serves_where_rpy2_fails_unless_rpy2_was_chosen(tmp_path, stand_in):
    (tmp_path / "rpy2.py").write_text(stand_in)
    assert python(COMPARE, tmp_path) == "match|Rscript|"
    assert python(COMPARE, tmp_path, AREALSTATS_R="rpy2").startswith(
        "not run|rpy2|rpy2 cannot start R"
    )


@pytest.mark.r("rpy2")
def test_rscript_serves_where_a_package_loads_only_in_r_alone(r_library):
    library = r_library(
        "shy", '.onLoad <- function(...) if (commandArgs()[1] == "rpy2") stop("OPENSSL not found")'
    )
    code = """
from arealstats.crosscheck.connection import session
print(session.way(), session.r_available("shy"), session.way(), session.obstacle_to_rpy2())
"""
    said = python(code, R_LIBS=library)
    assert said.startswith("rpy2 True Rscript the R package shy is installed, but will not load")
    assert "OPENSSL not found" in said
    assert python(code, R_LIBS=library, AREALSTATS_R="rpy2").startswith("rpy2 False rpy2")


@pytest.mark.r
def test_a_library_that_fails_in_the_middle_of_a_call_is_noticed_once():
    assert "no_such" in rscript.ask("dyn.load", "no_such.so")["failure_to_load"][0]
    assert list(rscript.ask("stop", "another error")) == ["error"]


def test_a_setting_that_names_no_way_is_refused(monkeypatch):
    monkeypatch.setenv("AREALSTATS_R", "reticulate")
    with pytest.raises(ar.InputError, match=r"AREALSTATS_R.*rpy2.*rscript"):
        session.call("versions")
    monkeypatch.setenv("AREALSTATS_R", "Rscript")
    assert session.way() == "Rscript"


@pytest.mark.r
@pytest.mark.usefixtures("through_rscript")
def test_the_child_lives_on_between_calls_and_after_an_error():
    pid = session.call("Sys.getpid")[0]
    with pytest.raises(ar.crosscheck.RError, match="R said: no"):
        session.call("stop", "no")
    assert session.call("Sys.getpid")[0] == pid != os.getpid()


@pytest.mark.r
@pytest.mark.usefixtures("through_rscript")
def test_a_child_that_dies_is_an_error_and_is_replaced():
    with pytest.raises(ar.crosscheck.RError, match="R ended with status 7"):
        session.call("quit", "no", 7)
    assert session.call("sum", 1, 2)[0] == 3


@on_posix
@pytest.mark.r
@pytest.mark.usefixtures("through_rscript")
def test_an_interrupted_call_does_not_answer_the_next():
    pid = int(session.call("Sys.getpid")[0])
    before = signal.signal(signal.SIGALRM, signal.default_int_handler)
    try:
        signal.setitimer(signal.ITIMER_REAL, 0.3)
        with pytest.raises(KeyboardInterrupt):
            session.call("Sys.sleep", 600)
    finally:
        signal.signal(signal.SIGALRM, before)
    assert not is_running(pid)
    assert session.call("sum", 1, 2)[0] == 3


@on_posix
@pytest.mark.r
@pytest.mark.usefixtures("through_rscript")
def test_ctrl_c_at_an_idle_prompt_leaves_the_child_alone():
    pid = int(session.call("Sys.getpid")[0])
    os.kill(pid, signal.SIGINT)
    for _ in range(3):
        assert session.call("run_adapter", "echo", {"x": 1})["fields"]["x"][0] == 1
    assert session.call("Sys.getpid")[0] == pid


@on_posix
@pytest.mark.r
@pytest.mark.parametrize("ending", ["pass", "os._exit(0)"])
def test_the_child_and_its_files_go_when_python_does(tmp_path, ending):
    code = f"""
import os
from arealstats.crosscheck.connection import session
print(int(session.call("Sys.getpid")[0]), flush=True)
{ending}
"""
    pid = int(python(code, AREALSTATS_R="rscript", TMPDIR=str(tmp_path)))
    for _ in range(200):
        if not is_running(pid):
            break
        time.sleep(0.05)
    assert (is_running(pid), list(tmp_path.iterdir())) == (False, [])


@on_posix
@pytest.mark.r
def test_a_forked_process_has_a_child_of_its_own():
    code = """
import os, sys
from arealstats.crosscheck.connection import session
pid = session.call("Sys.getpid")[0]
if os.fork() == 0:
    sys.exit(int(session.call("Sys.getpid")[0] == pid))
print(os.wait()[1], session.call("Sys.getpid")[0] == pid)
"""
    assert python(code, AREALSTATS_R="rscript") == "0 True"


@pytest.mark.r("spdep")
def test_a_profile_that_prints_or_diverts_output_does_no_harm(tmp_path):
    (tmp_path / ".Rprofile").write_text('cat("Hello"); sink(tempfile()); sample <- stop\n')
    assert python(COMPARE, tmp_path, AREALSTATS_R="rscript") == "match|Rscript|"


@pytest.mark.r
def test_an_r_that_does_not_start_gives_its_own_words(tmp_path):
    (tmp_path / ".Rprofile").write_text('stop("a slip in the profile")\n')
    said = python(COMPARE, tmp_path, AREALSTATS_R="rscript")
    assert said.startswith("not run|Rscript|R does not start")
    assert "a slip in the profile" in said


def test_an_r_from_conda_is_told_where_proj_is_unless_the_user_has_said(tmp_path, monkeypatch):
    program = str(tmp_path / "lib" / "R" / "bin" / "Rscript")
    for name in ("PROJ_DATA", "PROJ_LIB"):
        monkeypatch.delenv(name, raising=False)
    (tmp_path / "share" / "proj").mkdir(parents=True)
    assert "PROJ_DATA" not in environment_for(program)
    (tmp_path / "conda-meta").mkdir()
    assert Path(environment_for(program)["PROJ_DATA"]) == tmp_path.resolve() / "share" / "proj"
    monkeypatch.setenv("PROJ_DATA", "mine")
    assert environment_for(program)["PROJ_DATA"] == "mine"


@pytest.mark.r("spdep")
def test_an_sf_that_knows_no_crs_is_not_taken_for_a_mismatch(tmp_path):
    code = """
import os, geopandas, arealstats as ar
points = geopandas.GeoSeries.from_xy([0, 9, 50], [60, 70, 61], crs=4326)
os.environ["PROJ_DATA"] = os.environ["PROJ_LIB"] = os.getcwd()
report = ar.crosscheck.compare(ar.dnearneigh, points, 0, 1500)
print(report.status, report.reason)
"""
    assert python(code, tmp_path, AREALSTATS_R="rscript").startswith("not run sf cannot read PROJ")


def test_the_newest_r_in_program_files_is_found(tmp_path, monkeypatch):
    for version in ("4.9.1", "4.10.0", "4.2.3"):
        (folder := tmp_path / "R" / f"R-{version}" / "bin").mkdir(parents=True)
        (folder / "Rscript.exe").touch()
    monkeypatch.delenv("R_HOME", raising=False)
    monkeypatch.setattr(shutil, "which", lambda *_, **__: None)
    monkeypatch.setenv("PROGRAMFILES", str(tmp_path))
    assert Path(find_rscript()).parents[1].name == "R-4.10.0"

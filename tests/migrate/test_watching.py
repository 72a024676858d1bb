"""What the watcher does when it cannot keep a call, and what it says of the script's end."""

import os
import shlex
import shutil
import sys
from pathlib import Path

import pytest

from arealstats.cli import main
from arealstats.crosscheck import RError
from arealstats.migrate.watching import watch

pytestmark = pytest.mark.r("spdep")


@pytest.fixture
def scratch(tmp_path):
    (tmp_path / "scratch").mkdir()
    return tmp_path / "scratch"


@pytest.fixture
def small_files(tmp_path, monkeypatch):
    """Let R write no file of over 100 blocks. Its writes then fail as they do on a full disk."""
    if sys.platform == "win32":
        pytest.skip("not run: needs ulimit")
    wrapper, real = tmp_path / "bin" / "Rscript", shlex.quote(shutil.which("Rscript"))
    wrapper.parent.mkdir()
    wrapper.write_text(f"#!/bin/sh\ntrap '' XFSZ\nulimit -f 100\nexec {real} \"$@\"\n")
    wrapper.chmod(0o755)
    monkeypatch.setenv("PATH", str(wrapper.parent), prepend=os.pathsep)


@pytest.mark.parametrize(
    "too_large",
    [
        "x <- spdep::nb2mat(nb)",
        "x <- parallel::mclapply(1:2, function(k) spdep::nb2mat(nb), mc.cores = 2)",
    ],
)
def test_a_call_that_cannot_be_written_is_an_error(script, small_files, capfd, too_large):
    code = f"nb <- spdep::cell2nb(14, 14)\n{too_large}\ncat('went on')\n"
    assert main(["migrate", str(script(code)), "-o", "port"]) == 1
    out, err = capfd.readouterr()
    assert "went on" in err
    assert "error: not every call of the script could be kept" in err
    assert (out, Path("port").exists()) == ("", False)


def test_a_call_that_is_missing_from_the_index_is_an_error(script, scratch):
    code = "nb <- spdep::cell2nb(2, 2)\nfile.create(file.path(commandArgs(TRUE), 'calls'))\n"
    with pytest.raises(RError, match="not every call"):
        watch(script(code), [str(scratch)], scratch)


@pytest.mark.parametrize(
    ("code", "error"),
    [
        ('try(log("a")); quit(status = 3)', "R ended with status 3"),
        ('if (inherits(try(log("a")), "try-error")) base::q("no", 1)', "R ended with status 1"),
        ('try(log("a")); stop("no data")', "Error: no data"),
        ('quit(status = stop("no data"))', "no data"),
    ],
)
def test_only_an_error_that_stopped_the_script_is_blamed(script, scratch, code, error):
    assert watch(script(code), [], scratch).error.endswith(error)


def test_the_watcher_prints_nothing(script, scratch, capfd):
    assert watch(script('try(log("a"), silent = TRUE); cat("mine")'), [], scratch).error is None
    assert capfd.readouterr() == ("", "mine")

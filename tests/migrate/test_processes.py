"""A signal to ``arealstats migrate`` ends R and its children, and leaves no folder behind."""

import os
import signal
import subprocess
import sys
import time

import pytest

from arealstats.migrate.processes import signals_as_exits

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="not run: needs POSIX signals")

# A shell's background job ignores SIGINT, and is no child of R once that shell has gone.
WAITING = """\
system("sleep 60 &")
cat("ready\\n")
Sys.sleep(60)
"""
STUBBORN = WAITING.replace("Sys.sleep(60)", "for (k in 1:9) tryCatch(Sys.sleep(9), interrupt = c)")


@pytest.mark.r("spdep")
@pytest.mark.parametrize(
    ("name", "code"), [("SIGTERM", WAITING), ("SIGINT", WAITING), ("SIGTERM", STUBBORN)]
)
def test_a_signal_ends_r_and_its_children(script, tmp_path, name, code):
    (temporary := tmp_path / "temporary").mkdir()
    command = subprocess.Popen(
        [sys.executable, "-m", "arealstats", "migrate", script(code)],
        stderr=subprocess.PIPE,
        env=os.environ | {"TMPDIR": str(temporary)},
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    assert b"ready\n" in iter(command.stderr.readline, b"")
    assert list(temporary.glob("arealstats-*"))
    time.sleep(0.2)  # for R to reach its last statement
    command.send_signal(getattr(signal, name))
    command.communicate(timeout=20)  # the pipe closes when the last process that holds it ends
    assert command.returncode == 128 + getattr(signal, name)
    assert not list(temporary.glob("*" if code == WAITING else "arealstats-*"))


def test_handlers_are_put_back_and_an_ignored_signal_stays_ignored():
    before = signal.signal(signal.SIGHUP, signal.SIG_IGN)
    try:
        with signals_as_exits():
            assert signal.getsignal(signal.SIGHUP) == signal.SIG_IGN
            assert callable(signal.getsignal(signal.SIGTERM))
        assert signal.getsignal(signal.SIGTERM) == signal.SIG_DFL
    finally:
        signal.signal(signal.SIGHUP, before)

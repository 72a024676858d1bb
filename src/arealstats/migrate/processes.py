"""Running a program so that neither it nor its children outlive an interrupted command."""

from __future__ import annotations

import os
import signal
import subprocess
import sys
import threading
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from types import FrameType
from typing import IO

_SECONDS_TO_TIDY_UP = 2
_ENDING_SIGNALS = ("SIGTERM", "SIGHUP", "SIGQUIT", "SIGBREAK")  # no system has all four


def _end_with_children(process: subprocess.Popen[bytes]) -> None:
    if sys.platform == "win32":
        command = ["taskkill", "/F", "/T", "/PID", str(process.pid)]
        subprocess.run(command, capture_output=True, check=False)
        process.kill()
    else:
        # macOS raises PermissionError for a group whose members have all ended.
        try:
            with suppress(ProcessLookupError, PermissionError, subprocess.TimeoutExpired):
                os.killpg(process.pid, signal.SIGINT)  # R then removes its temporary folder
                process.wait(_SECONDS_TO_TIDY_UP)
        finally:
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(process.pid, signal.SIGKILL)
    process.wait()


def run_to_end(
    command: Sequence[str],
    output: int | IO[bytes],
    environment: Mapping[str, str],
    folder: Path | None = None,
) -> int:
    """Run a program and return its exit status. An exception meanwhile ends it and its children."""
    process = subprocess.Popen(
        command, stdout=output, stderr=output, env=environment, cwd=folder, start_new_session=True
    )
    try:
        while True:
            with suppress(subprocess.TimeoutExpired):
                return process.wait(1)  # on Windows, no signal breaks into a wait
    except BaseException:
        _end_with_children(process)
        raise


def _exit(number: int, _: FrameType | None) -> None:
    raise SystemExit(128 + number)


@contextmanager
def signals_as_exits() -> Iterator[None]:
    """Let signals such as SIGTERM raise SystemExit, so that Python cleans up as after Ctrl-C.

    A signal that is ignored, as SIGHUP is under nohup, or that has a handler is left alone.
    """
    numbers = []
    if threading.current_thread() is threading.main_thread():
        known = [getattr(signal, name) for name in _ENDING_SIGNALS if hasattr(signal, name)]
        numbers = [number for number in known if signal.getsignal(number) == signal.SIG_DFL]
    for number in numbers:
        signal.signal(number, _exit)
    try:
        yield
    finally:
        for number in numbers:
            signal.signal(number, signal.SIG_DFL)

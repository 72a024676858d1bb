"""The second way to R: a child process, started by Rscript, that lives on between calls.

It needs no rpy2, and its libraries never meet Python's. For each call the child is sent a line. It
then reads the request, writes the reply, and prints a line that says so.
"""

import atexit
import os
import shutil
import subprocess
import tempfile
import threading
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from arealstats.crosscheck.connection.installation import environment_for, find_rscript
from arealstats.crosscheck.connection.messages import Reply, read_reply, write_request
from arealstats.crosscheck.errors import RError, RUnavailableError
from arealstats.crosscheck.resources import folder, r_sources

_READY = b"arealstats is ready"  # as `serve` in serving.R prints it
_LINES_SHOWN = 6  # of what R printed last, if it ends
_SECONDS_TO_QUIT = 2


class _Child:
    """A running R that has loaded the adapters."""

    def __init__(self, program: str) -> None:
        self.owner = os.getpid()
        self.folder = Path(tempfile.mkdtemp(prefix="arealstats-"))
        start = folder("r_reference") / "serve.Rscript"
        try:
            self.process = subprocess.Popen(
                [program, str(start), str(self.folder), *map(str, r_sources())],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                env=environment_for(program) | {"TMPDIR": str(self.folder)},
            )
        except OSError as error:
            shutil.rmtree(self.folder, ignore_errors=True)
            raise RUnavailableError(f"{program} does not start: {error}") from None

    @property
    def is_usable(self) -> bool:
        """Whether R still runs, and belongs to this process and not to one that forked it."""
        return self.owner == os.getpid() and self.process.poll() is None

    def wait(self) -> str | None:
        """Wait until R is ready for a request. If it ends instead, say how."""
        assert self.process.stdout is not None
        printed = deque[bytes](maxlen=_LINES_SHOWN)
        for line in self.process.stdout:
            if line.strip() == _READY:
                return None
            printed.append(line)
        last_lines = " ".join(b" ".join(printed).decode(errors="replace").split())
        return f"ended with status {self.process.wait()}: {last_lines or 'it printed nothing'}"

    def ask(self, function: str, arguments: tuple[object, ...]) -> Reply:
        """Make one call."""
        assert self.process.stdin is not None
        write_request(self.folder, function, arguments)
        with suppress(OSError):  # if R has ended, `wait` says how
            os.write(self.process.stdin.fileno(), b"call\n")
        if ending := self.wait():
            raise RError(f"R {ending}")
        return read_reply(self.folder)

    def close(self) -> None:
        """End R, and remove its files."""
        if self.owner != os.getpid():
            return
        try:
            self.process.communicate(b"quit\n", timeout=_SECONDS_TO_QUIT)
        except subprocess.TimeoutExpired:
            self.process.kill()
            self.process.wait()
        shutil.rmtree(self.folder, ignore_errors=True)


class Connection:
    """A child that starts when it is first asked, and again after it has ended."""

    def __init__(self, find_program: Callable[[], str]) -> None:
        self._find_program = find_program
        self._lock = threading.RLock()
        self._child: _Child | None = None

    def ask(self, function: str, *arguments: object) -> Reply:
        """Call a function of the R side, and return its reply."""
        with self._lock:
            try:
                if self._child is None or not self._child.is_usable:
                    self.close()
                    self._child = _Child(self._find_program())
                    if ending := self._child.wait():
                        raise RUnavailableError(f"R does not start; it {ending}")
                return self._child.ask(function, arguments)
            except BaseException:
                # After an interruption, the reply to this call would be taken for that to the next.
                self.close()
                raise

    def close(self) -> None:
        """End the child, if there is one."""
        child, self._child = self._child, None
        if child is not None:
            child.close()


_shared = Connection(find_rscript)
ask, close = _shared.ask, _shared.close
atexit.register(close)

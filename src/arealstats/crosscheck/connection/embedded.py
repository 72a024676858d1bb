"""The first way to R: inside this process, through rpy2.

Only rpy2's low-level interface is used, so no converter is ever activated.
"""

import importlib.util
import os
import subprocess
import sys
import tempfile
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any

from arealstats.crosscheck.connection.messages import Reply, read_reply, write_request
from arealstats.crosscheck.errors import RUnavailableError
from arealstats.crosscheck.resources import r_sources

_lock = threading.RLock()  # R is not re-entrant
# This loads Python's own libraries before R's, as a real start does. It also uses R's stats package
# and LAPACK, since each of them loads a further library that could clash.
_TRIAL_START = """
import numpy, ssl
from rpy2 import rinterface
rinterface.initr()
rinterface.evalr("solve(stats::toeplitz(2:1))")
"""


def _try_start_in_child() -> None:
    """Start R in a child process first, since a failed start can take the whole process down."""
    if importlib.util.find_spec("rpy2") is None:
        raise RUnavailableError("rpy2 is not installed")
    if "rpy2.rinterface" in sys.modules:
        return
    done = subprocess.run(
        [sys.executable, "-c", _TRIAL_START],
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        errors="replace",
        check=False,
    )
    if done.returncode:
        lines = done.stderr.strip().splitlines() or ["it crashed"]
        raise RUnavailableError(f"rpy2 cannot start R ({lines[-1].strip()})")


@contextmanager
def _library_path_kept() -> Iterator[None]:
    """rpy2 3.6 exports R's library path, with which a child Python can load the wrong libpython."""
    before = os.environ.get("LD_LIBRARY_PATH")
    try:
        yield
    finally:
        os.environ.pop("LD_LIBRARY_PATH", None)
        if before is not None:
            os.environ["LD_LIBRARY_PATH"] = before


@cache
def _start() -> Any:
    """Return the R environment that holds the adapters, or the reason why there is none."""
    try:
        _try_start_in_child()
        with warnings.catch_warnings(), _library_path_kept():
            warnings.simplefilter("ignore")  # rpy2 remarks on environment variables, and on threads
            from rpy2 import rinterface

            rinterface.initr()
    except RUnavailableError as error:
        return error
    except (ImportError, OSError) as error:
        return RUnavailableError(f"rpy2 cannot start R ({error})")
    base = rinterface.baseenv
    # From here a name is found in stats or in base, before any of the user's own.
    home = base["new.env"](parent=base["asNamespace"]("stats"))
    for path in r_sources():
        base["sys.source"](str(path), envir=home)
    return home


@contextmanager
def interface() -> Iterator[ModuleType]:
    """Yield rpy2's low-level interface, with R started and this thread its only user."""
    with _lock:
        if isinstance(problem := _start(), RUnavailableError):
            raise RUnavailableError(f"{problem}; run `arealstats doctor`")
        from rpy2 import rinterface

        yield rinterface


def obstacle() -> str | None:
    """Say why R cannot start in this process, or return None if it has started."""
    with _lock:
        started = _start()
    return str(started) if isinstance(started, RUnavailableError) else None


def ask(function: str, *arguments: object) -> Reply:
    """Call a function of the R side, and return its reply."""
    with interface(), tempfile.TemporaryDirectory(prefix="arealstats-") as folder:
        write_request(Path(folder), function, arguments)
        _start()["serve_once"](folder)
        return read_reply(Path(folder))

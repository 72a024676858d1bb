"""The embedded R session.

Only rpy2's low-level interface is used, so no converter is ever activated, and values reach R as
vectors, never as source text.
"""

import importlib.util
import os
import shutil
import subprocess
import sys
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

import numpy as np

from arealstats.core.errors import ArealstatsError
from arealstats.crosscheck.resources import r_sources

_lock = threading.RLock()  # R is not re-entrant
_NA_INTEGER = -(2**31)


class RError(ArealstatsError):
    """R raised an error."""


class RUnavailableError(ArealstatsError):
    """R, rpy2 or an R package is missing, so nothing could be compared."""


class NotComparableError(ArealstatsError):
    """The installed R package differs from the reference version in this call."""


def _probe() -> None:
    """Start R in a child process first, since a failed start can take the whole process down."""
    if importlib.util.find_spec("rpy2") is None:
        raise RUnavailableError("rpy2 is not installed; run `arealstats doctor`")
    if "rpy2.rinterface" in sys.modules:
        return
    code = "import rpy2.rinterface as r; r.initr()"
    done = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, errors="replace", check=False
    )
    if done.returncode:
        lines = done.stderr.strip().splitlines() or ["it crashed"]
        cause = lines[-1] if shutil.which("R") else "R is not on the PATH"
        raise RUnavailableError(f"rpy2 cannot start R ({cause}); run `arealstats doctor`")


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
        _probe()
    except RUnavailableError as error:
        return error
    with warnings.catch_warnings(), _library_path_kept():
        warnings.simplefilter("ignore")  # rpy2 remarks on environment variables, and on threads
        from rpy2 import rinterface

        rinterface.initr()
    base = rinterface.baseenv
    # From here a name is found in stats or in base, before any of the user's own.
    home = base["new.env"](parent=base["asNamespace"]("stats"))
    for path in r_sources():
        base["sys.source"](str(path), envir=home)
    return home


def _to_r(value: Any) -> Any:
    from rpy2 import rinterface as r

    if isinstance(value, dict | list):
        items = r.ListSexpVector(
            [_to_r(item) for item in (value.values() if isinstance(value, dict) else value)]
        )
        if isinstance(value, dict) and value:
            items.names = r.StrSexpVector(list(value))
        return items
    array = np.atleast_1d(value)
    if array.dtype.kind == "b":
        return r.BoolSexpVector(array.tolist())
    if array.dtype.kind in "UO":
        return r.StrSexpVector(
            [r.NA_Character if item is None else item for item in array.tolist()]
        )
    return r.FloatSexpVector(array.astype(float).tolist())


def _from_r(value: Any) -> Any:
    from rpy2 import rinterface as r

    if isinstance(value, r.ListSexpVector):
        return {
            name: _from_r(item)
            for name, item in zip(value.names if len(value) else (), value, strict=True)
        }
    if isinstance(value, r.StrSexpVector):
        return np.array([None if item is r.NA_Character else item for item in value], object)
    if len(value) == 0:
        return np.zeros(0)
    # Not through memoryview(): in rpy2 3.5 each call drops a reference to None, and Python aborts
    # once they run out.
    numbers = np.array([item if item is not r.NA_Logical else _NA_INTEGER for item in value], float)
    if not isinstance(value, r.FloatSexpVector):
        numbers[numbers == _NA_INTEGER] = np.nan
    return numbers


@contextmanager
def interface() -> Iterator[Any]:
    """Yield rpy2's low-level interface, with R started and this thread its only user."""
    with _lock:
        if isinstance(problem := _start(), RUnavailableError):
            raise RUnavailableError(str(problem))
        from rpy2 import rinterface

        yield rinterface


def call(name: str, *arguments: Any) -> Any:
    """Call a function of the R side. Arguments and result are dicts, lists and flat arrays."""
    with interface():
        answer = _from_r(_start()["guarded"](name, _to_r(list(arguments))))
    for key, kind in (
        ("error", RError),
        ("unavailable", RUnavailableError),
        ("not_comparable", NotComparableError),
    ):
        if key in answer:
            raise kind(f"R said: {answer[key][0]}" if kind is RError else answer[key][0])
    return answer["value"]


def versions() -> dict[str, str]:
    """Return the versions of R and of those reference packages that load."""
    return {name: value[0] for name, value in call("versions").items()}


def r_available(*packages: str) -> bool:
    """Tell whether R starts and has all of `packages`.

    Parameters
    ----------
    *packages : str
        The names of R packages, such as "spdep".

    Returns
    -------
    bool
        False too if rpy2 is missing.
    """
    try:
        return all(call("has_package", package)[0] for package in ("base", *packages))
    except RUnavailableError:
        return False

"""Filling the cache of compiled kernels, by running every function of the catalogue."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from arealstats.core.errors import InputError, silenced
from arealstats.core.kernels import cache, jit
from arealstats.core.progress import progress
from arealstats.crosscheck.catalogue import catalogue
from arealstats.scan import ordinal_scan_test, spacetime_scan_test


class _Job(NamedTuple):
    function: Callable[..., object]
    arguments: Sequence[object]
    options: Mapping[str, object]


def _jobs_in_time() -> list[_Job]:
    """Return scans that reach each model's draws, and counts that need each width of integer."""
    xy, few, draws = [[0, 0], [1, 0], [3, 0]], [[1, 2], [3, 4], [9, 1]], {"nsim": 9}
    many = [[[count, 800]] * len(xy) for count in (900, 90_000)]
    return [
        _Job(spacetime_scan_test, (xy, few), draws),
        _Job(spacetime_scan_test, (xy, few), {"controls": few, **draws}),
        *(_Job(spacetime_scan_test, (xy, cases), {"pop": [1, 1, 1], **draws}) for cases in many),
        _Job(ordinal_scan_test, (xy, [1, 2, 3]), draws),
    ]


def compile_kernels(match: str = "") -> None:
    """Compile the kernels now, so that no later job has to, as ``arealstats compile`` does.

    Parameters
    ----------
    match : str
        Compile only for the functions whose names hold this text.

    Examples
    --------
    >>> ar.crosscheck.compile_kernels("eb_est")
    """
    cases = (case for group in catalogue().values() for case in group)
    jobs = [_Job(case.function, case.args, case.options) for case in cases] + _jobs_in_time()
    jobs = [job for job in jobs if match in job.function.__name__]
    if not jobs:
        raise InputError(f"no function has {match!r} in its name")
    with_fast_stream = set()  # it has kernels of its own, so each function draws from it once
    with jit.path("compiled"), silenced(), progress("compiling", len(jobs)) as advance:
        for function, arguments, options in jobs:
            function(*arguments, **options)
            draws = "seed" in inspect.signature(function).parameters
            if draws and function not in with_fast_stream:
                function(*arguments, **{**options, "seed": np.random.default_rng(0)})
                with_fast_stream.add(function)
            advance(1)
    if cache.unsaved:
        raise InputError("the cache cannot be written; name a folder for it in NUMBA_CACHE_DIR")

"""The command that fills the cache of compiled kernels."""

import time
from typing import Annotated, Any

import arealstats as ar
from arealstats.cli import options as o


def _cylinder_cases() -> list[Any]:
    """Return calls that reach each model's draws, and counts of each width."""
    xy, few = [[0, 0], [1, 0], [3, 0]], [[1, 2], [3, 4], [9, 1]]
    calls: list[Any] = [(few, {}), (few, {"controls": few})]
    calls += [([[many, 800]] * 3, {"pop": [1, 1, 1]}) for many in (900, 90_000)]
    return [
        *((ar.spacetime_scan_test, (xy, cases), {"nsim": 9, **more}) for cases, more in calls),
        (ar.ordinal_scan_test, (xy, [1, 2, 3]), {"nsim": 9}),
    ]


def compile(
    match: Annotated[str, o.option("Only for functions whose names hold this text.")] = "",
) -> None:
    """Compile everything now, so that no later job has to: for an image, or a cache in CI."""
    import inspect

    import numpy as np

    from arealstats.core.errors import InputError, silenced
    from arealstats.core.kernels import cache as kernel_cache
    from arealstats.core.kernels import jit
    from arealstats.core.progress import progress
    from arealstats.crosscheck.catalogue import catalogue

    # The catalogue has a case for every function and option but those of the cylinders.
    cases = [(c.function, c.args, c.options) for group in catalogue().values() for c in group]
    cases = [case for case in cases + _cylinder_cases() if match in case[0].__name__]
    if not cases:
        raise InputError(f"no function has {match!r} in its name")
    started, unseeded = time.monotonic(), set()
    with jit.path("compiled"), silenced(), progress("compiling", len(cases)) as advance:
        for function, arguments, options in cases:
            function(*arguments, **options)
            if "seed" in inspect.signature(function).parameters and function not in unseeded:
                function(*arguments, **options | {"seed": np.random.default_rng(0)})
                unseeded.add(function)  # the fast stream has kernels of its own
            advance(1)
    if kernel_cache.unsaved:
        raise InputError("the cache cannot be written; name a folder for it in NUMBA_CACHE_DIR")
    print(f"The kernels are compiled and cached, after {time.monotonic() - started:.0f} s.")

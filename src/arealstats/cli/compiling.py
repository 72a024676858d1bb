"""The command that fills the cache of compiled kernels."""

import time
from typing import Annotated

from arealstats.cli import options as o


def compile(
    match: Annotated[str, o.option("Only for functions whose names hold this text.")] = "",
) -> None:
    """Compile everything now, so that no later job has to: for an image, or a cache in CI."""
    import inspect

    import numpy as np

    from arealstats.core import jit
    from arealstats.core.errors import InputError, silenced
    from arealstats.core.progress import progress
    from arealstats.crosscheck.catalogue import catalogue

    # The catalogue has a case for every function and option, and so reaches every kernel.
    cases = [c for group in catalogue().values() for c in group if match in c.function.__name__]
    if not cases:
        raise InputError(f"no function has {match!r} in its name")
    started, unseeded = time.monotonic(), set()
    with jit.path("compiled"), silenced(), progress("compiling", len(cases)) as advance:
        for case in cases:
            case.function(*case.args, **case.options)
            if (
                "seed" in inspect.signature(case.function).parameters
                and case.function not in unseeded
            ):
                case.function(*case.args, **case.options | {"seed": np.random.default_rng(0)})
                unseeded.add(case.function)  # the fast stream has kernels of its own
            advance(1)
    print(f"The kernels are compiled and cached, after {time.monotonic() - started:.0f} s.")

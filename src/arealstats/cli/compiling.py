"""The command that fills the cache of compiled kernels."""

import time
from typing import Annotated

import arealstats as ar
from arealstats.cli import options as o


def compile(
    match: Annotated[str, o.option("Only for functions whose names hold this text.")] = "",
) -> None:
    """Compile everything now, so that no later job has to: for an image, or a cache in CI."""
    started = time.monotonic()
    ar.crosscheck.compile_kernels(match)
    print(f"The kernels are compiled and cached, after {time.monotonic() - started:.0f} s.")

"""How kernels are compiled."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

F = TypeVar("F", bound=Callable[..., Any])


def _compile(function: F, **options: Any) -> F:
    options.update(nogil=True, error_model="numpy", no_cfunc_wrapper=True)
    try:
        return cast(F, numba.njit(cache=True, **options)(function))
    except RuntimeError:  # neither the install nor the user's cache folder can be written
        return cast(F, numba.njit(**options)(function))


def kernel(function: F) -> F:
    """Compile on first use, cache on disk, and release the GIL so that threads run side by side."""
    return _compile(function)


def bare(function: F) -> F:
    """Like `kernel`, for a function that allocates nothing and so need not count references.

    Counting is atomic, and would otherwise cost more than the work in a call made per draw.
    """
    return _compile(function, _nrt=False)


def inline(function: F) -> F:
    """Like `bare`, for a small function that only other kernels call."""
    return _compile(function, _nrt=False, forceinline=True, no_cpython_wrapper=True)

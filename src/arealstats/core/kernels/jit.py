"""How kernels are compiled, and when a job is too small to be worth it.

Importing numba takes longer than a small job does, and compiling takes far longer. So a kernel may
have a plain form, which gives the same answers bit for bit, and an estimate of that form's time.
The plain forms run until they have cost about what compiling would, which never wastes more than
it could have saved.
"""

import functools
import os
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, ClassVar, Generic, ParamSpec, TypeVar

import numpy as np

from arealstats.core.errors import InputError

if TYPE_CHECKING:
    from numba.core.dispatcher import Dispatcher
    from numba.core.types import Type

P = ParamSpec("P")
R = TypeVar("R")
F = TypeVar("F", bound=Callable[..., object])
_NO_JIT = os.environ.get("NUMBA_DISABLE_JIT", "0") not in ("", "0")
PATHS = ("auto", "plain", "compiled")
LOADING_SECONDS = 1.0  # to import numba and read some kernels from its cache
COMPILING_SECONDS = 3.0  # for one kernel, with those that it calls
LASTING_SECONDS = 0.1  # the cost of compiling when it is shared with later runs through the cache


class _Thread(threading.local):
    plain = False  # within a plain form, whose own calls stay plain


class _Process:
    path = os.environ.get("AREALSTATS_KERNELS") or ("plain" if _NO_JIT else "auto")
    spent = 0.0  # estimated seconds in plain forms
    calls = 1  # how many calls like the present one the job will make
    patience = COMPILING_SECONDS  # the seconds in its plain form after which a kernel is compiled
    loaded = False  # whether numba has been imported
    # The `inline` functions that numba has not yet been shown.
    unregistered: ClassVar[list[Callable[..., object]]] = []


_thread, _lock = _Thread(), threading.RLock()


def choose(name: str) -> str:
    """Choose among `PATHS` for the kernels that have two forms; return the choice so far."""
    before, _Process.path = _Process.path, name
    return before


@contextmanager
def path(name: str) -> Iterator[None]:
    """Choose among `PATHS` within a ``with`` block."""
    before = choose(name)
    try:
        yield
    finally:
        choose(before)


@contextmanager
def repeated(calls: int) -> Iterator[None]:
    """Say how many similar calls a job will make, so that a large job compiles at once."""
    before, _Process.calls = _Process.calls, calls
    try:
        yield
    finally:
        _Process.calls = before


def _dispatcher(function: Callable[..., object], **options: object) -> "Dispatcher":
    """Hand a function to ``numba.njit`` with these further options, and give it our cache."""
    import numba

    from arealstats.core.kernels.cache import cache_for

    options = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True, **options}
    dispatcher = numba.njit(**options)(function)
    if (cache := cache_for(function)) is not None:
        dispatcher._cache = cache  # where cache=True would put numba's own
    return dispatcher


def _load() -> None:
    """Import numba, and show it the small functions that kernels call."""
    from arealstats.core.kernels import compiling
    from arealstats.core.kernels.cache import cache_for

    with _lock:
        if not _Process.loaded:
            cache = cache_for(_load)
            if compiling.watch(None if cache is None else cache.cache_path):
                _Process.patience = LASTING_SECONDS
        _Process.loaded = True
        while _Process.unregistered:
            function = _Process.unregistered.pop()
            compiled = _dispatcher(function, _nrt=False, forceinline=True, no_cpython_wrapper=True)
            # numba finds the compiled form by `_numba_type_`, which refers to it only weakly.
            numba_type = getattr(compiled, "_numba_type_", None)
            vars(function).update(compiled=compiled, _numba_type_=numba_type)


class Kernel(Generic[P, R]):
    """A function that is compiled on first need, cached on disk, and releases the GIL."""

    def __init__(self, function: Callable[P, R], **options: object) -> None:
        functools.update_wrapper(self, function)
        self.function, self._options = function, options
        self._plain: Callable[P, R] | None = None
        self._seconds: Callable[..., float] | None = None
        self._compiled: Dispatcher | None = None
        self._spent, self._ready = 0.0, False

    def __reduce__(self) -> str:
        return str(self.function.__qualname__)

    @property
    def compiled(self) -> "Dispatcher":
        """The dispatcher that numba makes."""
        if self._compiled is None:
            _load()
            with _lock:
                self._compiled = self._compiled or _dispatcher(self.function, **self._options)
        return self._compiled

    @property
    def _numba_type_(self) -> "Type":
        """The type by which numba lets one kernel call another."""
        return self.compiled._numba_type_  # type: ignore[attr-defined]

    @functools.cached_property
    def _is_cached(self) -> bool:
        from arealstats.core.kernels.cache import KernelCache

        cache = getattr(self.compiled, "_cache", None)
        return isinstance(cache, KernelCache) and cache.has_entries()

    def is_worth_it(self, seconds: float) -> bool:
        """Decide whether to use this kernel for work that would take `seconds` without it."""
        if _thread.plain or _Process.path == "plain":
            return False
        if _Process.path != "auto":
            if _Process.path not in PATHS:
                raise InputError(f"AREALSTATS_KERNELS must be one of {', '.join(PATHS)}")
            return True
        coming = seconds * _Process.calls
        beyond_loading = max(_Process.spent + seconds, coming) > LOADING_SECONDS
        if not self._ready and (_Process.loaded or beyond_loading):
            self._ready = self._is_cached or max(self._spent + seconds, coming) > _Process.patience
        if not self._ready:
            self._spent += seconds
            _Process.spent += seconds
        return self._ready

    def plainly(self, seconds: Callable[..., float]) -> Callable[[Callable[P, R]], Callable[P, R]]:
        """Declare a plain form, and how long that takes for given arguments."""

        def declare(function: Callable[P, R]) -> Callable[P, R]:
            self._plain, self._seconds = function, seconds
            return function

        return declare

    def __call__(self, *args: P.args, **kwargs: P.kwargs) -> R:
        if _thread.plain:
            return (self._plain or self.function)(*args, **kwargs)
        settled = self._ready and _Process.path == "auto"
        if not _NO_JIT and (
            settled or self._seconds is None or self.is_worth_it(self._seconds(*args, **kwargs))
        ):
            return self.compiled(*args, **kwargs)  # type: ignore[no-any-return]
        with plain_forms():
            return self(*args, **kwargs)


@contextmanager
def plain_forms() -> Iterator[None]:
    """Have this thread run kernels as Python, ignoring overflow and 0/0 as compiled code does."""
    before, _thread.plain = _thread.plain, True
    try:
        with np.errstate(all="ignore"):
            yield
    finally:
        _thread.plain = before


def kernel(function: Callable[P, R]) -> Kernel[P, R]:
    """Make a `Kernel`."""
    return Kernel(function)


def without_allocation(function: Callable[P, R]) -> Kernel[P, R]:
    """Like `kernel`, for a function that allocates nothing and so need not count references.

    Counting is atomic, and would otherwise cost more than the work in a call made per draw.
    """
    return Kernel(function, _nrt=False)


def unordered(function: Callable[P, R]) -> Kernel[P, R]:
    """Like `without_allocation`, but sums may go in any order.

    The rounding then depends on the processor, so use it only for bounds with a safety margin.
    """
    return Kernel(function, _nrt=False, fastmath={"reassoc", "contract", "nsz"})


def runs_as_python(seconds: Callable[..., float]) -> Callable[[Kernel[P, R]], Kernel[P, R]]:
    """Declare that a kernel is its own plain form, which Python runs in so many `seconds`."""

    def declare(own: Kernel[P, R]) -> Kernel[P, R]:
        own.plainly(seconds)(own.function)
        return own

    return declare


def inline(function: F) -> F:
    """Let kernels call a small function that allocates nothing. To Python it stays as it is."""
    _Process.unregistered.append(function)
    if _Process.loaded:
        _load()
    return function

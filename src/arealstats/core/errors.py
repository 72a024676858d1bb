"""The package's exceptions and warning, and the way their messages name areas."""

import inspect
import shlex
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import TYPE_CHECKING

from arealstats.core.wording import plural

if TYPE_CHECKING:
    import numpy as np
    import pandas as pd

_PACKAGE = str(Path(__file__).parent.parent)
_silent: ContextVar[bool] = ContextVar("silent", default=False)
_flags: ContextVar[frozenset[str]] = ContextVar("flags", default=frozenset())
_settings: ContextVar[Mapping[str, str] | None] = ContextVar("settings", default=None)


class ArealstatsError(Exception):
    """Base of every error that arealstats raises on purpose."""


class InputError(ArealstatsError, ValueError):
    """An argument or a file cannot be used. The message names the cause."""


class ArgumentError(InputError, TypeError):
    """A call has an argument that the function lacks. The message says what takes its place."""


class SizeError(InputError):
    """A job would not fit in memory or would not finish. The message says what to change."""


class ArealstatsWarning(UserWarning):
    """A result was computed, but something about the input deserves a look."""


class AlignmentWarning(ArealstatsWarning):
    """Numbers could be either ids or positions. The message says how they were read."""


class TieWarning(ArealstatsWarning):
    """Replicates tie with an observed value, so that rounding decides if an area is significant."""


def warn(message: str, category: type[ArealstatsWarning] = ArealstatsWarning) -> None:
    """Issue a warning that points at the caller's own line."""
    if _silent.get():
        return
    level, frame = 1, inspect.currentframe()
    while frame is not None and frame.f_code.co_filename.startswith(_PACKAGE):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, category, stacklevel=level)


@contextmanager
def silenced() -> Iterator[None]:
    """Drop this thread's warnings for a while, leaving the process's filters alone."""
    token = _silent.set(True)
    try:
        yield
    finally:
        _silent.reset(token)


def is_silenced() -> bool:
    """Tell whether this thread's warnings are being dropped."""
    return _silent.get()


@contextmanager
def in_flags(names: Iterable[str]) -> Iterator[None]:
    """Have this thread's messages write these arguments as a command's flags."""
    token = _flags.set(frozenset(names))
    try:
        yield
    finally:
        _flags.reset(token)


def spelt(name: str, value: object = None) -> str:
    """Write an argument, with a value if given, as the user would type it: as a flag, or in Python.

    >>> spelt("zero_policy", True)
    'zero_policy=True'
    >>> with in_flags(["zero_policy", "k"]):
    ...     spelt("zero_policy", True), spelt("zero_policy", False), spelt("k", 4)
    ('--zero-policy', '--no-zero-policy', '--k 4')
    """
    if (settings := _settings.get()) and name in settings:
        return settings[name]
    if name not in _flags.get():
        return name if value is None else f"{name}={value!r}"
    flag = f"--{name.replace('_', '-')}"
    if value is False:
        return f"--no-{flag[2:]}"
    return flag if value is None or value is True else f"{flag} {shlex.quote(str(value))}"


def either(python: str, command: str) -> str:
    """Choose the wording for a caller in Python, or for a user of the command."""
    return command if _flags.get() else python


def listing(labels: Iterable[object], limit: int = 10) -> str:
    """Join labels for a message, counting those past `limit`.

    >>> listing(["a", "b", "c"], limit=2)
    'a, b and 1 more'
    """
    items = list(labels)
    shown = ", ".join(str(item) for item in items[:limit])
    return shown if len(items) <= limit else f"{shown} and {len(items) - limit:,} more"


def name_areas(ids: "pd.Index", which: "np.ndarray | pd.Series | Sequence[int]") -> str:
    """Name the areas that a mask or a list of positions picks from an index of ids.

    >>> import pandas as pd
    >>> name_areas(pd.Index(["a", "b", "c"]), [0, 2])
    'areas a, c'
    """
    picked = ids[which]
    return f"{plural(len(picked), 'area')} {listing(picked)}"


@contextmanager
def in_settings(settings: Mapping[str, str]) -> Iterator[None]:
    """Have this thread's messages write some arguments as the settings of a file."""
    token = _settings.set(settings)
    try:
        yield
    finally:
        _settings.reset(token)

"""Neighbours, weights, autocorrelation tests, rate smoothing and scan tests, with R's numbers.

Every public function is an attribute of this module. Its folder is imported on first use, which
keeps ``import arealstats`` quick.
"""

from functools import cache
from importlib import import_module
from typing import TYPE_CHECKING

from arealstats.core import drawing, moved
from arealstats.core.version import __version__ as __version__

if TYPE_CHECKING:
    from arealstats import crosscheck as crosscheck
    from arealstats import migrate as migrate
    from arealstats import typing as typing
    from arealstats.autocorr import *  # noqa: F403
    from arealstats.core import *  # noqa: F403
    from arealstats.core.page import Page
    from arealstats.core.stand_ins import Axes
    from arealstats.interactive import *  # noqa: F403
    from arealstats.io import *  # noqa: F403
    from arealstats.neighbours import *  # noqa: F403
    from arealstats.plot import *  # noqa: F403
    from arealstats.random import *  # noqa: F403
    from arealstats.rates import *  # noqa: F403
    from arealstats.regression import *  # noqa: F403
    from arealstats.report import *  # noqa: F403
    from arealstats.scan import *  # noqa: F403
    from arealstats.weights import *  # noqa: F403
    from arealstats.zoning import *  # noqa: F403


# A public name is sought in these folders in turn. Each lists its names in ``__init__.pyi``, so the
# search imports no module but the one that defines the name.
_PUBLIC = (
    "core",
    "random",
    "neighbours",
    "weights",
    "scan",
    "autocorr",
    "rates",
    "zoning",
    "regression",
    "io",
    "plot",
    "interactive",
    "report",
)
_OTHER_SUBMODULES = ("crosscheck", "migrate", "cli", "typing")


def _draw(*args: object, **options: object) -> "Axes":
    return import_module("arealstats.plot").plot_result(*args, **options)


def _explore(*args: object, **options: object) -> "Page":
    return import_module("arealstats.interactive").explore_result(*args, **options)


drawing.draw, drawing.explore = _draw, _explore
moved.register_old_modules()


def load_ipython_extension(shell: object) -> None:
    """Serve ``%load_ext arealstats``, after which ``%%R`` converts neighbours and weights."""
    from arealstats.crosscheck.bridge import extend_magics

    extend_magics(shell)


def _public_names() -> list[str]:
    return sorted(
        {name for home in _PUBLIC for name in import_module(f"{__name__}.{home}").__all__}
    )


@cache
def _advice_on(name: str) -> str:
    """Return the end of the error for an unknown name: what it is called here, if anything."""
    from arealstats.core.interface.r_habits import names_meant

    meant = names_meant(name, _public_names())
    return f"; did you mean {' or '.join(meant[:5])}?" if meant else ""


def _public(name: str) -> object:
    if name == "__all__":
        return _public_names()
    if name in (*_PUBLIC, *_OTHER_SUBMODULES):
        return import_module(f"{__name__}.{name}")
    message = f"module {__name__!r} has no attribute {name!r}"
    if name.startswith("_"):  # notebooks and debuggers probe for many such names
        raise AttributeError(message)
    for home in _PUBLIC:
        module = import_module(f"{__name__}.{home}")
        if name in module.__all__:
            globals()[name] = getattr(module, name)
            return globals()[name]
    # Giving `name` keeps Python from adding a guess of its own to the traceback.
    raise AttributeError(message + _advice_on(name), name=name)


if not TYPE_CHECKING:  # so that a type checker reports a misspelt name
    __getattr__ = _public


def __dir__() -> list[str]:
    return [*_public_names(), *_PUBLIC, "crosscheck", "__version__"]

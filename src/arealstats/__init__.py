"""Neighbours, weights, autocorrelation tests, rate smoothing and scan tests, with R's numbers.

Every public function is an attribute of this module. Its folder is imported on first use, which
keeps ``import arealstats`` quick.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from arealstats.core import drawing, moved
from arealstats.core.version import __version__ as __version__

if TYPE_CHECKING:
    from arealstats import crosscheck as crosscheck
    from arealstats import migrate as migrate
    from arealstats import typing as typing
    from arealstats.autocorr import *  # noqa: F403
    from arealstats.core import *  # noqa: F403
    from arealstats.interactive import *  # noqa: F403
    from arealstats.io import *  # noqa: F403
    from arealstats.neighbours import *  # noqa: F403
    from arealstats.plot import *  # noqa: F403
    from arealstats.random import *  # noqa: F403
    from arealstats.rates import *  # noqa: F403
    from arealstats.report import *  # noqa: F403
    from arealstats.scan import *  # noqa: F403
    from arealstats.weights import *  # noqa: F403
    from arealstats.zoning import *  # noqa: F403


# Each folder lists its public names in its own ``__all__``; a name is sought in this order.
_PUBLIC = (
    "core",
    "random",
    "neighbours",
    "weights",
    "scan",
    "autocorr",
    "rates",
    "zoning",
    "io",
    "plot",
    "interactive",
    "report",
)


def _draw(result: Any, *args: Any, **options: Any) -> Any:
    from arealstats.plot import plot_result  # only now, since matplotlib is slow to import

    return plot_result(result, *args, **options)


def _explore(result: Any, *args: Any, **options: Any) -> Any:
    from arealstats.interactive import explore_result

    return explore_result(result, *args, **options)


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


def _public(name: str) -> Any:
    if name == "__all__":
        return _public_names()
    if name in (*_PUBLIC, "crosscheck", "migrate", "cli", "typing"):
        return import_module(f"{__name__}.{name}")
    if not name.startswith("_"):
        for home in _PUBLIC:
            module = import_module(f"{__name__}.{home}")
            if name in module.__all__:
                globals()[name] = getattr(module, name)
                return globals()[name]
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


if not TYPE_CHECKING:  # so that a type checker reports a misspelt name
    __getattr__ = _public


def __dir__() -> list[str]:
    return [*_public_names(), *_PUBLIC, "crosscheck", "__version__"]

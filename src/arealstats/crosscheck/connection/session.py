"""Asking R, by whichever of the two ways works here."""

import os
from typing import Any, Literal, TypeAlias

from arealstats.core import checks
from arealstats.crosscheck.connection import embedded, rscript
from arealstats.crosscheck.connection.messages import value_of
from arealstats.crosscheck.errors import RUnavailableError

Way: TypeAlias = Literal["rpy2", "Rscript"]
SETTING = "AREALSTATS_R"
_WAYS: dict[str, Way] = {"rpy2": "rpy2", "rscript": "Rscript"}
_failure_to_load: str | None = None  # R's error, once a library has failed to load beside Python's


def chosen_way() -> Way | None:
    """Return the way that the user has chosen, if any."""
    choice = os.environ.get(SETTING, "").strip().lower()
    return _WAYS[checks.choice(SETTING, choice, list(_WAYS))] if choice else None


def obstacle_to_rpy2() -> str | None:
    """Say why rpy2 does not serve, or return None if it has served so far."""
    return _failure_to_load or embedded.obstacle()


def way() -> Way:
    """Return the way that the next call will take."""
    return chosen_way() or ("Rscript" if obstacle_to_rpy2() else "rpy2")


def call(function: str, *arguments: object) -> Any:
    """Call a function of the R side. Arguments and result are dicts, lists and flat arrays."""
    global _failure_to_load
    if way() == "rpy2":
        reply = embedded.ask(function, *arguments)
        if "failure_to_load" in reply:
            _failure_to_load = str(reply["failure_to_load"][0])
        if way() == "rpy2":
            return value_of(reply)
    return value_of(rscript.ask(function, *arguments))


def versions() -> dict[str, str]:
    """Return the versions of R and of those reference packages that load."""
    return {name: value[0] for name, value in call("versions").items()}


def r_available(*packages: str) -> bool:
    """Tell whether R starts, through rpy2 or Rscript, and has all of `packages`.

    Parameters
    ----------
    *packages : str
        The names of R packages, such as "spdep".

    Returns
    -------
    bool
        False too if a package is installed but will not load.
    """
    try:
        return all(call("has_package", package)[0] for package in ("base", *packages))
    except RUnavailableError:
        return False

"""Errors that tell someone who writes a call as in R what to write here."""

import difflib
import inspect
import re
from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast

from arealstats.core.errors import ArgumentError, listing
from arealstats.core.interface.r_arguments import advice_for, letters

F = TypeVar("F", bound=Callable[..., Any])

_UNEXPECTED = re.compile(r"got an unexpected keyword argument '([^']*)'")


def _about_keyword(function: Callable[..., Any], keyword: str) -> str:
    name, known = function.__name__, inspect.signature(function).parameters
    spelt = {letters(parameter): parameter for parameter in known}
    if letters(keyword) in spelt:
        return f"{name} has no argument {keyword!r}; here it is spelt {spelt[letters(keyword)]}"
    if advice := advice_for(name, keyword):
        return f"{name} has no argument {keyword!r}, which only R needs. {advice}"
    if any(parameter.kind is parameter.VAR_KEYWORD for parameter in known.values()):
        figure = "; restyle a figure through the axes that it returns" * name.startswith("plot")
        return f"{name} has no option {keyword!r} for this input{figure}"
    # R completes the start of a name, as in zero=TRUE.
    near = [key for key in spelt if key.startswith(letters(keyword))]
    near = near or difflib.get_close_matches(letters(keyword), spelt, 1)
    hint = f"did you mean {spelt[near[0]]}?" if near else f"it takes {listing(known, 20)}"
    return f"{name} has no argument {keyword!r}; {hint}"


def _about_positions(function: Callable[..., Any], count: int) -> str | None:
    known = inspect.signature(function).parameters.values()
    data = [p.name for p in known if p.kind in (p.POSITIONAL_ONLY, p.POSITIONAL_OR_KEYWORD)]
    options = [f"{p.name}=" for p in known if p.kind is p.KEYWORD_ONLY]
    if count <= len(data) or not options or any(p.kind is p.VAR_POSITIONAL for p in known):
        return None
    return (
        f"{function.__name__} takes only {listing(data)} by position; give each option by its "
        f"name: {listing(options, 20)}"
    )


def explaining(function: F) -> F:
    """Turn the bare ``TypeError`` of a call that does not fit into one that says what would."""

    @wraps(function)
    def call(*args: Any, **options: Any) -> Any:
        __tracebackhide__ = True
        try:
            return function(*args, **options)
        except TypeError as error:
            keyword = _UNEXPECTED.search(str(error))
            if keyword and keyword[1] in options:
                raise ArgumentError(_about_keyword(function, keyword[1])) from None
            if message := _about_positions(function, len(args)):
                raise ArgumentError(message) from None
            raise

    return cast(F, call)

"""Errors that tell someone who writes a call as in R what to write here."""

import difflib
import inspect
import re
from collections.abc import Callable, Iterable
from functools import wraps
from typing import TypeVar, cast

from arealstats.core.errors import ArgumentError, listing
from arealstats.core.interface.r_arguments import advice_for, letters

F = TypeVar("F", bound=Callable[..., object])

_UNEXPECTED = re.compile(r"got an unexpected keyword argument '([^']*)'")


def _about_keyword(function: Callable[..., object], keyword: str) -> str:
    name, known = function.__name__, inspect.signature(function).parameters
    by_letters = {letters(parameter): parameter for parameter in known}
    if letters(keyword) in by_letters:
        return (
            f"{name} has no argument {keyword!r}; here it is spelt {by_letters[letters(keyword)]}"
        )
    if advice := advice_for(name, keyword):
        return f"{name} has no argument {keyword!r}, which only R needs. {advice}"
    if any(parameter.kind is parameter.VAR_KEYWORD for parameter in known.values()):
        message = f"{name} has no option {keyword!r} for this input"
        if name.startswith("plot"):
            message += "; restyle a figure through the axes that it returns"
        return message
    # R completes the start of a name, as in zero=TRUE.
    near = [key for key in by_letters if key.startswith(letters(keyword))]
    near = near or difflib.get_close_matches(letters(keyword), by_letters, 1)
    hint = f"did you mean {by_letters[near[0]]}?" if near else f"it takes {listing(known, 20)}"
    return f"{name} has no argument {keyword!r}; {hint}"


def _about_positions(function: Callable[..., object], count: int) -> str | None:
    known = inspect.signature(function).parameters.values()
    data = [p.name for p in known if p.kind in (p.POSITIONAL_ONLY, p.POSITIONAL_OR_KEYWORD)]
    options = [f"{p.name}=" for p in known if p.kind is p.KEYWORD_ONLY]
    if count <= len(data) or not options or any(p.kind is p.VAR_POSITIONAL for p in known):
        return None
    return (
        f"{function.__name__} takes only {listing(data)} by position; give each option by its "
        f"name: {listing(options, 20)}"
    )


def names_meant(name: str, public: Iterable[str]) -> list[str]:
    """Return the public names that an unknown name may stand for, the likeliest first.

    R's spelling of a name has the same letters as ours. Failing that, `name` may be the part
    before the dot in one of R's names, as ``lm`` is in ``lm.morantest``, or a slip of the keys.

    >>> public = ["eb_est", "lm_morantest", "local_g", "local_gs"]
    >>> [names_meant(name, public) for name in ("localG", "lm", "eb_ets", "kriging")]
    [['local_g'], ['lm_morantest'], ['eb_est'], []]
    """
    by_letters: dict[str, list[str]] = {}
    for known in public:
        by_letters.setdefault(letters(known), []).append(known)
    if letters(name) in by_letters:
        return by_letters[letters(name)]
    longer = [
        known
        for names in by_letters.values()
        for known in names
        if any(letters(known[:at]) == letters(name) for at, c in enumerate(known) if c == "_")
    ]
    if longer:
        return longer
    close = difflib.get_close_matches(letters(name), by_letters, n=3, cutoff=0.75)
    return [known for key in close for known in by_letters[key]]


def explaining(function: F) -> F:
    """Turn the bare ``TypeError`` of a call that does not fit into one that says what would."""

    @wraps(function)
    def call(*args: object, **options: object) -> object:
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

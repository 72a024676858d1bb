"""Naming a new column so that it replaces none of a table's own."""

from collections.abc import Collection, Hashable
from itertools import count


def numbered_if_taken(name: str, taken: Collection[Hashable], *, ignore_case: bool) -> str:
    """Return `name` if it is free, and otherwise the first free one of name_2, name_3 and so on.

    >>> numbered_if_taken("Rate", ["rate", "rate_2"], ignore_case=True)
    'Rate_3'
    >>> numbered_if_taken("Rate", ["rate", "rate_2"], ignore_case=False)
    'Rate'
    """
    fold = str.casefold if ignore_case else str
    used = {fold(str(other)) for other in taken}
    choices = (name if number == 1 else f"{name}_{number}" for number in count(1))
    return next(choice for choice in choices if fold(choice) not in used)

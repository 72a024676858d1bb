"""A statement on a report's page, and the words for the strength of its evidence."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

import numpy as np

from arealstats.core.types import Ints

Side: TypeAlias = Literal["high", "low", ""]


@dataclass(frozen=True, eq=False)
class Finding:
    """A statement. If it is about some areas, their names follow its text."""

    lead: str  # the opening sentence, in bold
    text: str
    rows: Ints = field(default_factory=lambda: np.zeros(0, int))  # the areas' positions
    describe: Callable[[int], str] = str  # names the area at a position
    layer: str = ""  # the key of the map's layer that shows those areas
    side: Side = ""  # which gives the statement its colour


def evidence(p: float) -> str:
    """Put a p-value into words."""
    for level, word in ((0.01, "strong"), (0.05, "moderate"), (0.1, "weak")):
        if p <= level:
            return f"{word} evidence"
    return "little evidence"

"""The named flat arrays into which a result is turned."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Self, TypeAlias

import numpy as np
import pandas as pd

from arealstats.core.types import Array, Ints
from arealstats.crosscheck.arguments.plain import text

Keys: TypeAlias = Sequence[Hashable] | pd.Index | None  # what a message calls each item of a field


@dataclass
class Fields:
    """Named arrays, and for each what its items are called in a message."""

    values: dict[str, Array] = field(default_factory=dict)
    labels: dict[str, tuple[str, Keys]] = field(default_factory=dict)
    monte_carlo: bool = False  # the p-values are counts of replicates

    def add(self, noun: str = "item", keys: Keys = None, /, **values: object) -> Self:
        """Add fields whose items are each a `noun`, known by `keys` or else by position."""
        for name, value in values.items():
            array = np.ravel(np.asarray(value))
            self.values[name] = text(array) if array.dtype.kind in "OUT" else array.astype(float)
            self.labels[name] = (noun, keys)
        return self


def sets(rows: Iterable[Ints]) -> list[str]:
    """Write each set of positions as R's sorted 1-based numbers."""
    return [" ".join(map(str, (np.sort(row) + 1).tolist())) for row in rows]


def attributes(result: object, *names: str) -> dict[str, object]:
    """Return some attributes of a result by name."""
    return {name: getattr(result, name) for name in names}

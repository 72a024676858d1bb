"""Telling whether inputs are the same within a tolerance, without keeping the inputs.

Each number is rounded to a step of a fine scale, and the steps are hashed. That alone would fail
for a number halfway between two steps, which the last bit can send either way. So the fingerprint
also keeps one bit for each number: whether its step was even or odd. A later number is rounded to
the nearest step of that parity. If it has moved by less than half a step, that is the same step,
wherever the number lay. If it has moved by more than one and a half, it is another.

For example, 6.49 steps round to 6, which is even. Later, 6.51 rounds to the nearest even step,
which is 6 again, while 8.0 gives 8.
"""

import hashlib
import json
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

import numpy as np

from arealstats.core.types import Array, Floats
from arealstats.crosscheck.arguments.plain import kind_of_node
from arealstats.crosscheck.tolerances import SAME_INPUT

# A step is 2^-34 of a number's size, but no less than 2^-42 of its vector's scale, which is the
# power of two above the largest value. Half a step thus covers SAME_INPUT. Records depend on these.
_STEP_BITS, _FLOOR_BITS = 34, 8
_LARGEST_WHOLE = 2.0**42  # beyond this, a few hundred units in the last place make half of 1


def _parts(node: object) -> Iterator[str | Floats]:
    """Flatten plain data into vectors of numbers that share a unit, and text for the rest."""
    if isinstance(node, dict):
        yield json.dumps(sorted(node))
        items, kind = dict(node), kind_of_node(node)
        if kind in ("points", "polygons"):
            items["x"] = np.concatenate([items["x"], items.pop("y")])
        elif kind == "matrix" and items["rows"] ** 2 > len(items["values"]):
            # It has more rows than columns, so each column is a variable with a unit of its own.
            items["values"] = list(np.reshape(items["values"], (-1, items["rows"])))
        for name in sorted(items):
            yield from _parts(items[name])
    elif isinstance(node, list):
        yield f"<{len(node)} items>"
        for item in node:
            yield from _parts(item)
    elif (array := np.ravel(np.asarray(node))).dtype.kind in "UOb":
        yield json.dumps(array.tolist(), default=str)
    else:
        # Missing and infinite values must be the same, and in the same places.
        values = array.astype(float)
        places = np.flatnonzero(~np.isfinite(values))
        yield json.dumps([len(values), places.tolist(), values[places].tolist()])
        yield np.delete(values, places)


def _scale_of(values: Floats) -> int | None:
    """Return the exponent of the power of two above all values, or None for whole numbers."""
    largest = np.abs(values).max(initial=0)
    if largest < _LARGEST_WHOLE and (values == np.rint(values)).all():
        return None
    return int(np.frexp(largest)[1])


def _in_steps(values: Floats, scale: int) -> Floats:
    """Measure values in steps. The inverse sinh is linear near 0 and logarithmic far from it."""
    with np.errstate(over="ignore"):  # only for values far larger than those recorded
        return np.ldexp(np.arcsinh(np.ldexp(values, _FLOOR_BITS - scale)), _STEP_BITS)


def _hash(parts: list[str | Floats], rounded: list[Floats]) -> str:
    state = hashlib.sha256(json.dumps([part for part in parts if isinstance(part, str)]).encode())
    for vector in rounded:
        state.update((vector + 0.0).astype("<f8").tobytes())  # adding 0 makes 0 of -0
    return state.hexdigest()[:24]


@dataclass(frozen=True)
class Fingerprint:
    """What a record keeps of its inputs.

    Attributes
    ----------
    hash : str
        Of the text, the whole numbers, and the steps of the other numbers.
    scales : tuple
        For each vector, the exponent of its scale, or None if it holds only whole numbers.
    parities : bytes
        A bit for each number that was measured in steps, which is 1 if its step was odd.
    """

    hash: str
    scales: tuple[int | None, ...]
    parities: bytes

    @classmethod
    def of(cls, tree: object) -> Self:
        """Take the fingerprint of plain data."""
        parts = list(_parts(tree))
        scales: list[int | None] = []
        rounded: list[Floats] = []
        odd: list[Array] = [np.empty(0, bool)]
        for values in (part for part in parts if not isinstance(part, str)):
            scales.append(scale := _scale_of(values))
            if scale is None:
                rounded.append(values)
            else:
                rounded.append(np.rint(_in_steps(values, scale)))
                odd.append(rounded[-1] % 2 == 1)
        return cls(_hash(parts, rounded), tuple(scales), np.packbits(np.concatenate(odd)).tobytes())

    def matches(self, tree: object) -> bool:
        """Tell whether plain data are those of this fingerprint, but for rounding."""
        parts = list(_parts(tree))
        vectors = [part for part in parts if not isinstance(part, str)]
        if len(vectors) != len(self.scales):
            return False
        parities = np.unpackbits(np.frombuffer(self.parities, np.uint8))
        rounded: list[Floats] = []
        for values, scale in zip(vectors, self.scales, strict=True):
            if scale is None:
                whole = np.rint(values)
                if (np.abs(values - whole) > SAME_INPUT.allowance(values, whole)).any():
                    return False
                rounded.append(whole)
            else:
                odd, parities = parities[: len(values)], parities[len(values) :]
                if len(odd) < len(values):
                    return False
                rounded.append(2 * np.rint((_in_steps(values, scale) - odd) / 2) + odd)
        return _hash(parts, rounded) == self.hash

"""The key of a call: a hash of its inputs, with fractions rounded to about ten digits.

Every record has a key, and older records have nothing else to tell their inputs by. The way in
which it is worked out must therefore never change.
"""

import hashlib
import itertools
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from arealstats.core.types import Array, Floats
from arealstats.crosscheck.arguments.plain import kind_of_node

_BITS = 33  # of a fraction's mantissa
_NEAR_AN_EDGE = 2.0**-46  # relative; at least 64 units in the last place
_RESIDUE = 1e-13  # of a vector's largest value
_MOST_ATTEMPTS = 256


class _Alternative(NamedTuple):
    """A value that some items of a vector may have been rounded to on another machine."""

    distance: float  # how far those items would have to move, relative to their size
    part: int
    items: Array
    value: float


def _parts(node: object) -> Iterator[bytes | Floats]:
    """Flatten plain data into its vectors of numbers, and bytes for everything else."""
    if isinstance(node, dict | list):
        items = sorted(node.items()) if isinstance(node, dict) else list(enumerate(node))
        yield repr([key for key, _ in items]).encode()
        for _, item in items:
            yield from _parts(item)
        return
    array = np.atleast_1d(np.asarray(node))
    yield f"<{len(array)}>".encode()
    yield repr(array.tolist()).encode() if array.dtype.kind in "UOb" else array.astype(float)


def _rounded(values: Floats) -> Floats:
    fraction, exponent = np.frexp(values)
    short = np.ldexp(np.rint(fraction * 2**_BITS), exponent - _BITS)
    rounded = np.where(values == np.rint(values), values, short) + 0.0  # which makes 0 of -0
    return np.where(np.isnan(values), np.nan, rounded)


def _hash(parts: list[bytes | Floats], changes: Iterable[_Alternative] = ()) -> str:
    """Hash parts that are already rounded, after making the `changes` to a copy."""
    parts = list(parts)
    for change in changes:
        vector = np.array(parts[change.part])
        vector[change.items] = change.value
        parts[change.part] = vector
    state = hashlib.sha256()
    for part in parts:
        state.update(part if isinstance(part, bytes) else part.astype("<f8").tobytes())
    return state.hexdigest()[:24]


def _all_rounded(parts: Iterable[bytes | Floats]) -> list[bytes | Floats]:
    return [part if isinstance(part, bytes) else _rounded(part) for part in parts]


def _residues(values: Floats) -> Array:
    """Mark the fractions so small beside the other values that they may be only rounding."""
    sizes = np.abs(np.where(np.isfinite(values), values, 0.0))
    return (sizes != np.rint(sizes)) & (sizes < _RESIDUE * sizes.max(initial=0))


def _alternatives(part: int, values: Floats) -> Iterator[_Alternative]:
    """Find the residues that may have been 0, and the fractions that may have rounded otherwise."""
    values = np.where(np.isfinite(values), values, 0.0)
    if (residues := _residues(values)).any():
        yield _Alternative(0.0, part, residues, 0.0)
    fractions = np.where(values != np.rint(values), values, 0.0)
    inner, outer = (_rounded(fractions * (1 + side * _NEAR_AN_EDGE)) for side in (-1, 1))
    for value in np.unique(values[inner != outer]):
        items = np.flatnonzero(values == value)  # equal values are taken to have moved together
        one, other = inner[items[0]], outer[items[0]]
        distance = abs((one + other) / 2 / value - 1)
        yield _Alternative(distance, part, items, other if _rounded(value) == one else one)


def key_of(tree: object) -> str:
    """Return the key of plain data."""
    return _hash(_all_rounded(_parts(tree)))


def has_key(tree: object, key: str) -> bool:
    """Tell whether plain data have this key, or would have it but for their last bits.

    A hash cannot be compared within a tolerance, so this tries the likeliest ways in which another
    machine could have rounded the data. It cannot guess a residue that machine had, such as
    2.5e-17 where this one has 0.
    """
    parts = list(_parts(tree))
    rounded = _all_rounded(parts)
    if _hash(rounded) == key:
        return True
    vectors = [(k, part) for k, part in enumerate(parts) if not isinstance(part, bytes)]
    found = [alternative for k, vector in vectors for alternative in _alternatives(k, vector)]
    found.sort(key=lambda alternative: alternative.distance)
    choices = itertools.chain.from_iterable(
        itertools.combinations(found, count) for count in range(1, len(found) + 1)
    )
    return any(_hash(rounded, c) == key for c in itertools.islice(choices, _MOST_ATTEMPTS))


def _has_cancelled_cell(values: Floats, rows: int) -> bool:
    """Tell whether a square matrix of fractions is 0 somewhere off its diagonal."""
    finite = values[np.isfinite(values)]
    if len(values) != rows**2 or (finite == np.rint(finite)).all():
        return False
    zeros = np.reshape(values == 0, (rows, rows))
    return bool(zeros.sum() > zeros.diagonal().sum())


def hinges_on_rounding(tree: object) -> bool:
    """Tell whether the same data may well have had a key that `has_key` cannot find.

    That is so if they hold a residue, which is another residue on another machine. It is also so
    for a 0 in a square matrix of fractions, such as `graph_distance_weights` gives: the linear
    algebra of another processor may have left a residue there.
    """
    if isinstance(tree, dict):
        if kind_of_node(tree) == "matrix" and _has_cancelled_cell(tree["values"], tree["rows"]):
            return True
        return any(hinges_on_rounding(item) for item in tree.values())
    if isinstance(tree, list):
        return any(hinges_on_rounding(item) for item in tree)
    values = np.ravel(np.asarray(tree))
    return values.dtype.kind == "f" and bool(_residues(values).any())

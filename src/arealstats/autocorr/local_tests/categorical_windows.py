"""Join counts within the window of one area and its neighbours (Boots 2003).

The members are black if they have the area's own category, and otherwise white.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from arealstats.core.alignment.ids import Positions
from arealstats.core.arithmetic import high_and_low, r_sum, r_sums
from arealstats.core.types import Array, Bools, Floats
from arealstats.neighbours.structure import Neighbours
from arealstats.weights.structure import Weights
from arealstats.weights.styles import styled


def chi_square(observed: Array, expected: Floats) -> Floats:
    """Add up Pearson's terms along the first axis, without those that are 0/0."""
    with np.errstate(all="ignore"):
        terms = (observed - expected) ** 2 / expected
    terms[np.isnan(terms)] = 0
    return r_sums(terms.T.ravel(), np.arange(0, terms.size + 1, len(terms)))


class Joins(NamedTuple):
    """For each colouring: the counts of BB, WW and BW joins, their deviates, and a chi-square."""

    counts: Floats
    z: Floats
    chi: Floats


@dataclass(frozen=True)
class Window:
    """An area and its neighbours, with the links among them in the style of the whole map."""

    centre: int  # the area's own place in the window
    weights: Weights

    def _constants(self, adjust_n: bool) -> tuple[float, float, float, float]:
        """Return n, S0, S1 and S2, rounded as in R, where replicates tie or not by the last bit."""
        nb, w = self.weights.neighbours, self.weights.values
        dense = np.zeros((len(nb), len(nb)))
        dense[nb.origins, nb.indices] = w
        s1 = np.cumsum(np.column_stack([w * w, w * dense[nb.indices, nb.origins]]))[-1]
        s2 = r_sum((r_sums(w, nb.indptr) + np.bincount(nb.indices, w, len(nb))) ** 2)
        n = len(nb) - nb.islands.sum() if adjust_n else len(nb)
        return float(n), r_sum(w), s1, s2

    def joins(self, black: Bools, adjust_n: bool) -> Joins:
        """Test colourings, one per column and the observed last, as under nonfree sampling."""
        nb, (high, low) = self.weights.neighbours, high_and_low(self.weights.values)
        first, second = black[nb.origins], black[nb.indices]
        kinds = (first & second, ~first & ~second, first & ~second, ~first & second)
        bb, ww, bw, wb = ((high @ kind + low @ kind) / 2 for kind in kinds)
        counts, (n, s0, s1, s2) = np.array([bb, ww, bw + wb]), self._constants(adjust_n)
        sizes = np.array([black.sum(axis=0), (~black).sum(axis=0)], float)
        two, three = np.float64(n * (n - 1)), np.float64(n * (n - 1) * (n - 2))
        pairs, mixed, apart = sizes * (sizes - 1), sizes[0] * sizes[1], s0 * s0 + s1 - s2
        with np.errstate(all="ignore"):
            same = (
                s1 * pairs / two
                + (s2 - 2 * s1) * sizes * (sizes - 1) * (sizes - 2) / three
                + apart * sizes * (sizes - 1) * (sizes - 2) * (sizes - 3) / (three * (n - 3))
            )
            other = (
                2 * s1 * mixed / two
                + (s2 - 2 * s1) * mixed * (len(nb) - 2) / three
                + 4 * apart * (pairs[0] * pairs[1]) / (three * (n - 3))
            )
            mean = np.vstack([s0 * pairs / (2 * two), s0 * mixed / two])
            z = (counts - mean) / np.sqrt(np.vstack([same, other]) / 4 - mean**2)
        # An observed count with no variance differs from its mean only by rounding, so it has no z.
        cannot_vary = np.isinf(z) & (np.abs(counts - mean) <= 1e-12 * mean)
        z[cannot_vary[:, -1], -1] = np.nan
        return Joins(counts, z, chi_square(counts, mean))


def windows(weights: Weights) -> Iterator[tuple[int, Window]]:
    """Yield each area that has neighbours, with its window."""
    nb, place = weights.neighbours, np.full(len(weights), -1)
    for area in np.flatnonzero(nb.counts):
        members = np.sort(np.append(nb.indices[nb.indptr[area] : nb.indptr[area + 1]], area))
        place[members] = np.arange(len(members))
        links = np.concatenate([np.arange(nb.indptr[k], nb.indptr[k + 1]) for k in members])
        links = links[place[nb.indices[links]] >= 0]
        bounds = np.searchsorted(place[nb.origins[links]], np.arange(len(members) + 1))
        inner = Neighbours(bounds, place[nb.indices[links]], Positions(len(members)))
        general = None if weights.general is None else weights.general[links]
        yield int(area), Window(int(place[area]), styled(inner, general, weights.style, True))
        place[members] = -1

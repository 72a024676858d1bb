"""Local permutation of one variable on the fast stream, with drawing and reading interleaved.

Reading a drawn value waits on memory, and drawing keeps the vector units busy, so together they
take little longer than either. The draws and the sums are those of `kernels.py`.
"""

from collections.abc import Callable, Sequence

import numpy as np
from llvmlite import ir
from numba import types
from numba.core.base import BaseContext
from numba.core.typing import Context, Signature
from numba.extending import intrinsic

from arealstats.autocorr.conditional.kernels import Design, summarise
from arealstats.core.kernels.jit import inline, kernel
from arealstats.core.kernels.vectors import Vectors, prefetch
from arealstats.core.types import Floats, Ints
from arealstats.random.counter import GAMMA, MIXING, lane_start

_WIDTH, _AHEAD = 16, 4  # draws in a vector, and the vectors by which drawing leads reading
u64 = np.uint64


@intrinsic
def _draw_row(
    _: Context,
    picks: types.Array,
    row: types.Integer,
    start: types.Integer,
    others: types.Integer,
    area: types.Integer,
) -> tuple[Signature, Callable[..., None]]:
    """Write one vector of `fill_lane`'s draws, stepping over the area itself."""

    def generate(
        context: BaseContext, b: ir.IRBuilder, signature: Signature, arguments: Sequence[ir.Value]
    ) -> None:
        v, word, short = Vectors(context, b, _WIDTH), ir.IntType(64), ir.IntType(32)
        _, row, start, others, area = arguments

        def constant(value: int) -> ir.Constant:
            return ir.VectorType(word, _WIDTH)([value] * _WIDTH)

        # The same steps as `_mix` and then `_below` in `random/counter.py`, on a whole vector.
        steps = ir.VectorType(word, _WIDTH)([int(GAMMA) * k % 2**64 for k in range(_WIDTH)])
        z = b.add(v.spread(b.add(start, b.mul(row, word(int(GAMMA) * _WIDTH % 2**64)))), steps)
        for shift, factor in MIXING:
            z = b.mul(b.xor(z, b.lshr(z, constant(int(shift)))), constant(int(factor)))
        z = b.xor(z, b.lshr(z, constant(31)))
        size = b.and_(v.spread(others), constant(2**32 - 1))
        middle = b.and_(b.lshr(z, constant(16)), constant(0xFFFF))
        fraction = b.lshr(b.mul(middle, size), constant(16))
        drawn = b.lshr(b.add(b.mul(b.lshr(z, constant(32)), size), fraction), constant(32))
        drawn = b.trunc(drawn, ir.VectorType(short, _WIDTH))
        past = b.zext(b.icmp_unsigned(">=", drawn, v.spread(b.trunc(area, short))), drawn.type)
        v.store(v.pointers(signature.args[:1], arguments)[0], row, b.add(drawn, past))

    return types.void(picks, types.int64, types.uint64, types.int64, types.int64), generate


@inline
def _read_draws(
    values: Floats, start: int, area: int, rows: int, picks: Ints, terms: Floats
) -> None:
    for row in range(_AHEAD):
        _draw_row(picks, row, start, len(values) - 1, area)
    for row in range(rows):
        _draw_row(picks, row + _AHEAD, start, len(values) - 1, area)
        first = u64(row * _WIDTH)
        for k in range(_WIDTH):
            prefetch(values, picks[first + u64((_AHEAD - 1) * _WIDTH + k)])
            terms[first + u64(k)] = values[picks[first + u64(k)]]


@kernel
def run_interleaved(
    design: Design, key: int, areas: Ints, most: int, observed: Floats, out: Floats
) -> None:
    """Summarise some areas, none of which needs more than `most` draws."""
    picks, terms = np.empty(most + (_AHEAD + 1) * _WIDTH, np.uint32), np.empty(most + _WIDTH)
    values, sums = design.values[0], np.empty(design.nsim)
    for area in areas:
        first, links, own = (
            design.indptr[area],
            design.indptr[area + 1] - design.indptr[area],
            values[area],
        )
        _read_draws(
            values, lane_start(key, area), area, -(-links * design.nsim // _WIDTH), picks, terms
        )
        sums[:] = 0.0
        for link in range(links):
            w, drawn = design.w[first + link], terms[link * design.nsim :]
            if design.keep_self and design.indices[first + link] == area:
                for s in range(design.nsim):
                    sums[s] += w * own
            elif design.squared_gap:
                for s in range(design.nsim):
                    sums[s] += w * (own - drawn[s]) ** 2
            else:
                for s in range(design.nsim):
                    sums[s] += w * drawn[s]
        times, over = design.times[area], design.over[area]
        for s in range(design.nsim):
            sums[s] = times * sums[s] / over
        summarise(sums, observed[area], design.margins[area], out[area])

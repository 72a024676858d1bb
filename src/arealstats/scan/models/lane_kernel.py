"""The vector kernel that takes a tile of replicates through a block's runs.

Its inner loop is written in LLVM's vector types, since only so do the running sums stay in
registers. LLVM fits them to whatever vectors the processor has.
"""

from collections.abc import Callable, Sequence

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.base import BaseContext
from numba.core.typing import Context, Signature
from numba.cpython.unsafe.numbers import trailing_zeros
from numba.extending import intrinsic

from arealstats.core.kernels.jit import kernel
from arealstats.core.kernels.vectors import Vectors
from arealstats.core.types import Array, Floats, Ints, Word
from arealstats.scan.models import lane_plans as p
from arealstats.scan.models.lane_plans import FIRST, LANES, LENGTH, SOURCE, allowed_departure
from arealstats.scan.models.ratios import Rule, improved
from arealstats.scan.zones.families import Block


def _stepper(low: bool) -> Callable[..., Word]:
    """Make the function that takes one run, and returns a bit for each lane past its bound."""

    def generate(
        context: BaseContext,
        builder: ir.IRBuilder,
        signature: Signature,
        arguments: Sequence[ir.Value],
    ) -> ir.Value:
        v = Vectors(context, builder, LANES)
        rows, areas, sums, lanes, runs, bounds = v.pointers(signature.args[:6], arguments)
        run, bound = v.row(runs, arguments[6], 4), v.row(bounds, arguments[6], 6)
        first, length = v.item(run, FIRST), v.item(run, LENGTH)
        start = v.load(rows, v.item(areas, first))
        total, peak, dip = (cgutils.alloca_once_value(builder, start) for _ in range(3))
        with cgutils.for_range(builder, length, start=ir.Constant(length.type, 1)) as loop:
            row = v.load(rows, v.item(areas, builder.add(first, loop.index)))
            builder.store(now := v.add(builder.load(total), row), total)
            builder.store(v.most(builder.load(peak), now), peak)
            if low:
                builder.store(v.least(builder.load(dip), now), dip)
        before = v.load(sums, v.item(run, SOURCE))
        allowed, shift = v.load(lanes, 0), v.load(lanes, 1)

        def reached(place: ir.Value) -> ir.Value:
            return v.add(before, v.cast(builder.load(place), before))

        def term(column: int, factor: ir.Value | None = None) -> ir.Value:
            value = v.spread(v.item(bound, column))
            return value if factor is None else builder.fmul(value, factor)

        v.store(sums, v.item(run, p.TARGET), reached(total))
        moved = term(p.LOW_SHARE, shift), term(p.HIGH_SHARE, shift)
        limit = v.add(v.add(term(p.UP), v.least(*moved)), term(p.UP_SPREAD, allowed))
        hits = builder.fcmp_ordered(">", v.cast(reached(peak), limit), limit)
        if low:
            limit = builder.fsub(v.add(term(p.DOWN), v.most(*moved)), term(p.DOWN_SPREAD, allowed))
            hits = builder.or_(hits, builder.fcmp_ordered("<", v.cast(reached(dip), limit), limit))
        return builder.bitcast(hits, ir.IntType(LANES))

    @intrinsic
    def step(
        _: Context,
        rows: types.Array,
        areas: types.Array,
        sums: types.Array,
        lanes: types.Array,
        runs: types.Array,
        bounds: types.Array,
        run: types.Integer,
    ) -> tuple[Signature, Callable[..., ir.Value]]:
        return types.uint64(rows, areas, sums, lanes, runs, bounds, types.int64), generate

    return step


_high_step, _two_sided_step = _stepper(False), _stepper(True)


@kernel
def sweep(
    rule: Rule,
    block: Block,
    base: Floats,
    centres: Floats,
    runs: Ints,
    bounds: Array,
    rows: Array,
    sums: Array,
    totals: Floats,
    best: Floats,
) -> None:
    """Raise the best score of each replicate in a tile.

    `rows` holds `LANES` departures per area. `sums` holds `LANES` running totals per slot; slot 0
    stays zero.
    """
    areas, factors = block.areas, block.factors
    # The two rows hold each lane's allowed departure, and the shift of its total.
    lanes = np.full((2, LANES), np.nan, bounds.dtype)
    for lane in range(len(best)):
        lanes[0, lane] = allowed_departure(rule, totals[lane], best[lane])
        lanes[1, lane] = totals[lane] - rule.total
    for run in range(len(runs)):
        if rule.low:
            hits = _two_sided_step(rows, areas, sums, lanes, runs, bounds, run)
        else:
            hits = _high_step(rows, areas, sums, lanes, runs, bounds, run)
        while hits:
            lane, hits = int(np.int64(trailing_zeros(hits))), hits & (hits - np.uint64(1))
            departure, top = float(sums[runs[run, SOURCE] * LANES + lane]), best[lane]
            for step in range(runs[run, FIRST], runs[run, FIRST] + runs[run, LENGTH]):
                departure += rows[areas[step] * LANES + lane]
                if factors[step] > 0:
                    needed = top / factors[step] * (1 - 1e-15)
                    score = improved(
                        rule, centres[step] + departure, base[step], totals[lane], needed
                    )
                    top = max(top, score * factors[step]) if score > needed else top
            if top > best[lane]:
                best[lane], lanes[0, lane] = top, allowed_departure(rule, totals[lane], top)

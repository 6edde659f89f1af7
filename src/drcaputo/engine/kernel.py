"""The compiled loop that runs a recurrence in blocks of samples.

Its matrix products are written out in vector instructions. Unlike BLAS they start no threads,
skip the empty half of a triangle, and add in one fixed order however the samples are chunked.
"""

from typing import Any

import numba
import numpy as np
from llvmlite import binding, ir
from numba.core import cgutils
from numba.extending import intrinsic

from drcaputo.arrays import Floats
from drcaputo.engine.jit import INT, helper, kernel, reads, writes

BLOCK = 32  # samples between updates of the state
PANEL = 16  # blocks worked on together, so that they stay in the fastest cache
ROWS = 4  # a tile of ROWS × WIDTH sums fills eight vector registers
WIDTH = 16 if binding.get_host_cpu_features().get("avx512f") else 8

_SMALLEST_NORMAL = float(np.finfo(np.float64).tiny)


@intrinsic  # type: ignore[untyped-decorator]
def _add_tile(_: Any, c: Any, a: Any, b: Any, stride: Any, row: Any, col: Any, depth: Any) -> Any:
    """Add a[row:, :depth] @ b[:depth, col:] to the tile of c whose corner is at (row, col).

    The rows of a start stride elements apart, and may overlap.
    """

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
        c, a, b = (
            context.make_array(signature.args[i])(context, builder, args[i]) for i in range(3)
        )
        stride, row, col, depth = args[3:]
        vector = ir.VectorType(ir.DoubleType(), WIDTH)
        fused = cgutils.get_or_insert_function(
            builder.module, ir.FunctionType(vector, [vector] * 3), f"llvm.fmuladd.v{WIDTH}f64"
        )
        lane_zero = ir.Constant(ir.VectorType(ir.IntType(32), WIDTH), None)

        def element(array: Any, i: Any, step: Any, j: Any) -> Any:
            return builder.gep(array.data, [builder.add(builder.mul(i, step), j)])

        def run_of(array: Any, i: Any) -> Any:
            start = element(array, i, builder.extract_value(array.shape, 1), col)
            return builder.bitcast(start, vector.as_pointer())

        def load(pointer: Any) -> Any:
            return builder.load(pointer, typ=vector, align=8)

        rows = [builder.add(row, row.type(i)) for i in range(ROWS)]
        sums = [cgutils.alloca_once_value(builder, load(run_of(c, i))) for i in rows]
        with cgutils.for_range(builder, depth) as loop:
            right = load(run_of(b, loop.index))
            for i, total in zip(rows, sums, strict=True):
                left = builder.load(element(a, i, stride, loop.index))
                left = builder.insert_element(vector(None), left, ir.IntType(32)(0))
                left = builder.shuffle_vector(left, left, lane_zero)
                builder.store(builder.call(fused, [left, right, builder.load(total)]), total)
        for i, total in zip(rows, sums, strict=True):
            builder.store(builder.load(total), run_of(c, i), align=8)

    return numba.void(c, a, b, INT, INT, INT, INT), generate


@helper
def _copy(source: Floats, target: Floats, count: int) -> None:
    for i in range(count):
        target[i] = source[i]


@helper
def _clear(target: Floats, count: int) -> None:
    for i in range(count):
        target[i] = 0.0


@helper
def _difference(samples: Floats, order: int, inputs: Floats, count: int) -> None:
    if order == 0:
        _copy(samples, inputs, count)
    elif order == 1:
        for i in range(count):
            inputs[i] = samples[i + 1] - samples[i]
    else:
        for i in range(count):
            inputs[i] = (samples[i + 2] - samples[i + 1]) - (samples[i + 1] - samples[i])


@helper
def _leap(change: Floats, state: Floats, lost: Floats, gained: Floats) -> None:
    """Move the state on by a block, and leave its old value in gained."""
    size, _, modes = change.shape
    for i in range(size):
        for j in range(size):
            target, source, factor = gained[i * modes :], state[j * modes :], change[i, j]
            for m in range(modes):
                target[m] += factor[m] * source[m]
    for m in range(gained.size):
        # A slow mode changes by less than its last digit, so keep what rounding drops.
        old, increment = state[m], gained[m] + lost[m]
        new = old + increment
        faded = abs(new) < _SMALLEST_NORMAL  # subnormal numbers are slow on many processors
        lost[m] = 0.0 if faded else increment - (new - old)
        state[m] = 0.0 if faded else new
        gained[m] = old


@kernel(reads(2), reads(2), reads(2), reads(3), INT, writes(2), INT, reads(2), INT, writes(2))
def run_blocks(
    through: Floats,
    into: Floats,
    out_of: Floats,
    change: Floats,
    differences: int,
    carry: Floats,
    pending: int,
    samples: Floats,
    first: int,
    out: Floats,
) -> bool:
    """Fill out[:, first:] from samples[:, first:], and say whether all of it is finite.

    A block's outputs are inputs @ through + state @ out_of, and its inputs add inputs @ into to
    the state. A row of carry holds the state at the start of the unfinished block, its rounding
    error, the samples that the block looks back on, and the block's pending samples.
    """
    window, width = into.shape
    back = window - BLOCK
    lead = back + differences
    recent = np.empty(lead + PANEL * BLOCK)
    inputs = np.empty(back + PANEL * BLOCK)
    states = np.empty((PANEL, width))
    outputs = np.empty((PANEL, BLOCK))
    flat_states, flat_outputs = states.reshape(-1), outputs.reshape(-1)
    finite = True

    for channel in range(samples.shape[0]):
        state, lost, kept = carry[channel], carry[channel, width:], carry[channel, 2 * width :]
        at, held = first, pending
        while at < samples.shape[1]:
            fresh = min(samples.shape[1] - at, PANEL * BLOCK - held)
            count = held + fresh
            whole = count // BLOCK
            rows = (count + ROWS * BLOCK - 1) // (ROWS * BLOCK) * ROWS
            _copy(kept, recent, lead + held)
            _copy(samples[channel, at:], recent[lead + held :], fresh)
            _difference(recent, differences, inputs, back + count)
            _clear(inputs[back + count :], rows * BLOCK - count)
            _clear(flat_states, rows * width)
            _clear(flat_outputs, rows * BLOCK)

            for col in range(0, width, WIDTH):
                for row in range(0, whole, ROWS):
                    _add_tile(states, inputs, into, BLOCK, row, col, window)
            for row in range(whole):
                _leap(change, state, lost, states[row])
            if whole < rows:
                _copy(state, states[whole], width)
            for col in range(0, BLOCK, WIDTH):
                for row in range(0, rows, ROWS):
                    _add_tile(outputs, states, out_of, width, row, col, out_of.shape[0])
                    _add_tile(outputs, inputs, through, BLOCK, row, col, back + col + WIDTH)

            source, target = flat_outputs[held:], out[channel, at:]
            for i in range(fresh):
                target[i] = source[i]
                finite &= abs(source[i]) < np.inf
            at, held = at + fresh, count % BLOCK
            _copy(recent[whole * BLOCK :], kept, lead + held)
    return finite

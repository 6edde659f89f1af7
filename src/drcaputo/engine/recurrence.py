"""A linear time-invariant recurrence, and the matrices that run it a block at a time."""

from dataclasses import dataclass

import numpy as np

from drcaputo.arrays import Floats, extrapolate_back


@dataclass(frozen=True)
class Recurrence:
    """Independent modes, each with a small state x, driven by differences u of the samples.

    For k = 1, 2, ..., with sums over the taps i and, in the output, over the modes::

        out[k] = readout · x + Σ direct[i] u[k - i]
        x     += change @ x + Σ drive[i] u[k - i]

    Giving the change of x, not its next value, keeps the digits of a slow mode's decay.
    """

    change: Floats  # (modes, size, size)
    drive: Floats  # (taps, modes, size)
    readout: Floats  # (modes, size)
    direct: Floats  # (taps,)
    initial: Floats  # (modes, size): x starts as this times the first sample
    differences: int  # u is this backward difference of the samples: 0, 1 or 2
    degree: int  # of the polynomial that supplies samples before the first


class Filter:
    """Runs a recurrence over rows of samples. It holds no state, so threads may share it.

    The state between chunks is a *carry*, one row per channel, and a count of pending samples.
    """

    def __init__(self, recurrence: Recurrence) -> None:
        from drcaputo.engine.kernel import BLOCK, WIDTH, run_blocks

        self.recurrence = recurrence
        self.block = BLOCK
        self._kernel = run_blocks
        taps, modes, size = recurrence.drive.shape
        self._lead = taps - 1 + recurrence.differences
        self._used = modes * size
        self._width = (max(self._used, 1) + WIDTH - 1) // WIDTH * WIDTH

        # From here on the modes lie along the last axis, where loops over them vectorise.
        changes = _repeated_changes(recurrence.change.transpose(1, 2, 0), BLOCK)
        powers = changes[:-1] + np.eye(size)[:, :, None]
        seen = np.einsum("mi,kijm->kjm", recurrence.readout, powers)
        driven = np.einsum("kijm,tmj->tkim", powers[::-1], recurrence.drive)
        response = np.zeros((taps, 2 * BLOCK))  # by lag, and zero at negative lags
        response[:, 0] = recurrence.direct
        response[:, 1:BLOCK] = np.einsum("kjm,tmj->tk", seen[:-1], recurrence.drive)
        lags = np.arange(BLOCK) - np.arange(BLOCK)[:, None]

        through = _aligned_zeros(taps - 1 + BLOCK, BLOCK)
        into = _aligned_zeros(taps - 1 + BLOCK, self._width)
        out_of = _aligned_zeros(self._used, BLOCK)
        for tap in range(taps):
            inputs = slice(taps - 1 - tap, taps - 1 - tap + BLOCK)
            through[inputs] += response[tap, lags]
            into[inputs, : self._used] += driven[tap].reshape(BLOCK, self._used)
        out_of[:] = seen.reshape(BLOCK, self._used).T
        self._fixed = (through, into, out_of, changes[-1].copy(), recurrence.differences)

    def run(self, samples: Floats, out: Floats) -> None:
        """Fill out, which may be samples itself. The first output is zero."""
        self.advance(self.start(samples), 0, samples, 1, out)
        out[:, 0] = 0.0

    def start(self, samples: Floats) -> Floats:
        """Return the carry that follows the first sample. It reads degree + 1 samples."""
        earlier = extrapolate_back(samples, self.recurrence.degree, self._lead - 1)
        state = samples[:, :1, None] * self.recurrence.initial
        return self.pack(state, np.zeros_like(state), np.hstack([earlier, samples[:, :1]]))

    def advance(self, carry: Floats, pending: int, samples: Floats, first: int, out: Floats) -> int:
        """Fill out[:, first:], update carry in place, and return the new pending count."""
        if not self._kernel(*self._fixed, carry, pending, samples, first, out):
            raise FloatingPointError
        return (pending + samples.shape[1] - first) % self.block

    def pack(self, state: Floats, lost: Floats, lead: Floats) -> Floats:
        """Return a carry with nothing pending, from states shaped (channels, modes, size)."""
        carry = np.zeros((len(lead), 2 * self._width + self._lead + self.block))
        for at, part in ((0, state), (self._width, lost)):
            carry[:, at : at + self._used] = part.swapaxes(1, 2).reshape(len(lead), self._used)
        carry[:, 2 * self._width : -self.block] = lead
        return carry

    def unpack(self, carry: Floats, pending: int) -> tuple[Floats, Floats, Floats, Floats]:
        """Return the arguments of `pack`, and the pending samples that follow them."""
        shape = (len(carry), *self.recurrence.readout.shape[::-1])
        state, lost = (
            carry[:, at : at + self._used].reshape(shape).swapaxes(1, 2) for at in (0, self._width)
        )
        lead = carry[:, 2 * self._width : -self.block]
        return state, lost, lead, carry[:, -self.block :][:, :pending]


def _repeated_changes(change: Floats, count: int) -> Floats:
    """Return (I + change)ᵏ - I for k = 0, ..., count, a power of two, without ever adding I."""
    changes = np.zeros((count + 1, *change.shape))
    changes[1] = change
    k = 1
    while k < count:
        known = changes[1 : k + 1]
        product = np.einsum("kijm,jlm->kilm", known, changes[k])
        changes[k + 1 : 2 * k + 1] = known + changes[k] + product
        k *= 2
    return changes


def _aligned_zeros(rows: int, cols: int) -> Floats:
    """Return a matrix that starts on a cache line, so that no vector load straddles two."""
    spare = np.zeros(rows * cols + 8)
    start = -spare.ctypes.data % 64 // 8
    return spare[start : start + rows * cols].reshape(rows, cols)

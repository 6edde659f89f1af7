"""Timing a call while other jobs share the machine."""

import time
import timeit
from collections.abc import Callable


def cpu_seconds(work: Callable[[], object], repeat: int) -> float:
    """Return the least processor time of `repeat` calls, which leaves out waiting for a core."""
    return min(timeit.repeat(work, timer=time.process_time, repeat=repeat, number=1))

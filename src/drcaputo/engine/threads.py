"""Sharing channels among threads."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from queue import SimpleQueue

# Below this many samples in all, starting a thread costs about what it saves.
_WORTH_A_THREAD = 2**17
# Work arrays are sized by the group, so this bounds them.
_LARGEST_GROUP = 512
# With several groups each, a thread on a faster core takes more of the work.
_GROUPS_PER_THREAD = 4


def thread_count() -> int:
    """Return the least of the usable cores, NUMBA_NUM_THREADS and OMP_NUM_THREADS."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    limits = [cores or 1]
    for name in ("NUMBA_NUM_THREADS", "OMP_NUM_THREADS"):
        value = os.environ.get(name, "").split(",")[0].strip()  # OpenMP allows a list
        if value.isdecimal() and int(value) > 0:
            limits.append(int(value))
    return min(limits)


def for_channels(work: Callable[[slice], None], channels: int, length: int) -> None:
    """Call work on slices that cover the channels, on several threads where that pays.

    The threads end with the call, so a process may fork at any time between calls.
    """
    threads = min(channels, channels * length // _WORTH_A_THREAD)
    threads = min(threads, thread_count()) if threads > 1 else 1
    shares = threads * _GROUPS_PER_THREAD if threads > 1 else 1
    size = max(1, min(_LARGEST_GROUP, -(-channels // shares)))
    groups: SimpleQueue[slice | None] = SimpleQueue()
    for start in range(0, channels, size):
        groups.put(slice(start, start + size))

    def drain() -> None:
        groups.put(None)  # each thread brings the mark that stops one
        while group := groups.get():
            work(group)

    if threads == 1:
        return drain()
    with ThreadPoolExecutor(threads - 1) as pool:
        others = [pool.submit(drain) for _ in range(threads - 1)]
        drain()
        for other in others:
            other.result()

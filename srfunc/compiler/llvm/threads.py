"""Blocks of points on several threads. A ctypes call releases the GIL, so they run in parallel."""

from __future__ import annotations

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

_pool: ThreadPoolExecutor | None = None


def _forget_pool() -> None:
    global _pool
    _pool = None


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_forget_pool)  # a child has the pool but not its threads


def thread_count() -> int:
    """OMP_NUM_THREADS, read at every call, or else the processors that this process may use."""
    setting = os.environ.get("OMP_NUM_THREADS", "").split(",")[0].strip()
    if setting.isdecimal() and int(setting) > 0:
        return int(setting)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def all_blocks(work: Callable[[int, int], bool], count: int, block: int) -> bool:
    """Call work(first, last) on `count` points, in multiples of `block`; true if every call was."""
    global _pool
    threads = min(thread_count(), count // block)
    block *= 4 if threads <= 1 else 1  # with nothing to share out, fewer calls are quicker
    starts = iter(range(0, count, block))

    def take_blocks() -> bool:
        return all([work(first, min(first + block, count)) for first in starts])  # noqa: C419 (none may be skipped)

    helpers = []
    for _ in range(threads - 1):
        _pool = _pool or ThreadPoolExecutor(256, "srfunc")  # a limit: threads start only when needed
        try:
            helpers.append(_pool.submit(take_blocks))
        except RuntimeError:  # no new threads, as during shutdown: this one does the work
            break
    try:
        mine = take_blocks()
    finally:
        # The helpers write into the caller's memory, so they must end before it can be freed.
        theirs = [helper.result() for helper in helpers]
    return mine and all(theirs)

"""Lets a caller stop, and give threads to, a long calculation. No result depends on either."""

import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from typing import NamedTuple, TypeVar

MICROSECOND = 1e-6
"""Costs are rough times, in seconds of one core."""

Item = TypeVar("Item")
Result = TypeVar("Result")


class _Supervisor(NamedTuple):
    check: Callable[[], None] | None
    threads: int | None


_UNSUPERVISED = _Supervisor(None, None)
_supervisor = ContextVar("supervisor", default=_UNSUPERVISED)


@contextmanager
def supervised(
    *, check: Callable[[], None] | None = None, threads: int | None = None
) -> Iterator[None]:
    """Inside the block, long loops call `check`, which may raise, and use `threads` threads."""
    token = _supervisor.set(_Supervisor(check, threads))
    try:
        yield
    finally:
        _supervisor.reset(token)


def with_threads(threads: int | None) -> AbstractContextManager[None]:
    """Inside the block, long loops use this many threads, and are checked as before."""
    check, before = _supervisor.get()
    return supervised(check=check, threads=threads or before)


def supervise_thread(check: Callable[[], None]) -> None:
    """For a pool's initializer: long loops on this thread call `check`."""
    _supervisor.set(_Supervisor(check, None))


def thread_count() -> int:
    return _supervisor.get().threads or _usable_cores()


def checkpoint() -> None:
    check = _supervisor.get().check
    if check is not None:
        check()


def in_parallel(work: Callable[[Item], Result], items: Sequence[Item]) -> list[Result]:
    """`work` on each item, in order. Pays only when `work` is a kernel that releases the GIL."""
    check = _supervisor.get().check

    def checked(item: Item) -> Result:
        if check is not None:
            check()
        return work(item)

    threads = min(thread_count(), len(items))
    if threads <= 1:
        return [checked(item) for item in items]
    with ThreadPoolExecutor(threads) as pool:
        return list(pool.map(checked, items))


def _usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1

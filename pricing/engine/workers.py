"""Runs tasks on this machine's cores, or on an executor. No result depends on where."""

import hashlib
import math
import multiprocessing
import signal
import threading
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import (
    FIRST_COMPLETED,
    BrokenExecutor,
    CancelledError,
    Executor,
    ThreadPoolExecutor,
    wait,
)
from contextlib import ExitStack, closing, suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any, NamedTuple, Protocol

from pricing.engine.tasks import Cost
from pricing.errors import WorkerError, require
from pricing.supervision import checkpoint, supervise_thread, thread_count, with_threads

Finished = Generator[tuple[int, list[Any]], None, None]
"""Each batch's index and results, as it ends."""

# These are in seconds of one core, as the tasks estimate them.
_LEAST_FOR_THREADS = 0.02
_LEAST_FOR_A_PROCESS = 3.0  # one takes about two seconds to start
_LONGEST_BATCH = 0.5

_LEAST_BATCHES = 16
_POLL_SECONDS = 0.05
_IDLE_SECONDS = 10  # after which a process ends, even if its parent was killed
_BYTES_OF_A_PROCESS = 400 * 2**20
_MEMORY_FILES = (
    ("memory.max", "memory.current"),
    ("memory/memory.limit_in_bytes", "memory/memory.usage_in_bytes"),
)


class Task(Protocol):
    """Work on some trades, such as valuing or explaining them. It and its result pickle."""

    @property
    def cost(self) -> Cost: ...

    def __len__(self) -> int: ...

    def run(self) -> Any: ...


class Batch(NamedTuple):
    tasks: list[Task]
    build: str | None = None
    """That of the sender, if the batch may leave its process."""
    threads: int | None = None

    def run(self) -> list[Any]:
        if self.build not in (None, build_id()):
            raise WorkerError(
                f"A worker has another version of cds-pricer or its libraries ({build_id()}) "
                f"than the caller ({self.build}). Install the same on every machine."
            )
        with with_threads(self.threads):
            return [task.run() for task in self.tasks]


def run_tasks(
    tasks: Sequence[Task], executor: Executor | None, on_done: Callable[[int], object]
) -> list[Any]:
    """The results, in the order of the tasks. `on_done` is told how many more trades are done.

    Threads serve compiled work, which releases the interpreter. Other work needs processes.
    """
    is_usable = executor is None or hasattr(executor, "submit")
    require(is_usable, "executor must be an Executor, such as ProcessPoolExecutor(4).", "executor")
    cores = thread_count()
    if executor is None and (len(tasks) < 2 or cores < 2):
        groups = [[task] for task in tasks]
        return _gathered(_here(groups), groups, on_done)
    compiled = sum(task.cost.compiled for task in tasks)
    interpreted = sum(task.cost.interpreted for task in tasks)
    groups = _batched(tasks, min((compiled + interpreted) / _LEAST_BATCHES, _LONGEST_BATCH))
    cores_used = min(cores, len(groups))
    if executor is not None:
        finished = _on_executor(executor, [Batch(group, build_id()) for group in groups])
    elif helpers := _helper_count(cores_used, interpreted):
        threads = cores // (helpers + 1)
        finished = _with_processes([Batch(group, build_id(), threads) for group in groups], helpers)
    elif compiled > max(interpreted, _LEAST_FOR_THREADS):
        threads = cores // cores_used
        finished = _on_threads([Batch(group, None, threads) for group in groups], cores_used)
    else:
        finished = _here(groups)
    return _gathered(finished, groups, on_done)


@cache
def build_id() -> str:
    """Names this library's source, and the versions of the libraries that do its arithmetic."""
    digest = hashlib.sha256()
    for path in sorted(Path(__file__).parents[1].rglob("*.py"), key=Path.as_posix):
        digest.update(path.read_text(encoding="utf-8").encode())
    libraries = (f"{name} {version(name)}" for name in ("numba", "numpy", "scipy"))
    return ", ".join([f"source {digest.hexdigest()[:12]}", *libraries])


def _batched(tasks: Sequence[Task], seconds: float) -> list[list[Task]]:
    groups: list[list[Task]] = []
    room = 0.0
    for task in tasks:
        if room <= 0:
            groups.append([])
            room = seconds
        groups[-1].append(task)
        room -= sum(task.cost)
    return groups


def _gathered(
    finished: Finished, groups: Sequence[Sequence[Task]], on_done: Callable[[int], object]
) -> list[Any]:
    results = {}
    with closing(finished):  # so that an error in `on_done` stops the workers too
        for index, own in finished:
            results[index] = own
            on_done(sum(map(len, groups[index])))
    return [result for index in sorted(results) for result in results[index]]


def _here(groups: Sequence[Sequence[Task]]) -> Finished:
    for index, group in enumerate(groups):
        yield index, [task.run() for task in group]


def _on_executor(executor: Executor, batches: Sequence[Batch]) -> Finished:
    pending = {}
    try:
        for index, batch in enumerate(batches):
            checkpoint()
            pending[executor.submit(Batch.run, batch)] = index
        while pending:
            done, _ = wait(pending, _POLL_SECONDS, FIRST_COMPLETED)
            checkpoint()
            for future in done:
                yield pending.pop(future), future.result()
    finally:
        for future in pending:
            future.cancel()


def _on_threads(batches: Sequence[Batch], count: int) -> Finished:
    has_ended = threading.Event()

    def stop_at_the_end() -> None:
        if has_ended.is_set():
            raise CancelledError

    with ThreadPoolExecutor(count, "task", supervise_thread, (stop_at_the_end,)) as pool:
        try:
            yield from _on_executor(pool, batches)
        finally:
            has_ended.set()


def _with_processes(batches: Sequence[Batch], helpers: int) -> Finished:
    """The helpers work from the first batch on, and this thread from the last one back.

    So nothing waits for a helper to start, and whatever the helpers fail to do is done here.
    """
    import loky  # unlike multiprocessing's pool, it does not run the caller's script again

    pending = dict(enumerate(batches))
    futures = {}
    with ExitStack() as stack:
        with suppress(OSError, NotImplementedError, BrokenExecutor):  # a host may allow no pool
            pool = loky.ProcessPoolExecutor(
                helpers, timeout=_IDLE_SECONDS, initializer=_ignore_interrupts
            )
            stack.callback(pool.shutdown, kill_workers=True)
            for index, batch in pending.items():
                futures[index] = pool.submit(Batch.run, batch)
        while pending:
            index, batch = pending.popitem()
            yield index, batch.run()
            for index in [index for index in pending if index in futures and futures[index].done()]:
                if (future := futures.pop(index)).exception() is None:
                    del pending[index]
                    yield index, future.result()


def _ignore_interrupts() -> None:
    """Ctrl-C reaches every process of a terminal, and the parent ends its helpers itself."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)


def _helper_count(cores: int, interpreted: float) -> int:
    if interpreted < _LEAST_FOR_A_PROCESS or multiprocessing.current_process().daemon:
        return 0
    import loky

    cores = min(cores, loky.cpu_count())  # which heeds a container's quota
    return int(
        min(cores - 1, interpreted / _LEAST_FOR_A_PROCESS, _spare_bytes() / _BYTES_OF_A_PROCESS)
    )


def _spare_bytes() -> float:
    """Half of what a container's limit leaves. The rest is for the results, and for other jobs."""
    for files in _MEMORY_FILES:
        with suppress(OSError, ValueError):  # no limit is written as "max"
            limit, used = (int(Path("/sys/fs/cgroup", name).read_text()) for name in files)
            return max(limit - used, 0) / 2
    return math.inf

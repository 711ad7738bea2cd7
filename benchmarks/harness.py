"""Times one side of a comparison in a process of its own, so that its peak memory is its own."""

import importlib
import multiprocessing
import statistics
import sys
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import NamedTuple

Run = Callable[[], Sequence[float]]
"""Does the work once, and answers the figures that the two sides must agree on."""

_SECONDS, _FEWEST_RUNS = 2.0, 5


class Measure(NamedTuple):
    seconds: float
    """The median for one piece of work."""
    megabytes: float
    figures: Sequence[float] = ()


def measure(module: str, setup: str, *arguments: object) -> Measure:
    """`setup`, in `benchmarks.module`, does what is not timed and answers a `Run`."""
    with ProcessPoolExecutor(1, mp_context=multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_measure, module, setup, arguments).result()


def _measure(module: str, setup: str, arguments: Sequence[object]) -> Measure:
    run: Run = getattr(importlib.import_module(f"benchmarks.{module}"), setup)(*arguments)
    figures = [float(figure) for figure in run()]
    times: list[float] = []
    ends = time.perf_counter() + _SECONDS
    while len(times) < _FEWEST_RUNS or time.perf_counter() < ends:
        started = time.perf_counter()
        run()
        times.append(time.perf_counter() - started)
    return Measure(statistics.median(times), megabytes("self"), figures)


def megabytes(process: int | str, field: str = "VmHWM") -> float:
    """Peak resident memory, or with `VmRSS` the present one. Linux only."""
    status = Path(f"/proc/{process}/status").read_text()
    return int(status.partition(f"{field}:")[2].split()[0]) / 1024


def check_agreement(
    work: str, ours: Sequence[float], theirs: Sequence[float], within: float
) -> float:
    gap = max(abs(one - other) for one, other in zip(ours, theirs, strict=True))
    if not gap <= within:
        sys.exit(
            f"{work}: the answers differ by {gap:.3g}, more than {within:g}. No time is given."
        )
    return gap


def duration(seconds: float) -> str:
    for unit, size in (("s", 1), ("ms", 1e-3)):
        if seconds >= size:
            return f"{seconds / size:.3g} {unit}"
    return f"{seconds * 1e6:.3g} µs"

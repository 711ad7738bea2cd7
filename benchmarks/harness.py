"""Times the sides of a comparison in turns, each in a process with a peak memory of its own."""

import importlib
import multiprocessing
import os
import statistics
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import NamedTuple

Run = Callable[[], Sequence[float]]
"""Does the work once, and answers the figures that the two sides must agree on."""

TURNS = 15
_SECONDS_A_TURN = 0.2


class Side(NamedTuple):
    time_turn: Callable[[int], float]
    """Takes the numbered turn, and answers the seconds for one piece of work."""
    pid: int
    figures: Sequence[float] = ()


class Race(NamedTuple):
    seconds: list[float]
    """Each side's median."""
    megabytes: list[float]
    ratio: float
    """The median, over the turns, of the last side's time over the first's."""


def race(*sides: Side, turns: int = TURNS) -> Race:
    """A shared machine's speed drifts within seconds. Taking turns lets that fall on all alike."""
    times = [[side.time_turn(turn) for side in sides] for turn in range(turns)]
    return Race(
        seconds=[statistics.median(own) for own in zip(*times)],
        megabytes=[megabytes(side.pid) for side in sides],
        ratio=statistics.median(turn[-1] / turn[0] for turn in times),
    )


@contextmanager
def side(module: str, setup: str, *arguments: object) -> Iterator[Side]:
    """`setup`, in `benchmarks.module`, does what is not timed and answers a `Run`."""
    with ProcessPoolExecutor(1, mp_context=multiprocessing.get_context("spawn")) as pool:
        figures = pool.submit(_figures, module, setup, arguments).result()
        yield Side(
            lambda _: pool.submit(_time_turn, module, setup, arguments).result(),
            pool.submit(os.getpid).result(),
            figures,
        )


@cache
def _prepared(module: str, setup: str, arguments: tuple[object, ...]) -> Run:
    run: Run = getattr(importlib.import_module(f"benchmarks.{module}"), setup)(*arguments)
    return run


def _figures(module: str, setup: str, arguments: tuple[object, ...]) -> list[float]:
    return [float(figure) for figure in _prepared(module, setup, arguments)()]


def _time_turn(module: str, setup: str, arguments: tuple[object, ...]) -> float:
    run, runs, started = _prepared(module, setup, arguments), 0, time.perf_counter()
    while (elapsed := time.perf_counter() - started) < _SECONDS_A_TURN:
        run()
        runs += 1
    return elapsed / runs


def megabytes(process: int, field: str = "VmHWM") -> float:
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

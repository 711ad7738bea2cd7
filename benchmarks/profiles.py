"""Figures that have no peer: scaling, latency under load, start-up and memory."""

import statistics
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any, NamedTuple

from benchmarks import work
from benchmarks.harness import duration, megabytes, race, side
from benchmarks.servers import OURS, books, running

_OPTION = {
    "option_type": "payer",
    "expiry": "2027-04-21",
    "maturity": "2031-12-20",
    "coupon_bp": 100,
}
_OPTION |= {"strike": {"spread_bp": 150}, "model": {"name": "black", "volatility": 0.5}}
_OTHER_KINDS = (
    {"kind": "swaption", **_OPTION},
    {"kind": "index_swaption", **_OPTION},
    {"kind": "bond", "maturity": "2032-05-15", "coupon_rate": 0.04},
)


class Figure(NamedTuple):
    work: str
    seconds: float
    megabytes: float | None = None
    note: str = ""


def simulation() -> Iterator[Figure]:
    for name, paths in (("default paths", None), ("ten times the paths", 2_000_000)):
        with side("ours", "bermudan", 2, paths) as ours:
            (seconds,), (memory,), _ = race(ours, turns=3)
        premium, error = ours.figures
        note = f"The standard error is {error / premium:.2%} of the premium"
        yield Figure(f"5-year quarterly Bermudan, {name}", seconds, memory, note)


def _mixed_book(trades: int, risk: bool, run: int) -> dict[str, Any]:
    """Twenty trades a curve: 17 CDS, and one each of the other kinds."""
    curves = trades // 20
    book = work.book_json(trades, curves, first_curve=10_000 * run)
    for i, trade in enumerate(book["trades"][: len(_OTHER_KINDS) * curves]):
        book["trades"][i] = {
            "id": trade["id"],
            "curve": trade["curve"],
            **_OTHER_KINDS[i // curves],
        }
    return book | {"risk": risk}


def book_scaling() -> Iterator[Figure]:
    for risk in (False, True):
        with running(OURS) as one, running(OURS) as other:
            small = books(one, partial(_mixed_book, 10_000, risk))
            large = books(other, partial(_mixed_book, 100_000, risk))
            seconds, memory, ratio = race(small, large, turns=3)
        name = f"mixed trades{', with risk' * risk}"
        yield Figure(f"10,000 {name}", seconds[0], memory[0])
        yield Figure(f"100,000 {name}", seconds[1], memory[1], f"{ratio:.1f} times as long")


def latency() -> Iterator[Figure]:
    with running(OURS) as server, ThreadPoolExecutor(1) as pool:
        curve = server.post("/curves/bootstrap", work.curve_json(0))["curve_id"]
        long = _OPTION | {"curve": curve, "expiry": "2031-09-22"}
        long["exercise"] = {"style": "american", "first_date": "2026-12-21"}
        long["model"] = {"name": "market_model", "volatility": 0.5, "paths": 2_500_000}
        for name, job in (
            ("idle", partial(time.sleep, 3)),
            ("while a simulation runs", partial(server.post, "/swaption/price", long)),
        ):
            beside, times = pool.submit(job), []
            while not beside.done():
                started = time.perf_counter()
                server.post("/cds/price", {"curve": curve, "tenor": "5Y", "coupon_bp": 100})
                times.append(time.perf_counter() - started)
                time.sleep(0.002)
            beside.result()
            centiles = statistics.quantiles(times, n=100)
            note = f"The 99th percentile is {duration(centiles[98])}"
            yield Figure(f"`/cds/price`, {name}", centiles[49], note=note)


def start_up() -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as kernels:
        for name in ("compiling the kernels", "with kernels on disk"):
            with running(OURS, NUMBA_CACHE_DIR=kernels) as server:
                idle = megabytes(server.pid, "VmRSS")
                note = "The memory is at rest, once it is ready"
                yield Figure(f"Time to `/ready`, {name}", server.seconds_to_ready, idle, note)

"""Each piece of work, done by us and by a peer."""

import gc
import statistics
import time
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from benchmarks import ours as our_side
from benchmarks import quantlib_peer, work
from benchmarks.harness import Measure, check_agreement, measure, megabytes
from benchmarks.servers import BARE, OURS, Load, Server, running, seconds_a_request

# QuantLib puts a curve's nodes a day or more after the quotes' maturities, so its curves differ a
# little from the standard model's. `check_engines` holds the two to a cent on the same curves.
_SURVIVAL_GAP, _HAZARD_GAP = 1e-4, 2e-4
_UPFRONT_GAP = 2_500.0  # on up to 10 million
_CS01_GAP = 500.0  # on a hundred trades
_PREMIUM_GAP_BP = 1.5


class Comparison(NamedTuple):
    work: str
    peer: str
    ours: Measure
    theirs: Measure
    target: float
    gap: float | None
    """The largest difference between the answers."""


def _agreed(
    name: str, peer: str, ours: Measure, theirs: Measure, target: float, within: float
) -> Comparison:
    return Comparison(
        name,
        peer,
        ours,
        theirs,
        target,
        check_agreement(name, ours.figures, theirs.figures, within),
    )


def check_engines() -> float:
    """The largest gap between the book's upfronts when QuantLib is handed our hazard rates."""
    theirs = quantlib_peer.book_on(our_side.hazard_rates())
    return check_agreement("The book on the same curves", our_side.book()(), theirs, 0.01)


def in_process() -> Iterator[Comparison]:
    for name, setup, target, within in (
        ("Bootstrap 8 quotes", "bootstrap", 15, _SURVIVAL_GAP),
        ("10,000 CDS on 100 curves", "book", 20, _UPFRONT_GAP),
        ("CS01 by quote for that book", "cs01_by_quote", 30, _CS01_GAP),
    ):
        yield _agreed(
            name,
            "QuantLib",
            measure("ours", setup),
            measure("quantlib_peer", setup),
            target,
            within,
        )
    ladder = measure("ours", "ladder"), measure("ore_peer", "ladder")
    yield _agreed("72 index options", "ORE", *ladder, 3, _PREMIUM_GAP_BP)
    two, one = (measure("ours", "bermudan", threads) for threads in (2, 1))
    yield _agreed("A simulation on two cores", "one core", two, one, 1.6, 0.0)


def over_http() -> Iterator[Comparison]:
    def measures(*loads: Load) -> list[Measure]:
        seconds = seconds_a_request(*loads)
        return [Measure(own, megabytes(load.server.pid)) for own, load in zip(seconds, loads)]

    def hazard_rates(server: Server) -> list[float]:
        nodes = server.post("/curves/bootstrap", work.curve_json(0))["nodes"]
        return [node["hazard_rate"] for node in nodes]

    with running(OURS) as ours, running(BARE) as bare:
        route, curves = "/curves/bootstrap", [work.curve_json(1 + i) for i in range(15_000)]
        timed = measures(Load(ours, route, curves), Load(bare, route, curves[:3_000]))
        sides = [
            each._replace(figures=hazard_rates(server)) for each, server in zip(timed, (ours, bare))
        ]
        yield _agreed(
            "`/curves/bootstrap`, a new curve each",
            "QuantLib behind FastAPI",
            *sides,
            3,
            _HAZARD_GAP,
        )

        cds = {"curve": ours.post(route, work.curve_json(0))["curve_id"], "tenor": "5Y"}
        option = cds | {
            "option_type": "payer",
            "expiry": "2027-04-21",
            "strike": {"spread_bp": 110},
        }
        option["model"] = {"name": "black", "volatility": 0.5}
        for name, route, body in (
            ("`/cds/par-spread` on a cached id", "/cds/par-spread", cds),
            ("`/swaption/price`, strike as coupon", "/swaption/price", option),
            ("`/swaption/price`, fixed coupon", "/swaption/price", option | {"coupon_bp": 100}),
        ):
            bodies = [body] * 27_000
            priced, empty = measures(Load(ours, route, bodies), Load(bare, "/empty", bodies))
            yield Comparison(name, "an empty FastAPI route", priced, empty, 0.5, None)

    with running(OURS) as ours:
        results = ours.post("/portfolio/price", work.book_json())["results"]
        by_curve = sorted(zip(work.book(), results), key=lambda pair: pair[0].curve)
        upfronts = [each["result"]["clean_upfront"] for _, each in by_curve]
        seconds = time_books(ours, lambda run: work.book_json(first_curve=100 * run), runs=9)
        served = Measure(seconds, megabytes(ours.pid), upfronts)
    yield _agreed(
        "That book through `/portfolio/price`",
        "QuantLib in process",
        served,
        measure("quantlib_peer", "book"),
        3,
        _UPFRONT_GAP,
    )


def time_books(server: Server, book: Callable[[int], Any], *, runs: int) -> float:
    """The median time to encode a book, have it priced and decode the answer."""
    times = []
    for run in range(1, runs + 1):
        request = book(run)
        gc.collect()
        gc.disable()  # this process's collector is no part of the service's time
        started = time.perf_counter()
        answer = server.post("/portfolio/price", request)
        times.append(time.perf_counter() - started)
        gc.enable()
        if answer["failed"]:
            raise RuntimeError(f"{answer['failed']} trades failed")
        del answer
    return statistics.median(times)

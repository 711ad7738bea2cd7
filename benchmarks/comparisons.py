"""Each piece of work, done by us and by a peer."""

from collections.abc import Iterator
from typing import NamedTuple

from benchmarks import ours as our_side
from benchmarks import quantlib_peer, work
from benchmarks.harness import Race, Side, check_agreement, race, side
from benchmarks.servers import BARE, OURS, Server, books, load, running

# QuantLib puts a curve's nodes a day or more after the quotes' maturities, so its curves differ a
# little from the standard model's. `check_engines` holds the two to a cent on the same curves.
_SURVIVAL_GAP, _HAZARD_GAP = 1e-4, 2e-4
_UPFRONT_GAP = 2_500.0  # on up to 10 million
_CS01_GAP = 500.0  # on a hundred trades
_PREMIUM_GAP_BP = 1.5


class Comparison(NamedTuple):
    work: str
    peer: str
    race: Race
    target: float
    gap: float | None
    """The largest difference between the answers."""


def _compare(
    name: str, peer: str, ours: Side, theirs: Side, target: float, within: float | None
) -> Comparison:
    gap = None if within is None else check_agreement(name, ours.figures, theirs.figures, within)
    return Comparison(name, peer, race(ours, theirs), target, gap)


def check_engines() -> float:
    """The largest gap between the book's upfronts when QuantLib is handed our hazard rates."""
    theirs = quantlib_peer.book_on(our_side.hazard_rates())
    return check_agreement("The book on the same curves", our_side.book()(), theirs, 0.01)


def in_process() -> Iterator[Comparison]:
    for name, setup, peer, target, within in (
        ("Bootstrap 8 quotes", "bootstrap", "QuantLib", 15, _SURVIVAL_GAP),
        ("10,000 CDS on 100 curves", "book", "QuantLib", 20, _UPFRONT_GAP),
        ("CS01 by quote for that book", "cs01_by_quote", "QuantLib", 30, _CS01_GAP),
        ("72 index options", "ladder", "ORE", 3, _PREMIUM_GAP_BP),
        (
            "A run of 7 expiries by 25 strikes, with deltas",
            "dealers_run",
            "ORE",
            5,
            _PREMIUM_GAP_BP,
        ),
    ):
        with side("ours", setup) as ours, side(f"{peer.lower()}_peer", setup) as theirs:
            yield _compare(name, peer, ours, theirs, target, within)
    with side("ours", "bermudan", 2) as two, side("ours", "bermudan", 1) as one:
        yield _compare("A simulation on two cores", "one core", two, one, 1.6, 0.0)


def over_http() -> Iterator[Comparison]:
    with running(OURS) as ours, running(BARE) as bare:
        name, peer = "`/curves/bootstrap`, a new curve each", "QuantLib behind FastAPI"
        yield _compare(
            name, peer, _bootstraps(ours, 15_000), _bootstraps(bare, 3_000), 2.5, _HAZARD_GAP
        )

    with running(OURS) as ours, side("quantlib_peer", "book") as theirs:
        results = ours.post("/portfolio/price", work.book_json())["results"]
        by_curve = sorted(zip(work.book(), results), key=lambda pair: pair[0].curve)
        upfronts = [each["result"]["clean_upfront"] for _, each in by_curve]
        served = books(ours, lambda turn: work.book_json(first_curve=100 * turn), upfronts)
        name = "That book through `/portfolio/price`"
        yield _compare(name, "QuantLib in process", served, theirs, 3, _UPFRONT_GAP)


def _bootstraps(server: Server, count: int) -> Side:
    route = "/curves/bootstrap"
    hazards = [node["hazard_rate"] for node in server.post(route, work.curve_json(0))["nodes"]]
    return load(server, route, [work.curve_json(1 + i) for i in range(count)], hazards)

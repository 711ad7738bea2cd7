"""Each piece of work, done by us and by a peer."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import orjson

from benchmarks import ours as our_side
from benchmarks import quantlib_peer, work
from benchmarks.harness import TURNS, Race, Side, check_agreement, race, side
from benchmarks.servers import BARE, OURS, Server, books, dask_cluster, load, requests, running

# QuantLib puts a curve's nodes a day or more after the quotes' maturities, so its curves differ a
# little from the standard model's. `check_engines` holds the two to a cent on the same curves.
_SURVIVAL_GAP, _HAZARD_GAP = 1e-4, 2e-4
_UPFRONT_GAP = 2_500.0  # on up to 10 million
_CS01_GAP = 500.0  # on a hundred trades
_PREMIUM_GAP_BP = 1.5
_PROFIT_GAP = 2_500.0  # on a day's profit of the whole book, which is some hundred thousand

_DAYS_OF_THE_PEER = 3  # its time for these is scaled up


class Comparison(NamedTuple):
    work: str
    peer: str
    race: Race
    target: float
    gap: float | None
    """The largest difference between the answers."""


def _compare(
    name: str,
    peer: str,
    ours: Side,
    theirs: Side,
    target: float,
    within: float | None,
    turns: int = TURNS,
) -> Comparison:
    gap = None if within is None else check_agreement(name, ours.figures, theirs.figures, within)
    return Comparison(name, peer, race(ours, theirs, turns=turns), target, gap)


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


def books_over_http() -> Iterator[Comparison]:
    peer = "QuantLib in process"
    with running(OURS) as ours, side("quantlib_peer", "book") as theirs:
        results = ours.post("/portfolio/price", work.book_json())["results"]
        upfronts = _by_curve([each["result"]["clean_upfront"] for each in results])
        served = books(ours, lambda turn: work.book_json(first_curve=100 * turn), upfronts)
        name = "That book through `/portfolio/price`, as JSON"
        yield _compare(name, peer, served, theirs, 4, _UPFRONT_GAP)
    with running(OURS) as ours, side("quantlib_peer", "book") as theirs:
        yield _compare("The same as Arrow", peer, _arrow_books(ours), theirs, 12, _UPFRONT_GAP)
    with running(OURS) as ours, side("quantlib_peer", "value_at_risk", _DAYS_OF_THE_PEER) as few:
        scale = work.VAR_DAYS / _DAYS_OF_THE_PEER
        theirs = few._replace(time_turn=lambda turn: scale * few.time_turn(turn))
        name = "Value at risk over HTTP: 2,000 CDS, 100 curves, 250 days"
        yield _compare(name, peer, _values_at_risk(ours), theirs, 60, _PROFIT_GAP)


def on_two_cores() -> Iterator[Comparison]:
    name, size = "Value at risk of 10,000 CDS, 500 curves, 500 days", (10_000, 500, 500)
    with side("ours", "value_at_risk", *size, 1) as one:
        with side("ours", "value_at_risk", *size, 2) as two:
            yield _compare(f"{name}, on two cores", "one core", two, one, 1.7, 0.0, turns=5)
        with dask_cluster(2) as address, side("ours", "value_at_risk", *size, 1, address) as two:
            yield _compare("The same on two Dask workers", "one core", two, one, 1.5, 0.0, turns=5)
    with side("ours", "options_at_risk", 2) as two, side("ours", "options_at_risk", 1) as one:
        name = "Value at risk of 600 index options, 250 days, on two cores"
        yield _compare(name, "one core", two, one, 1.7, 0.0, turns=3)


def _by_curve(figures: list[float]) -> list[float]:
    """The book's, in the order in which QuantLib's side answers them."""
    return [each for _, each in sorted(zip(work.book(), figures), key=lambda pair: pair[0].curve)]


def _arrow_books(server: Server) -> Side:
    import pyarrow as pa

    trades = pa.Table.from_pylist(work.book_json()["trades"])

    def curves(turn: int) -> dict[str, Any]:
        return {"curves": work.book_json(0, first_curve=100 * turn)["curves"]}

    def send(request: dict[str, Any]) -> Any:
        with pa.ipc.new_stream(file := pa.BufferOutputStream(), trades.schema) as writer:
            writer.write_table(trades)
        reply = server.client.post(
            "/portfolio/price",
            files={"request": orjson.dumps(request), "trades": file.getvalue().to_pybytes()},
            headers={"Accept": "application/vnd.apache.arrow.stream"},
        )
        return pa.ipc.open_stream(reply.raise_for_status().content).read_all()

    return requests(server, curves, send, _by_curve(send(curves(0))["clean_upfront"].to_pylist()))


def _values_at_risk(server: Server) -> Side:
    history = {"history": work.history_json(work.VAR_CURVES, work.VAR_DAYS)}

    def book(turn: int) -> dict[str, Any]:
        return work.book_json(work.VAR_TRADES, work.VAR_CURVES, first_curve=100 * turn) | history

    profits = server.post("/portfolio/var", book(0))["totals"][work.CURRENCY]["pnl"]
    return books(server, book, profits[:_DAYS_OF_THE_PEER], "/portfolio/var")


def _bootstraps(server: Server, count: int) -> Side:
    route = "/curves/bootstrap"
    hazards = [node["hazard_rate"] for node in server.post(route, work.curve_json(0))["nodes"]]
    return load(server, route, [work.curve_json(1 + i) for i in range(count)], hazards)

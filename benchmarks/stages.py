"""Where the time goes in the slowest routes, stage by stage in one process."""

import gc
import statistics
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace
from datetime import date
from typing import Any, TypeVar

import orjson
import pyarrow as pa

import pricing
from app.call import Call
from app.main import open_store
from app.settings import Settings
from benchmarks import work
from benchmarks.harness import duration
from pricing.io.attachments import Attachment
from pricing.io.book.groups import group_trades
from pricing.io.book.reading import read_groups
from pricing.io.book.schemas import PortfolioRequest
from pricing.io.book.table import write_book
from pricing.io.book.valuation import given_trades, price_trades
from pricing.io.curves.lookup import find_curve, validate_curve
from pricing.io.json_text import parse_json
from pricing.io.market import RequestMarket
from pricing.io.spreadsheet import AnswerFormat
from pricing.io.var.schemas import VarRequest

Result = TypeVar("Result")


class _Stopwatch:
    def __init__(self) -> None:
        self._times: dict[str, list[float]] = defaultdict(list)

    def __call__(
        self, stage: str, step: Callable[..., Result], *given: Any, **named: Any
    ) -> Result:
        started = time.perf_counter()
        result = step(*given, **named)
        self._times[stage].append(time.perf_counter() - started)
        return result

    def medians(self) -> dict[str, float]:
        return {stage: statistics.median(times) for stage, times in self._times.items()}


def _call() -> Call:
    settings = Settings()
    return Call(settings, open_store(settings))


def stages() -> Iterator[tuple[str, str]]:
    """Each piece of work, with its stages in words."""
    gc.disable()  # the server's collector does not run within a book of this size either
    try:
        works = {
            "The book as JSON": _book("json"),
            "The book as Arrow": _book("arrow_stream"),
            "Value at risk, on one core": _value_at_risk(),
        }
        option = _option()
    finally:
        gc.enable()
    for name, times in works.items():
        shares = (f"{stage} {each / sum(times.values()):.0%}" for stage, each in times.items())
        yield name, ", ".join(shares)
    yield (
        "One Black option in the library",
        ", ".join(f"{stage} {duration(each)}" for stage, each in option.items()),
    )


def _book(form: AnswerFormat) -> dict[str, float]:
    timed, book = _Stopwatch(), work.book_json()
    file = None
    if form != "json":
        table = pa.Table.from_pylist(book["trades"])
        with pa.ipc.new_stream(stream := pa.BufferOutputStream(), table.schema) as writer:
            writer.write_table(table)
        file, book["trades"] = Attachment("trades", {"file": stream.getvalue().to_pybytes()}), []
    for _ in range(9):
        call, body = _call(), orjson.dumps(book)
        request = PortfolioRequest(**timed("parsing", parse_json, body, max_nesting=32))
        market = timed("curves", RequestMarket.read, request.curves, call)
        groups = timed("grouping trades", given_trades, file or request.trades, call)
        trades, _ = timed("checking them", read_groups, groups, market)
        timed("valuing", pricing.evaluate, trades, market.data())
        priced = price_trades(groups, market, risk=False, scenarios=())
        answer = timed("writing", write_book, priced, form)
        if form == "json":
            timed("the client's decoding", orjson.loads, answer)
    return timed.medians()


def _value_at_risk() -> dict[str, float]:
    timed, book = _Stopwatch(), work.book_json(work.VAR_TRADES, work.VAR_CURVES)
    body = orjson.dumps(book | {"history": work.history_json(work.VAR_CURVES, work.VAR_DAYS)})
    for _ in range(5):
        call = _call()
        request = timed("parsing", lambda: VarRequest(**parse_json(body, max_nesting=32)))
        history = timed("history", request.history.to_core, call)
        market = timed("curves", RequestMarket.read, request.curves, call)
        trades, _ = timed("trades", read_groups, group_trades(request.trades), market)
        with pricing.supervised(threads=1):
            timed("valuing", pricing.value_at_risk, trades, market.data(), history)
    return timed.medians()


def _option() -> dict[str, float]:
    timed, black = _Stopwatch(), pricing.Black(volatility=0.5)
    market = find_curve(validate_curve(work.curve_json(0)), _call()).market
    plain = pricing.Swaption(
        option_type=pricing.OptionType.PAYER,
        expiry=date(2027, 4, 21),
        maturity="5Y",
        strike=pricing.SpreadStrike(0.011),
    )
    fixed = replace(plain, coupon=0.01)
    for _ in range(2000):
        timed("strike as coupon", pricing.price_option, plain, market, black)
        timed("fixed coupon", pricing.price_option, fixed, market, black)
        cds = pricing.forward_cds(market, maturity="5Y", start=plain.expiry)
        timed("of which the annuity table", getattr, cds, "annuity_table")
    return timed.medians()

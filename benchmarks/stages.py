"""Where the time goes in the two slowest routes, stage by stage in one process."""

import gc
import statistics
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace
from datetime import date
from typing import Any, TypeVar

import orjson

import pricing
from app.call import Call
from app.main import open_store
from app.settings import Settings
from benchmarks import work
from benchmarks.harness import duration
from benchmarks.profiles import Figure
from pricing.io.book.answers import book_json
from pricing.io.book.groups import group_trades
from pricing.io.book.reading import read_groups
from pricing.io.book.schemas import PortfolioRequest
from pricing.io.book.valuation import price_book
from pricing.io.curves.lookup import find_curve, validate_curve
from pricing.io.json_text import parse_json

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


def stages() -> Iterator[Figure]:
    gc.disable()  # the server's collector does not run within a book of this size either
    try:
        book, option = _book(), _option()
    finally:
        gc.enable()
    whole = sum(book.values())
    yield (
        "Shares of the book's time",
        "; ".join(f"{stage} {each / whole:.0%}" for stage, each in book.items()),
    )
    yield (
        "A Black option in the core",
        "; ".join(f"{stage} {duration(each)}" for stage, each in option.items()),
    )


def _book() -> dict[str, float]:
    timed, body = _Stopwatch(), orjson.dumps(work.book_json())
    for _ in range(9):
        call = _call()
        request = PortfolioRequest.model_validate(
            timed("parsing", parse_json, body, max_nesting=32)
        )
        curves = request.curves.values()
        timed("curves", list, (find_curve(validate_curve(curve), call) for curve in curves))
        book = price_book(request, call)
        groups = timed("grouping trades", group_trades, request.trades)
        trades, _ = timed("checking them", read_groups, groups, book.market)
        timed("valuing", pricing.evaluate, trades, book.market.data())
        timed("the client's decoding", orjson.loads, timed("writing JSON", book_json, book))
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

"""Has the engine find a book's value at risk, and writes the answer."""

from collections.abc import Callable, Iterator
from itertools import islice
from typing import Any, NamedTuple, cast

import numpy as np
import orjson

import pricing
from pricing.engine.coverage import highest_level, price_level_warnings
from pricing.engine.history import HistoricalScenarios
from pricing.engine.index_history import with_index_labels
from pricing.engine.profits import about
from pricing.engine.results import Array
from pricing.engine.value_at_risk import tail_risk
from pricing.errors import PricingWarning, Under, Warnings
from pricing.io.attachments import Attachment
from pricing.io.book.answers import book_warnings, market_errors
from pricing.io.book.groups import TradeGroups
from pricing.io.book.labels import respelt
from pricing.io.book.valuation import PricedBook, given_trades, price_trades
from pricing.io.context import Context
from pricing.io.fields import answer_warnings
from pricing.io.files.schemas import QuoteUpload
from pricing.io.market import RequestMarket
from pricing.io.problems import problem_of
from pricing.io.spreadsheet import AnswerFormat, write_table
from pricing.io.units import rate_warnings, spread_warnings, volatility_warnings
from pricing.io.validation import Validator
from pricing.io.var.histories import ReadHistory, history_of_file
from pricing.io.var.schemas import VarAnswer, VarOptions, VarRequest

_MOST_WARNINGS_OF_A_KIND = 20

_validate_upload: Validator[QuoteUpload] = Validator(QuoteUpload)


class BookAtRisk(NamedTuple):
    book: PricedBook
    risk: pricing.ValueAtRisk
    history_warnings: Warnings


def var_of_request(request: VarRequest, context: Context) -> BookAtRisk:
    trades = given_trades(request.trades, context)
    given: Any = request.history
    if isinstance(given, Attachment):
        with given.reading(context) as own:
            history = history_of_file(_validate_upload(dict(given.form)), own)
    else:
        with Under("history"):
            history = ReadHistory(given.to_core(context))
    market = RequestMarket.read(request.curves, context, surfaces=request.surfaces)
    if isinstance(request.trades, Attachment):
        trades, market = respelt(trades, market)
    return var_of_trades(trades, market, history, request)


def var_of_trades(
    trades: TradeGroups,
    market: RequestMarket,
    read: ReadHistory,
    options: VarOptions,
    on_progress: Callable[[int], object] | None = None,
) -> BookAtRisk:
    count = len(read.history.dates) - options.horizon
    market.context.limit(count, "max_scenarios", "scenarios", "history", "dates")
    data = market.data()
    history = with_index_labels(read.history, data)
    scenarios = HistoricalScenarios(
        history, horizon=options.horizon, spread_changes=options.spread_changes
    )
    book = price_trades(trades, market, risk=False, scenarios=scenarios, on_progress=on_progress)
    risk = tail_risk(book.results, data, scenarios, options.confidence)
    about_units = islice(_unit_warnings(history, data), _MOST_WARNINGS_OF_A_KIND)
    return BookAtRisk(book, risk, (*read.warnings, *about_units))


def write_var(found: BookAtRisk, form: AnswerFormat) -> bytes:
    if form == "json":
        return orjson.dumps(var_answer(found))
    return write_table(_table(found.risk), form, lambda: var_answer(found))


def var_answer(found: BookAtRisk) -> VarAnswer:
    book, risk, about_the_history = found
    about_trades = islice(_trade_warnings(book), _MOST_WARNINGS_OF_A_KIND)
    answer = {
        "totals": {currency: _totals(own, risk) for currency, own in risk.totals.items()},
        "scenarios": len(risk.dates),
        "tail": risk.tail,
        "dates": risk.dates,
        "gaps": _in_request_names(risk.gaps),
        "without_history": _in_request_names(risk.without_history),
        "floored": risk.floored,
        "scenario_failures": {
            curve: {
                "dates": [risk.dates[index] for index in own.scenarios],
                "error": problem_of(type(own.error)(own.error.detail, "history")),
            }
            for curve, own in risk.failures.items()
        },
        "failed": len(risk.errors),
        "errors": [
            {"row": row, "id": book.results.ids[row], "error": problem_of(book.error_of(row))}
            for row in risk.errors
        ],
        **market_errors(book.market),
        "warnings": answer_warnings(
            book_warnings(book), risk.warnings, about_the_history, about_trades
        ),
    }
    return cast(VarAnswer, answer)


def _totals(total: pricing.TailRisk, risk: pricing.ValueAtRisk) -> dict[str, object]:
    pnl = total.pnl.tolist()
    return {
        "var": total.var,
        "expected_shortfall": total.expected_shortfall,
        "present_value": total.present_value,
        "trades": total.trades,
        "left_out": total.failed,
        "worst_dates": [
            {"start_date": risk.start_dates[index], "date": risk.dates[index], "pnl": pnl[index]}
            for index in total.worst
        ],
        "shortfall_by_curve": total.shortfall_by_curve,
        "pnl": pnl,
        **({"pnl_left_out": total.pnl_missing.tolist()} if total.pnl_missing.any() else {}),
    }


def _in_request_names(by_kind: Any) -> dict[str, object]:
    return {"spreads_bp" if kind == "spreads" else kind: own for kind, own in by_kind.items()}


def _table(risk: pricing.ValueAtRisk) -> dict[str, Array]:
    """A row for each currency and scenario."""
    count, totals = len(risk.dates), risk.totals.values()
    return {
        "currency": np.repeat(np.array(list(risk.totals), object), count),
        "start_date": np.tile(np.array(risk.start_dates, "datetime64[D]"), len(totals)),
        "date": np.tile(np.array(risk.dates, "datetime64[D]"), len(totals)),
        "pnl": np.array([each.pnl for each in totals], float).ravel(),
        "left_out": np.array([each.failed + each.pnl_missing for each in totals], int).ravel(),
        "var": np.repeat([each.var for each in totals], count),
        "expected_shortfall": np.repeat([each.expected_shortfall for each in totals], count),
    }


def _trade_warnings(book: PricedBook) -> Iterator[PricingWarning]:
    """No trade has a result of its own here, so each warning names the first that it is about."""
    seen = set()
    for part in book.results.parts:
        for row, warnings in zip(part.rows.tolist(), book.warnings_of(part)):
            for warning in warnings:
                if warning not in seen:
                    seen.add(warning)
                    yield about(f"Trade {book.results.ids[row]} on {part.curve}", warning)


def _unit_warnings(history: pricing.History, data: pricing.MarketData) -> Iterator[PricingWarning]:
    """Tighter than the library's checks, as all those of requests are."""
    found = [
        *(
            (label, spread_warnings("A spread", 1e4 * highest_level(own)))
            for label, own in history.spreads.items()
        ),
        *((key, rate_warnings(highest_level(own))) for key, own in history.rates.items()),
        *(
            (key, volatility_warnings(highest_level({key: own})))
            for key, own in history.volatilities.items()
        ),
    ]
    yield from (about(f"The history of {label}", each) for label, own in found for each in own)
    yield from price_level_warnings(history, data)

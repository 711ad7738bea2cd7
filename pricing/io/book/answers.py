"""A priced book as JSON."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import islice
from typing import Any, cast

import orjson

import pricing
from pricing.book.totals import BookTotals, total_book
from pricing.errors import PricingError, PricingWarning
from pricing.io.book.book import Entry, PricedBook
from pricing.io.book.schemas import (
    CurveRisk,
    PortfolioAnswer,
    ScenarioResult,
    Totals,
    TradeResult,
)
from pricing.io.fields import answer_warnings
from pricing.io.problems import problem_of
from pricing.io.products.bond_answers import bond_answer
from pricing.io.products.cds_answers import buckets, cds_answer
from pricing.io.products.index_option_answers import index_answer
from pricing.io.products.swaption_answers import swaption_answer
from pricing.market.risk import as_rows
from pricing.supervision import checkpoint

_RESULTS_AT_A_TIME = 1000


def book_json(book: PricedBook) -> bytes:
    results, chunks = trade_results(book), []
    while chunk := list(islice(results, _RESULTS_AT_A_TIME)):
        checkpoint()
        chunks.append(orjson.Fragment(orjson.dumps(chunk)[1:-1]))  # without its brackets
    return orjson.dumps({**book_summary(book), "results": chunks})


def book_summary(book: PricedBook) -> PortfolioAnswer:
    """The answer, with its `results` left empty."""
    totals = total_book(book.valuation, book.trades, book.markets)
    # The core saw only the sound trades; the others are missing from its sums too.
    unread = Counter(book.given(position, "curve") for position in book.refusals)
    unread_in: Counter[str] = Counter()
    for label, count in unread.items():
        if currency := book.currency_of(label):
            unread_in[currency] += count
    currencies = sorted(totals.present_value.keys() | unread_in.keys())
    failed = len(book.refusals) + sum(
        isinstance(each, PricingError) for each in book.valuation.prices
    )

    answer: PortfolioAnswer = {
        "failed": failed,
        "totals": {
            currency: _totals(totals, currency, unread_in[currency], with_risk=book.request.risk)
            for currency in currencies
        },
        "curve_errors": {
            label: problem_of(curve)
            for label, curve in book.curves.items()
            if isinstance(curve, PricingError)
        },
        "warnings": answer_warnings(_warnings(book, failed)),
        "results": [],
    }
    if book.request.risk:
        answer["risk_by_curve"] = {
            label: _curve_risk(book, totals, label, unread[label]) for label in totals.risk_by_curve
        }
    if book.request.scenarios:
        answer["scenarios"] = list(
            _scenarios(book, totals, {each: unread_in[each] for each in currencies})
        )
    return answer


def trade_results(book: PricedBook) -> Iterator[TradeResult]:
    """In order, and one at a time: a large book's would take more memory than all the rest."""
    valued = zip(book.entries, book.trades, book.valuation.prices, book.valuation.risks)
    refusals = book.refusals
    for position in range(len(book.request.trades)):
        if position in refusals:
            yield {"id": book.given(position, "id"), "error": problem_of(refusals[position])}
            continue
        entry, trade, price, risk = next(valued)
        if isinstance(price, PricingError):
            yield {"id": entry.id, "error": problem_of(price.under("trades", position))}
        else:
            yield {"id": entry.id, "result": _result(entry, trade.contract, price, risk)}


def profits(book: PricedBook) -> list[list[float | None]]:
    """For each scenario, each trade's profit in the order of the request."""
    rows = as_rows(book.valuation.profits)
    if not book.refusals:
        return rows
    positions = range(len(book.request.trades))
    return [
        [None if i in book.refusals else next(own) for i in positions] for own in map(iter, rows)
    ]


def _result(entry: Entry, contract: Any, price: Any, risk: Any) -> Any:
    """The core's price and risk are of the kind that goes with the contract."""
    if isinstance(contract, pricing.Cds):
        return cds_answer(contract, entry.curve, price, risk, entry.with_cashflows)
    if isinstance(contract, pricing.Bond):
        return bond_answer(entry.warnings, price, risk)
    greeks = risk.greeks if risk else None
    if isinstance(contract, pricing.Swaption):
        return swaption_answer(contract, entry.warnings, price, greeks)
    return index_answer(contract, entry.warnings, price, greeks)


def _totals(totals: BookTotals, currency: str, unread: int, *, with_risk: bool) -> Totals:
    value = totals.present_value[currency]
    answer: Totals = {
        "present_value": value.total,
        "trades": value.counted,
        "left_out": value.left_out + unread,
    }
    if with_risk:
        risk = totals.risk_by_currency[currency]
        answer["cs01"], answer["ir01"] = risk.cs01.total, risk.ir01.total
        all_trades = value.counted + answer["left_out"]
        answer["risk_left_out"] = all_trades - min(risk.cs01.counted, risk.ir01.counted)
    return answer


def _curve_risk(book: PricedBook, totals: BookTotals, label: str, unread: int) -> CurveRisk:
    risk = totals.risk_by_curve[label]
    figures = [None if each.left_out else each.total for each in risk.cs01_buckets]
    return {
        "currency": cast(str, book.currency_of(label)),
        "cs01": risk.cs01.total,
        "cs01_buckets": buckets(book.valuation.pillars[label], figures),
        "ir01": risk.ir01.total,
        "left_out": max(risk.cs01.left_out, risk.ir01.left_out) + unread,
    }


def _scenarios(
    book: PricedBook, totals: BookTotals, unread_in: dict[str, int]
) -> Iterator[ScenarioResult]:
    failures: dict[int, dict[tuple[type[PricingError], str], list[int]]] = defaultdict(
        lambda: defaultdict(list)
    )
    for (number, place), error in book.valuation.scenario_refusals.items():
        failures[number][type(error), error.detail].append(book.entries[place].position)
    for number, (scenario, pnl, sums) in enumerate(
        zip(book.request.scenarios, profits(book), totals.profits)
    ):
        yield {
            "name": scenario.name,
            "totals": {
                currency: {
                    "pnl": sums[currency].total,
                    "trades": sums[currency].counted,
                    "left_out": sums[currency].left_out + unread,
                }
                for currency, unread in unread_in.items()
            },
            "pnl": pnl,
            "warnings": answer_warnings(book.valuation.scenario_warnings[number]),
            "failures": [
                {
                    "positions": sorted(positions),
                    "error": problem_of(kind(detail, "scenarios", number)),
                }
                for (kind, detail), positions in failures[number].items()
            ],
        }


def _warnings(book: PricedBook, failed: int) -> Iterator[PricingWarning]:
    if failed:
        count = len(book.request.trades)
        yield PricingWarning(
            "trades_left_out", f"{failed:,} of {count:,} trades failed, and are in no total."
        )
    ids = [entry.id for entry in book.entries]
    if len(set(ids)) < len(ids):
        ((repeated, count),) = Counter(ids).most_common(1)
        yield PricingWarning(
            "duplicate_ids", f"{count} trades have the id {repeated!r}. Each is counted."
        )
    dates = sorted({market.valuation_date for market in book.markets.values()})
    if len(dates) > 1:
        detail = f"The totals add curves of different days, from {dates[0]} to {dates[-1]}."
        yield PricingWarning("mixed_valuation_dates", detail)

"""Reads a book's trades against two markets, and has the engine explain the sound ones."""

from collections.abc import Callable, Mapping
from concurrent.futures import Executor
from contextlib import nullcontext
from dataclasses import dataclass
from typing import TypeVar

import pricing
from pricing.engine.explanation import ExplainPlan
from pricing.errors import PricingError, Warnings
from pricing.io.attachments import Attachment
from pricing.io.book.groups import TradeGroups
from pricing.io.book.labels import respelt, under_labels
from pricing.io.book.reading import read_groups
from pricing.io.book.valuation import given_trades
from pricing.io.context import BuiltCurve, Context
from pricing.io.explain.schemas import ExplainRequest
from pricing.io.market import RequestMarket
from pricing.market.data import Unavailable

Read = TypeVar("Read")

_MARKETS = ("before", "after")


@dataclass(frozen=True, kw_only=True)
class ExplainedBook:
    results: pricing.Explanation
    trades: TradeGroups
    markets: tuple[RequestMarket, RequestMarket]
    term_warnings: dict[int, Warnings]
    """By row."""

    def warnings_of(self, row: int) -> Warnings:
        """About the trade's curve on either day, its terms and its figures."""
        curves = (market.curves.get(self.results.curves[row] or "") for market in self.markets)
        found = [
            each for curve in curves if isinstance(curve, BuiltCurve) for each in curve.warnings
        ]
        found += self.term_warnings.get(row, ()) + self.results.warnings.get(row, ())
        return tuple(dict.fromkeys(found))

    def error_of(self, row: int) -> PricingError:
        """It points at the trade, or else at the market data that failed it."""
        error = self.results.errors[row]
        return error if error.path and error.path[0] in _MARKETS else error.under("trades", row)


def explain_request(request: ExplainRequest, context: Context) -> ExplainedBook:
    trades = given_trades(request.trades, context)
    before, after = (
        RequestMarket.read(given.curves, context, name, surfaces=given.surfaces)
        for name, given in zip(_MARKETS, (request.before, request.after))
    )
    if isinstance(request.trades, Attachment):
        trades, after = respelt(trades, after)
        before = under_labels(before, trades.labels)
    return explain_trades(trades, before, after)


def explain_trades(
    trades: TradeGroups,
    before: RequestMarket,
    after: RequestMarket,
    *,
    executor: Executor | None = None,
    on_progress: Callable[[int], object] | None = None,
) -> ExplainedBook:
    # Terms are read on whichever day has their market data. The engine says which day lacks it.
    context = before.context
    curves, surfaces = (
        _either(before.curves, after.curves),
        _either(before.surfaces, after.surfaces),
    )
    book, warnings = read_groups(trades, RequestMarket(curves, context, surfaces))
    plan = ExplainPlan(book, before=before.data(), after=after.data())
    context.spend(plan.cost())
    with nullcontext(executor) if executor else context.executor(plan.cost()) as chosen:
        results = plan.run(executor=chosen, on_progress=on_progress)
    return ExplainedBook(
        results=results, trades=trades, markets=(before, after), term_warnings=warnings
    )


def _either(before: Mapping[str, Read], after: Mapping[str, Read]) -> dict[str, Read]:
    """By label, the earlier item, unless only the later one could be read."""
    both = {**after, **before}
    for label, later in after.items():
        if isinstance(both[label], Unavailable) and not isinstance(later, Unavailable):
            both[label] = later
    return both

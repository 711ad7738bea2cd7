"""A trade file priced on a quote file, with a result for every row."""

from collections.abc import Callable
from typing import Any

from pricing.errors import PricingError
from pricing.io.book.schemas import PortfolioRequest
from pricing.io.book.valuation import PricedBook, price_trades
from pricing.io.context import Context
from pricing.io.files.curves import QuoteFile
from pricing.io.files.schemas import RowError
from pricing.io.files.trades import TradeFile, TradeRow
from pricing.io.market import RequestMarket, unavailable_curve
from pricing.io.validation import Validator

_MOST_NAMES_OFFERED = 8

_validate_book: Validator[PortfolioRequest] = Validator(PortfolioRequest)


def price_rows(
    trades: TradeFile,
    quotes: QuoteFile,
    context: Context,
    *,
    risk: bool,
    scenarios: object,
    on_progress: Callable[[int], Any],
) -> PricedBook:
    curves = _Curves(quotes)
    given, errors = [], {}
    for index, row in enumerate(trades.rows):
        trade = row.trade | {"curve": curves.label(row.trade.get("curve", ""))}
        if reason := describe(row.error) if row.error else curves.fault(trade["curve"], row):
            errors[index] = PricingError(reason)
        given.append(trade)
    # A scenario may name a curve that failed.
    failed = {
        name: unavailable_curve(PricingError(describe(error), "curves", name))
        for name, error in quotes.faults.items()
        if name
    }
    built = {name: curve.built for name, curve in quotes.curves.items()}
    return price_trades(
        given,
        RequestMarket({**failed, **built}, context),
        risk=risk,
        scenarios=_validate_book({"curves": {}, "trades": [], "scenarios": scenarios}).scenarios,
        errors=errors,
        on_progress=on_progress,
    )


def describe(error: RowError) -> str:
    column = f", column {error['column']!r}" if error["column"] else ""
    return f"Row {error['row']}{column}: {error['detail']}"


class _Curves:
    def __init__(self, quotes: QuoteFile) -> None:
        self._quotes = quotes
        self._labels = {name.casefold(): name for name in (*quotes.faults, *quotes.curves)}
        self._unknown: dict[str, str] = {}

    def label(self, written: str) -> str:
        return self._labels.get(written.casefold(), written)

    def fault(self, label: str, row: TradeRow) -> str | None:
        """A curve that lacks one of its quotes would give a price that only looks right."""
        if error := self._quotes.faults.get(label):
            return f"The quotes for {label} have a bad row. {describe(error)}"
        if label not in self._quotes.curves:
            if label not in self._unknown:
                self._unknown[label] = self._no_such_curve(label)
            return self._unknown[label]
        currency = self._quotes.curves[label].definition.currency
        if row.currency not in (None, currency):
            return f"The trade is in {row.currency}, and the curve {label} is in {currency}."
        return None

    def _no_such_curve(self, label: str) -> str:
        start = f"{label.casefold()} "
        longer = [name for key, name in self._labels.items() if key.startswith(start)]
        cure = f" Name one of: {', '.join(longer[:_MOST_NAMES_OFFERED])}." if longer else ""
        return f"The quote file has no curve named {label!r}.{cure}"

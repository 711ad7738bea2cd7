"""A trade file priced on a quote file, with a result for every row."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from pricing.errors import PricingError
from pricing.indices.spellings import read_index_name
from pricing.io.book.groups import TradeGroups, rows_by_value
from pricing.io.book.labels import CurveLabels
from pricing.io.book.scenarios import each_to_core
from pricing.io.book.schemas import PortfolioRequest
from pricing.io.book.valuation import PricedBook, price_trades
from pricing.io.context import Context
from pricing.io.files.bad_rows import describe
from pricing.io.files.cells import name_key
from pricing.io.files.curves import QuoteFile
from pricing.io.market import RequestMarket, unavailable_curve
from pricing.io.surfaces.schemas import ReadSurface
from pricing.io.validation import Validator

_MOST_NAMES_OFFERED = 8

_validate_book: Validator[PortfolioRequest] = Validator(PortfolioRequest)


def price_rows(
    trades: TradeGroups,
    quotes: QuoteFile,
    context: Context,
    *,
    risk: bool,
    risk_by_name: bool = False,
    scenarios: object,
    surfaces: Mapping[str, ReadSurface],
    on_progress: Callable[[int], Any],
) -> PricedBook:
    groups, market = on_quotes(trades, quotes, context, surfaces)
    given = _validate_book({"curves": {}, "trades": [], "scenarios": scenarios}).scenarios
    shocks = each_to_core(given, "scenarios")
    return price_trades(
        groups,
        market,
        risk=risk,
        risk_by_name=risk_by_name,
        scenarios=shocks,
        on_progress=on_progress,
    )


def on_quotes(
    trades: TradeGroups,
    quotes: QuoteFile,
    context: Context,
    surfaces: Mapping[str, ReadSurface] | None = None,
) -> tuple[TradeGroups, RequestMarket]:
    """The trades with their curves named as the quote file spells them, and that file's market."""
    curves = QuotedCurves(quotes, context)
    trades = curves.respell_trades(trades)
    errors: dict[int, PricingError] = {}
    for rows in rows_by_value(trades.label_of_trade):
        if reason := curves.why_unusable(trades.labels[trades.label_of_trade[rows[0]]] or ""):
            errors |= dict.fromkeys(rows.tolist(), PricingError(reason))
    # A scenario may name a curve that failed.
    failed = {
        name: unavailable_curve(PricingError(describe(error), "curves", name))
        for name, error in quotes.first_errors.items()
        if name
    }
    built = {name: curve.built for name, curve in quotes.curves.items()}
    market = RequestMarket({**failed, **built}, context, curves.respell_surfaces(surfaces or {}))
    return replace(trades, errors={**errors, **trades.errors}), market


class QuotedCurves(CurveLabels):
    """Finds the curve of a quote file that a trade means."""

    def __init__(self, quotes: QuoteFile, context: Context) -> None:
        self._quotes, self._context = quotes, context
        self._labels = {name_key(name): name for name in (*quotes.first_errors, *quotes.curves)}
        self._unknown: dict[str, str] = {}
        super().__init__(self._labels.values(), quotes.series)

    def why_unusable(self, label: str) -> str | None:
        """A curve that lacks one of its quotes would give a price that only looks right."""
        if error := self._quotes.first_errors.get(label):
            return f"The quotes for {label} have a bad row. {describe(error)}"
        if label not in self._quotes.curves:
            if label not in self._unknown:
                self._unknown[label] = self._no_such_curve(label)
            return self._unknown[label]
        return None

    def _no_such_curve(self, label: str) -> str:
        start = f"{name_key(label)} "
        longer = [name for key, name in self._labels.items() if key.startswith(start)]
        longer = longer or self._of_the_series(label)
        cure = f" Name one of: {', '.join(longer[:_MOST_NAMES_OFFERED])}." if longer else ""
        days = self._quotes.dates
        if len(days) > 1 and (longer or read_index_name(label)):
            as_of = self._context.field_name("as_of")
            cure = f" It has quotes for {len(days):,} days: choose one with {as_of}."
        return f"The quote file has no curve named {label!r}.{cure}"

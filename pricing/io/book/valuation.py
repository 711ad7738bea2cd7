"""Reads a book's trades, each on its own, and has the engine value the sound ones."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import pricing
from pricing.engine.book import Book, UnreadTrade
from pricing.engine.evaluation import Plan
from pricing.engine.results import Part
from pricing.errors import PricingError, Warnings, as_pricing_error, require
from pricing.io.book.scenarios import Scenario
from pricing.io.book.schemas import PortfolioRequest
from pricing.io.context import BuiltCurve, Context
from pricing.io.market import RequestMarket
from pricing.io.products.registry import KINDS, Trade
from pricing.io.products.trade import Booked
from pricing.io.validation import Validator
from pricing.market.data import Unavailable
from pricing.supervision import MICROSECOND, checkpoint

_COST_OF_READING_A_TRADE = 15 * MICROSECOND
_COST_OF_ANSWERING_A_PROFIT = 20 * MICROSECOND  # dearer than it is, to bound the answer's size

_validate_any_kind: Validator[Booked] = Validator(Trade)
# A trade whose kind is spelt exactly is spared the union.
_VALIDATORS: dict[object, Validator[Booked]] = {
    name: Validator(kind.trade) for name, kind in KINDS.items()
}


@dataclass(frozen=True, kw_only=True)
class PricedBook:
    results: pricing.Results
    market: RequestMarket
    kinds: Sequence[str | int | None]
    """As each trade gave it."""
    term_warnings: dict[int, Warnings]
    """By row."""
    with_risk: bool

    def warnings_of(self, part: Part) -> list[Warnings]:
        """For each of the part's trades: about its curve, its terms and its figures."""
        curve = self.market.curves[part.curve]
        shared = curve.warnings if isinstance(curve, BuiltCurve) else ()
        return [
            tuple(dict.fromkeys(shared + self.term_warnings.get(row, ()) + part.warnings_of(row)))
            if row in self.term_warnings or row in part.warnings
            else shared
            for row in part.rows.tolist()
        ]

    def error_of(self, row: int) -> PricingError:
        """It points at the trade, or else at the market data that failed it."""
        error, curve = (
            self.results.errors[row],
            self.market.curves.get(self.results.curves[row] or ""),
        )
        if isinstance(curve, Unavailable) and error is curve.error:
            return error
        return error.under("trades", row)


def price_book(request: PortfolioRequest, context: Context) -> PricedBook:
    context.limit(request.trades, "max_trades", "trades", "trades")
    context.limit(request.scenarios, "max_scenarios", "scenarios", "scenarios")
    market = RequestMarket.read(request.curves, context)
    return price_trades(request.trades, market, risk=request.risk, scenarios=request.scenarios)


def price_trades(
    trades: Sequence[object],
    market: RequestMarket,
    *,
    risk: bool,
    scenarios: Sequence[Scenario],
    errors: dict[int, PricingError] | None = None,
    on_progress: Callable[[int], object] | None = None,
) -> PricedBook:
    """Each trade is as JSON gives it. `errors` has, by row, those already known to be bad."""
    _check_names(scenarios)
    book, warnings = read_book(trades, market, errors or {})
    plan = Plan.of(
        book,
        market.data(),
        measures=pricing.RISK if risk else (),
        scenarios=[scenario.to_core() for scenario in scenarios],
    )
    market.context.spend(plan.cost() + _COST_OF_ANSWERING_A_PROFIT * len(trades) * len(scenarios))
    return PricedBook(
        results=plan.run(on_progress=on_progress),
        market=market,
        kinds=[_given(trade, "kind") for trade in trades],
        term_warnings=warnings,
        with_risk=risk,
    )


def read_book(
    trades: Sequence[object], market: RequestMarket, errors: dict[int, PricingError]
) -> tuple[Book, dict[int, Warnings]]:
    """The book, and by row any warnings about a trade's terms."""
    market.context.spend(_COST_OF_READING_A_TRADE * len(trades))
    positions: list[pricing.Position | UnreadTrade] = []
    warnings = {}
    for row, given in enumerate(trades):
        checkpoint()
        try:
            read = errors.get(row) or _read_trade(given, market)
        except (PricingError, ArithmeticError) as error:
            read = as_pricing_error(error)
        if isinstance(read, PricingError):
            label = _given(given, "curve")
            curve = label if isinstance(label, str) else None
            positions.append(UnreadTrade(_given(given, "id"), curve, read))
        else:
            positions.append(read[0])
            if read[1]:
                warnings[row] = read[1]
    return Book.of(positions), warnings


def _read_trade(
    given: object, market: RequestMarket
) -> tuple[pricing.Position, Warnings] | PricingError:
    terms = _VALIDATORS.get(_given(given, "kind"), _validate_any_kind)(given)
    curve = market.curves.get(terms.curve)
    if isinstance(curve, BuiltCurve):
        return terms.position(terms.curve, curve, market, terms.id)
    return market.no_such_curve(terms.curve) if curve is None else curve.error


def _given(trade: object, field: str) -> str | int | None:
    """A field of a trade as it was sent, even if the trade is not valid."""
    value = trade.get(field) if isinstance(trade, dict) else None
    return value if type(value) is str or (type(value) is int and abs(value) < 2**63) else None


def _check_names(scenarios: Sequence[Scenario]) -> None:
    seen = set()
    for index, scenario in enumerate(scenarios):
        detail = f"Two scenarios are named {scenario.name!r}."
        require(scenario.name not in seen, detail, "scenarios", index, "name")
        seen.add(scenario.name)

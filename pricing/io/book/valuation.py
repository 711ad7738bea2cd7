"""Reads a book's trades, and has the engine value the sound ones."""

from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass

import pricing
from pricing.engine.evaluation import Plan
from pricing.engine.results import Part
from pricing.errors import PricingError, Warnings, require
from pricing.io.book.groups import TradeGroups, group_trades
from pricing.io.book.reading import read_groups
from pricing.io.book.schemas import PortfolioRequest
from pricing.io.context import BuiltCurve, Context
from pricing.io.market import RequestMarket
from pricing.supervision import MICROSECOND

_COST_OF_READING_A_TRADE = 15 * MICROSECOND
_COST_OF_ANSWERING_A_PROFIT = 20 * MICROSECOND  # dearer than it is, to bound the answer's size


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
        error = self.results.errors[row]
        if self.market.has_error(error, self.results.curves[row]):
            return error
        return error.under("trades", row)


def price_book(request: PortfolioRequest, context: Context) -> PricedBook:
    context.limit(request.trades, "max_trades", "trades", "trades")
    context.limit(request.scenarios, "max_scenarios", "scenarios", "scenarios")
    market = RequestMarket.read(request.curves, context, surfaces=request.surfaces)
    context.spend(_COST_OF_READING_A_TRADE * len(request.trades))
    scenarios = [scenario.to_core() for scenario in request.scenarios]
    return price_trades(
        group_trades(request.trades), market, risk=request.risk, scenarios=scenarios
    )


def price_trades(
    trades: TradeGroups,
    market: RequestMarket,
    *,
    risk: bool,
    scenarios: Sequence[pricing.Scenario],
    executor: Executor | None = None,
    on_progress: Callable[[int], object] | None = None,
) -> PricedBook:
    _check_names(scenarios)
    book, warnings = read_groups(trades, market)
    plan = Plan.of(book, market.data(), measures=pricing.RISK if risk else (), scenarios=scenarios)
    market.context.spend(plan.cost() + _COST_OF_ANSWERING_A_PROFIT * len(trades) * len(scenarios))
    return PricedBook(
        results=plan.run(executor=executor, on_progress=on_progress),
        market=market,
        kinds=trades.kinds(),
        term_warnings=warnings,
        with_risk=risk,
    )


def _check_names(scenarios: Sequence[pricing.Scenario]) -> None:
    seen = set()
    for index, scenario in enumerate(scenarios):
        detail = f"Two scenarios are named {scenario.name!r}."
        require(scenario.name not in seen, detail, "scenarios", index, "name")
        seen.add(scenario.name)

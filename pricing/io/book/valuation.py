"""Reads a book's trades, and has the engine value the sound ones."""

from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from contextlib import nullcontext
from dataclasses import dataclass

import pricing
from pricing.engine.evaluation import Plan
from pricing.engine.results import Part
from pricing.engine.scenario_sets import ScenarioSet
from pricing.errors import PricingError, Warnings, require
from pricing.io.attachments import Attachment
from pricing.io.book.groups import TradeGroups, group_trades
from pricing.io.book.labels import respelt
from pricing.io.book.reading import read_groups
from pricing.io.book.scenarios import each_to_core
from pricing.io.book.schemas import PortfolioRequest
from pricing.io.context import BuiltCurve, Context
from pricing.io.files.schemas import TradeUpload
from pricing.io.files.trade_frames import read_trade_groups
from pricing.io.market import RequestMarket
from pricing.io.validation import Validator
from pricing.supervision import MICROSECOND

_COST_OF_READING_A_TRADE = 15 * MICROSECOND
_COST_OF_ANSWERING_A_PROFIT = 20 * MICROSECOND  # dearer than it is, to bound the answer's size

_validate_upload: Validator[TradeUpload] = Validator(TradeUpload)


@dataclass(frozen=True, kw_only=True)
class PricedBook:
    results: pricing.Results
    market: RequestMarket
    kinds: Sequence[str | int | None]
    """As each trade gave it."""
    term_warnings: dict[int, Warnings]
    """By row."""
    file_warnings: Warnings
    with_risk: bool
    with_risk_by_name: bool

    def warnings_of(self, part: Part) -> list[Warnings]:
        """For each of the part's trades: about its curve, its terms and its figures."""
        curve = self.market.curves[part.curve]
        shared = curve.warnings if isinstance(curve, BuiltCurve) else ()
        if not (self.term_warnings or part.warnings):
            return [shared] * len(part.rows)
        return [
            tuple(dict.fromkeys(shared + self.term_warnings.get(row, ()) + part.warnings_of(row)))
            if row in self.term_warnings or row in part.warnings
            else shared
            for row in part.rows.tolist()
        ]

    def own_warnings(self) -> dict[int, Warnings]:
        """By row, for the priced trades that have any beyond those of their curve."""
        found = {
            row: own for row, own in self.term_warnings.items() if row not in self.results.errors
        }
        for part in self.results.parts:
            found |= {row: found.get(row, ()) + own for row, own in part.warnings.items() if own}
        return found

    def error_of(self, row: int) -> PricingError:
        """It points at the trade, or else at the market data that failed it."""
        error = self.results.errors[row]
        if self.market.has_error(error, self.results.curves[row]):
            return error
        return error.under("trades", row)


def price_book(request: PortfolioRequest, context: Context) -> PricedBook:
    context.limit(request.scenarios, "max_scenarios", "scenarios", "scenarios")
    trades = given_trades(request.trades, context)
    market = RequestMarket.read(request.curves, context, surfaces=request.surfaces)
    if isinstance(request.trades, Attachment):
        trades, market = respelt(trades, market)
    scenarios = each_to_core(request.scenarios, "scenarios")
    return price_trades(
        trades, market, risk=request.risk, risk_by_name=request.risk_by_name, scenarios=scenarios
    )


def given_trades(trades: Sequence[object] | Attachment, context: Context) -> TradeGroups:
    """A request's `trades`, or the file that was sent in their place."""
    if isinstance(trades, Attachment):
        with trades.reading(context) as own:
            return read_trade_groups(_validate_upload(dict(trades.form)), own)
    context.limit(trades, "max_trades", "trades", "trades")
    context.spend(_COST_OF_READING_A_TRADE * len(trades))
    return group_trades(trades)


def price_trades(
    trades: TradeGroups,
    market: RequestMarket,
    *,
    risk: bool,
    risk_by_name: bool = False,
    scenarios: Sequence[pricing.Scenario] | ScenarioSet,
    executor: Executor | None = None,
    on_progress: Callable[[int], object] | None = None,
) -> PricedBook:
    cost_of_answering = 0.0
    if not isinstance(scenarios, ScenarioSet):
        _check_names(scenarios)
        cost_of_answering = _COST_OF_ANSWERING_A_PROFIT * len(trades) * len(scenarios)
    book, warnings = read_groups(trades, market)
    measures = (pricing.RISK if risk else ()) + (pricing.RISK_BY_NAME if risk_by_name else ())
    plan = Plan.of(book, market.data(), measures=measures, scenarios=scenarios)
    cost = plan.cost()
    market.context.spend(cost + cost_of_answering)
    with nullcontext(executor) if executor else market.context.executor(cost) as chosen:
        results = plan.run(executor=chosen, on_progress=on_progress)
    return PricedBook(
        results=results,
        market=market,
        kinds=trades.kinds(),
        term_warnings=warnings,
        file_warnings=trades.warnings,
        with_risk=risk,
        with_risk_by_name=risk_by_name,
    )


def _check_names(scenarios: Sequence[pricing.Scenario]) -> None:
    seen = set()
    for index, scenario in enumerate(scenarios):
        detail = f"Two scenarios are named {scenario.name!r}."
        require(scenario.name not in seen, detail, "scenarios", index, "name")
        seen.add(scenario.name)

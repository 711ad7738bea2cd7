"""The parts of one curve's profit between two markets. docs/positions.md says what each means."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from pricing.engine.book import Block
from pricing.engine.revaluation import MovedMarkets, Moves, Revaluation, Valuer, checked
from pricing.engine.tasks import Cost
from pricing.errors import PricingError, PricingWarning, Warnings, as_pricing_error
from pricing.lazy import lazy
from pricing.market import later
from pricing.market.costs import rebuild_cost
from pricing.market.data import MarketData
from pricing.market.market import Market
from pricing.market.moves import HoldQuotedSpreads, PassDays, Restate
from pricing.numerics.arrays import Floats, Ints
from pricing.products.figures import Figures, Table, entries
from pricing.products.life import NO_DAY, TRADE_DATE_AHEAD
from pricing.products.options.surface import VolatilitySurface
from pricing.products.pricer import Pricer
from pricing.supervision import MICROSECOND, checkpoint
from pricing.wording import compose

PNL_PARTS = ("carry", "time", "roll_down", "defaults", "rates", "recovery", "spreads", "volatility")
"""The names of the parts that `explain` gives. They add up to a trade's `pnl`."""

_VALUATIONS, _REBUILDS = 12, 6
_COST_OF_A_BLOCK = 1000 * MICROSECOND

_NO_LEVEL = (
    "It was traded after the earlier market's date, so its profit runs from the level that it was "
    "traded at. Give that level."
)
_OF_A_NEW_TRADE = {"carry": "carry", "defaults": "defaults", "spreads": "price_pnl"}
"""Which figure of its profit since trade each part is. No earlier market ever priced it."""


class Path(NamedTuple):
    """The moves from the earlier market to the later one."""

    steps: dict[str, tuple[Moves, Moves]]
    """By part, the markets that it is measured from and to. `spreads` is what these leave."""
    to_curves: Moves
    to_the_end: Moves

    @classmethod
    def of(cls, curve: str, before: MarketData, after: MarketData) -> "Path":
        start, end = before.item(Market, curve), after.item(Market, curve)
        later.require_same_credit(start, end)
        rolled: Moves = (HoldQuotedSpreads(),)
        slid = rolled
        if days := (end.valuation_date - start.valuation_date).days:
            rolled, slid = (*rolled, PassDays(days)), (*rolled, PassDays(days, roll_down=True))
        defaults = later.TakeDefaults(curve, end)
        quoted = (*rolled, defaults, Restate(curve))
        with_rates = (*quoted, later.TakeRates(curve, end))
        steps = {
            "time": ((), rolled),
            "roll_down": (rolled, slid),
            "defaults": (slid, (*slid, defaults)),
            "rates": (quoted, with_rates),
            "recovery": (with_rates, (*with_rates, later.TakeRecovery(curve, end))),
        }
        # Curves that a trade carries itself have no later form, so only their date moves.
        to_curves = later.TakeCurve(curve, end), later.RollTo(end.valuation_date)
        surfaces = later.TakeItems(VolatilitySurface, after)
        return cls(steps, to_curves, (*to_curves, surfaces))


class Explained(NamedTuple):
    """Some trades of one block. Its dicts are keyed by their index here."""

    rows: Ints
    """In the book."""
    parts: dict[str, Floats]
    table: Table
    """Each one's status on the later day, its warnings, and any error."""
    is_new: bool


@dataclass(frozen=True, kw_only=True, eq=False)
class ExplainTask:
    """The trades on one curve. It pickles."""

    curve: str
    held: Sequence[Block]
    new: Sequence[Block]
    """Those that were traded after the earlier day."""
    before: MarketData
    after: MarketData

    def __len__(self) -> int:
        return sum(len(block.rows) for block in (*self.held, *self.new))

    @lazy
    def cost(self) -> Cost:
        market = self.after.item(Market, self.curve)
        valuing = sum(
            _COST_OF_A_BLOCK
            + (each.pricer.details_cost + _VALUATIONS) * each.pricer.cost(each.terms, market)
            for each in (*self.held, *self.new)
        )
        return Cost(interpreted=valuing + _REBUILDS * rebuild_cost(market), compiled=0.0)

    def run(self) -> list[Explained]:
        markets, explained = MovedMarkets(self.before), []
        for block, is_new in (*product(self.held, [False]), *product(self.new, [True])):
            checkpoint()
            try:
                pricer = block.pricer(
                    block.terms, self.curve, self.after if is_new else self.before
                )
                if is_new:
                    parts, table = _of_new(pricer)
                else:
                    parts, table = _of_held(pricer, markets, self._path)
                    table |= self._index_warnings(block)
            except (PricingError, ArithmeticError) as error:
                errors = dict.fromkeys(range(len(block.rows)), as_pricing_error(error))
                parts, table = {}, Table({}, errors)
            explained.append(Explained(block.rows, parts, table, is_new))
        return explained

    def _index_warnings(self, block: Block) -> Table:
        start, end = (each.item(Market, self.curve) for each in (self.before, self.after))
        if start.index is None:
            return Table({})
        days = block.pricer.trade_days(block.terms).tolist()
        by_day = {
            day: later.index_warnings(start, end, None if day == NO_DAY else date.fromordinal(day))
            for day in set(days)
        }
        return Table({}, warnings={row: by_day[day] for row, day in enumerate(days) if by_day[day]})

    @lazy
    def _path(self) -> Path:
        return Path.of(self.curve, self.before, self.after)


def _of_held(
    pricer: Pricer[Any], markets: MovedMarkets, path: Path
) -> tuple[dict[str, Floats], Table]:
    details = pricer.details()
    rows = np.delete(np.arange(pricer.count), list(details.errors))
    trades = Revaluation(pricer, markets, rows)

    def change(start: Moves, end: Moves, marks: Valuer = pricer.marks) -> Figures:
        def difference() -> Figures:
            return trades.after(end, marks) - trades.after(start, marks)

        return checked(difference, pricer.count, rows)

    end = markets.after(path.to_the_end)
    carry = checked(lambda: pricer.carry(end, rows), pricer.count, rows)
    curves, volatility = change((), path.to_curves), change(path.to_curves, path.to_the_end)
    parts = {"carry": carry.values, "spreads": curves.values, "volatility": volatility.values}
    warnings: dict[int, Warnings] = defaultdict(tuple)
    for name, moves in path.steps.items():
        step = change(*moves, pricer.marks_on_the_way)
        parts[name] = np.nan_to_num(step.values)
        parts["spreads"] = parts["spreads"] - parts[name]
        for row, error in step.errors.items():
            warnings[row] += (_left_in_spreads(name, error),)
    about_terms = Table({}, details.errors, details.warnings)
    about_parts = Table({}, (curves + volatility + carry).errors, warnings)
    return parts, about_terms | about_parts | pricer.statuses(end, rows)


def _left_in_spreads(part: str, error: PricingError) -> PricingWarning:
    template = "The part {part} could not be measured, so it is counted in spreads. {cause}"
    return PricingWarning("part_in_spreads", compose(template, part=part, cause=error.detail))


def _of_new(pricer: Pricer[Any]) -> tuple[dict[str, Floats], Table]:
    """The pricer is on the later market. A trade that is later still has made nothing."""
    rows, since = np.arange(pricer.count), pricer.since_trade()
    details = pricer.details()

    def figure(name: str) -> Floats:
        return np.array(
            entries(since.columns.get(f"since_trade_{name}", [None] * len(rows))), float
        )

    parts = {name: figure(source) for name, source in _OF_A_NEW_TRADE.items()}
    errors = {}
    for row in np.flatnonzero(np.isnan(figure("pnl"))).tolist():
        warnings = {each.code: each.detail for each in since.warnings.get(row, ())}
        if TRADE_DATE_AHEAD in warnings:
            for values in parts.values():
                values[row] = 0.0
        else:
            errors[row] = PricingError(next(reversed(warnings.values()), _NO_LEVEL), "trade_date")
    table = Table({}, details.errors, details.warnings) | Table({}, errors, since.warnings)
    return parts, table | pricer.statuses(pricer.data, rows)

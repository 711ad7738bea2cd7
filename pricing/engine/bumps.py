"""The measures that are a one-sided change in value."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, timedelta
from functools import partial
from typing import Any, NamedTuple, cast

import numpy as np

from pricing.engine.measure import Measure, Measured, OneFigure, own_quotes
from pricing.engine.revaluation import Moves, Revaluation
from pricing.errors import PricingError
from pricing.indices.series import tenor_of
from pricing.market.cds_quotes import BASIS_POINT
from pricing.market.costs import quote_count
from pricing.market.data import Move
from pricing.market.defaults import DefaultInIndex, DefaultOneName
from pricing.market.market import Market
from pricing.market.members import Members, UnnamedDefault
from pricing.market.moves import HoldQuotedSpreads, PassDays, ShiftSpreads
from pricing.market.shifts import has_upfronts
from pricing.market.stack import BUILT, CurveShocks, build_stack, can_stack
from pricing.market.volatility import ShiftCorrelation
from pricing.numerics.arrays import Floats, Ints
from pricing.products.figures import Buckets, Column, Figures, entries
from pricing.products.options.pricer import OptionPricer
from pricing.products.pricer import Pricer

CORRELATION_POINT = 0.01


@dataclass(frozen=True, kw_only=True)
class CurveBump(OneFigure):
    """The change for a bump up. If the curve does not build then, it is from a bump down."""

    start: Callable[[str], Moves]
    move: Callable[[str, float], Move]
    """Both take the curve's label."""
    size: float

    def figures(self, trades: Revaluation) -> Figures:
        curve = trades.pricer.curve
        return bumped(trades, self.name, self.start(curve), partial(self.move, curve), self.size)


@dataclass(frozen=True, kw_only=True)
class Change(OneFigure):
    """The change for one move."""

    move: Move
    start: Moves = ()

    def figures(self, trades: Revaluation) -> Figures:
        return trades.change(self.start, self.move)


@dataclass(frozen=True, kw_only=True)
class Theta(OneFigure):
    """The change over one day. Only options have it."""

    def figures(self, trades: Revaluation) -> Figures:
        pricer = cast(OptionPricer[Any], trades.pricer)
        today = pricer.market.valuation_date
        for row in pricer.live_rows(trades.rows).tolist():
            option = pricer.trades[row].option
            if assumed := option.time_warnings(today, today + timedelta(days=1)):
                trades.warnings[row] += assumed
        return trades.change((HoldQuotedSpreads(),), PassDays(1))


class Vega(Change):
    def total_names(self, columns: dict[str, Column]) -> list[str]:
        """A point of a price's volatility is many times a point of a spread's."""
        return [
            self.name if of == "spread" else f"{of}_{self.name}"
            for of in entries(columns["volatility_of"])
        ]


class CorrelationBump(OneFigure):
    def figures(self, trades: Revaluation) -> Figures:
        up = trades.change((), ShiftCorrelation(CORRELATION_POINT))
        if not up.errors:
            return up
        return up.filled_from(trades.change((), ShiftCorrelation(-CORRELATION_POINT)) * -1)


class JumpToDefault(OneFigure):
    def figures(self, trades: Revaluation) -> Figures:
        return trades.change((), DefaultOneName(trades.pricer.curve))

    def rows(self, pricer: Pricer[Any], rows: Ints) -> Ints:
        """An index option has one only if its curve is an index's, and so has members."""
        if pricer.market.index is None and len(options := pricer.depends_on(Members, rows)):
            return np.setdiff1d(rows, options)
        return rows


class OneDefault(OneFigure):
    def figures(self, trades: Revaluation) -> Figures:
        likeliest = UnnamedDefault(is_likeliest=True)
        return trades.change((), DefaultInIndex(trades.pricer.curve, likeliest))


class Pillar(NamedTuple):
    """The quote that one bucket of CS01 stands for."""

    maturity: date
    """The quote's maturity."""
    tenor: str
    """The standard tenor with this maturity, or else the date. On a named index, the series'."""

    @property
    def label(self) -> str:
        return self.tenor


class Cs01ByQuote(Measure):
    def measure(self, trades: Revaluation) -> Measured:
        curve = trades.pricer.curve
        start = own_quotes(curve)
        try:
            quoted = trades.curve_after(start)
        except PricingError:  # cs01 fails too, and says why
            return Measured(Buckets("cs01", [], np.empty((trades.pricer.count, 0))), {})
        today, series = quoted.valuation_date, quoted.index.series if quoted.index else None
        pillars = [Pillar(day, tenor_of(day, today, series)) for day in quoted.node_dates]
        if (stacked := _stacked_buckets(trades, quoted)) is not None:
            return Measured(Buckets("cs01", pillars, stacked), {})
        values = np.empty((trades.pricer.count, len(pillars)))
        errors: dict[int, PricingError] = {}
        for index, pillar in enumerate(pillars):
            name, move = f"the {pillar.tenor} cs01", partial(ShiftSpreads, curve, only=index)
            bucket = trades.figure(name, partial(bumped, trades, name, start, move, BASIS_POINT))
            values[:, index] = bucket.values
            errors |= bucket.errors
        return Measured(Buckets("cs01", pillars, values), errors)

    def cost(self, market: Market) -> int:
        return quote_count(market)


def _stacked_buckets(trades: Revaluation, quoted: Market) -> Floats | None:
    """Every quote's bump at once. None if any needs a closer look, as one that floors does."""
    pricer, start = trades.pricer, own_quotes(trades.pricer.curve)
    if not (pricer.takes_stacks and can_stack(quoted)) or has_upfronts(quoted):
        return None
    curves = build_stack(quoted, CurveShocks.of_each_quote(quoted, BASIS_POINT))
    if (curves.states != BUILT).any():
        return None
    after = pricer.stacked_values(trades.markets.after(start), curves, clean=True)
    changes: Floats = np.ascontiguousarray((after - trades.after(start).values + 0.0).T)
    return changes if np.isfinite(changes[trades.rows]).all() else None


def bumped(
    trades: Revaluation, name: str, start: Moves, move: Callable[[float], Move], size: float
) -> Figures:
    bump = trades.either_way(name, start, lambda direction: move(direction * size))
    change = trades.change(start, bump.move)
    return change if bump.direction > 0 else change * -1

"""The moves on curves. Bumps, scenarios and time passing are all made of these."""

from abc import abstractmethod
from dataclasses import dataclass
from datetime import timedelta
from typing import ClassVar

import numpy as np

from pricing.market import shifts
from pricing.market.by_tenor import ByTenor, Size
from pricing.market.cds_quotes import QuoteTable
from pricing.market.data import Move, Names
from pricing.market.market import Market
from pricing.numerics.arrays import Floats


@dataclass(frozen=True)
class CurveMove(Move):
    """Builds a curve again from moved inputs. A name that has defaulted has none left to move."""

    acts_on = Market
    moves_past_defaults: ClassVar[bool] = False
    """Whether it still moves the curve of a name that is given as defaulted, as time does."""

    def apply(self, item: Market, names: Names) -> Market:
        can_move = item.default is None or (self.moves_past_defaults and item.past_default)
        return self.rebuild(item) if can_move and self.reaches(names) else item

    def reaches(self, names: Names) -> bool:
        return True

    def leaves_alone(self, market: Market) -> bool:
        """Whether it can tell, without any work, that it would not change this curve."""
        return False

    @abstractmethod
    def rebuild(self, market: Market) -> Market: ...


@dataclass(frozen=True)
class Restate(CurveMove):
    """Gives CDS quotes to a curve that has none, so that there are spreads to move or to hold."""

    label: str | None = None
    """Of the one curve to restate; by default all."""

    def reaches(self, names: Names) -> bool:
        return self.label is None or self.label in names

    def leaves_alone(self, market: Market) -> bool:
        return isinstance(market.credit, QuoteTable)

    def rebuild(self, market: Market) -> Market:
        return shifts.as_quoted(market)


@dataclass(frozen=True)
class HoldQuotedSpreads(CurveMove):
    """Turns upfronts and prices into their quoted spreads, which later moves then keep."""

    def leaves_alone(self, market: Market) -> bool:
        return not shifts.has_upfronts(market)

    def rebuild(self, market: Market) -> Market:
        return shifts.with_quoted_spreads(market)


@dataclass(frozen=True)
class ShiftSpreads(CurveMove):
    """On one curve, each spread s becomes s * factor + change."""

    label: str
    change: float = 0.0
    factor: float = 1.0
    only: int | None = None
    """The index, by maturity, of the one quote that moves; by default all do."""
    member: int | None = None
    """The row of the one constituent that moves; by default all with this label do."""

    def reaches(self, names: Names) -> bool:
        return self.label in names

    def by_quote(self, market: Market) -> tuple[float | Floats, float | Floats]:
        """The factor and the change of each of its quotes, where all move."""
        return self.factor, self.change

    def rebuild(self, market: Market) -> Market:
        return shifts.with_spreads_moved(
            market, change=self.change, factor=self.factor, only=self.only
        )


@dataclass(frozen=True)
class ShiftSpreadsByTenor(ShiftSpreads):
    shocks: tuple[tuple[Size, Size], ...] = ()
    """Each is (relative, absolute). They are applied in order."""
    stops_at_zero: bool = False
    """Whether a spread that would be negative is zero, with a warning, and not an error."""

    def by_quote(self, market: Market) -> tuple[Floats, Floats]:
        days = shifts.quotes_of(market).days.astype(float)
        factors, changes = np.ones(len(days)), np.zeros(len(days))
        for shock in self.shocks:
            relative, absolute = (
                size.at_days(days, market) if isinstance(size, ByTenor) else size for size in shock
            )
            factors, changes = factors * (1 + relative), changes * (1 + relative) + absolute
        return factors, changes

    def rebuild(self, market: Market) -> Market:
        return shifts.with_each_spread_moved(
            market, *self.by_quote(market), stops_at_zero=self.stops_at_zero
        )


@dataclass(frozen=True)
class AllowFloors(CurveMove):
    """Later moves give a quote that has become an arbitrage a zero hazard rate, and do not fail."""

    def rebuild(self, market: Market) -> Market:
        return shifts.with_floors_allowed(market)


@dataclass(frozen=True)
class ShiftRates(CurveMove):
    change: Size
    currencies: frozenset[str] | None = None
    """By default all."""

    moves_past_defaults = True

    def reaches_currency(self, currency: str) -> bool:
        return self.currencies is None or currency in self.currencies

    def leaves_alone(self, market: Market) -> bool:
        return not self.reaches_currency(market.currency)

    def rebuild(self, market: Market) -> Market:
        return market if self.leaves_alone(market) else shifts.with_rates_moved(market, self.change)


@dataclass(frozen=True)
class ShiftRecovery(CurveMove):
    change: float

    def rebuild(self, market: Market) -> Market:
        return shifts.with_recovery(market, market.recovery + self.change)


@dataclass(frozen=True)
class PassDays(CurveMove):
    """Quotes keep their levels and maturity dates, and rate inputs their tenors."""

    days: int
    roll_down: bool = False
    """Whether the hazard curve slides with the date instead, keeping its shape in days ahead."""

    moves_past_defaults = True

    def rebuild(self, market: Market) -> Market:
        day = market.valuation_date + timedelta(days=self.days)
        return shifts.rolled_to(market, day, slides=self.roll_down)

"""What a measure is."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any, NamedTuple

from pricing.engine.revaluation import Moves, Revaluation
from pricing.market.data import Item
from pricing.market.market import Market
from pricing.market.moves import HoldQuotedSpreads, Restate
from pricing.numerics.arrays import Ints
from pricing.products.figures import Column, Errors, Figures
from pricing.products.pricer import Pricer


class Summed(Enum):
    """The widest group of trades over which a figure can be added up."""

    NEVER = auto()
    BY_CURVE = auto()
    BY_CURRENCY = auto()


class Measured(NamedTuple):
    column: Column
    errors: Errors


@dataclass(frozen=True, kw_only=True)
class Measure(ABC):
    """A column of the results, found by valuing trades on moved market data."""

    name: str
    needs: type[Item] = Market
    """It is given for the trades that depend on this kind of market data."""
    summed: Summed = Summed.BY_CURRENCY
    valuations: int = 1
    """How many it takes that no other measure shares, for the estimate of cost."""

    @abstractmethod
    def measure(self, trades: Revaluation) -> Measured: ...

    def rows(self, pricer: Pricer[Any], rows: Ints) -> Ints:
        """Those of the rows that have this figure."""
        return pricer.depends_on(self.needs, rows)

    def cost(self, market: Market) -> int:
        return self.valuations

    def total_names(self, columns: dict[str, Column]) -> list[str] | None:
        """The total that each row is added to, if not all go to the one with this name."""
        return None


class OneFigure(Measure):
    """A measure with one number for each trade."""

    @abstractmethod
    def figures(self, trades: Revaluation) -> Figures: ...

    def measure(self, trades: Revaluation) -> Measured:
        figures = trades.figure(self.name, lambda: self.figures(trades))
        return Measured(figures.values, figures.errors)


def own_quotes(curve: str) -> Moves:
    """Where a bump of one curve's spreads starts."""
    return (Restate(curve),)


def quoted_spreads(curve: str) -> Moves:
    """Where a bump of rates or recovery starts. However a quote was typed, its spread is held."""
    return Restate(), HoldQuotedSpreads()

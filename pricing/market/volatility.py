"""What options depend on besides curves: their volatility, and the copula's correlation."""

from dataclasses import dataclass, replace
from typing import Self

from pricing.errors import require_within
from pricing.market.data import Item, Move, Names


@dataclass(frozen=True, kw_only=True, eq=False)
class Volatility(Item):
    """The volatility in an option's own model. It holds how far that has been moved."""

    change: float = 0.0

    kind = "volatility"

    def shifted(self, change: float) -> Self:
        return replace(self, change=self.change + change)


@dataclass(frozen=True, eq=False)
class Correlation(Item):
    value: float

    kind = "correlation"


@dataclass(frozen=True)
class ShiftVolatility(Move):
    change: float

    acts_on = Volatility

    def apply(self, item: Volatility, names: Names) -> Volatility:
        return item.shifted(self.change)


@dataclass(frozen=True)
class ShiftCorrelation(Move):
    change: float

    acts_on = Correlation

    def apply(self, item: Correlation, names: Names) -> Correlation:
        require_within(item.value + self.change, 0, 1, "correlation")
        return Correlation(item.value + self.change)

"""What options depend on besides curves: their volatility, and the copula's correlation."""

from dataclasses import dataclass

from pricing.errors import PricingError, require_within
from pricing.market.data import UNNAMED, Item, Move, Names

_LARGEST_CHANGE = 100.0  # far beyond any market; the work of a valuation grows with it


@dataclass(frozen=True, eq=False)
class Volatility(Item):
    """An option's volatility, from its own model or a surface. It holds how that has been moved."""

    shifts: tuple["ShiftVolatility", ...] = ()

    kind = "volatility"

    def change_from(self, volatility: float) -> float:
        """What the shifts add to this volatility."""
        change = 0.0
        for shift in self.shifts:
            change += (volatility + change) * (shift.factor - 1) + shift.change
        if not change <= _LARGEST_CHANGE:
            raise PricingError(
                f"The move would add {change:.3g} to the volatility, which is a decimal. Check the "
                "shock, and that no volatility in a history is near zero."
            )
        return change


@dataclass(frozen=True, eq=False)
class Correlation(Item):
    value: float

    kind = "correlation"


@dataclass(frozen=True)
class ShiftVolatility(Move):
    """Each volatility v becomes v * factor + change."""

    change: float = 0.0
    factor: float = 1.0
    labels: Names | None = None
    """Of the curves and surfaces whose options it reaches; by default all."""
    unless: Names = UNNAMED
    """Labels whose options it passes by."""

    acts_on = Volatility

    def apply(self, item: Volatility, names: Names) -> Volatility:
        is_named = self.labels is None or not self.labels.isdisjoint(names)
        is_reached = is_named and self.unless.isdisjoint(names)
        return Volatility((*item.shifts, self)) if is_reached else item


@dataclass(frozen=True)
class ShiftCorrelation(Move):
    change: float

    acts_on = Correlation

    def apply(self, item: Correlation, names: Names) -> Correlation:
        require_within(item.value + self.change, 0, 1, "correlation")
        return Correlation(item.value + self.change)

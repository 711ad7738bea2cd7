"""Named shocks to a whole book."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from pricing.errors import PricingError
from pricing.market.market import Market
from pricing.market.shifts import as_quoted, with_rates_moved, with_recovery, with_spreads_moved


@dataclass(frozen=True, kw_only=True)
class SpreadShock:
    """Each quoted spread s becomes s (1 + relative) + absolute."""

    absolute: float = 0.0
    relative: float = 0.0
    curves: Collection[str] | None = None
    """The labels of the curves that move; by default all."""


@dataclass(frozen=True, kw_only=True)
class Scenario:
    """Every shock happens at once, today. Curves are bootstrapped again."""

    name: str
    spreads: Sequence[SpreadShock] = ()
    rates: float = 0.0
    volatility: float = 0.0
    recovery: float = 0.0
    defaults: Collection[str] = ()
    """Labels of curves, or names or labels of index constituents."""

    def moves_curve(self, label: str) -> bool:
        return bool(self.rates or self.recovery or self._spread_move(label) != (1.0, 0.0))

    def shocked(self, market: Market, label: str) -> Market:
        """The market after the shocks. A curve without CDS quotes is restated first."""
        factor, change = self._spread_move(label)
        try:
            # Spreads move last, so that an upfront is held through the other shocks either way.
            market = self.with_common_shocks(as_quoted(market))
            if (factor, change) == (1.0, 0.0):
                return market
            return with_spreads_moved(market, change=change, factor=factor)
        except PricingError as error:
            raise type(error)(
                f"Under this scenario the curve does not build. {error.detail}"
            ) from None

    def with_common_shocks(self, market: Market) -> Market:
        """Recovery and rates, which move for every name, an index's constituents included."""
        if self.recovery:
            market = with_recovery(as_quoted(market), market.recovery + self.recovery)
        return with_rates_moved(as_quoted(market), self.rates) if self.rates else market

    def _spread_move(self, label: str) -> tuple[float, float]:
        factor, change = 1.0, 0.0
        for shock in self.spreads:
            if shock.curves is None or label in shock.curves:
                factor *= 1 + shock.relative
                change = change * (1 + shock.relative) + shock.absolute
        return factor, change

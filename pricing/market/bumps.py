"""The standard bumps of a market, each built once however many trades ask for it."""

from collections.abc import Callable
from datetime import date
from functools import partial
from typing import NamedTuple

from pricing.dates.tenors import tenor_label
from pricing.errors import PricingError, PricingWarning, require
from pricing.lazy import lazy
from pricing.market.cds_quotes import BASIS_POINT
from pricing.market.market import Market
from pricing.market.shifts import (
    a_day_later,
    as_quoted,
    with_rates_moved,
    with_recovery,
    with_spreads_moved,
)

RECOVERY_POINT = 0.01
GAMMA_SHIFT = 10 * BASIS_POINT


class Bump(NamedTuple):
    """A moved market. `direction` is -1 if it had to move down; `market` is None if it cannot."""

    market: Market | None
    direction: int = 1
    warnings: tuple[PricingWarning, ...] = ()


class Pillar(NamedTuple):
    maturity: date
    tenor: str
    """The standard tenor with this maturity, or else the date."""


class Bumps:
    def __init__(self, market: Market) -> None:
        self.market = market

    @lazy
    def base(self) -> Market:
        """What the spread, rate and recovery bumps start from."""
        return as_quoted(self.market)

    @lazy
    def pillars(self) -> list[Pillar]:
        today = self.base.valuation_date
        return [Pillar(day, tenor_label(day, today)) for day in self.base.node_dates]

    @lazy
    def spreads(self) -> Bump:
        return self._either_way("cs01", partial(self._spreads_up, None), BASIS_POINT)

    @lazy
    def each_spread(self) -> list[Bump]:
        return [
            self._either_way(f"the {pillar.tenor} cs01", partial(self._spreads_up, i), BASIS_POINT)
            for i, pillar in enumerate(self.pillars)
        ]

    @lazy
    def rates(self) -> Bump:
        return self._either_way("ir01", partial(with_rates_moved, self.base), BASIS_POINT)

    @lazy
    def recovery(self) -> Bump:
        def moved(change: float) -> Market:
            return with_recovery(self.base, self.base.recovery + change)

        return self._either_way("recovery01", moved, RECOVERY_POINT)

    @lazy
    def wider(self) -> tuple[Bump, Bump]:
        """Spreads 10 bp wider, and that market's own 1 bp bump: what gamma needs."""
        wide = self._either_way("gamma", partial(self._spreads_up, None), GAMMA_SHIFT)
        if wide.market is None:
            return wide, Bump(None)

        def moved(change: float) -> Market:
            return self._spreads_up(None, wide.direction * GAMMA_SHIFT + change)

        return wide, self._either_way("gamma", moved, BASIS_POINT)

    @lazy
    def tomorrow(self) -> Bump:
        try:
            return Bump(a_day_later(self.market))
        except PricingError as error:
            return Bump(None, warnings=(left_out("theta", error),))

    def _spreads_up(self, only: int | None, change: float) -> Market:
        return with_spreads_moved(self.base, change=change, only=only)

    def _either_way(self, figure: str, moved: Callable[[float], Market], size: float) -> Bump:
        def built(change: float) -> Market:
            market = moved(change)
            # A quote that is floored does not move as asked, so the figure would be wrong.
            require(
                len(market.warnings) <= len(self.base.warnings), "A hazard rate would be negative."
            )
            return market

        try:
            return Bump(built(size))
        except PricingError as error:
            try:
                detail = (
                    f"The curve does not build when bumped up, so {figure} is from a bump down."
                )
                return Bump(built(-size), -1, (PricingWarning("bumped_down", detail),))
            except PricingError:
                return Bump(None, warnings=(left_out(figure, error),))


def left_out(figure: str, cause: PricingError) -> PricingWarning:
    return PricingWarning(
        "risk_left_out", f"No figure is given for {figure}. After the bump: {cause.detail}"
    )

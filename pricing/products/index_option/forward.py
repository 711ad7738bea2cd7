"""What the options on an index share, whatever their strikes."""

from dataclasses import dataclass
from datetime import date

from pricing.errors import Warnings
from pricing.lazy import lazy
from pricing.legs.forward import ForwardCds
from pricing.market.market import Market
from pricing.products.index_option.checks import quote_warnings
from pricing.products.index_option.payoff import IndexPayoff, curve_forward_upfront
from pricing.products.options.bounds import UpfrontRange
from pricing.units import coupon_warnings


@dataclass(frozen=True, eq=False)
class IndexForward:
    """The index at one expiry and coupon, as its curve has it. Each part is found once."""

    market: Market
    underlying: ForwardCds
    maturity: date
    coupon: float
    has_fixed_coupon: bool
    """If not, the strike is the coupon."""

    @lazy
    def upfront(self) -> float:
        return curve_forward_upfront(self.underlying, self.coupon)

    @lazy
    def spread(self) -> float | None:
        return self.as_strike_spread(self.upfront)

    @lazy
    def range(self) -> UpfrontRange:
        return UpfrontRange.of(self.underlying, coupon=self.coupon, loss=self.underlying.loss)

    @lazy
    def warnings(self) -> Warnings:
        coupon = self.coupon if self.has_fixed_coupon else None
        return coupon_warnings(coupon) + quote_warnings(
            self.market, maturity=self.maturity, coupon=coupon
        )

    def as_strike_spread(self, upfront: float) -> float | None:
        """A strike that is the coupon is paid on the curve's own annuity."""
        if self.has_fixed_coupon:
            return self.underlying.spread_at(upfront, coupon=self.coupon)
        return IndexPayoff(self.underlying, self.coupon, upfront).as_spread(upfront)

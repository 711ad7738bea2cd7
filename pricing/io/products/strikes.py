"""An option's strike, in each of its forms."""

from typing import Annotated, Any

from pydantic import Tag

import pricing
from pricing.errors import Warnings
from pricing.io.fields import Price, Schema, SpreadBp, UpfrontPct, chosen_by_key
from pricing.io.units import price_warnings, spread_warnings


class SpreadStrike(Schema):
    """With `coupon_bp`, exercise pays (strike - coupon) × the flat-curve annuity at the strike.
    Without it the strike is the coupon and no upfront is paid, as before 2009."""

    spread_bp: SpreadBp
    """In basis points."""

    def to_core(self) -> pricing.SpreadStrike:
        return pricing.SpreadStrike(self.spread_bp / 1e4)

    def warnings(self) -> Warnings:
        return spread_warnings("A strike", self.spread_bp)


class UpfrontStrike(Schema):
    """Needs `coupon_bp`."""

    upfront_pct: UpfrontPct
    """Clean, in percent of notional. Positive: the buyer of protection pays on exercise."""

    def to_core(self) -> pricing.UpfrontStrike:
        return pricing.UpfrontStrike(self.upfront_pct / 100)

    def warnings(self) -> Warnings:
        return ()


class PriceStrike(Schema):
    """Needs `coupon_bp`."""

    price: Price
    """Clean, per 100: 100 less the upfront."""

    def to_core(self) -> pricing.PriceStrike:
        return pricing.PriceStrike(self.price)

    def warnings(self) -> Warnings:
        return price_warnings("A strike price", self.price)


Strike = Annotated[
    Annotated[SpreadStrike, Tag("<spread_bp>")]
    | Annotated[UpfrontStrike, Tag("<upfront_pct>")]
    | Annotated[PriceStrike, Tag("<price>")],
    chosen_by_key("spread_bp", "upfront_pct", "price"),
]


def strike_answer(strike: pricing.SpreadStrike | pricing.UpfrontStrike) -> Any:
    """As a request gave it. Fifteen digits undo the rounding in a change of unit."""
    if isinstance(strike, pricing.SpreadStrike):
        return {"spread_bp": float(f"{1e4 * strike.spread:.15g}")}
    if isinstance(strike, pricing.PriceStrike):
        return {"price": strike.price}
    return {"upfront_pct": float(f"{100 * strike.upfront:.15g}")}

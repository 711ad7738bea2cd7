"""What an option can be worth under any model, given what its underlying can be worth."""

from typing import NamedTuple, Self

from pricing.errors import PricingWarning, Warnings
from pricing.legs.forward import ForwardCds
from pricing.legs.integrals import Legs
from pricing.legs.schedule import COUPON, END, PAY
from pricing.wording import compose, in_bp

_TOLERANCE = 1e-6  # of notional


class UpfrontRange(NamedTuple):
    """The least and the most that bought protection can be worth on exercise, per unit notional."""

    lowest: float
    """The name never defaults."""
    highest: float
    """It defaults at once."""

    @classmethod
    def of(cls, cds: ForwardCds, *, coupon: float, loss: float) -> Self:
        rows = cds.schedule
        discounts = cds.curves.discount.values(rows[:, PAY].copy()) / cds.discount_factor
        # With negative rates, a later default is worth more.
        at_start = cds.curves.discount.value(rows[0, END]) / cds.discount_factor
        highest = loss * max(at_start, float(discounts.max()))
        if cds.legs != Legs.STANDARD:
            highest -= coupon * rows[0, COUPON]  # the accrued premium is never paid back
        return cls(-coupon * float(rows[:, COUPON] @ discounts), float(highest))

    def most_time_value(self, *, forward: float, strike: float) -> float:
        """That of the widest law with this mean, which has all its weight at the two ends."""
        low, high = sorted((forward, strike))
        width = self.highest - self.lowest
        return max(low - self.lowest, 0.0) * max(self.highest - high, 0.0) / width


def bound_warnings(*, premium: float, excess: float, cure: str) -> Warnings:
    """`excess` is how far the premium is above its bound. Both are per unit notional."""
    if excess <= _TOLERANCE:
        return ()
    detail = compose(
        "The premium of {premium} is above {bound}, the most that this option can be worth on this "
        "curve under any model. {cure}",
        premium=in_bp(premium, 6),
        bound=in_bp(max(round(premium - excess, 12), 0.0), 6),
        cure=cure,
    )
    return (PricingWarning("premium_above_bound", detail),)

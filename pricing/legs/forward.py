"""A forward CDS: the standard contract traded on a later day, void if default comes first."""

import math
from dataclasses import dataclass, replace
from typing import Self

from pricing.curves.curve import Curves, Knots
from pricing.errors import PricingError, require_finite
from pricing.lazy import lazy
from pricing.legs.annuity_table import AnnuityTable, exact_annuity_table
from pricing.legs.flat import spread_of_upfront, upfront_of_spread
from pricing.legs.integrals import LEG_CODES, Legs, value_legs
from pricing.legs.schedule import END, PAY, Schedule, horizon_of
from pricing.wording import Text, compose, in_bp

_LEAST_ANNUITY = 1e-200


@dataclass(frozen=True, kw_only=True, eq=False)
class ForwardCds:
    """A CDS that starts later.

    Its legs are per unit notional and valued today, so they already hold survival to the start.
    """

    schedule: Schedule
    """Not public: its coupon periods."""
    curves: Curves
    """Not public: what it is valued on."""
    legs: Legs
    """What a default pays, and when."""
    protection: float
    """The value of the protection leg."""
    annuity: float
    """The clean value of a coupon of 1 a year."""
    start: float
    """In years."""
    survival_probability: float
    """To the start."""
    discount_factor: float
    """To cash settlement."""

    @classmethod
    def of(cls, schedule: Schedule, curves: Curves, legs: Legs = Legs.STANDARD) -> Self:
        protection, annuity = value_legs(schedule, curves, legs)
        require_finite(protection, annuity)
        if not annuity > _LEAST_ANNUITY:
            raise PricingError(
                "This CDS has no par spread: on this curve the name is all but sure to default "
                "before any premium is earned. Check the curve, or use standard legs and an "
                "earlier start.",
                "curve",
            )
        start = schedule.item(0, END)
        return cls(
            schedule=schedule,
            curves=curves,
            legs=legs,
            protection=protection,
            annuity=annuity,
            start=start,
            survival_probability=curves.survival.value(start),
            discount_factor=curves.discount.value(schedule.item(0, PAY)),
        )

    @property
    def par_spread(self) -> float:
        """The coupon at which it has no upfront."""
        return self.protection / self.annuity

    @property
    def loss(self) -> float:
        """What a default pays."""
        return 1.0 - self.curves.recovery

    def value(self, coupon: float) -> float:
        """Today's value to the buyer of protection."""
        return self.protection - coupon * self.annuity

    def at_the_money_upfront(self, coupon: float) -> float:
        """The upfront, paid at the start, that makes the contract fair.

        Mai's (2014) Algorithm 1 gives today's value; it has to be carried to the start.
        """
        return self.value(coupon) / (self.discount_factor * self.survival_probability)

    def with_upfront_moved(self, change: float) -> Self:
        """The same contract, with more protection so that its at-the-money upfront moves."""
        if not change:
            return self
        worth_today = change * self.discount_factor * self.survival_probability
        return replace(self, protection=self.protection + worth_today)

    def upfront_at(self, spread: float, *, coupon: float) -> float:
        """The clean upfront at the start if the contract is then quoted at `spread`."""
        upfront = upfront_of_spread(
            self.schedule,
            LEG_CODES[self.legs],
            self._discount,
            self.loss,
            float(coupon),
            float(spread),
        )
        if math.isnan(upfront):
            detail = compose(
                "No hazard rate gives a spread of {spread} with a recovery of {recovery}. Check "
                "that the strike is {unit}.",
                spread=in_bp(spread, 6),
                recovery=f"{self.curves.recovery:g}",
                unit=Text("a decimal", "in basis points"),
            )
            raise PricingError(detail, "strike")
        return upfront

    def spread_at(self, upfront: float, *, coupon: float) -> float | None:
        """The inverse of `upfront_at`, or None if no spread gives this upfront."""
        spread = spread_of_upfront(
            self.schedule,
            LEG_CODES[self.legs],
            self._discount,
            self.loss,
            float(coupon),
            float(upfront),
        )
        return None if math.isnan(spread) else spread

    @lazy
    def annuity_table(self) -> AnnuityTable:
        """The annuity at the start, as a function of the spread then."""
        return exact_annuity_table(self.schedule, LEG_CODES[self.legs], self._discount, self.loss)

    @lazy
    def _discount(self) -> Knots:
        return self.curves.discount.knots(horizon_of(self.schedule))

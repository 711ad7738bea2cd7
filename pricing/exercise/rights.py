"""What a model that values early exercise is given, and what it answers."""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import ClassVar, NamedTuple

import numpy as np

from pricing.curves.curve import Curve
from pricing.errors import PricingWarning, Warnings
from pricing.legs.forward import ForwardCds
from pricing.models.base import Model
from pricing.numerics.arrays import Floats
from pricing.supervision import MICROSECOND


@dataclass(frozen=True, kw_only=True, eq=False)
class ExerciseRights:
    """On each date, once, the holder may enter that date's CDS and pay that date's upfront."""

    underlyings: Sequence[ForwardCds]
    """In order of their start; all share a maturity."""
    upfronts: Sequence[float]
    coupon: float
    knock_out: bool = True
    period_ends: Floats
    """The ends of the coupon periods from today to maturity, in years."""
    has_added_dates: bool = False
    """Whether the model chose some of the dates, as it does for an American."""

    @property
    def times(self) -> Floats:
        return np.array([underlying.start for underlying in self.underlyings])

    def on_default(self, sign: float, *, loss: float | None = None) -> Floats:
        """Today's value of exercising on each date into a name that has defaulted."""
        loss = self.underlyings[0].loss if loss is None else loss
        discounts = np.array([cds.discount_factor for cds in self.underlyings])
        payoffs = np.maximum(sign * (loss - np.array(self.upfronts)), 0.0)
        values: Floats = discounts * payoffs * (not self.knock_out)
        return values

    def best_on_default(self, sign: float) -> Floats:
        """The same, on that date or any later one."""
        return np.maximum.accumulate(self.on_default(sign)[::-1])[::-1].copy()

    def front_end_protection(self, sign: float) -> Floats:
        """What each date's European option gains from not being knocked out."""
        survival: Floats = np.array([cds.survival_probability for cds in self.underlyings])
        return (1 - survival) * self.on_default(sign)


class ExerciseValue(NamedTuple):
    """Per unit notional. The two halves of a straddle are exercised separately."""

    premium: float
    europeans: Floats
    """The premium if exercise were allowed on one date only, for each date."""
    standard_error: float | None = None
    warnings: tuple[PricingWarning, ...] = ()


class ExerciseModel(Model):
    american_dates_a_year: ClassVar[int] = 4
    """For an estimate of cost."""

    @abstractmethod
    def american_dates(self, fixed: Sequence[date], *, today: date, maturity: date) -> list[date]:
        """An American's dates besides the `fixed` ones: its first, the coupon dates and expiry."""

    @abstractmethod
    def value(self, rights: ExerciseRights, signs: Sequence[float]) -> ExerciseValue:
        """The sum of the options with these signs: `PAYER`, `RECEIVER` or both."""

    @abstractmethod
    def solving_cost(self, *, dates: float, expiry: float, maturity: float, legs: float) -> float:
        """Roughly the seconds that `value` takes. `legs` is the cost of valuing one schedule."""

    def cost(self, *, dates: float, expiry: float, maturity: float, legs: float) -> float:
        underlyings = dates * (200 * MICROSECOND + 10 * legs)
        return underlyings + self.solving_cost(
            dates=dates, expiry=expiry, maturity=maturity, legs=legs
        )

    def curve_warnings(self, survival: Curve, horizon: float) -> Warnings:
        """About how well the model suits this curve, up to `horizon` years."""
        return ()

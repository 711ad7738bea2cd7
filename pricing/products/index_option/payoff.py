"""An index option reduced to numbers, per unit of live notional."""

from typing import NamedTuple

from pricing.errors import PricingError
from pricing.legs.forward import ForwardCds
from pricing.models.base import Model
from pricing.models.black import Black
from pricing.products.options.bounds import UpfrontRange
from pricing.products.options.strikes import Sides


class IndexPayoff(NamedTuple):
    """A payer who exercises gets the index's upfront and all losses, and pays the strike."""

    underlying: ForwardCds
    """The index, as if it were one name."""
    coupon: float
    forward_upfront: float
    """At cash settlement, with the losses expected before expiry."""
    strike_upfront: float = 0.0
    realised_loss: float = 0.0
    """Since the option was traded."""

    @property
    def forward_value(self) -> float:
        """Payer less receiver, under every method."""
        owed = self.forward_upfront + self.realised_loss - self.strike_upfront
        return self.underlying.discount_factor * owed

    def with_loss_off_the_strike(self) -> "IndexPayoff":
        return self._replace(
            strike_upfront=self.strike_upfront - self.realised_loss, realised_loss=0.0
        )

    def most_values(self, limits: UpfrontRange) -> Sides:
        """The most that each side can be worth under any model."""
        most = limits.most_time_value(
            forward=self.forward_upfront, strike=self.strike_upfront - self.realised_loss
        )
        return Sides.of(self.underlying.discount_factor * most, self.forward_value)

    def as_spread(self, upfront: float) -> float:
        """An upfront at expiry, spread over the forward annuity and added to the coupon."""
        return self.coupon + upfront * self.underlying.discount_factor / self.underlying.annuity

    @property
    def adjusted_forward_spread(self) -> float:
        """Liu and Jäckel's equation 15."""
        return self.as_spread(self.forward_upfront + self.realised_loss)


def curve_forward_upfront(underlying: ForwardCds, coupon: float) -> float:
    return underlying.value(coupon) / underlying.discount_factor + expected_loss(underlying)


def expected_loss(underlying: ForwardCds) -> float:
    """Before expiry: the front-end protection, undiscounted."""
    return underlying.loss * (1 - underlying.survival_probability)


def black_only(model: Model, method: str) -> Black:
    if not isinstance(model, Black):
        raise PricingError(
            f"The {method} method is lognormal, so it takes only the black model. For other spread "
            'models set method to "adjusted_forward" or "copula".',
            "model",
        )
    return model

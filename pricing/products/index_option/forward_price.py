"""Black's model on the forward price, for a price volatility. A payer is a put."""

from pricing.models.black import Black
from pricing.products.index_option.payoff import IndexPayoff
from pricing.products.options.strikes import Sides


def forward_price_values(payoff: IndexPayoff, model: Black) -> Sides:
    forward, strike = 1 - payoff.forward_upfront, 1 - payoff.strike_upfront + payoff.realised_loss
    time_value = model.time_value(forward, strike, payoff.underlying.start)
    return Sides.of(payoff.underlying.discount_factor * time_value, payoff.forward_value)

"""Liu and Jäckel (2005), section 3: one option on the default-adjusted forward spread."""

from pricing.models.base import SpreadModel
from pricing.products.index_option.payoff import IndexPayoff
from pricing.products.options.strikes import Sides


def adjusted_forward_values(payoff: IndexPayoff, model: SpreadModel) -> Sides:
    forward, strike = payoff.adjusted_forward_spread, payoff.as_spread(payoff.strike_upfront)
    time_value = model.time_value(forward, strike, payoff.underlying.start)
    return Sides.of(payoff.underlying.annuity * time_value, payoff.forward_value)

"""Pedersen's (2003) model, the market's standard: a lognormal spread through the upfront converter.

The spread's median is set so that the mean upfront is the forward, front-end protection included.
"""

import math

import numpy as np

from pricing.errors import too_extreme
from pricing.legs.annuity_table import AnnuityTable, annuity_at, break_even_spread, highest_spread
from pricing.models.black import Black
from pricing.numerics.kernels import inlined, kernel
from pricing.numerics.quadrature import gauss_panels, normal_density
from pricing.numerics.roots import FOUND, SEARCHING, advance, start_search
from pricing.products.index_option.payoff import IndexPayoff
from pricing.products.options.strikes import Sides

_REACH = 7.5  # standard deviations
_LEAST_DEVIATION = 1e-9
_MOST_DEVIATION = 2000.0  # the number of nodes grows with it


def pedersen_values(payoff: IndexPayoff, model: Black) -> Sides:
    cds = payoff.underlying
    deviation = model.volatility * math.sqrt(cds.start)
    if deviation > _MOST_DEVIATION:
        raise too_extreme()
    time_value = pedersen_time_value(
        cds.annuity_table,
        float(payoff.coupon),
        payoff.forward_upfront,
        float(payoff.strike_upfront - payoff.realised_loss),
        deviation,
    )
    return Sides.of(cds.discount_factor * time_value, payoff.forward_value)


@inlined
def _upfront(table: AnnuityTable, coupon: float, log_spread: float) -> float:
    spread = math.exp(min(log_spread, 100.0))
    return (spread - coupon) * annuity_at(table, spread)


@kernel
def pedersen_time_value(
    table: AnnuityTable, coupon: float, forward: float, strike: float, deviation: float
) -> float:
    median = log_median(table, coupon, forward, deviation)
    return time_value_at_median(table, coupon, forward, strike, deviation, median)


@kernel
def time_value_at_median(
    table: AnnuityTable,
    coupon: float,
    forward: float,
    strike: float,
    deviation: float,
    median: float,
) -> float:
    """The `log_median` is most of the work, and strikes with the same volatility share it."""
    at_strike, status = break_even_spread(table, coupon, strike)
    if math.isnan(median) or status != FOUND or at_strike <= 0:
        return 0.0

    # Integrate over the thin tail only, where the payoff is smooth.
    kink = (math.log(at_strike) - median) / deviation
    sign = 1.0 if kink > 0 else -1.0
    start = min(abs(kink), 38.0)
    peak = (
        min(deviation, (math.log(highest_spread(table)) - median) / deviation) if kink > 0 else 0.0
    )
    length = max(peak - start, 0.0) + math.hypot(start, _REACH) - start
    panels = min(max(3, math.ceil(length * deviation / 2)), 200)
    edges = np.empty(panels + 1)
    for i in range(panels + 1):
        edges[i] = start + length * i / panels
    nodes, weights = gauss_panels(edges)
    tail = 0.0
    for i in range(len(nodes)):
        upfront = _upfront(table, coupon, median + sign * deviation * nodes[i])
        tail += weights[i] * normal_density(nodes[i]) * sign * (upfront - strike)
    return max(tail - max(sign * (forward - strike), 0.0), 0.0)


@kernel
def log_median(table: AnnuityTable, coupon: float, forward: float, deviation: float) -> float:
    """Of the spread whose mean upfront is the forward. NaN if the spread cannot move."""
    at_forward, status = break_even_spread(table, coupon, forward)
    if deviation < _LEAST_DEVIATION or status != FOUND or at_forward <= 0:
        return math.nan
    # The trapezoid rule is exact to rounding on a smooth function times a normal density.
    step = min(0.8, 0.36 / deviation)
    count = math.ceil((_REACH + min(deviation, 1.0)) / step)
    weights = np.empty(2 * count + 1)
    for i in range(len(weights)):
        weights[i] = step * normal_density((i - count) * step)

    guess = math.log(at_forward) - 0.5 * min(deviation, 1.0) ** 2
    slope = at_forward * annuity_at(table, at_forward)
    span = 40 + 10 * deviation
    search = start_search(guess, slope, guess - span, guess + span, 1.0, 1e-13 * slope)
    while search.status == SEARCHING:
        miss = 0.0
        for i in range(len(weights)):
            upfront = _upfront(table, coupon, search.x + deviation * (i - count) * step)
            miss += weights[i] * (upfront - forward)
        search = advance(search, miss)
    return search.x

"""Warnings for an option's terms that are legal, but were probably meant as something else."""

from pricing.errors import PricingWarning, Warnings
from pricing.legs.forward import ForwardCds
from pricing.products.options.strikes import SpreadStrike, Strike
from pricing.units import HIGHEST_USUAL_SPREAD, SUSPICIOUS_UNIT, negative_warnings, spread_warnings
from pricing.wording import Text, compose, in_bp

_FAR_BELOW = 1.8  # times the forward spread
_FAR_ABOVE = 3.0
_LIKE_A_PRICE = 12.0  # points from the forward price
_LIKE_A_SPREAD = 2.0  # times the forward spread, either way
_LEAST_USUAL_PREMIUM = 1e-4
_MOST_POINTS = 10e-4  # a premium of 10 points, typed as basis points
_UNUSUAL_GAIN = 20.0  # times the premium paid


def strike_warnings(
    strike: Strike,
    underlying: ForwardCds,
    *,
    coupon: float | None,
    forward_spread: float,
    forward_upfront: float,
) -> Warnings:
    """For a price that was given as a spread, the reverse, and basis points given as a decimal."""
    if coupon is None:
        if not isinstance(strike, SpreadStrike):
            return ()
        return spread_warnings(strike.spread) + negative_warnings("A strike", strike.spread)
    if isinstance(strike, SpreadStrike):
        if strike.spread == coupon:
            return ()
        return _of_a_spread(strike.spread, forward_spread, forward_upfront)
    return _of_a_price(strike.upfront, underlying, coupon, forward_spread)


def traded_premium_warnings(paid: float, worth: float) -> Warnings:
    """For points that were given as basis points. Both figures are per unit notional."""
    is_dwarfed = paid <= _MOST_POINTS and worth >= _UNUSUAL_GAIN * paid
    if not paid or not (paid < _LEAST_USUAL_PREMIUM or is_dwarfed):
        return ()
    detail = compose(
        "The traded premium of {paid} is very small. If it is {points} points, give {cure}.",
        paid=in_bp(paid),
        points=f"{1e4 * paid:g}",
        cure=in_bp(100 * paid),
    )
    return (PricingWarning(SUSPICIOUS_UNIT, detail),)


def _of_a_spread(spread: float, forward_spread: float, forward_upfront: float) -> Warnings:
    """High yield is struck in price, and 107 is a plausible spread too."""
    if spread * _FAR_BELOW > forward_spread:
        return spread_warnings(spread) if spread > HIGHEST_USUAL_SPREAD else ()
    typed, forward_price = 1e4 * spread, 100 * (1 - forward_upfront)
    if abs(typed - forward_price) > _LIKE_A_PRICE:
        return ()
    detail = compose(
        "The strike of {strike} is far below the forward spread of {forward}, but near the forward "
        "price of {price}. If it is a price, give {cure}.",
        strike=in_bp(spread),
        forward=in_bp(forward_spread, 4),
        price=f"{forward_price:.2f}",
        cure=Text(f"PriceStrike({typed:g})", f'"strike": {{"price": {typed:g}}}'),
    )
    return (PricingWarning(SUSPICIOUS_UNIT, detail),)


def _of_a_price(
    upfront: float, underlying: ForwardCds, coupon: float, forward_spread: float
) -> Warnings:
    typed = 100 * (1 - upfront)
    if not forward_spread / _LIKE_A_SPREAD < typed / 1e4 < forward_spread * _LIKE_A_SPREAD:
        return ()
    spread = underlying.spread_at(upfront, coupon=coupon)
    if spread is not None and 1 / _FAR_ABOVE < spread / forward_spread < _FAR_ABOVE:
        return ()
    detail = compose(
        "The strike price of {price} is far from the money, but near the forward spread of "
        "{forward}. If it is a spread, give {cure}.",
        price=f"{typed:g}",
        forward=in_bp(forward_spread, 4),
        cure=Text(f"SpreadStrike({typed / 1e4:g})", f'"strike": {{"spread_bp": {typed:g}}}'),
    )
    return (PricingWarning(SUSPICIOUS_UNIT, detail),)

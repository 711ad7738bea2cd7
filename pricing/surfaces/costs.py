"""Rough seconds of one core for the work on a surface."""

from datetime import date

from pricing.dates.tenors import rough_years
from pricing.market.costs import legs_cost
from pricing.market.market import Market
from pricing.supervision import MICROSECOND
from pricing.surfaces.formulas import SurfaceUnderlying
from pricing.surfaces.quotes import SurfaceQuotes

_PREMIUM_OF_AN_INDEX, _PREMIUM_OF_A_NAME = 8 * MICROSECOND, 80 * MICROSECOND
_PREMIUMS_FOR_A_QUOTE = 8
_PREMIUMS_FOR_A_READING = 20
_IN_WINGS = 10  # readings beyond the quotes
_VALUATIONS_OF_THE_LEGS = 100  # for an annuity table


def fit_cost(surface: SurfaceQuotes, market: Market, underlying: SurfaceUnderlying) -> float:
    last = max(each.expiry for each in surface.expiries)
    legs = legs_cost(market, rough_years(market.valuation_date, underlying.maturity, last))
    premiums = 0.0
    for quotes in (each.quotes for each in surface.expiries):
        # A quote without a mid may join the smile, which is then built again.
        bounds = sum(any(p.mid is None for p in quote.premiums.values()) for quote in quotes)
        premiums += len(quotes) * (_PREMIUMS_FOR_A_QUOTE + bounds / 2)
    return len(surface.expiries) * _VALUATIONS_OF_THE_LEGS * legs + premiums * _premium(underlying)


def smile_cost(surface: SurfaceQuotes, underlying: SurfaceUnderlying, expiry: date) -> float:
    """An expiry that is not quoted is read from two that are, at the strikes of both."""
    if any(each.expiry == expiry for each in surface.expiries):
        return 0.0
    return readings_cost(
        underlying, 2 * max(len(each.quotes) for each in surface.expiries) + _IN_WINGS
    )


def readings_cost(underlying: SurfaceUnderlying, count: int) -> float:
    return count * _PREMIUMS_FOR_A_READING * _premium(underlying)


def _premium(underlying: SurfaceUnderlying) -> float:
    has_strip = underlying.single_name and underlying.coupon is not None
    return _PREMIUM_OF_A_NAME if has_strip else _PREMIUM_OF_AN_INDEX

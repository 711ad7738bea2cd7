"""Warnings for values that are legal, but were probably typed in another unit."""

from functools import lru_cache

from pricing import IndexMethod
from pricing.errors import Notice

_CODE = "suspicious_unit"
Notices = tuple[Notice, ...]


def doubt_spread(name: str, bp: float | None, *, usual_least: float = 2.0) -> Notices:
    if not bp or bp >= usual_least:
        return ()
    meant = f"{bp * 1e4:g} if it is a decimal, or {bp * 100:g} if it is in percent"
    return (Notice(_CODE, f"{name} of {bp:g} was read as basis points. Write {meant}."),)


@lru_cache(maxsize=64)  # a book asks for every trade
def doubt_coupon(bp: float | None) -> Notices:
    return doubt_spread("A coupon", bp, usual_least=10.0)


def doubt_decimal(name: str, value: float, *, usual_most: float) -> Notices:
    if abs(value) <= usual_most:
        return ()
    detail = f"{name} of {value:g} was read as {value:.0%}. For {value:g}%, write {value / 100:g}."
    return (Notice(_CODE, detail),)


def doubt_rate(rate: float) -> Notices:
    return doubt_decimal("A rate", rate, usual_most=0.25 if rate > 0 else 0.05)


def doubt_volatility(volatility: float) -> Notices:
    return doubt_decimal("A volatility", volatility, usual_most=3.0)


def doubt_index_volatility(volatility: float, method: IndexMethod) -> Notices:
    """A price's volatility is about a tenth of its spread's, and the two are easily mixed up."""
    if method == IndexMethod.FORWARD_PRICE and volatility > 0.4:
        detail = "the price's. If it is the spread's, use the pedersen method"
    elif method == IndexMethod.PEDERSEN and 0 < volatility < 0.12:
        detail = "the spread's. If it is the price's, use the forward_price method"
    else:
        return ()
    return (Notice(_CODE, f"A volatility of {volatility:g} was read as {detail}."),)


def doubt_price(name: str, price: float | None) -> Notices:
    if price is None or price >= 2:
        return ()
    return (Notice(_CODE, f"{name} of {price:g} was read per 100. Par is 100, not 1."),)

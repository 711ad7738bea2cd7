"""The units of requests, and warnings for values that were probably typed in another."""

from functools import lru_cache

from pricing.errors import PricingWarning, Warnings
from pricing.units import SUSPICIOUS_UNIT, decimal_warnings

HIGHEST_USUAL_VOLATILITY = 3.0

ZERO_SPREAD = PricingWarning(
    SUSPICIOUS_UNIT,
    "A spread of 0 was read as no default risk. A worksheet's link to an empty cell gives 0: if "
    "there is no quote, leave it out.",
)


def from_bp(bp: float | None) -> float | None:
    return None if bp is None else bp / 1e4


def to_bp(decimal: float | None) -> float | None:
    return None if decimal is None else 1e4 * decimal


def to_percent(decimal: float | None) -> float | None:
    return None if decimal is None else 100 * decimal


def spread_warnings(name: str, bp: float | None, *, usual_least: float = 2.0) -> Warnings:
    if not bp or bp >= usual_least:
        return ()
    meant = f"{bp * 1e4:g} if it is a decimal, or {bp * 100:g} if it is in percent"
    return (
        PricingWarning(
            SUSPICIOUS_UNIT, f"{name} of {bp:g} was read as basis points. Write {meant}."
        ),
    )


@lru_cache(maxsize=64)  # a book asks for every trade
def coupon_warnings(bp: float | None) -> Warnings:
    return spread_warnings("A coupon", bp, usual_least=10.0)


def rate_warnings(rate: float) -> Warnings:
    return decimal_warnings("A rate", rate, usual_most=0.25 if rate > 0 else 0.05)


def volatility_warnings(volatility: float) -> Warnings:
    return decimal_warnings("A volatility", volatility, usual_most=HIGHEST_USUAL_VOLATILITY)


def price_warnings(name: str, price: float | None) -> Warnings:
    if price is None or price >= 2:
        return ()
    return (
        PricingWarning(
            SUSPICIOUS_UNIT, f"{name} of {price:g} was read per 100. Par is 100, not 1."
        ),
    )

"""Warnings for decimals that were surely mistyped: in percent, in basis points or below zero.

Requests have tighter checks of their own, in `pricing/io/units.py`.
"""

from pricing.errors import PricingWarning, Warnings
from pricing.wording import Text, compose, in_bp

SUSPICIOUS_UNIT = "suspicious_unit"
HIGHEST_USUAL_COUPON = 0.5
HIGHEST_USUAL_SPREAD = 10.0

_HIGHEST_USUAL_RATE = 1.01
_HIGHEST_USUAL_VOLATILITY = 10.0


def coupon_warnings(coupon: float | None) -> Warnings:
    if coupon is None or 0 <= coupon < HIGHEST_USUAL_COUPON:
        return ()
    if coupon < 0:
        return negative_warnings("A coupon", coupon)
    detail = compose(
        "A coupon of {coupon} is {percent} of the notional a year. The usual ones are {usual}.",
        coupon=in_bp(coupon),
        percent=f"{coupon:.0%}",
        usual=Text("0.01 and 0.05", "100 and 500 bp"),
    )
    return (PricingWarning(SUSPICIOUS_UNIT, detail),)


def spread_warnings(spread: float) -> Warnings:
    if spread <= HIGHEST_USUAL_SPREAD:
        return ()
    detail = compose(
        "A spread of {spread} is {percent} of the notional a year. {unit}",
        spread=in_bp(spread),
        percent=f"{spread:.0%}",
        unit=Text(f"For {spread:g} bp, write {spread / 1e4:g}.", "Check its unit."),
    )
    return (PricingWarning(SUSPICIOUS_UNIT, detail),)


def negative_warnings(name: str, spread: float) -> Warnings:
    if spread >= 0:
        return ()
    template = "{name} of {spread} is below zero. To sell, keep it positive and set side."
    return (PricingWarning(SUSPICIOUS_UNIT, compose(template, name=name, spread=in_bp(spread))),)


def rate_warnings(rate: float) -> Warnings:
    return decimal_warnings("A rate", rate, usual_most=_HIGHEST_USUAL_RATE)


def volatility_warnings(volatility: float) -> Warnings:
    return decimal_warnings("A volatility", volatility, usual_most=_HIGHEST_USUAL_VOLATILITY)


def decimal_warnings(name: str, value: float, *, usual_most: float) -> Warnings:
    if abs(value) <= usual_most:
        return ()
    detail = f"{name} of {value:g} was read as {value:.0%}. For {value:g}%, write {value / 100:g}."
    return (PricingWarning(SUSPICIOUS_UNIT, detail),)

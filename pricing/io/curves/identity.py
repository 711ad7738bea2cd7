"""A curve's id: a hash of what its inputs mean, however they were typed.

Users save these ids, so what is hashed under a version never changes. To hash anything else, add a
version and keep answering to the old one.
"""

import hashlib
from dataclasses import astuple
from datetime import date

import pricing
from pricing.dates.tenors import parse_tenor
from pricing.market.cds_quotes import QuoteTable

_VERSION = "v1"


def curve_id(
    *,
    valuation_date: date,
    currency: str,
    recovery: float,
    coupon_holidays: list[date] | None,
    discount: object,
    credit: object,
) -> str:
    holidays = (
        None if coupon_holidays is None else sorted({day.toordinal() for day in coupon_holidays})
    )
    meaning = (
        valuation_date.toordinal(),
        currency,
        recovery + 0.0,
        holidays,
        _meaning(discount, currency),
        _meaning(credit, currency),
    )
    return f"{_VERSION}-{hashlib.sha256(repr(meaning).encode()).hexdigest()[:32]}"


_NAMES = {
    pricing.FlatRate: "flat_rate",
    pricing.ZeroRates: "zero_rates",
    pricing.DiscountFactors: "discount_factors",
    pricing.Vasicek: "vasicek",
    pricing.FlatHazard: "flat_hazard_rate",
    pricing.SurvivalProbabilities: "survival_probabilities",
    pricing.Cir: "cir",
}


def _meaning(part: object, currency: str) -> tuple[object, ...]:
    """Built-in values only, sorted, with tenors resolved. Adding 0.0 turns -0.0 into 0.0."""
    if isinstance(part, QuoteTable):
        return (
            "cds",
            part.floor,
            part.days.tolist(),
            (part.terms + 0.0).astype("<f8").tobytes().hex(),
        )
    if isinstance(part, pricing.RateQuotes):
        quotes = [
            (*parse_tenor(each.tenor), str(each.instrument), each.rate + 0.0)
            for each in part.quotes
        ]
        return "rates", [str(each) for each in part.conventions_in(currency)], sorted(quotes)
    if isinstance(part, pricing.BondQuotes):
        bonds = [
            (
                each.maturity.toordinal(),
                each.coupon_rate + 0.0,
                each.frequency,
                str(each.day_count),
                each.clean_price,
            )
            for each in part.bonds
        ]
        return "bonds", str(part.claim), sorted(bonds)
    if isinstance(
        part, pricing.ZeroRates | pricing.DiscountFactors | pricing.SurvivalProbabilities
    ):
        return _NAMES[type(part)], sorted(
            (day.toordinal(), value + 0.0) for day, value in part.points
        )
    if isinstance(part, pricing.FlatRate | pricing.FlatHazard | pricing.Vasicek | pricing.Cir):
        return _NAMES[type(part)], [value + 0.0 for value in astuple(part)]
    raise TypeError(type(part))

"""Warnings for terms that do not fit the index that they are given with."""

import math
import sys
from collections.abc import Iterator
from datetime import date

from pricing.errors import PricingWarning, Warnings
from pricing.market.bootstrap import KIND, LEVEL, UPFRONT
from pricing.market.cds_quotes import QuoteTable
from pricing.market.live_index import LiveIndex
from pricing.market.market import Market
from pricing.units import SUSPICIOUS_UNIT
from pricing.wording import compose, in_bp

DEFAULTS_NOT_LISTED = "defaults_not_listed"

_CODE = "index_terms_differ"
_HIGH_YIELD_COUPON = 0.05
_SPREADS_LIKE_A_PRICE = (0.008, 0.012)
_LOWEST_USUAL_PRICE = 60  # at five years and a coupon of 500 bp, a spread of over 2,000 bp
_YEARS_OF_A_LONG_INDEX = 2.0
"""A shorter high-yield series can really trade at about 100 bp."""


def index_warnings(
    market: Market, index: LiveIndex, *, states_factor: bool, states_coupon: bool
) -> Warnings:
    details = _differences(market, index, states_factor, states_coupon)
    about_units = (*_price_as_spread(market, index), *_spread_as_price(market, index))
    return (*(PricingWarning(_CODE, each) for each in details), *about_units)


def trade_warnings(index: LiveIndex, *, maturity: date, coupon: float | None) -> Warnings:
    details = list(_other_series(index, maturity, "This trade"))
    if coupon is not None and index.coupon is not None and abs(coupon - index.coupon) > 1e-12:
        template = "This trade's coupon is {own}, but the index's is {usual}. Leave it out."
        details.append(compose(template, own=in_bp(coupon), usual=in_bp(index.coupon)))
    return tuple(PricingWarning(_CODE, detail) for detail in details)


def traded_on_warnings(market: Market, traded_on: date) -> Warnings:
    """For a figure that rests on what has happened to the index since a trade date."""
    if (index := market.index) is None:
        return ()
    if not (index.has_unlisted_defaults and traded_on < market.valuation_date):
        return series_warnings(index, traded_on)
    detail = (
        f"The factor of {index.factor:g} shows defaults that the curve does not list. They are "
        "taken to be before the trade date: list any that came after."
    )
    return PricingWarning(DEFAULTS_NOT_LISTED, detail), *series_warnings(index, traded_on)


def series_warnings(index: LiveIndex, traded_on: date) -> Warnings:
    if index.series is None or traded_on >= (index.series.start_date or date.min):
        return ()
    detail = (
        f"{index.series.name} began on {index.series.start_date}, after the trade date "
        f"{traded_on}. An earlier series is another instrument, and needs its own curve."
    )
    return (PricingWarning("traded_before_series", detail),)


def _differences(
    market: Market, index: LiveIndex, states_factor: bool, states_coupon: bool
) -> Iterator[str]:
    series = index.series
    if series is None:
        return
    if series.roll_date > market.valuation_date:
        yield f"{series.name} only starts in {series.roll_date:%B %Y}. Check the series."
    if market.currency != series.currency:
        yield f"{series.name} trades in {series.currency}, but this curve is in {market.currency}."
    if not states_coupon and series.coupon not in (None, index.coupon):
        yield compose(
            "The quotes' coupon is {own}, but that of {name} is {usual}. The quotes' was used.",
            own=in_bp(index.coupon or 0.0),
            name=series.name,
            usual=in_bp(series.coupon or 0.0),
        )
    counted = (index.names or 0) + len(index.defaults)
    if not states_factor and series.names not in (None, counted):
        yield (
            f"{series.name} began with {series.names} names, but its live names and defaults make "
            f"{counted}. The factor was taken as {index.factor:g}: give it, or all the defaults."
        )
    if series.version > 1 and index.factor == 1:
        yield f"{series.name} has had defaults, but its factor is given as 1. Check the factor."
    if early := [each.date for each in index.defaults if each.date < series.roll_date]:
        yield f"The credit event of {early[0]} is from before {series.name} began."
    for maturity in market.node_dates if isinstance(market.credit, QuoteTable) else ():
        yield from _other_series(index, maturity, "A quote")


def price_history_warnings(market: Market, highest_spread: float) -> Warnings:
    """For a history of spreads that never rises above what the index's price could be."""
    lowest, highest = _SPREADS_LIKE_A_PRICE
    spread = _high_yield_spread(market, market.index)
    if spread is None or not lowest < highest_spread < highest < spread:
        return ()
    detail = (
        f"Its levels reach only {1e4 * highest_spread:g} bp, but today's spread is about "
        f"{1e4 * spread:.0f} bp. If they are prices, give quoted spreads instead, or send the "
        "prices as a quote file."
    )
    return (PricingWarning(SUSPICIOUS_UNIT, detail),)


def _price_as_spread(market: Market, index: LiveIndex) -> Iterator[PricingWarning]:
    lowest, highest = _SPREADS_LIKE_A_PRICE
    spread = _high_yield_spread(market, index)
    if index.series and spread is not None and lowest < spread < highest:
        yield PricingWarning(
            SUSPICIOUS_UNIT,
            f"{index.series.name} is quoted as a price, and this curve's spread of about "
            f"{1e4 * spread:.0f} bp looks like one. If it is, give it as a price.",
        )


def _spread_as_price(market: Market, index: LiveIndex) -> Iterator[PricingWarning]:
    if index.series is None or not isinstance(market.credit, QuoteTable):
        return
    terms = market.credit.terms
    price = 100 * (1 - terms[terms[:, KIND] == UPFRONT, LEVEL].max(initial=0.0))
    if price < _LOWEST_USUAL_PRICE:
        yield PricingWarning(
            SUSPICIOUS_UNIT,
            f"{index.series.name} is given a price of {price:g}, which is that of an index in "
            "deep distress. If the level is a spread, give it as a quoted spread.",
        )


def _high_yield_spread(market: Market, index: LiveIndex | None) -> float | None:
    """Roughly. None unless this is a long high-yield series that is quoted as a price."""
    if index is None or index.series is None or not isinstance(market.credit, QuoteTable):
        return None
    years = market.years_to(market.node_dates[-1])
    is_high_yield = index.series.family.quoted_in == "price" and index.coupon == _HIGH_YIELD_COUPON
    if not is_high_yield or years <= _YEARS_OF_A_LONG_INDEX:
        return None
    # The credit triangle: a spread is about the mean hazard rate times the loss.
    survival = max(market.survival.value(years), sys.float_info.min)
    return -math.log(survival) / years * (1 - market.recovery)


def _other_series(index: LiveIndex, maturity: date, what: str) -> Iterator[str]:
    if index.series is not None:
        usual = index.series.maturity()
        if (maturity.month, maturity.day) != (usual.month, usual.day):
            yield (
                f"{what} matures on {maturity}, which is no maturity of {index.series.name}: its "
                f"{index.series.tenor} ends on {usual}. Check the series."
            )

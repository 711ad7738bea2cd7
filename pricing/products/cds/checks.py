"""Warnings for a CDS that is priced as given, but is probably not the one meant."""

from collections.abc import Container
from datetime import date, timedelta
from functools import lru_cache

import numpy as np

from pricing.curves.inputs import CreditEvent
from pricing.dates.tenors import cds_maturity, days_from_roll
from pricing.errors import PricingError, PricingWarning, Warnings
from pricing.market.market import Market
from pricing.products.cds.columns import CdsColumns, LegTerms
from pricing.units import HIGHEST_USUAL_COUPON, coupon_warnings

_LONGEST_PERIOD = timedelta(days=97)  # a quarter, with its ends moved by holidays
_LOOKBACK = timedelta(days=60)  # for credit events, under the 2009 Big Bang Protocol
_NEAR = 4  # days; as far as weekends and holidays move a payment


def trade_warnings(
    terms: CdsColumns, market: Market, *, failed: Container[int]
) -> dict[int, Warnings]:
    """By row, of the trades that have any."""
    today, index = market.valuation_date, market.index
    is_named = index is not None and index.series is not None  # it checks the dates itself
    by_legs = [() if is_named else _date_warnings(each, today) for each in terms.leg_terms]
    if (event := market.past_default) is not None:
        by_legs = [
            own + _lookback_warnings(each.trade_date, event)
            for own, each in zip(by_legs, terms.leg_terms)
        ]
    is_unusual = (terms.coupons < 0) | (terms.coupons >= HIGHEST_USUAL_COUPON)
    if not any(by_legs) and not np.count_nonzero(is_unusual):
        return {}
    by_row = enumerate(
        by_legs[legs] + coupon_warnings(coupon)
        for legs, coupon in zip(terms.legs_of_trade.tolist(), terms.coupons.tolist())
    )
    return {row: warnings for row, warnings in by_row if warnings and row not in failed}


@lru_cache(maxsize=4096)  # the same few terms come up on every curve
def _date_warnings(terms: LegTerms, today: date) -> Warnings:
    traded = terms.forward_start or terms.trade_date or today
    start, maturity = terms.accrual_start, terms.maturity
    if start is None:
        return _moved_maturity_warnings(maturity) if isinstance(maturity, date) else ()
    if (start - traded).days > _NEAR:
        detail = (
            f"Premium accrues from {start}, but protection still starts after {traded}. For a "
            "forward CDS, give that day as forward_start in place of accrual_start."
        )
        return (PricingWarning("protection_before_accrual", detail),)
    if not isinstance(maturity, str) or traded - start <= _LONGEST_PERIOD:
        return ()
    try:
        now = cds_maturity(maturity, traded)
    except PricingError:
        return ()  # the trade fails with this error
    detail = (
        f"The tenor {maturity} counts from {traded}, not from accrual_start {start}, so the CDS "
        f"matures on {now}. For an older trade, give its trade_date or its maturity."
    )
    return (PricingWarning("tenor_counts_from_today", detail),)


def _moved_maturity_warnings(maturity: date) -> Warnings:
    gap = days_from_roll(maturity)
    if not 0 < abs(gap) <= _NEAR:
        return ()
    detail = (
        f"A maturity of {maturity} makes a non-standard CDS, whose coupon dates count back from "
        f"it. The standard one matures on {maturity - timedelta(days=gap)}, even on a weekend. If "
        "the contract is non-standard, give its accrual_start too."
    )
    return (PricingWarning("maturity_near_roll", detail),)


def _lookback_warnings(traded_on: date | None, event: CreditEvent) -> Warnings:
    if traded_on is None or traded_on - event.date <= _LOOKBACK:
        return ()
    detail = (
        f"The name defaulted on {event.date}, long before the trade date {traded_on}. The loss is "
        f"counted, though a standard contract looks back only {_LOOKBACK.days} days. Check both."
    )
    return (PricingWarning("traded_after_default", detail),)

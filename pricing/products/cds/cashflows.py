"""The coupons of one CDS, by date."""

from collections.abc import Sequence
from datetime import date
from itertools import pairwise

from pricing.dates.days import following
from pricing.legs.schedule import COUPON_BASIS, coupon_boundaries
from pricing.market.market import Market
from pricing.products.cds.results import Cashflow
from pricing.products.cds.schedules import (
    ACCRUAL_START,
    MATURITY,
    TRADE_DAY,
)


def coupons_left(days: Sequence[int], yearly_premium: float, market: Market) -> list[Cashflow]:
    """`days` is the contract's row of `Schedules.days`."""
    boundaries = coupon_boundaries(
        days[TRADE_DAY], days[MATURITY], days[ACCRUAL_START], market.holidays
    )
    flows = []
    for first, stop in pairwise(boundaries.tolist()):
        last_day = date.fromordinal(stop - 1)
        pay_date = date.fromordinal(following(min(stop, days[MATURITY]), market.holidays))
        flows.append(
            Cashflow(
                first_day=date.fromordinal(first),
                last_day=last_day,
                days=stop - first,
                pay_date=pay_date,
                amount=yearly_premium * (stop - first) / COUPON_BASIS,
                discount_factor=market.discount.value(market.years_to(pay_date)),
                survival_probability=market.survival.value(market.years_to(last_day)),
            )
        )
    return flows

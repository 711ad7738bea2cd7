"""What a CDS is worth, in the figures that the market's calculators show."""

from collections.abc import Sequence
from datetime import date, timedelta
from functools import lru_cache
from itertools import pairwise, repeat
from typing import NamedTuple

import numpy as np

from pricing.dates.days import following
from pricing.errors import require_finite
from pricing.legs.schedule import cash_settlement_day, coupon_boundaries
from pricing.market.bumps import Bumps
from pricing.market.market import Market
from pricing.market.risk import Risk, as_rows, changes, measure_risk
from pricing.numerics.arrays import Floats
from pricing.products.cds.batch import ACCRUAL_START, MATURITY, CdsBatch, resolve
from pricing.products.cds.contract import SIGNS, Cds

_date_of = lru_cache(maxsize=4096)(date.fromordinal)  # a book has few distinct dates


class CdsPrice(NamedTuple):
    """Amounts are positive when this side pays, which is also what the position is worth to it."""

    clean_upfront: float
    accrued: float
    cash_settlement: float
    present_value: float
    clean_price: float
    par_spread: float | None
    quoted_spread: float | None
    """None, like `par_spread`, in the rare case that no spread stands for the upfront."""
    accrued_days: int
    maturity: date
    accrual_start: date
    step_in_date: date
    cash_settlement_date: date


class Cashflow(NamedTuple):
    first_day: date
    last_day: date
    days: int
    pay_date: date
    amount: float
    """Positive when this side pays."""
    discount_factor: float
    survival_probability: float


def price_cds(contract: Cds, market: Market) -> CdsPrice:
    (price,) = price_batch(resolve([contract], market), market)
    require_finite(price.present_value)
    return price


def clean_upfronts(contracts: Sequence[Cds], market: Market) -> Floats:
    """The clean upfront of each contract, for when that is all that is wanted of many."""
    return resolve(contracts, market).clean_upfronts(market)


def cs01_by_quote(contracts: Sequence[Cds], market: Market) -> Floats:
    """A row for each contract and a column for each quote, by maturity; NaN if no bump builds."""
    bumps = Bumps(market)
    return changes(resolve(contracts, market).clean_upfronts, bumps.base, bumps.each_spread)


def cds_risk(contract: Cds, market: Market) -> Risk:
    """The change in clean upfront for +1 bp of spread or rate, +1 point of recovery, or default."""
    return batch_risk(resolve([contract], market), Bumps(market))[0]


def cds_cashflows(contract: Cds, market: Market) -> list[Cashflow]:
    """The coupons still to be paid, the current one in full."""
    terms = resolve([contract], market).schedules[0].tolist()
    today = market.valuation_date.toordinal()
    boundaries = coupon_boundaries(today, terms[MATURITY], terms[ACCRUAL_START], market.holidays)
    flows = []
    for first, stop in pairwise(boundaries.tolist()):
        last_day = date.fromordinal(stop - 1)
        pay_date = date.fromordinal(following(min(stop, terms[MATURITY]), market.holidays))
        amount = SIGNS[contract.side] * contract.notional * contract.coupon * (stop - first) / 360
        flows.append(
            Cashflow(
                first_day=date.fromordinal(first),
                last_day=last_day,
                days=stop - first,
                pay_date=pay_date,
                amount=amount,
                discount_factor=market.discount.value(market.years_to(pay_date)),
                survival_probability=market.survival.value(market.years_to(last_day)),
            )
        )
    return flows


def price_batch(batch: CdsBatch, market: Market) -> list[CdsPrice]:
    protection, annuity = batch.legs(market)
    upfronts = protection - batch.coupons * annuity
    step_in = market.valuation_date + timedelta(days=1)
    terms = batch.schedules[batch.schedule_of_trade]
    clean = batch.notionals * upfronts + 0.0
    accrued_days, accrued = batch.accrued(market)
    cash = clean - accrued
    par_spreads = protection / np.where(annuity > 0, annuity, np.nan)
    columns = (
        clean.tolist(),
        accrued.tolist(),
        cash.tolist(),
        (cash * settlement_discount(market)).tolist(),
        (100 * (1 - upfronts)).tolist(),
        *as_rows(np.array([par_spreads, batch.quoted_spreads(market, upfronts)])),
        accrued_days.tolist(),
        map(_date_of, terms[:, MATURITY].tolist()),
        map(_date_of, terms[:, ACCRUAL_START].tolist()),
        repeat(step_in),
        repeat(_settlement_date(market)),
    )
    return list(map(tuple.__new__, repeat(CdsPrice), zip(*columns)))  # twice as quick as _make


def batch_risk(batch: CdsBatch, bumps: Bumps) -> list[Risk]:
    jumps = jumps_to_default(batch, bumps.market, bumps.market.recovery).tolist()
    return measure_risk(batch.clean_upfronts, bumps, jumps_to_default=jumps)


def jumps_to_default(batch: CdsBatch, market: Market, recovery: float) -> Floats:
    return (1 - recovery) * batch.notionals - batch.clean_upfronts(market)


def settlement_discount(market: Market) -> float:
    return market.discount.value(market.years_to(_settlement_date(market)))


def _settlement_date(market: Market) -> date:
    return date.fromordinal(cash_settlement_day(market.valuation_date.toordinal()))

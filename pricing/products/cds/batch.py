"""Many CDS resolved into arrays, each distinct schedule once. A single trade is a batch of one."""

import math
from collections.abc import Sequence
from datetime import date
from functools import lru_cache
from operator import mul
from typing import NamedTuple

import numpy as np

from pricing.curves.curve import Curves, Knots, exponent_at
from pricing.dates.tenors import Maturity, cds_maturity
from pricing.errors import PricingError
from pricing.legs.flat import spread_of_upfront
from pricing.legs.integrals import LEG_CODES, STANDARD, Legs, integrate_legs
from pricing.legs.schedule import (
    COLUMNS,
    PAY,
    STANDARD_START,
    Schedule,
    coupon_boundaries,
    schedule_of,
)
from pricing.market.market import Market
from pricing.numerics.arrays import Floats, Ints
from pricing.numerics.kernels import kernel
from pricing.products.cds.contract import SIGNS, Cds

MATURITY, ACCRUAL_START, _LEGS, _FIRST_ROW, _STOP_ROW = range(5)
_TERMS = 5
_Key = tuple[Maturity, date | None, Legs]


class CdsBatch(NamedTuple):
    """Fit for any market with the valuation date and holidays that it was resolved on."""

    rows: Schedule
    """Every distinct schedule, end to end."""
    schedules: Ints
    """A row for each distinct schedule, with the columns above."""
    horizon: float
    schedule_of_trade: Ints
    coupons: Floats
    notionals: Floats
    """Negative for a seller."""

    def subset(self, trades: Ints) -> "CdsBatch":
        return CdsBatch(
            *self[:3], self.schedule_of_trade[trades], self.coupons[trades], self.notionals[trades]
        )

    def accrued(self, market: Market) -> tuple[Ints, Floats]:
        """Each trade's accrued days, up to step-in, and the amount."""
        starts = self.schedules[self.schedule_of_trade, ACCRUAL_START]
        days = np.maximum(market.valuation_date.toordinal() + 1 - starts, 0)
        return days, self.notionals * self.coupons * days / 360 + 0.0

    def legs(self, market: Curves) -> tuple[Floats, Floats]:
        """Each trade's protection leg and clean annuity, per unit notional, at cash settlement."""
        return _legs(
            self.rows,
            self.schedules,
            self.schedule_of_trade,
            market.discount.knots(self.horizon),
            market.survival.knots(self.horizon),
            1.0 - market.recovery,
        )

    def clean_upfronts(self, market: Market) -> Floats:
        protection, annuity = self.legs(market)
        return self.notionals * (protection - self.coupons * annuity)

    def quoted_spreads(self, market: Market, upfronts: Floats) -> Floats:
        """The quoted spread of each upfront per unit notional; NaN where there is none."""
        return _quoted_spreads(
            self.rows,
            self.schedules,
            self.schedule_of_trade,
            market.discount.knots(self.horizon),
            1.0 - market.recovery,
            self.coupons,
            upfronts,
        )


def resolve(
    contracts: Sequence[Cds], market: Market, refusals: dict[int, PricingError] | None = None
) -> CdsBatch:
    """Resolve the contracts' dates.

    A contract that cannot be resolved raises, unless `refusals` is given: it is then noted there
    by position, and must be left out with `subset`.
    """
    today = market.valuation_date
    maturities, coupons, notionals, sides, starts, legs = zip(*contracts) if contracts else [()] * 6
    keys = list(zip(maturities, starts, legs))
    places: dict[_Key, int] = dict.fromkeys(keys, -1)
    refused: dict[_Key, PricingError] = {}
    terms: list[int] = []
    for key in places:
        try:
            terms += _schedule_terms(*key, today)
            places[key] = len(terms) // _TERMS - 1
        except PricingError as error:
            if refusals is None:
                raise
            refused[key] = error
    if refused and refusals is not None:
        refusals.update(
            {position: refused[key] for position, key in enumerate(keys) if key in refused}
        )

    schedules = np.array(terms, dtype=np.int64).reshape(-1, _TERMS)
    rows, horizon = _lay_out(today.toordinal(), schedules, market.holidays)
    count = len(contracts)
    return CdsBatch(
        rows,
        schedules,
        horizon,
        np.fromiter(map(places.__getitem__, keys), np.int64, count),
        np.fromiter(coupons, float, count),
        np.fromiter(map(mul, notionals, map(SIGNS.__getitem__, sides)), float, count),
    )


@lru_cache(maxsize=4096)  # the same few maturities come up on every curve
def _schedule_terms(end: Maturity, start: date | None, legs: Legs, today: date) -> tuple[int, ...]:
    maturity = cds_maturity(end, today)
    if start is not None and start >= maturity:
        raise PricingError(
            f"accrual_start {start} must be before the maturity {maturity}.", "accrual_start"
        )
    first_day = STANDARD_START if start is None else start.toordinal()
    return maturity.toordinal(), first_day, LEG_CODES[legs], 0, 0


@kernel
def _lay_out(today: int, schedules: Ints, holidays: Ints) -> tuple[Schedule, float]:
    """Build the schedules, and fill in where each lies and when its current period began."""
    room = 0
    for i in range(len(schedules)):
        room += (schedules[i, MATURITY] - today) // 89 + 4
    rows = np.empty((room, COLUMNS))
    used, horizon = 0, 0.0
    for i in range(len(schedules)):
        days = coupon_boundaries(
            today, schedules[i, MATURITY], schedules[i, ACCRUAL_START], holidays
        )
        own = schedule_of(days, today, today, holidays)
        schedules[i, ACCRUAL_START], schedules[i, _FIRST_ROW] = days[0], used
        for row in range(len(own)):
            horizon = max(horizon, own[row, PAY])
            for column in range(COLUMNS):
                rows[used, column] = own[row, column]
            used += 1
        schedules[i, _STOP_ROW] = used
    return rows[:used], horizon


@kernel
def _legs(
    rows: Schedule, schedules: Ints, trades: Ints, discount: Knots, survival: Knots, loss: float
) -> tuple[Floats, Floats]:
    protection, annuity = np.empty(len(trades)), np.empty(len(trades))
    first_trade = _first_alike(trades, np.zeros(len(trades)))
    for i in range(len(trades)):
        if first_trade[i] < i:
            protection[i], annuity[i] = protection[first_trade[i]], annuity[first_trade[i]]
            continue
        terms = schedules[trades[i]]
        own = rows[terms[_FIRST_ROW] : terms[_STOP_ROW]]
        default_leg, premium_leg = integrate_legs(own, terms[_LEGS], discount, survival)
        settled = math.exp(exponent_at(discount, own[0, PAY]))
        protection[i], annuity[i] = settled * loss * default_leg, settled * premium_leg
    return protection, annuity


@kernel
def _quoted_spreads(
    rows: Schedule,
    schedules: Ints,
    trades: Ints,
    discount: Knots,
    loss: float,
    coupons: Floats,
    upfronts: Floats,
) -> Floats:
    spreads = np.empty(len(trades))
    first_trade = _first_alike(trades, coupons)
    for i in range(len(trades)):
        if first_trade[i] < i:
            spreads[i] = spreads[first_trade[i]]
            continue
        terms = schedules[trades[i]]
        own = rows[terms[_FIRST_ROW] : terms[_STOP_ROW]]
        spreads[i] = spread_of_upfront(own, STANDARD, discount, loss, coupons[i], upfronts[i])
    return spreads


@kernel
def _first_alike(trades: Ints, coupons: Floats) -> Ints:
    """For each trade, an earlier one with its schedule and coupon, or else itself.

    A small direct-mapped table finds them: a collision only costs a valuation.
    """
    slots = np.full(4 * len(trades) + 61, -1)
    first = np.empty(len(trades), np.int64)
    for i in range(len(trades)):
        slot = (trades[i] + int(min(abs(coupons[i]), 1.0) * 999_983)) % len(slots)
        other = slots[slot]
        if other < 0 or trades[other] != trades[i] or coupons[other] != coupons[i]:
            slots[slot] = i
        first[i] = slots[slot]
    return first

"""The schedules of many CDS, laid end to end, and the kernels that value their legs."""

import math
from collections.abc import Sequence
from datetime import date
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from pricing.curves.curve import Curves, Knots, exponent_at
from pricing.dates.tenors import NO_MATURITY, cds_maturity
from pricing.errors import PricingError, require
from pricing.legs.flat import spread_of_upfront
from pricing.legs.integrals import LEG_CODES, STANDARD, integrate_legs
from pricing.legs.schedule import (
    COLUMNS,
    END,
    PAY,
    STANDARD_START,
    Schedule,
    coupon_boundaries,
    horizon_of,
    schedule_of,
)
from pricing.market.market import Market
from pricing.market.stack import CurveStack, discount_of
from pricing.numerics.arrays import Floats, Ints
from pricing.numerics.kernels import inlined, kernel, long_kernel
from pricing.products.cds.columns import LegTerms

TRADE_DAY, MATURITY, ACCRUAL_START, _LEGS, FIRST_ROW, _STOP_ROW, AGREED_MATURITY = range(7)
"""TRADE_DAY is the day that a schedule is valued as traded on: today, or a forward's start. One
that has matured is a stand-in, so its MATURITY is not the agreed one."""
_DAY_COLUMNS = 7
_MOST_KEPT = 1024

PROTECTION, ANNUITY, SETTLEMENT_WEIGHT = range(3)
"""What `Schedules.legs` answers: the two legs, per unit notional and valued at cash settlement,
and today's value of 1 paid then if the name is alive on the trade date."""


class Schedules(NamedTuple):
    """Fit for any market with the valuation date and holidays that they were laid out on."""

    rows: Schedule
    days: Ints
    """A row for each schedule, with the columns above."""
    fixed_recoveries: Floats
    """NaN where the curve's recovery applies."""
    horizon: float

    def legs(self, curves: Curves) -> Floats:
        """Indexed [PROTECTION, ANNUITY or SETTLEMENT_WEIGHT, schedule]."""
        return _legs(
            self.rows,
            self.days,
            self.fixed_recoveries,
            curves.discount.knots(self.horizon),
            curves.survival.knots(self.horizon),
            float(curves.recovery),
        )

    def stacked_legs(self, curves: CurveStack) -> Floats:
        """The same on many curves, indexed [figure, curve, schedule]."""
        return _stacked_legs(
            self.rows,
            self.days,
            self.fixed_recoveries,
            *curves.discounts,
            curves.survivals,
            curves.recoveries,
        )

    def recoveries(self, of_the_curve: float) -> Floats:
        return np.where(np.isnan(self.fixed_recoveries), of_the_curve, self.fixed_recoveries)

    def quoted_spreads(
        self, curves: Curves, schedule_of_trade: Ints, coupons: Floats, upfronts: Floats
    ) -> Floats:
        """The quoted spread of each trade's upfront per unit notional; NaN where there is none."""
        return _quoted_spreads(
            self.rows,
            self.days,
            1 - self.recoveries(curves.recovery),
            curves.discount.knots(self.horizon),
            schedule_of_trade,
            coupons,
            upfronts,
        )


class _OneSchedule(NamedTuple):
    """One schedule's part of `Schedules`. Bytes are quicker to join than arrays."""

    rows: bytes
    days: bytes
    fixed_recovery: float


def lay_out(
    leg_terms: Sequence[LegTerms], market: Market
) -> tuple[Schedules, dict[int, PricingError]]:
    """The schedules, and by index the errors of those that only hold a stand-in."""
    today, holidays = market.valuation_date, market.holidays.tobytes()
    each, errors = [], {}
    for index, terms in enumerate(leg_terms):
        try:
            if market.index is not None:
                terms = terms._replace(maturity=market.index.maturity(terms.maturity))
            each.append(_one_schedule(terms, today, holidays))
        except PricingError as error:
            each.append(_one_schedule(LegTerms("1Y"), today, holidays))
            errors[index] = error
    all_rows, all_days, recoveries = zip(*each) if each else ((), (), ())
    rows = np.frombuffer(bytearray().join(all_rows)).reshape(-1, COLUMNS)
    days = np.frombuffer(bytearray().join(all_days), np.int64).reshape(-1, _DAY_COLUMNS)
    horizon = _place_end_to_end(rows, days)
    return Schedules(rows, days, np.array(recoveries, dtype=float), horizon), errors


@lru_cache(maxsize=_MOST_KEPT)  # the same few maturities come up on every curve
def _one_schedule(terms: LegTerms, today: date, holidays: bytes) -> _OneSchedule:
    traded, start = terms.trade_date or today, terms.accrual_start
    begins = terms.forward_start or traded
    require(
        begins >= traded,
        f"forward_start {begins} is before the {'trade' if terms.trade_date else 'valuation'} "
        f"date {traded}.",
        "forward_start",
    )
    if terms.maturity is None:
        raise PricingError(NO_MATURITY, "maturity")
    agreed = cds_maturity(terms.maturity, begins).toordinal()
    require(
        start is None or start.toordinal() < agreed,
        f"accrual_start {start} must be before the maturity {date.fromordinal(agreed)}.",
        "accrual_start",
    )
    day = max(terms.forward_start or today, today).toordinal()
    maturity = max(agreed, day + 1)
    first_day = STANDARD_START if start is None else start.toordinal()
    rows, count, accrues_from = _coupon_rows(today.toordinal(), day, maturity, first_day, holidays)
    days = day, maturity, accrues_from, LEG_CODES[terms.legs], 0, count, agreed
    recovery = math.nan if terms.fixed_recovery is None else terms.fixed_recovery
    return _OneSchedule(rows, np.array(days, np.int64).tobytes(), recovery)


@lru_cache(maxsize=_MOST_KEPT)  # trades that were done on different days have the same coupons left
def _coupon_rows(
    today: int, trade_day: int, maturity: int, first_day: int, holiday_bytes: bytes
) -> tuple[bytes, int, int]:
    """A schedule's rows, their count, and the day on which its current period began."""
    holidays = np.frombuffer(bytearray(holiday_bytes), np.int64)
    boundaries = coupon_boundaries(trade_day, maturity, first_day, holidays)
    rows = schedule_of(boundaries, today, trade_day, holidays)
    return rows.tobytes(), len(rows), int(boundaries[0])


@kernel
def _place_end_to_end(rows: Schedule, days: Ints) -> float:
    """Moves each schedule's first and last row past those before it. Answers the horizon."""
    used, horizon = 0, 0.0
    for i in range(len(days)):
        days[i, FIRST_ROW] = used
        days[i, _STOP_ROW] += used
        used = days[i, _STOP_ROW]
        horizon = max(horizon, horizon_of(_rows_of(rows, days, i)))
    return horizon


@inlined
def _rows_of(rows: Schedule, days: Ints, schedule: int) -> Schedule:
    return rows[days[schedule, FIRST_ROW] : days[schedule, _STOP_ROW]]


@kernel
def _legs(
    rows: Schedule,
    days: Ints,
    fixed_recoveries: Floats,
    discount: Knots,
    survival: Knots,
    recovery: float,
) -> Floats:
    legs = np.empty((3, len(days)))
    for i in range(len(days)):
        own = _rows_of(rows, days, i)
        default_leg, premium_leg = integrate_legs(own, days[i, _LEGS], discount, survival)
        loss = 1.0 - (recovery if math.isnan(fixed_recoveries[i]) else fixed_recoveries[i])
        exponent = exponent_at(discount, own[0, PAY]) + exponent_at(survival, own[0, END])
        settled = math.exp(exponent)
        legs[PROTECTION, i], legs[ANNUITY, i] = settled * loss * default_leg, settled * premium_leg
        legs[SETTLEMENT_WEIGHT, i] = math.exp(-exponent)
    return legs


@long_kernel
def _stacked_legs(
    rows: Schedule,
    days: Ints,
    fixed_recoveries: Floats,
    discount_numbers: Floats,
    discount_spans: Ints,
    survivals: Floats,
    recoveries: Floats,
) -> Floats:
    legs = np.empty((3, len(survivals), len(days)))
    for curve in range(len(survivals)):
        discount = discount_of(discount_numbers, discount_spans, curve)
        own = _legs(rows, days, fixed_recoveries, discount, survivals[curve], recoveries[curve])
        for figure in range(3):
            for i in range(len(days)):
                legs[figure, curve, i] = own[figure, i]
    return legs


@kernel
def _quoted_spreads(
    rows: Schedule,
    days: Ints,
    losses: Floats,
    discount: Knots,
    schedule_of_trade: Ints,
    coupons: Floats,
    upfronts: Floats,
) -> Floats:
    spreads = np.empty(len(coupons))
    # Books mostly use two coupons, so each schedule remembers the last two that it was solved for.
    solved = np.full((len(days), 2), -1)
    for i in range(len(coupons)):
        schedule = schedule_of_trade[i]
        latest, earlier = solved[schedule, 0], solved[schedule, 1]
        if latest >= 0 and coupons[latest] == coupons[i]:
            spreads[i] = spreads[latest]
        elif earlier >= 0 and coupons[earlier] == coupons[i]:
            spreads[i] = spreads[earlier]
        else:
            own, loss = _rows_of(rows, days, schedule), losses[schedule]
            spreads[i] = spread_of_upfront(own, STANDARD, discount, loss, coupons[i], upfronts[i])
            solved[schedule, 0], solved[schedule, 1] = i, latest
    return spreads

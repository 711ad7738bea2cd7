"""The protection and premium legs of the ISDA CDS Standard Model, in closed form."""

import math
from enum import StrEnum
from typing import NamedTuple

from pricing.curves.curve import Curves, Knots, exponent_at, segment_of, slope_of
from pricing.legs.schedule import (
    ACCRUAL_RATE,
    ACCRUED,
    COUPON,
    END,
    PAY,
    START,
    Schedule,
    horizon_of,
)
from pricing.numerics.kernels import inlined, kernel

STANDARD, NO_DEFAULT_ACCRUAL, POSTPONED = range(3)
_SERIES_BELOW = 0.08
_SERIES = tuple(1 / math.factorial(n) for n in range(10, 1, -1))  # of (exp(-x) - 1 + x) / x²
_NEGLIGIBLE = 1e-18


class Legs(StrEnum):
    """What a default pays, and when."""

    STANDARD = "standard"
    """Protection and accrued premium, at the time of default."""
    NO_DEFAULT_ACCRUAL = "no_default_accrual"
    """Protection at the time of default; no accrued premium."""
    POSTPONED = "postponed"
    """Protection on the next coupon date; no accrued premium (Brigo)."""


LEG_CODES = {legs: code for code, legs in enumerate(Legs)}
"""The form that kernels take."""


class LegValues(NamedTuple):
    """Per unit notional, valued at time 0."""

    protection: float
    annuity: float


def value_legs(schedule: Schedule, curves: Curves, legs: Legs = Legs.STANDARD) -> LegValues:
    horizon = horizon_of(schedule)
    discount, survival = curves.discount.knots(horizon), curves.survival.knots(horizon)
    default_leg, annuity = integrate_legs(schedule, LEG_CODES[legs], discount, survival)
    return LegValues((1 - curves.recovery) * default_leg, annuity)


@kernel
def integrate_legs(
    rows: Schedule, legs: int, discount: Knots, survival: Knots
) -> tuple[float, float]:
    """(value of 1 paid on default, annuity) over any run of a schedule's rows.

    Each period is cut at the knots of both curves, so that rate and hazard are constant on a piece.
    """
    default_leg = annuity = 0.0
    time = -math.inf
    last_rate_knot, last_hazard_knot = discount.shape[1] - 1, survival.shape[1] - 1
    for i in range(len(rows)):
        if rows[i, START] != time:
            time = rows[i, START]
            rate_knot, hazard_knot = segment_of(discount, time), segment_of(survival, time)
            rate, hazard = slope_of(discount, rate_knot), slope_of(survival, hazard_knot)
            rate_exponent = exponent_at(discount, time)
            risky_discount = math.exp(-rate_exponent - exponent_at(survival, time))
            negligible = _NEGLIGIBLE * risky_discount
        elif risky_discount < negligible:
            break

        period_hazard = on_default = accrued_on_default = 0.0
        while time < rows[i, END]:
            rate_until = discount[0, rate_knot] if rate_knot < last_rate_knot else math.inf
            hazard_until = survival[0, hazard_knot] if hazard_knot < last_hazard_knot else math.inf
            stop = min(rows[i, END], rate_until, hazard_until)
            span = stop - time
            decay, m0, m1 = _moments((rate + hazard) * span)
            weight = hazard * span * risky_discount
            accrued = rows[i, ACCRUED] + rows[i, ACCRUAL_RATE] * (time - rows[i, START])
            on_default += weight * m0
            accrued_on_default += weight * (accrued * m0 + rows[i, ACCRUAL_RATE] * span * m1)

            time = stop
            risky_discount *= decay
            rate_exponent += rate * span
            period_hazard += hazard * span
            if time == rate_until:
                rate_knot += 1
                rate = slope_of(discount, rate_knot)
            if time == hazard_until:
                hazard_knot += 1
                hazard = slope_of(survival, hazard_knot)

        if rate_knot == last_rate_knot or rows[i, PAY] <= discount[0, rate_knot]:
            to_payment = rate * (rows[i, PAY] - time)
        else:
            to_payment = exponent_at(discount, rows[i, PAY]) - rate_exponent
        paid_if_alive = risky_discount * _decay(to_payment)
        annuity += rows[i, COUPON] * paid_if_alive
        if legs == STANDARD:
            annuity += accrued_on_default
        if legs == POSTPONED:
            alive_at_start = math.exp(-exponent_at(survival, rows[i, START]))
            defaults = -alive_at_start * math.expm1(-period_hazard)
            on_default = defaults * math.exp(-rate_exponent - to_payment)
        default_leg += on_default
    return default_leg, annuity


@inlined
def _moments(x: float) -> tuple[float, float, float]:
    """exp(-x), and the integrals of exp(-x u) and u exp(-x u) over u in [0, 1]."""
    if abs(x) <= _SERIES_BELOW:
        # Exact to rounding, quicker than an exponential, and free of the closed form's 0 / 0.
        rest = 0.0
        for coefficient in _SERIES:
            rest = coefficient - x * rest
        m0 = 1 - x * rest
        return 1 - x * m0, m0, m0 - rest
    decay = math.exp(-x)
    m0 = (1 - decay) / x
    return decay, m0, (m0 - decay) / x


@inlined
def _decay(x: float) -> float:
    """exp(-x), where x is usually a day or two's interest."""
    if abs(x) > 1e-3:
        return math.exp(-x)
    return 1 - x * (1 - x * (1 / 2 - x * (1 / 6 - x * (1 / 24))))

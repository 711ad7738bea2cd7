"""Hazard rates that fit one quote, and the market's conversion between spread and upfront.

A quoted spread stands for the flat hazard rate at which that same contract is at par.
"""

import math

import numpy as np

from pricing.curves.curve import Knots, exponent_at
from pricing.legs.integrals import integrate_legs
from pricing.legs.schedule import ACCRUAL_RATE, END, PAY, Schedule
from pricing.numerics.kernels import kernel
from pricing.numerics.roots import FAILED, FOUND, SEARCHING, advance, start_search

HIGHEST_HAZARD = 1e5
"""Default is expected within minutes; no quote can tell a higher rate from this one."""

_HIGHEST_GUESS = 3.0
_ROUNDING = 2e-15
_FITS = 1e-13  # of notional: a millionth of a unit of currency on 10 million


@kernel
def fit_last_hazard(
    rows: Schedule,
    legs: int,
    discount: Knots,
    survival: Knots,
    loss: float,
    coupon: float,
    upfront: float,
) -> tuple[int, float, float]:
    """Move the last knot of `survival` until the contract's clean upfront is `upfront`.

    Answers the root finder's status, and the protection leg and annuity at cash settlement. When no
    hazard fits, the knot and the legs are those of the nearest.
    """
    since, known = survival[0, -2], survival[1, -2]
    span = survival[0, -1] - since
    settled = math.exp(exponent_at(discount, rows[0, PAY]))
    # Periods that end by the knot before do not move.
    moving = 0
    while moving < len(rows) - 1 and rows[moving, END] <= since:
        moving += 1
    survival[1, -1] = known
    fixed_default, fixed_annuity = integrate_legs(rows[:moving], legs, discount, survival)

    start = exponent_at(discount, since)
    guess, slope = _first_guess(
        upfront - settled * (loss * fixed_default - coupon * max(fixed_annuity, 0.0)),
        loss,
        coupon * rows[-1, ACCRUAL_RATE],
        (exponent_at(discount, since + 0.7 * span) - start) / 0.7,
        span,
        settled * math.exp(-known - start),
    )
    search = start_search(guess, slope, 0.0, HIGHEST_HAZARD, 0.01, 0.0)
    protection = annuity = last_protection = last_annuity = tried = last_tried = 0.0
    while search.status == SEARCHING:
        last_tried, last_protection, last_annuity, tried = tried, protection, annuity, search.x
        survival[1, -1] = known + tried * span
        default_leg, annuity = integrate_legs(rows[moving:], legs, discount, survival)
        protection = settled * loss * (fixed_default + default_leg)
        annuity = settled * (fixed_annuity + annuity)
        miss = protection - coupon * annuity - upfront
        fits = abs(miss) <= (_FITS if tried == 0 else _ROUNDING * (protection + abs(upfront)))
        search = advance(search, 0.0 if fits else miss)
    if search.x != tried:  # the last secant step is so short that the legs are straight along it
        share = (search.x - tried) / (tried - last_tried)
        protection += share * (protection - last_protection)
        annuity += share * (annuity - last_annuity)
        survival[1, -1] = known + search.x * span
    return (search.status if math.isfinite(annuity) else FAILED), protection, annuity


@kernel
def _first_guess(
    unpaid: float, loss: float, coupon: float, interest: float, span: float, weight: float
) -> tuple[float, float]:
    """The hazard at which a continuous premium over the span leaves `unpaid`, and the slope."""
    hazard, slope = coupon / loss, 0.0
    for _ in range(3):
        x = max(interest + hazard * span, 1e-4)
        share = -math.expm1(-x) / x
        net, annuity = loss * hazard - coupon, weight * span * share
        slope = loss * annuity - net * weight * span * span * (share - math.exp(-x)) / x
        if not slope > 1e-9:
            break
        hazard = min(max(hazard + (unpaid - net * annuity) / slope, 0.0), _HIGHEST_GUESS)
    return hazard, slope


@kernel
def flat_survival(rows: Schedule, hazard: float) -> Knots:
    """A constant hazard rate over the contract's life, given survival to its trade date."""
    knots = np.zeros((2, 2))
    knots[0, 0], knots[0, 1] = rows[0, END], rows[-1, END]
    knots[1, 1] = hazard * (rows[-1, END] - rows[0, END])
    return knots


@kernel
def upfront_of_spread(
    rows: Schedule, legs: int, discount: Knots, loss: float, coupon: float, spread: float
) -> float:
    """The clean upfront that a quoted spread stands for, or NaN if no flat hazard gives it."""
    survival = flat_survival(rows, 0.0)
    status, _, annuity = fit_last_hazard(rows, legs, discount, survival, loss, spread, 0.0)
    return (spread - coupon) * annuity if status == FOUND else math.nan


@kernel
def spread_of_upfront(
    rows: Schedule, legs: int, discount: Knots, loss: float, coupon: float, upfront: float
) -> float:
    """The quoted spread of a clean upfront, or NaN if no flat hazard gives it."""
    survival = flat_survival(rows, 0.0)
    status, protection, annuity = fit_last_hazard(
        rows, legs, discount, survival, loss, coupon, upfront
    )
    return protection / annuity if status == FOUND and annuity > 0 else math.nan

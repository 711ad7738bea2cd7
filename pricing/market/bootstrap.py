"""The standard model's bootstrap of a survival curve from CDS quotes, as kernels."""

import math

import numpy as np

from pricing.curves.curve import Knots
from pricing.legs.flat import HIGHEST_HAZARD, fit_last_hazard, spread_of_upfront, upfront_of_spread
from pricing.legs.integrals import STANDARD
from pricing.legs.schedule import END, Schedule, standard_rows
from pricing.numerics.arrays import Floats, Ints
from pricing.numerics.kernels import kernel
from pricing.numerics.roots import BELOW, FOUND

KIND, LEVEL, COUPON = range(3)
"""The columns of `terms`, which has a row for each quote."""
PAR_SPREAD, QUOTED_SPREAD, UPFRONT = range(3)
"""The values of KIND."""


@kernel
def bootstrap(
    today: int, days: Ints, terms: Floats, holidays: Ints, discount: Knots, loss: float, floor: bool
) -> tuple[Knots, Floats, int]:
    return fit_quotes(quote_schedules(today, days, holidays), terms, discount, loss, floor)


@kernel
def quote_schedules(today: int, days: Ints, holidays: Ints) -> list[Schedule]:
    return [standard_rows(today, today, day, holidays) for day in days]


@kernel
def fit_quotes(
    schedules: list[Schedule], terms: Floats, discount: Knots, loss: float, floor: bool
) -> tuple[Knots, Floats, int]:
    """The survival knots, and (index, status, nearest level that fits) of each unfitted quote."""
    survival = np.zeros((2, 1))
    unfitted, count = np.empty((len(terms), 3)), 0
    for i in range(len(terms)):
        rows = schedules[i]
        known = survival
        survival = np.empty((2, i + 2))
        for k in range(i + 1):
            survival[0, k], survival[1, k] = known[0, k], known[1, k]
        survival[0, -1] = rows[-1, END]

        kind, level, coupon = terms[i, KIND], terms[i, LEVEL], terms[i, COUPON]
        if kind == QUOTED_SPREAD and i == 0:
            kind, coupon = PAR_SPREAD, level  # the first segment is that quote's flat curve
        upfront = level if kind == UPFRONT else 0.0
        if kind == QUOTED_SPREAD:
            upfront = upfront_of_spread(rows, STANDARD, discount, loss, coupon, level)
            if math.isnan(upfront):
                upfront = HIGHEST_HAZARD if level > 0 else -HIGHEST_HAZARD
        status, protection, annuity = fit_last_hazard(
            rows, STANDARD, discount, survival, loss, coupon, upfront
        )
        if status == FOUND:
            continue

        nearest = protection / annuity if kind == PAR_SPREAD else protection - coupon * annuity
        if kind == QUOTED_SPREAD:
            nearest = spread_of_upfront(rows, STANDARD, discount, loss, coupon, nearest)
        unfitted[count, 0], unfitted[count, 1], unfitted[count, 2] = i, status, nearest
        count += 1
        if not (floor and status == BELOW):
            break
    return survival, unfitted, count

"""A premium schedule as one array of times, made from dates or from the papers' year fractions."""

import math
from datetime import date

import numpy as np

from pricing.dates.calendars import SETTLEMENT_TOO, Holidays
from pricing.dates.days import DAYS_PER_YEAR, add_weekdays, day_in, following, month_of, month_start
from pricing.numerics.arrays import Floats, Ints
from pricing.numerics.kernels import kernel

Schedule = Floats
"""A row for each period, with the columns below.

Row 0 is the accrued premium that the seller hands back: a negative coupon, paid on cash settlement
if the name is alive on the trade date. So the annuity of a whole schedule is the clean one.
"""

START, END, PAY, COUPON, ACCRUED, ACCRUAL_RATE = range(6)
"""Default risk runs from START to END. COUPON, a year fraction, is paid at PAY if the name is alive
at END. A default at time t pays the premium ACCRUED + ACCRUAL_RATE (t - START)."""

COLUMNS = 6
COUPON_BASIS = 360.0
STANDARD_START = 0
"""In place of an accrual start: the last coupon date."""

_SETTLEMENT_DAYS = 3
_SHORTEST_QUARTER_DAYS = 89
_BOUNDARIES_AT_THE_ENDS = 4


@kernel
def most_boundaries(trade: int, maturity: int) -> int:
    return (maturity - trade) // _SHORTEST_QUARTER_DAYS + _BOUNDARIES_AT_THE_ENDS


@kernel
def cash_settlement_day(trade: int, holidays: Holidays) -> int:
    if len(holidays) == 0 or holidays[0] != SETTLEMENT_TOO:
        return add_weekdays(trade, _SETTLEMENT_DAYS)
    day = trade
    for _ in range(_SETTLEMENT_DAYS):
        day = following(day + 1, holidays)
    return day


@kernel
def coupon_boundaries(trade: int, maturity: int, accrual_start: int, holidays: Holidays) -> Ints:
    """The first day of each period that is still to be paid, then the day after maturity."""
    step_in = trade + 1
    if accrual_start == STANDARD_START:
        month = month_of(step_in)
        month -= (month + 1) % 3
        accrual_start = following(day_in(month, 19), holidays)
        while accrual_start > step_in or accrual_start >= maturity:
            month -= 3
            accrual_start = following(day_in(month, 19), holidays)

    # Count back from maturity, so that any odd period is the first.
    month = month_of(maturity)
    offset = maturity - month_start(month)
    days = np.empty(most_boundaries(trade, maturity), np.int64)
    first = len(days) - 1
    days[first] = maturity + 1
    while days[first] > step_in and days[first] > accrual_start:
        month -= 3
        unmoved = day_in(month, offset)
        day = following(unmoved, holidays) if unmoved > accrual_start else accrual_start
        if day < min(days[first], maturity):
            first -= 1
            days[first] = day
    return days[first:]


@kernel
def schedule_of(boundaries: Ints, valuation: int, trade: int, holidays: Holidays) -> Schedule:
    """The standard model's times. A date means the end of that day."""
    step_in = trade + 1
    rows = np.zeros((len(boundaries), COLUMNS))
    rows[0, START] = rows[0, END] = (trade - valuation) / DAYS_PER_YEAR
    rows[0, PAY] = (cash_settlement_day(trade, holidays) - valuation) / DAYS_PER_YEAR
    rows[0, COUPON] = -max(step_in - boundaries[0], 0) / COUPON_BASIS
    for i in range(1, len(boundaries)):
        first, stop = boundaries[i - 1], boundaries[i]
        pay = stop if i < len(boundaries) - 1 else following(stop - 1, holidays)
        at_risk_from = max(first, step_in)
        rows[i, START] = (at_risk_from - 1 - valuation) / DAYS_PER_YEAR
        rows[i, END] = (stop - 1 - valuation) / DAYS_PER_YEAR
        rows[i, PAY] = (pay - valuation) / DAYS_PER_YEAR
        rows[i, COUPON] = (stop - first) / COUPON_BASIS
        rows[i, ACCRUED] = (at_risk_from - first + 0.5) / COUPON_BASIS  # the half-day bias
        rows[i, ACCRUAL_RATE] = DAYS_PER_YEAR / COUPON_BASIS
    return rows


@kernel
def standard_rows(valuation: int, trade: int, maturity: int, holidays: Holidays) -> Schedule:
    boundaries = coupon_boundaries(trade, maturity, STANDARD_START, holidays)
    return schedule_of(boundaries, valuation, trade, holidays)


def standard_schedule(
    *, valuation_date: date, trade_date: date, maturity: date, holidays: Holidays
) -> Schedule:
    """The standard contract traded on `trade_date`, in years from `valuation_date`."""
    return standard_rows(
        valuation_date.toordinal(), trade_date.toordinal(), maturity.toordinal(), holidays
    )


def year_fraction_schedule(*, start: float, end: float, period: float = 0.25) -> Schedule:
    """The papers' schedule: periods counted back from `end`, no lags and no day count."""
    count = math.ceil((end - start) / period - 1e-9)
    ends = end - period * np.arange(count - 1, -1, -1)
    rows = np.zeros((count + 1, COLUMNS))
    rows[:, END] = rows[:, PAY] = np.append(start, ends)
    rows[:, START] = np.append(start, rows[:-1, END])
    rows[:, COUPON] = rows[:, END] - rows[:, START]
    rows[1:, ACCRUAL_RATE] = 1.0
    return rows


@kernel
def horizon_of(schedule: Schedule) -> float:
    """The last time at which the schedule reads a curve."""
    last: float = max(schedule[0, PAY], schedule[-1, PAY])
    return last

"""Dates in kernels. A day is a `date.toordinal()`; a month is `12 * year + month - 1`."""

from datetime import date

import numpy as np
from numpy.typing import NDArray

from pricing.numerics.arrays import Ints
from pricing.numerics.kernels import inlined, kernel

DAYS_PER_YEAR = 365.0
"""Curve time is days / 365."""

_MARCH_FIRST_OF_YEAR_ZERO = -305
_NUMPY_EPOCH = date(1970, 1, 1).toordinal()


def as_datetime64(days: Ints) -> NDArray[np.datetime64]:
    return (days - _NUMPY_EPOCH).view("datetime64[D]")


@inlined
def month_start(month: int) -> int:
    # Counting years from March puts the leap day last.
    year, since_march = divmod(month - 2, 12)
    leap_days = year // 4 - year // 100 + year // 400
    return _MARCH_FIRST_OF_YEAR_ZERO + 365 * year + leap_days + (153 * since_march + 2) // 5


@kernel
def month_of(day: int) -> int:
    # 400 years hold 4,800 months and 146,097 days; the estimate is never too high.
    month = (day - _MARCH_FIRST_OF_YEAR_ZERO - 3) * 4800 // 146097 + 2
    return month + 1 if month_start(month + 1) <= day else month


@inlined
def day_in(month: int, offset: int) -> int:
    """The day `offset` days after the first of the month, capped at the month's end."""
    day = month_start(month) + offset
    return day if offset < 28 else min(day, month_start(month + 1) - 1)


@kernel
def add_months(day: int, months: int) -> int:
    month = month_of(day)
    return day_in(month + months, day - month_start(month))


@inlined
def is_weekend(day: int) -> bool:
    return (day + 6) % 7 >= 5


@kernel
def add_weekdays(day: int, count: int) -> int:
    while count > 0:
        day += 1
        count -= not is_weekend(day)
    return day


@inlined
def following(day: int, holidays: Ints) -> int:
    """The first business day on or after `day`. `holidays` is sorted."""
    low, high = 0, len(holidays)
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if holidays[middle] < day else (low, middle)
    while True:
        if low < len(holidays) and holidays[low] == day:
            low += 1
        elif not is_weekend(day):
            return day
        day += 1


@kernel
def modified_following(day: int) -> int:
    """The next weekday, or the one before if that would change the month."""
    if not is_weekend(day):
        return day
    monday = add_weekdays(day, 1)
    return monday if month_of(monday) == month_of(day) else monday - 3

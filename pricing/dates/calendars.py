"""The holidays that move CDS coupon dates.

The standard model ignores ordinary holidays. It keeps two short lists, of the Tokyo and New York
holidays that can meet a quarterly coupon date.
"""

from collections.abc import Iterable
from datetime import date
from functools import cache

import holidays
import numpy as np

from pricing.numerics.arrays import Ints

# Currency: (country, first valuation date on which its list applies).
_LISTS = {"JPY": ("JP", date(2009, 9, 1)), "USD": ("US", date(2022, 6, 20))}
_LAST_LISTED_YEAR = 2099


def holiday_array(days: Iterable[date]) -> Ints:
    return np.array(sorted({day.toordinal() for day in days}), dtype=np.int64)


NO_HOLIDAYS = holiday_array(())


def standard_holidays(currency: str, valuation_date: date) -> Ints:
    country, since = _LISTS.get(currency, ("", date.max))
    return _holidays_near_rolls(country, since.year) if valuation_date >= since else NO_HOLIDAYS


@cache
def _holidays_near_rolls(country: str, first_year: int) -> Ints:
    listed = holidays.country_holidays(country, years=range(first_year, _LAST_LISTED_YEAR + 1))
    return holiday_array(day for day in listed if day.month in (3, 6, 9) and 20 <= day.day <= 24)

"""The holidays that move a CDS's coupon dates and its cash settlement.

The standard model ignores ordinary holidays. It keeps two short lists, of the Tokyo and New York
holidays that can meet a quarterly coupon date. Named calendars are whole, and move settlement too.
"""

from calendar import SUNDAY
from collections.abc import Callable, Iterable
from datetime import date, timedelta
from enum import StrEnum
from functools import cache

import holidays
import numpy as np

from pricing.arguments import as_choice
from pricing.dates.reading import as_date
from pricing.errors import require
from pricing.numerics.arrays import Ints

Holidays = Ints
"""Days in rising order, which coupon dates avoid. If the first entry is `SETTLEMENT_TOO`, cash
settlement avoids them as well. So one array, which kernels take, decides every date of a CDS."""

SETTLEMENT_TOO = 0  # no date has this ordinal

# Currency: (country, first valuation date on which its list applies).
_LISTS = {"JPY": ("JP", date(2009, 9, 1)), "USD": ("US", date(2022, 6, 20))}
_YEARS = range(2000, 2100)


class Calendar(StrEnum):
    """The days on which a financial centre's banks are closed."""

    NEW_YORK = "new_york"
    LONDON = "london"
    TOKYO = "tokyo"
    TARGET = "target"
    ZURICH = "zurich"


def _new_york() -> Iterable[date]:
    """Banks close on the Monday after a Sunday holiday, but not on the Friday before a Saturday."""
    listed = holidays.country_holidays("US", years=_YEARS, observed=False)
    return (day + timedelta(days=day.weekday() == SUNDAY) for day in listed)


def _zurich() -> Iterable[date]:
    """Banks also close on 2 January, which is no public holiday there."""
    listed = holidays.country_holidays("CH", "ZH", _YEARS, categories=("public", "optional"))
    return [*listed, *(date(year, 1, 2) for year in _YEARS)]


_CLOSED: dict[str, Callable[[], Iterable[date]]] = {
    Calendar.NEW_YORK: _new_york,
    Calendar.LONDON: lambda: holidays.country_holidays("GB", "ENG", _YEARS),
    Calendar.TOKYO: lambda: holidays.country_holidays(
        "JP", years=_YEARS, categories=("public", "bank")
    ),
    Calendar.TARGET: lambda: holidays.financial_holidays("ECB", years=_YEARS),
    Calendar.ZURICH: _zurich,
}


def holiday_array(days: Iterable[date]) -> Holidays:
    return np.array(sorted({day.toordinal() for day in days}), dtype=np.int64)


NO_HOLIDAYS = holiday_array(())


def curve_holidays(
    *,
    currency: str,
    valuation_date: date,
    coupon_holidays: Iterable[date] | None = None,
    calendars: Iterable[str] | None = None,
) -> Holidays:
    """Either of the last two replaces the currency's standard list."""
    if calendars is not None:
        require(
            coupon_holidays is None,
            "Give calendars or coupon_holidays, not both: each replaces the currency's holidays.",
            "calendars",
        )
        require(not isinstance(calendars, str), "calendars is a list of names.", "calendars")
        return _joint_holidays(frozenset(as_choice(c, Calendar, "calendars") for c in calendars))
    if coupon_holidays is not None:
        return holiday_array(as_date(day, "coupon_holidays") for day in coupon_holidays)
    country, since = _LISTS.get(currency, ("", date.max))
    return _holidays_near_rolls(country, since.year) if valuation_date >= since else NO_HOLIDAYS


def names_calendars(days: Holidays) -> bool:
    return len(days) > 0 and bool(days[0] == SETTLEMENT_TOO)


@cache
def _closed_days(calendar: str) -> Holidays:
    return holiday_array(_CLOSED[calendar]())


@cache
def _joint_holidays(calendars: frozenset[str]) -> Holidays:
    return np.unique(np.concatenate([[SETTLEMENT_TOO], *map(_closed_days, calendars)]))


@cache
def _holidays_near_rolls(country: str, first_year: int) -> Holidays:
    listed = holidays.country_holidays(country, years=range(first_year, _YEARS.stop))
    return holiday_array(day for day in listed if day.month in (3, 6, 9) and 20 <= day.day <= 24)

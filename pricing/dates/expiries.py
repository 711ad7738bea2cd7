"""Option expiries, which dealers name by their month."""

import re
from calendar import WEDNESDAY
from datetime import date

from pricing.dates.reading import as_date, is_iso_date
from pricing.errors import PricingError

_MONTH_NAMES = (
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
)
_MONTHS = {
    spelling: month
    for month, name in enumerate(_MONTH_NAMES, start=1)
    for spelling in (name, name[:3])
} | {"sept": 9}
_BY_NUMBER = re.compile(r"(?P<year>[12]\d{3})-(?P<month>0[1-9]|1[0-2])", re.ASCII)
_BY_NAME = re.compile(r"(?P<month>[a-z]+)[ -]?'?(?P<year>\d\d|[12]\d{3})", re.ASCII)
_CENTURY = 2000
_THIRD_WEEK_STARTS = 15


def month_expiry(text: str) -> date | None:
    """The third Wednesday of a month written `2027-03`, `Mar27` or `March 2027`; otherwise None."""
    text = text.strip().lower()
    if match := _BY_NUMBER.fullmatch(text):
        month = int(match["month"])
    elif (match := _BY_NAME.fullmatch(text)) and match["month"] in _MONTHS:
        month = _MONTHS[match["month"]]
    else:
        return None
    year = int(match["year"]) + (_CENTURY if len(match["year"]) == 2 else 0)
    first = date(year, month, _THIRD_WEEK_STARTS)
    return first.replace(day=first.day + (WEDNESDAY - first.weekday()) % 7)


def as_expiry(value: object, *path: str | int) -> date:
    """The day of a date, or of a month such as `"2027-03"` or `"Mar27"`."""
    if not isinstance(value, str) or is_iso_date(value):
        return as_date(value, *path)
    if day := month_expiry(value):
        return day
    raise PricingError(
        f"{value[:40]!r} is not an expiry. Write it like 2027-03-17, 2027-03 or Mar27.", *path
    )

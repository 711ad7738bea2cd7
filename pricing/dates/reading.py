"""Dates as Python callers hold them."""

import re
from datetime import date, datetime

import numpy as np

from pricing.errors import PricingError

_ISO_DATE = re.compile(r"\s*\d{4}-\d\d-\d\d")


def as_date(value: object, *path: str | int) -> date:
    """The day of a date, of ISO text, or of a `datetime`, `datetime64` or pandas Timestamp."""
    if type(value) is date:
        return value
    day = value
    try:
        if isinstance(value, np.datetime64):
            day = value.astype("datetime64[D]").item()
        elif is_iso_date(value):
            day = datetime.fromisoformat(str(value).strip())
        if isinstance(day, date):
            return date(day.year, day.month, day.day)
    except (TypeError, ValueError):  # a missing Timestamp passes for a date, but has no year
        pass
    raise PricingError(f"{str(value)[:40]!r} is not a date. Write it like 2026-12-18.", *path)


def as_maturity(value: object, *path: str | int) -> date | str:
    """A date, or other text as it is, to be read as a tenor."""
    if isinstance(value, str) and not is_iso_date(value):
        return value
    return as_date(value, *path)


def is_iso_date(value: object) -> bool:
    return isinstance(value, str) and _ISO_DATE.match(value) is not None

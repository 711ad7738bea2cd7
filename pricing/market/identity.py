"""A curve's id: a hash of what its inputs mean, however they were typed.

Users save these ids, so what is hashed under a version never changes. A new term joins the hash
only in curves that use it.
"""

import hashlib
from collections.abc import Sequence
from datetime import date

from pricing.curves.inputs import CreditInput, Identity, RateInput

_VERSION = "v1"
_HEX_DIGITS = 32


def curve_id(
    *,
    valuation_date: date,
    currency: str,
    recovery: float,
    coupon_holidays: Sequence[date] | None,
    discount: RateInput,
    credit: CreditInput,
    index: Identity | None = None,
    calendars: Sequence[str] | None = None,
) -> str:
    holidays = (
        None if coupon_holidays is None else sorted({day.toordinal() for day in coupon_holidays})
    )
    meaning: tuple[object, ...] = (
        valuation_date.toordinal(),
        currency,
        recovery + 0.0,
        holidays,
        discount.identity(currency),
        credit.identity(),
    )
    if calendars is not None:
        meaning += (("calendars", sorted({str(name) for name in calendars})),)
    if index is not None:
        meaning += (("index", index),)
    return f"{_VERSION}-{hashlib.sha256(repr(meaning).encode()).hexdigest()[:_HEX_DIGITS]}"

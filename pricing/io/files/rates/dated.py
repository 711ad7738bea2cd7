"""What any file of rates gives."""

from datetime import date
from typing import NamedTuple

from pricing.errors import PricingWarning
from pricing.io.curves.discount import Discount
from pricing.io.validation import Validator

validate_discount: Validator[Discount] = Validator(Discount)


class DatedRates(NamedTuple):
    """One discount curve, with the currency and the trade date that its file states."""

    currency: str | None
    date: date | None
    discount: Discount


class RateFile(NamedTuple):
    curves: list[DatedRates]
    warnings: list[PricingWarning]

"""A curve as it is sent, and as it is answered."""

import datetime
from typing import Annotated, NotRequired

from pydantic import Discriminator, Field, Tag

from pricing.io.curves.credit import Credit
from pricing.io.curves.discount import Discount
from pricing.io.fields import Advice, Answer, Calendars, Currency, Date, Recovery, Schema

CURVE_ERRORS = ("negative_hazard", "quote_unreachable", "curve_not_found", "store_unavailable")
"""What any route that takes a curve may answer."""


class Curve(Schema):
    """One name's market on one day."""

    valuation_date: Date
    """The trade date. Curve time is days from it / 365."""
    currency: Currency = "USD"
    """Sets the rate conventions and coupon holidays. Every amount is in it."""
    recovery: Recovery = 0.4
    """The share of notional recovered on default, as a decimal."""
    discount: Discount
    """Interest rates, in exactly one of five forms."""
    credit: Credit
    """Default risk, in exactly one of five forms."""
    coupon_holidays: Annotated[list[Date], Field(max_length=10_000)] | None = None
    """Replaces the holidays that coupon dates avoid. By default: the standard model's Tokyo list
    for JPY, its New York list for USD, and otherwise weekends only."""
    calendars: Calendars | None = None
    """Coupon dates and cash settlement avoid these centres' holidays, in place of the currency's
    rule. A Japanese name in USD has `new_york`, `london` and `tokyo`."""


CurveOrId = Annotated[
    Annotated[Curve, Tag("<inline>")] | Annotated[str, Field(max_length=200), Tag("<id>")],
    Discriminator(
        lambda value: (
            "<id>"
            if isinstance(value, str)
            else "<inline>"
            if isinstance(value, dict | Curve)
            else None
        ),
        custom_error_type="curve_or_id",
        custom_error_message="must be a whole curve or a curve_id",
    ),
]


class OnCurve(Schema):
    curve: CurveOrId
    """A whole curve, or the `curve_id` of one. Both give the same answer."""


class CurvePoint(Answer):
    date: datetime.date
    """The figures are for the end of this day."""
    hazard_rate: float
    """Defaults per year, as a decimal, just before the date."""
    survival_probability: float
    """Of no default from the valuation date."""
    discount_factor: float
    """The value on the valuation date of 1 paid on this one."""


class CurveAnswer(Answer):
    curve_id: str
    """A hash of the curve's inputs: equal curves have this id on every server."""
    valuation_date: datetime.date
    """As given."""
    currency: str
    """As given, in capitals."""
    recovery: float
    """A decimal."""
    nodes: list[CurvePoint]
    """One for each credit quote, bond or survival probability, by date."""
    points: NotRequired[list[CurvePoint]]
    """One for each of the `dates` asked for, in their order."""
    warnings: list[Advice]
    """Inputs that look mistyped, and hazard rates that were floored."""

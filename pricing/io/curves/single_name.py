"""One name's curve, as a request gives it."""

from collections.abc import Callable
from typing import Annotated, NamedTuple

from pydantic import Discriminator, Field, Tag

from pricing.io.context import BuiltCurve
from pricing.io.curves.credit import Credit
from pricing.io.curves.discount import Discount
from pricing.io.fields import Calendars, Currency, Date, Recovery, Schema
from pricing.market.market import USUAL_CURRENCY, USUAL_RECOVERY


class SingleNameCurve(Schema):
    """One name's market on one day."""

    valuation_date: Date
    """The trade date. Curve time is days from it / 365."""
    currency: Currency = USUAL_CURRENCY
    """Sets the rate conventions and coupon holidays. Every amount is in it."""
    recovery: Recovery = USUAL_RECOVERY
    """The share of notional recovered on default, as a decimal."""
    discount: Discount
    """Interest rates, in exactly one of five forms."""
    credit: Credit
    """Default risk, in exactly one of its forms."""
    coupon_holidays: Annotated[list[Date], Field(max_length=10_000)] | None = None
    """Replaces the holidays that coupon dates avoid. By default: the standard model's Tokyo list
    for JPY, its New York list for USD, and otherwise weekends only."""
    calendars: Calendars | None = None
    """Coupon dates and cash settlement avoid these centres' holidays, in place of the currency's
    rule. A Japanese name in USD has `new_york`, `london` and `tokyo`."""


def _inline_or_id(value: object) -> str | None:
    if isinstance(value, str):
        return "<id>"
    return "<inline>" if isinstance(value, dict | SingleNameCurve) else None


INLINE_OR_ID = Discriminator(
    _inline_or_id,
    custom_error_type="curve_or_id",
    custom_error_message="must be a whole curve or a curve_id",
)
CurveId = Annotated[str, Field(max_length=200), Tag("<id>")]
SingleNameCurveOrId = Annotated[Annotated[SingleNameCurve, Tag("<inline>")] | CurveId, INLINE_OR_ID]


class PendingCurve(NamedTuple):
    """A curve that has been checked, and not yet built."""

    id: str
    cost: float
    """The same whether or not it is cached, so that the cache never decides what is allowed."""
    build: Callable[[], BuiltCurve]

"""From a request's curve, inline or by id, to a built one, through the cache."""

from collections.abc import Callable
from contextlib import suppress
from datetime import date
from typing import Any, NamedTuple

import pricing
from pricing.curves.inputs import CreditInput
from pricing.errors import PricingError
from pricing.io.context import BuiltCurve, Context
from pricing.io.curves.credit import Credit
from pricing.io.curves.schemas import Curve
from pricing.io.problems import CurveNotFoundError, Under
from pricing.io.validation import Validator
from pricing.market.costs import build_cost
from pricing.market.identity import curve_id

_BYTES_PER_CURVE, _BYTES_PER_INPUT = 3000, 250
_LONGEST_ID_SHOWN = 60

validate_curve: Validator[Curve] = Validator(Curve)


class PendingCurve(NamedTuple):
    """A curve that has been checked, and not yet built."""

    id: str
    cost: float
    """The same whether or not it is cached, so that the cache never decides what is allowed."""
    build: Callable[[], BuiltCurve]


def find_curve(curve: Curve | str, context: Context, *path: str | int) -> BuiltCurve:
    """`path` is where the curve stands in the request."""
    with Under(*path):
        pending = prepare_curve(curve, context)
        context.spend(pending.cost)
        return pending.build()


def prepare_curve(curve: Curve | str, context: Context) -> PendingCurve:
    return _by_id(curve.strip(), context) if isinstance(curve, str) else _inline(curve, context)


def read_credit(given: Credit, today: date, context: Context) -> CreditInput:
    with Under("credit"):
        given.check_limits(today, context)
        return given.to_core().dated(today)


def _by_id(wanted: str, context: Context) -> PendingCurve:
    if (found := context.cached_curve(wanted)) is not None:
        market = found.market
        cost = build_cost(market.rates, market.credit, market.valuation_date)
        return PendingCurve(wanted, cost, lambda: found)
    if (definition := context.shared_definition(wanted)) is not None:
        # An entry is trusted only if it hashes to the id that it is kept under.
        with suppress(PricingError):
            shared = _inline(validate_curve(definition), context)
            if shared.id == wanted:
                return shared
    raise CurveNotFoundError(
        f"No curve has the id {wanted[:_LONGEST_ID_SHOWN]!r}: it is unknown here, or has left the "
        "cache. Bootstrap it again, which gives the same id, or send the curve inline."
    )


def _inline(curve: Curve, context: Context) -> PendingCurve:
    today = curve.valuation_date
    with Under("discount"):
        curve.discount.check_limits(today, context)
        discount = curve.discount.to_core()
    credit = read_credit(curve.credit, today, context)
    inputs: dict[str, Any] = {
        "valuation_date": today,
        "currency": curve.currency,
        "recovery": curve.recovery,
        "coupon_holidays": curve.coupon_holidays,
        "calendars": curve.calendars,
        "discount": discount,
        "credit": credit,
    }
    with Under("discount"):  # only rates can fail here, for want of conventions
        key = curve_id(**inputs)

    def build() -> BuiltCurve:
        if (found := context.cached_curve(key)) is not None:
            return found
        market = pricing.build_market(**inputs)
        warnings = curve.discount.warnings() + curve.credit.warnings() + market.warnings
        count = discount.size + credit.size + len(curve.coupon_holidays or ()) + 2 * len(warnings)
        built = BuiltCurve(key, market, warnings, _BYTES_PER_CURVE + _BYTES_PER_INPUT * count)
        context.keep_curve(built)
        return built

    return PendingCurve(key, build_cost(discount, credit, today), build)

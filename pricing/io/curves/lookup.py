"""From a request's curve, inline or by id, to a built one, through the cache."""

from collections.abc import Sequence
from contextlib import suppress
from datetime import date
from typing import Any

import pricing
from pricing.dates.tenors import Maturity
from pricing.errors import PricingError, PricingWarning
from pricing.io.context import BuiltCurve, Context
from pricing.io.curves.credit import Credit
from pricing.io.curves.identity import curve_id
from pricing.io.curves.schemas import Curve, CurveAnswer, CurvePoint
from pricing.io.fields import answer_warnings
from pricing.io.problems import CurveNotFoundError, Under
from pricing.io.validation import Validator
from pricing.io.work import curve_work
from pricing.market.cds_quotes import QuoteTable, tabulate
from pricing.market.market import Credit as CoreCredit

_BYTES_PER_CURVE, _BYTES_PER_INPUT = 3000, 250

validate_curve: Validator[Curve] = Validator(Curve)


def find_curve(curve: Curve | str, context: Context, *path: str | int) -> BuiltCurve:
    """`path` is where the curve stands in the request."""
    with Under(*path):
        return _by_id(curve.strip(), context) if isinstance(curve, str) else _inline(curve, context)


def curve_answer(curve: BuiltCurve, *more_warnings: PricingWarning) -> CurveAnswer:
    market = curve.market
    return {
        "curve_id": curve.id,
        "valuation_date": market.valuation_date,
        "currency": market.currency,
        "recovery": market.recovery,
        "nodes": curve_points(market, list(market.node_dates)),
        "warnings": answer_warnings(curve.warnings, more_warnings),
    }


def curve_points(market: pricing.Market, dates: list[date]) -> list[CurvePoint]:
    return [
        {
            "date": day,
            "hazard_rate": hazard,
            "survival_probability": alive,
            "discount_factor": factor,
        }
        for day, hazard, alive, factor in market.points(dates)
    ]


def _by_id(wanted: str, context: Context) -> BuiltCurve:
    if found := context.cached_curve(wanted):
        return found
    if (definition := context.shared_definition(wanted)) is not None:
        # An entry is trusted only if it hashes to the id that it is kept under.
        with suppress(PricingError):
            shared = _inline(validate_curve(definition), context)
            if shared.id == wanted:
                return shared
    raise CurveNotFoundError(
        f"No curve has the id {wanted[:60]!r}: it is unknown here, or has left the cache. "
        "Bootstrap it again, which gives the same id, or send the curve inline."
    )


def _inline(curve: Curve, context: Context) -> BuiltCurve:
    today = curve.valuation_date
    with Under("discount"):
        discount = curve.discount.to_core()
        rate_inputs, _ = _within_limits(discount, today, context)
        if isinstance(discount, pricing.RateQuotes):
            discount.conventions_in(curve.currency)
    credit, nodes, years = read_credit(curve.credit, today, context)
    inputs: dict[str, Any] = {
        "valuation_date": today,
        "currency": curve.currency,
        "recovery": curve.recovery,
        "coupon_holidays": curve.coupon_holidays,
        "discount": discount,
        "credit": credit,
    }
    key = curve_id(**inputs)
    if found := context.cached_curve(key):
        return found
    context.spend(curve_work(discount=discount, credit=credit, nodes=nodes, years=years))
    market = pricing.build_market(**inputs)
    warnings = curve.discount.warnings() + curve.credit.warnings() + market.warnings
    count = rate_inputs + nodes + len(curve.coupon_holidays or ()) + 2 * len(warnings)
    built = BuiltCurve(key, market, warnings, _BYTES_PER_CURVE + _BYTES_PER_INPUT * count)
    context.keep_curve(built)
    return built


def read_credit(
    given: Credit, today: date, context: Context
) -> tuple[CoreCredit | QuoteTable, int, float]:
    """The core's form of a credit curve, with its number of nodes and the years that they span."""
    with Under("credit"):
        credit = given.to_core()
        nodes, years = _within_limits(credit, today, context)
        return (
            tabulate(credit, today) if isinstance(credit, pricing.CdsQuotes) else credit,
            nodes,
            years,
        )


def _within_limits(part: object, today: date, context: Context) -> tuple[int, float]:
    """The number of quotes or points in one half of a curve, and the years that its quotes span."""
    if points := getattr(part, "points", None):
        context.limit(points, "max_points", "points")
        return len(points), 0.0
    ends: Sequence[Maturity]
    if isinstance(part, pricing.RateQuotes):
        field, ends = "quotes", [quote.tenor for quote in part.quotes]
    elif isinstance(part, pricing.CdsQuotes):
        field, ends = "quotes", [quote.maturity for quote in part.quotes]
    elif isinstance(part, pricing.BondQuotes):
        field, ends = "bonds", [bond.maturity for bond in part.bonds]
    else:
        return 0, 0.0
    context.limit(ends, "max_quotes", field, field)
    years = 0.0
    for i, end in enumerate(ends):
        try:
            years = max(years, context.horizon(today, end))
        except PricingError as error:
            raise error.under(field, i) from None
    return len(ends), years

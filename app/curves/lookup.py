"""From a request's curve, inline or by id, to a built one, through the cache."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from datetime import date
from typing import Any

import pricing
from app.call import Call
from app.curves.credit import Credit
from app.curves.identity import curve_id
from app.curves.schemas import Curve, CurveAnswer, CurvePoint
from app.fields import advice
from app.problems import CurveNotFoundError, StoreUnavailableError, Under
from app.store.curves import StoredCurve
from app.validation import Validator
from app.work import curve_work
from pricing.dates.tenors import Maturity
from pricing.errors import Notice, PricingError
from pricing.market.cds_quotes import QuoteTable, tabulate
from pricing.market.market import Credit as CoreCredit

_NETWORK_WORK = 0.002  # enough to take the call off the event loop
_BYTES_PER_CURVE, _BYTES_PER_INPUT = 3000, 250

validate_curve: Validator[Curve] = Validator(Curve)


def find_curve(curve: Curve | str, call: Call, *path: str | int) -> StoredCurve:
    """`path` is where the curve stands in the request."""
    with Under(*path):
        return _by_id(curve.strip(), call) if isinstance(curve, str) else _inline(curve, call)


def share(curves: Mapping[str, Curve], call: Call) -> tuple[Notice, ...]:
    """Make these ids work on other replicas, or warn that they may not."""
    if call.store.shelf is None or not curves:
        return ()
    call.spend(_NETWORK_WORK)
    try:
        call.store.shelf.put(
            {key: curve.model_dump(mode="json", exclude_none=True) for key, curve in curves.items()}
        )
    except StoreUnavailableError:
        detail = (
            "The shared curve store cannot be reached, so this curve_id is not shared: other "
            "replicas may not know it. Send the curve inline, or bootstrap it again later."
        )
        return (Notice("curve_not_shared", detail),)
    return ()


def curve_answer(curve: StoredCurve, *more_warnings: Notice) -> CurveAnswer:
    market = curve.market
    return {
        "curve_id": curve.id,
        "valuation_date": market.valuation_date,
        "currency": market.currency,
        "recovery": market.recovery,
        "nodes": curve_points(market, list(market.node_dates)),
        "warnings": advice(curve.warnings, more_warnings),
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


def _by_id(wanted: str, call: Call) -> StoredCurve:
    if found := call.store.get(wanted):
        return found
    if call.store.shelf is not None:
        call.spend(_NETWORK_WORK)
        definition = call.store.shelf.get(wanted)
        # An entry is trusted only if it hashes to the id that it is kept under.
        with suppress(PricingError):
            if definition is not None:
                shared = _inline(validate_curve(definition), call)
                if shared.id == wanted:
                    return shared
    raise CurveNotFoundError(
        f"No curve has the id {wanted[:60]!r}: it is unknown here, or has left the cache. "
        "Bootstrap it again, which gives the same id, or send the curve inline."
    )


def _inline(curve: Curve, call: Call) -> StoredCurve:
    today = curve.valuation_date
    with Under("discount"):
        discount = curve.discount.to_core()
        rate_inputs, _ = _within_limits(discount, today, call)
        if isinstance(discount, pricing.RateQuotes):
            discount.conventions_in(curve.currency)
    credit, nodes, years = read_credit(curve.credit, today, call)
    inputs: dict[str, Any] = {
        "valuation_date": today,
        "currency": curve.currency,
        "recovery": curve.recovery,
        "coupon_holidays": curve.coupon_holidays,
        "discount": discount,
        "credit": credit,
    }
    key = curve_id(**inputs)
    if found := call.store.get(key):
        return found
    call.spend(curve_work(discount=discount, credit=credit, nodes=nodes, years=years))
    market = pricing.build_market(**inputs)
    warnings = curve.discount.doubts() + curve.credit.doubts() + market.warnings
    count = rate_inputs + nodes + len(curve.coupon_holidays or ()) + 2 * len(warnings)
    built = StoredCurve(key, market, warnings, _BYTES_PER_CURVE + _BYTES_PER_INPUT * count)
    call.store.put(built)
    return built


def read_credit(
    given: Credit, today: date, call: Call
) -> tuple[CoreCredit | QuoteTable, int, float]:
    """The core's form of a credit curve, with its number of nodes and the years that they span."""
    with Under("credit"):
        credit = given.to_core()
        nodes, years = _within_limits(credit, today, call)
        return (
            tabulate(credit, today) if isinstance(credit, pricing.CdsQuotes) else credit,
            nodes,
            years,
        )


def _within_limits(part: object, today: date, call: Call) -> tuple[int, float]:
    """The number of quotes or points in one half of a curve, and the years that its quotes span."""
    if points := getattr(part, "points", None):
        call.limit(points, "max_points", "points")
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
    call.limit(ends, "max_quotes", field, field)
    years = 0.0
    for i, end in enumerate(ends):
        try:
            years = max(years, call.horizon(today, end))
        except PricingError as error:
            raise error.under(field, i) from None
    return len(ends), years

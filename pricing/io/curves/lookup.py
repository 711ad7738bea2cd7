"""From a request's curve, inline or by id, to a built one, through the cache."""

from collections.abc import Mapping, Sized
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import pricing
from pricing.curves.inputs import rate_input
from pricing.dates.calendars import names_calendars
from pricing.errors import PricingError, Under
from pricing.io.context import BuiltCurve, Context
from pricing.io.curves.credit import read_credit
from pricing.io.curves.index import Index
from pricing.io.curves.members import PendingMembers
from pricing.io.curves.schemas import Curve
from pricing.io.curves.single_name import PendingCurve, SingleNameCurve
from pricing.io.problems import CurveNotFoundError
from pricing.io.validation import Validator
from pricing.market.costs import build_cost
from pricing.market.data import Unavailable
from pricing.market.identity import curve_id
from pricing.wording import compose

_BYTES_PER_CURVE, _BYTES_PER_INPUT = 3000, 250
_LONGEST_ID_SHOWN = 60

Labelled = Mapping[str, PendingCurve | BuiltCurve | Unavailable]

validate_curve: Validator[Curve] = Validator(Curve)


def find_curve(curve: Curve | str, context: Context, *path: str | int) -> BuiltCurve:
    """`path` is where the curve stands in the request."""
    with Under(*path):
        pending = prepare_curve(curve, context)
        context.spend(pending.cost)
        return pending.build()


def prepare_curve(
    curve: SingleNameCurve | str, context: Context, labelled: Labelled | None = None
) -> PendingCurve:
    """`labelled` are the other curves of a book, which constituents may name."""
    if isinstance(curve, str):
        return _by_id(curve.strip(), context)
    return _inline(curve, context, labelled or {})


def find_member(curve: SingleNameCurve | str, context: Context, labelled: Labelled) -> PendingCurve:
    found = labelled.get(curve) if isinstance(curve, str) else None
    if found is None:
        return prepare_curve(curve, context)

    def build() -> BuiltCurve:
        try:
            if isinstance(found, Unavailable):
                raise found.error.under()
            return found if isinstance(found, BuiltCurve) else found.build()
        except PricingError as error:
            template = "The curve {label} did not build. {cause}"
            raise PricingError(compose(template, label=repr(curve), cause=error.detail)) from None

    # The book counts the cost of its own curves.
    return PendingCurve(build().id if isinstance(found, Unavailable) else found.id, 0.0, build)


def _by_id(wanted: str, context: Context) -> PendingCurve:
    if (found := context.cached_curve(wanted)) is not None:
        return PendingCurve(wanted, found.cost, lambda: found)
    if (definition := context.shared_definition(wanted)) is not None:
        # An entry is trusted only if it hashes to the id that it is kept under.
        with suppress(PricingError):
            shared = _inline(validate_curve(definition), context, {})
            if shared.id == wanted:
                return shared
    raise CurveNotFoundError(
        f"No curve has the id {wanted[:_LONGEST_ID_SHOWN]!r}: it is unknown here, or has left the "
        "cache. Bootstrap it again, which gives the same id, or send the curve inline."
    )


def _inline(curve: SingleNameCurve, context: Context, labelled: Labelled) -> PendingCurve:
    today = curve.valuation_date
    with Under("discount"):
        curve.discount.check_limits(today, context)
        discount = curve.discount.to_core()
    index = curve.index if isinstance(curve, Curve) and isinstance(curve.index, Index) else None
    credit = read_credit(curve.credit, today, context, index.to_core() if index else None)
    inputs: dict[str, Any] = {
        "valuation_date": today,
        "currency": curve.currency,
        "recovery": curve.recovery,
        "coupon_holidays": curve.coupon_holidays,
        "calendars": curve.calendars,
        "discount": discount,
        "credit": credit,
    }
    cost, members, of_the_index = build_cost(discount, credit, today), None, None
    if index is not None:
        with Under("index"):
            context.limit(index.names or 0, "max_names", "names", "names")
            find = partial(find_member, context=context, labelled=labelled)
            members = PendingMembers(
                index.constituents or (), today=today, rates=discount, context=context, find=find
            )
            cost, of_the_index = cost + members.cost, (*index.identity(today), members.identity)
    with Under("discount"):  # only rates can fail here, for want of conventions
        key = curve_id(**inputs, index=of_the_index)

    def build() -> BuiltCurve:
        if (found := context.cached_curve(key)) is not None:
            return found
        market = pricing.build_market(**inputs)
        warnings = curve.discount.warnings() + curve.credit.warnings()
        if index is not None and members is not None:
            with Under("index"):
                constituents, about_members = members.build(market)
                market = replace(index.to_core(), constituents=constituents).on(market)
            warnings += about_members
        warnings += market.warnings
        built = BuiltCurve(key, market, warnings, _size(market, warnings), cost)
        context.keep_curve(built)
        return built

    return PendingCurve(key, cost, build)


def _size(market: pricing.Market, warnings: Sized = ()) -> int:
    """An upper estimate of a curve's memory, in bytes."""
    inputs = rate_input(market.rates).size + market.credit.size + 2 * len(warnings)
    size = _BYTES_PER_CURVE + _BYTES_PER_INPUT * inputs
    if not names_calendars(market.holidays):  # theirs are shared by all curves
        size += market.holidays.nbytes
    if market.index is not None:
        size += _BYTES_PER_INPUT * len(market.index.defaults)
        size += sum(_size(each.market) for each in market.index.members.given)
    return size

"""The names in an index, as a request gives them."""

from collections.abc import Sequence
from typing import Self

from pydantic import model_validator

import pricing
from pricing.errors import PricingError, PricingWarning, Warnings
from pricing.io.curves.credit import Credit
from pricing.io.curves.lookup import find_curve, read_credit
from pricing.io.curves.schemas import CurveOrId
from pricing.io.fields import Label, Recovery, Schema, Weight, exactly_one
from pricing.io.market import RequestMarket
from pricing.io.problems import Under
from pricing.market.costs import build_cost
from pricing.market.data import Unavailable
from pricing.market.shifts import with_credit, with_recovery
from pricing.wording import compose


class Constituent(Schema):
    """A live name, with its `credit` or its whole `curve`."""

    name: Label | None = None
    """Lets a book's scenario default this name."""
    weight: Weight = 1.0
    """Only its share of the total counts, so equal weights may be left out."""
    credit: Credit | None = None
    """The name's quotes, on the index's date, currency and discount curve. Or give `curve`."""
    curve: CurveOrId | None = None
    """A whole curve or a `curve_id`; in a book, also a label. Or give `credit`."""
    recovery: Recovery | None = None
    """A decimal. By default that of its `curve`, or with `credit` the index's."""

    @model_validator(mode="after")
    def _has_one_curve(self) -> Self:
        exactly_one(self, "credit", "curve")
        return self


def read_constituents(
    given: Sequence[Constituent], index: pricing.Market, market: RequestMarket
) -> tuple[list[pricing.Constituent], Warnings]:
    constituents, warnings = [], []
    for number, each in enumerate(given):
        with Under("constituents", number):
            own, own_warnings = _market_of(each, index, market)
        names = [name for name in (each.name, each.curve) if isinstance(name, str)]
        constituents.append(pricing.Constituent(market=own, weight=each.weight, names=names))
        warnings += [
            PricingWarning(
                code,
                compose("Constituent {name}: {detail}", name=each.name or number, detail=detail),
            )
            for code, detail in own_warnings
        ]
    return constituents, tuple(warnings)


def _market_of(
    name: Constituent, index: pricing.Market, market: RequestMarket
) -> tuple[pricing.Market, Warnings]:
    context = market.context
    if name.credit is not None:
        credit = read_credit(name.credit, index.valuation_date, context)
        context.spend(build_cost(index.rates, credit, index.valuation_date))
        own = with_credit(index, credit, recovery=name.recovery)
        return own, name.credit.warnings() + own.warnings
    curve = market.curves.get(name.curve) if isinstance(name.curve, str) else None
    if isinstance(curve, Unavailable):
        template = "The curve {label!r} did not build. {cause}"
        raise PricingError(compose(template, label=name.curve, cause=curve.error.detail), "curve")
    curve = curve or find_curve(name.curve or "", context, "curve")
    if name.recovery is None or name.recovery == curve.market.recovery:
        return curve.market, curve.warnings
    try:
        return with_recovery(curve.market, name.recovery), curve.warnings
    except PricingError as error:  # a cached curve's quotes may be in another caller's order
        raise type(error)(error.detail, "recovery") from None

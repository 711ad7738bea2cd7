"""The market data of one request, by label."""

from collections.abc import Mapping
from datetime import date
from functools import cache

import pricing
from pricing.dates.tenors import Maturity
from pricing.errors import PricingError, as_pricing_error
from pricing.io.context import BuiltCurve, Context
from pricing.io.curves.lookup import PendingCurve, prepare_curve
from pricing.io.curves.schemas import Curve, CurveOrId
from pricing.io.validation import Validator, suggest
from pricing.market.data import Unavailable
from pricing.supervision import MICROSECOND, checkpoint

_COST_OF_READING_A_CURVE = 100 * MICROSECOND
# Looking for a near label is slow, and a book in which many are wrong needs no more hints.
_MOST_LABELS_TO_SEARCH, _MOST_HINTS = 200, 20
_USUAL_CURRENCY: str = Curve.model_fields["currency"].default

_validate_curve: Validator[Curve | str] = Validator(CurveOrId)


class RequestMarket:
    def __init__(self, curves: Mapping[str, BuiltCurve | Unavailable], context: Context) -> None:
        self.curves, self.context = curves, context
        self._horizon = cache(context.horizon)
        self._unknown: dict[str, PricingError] = {}

    @classmethod
    def read(cls, curves: Mapping[str, object], context: Context, *path: str) -> "RequestMarket":
        """Builds each curve on its own, so that a bad one fails alone.

        `path` is where the object that holds `curves` stands in the request.
        """
        context.limit(curves, "max_curves", "curves", *path, "curves")
        pending: dict[str, PendingCurve] = {}
        read: dict[str, BuiltCurve | Unavailable] = {}

        def fail(label: str, error: PricingError | ArithmeticError) -> None:
            located = as_pricing_error(error).under(*path, "curves", label)
            read[label] = unavailable_curve(located, _stated_currency(curves[label]))

        for label, given in curves.items():
            checkpoint()
            try:
                pending[label] = prepare_curve(_validate_curve(given), context)
            except (PricingError, ArithmeticError) as error:
                fail(label, error)
        context.spend(sum(each.cost + _COST_OF_READING_A_CURVE for each in pending.values()))
        for label, curve in pending.items():
            checkpoint()
            try:
                read[label] = curve.build()
            except (PricingError, ArithmeticError) as error:
                fail(label, error)
        return cls({label: read[label] for label in curves}, context)

    def data(self) -> pricing.MarketData:
        return pricing.MarketData(
            {
                label: curve.market if isinstance(curve, BuiltCurve) else curve
                for label, curve in self.curves.items()
            }
        )

    def check_horizon(self, curve: BuiltCurve, end: Maturity, *, start: date | None = None) -> None:
        self._horizon(curve.market.valuation_date, end, start=start)

    def no_such_curve(self, label: str) -> PricingError:
        if label not in self._unknown:
            has_hint = (
                len(self.curves) <= _MOST_LABELS_TO_SEARCH and len(self._unknown) < _MOST_HINTS
            )
            hint = suggest(label, list(self.curves)) if has_hint else ""
            detail = f"No curve in this book is labelled {label!r}.{hint}"
            self._unknown[label] = PricingError(detail, "curve")
        return self._unknown[label]


def unavailable_curve(error: PricingError, currency: str | None = None) -> Unavailable:
    return Unavailable(pricing.Market.kind, error, currency)


def _stated_currency(curve: object) -> str | None:
    """Of a curve that did not build, if it can be told."""
    if not isinstance(curve, dict):
        return None
    currency = str(curve.get("currency", _USUAL_CURRENCY)).strip().upper()
    return currency if len(currency) == 3 and currency.isalpha() else None

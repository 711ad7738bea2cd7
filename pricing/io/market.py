"""The market data of one request, by label."""

from collections import ChainMap
from collections.abc import Hashable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from functools import cache
from typing import Any

import orjson

import pricing
from pricing.dates.tenors import Maturity
from pricing.errors import PricingError, as_pricing_error
from pricing.indices.series import IndexSeries, index_series
from pricing.indices.spellings import read_index_name
from pricing.io.context import BuiltCurve, Context
from pricing.io.curves.discount import Discount
from pricing.io.curves.lookup import prepare_curve
from pricing.io.curves.schemas import Curve, CurveOrId
from pricing.io.curves.single_name import PendingCurve
from pricing.io.hints import suggest
from pricing.io.surfaces.schemas import ReadSurface, Surface
from pricing.io.validation import Validator
from pricing.lazy import lazy
from pricing.market.data import Unavailable
from pricing.market.market import USUAL_CURRENCY
from pricing.supervision import MICROSECOND, checkpoint
from pricing.surfaces.costs import fit_cost, smile_cost

_COST_OF_READING_A_CURVE = 100 * MICROSECOND
# Looking for a near label is slow, and a book in which many are wrong needs no more hints.
_MOST_LABELS_TO_SEARCH, _MOST_HINTS = 200, 20
_MOST_SURFACES_TO_SEARCH = 20

_NOT_A_NAME = Unavailable(pricing.Market.kind, PricingError("It is an index, not one name."))

_validate_curve: Validator[Curve | str] = Validator(CurveOrId)
_validate_discount: Validator[Discount] = Validator(Discount)
_validate_surface: Validator[Surface] = Validator(Surface)


@dataclass(frozen=True)
class UnavailableCurve(Unavailable):
    series: IndexSeries | None = None
    """If it was to be a named index's."""


class RequestMarket:
    def __init__(
        self,
        curves: Mapping[str, BuiltCurve | Unavailable],
        context: Context,
        surfaces: Mapping[str, ReadSurface | Unavailable] | None = None,
    ) -> None:
        self.curves, self.surfaces, self.context = curves, surfaces or {}, context
        self._declared: set[Hashable] = set()
        self._horizon = cache(context.horizon)
        self._unknown: dict[str, PricingError] = {}

    @classmethod
    def read(
        cls,
        curves: Mapping[str, object],
        context: Context,
        *path: str,
        surfaces: Mapping[str, object] | None = None,
    ) -> "RequestMarket":
        """Builds each curve and reads each surface on its own, so that a bad one fails alone.

        `path` is where the object that holds `curves` and `surfaces` stands in the request.
        """
        context.limit(curves, "max_curves", "curves", *path, "curves")
        pending: dict[str, PendingCurve] = {}
        read: dict[str, BuiltCurve | Unavailable] = {}

        def fail(label: str, error: PricingError | ArithmeticError) -> None:
            located = as_pricing_error(error).under(*path, "curves", label)
            given = curves[label]
            read[label] = unavailable_curve(located, _stated_currency(given), _stated_series(given))

        rates = _SharedRates()
        # An index may name other curves as its constituents, so indices come last.
        indices = {label for label, given in curves.items() if _has_index(given)}
        labelled = ChainMap[str, Any](pending, read, dict.fromkeys(indices, _NOT_A_NAME))
        for label in sorted(curves, key=indices.__contains__):
            checkpoint()
            try:
                curve = prepare_curve(
                    _validate_curve(rates.shared(curves[label])), context, labelled
                )
                pending[label] = curve._replace(build=cache(curve.build)) if indices else curve
            except (PricingError, ArithmeticError) as error:
                fail(label, error)
        context.spend(sum(each.cost + _COST_OF_READING_A_CURVE for each in pending.values()))
        for label, curve in pending.items():
            checkpoint()
            try:
                read[label] = curve.build()
            except (PricingError, ArithmeticError) as error:
                fail(label, error)
        read_surfaces = _read_surfaces(surfaces or {}, context, *path, "surfaces")
        return cls({label: read[label] for label in curves}, context, read_surfaces)

    def data(self) -> pricing.MarketData:
        return pricing.MarketData(
            {
                label: curve.market if isinstance(curve, BuiltCurve) else curve
                for label, curve in self.curves.items()
            },
            {
                label: each.surface if isinstance(each, ReadSurface) else each
                for label, each in self.surfaces.items()
            },
        )

    def surface(self, label: str, *path: str) -> ReadSurface:
        """`path` leads to the label in a trade."""
        found = self.surfaces.get(label)
        if isinstance(found, Unavailable):
            raise found.error
        if found is None:
            is_few = len(self.surfaces) <= _MOST_SURFACES_TO_SEARCH
            hint = suggest(label, list(self.surfaces)) if is_few else ""
            cure = hint if self.surfaces else " Give it whole, or in a book under surfaces."
            raise PricingError(f"No surface is labelled {label!r}.{cure}", *path)
        return found

    def declare_fit(
        self,
        surface: pricing.Surface,
        curve: BuiltCurve,
        underlying: pricing.SurfaceUnderlying,
        expiries: Iterable[date],
        field: str,
    ) -> None:
        """Declares the work once for all the options that share it. `field` holds the surface."""
        key = surface, curve.market, underlying
        if key not in self._declared:
            self._declared.add(key)
            last = max(each.expiry for each in surface.expiries)
            self.context.horizon(curve.market.valuation_date, last, field)
            self.context.spend(fit_cost(surface, curve.market, underlying))
        for expiry in expiries:
            if (key, expiry) not in self._declared:
                self._declared.add((key, expiry))
                self.context.spend(smile_cost(surface, underlying, expiry))

    def has_error(self, error: PricingError, curve: str | None) -> bool:
        """Whether this is the error of a trade's curve or of a surface, and so points there."""
        found = self.curves.get(curve or "")
        is_curves = isinstance(found, Unavailable) and error is found.error
        return is_curves or id(error) in self._surface_errors

    @lazy
    def _surface_errors(self) -> set[int]:
        return {id(each.error) for each in self.surfaces.values() if isinstance(each, Unavailable)}

    def check_horizon(
        self, curve: BuiltCurve, end: Maturity | None, *, start: date | None = None
    ) -> None:
        if end:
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


class _SharedRates:
    """A book's curves repeat a few sets of rates. Each is validated, read and built only once."""

    def __init__(self) -> None:
        self._known: dict[bytes, Discount] = {}

    def shared(self, curve: object) -> object:
        if isinstance(curve, dict) and "discount" in curve:
            # A bad one is left for the curve's own validator to explain.
            with suppress(PricingError, orjson.JSONEncodeError):
                if b"null" not in (text := orjson.dumps(curve["discount"])):  # as NaN is written
                    if text not in self._known:
                        self._known[text] = _validate_discount(curve["discount"])
                    return curve | {"discount": self._known[text]}
        return curve


def _read_surfaces(
    surfaces: Mapping[str, object], context: Context, *path: str
) -> dict[str, ReadSurface | Unavailable]:
    context.limit(surfaces, "max_curves", "surfaces", *path)
    read: dict[str, ReadSurface | Unavailable] = {}
    for label, given in surfaces.items():
        checkpoint()
        try:
            read[label] = _validate_surface(given).read()
        except PricingError as error:
            read[label] = Unavailable(pricing.Surface.kind, error.under(*path, label))
    return read


def unavailable_curve(
    error: PricingError, currency: str | None = None, series: IndexSeries | None = None
) -> Unavailable:
    return UnavailableCurve(pricing.Market.kind, error, currency, series)


def _has_index(curve: object) -> bool:
    return isinstance(curve, dict) and curve.get("index") is not None


def _stated_index_name(curve: object) -> str:
    index = curve.get("index") if isinstance(curve, dict) else None
    return str(index.get("name") if isinstance(index, dict) else index)


def _stated_series(curve: object) -> IndexSeries | None:
    """Of a curve that did not build, if it can be told."""
    try:
        return index_series(_stated_index_name(curve))
    except PricingError:
        return None


def _stated_currency(curve: object) -> str | None:
    """Of a curve that did not build, if it can be told."""
    if not isinstance(curve, dict):
        return None
    name = read_index_name(_stated_index_name(curve))
    currency = (
        str(curve.get("currency", name.family.currency if name else USUAL_CURRENCY)).strip().upper()
    )
    return currency if len(currency) == 3 and currency.isalpha() else None

"""CDS quotes as a credit curve's input, and the errors of those that do not fit."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from enum import StrEnum
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from pricing.arguments import as_choice, as_list_of, as_number, set_fields
from pricing.curves.curve import Curve, Knots, PiecewiseCurve
from pricing.curves.inputs import CreditInput, Identity, Survival
from pricing.dates.days import DAYS_PER_YEAR
from pricing.dates.tenors import Maturity, cds_maturity, tenor_label
from pricing.errors import (
    NegativeHazardError,
    PricingError,
    PricingWarning,
    QuoteUnreachableError,
    Warnings,
    require,
    too_extreme,
)
from pricing.market.bootstrap import PAR_SPREAD, QUOTED_SPREAD, UPFRONT, bootstrap
from pricing.numerics.arrays import Floats, Ints
from pricing.numerics.roots import ABOVE, BELOW
from pricing.supervision import MICROSECOND
from pricing.wording import Text, compose, in_bp

BASIS_POINT = 1e-4

_KIND_NAMES = ("par spread", "quoted spread", "upfront")
_TICK = 1e-6
_LATEST_PAYMENT_DAYS = 14  # after maturity, however many holidays follow it


@dataclass(frozen=True, kw_only=True, slots=True)
class ParSpread:
    """The coupon at which a CDS has no clean upfront."""

    maturity: Maturity
    """A date, or a tenor such as `"5Y"`."""
    spread: float
    """As a decimal."""

    @property
    def terms(self) -> tuple[int, float, float]:
        return PAR_SPREAD, self.spread, self.spread


@dataclass(frozen=True, kw_only=True, slots=True)
class QuotedSpread:
    """A spread that stands for an upfront, through the market's flat-curve conversion."""

    maturity: Maturity
    """A date, or a tenor such as `"5Y"`."""
    spread: float
    """As a decimal."""
    coupon: float | None = None
    """The contract's, as a decimal. Only a named index's may be left out."""

    @property
    def terms(self) -> tuple[int, float, float]:
        return QUOTED_SPREAD, self.spread, _stated(self.coupon)


@dataclass(frozen=True, kw_only=True, slots=True)
class Upfront:
    """A CDS quoted by its clean upfront."""

    maturity: Maturity
    """A date, or a tenor such as `"5Y"`."""
    upfront: float
    """As a fraction of notional. It is positive when the buyer pays."""
    coupon: float | None = None
    """The contract's, as a decimal. Only a named index's may be left out."""

    @property
    def terms(self) -> tuple[int, float, float]:
        return UPFRONT, self.upfront, _stated(self.coupon)


def _stated(coupon: float | None) -> float:
    if coupon is None:
        raise no_coupon("This kind of quote")
    return coupon


def no_coupon(what: str) -> PricingError:
    field, usual = Text("coupon", "coupon_bp"), Text("0.01 or 0.05", "100 or 500")
    detail = compose("{what} needs {field}, usually {usual}.", what=what, field=field, usual=usual)
    return PricingError(detail, field)


CdsQuote = ParSpread | QuotedSpread | Upfront


class OnNegativeHazard(StrEnum):
    """What a bootstrap does with a quote that needs a negative hazard rate."""

    FAIL = "fail"
    """Raise `NegativeHazardError`."""
    FLOOR = "floor"
    """Use a zero hazard rate there, with a warning."""


@dataclass(frozen=True, kw_only=True)
class CdsQuotes:
    """A credit curve bootstrapped from CDS quotes, with a constant hazard rate between them."""

    quotes: Sequence[CdsQuote]
    """`ParSpread`s, `QuotedSpread`s and `Upfront`s, in any mix and order."""
    on_negative_hazard: OnNegativeHazard = OnNegativeHazard.FAIL
    """What to do with a quote that is too low beside the shorter ones."""

    def __post_init__(self) -> None:
        example = 'ParSpread(maturity="5Y", spread=0.01)'
        set_fields(self, quotes=as_list_of(self.quotes, CdsQuote, "quotes", example))

    def dated(self, valuation_date: date) -> "QuoteTable":
        require(self.quotes, "Give at least one credit quote.", "quotes")
        rows = []
        for i, quote in enumerate(self.quotes):
            try:
                _, level, coupon = terms = quote.terms
                if type(level) is not float or type(coupon) is not float:
                    level, coupon = as_number(level), as_number(coupon)
                if not (0 <= coupon < math.inf and math.isfinite(level)):
                    raise PricingError("Spreads and coupons must be finite and cannot be negative.")
                rows.append((cds_maturity(quote.maturity, valuation_date), i, terms))
            except PricingError as error:
                raise error.under("quotes", i) from None
        rows.sort()
        maturities, positions, all_terms = zip(*rows)
        if len(set(maturities)) < len(maturities):
            day, i = next(row[:2] for before, row in pairwise(rows) if row[0] == before[0])
            label = tenor_label(day, valuation_date)
            raise PricingError(
                f"Two quotes mature on {day} ({label}). Keep one of them.", "quotes", i
            )
        days = np.array([day.toordinal() for day in maturities], dtype=np.int64)
        choice = as_choice(self.on_negative_hazard, OnNegativeHazard, "on_negative_hazard")
        floor = choice is OnNegativeHazard.FLOOR
        table = np.array(all_terms, dtype=float)
        return QuoteTable(valuation_date, maturities, positions, days, table, floor)


class _QuoteColumns(NamedTuple):
    today: date
    maturities: tuple[date, ...]
    positions: tuple[int, ...]
    """The index of each among the quotes as they were given."""
    days: Ints
    terms: Floats
    """A row for each quote, with the columns KIND, LEVEL and COUPON."""
    floor: bool


class QuoteTable(_QuoteColumns, CreditInput):
    """Quotes in order of maturity, as the kernel takes them."""

    @property
    def size(self) -> int:
        return len(self.maturities)

    def with_terms(self, terms: Floats) -> "QuoteTable":
        return self._replace(terms=terms)

    def fit(
        self, *, valuation_date: date, discount: Curve, recovery: float, holidays: Ints
    ) -> Survival:
        """The hazard rates, constant between maturities, that give each quote its clean upfront."""
        knots, unfitted, count = bootstrap(
            self.today.toordinal(),
            self.days,
            self.terms,
            holidays,
            discount_knots(self, discount),
            1.0 - recovery,
            self.floor,
        )
        warnings: Warnings = ()
        if count:
            warnings = tuple(_explain(self, recovery, *row) for row in unfitted[:count].tolist())
        return Survival(PiecewiseCurve(knots), self.maturities, warnings)

    def fit_cost(self, valuation_date: date, knots_a_period: float) -> float:
        years = (self.maturities[-1] - valuation_date).days / DAYS_PER_YEAR
        return bootstrap_cost(self.size, years, knots_a_period)

    def rolled(self, valuation_date: date, day: date, built: Curve) -> "QuoteTable":
        live = slice(bisect_right(self.maturities, day), None)
        require(self.maturities[live], f"Every quote of the curve has matured by {day}.")
        return QuoteTable(
            day,
            self.maturities[live],
            self.positions[live],
            self.days[live],
            self.terms[live],
            self.floor,
        )

    def identity(self) -> Identity:
        terms = (self.terms + 0.0).astype("<f8").tobytes().hex()
        return "cds", self.floor, self.days.tolist(), terms


def bootstrap_cost(quotes: int, years: float, knots_a_period: float) -> float:
    return 0.3 * MICROSECOND * quotes * years * knots_a_period


def discount_knots(table: QuoteTable, discount: Curve) -> Knots:
    last_payment = (table.maturities[-1] - table.today).days + _LATEST_PAYMENT_DAYS
    return discount.knots(last_payment / DAYS_PER_YEAR)


def _explain(
    table: QuoteTable, recovery: float, index: float, status: float, nearest: float
) -> PricingWarning:
    """A warning for a quote that was floored. Any other that does not fit is an error."""
    i = int(index)
    kind, level, _ = table.terms[i]

    def shown(value: float) -> Text:
        if kind != UPFRONT:
            return in_bp(value)
        return Text(f"{value:.10g}", f"{100 * value:.10g}% (price {100 * (1 - value):.10g})")

    def with_nearest(template: str) -> str:
        if not math.isfinite(nearest):
            return ""
        # Round towards the side that fits, so that the figure can be pasted back in.
        rounded = math.ceil if status == BELOW else math.floor
        return compose(template, nearest=shown(rounded(nearest / _TICK) * _TICK))

    quote = compose(
        "The {tenor} {kind} of {level}",
        tenor=tenor_label(table.maturities[i], table.today),
        kind=_KIND_NAMES[int(kind)],
        level=shown(level),
    )
    path = ("quotes", table.positions[i])
    if status == ABOVE:
        detail = compose(
            "{quote} is more than protection can be worth with a recovery of {recovery}, however "
            "soon the name defaults. {cure}Check it, and the recovery.",
            quote=quote,
            recovery=f"{recovery:g}",
            cure=with_nearest("The highest that would fit is {nearest}. "),
        )
        raise QuoteUnreachableError(detail, *path)
    if status != BELOW:
        raise too_extreme()
    too_low = compose(
        "{quote} is too low beside {others}: it needs a negative hazard rate.",
        quote=quote,
        others="the shorter quotes" if i else "a name that cannot default",
    )
    if table.floor:
        price = with_nearest(", which prices it at {nearest}")
        detail = compose("{too_low} Zero was used{price}.", too_low=too_low, price=price)
        return PricingWarning("hazard_floored", detail)
    detail = compose(
        '{too_low} {cure}Correct the quotes, or set on_negative_hazard to "floor".',
        too_low=too_low,
        cure=with_nearest("The lowest that would fit is {nearest}. "),
    )
    raise NegativeHazardError(detail, *path)

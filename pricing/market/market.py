"""One name's market on one day: its inputs, and the curves built from them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import TYPE_CHECKING, ClassVar, NamedTuple, Self

import numpy as np

from pricing.arguments import as_number, require_instance
from pricing.curves.curve import Curve, Curves
from pricing.curves.inputs import CreditEvent, CreditInput, RateInput
from pricing.dates.calendars import curve_holidays
from pricing.dates.reading import as_date, as_maturity
from pricing.dates.tenors import NO_MATURITY, Maturity, cds_maturity
from pricing.errors import PricingError, Warnings, require
from pricing.legs.bond import Claim
from pricing.legs.schedule import Schedule, standard_schedule
from pricing.market.bootstrap import LEVEL
from pricing.market.cds_quotes import CdsQuotes, QuoteTable
from pricing.market.data import Item, Move, Names
from pricing.market.defaulted import Defaulted
from pricing.market.points import years_between
from pricing.numerics.arrays import Ints
from pricing.units import rate_warnings, spread_warnings

if TYPE_CHECKING:
    from pricing.market.live_index import LiveIndex

USUAL_CURRENCY, USUAL_RECOVERY = "USD", 0.4

Rates = RateInput | Curve
Credit = CreditInput | CdsQuotes

_ONE_YEAR = np.ones(1)


class CurvePoint(NamedTuple):
    """A market's curves on one date."""

    date: date
    """The figures are for the end of this day."""
    hazard_rate: float
    """The rate that holds up to the date."""
    survival_probability: float
    """From the valuation date."""
    discount_factor: float
    """To the valuation date."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Market(Curves, Item):
    """The curves of one name or index on one day.

    `build_market` and `build_index_market` make it.
    """

    valuation_date: date
    """The day at whose end everything is valued."""
    currency: str
    """Such as `"USD"`."""
    holidays: Ints
    """Not public: the ordinals of the days that coupons avoid."""
    rates: Rates
    """The input that `discount` was built from."""
    credit: CreditInput
    """The input that `survival` was built from."""
    node_dates: tuple[date, ...]
    """The dates that the credit input gave, such as its quotes' maturities."""
    warnings: Warnings
    """About the inputs, such as a hazard rate that was floored."""
    default: CreditEvent | None = None
    """Set if the name has defaulted. The curves are then those from just before."""
    index: "LiveIndex | None" = None
    """Set if the curve is an index's."""
    bond_claim: Claim = Claim.FACE
    """Not public: that of the bonds which the curve was made from. Every move keeps it."""

    kind: ClassVar[str] = "curve"

    def moved(self, move: Move, names: Names) -> Self:
        moved = super().moved(move, names)
        if self.index is None:
            return moved
        members = self.index.members.moved(move, names)
        if members is self.index.members:
            return moved
        return replace(moved, index=replace(self.index, members=members))

    @property
    def past_default(self) -> CreditEvent | None:
        """A default that has happened, unlike one that a scenario or a measure supposes."""
        return self.default if isinstance(self.credit, Defaulted) else None

    def maturity_of(self, given: Maturity | None, trade_date: date) -> date:
        """Of a CDS traded on `trade_date`. On a named index, a tenor is the series'."""
        if self.index is not None:
            given = self.index.maturity(given if given is None else as_maturity(given, "maturity"))
        if given is None:
            raise PricingError(NO_MATURITY)
        return cds_maturity(given, trade_date)

    def years_to(self, day: date) -> float:
        return years_between(self.valuation_date, day)

    def schedule(self, *, trade_date: date, maturity: date) -> Schedule:
        """The standard contract traded on `trade_date`."""
        return standard_schedule(
            valuation_date=self.valuation_date,
            trade_date=trade_date,
            maturity=maturity,
            holidays=self.holidays,
        )

    def points(self, dates: Sequence[date]) -> list[CurvePoint]:
        """The hazard rate, survival probability and discount factor on each of these dates."""
        today, dates = self.valuation_date, [as_date(day, "dates") for day in dates]
        if min(dates, default=today) < today:
            raise PricingError(f"{min(dates)} is before the valuation date {today}.", "dates")
        times = np.array([years_between(today, day) for day in dates])
        columns = (
            self.survival.rates(times),
            self.survival.values(times),
            self.discount.values(times),
        )
        return list(map(CurvePoint._make, zip(dates, *(column.tolist() for column in columns))))


def build_discount_curve(
    rates: Rates, *, valuation_date: date, currency: str = USUAL_CURRENCY
) -> Curve:
    """The discount curve alone, to share between the names of one currency."""
    if isinstance(rates, Curve):
        return rates
    today = as_date(valuation_date, "valuation_date")
    if not isinstance(rates, RateInput):
        raise PricingError("discount must be rates, such as FlatRate(0.03).", "discount")
    try:
        return rates.curve(today, currency.upper())
    except PricingError as error:
        raise error.under("discount") from None


def build_market(
    *,
    valuation_date: date,
    discount: Rates,
    credit: Credit,
    currency: str = USUAL_CURRENCY,
    recovery: float = USUAL_RECOVERY,
    coupon_holidays: Sequence[date] | None = None,
    calendars: Sequence[str] | None = None,
) -> Market:
    """Bootstrap a name's curves.

    `discount` is a form of discount curve, such as `FlatRate`, and `credit` a form of credit curve,
    such as `CdsQuotes`. `coupon_holidays` replaces the currency's standard list. So do `calendars`,
    such as `["new_york", "london"]`, which cash settlement avoids as well.
    """
    require_instance(currency, str, "currency", 'a code such as "USD"')
    today, currency = as_date(valuation_date, "valuation_date"), currency.upper()
    holidays = curve_holidays(
        currency=currency,
        valuation_date=today,
        coupon_holidays=coupon_holidays,
        calendars=calendars,
    )
    if not isinstance(credit, Credit):
        raise PricingError("credit must be a credit curve, such as CdsQuotes(...).", "credit")
    market = assemble(
        valuation_date=today,
        currency=currency,
        holidays=holidays,
        recovery=as_number(recovery, "recovery"),
        rates=discount,
        discount=build_discount_curve(discount, valuation_date=today, currency=currency),
        credit=credit,
    )
    warnings = rate_warnings(market.discount.exponents(_ONE_YEAR).item())
    if isinstance(quotes := market.credit, QuoteTable):
        warnings += spread_warnings(max(quotes.terms[:, LEVEL].tolist()))
    return replace(market, warnings=warnings + market.warnings) if warnings else market


def assemble(
    *,
    valuation_date: date,
    currency: str,
    holidays: Ints,
    recovery: float,
    rates: Rates,
    discount: Curve,
    credit: Credit,
    index: "LiveIndex | None" = None,
    bond_claim: Claim = Claim.FACE,
) -> Market:
    """Fit the survival curve on a discount curve that is already built."""
    require(0 <= recovery < 1, "recovery must be at least 0 and below 1.", "recovery")
    try:
        dated = credit.dated(valuation_date)
        survival = dated.fit(
            valuation_date=valuation_date, discount=discount, recovery=recovery, holidays=holidays
        )
    except PricingError as error:
        raise error.under("credit") from None
    return Market(
        discount=discount,
        survival=survival.curve,
        recovery=recovery,
        valuation_date=valuation_date,
        currency=currency,
        holidays=holidays,
        rates=rates,
        credit=dated,
        node_dates=survival.node_dates,
        warnings=survival.warnings,
        default=survival.default,
        index=index,
        bond_claim=Claim(survival.bond_claim) if survival.bond_claim else bond_claim,
    )

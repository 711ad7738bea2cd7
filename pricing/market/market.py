"""One name's market on one day: its inputs, and the curves built from them."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

import numpy as np

from pricing.curves.cir import Cir
from pricing.curves.curve import Curve, Curves, PiecewiseCurve
from pricing.dates.calendars import holiday_array, standard_holidays
from pricing.errors import PricingError, PricingWarning, require
from pricing.legs.schedule import Schedule, standard_schedule
from pricing.market.bond_quotes import BondQuotes
from pricing.market.cds_quotes import CdsQuotes, QuoteTable, bootstrap, tabulate
from pricing.market.points import (
    DiscountFactors,
    FlatHazard,
    FlatRate,
    SurvivalProbabilities,
    ZeroRates,
    years_between,
)
from pricing.market.rate_quotes import RateQuotes
from pricing.numerics.arrays import Ints

Rates = FlatRate | ZeroRates | DiscountFactors | RateQuotes | Curve
Credit = CdsQuotes | FlatHazard | SurvivalProbabilities | BondQuotes | Cir


class CurvePoint(NamedTuple):
    date: date
    hazard_rate: float
    """The rate that holds up to the date."""
    survival_probability: float
    discount_factor: float


@dataclass(frozen=True, kw_only=True, eq=False)
class Market(Curves):
    """Made by `build_market`."""

    valuation_date: date
    currency: str
    holidays: Ints
    rates: Rates
    credit: Credit | QuoteTable
    node_dates: tuple[date, ...]
    warnings: tuple[PricingWarning, ...]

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
        today = self.valuation_date
        if min(dates, default=today) < today:
            raise PricingError(f"{min(dates)} is before the valuation date {today}.", "dates")
        times = np.array([years_between(today, day) for day in dates])
        columns = (
            self.survival.rates(times),
            self.survival.values(times),
            self.discount.values(times),
        )
        return list(map(CurvePoint._make, zip(dates, *(column.tolist() for column in columns))))


def build_discount_curve(rates: Rates, *, valuation_date: date, currency: str = "USD") -> Curve:
    """The discount curve alone, to share between the names of one currency."""
    if isinstance(rates, Curve):
        return rates
    try:
        return rates.curve(valuation_date, currency.upper())
    except PricingError as error:
        raise error.under("discount") from None


def build_market(
    *,
    valuation_date: date,
    discount: Rates,
    credit: Credit,
    currency: str = "USD",
    recovery: float = 0.4,
    coupon_holidays: Sequence[date] | None = None,
) -> Market:
    """Bootstrap a name's curves. `coupon_holidays` replaces the currency's standard list."""
    currency = currency.upper()
    if coupon_holidays is None:
        holidays = standard_holidays(currency, valuation_date)
    else:
        holidays = holiday_array(coupon_holidays)
    return assemble(
        valuation_date=valuation_date,
        currency=currency,
        holidays=holidays,
        recovery=recovery,
        rates=discount,
        discount=build_discount_curve(discount, valuation_date=valuation_date, currency=currency),
        credit=credit,
    )


def assemble(
    *,
    valuation_date: date,
    currency: str,
    holidays: Ints,
    recovery: float,
    rates: Rates,
    discount: Curve,
    credit: Credit | QuoteTable,
) -> Market:
    """Fit the survival curve on a discount curve that is already built."""
    require(0 <= recovery < 1, "recovery must be at least 0 and below 1.", "recovery")
    survival: Curve
    node_dates: tuple[date, ...] = ()
    warnings: tuple[PricingWarning, ...] = ()
    try:
        if isinstance(credit, CdsQuotes):
            credit = tabulate(credit, valuation_date)
        if isinstance(credit, QuoteTable):
            node_dates = credit.maturities
            survival, warnings = bootstrap(
                credit, discount=discount, recovery=recovery, holidays=holidays
            )
        elif isinstance(credit, BondQuotes):
            node_dates = tuple(sorted(bond.maturity for bond in credit.bonds))
            survival = credit.curve(valuation_date, discount=discount, recovery=recovery)
        elif isinstance(credit, SurvivalProbabilities):
            node_dates = tuple(sorted(day for day, _ in credit.points if day > valuation_date))
            survival = credit.curve(valuation_date)
        else:
            survival = credit if isinstance(credit, Cir) else PiecewiseCurve.flat(credit.rate)
    except PricingError as error:
        raise error.under("credit") from None
    return Market(
        discount=discount,
        survival=survival,
        recovery=recovery,
        valuation_date=valuation_date,
        currency=currency,
        holidays=holidays,
        rates=rates,
        credit=credit,
        node_dates=node_dates,
        warnings=warnings,
    )

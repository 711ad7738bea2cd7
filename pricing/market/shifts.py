"""A market built again with one of its inputs moved."""

import math
from dataclasses import replace
from datetime import date, timedelta

import numpy as np

from pricing.curves.curve import Curve, Knots, PiecewiseCurve
from pricing.curves.vasicek import Vasicek
from pricing.dates.tenors import cds_maturity
from pricing.errors import PricingError, require
from pricing.legs.flat import spread_of_upfront
from pricing.legs.integrals import STANDARD, value_legs
from pricing.legs.schedule import standard_rows
from pricing.market.bond_quotes import BondQuotes
from pricing.market.cds_quotes import (
    COUPON,
    KIND,
    LEVEL,
    PAR_SPREAD,
    QUOTED_SPREAD,
    UPFRONT,
    CdsQuotes,
    OnNegativeHazard,
    ParSpread,
    QuoteTable,
    discount_knots,
    tabulate,
)
from pricing.market.market import Credit, Market, Rates, assemble, build_discount_curve
from pricing.market.points import (
    DiscountFactors,
    FlatRate,
    Points,
    SurvivalProbabilities,
    ZeroRates,
)
from pricing.market.rate_quotes import RateQuotes
from pricing.numerics.arrays import Floats, Ints
from pricing.numerics.kernels import kernel

STANDARD_TENORS = ("6M", "1Y", "2Y", "3Y", "4Y", "5Y", "7Y", "10Y", "15Y", "20Y", "30Y")
# Where survival is lower than this, a basis point on a longer quote is more than the name can pay.
_LEAST_QUOTABLE_SURVIVAL = 0.02


def quotes_of(market: Market) -> QuoteTable:
    """The curve's own CDS quotes or, if it has none, its par spreads at the standard tenors."""
    if isinstance(market.credit, QuoteTable):
        return market.credit
    today = market.valuation_date
    quotes: list[ParSpread] = []
    for tenor in STANDARD_TENORS:
        maturity = cds_maturity(tenor, today)
        legs = value_legs(market.schedule(trade_date=today, maturity=maturity), market)
        require(legs.annuity > 0, "This curve has no par spreads: default is immediate.", "credit")
        quotes.append(ParSpread(maturity=maturity, spread=legs.protection / legs.annuity))
        if market.survival.value(market.years_to(maturity)) < _LEAST_QUOTABLE_SURVIVAL:
            break
    return tabulate(CdsQuotes(quotes=quotes, on_negative_hazard=OnNegativeHazard.FLOOR), today)


def as_quoted(market: Market) -> Market:
    """The market that risk is measured from: this one, restated if it has no CDS quotes."""
    if isinstance(market.credit, QuoteTable):
        return market
    return _rebuilt(market, credit=quotes_of(market))


def with_spreads_moved(
    market: Market, *, change: float = 0.0, factor: float = 1.0, only: int | None = None
) -> Market:
    """Each spread s, or only one, becomes s * factor + change. Upfronts move by quoted spread."""
    table = quotes_of(market)
    terms = _moved_terms(
        table.today.toordinal(),
        table.days,
        table.terms,
        market.holidays,
        discount_knots(table, market.discount),
        1.0 - market.recovery,
        float(change),
        float(factor),
        -1 if only is None else only,
    )
    require(len(terms), "The move takes a spread below zero.")
    return _rebuilt(market, credit=table._replace(terms=terms))


def with_rates_moved(market: Market, change: float) -> Market:
    """Every rate input moves by `change`; discount factors move through their zero rates."""
    rates: Rates = market.rates
    if isinstance(rates, RateQuotes):
        rates = rates.shifted(change)
    elif isinstance(rates, Vasicek):
        rates = replace(
            rates,
            initial_rate=rates.initial_rate + change,
            long_run_rate=rates.long_run_rate + change,
        )
    elif isinstance(rates, FlatRate):
        rates = FlatRate(rates.rate + change)
    elif isinstance(rates, ZeroRates):
        rates = ZeroRates([(day, rate + change) for day, rate in rates.points])
    elif isinstance(rates, DiscountFactors):
        rates = DiscountFactors(
            [(day, value * math.exp(-change * market.years_to(day))) for day, value in rates.points]
        )
    else:
        times, exponents = rates.knots(100.0)
        rates = PiecewiseCurve(np.array([times, exponents + change * times]))
    return _rebuilt(market, rates=rates)


def with_recovery(market: Market, recovery: float) -> Market:
    return _rebuilt(market, recovery=recovery)


def with_credit(market: Market, credit: Credit | QuoteTable, *, recovery: float | None) -> Market:
    """Another name on the same day and discount curve."""
    return _rebuilt(market, credit=credit, recovery=recovery)


def a_day_later(market: Market) -> Market:
    """Tomorrow's market if no quote or rate changes. Inputs that end by then are dropped."""
    day = market.valuation_date + timedelta(days=1)
    rates, credit = market.rates, market.credit

    def from_tomorrow(points: Points, curve: Curve) -> Points:
        """Factors count from the valuation date, so the day that passes is divided out."""
        overnight = curve.value(market.years_to(day))
        return [(when, value / overnight) for when, value in points if when > day]

    if isinstance(rates, ZeroRates):
        rates = ZeroRates([point for point in rates.points if point[0] > day])
    elif isinstance(rates, DiscountFactors):
        rates = DiscountFactors(from_tomorrow(rates.points, market.discount))
    if isinstance(credit, SurvivalProbabilities):
        credit = SurvivalProbabilities(from_tomorrow(credit.points, market.survival))
    elif isinstance(credit, BondQuotes):
        credit = replace(credit, bonds=[bond for bond in credit.bonds if bond.maturity > day])
    elif isinstance(credit, QuoteTable):
        live = slice(int(credit.maturities[0] <= day), None)
        if not credit.maturities[live]:
            raise PricingError("The curve's only quote matures tomorrow.")
        credit = QuoteTable(
            day,
            credit.maturities[live],
            credit.positions[live],
            credit.days[live],
            credit.terms[live],
            credit.floor,
        )
    return _rebuilt(market, valuation_date=day, rates=rates, credit=credit)


def _rebuilt(
    market: Market,
    *,
    valuation_date: date | None = None,
    rates: Rates | None = None,
    credit: Credit | QuoteTable | None = None,
    recovery: float | None = None,
) -> Market:
    day = valuation_date or market.valuation_date
    discount: Curve = market.discount
    if rates is not None:
        discount = build_discount_curve(rates, valuation_date=day, currency=market.currency)
    return assemble(
        valuation_date=day,
        currency=market.currency,
        holidays=market.holidays,
        recovery=market.recovery if recovery is None else recovery,
        rates=market.rates if rates is None else rates,
        discount=discount,
        credit=market.credit if credit is None else credit,
    )


@kernel
def _moved_terms(
    today: int,
    days: Ints,
    terms: Floats,
    holidays: Ints,
    discount: Knots,
    loss: float,
    change: float,
    factor: float,
    only: int,
) -> Floats:
    """The moved quotes, or none at all if a spread would be negative."""
    moved = terms.copy()
    for i in range(len(days)):
        if only >= 0 and only != i:
            continue
        spread = terms[i, LEVEL]
        if terms[i, KIND] == UPFRONT:
            rows = standard_rows(today, today, days[i], holidays)
            spread = spread_of_upfront(rows, STANDARD, discount, loss, terms[i, COUPON], spread)
            moved[i, KIND] = QUOTED_SPREAD
        moved[i, LEVEL] = spread * factor + change
        if not moved[i, LEVEL] >= 0:
            return moved[:0]
        if terms[i, KIND] == PAR_SPREAD:
            moved[i, COUPON] = moved[i, LEVEL]
    return moved

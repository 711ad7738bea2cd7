"""A market built again with one of its inputs moved."""

from dataclasses import replace
from datetime import date

import numpy as np

from pricing.curves.curve import Curve, Knots
from pricing.curves.inputs import RateInput, rate_input
from pricing.dates.tenors import cds_maturity
from pricing.errors import PricingWarning, Warnings, require
from pricing.legs.flat import spread_of_upfront
from pricing.legs.forward import ForwardCds
from pricing.legs.integrals import STANDARD, value_legs
from pricing.legs.schedule import standard_rows
from pricing.market.bootstrap import COUPON, KIND, LEVEL, PAR_SPREAD, QUOTED_SPREAD, UPFRONT
from pricing.market.by_tenor import ByTenor, Size
from pricing.market.cds_quotes import (
    CdsQuotes,
    OnNegativeHazard,
    ParSpread,
    QuoteTable,
    discount_knots,
)
from pricing.market.market import Credit, Market, Rates, assemble, build_discount_curve
from pricing.market.points import FlatHazard
from pricing.market.slid import SlidCredit
from pricing.numerics.arrays import Floats, Ints
from pricing.numerics.kernels import kernel

STANDARD_TENORS = ("6M", "1Y", "2Y", "3Y", "4Y", "5Y", "7Y", "10Y", "15Y", "20Y", "30Y")
FLOOR_WARNING = PricingWarning("hazard_floored", "A spread or a hazard rate stopped at zero.")
# Where survival is lower than this, a basis point on a longer quote is more than the name can pay.
_LEAST_QUOTABLE_SURVIVAL = 0.02


def count_floors(warnings: Warnings) -> int:
    return sum(warning.code == FLOOR_WARNING.code for warning in warnings)


def quotes_of(market: Market) -> QuoteTable:
    """The curve's own CDS quotes or, if it has none, its par spreads at the standard tenors."""
    if isinstance(market.credit, QuoteTable):
        return market.credit
    if isinstance(market.credit, SlidCredit) and market.credit.quotes is not None:
        return _repriced(market.credit.quotes, market)
    today = market.valuation_date
    quotes: list[ParSpread] = []
    for tenor in STANDARD_TENORS:
        maturity = cds_maturity(tenor, today)
        legs = value_legs(market.schedule(trade_date=today, maturity=maturity), market)
        require(legs.annuity > 0, "This curve has no par spreads: default is immediate.", "credit")
        quotes.append(ParSpread(maturity=maturity, spread=legs.protection / legs.annuity))
        if market.survival.value(market.years_to(maturity)) < _LEAST_QUOTABLE_SURVIVAL:
            break
    return CdsQuotes(quotes=quotes, on_negative_hazard=OnNegativeHazard.FLOOR).dated(today)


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
    terms = _moved_terms(market, table, change=change, factor=factor, only=only)
    moved = terms[:, LEVEL].tolist() if only is None else [terms[only, LEVEL]]
    require(all(spread >= 0 for spread in moved), "The move takes a spread below zero.")
    return _rebuilt(market, credit=table.with_terms(terms))


def with_each_spread_moved(
    market: Market, factors: Floats, changes: Floats, *, stops_at_zero: bool
) -> Market:
    """As `with_spreads_moved`, with a factor and a change for each quote."""
    table = quotes_of(market)
    terms = _moved_terms(market, table, change=0.0, factor=1.0, only=None)
    spreads = terms[:, LEVEL] * factors + changes
    is_stopped = stops_at_zero and (spreads < 0).any()
    terms[:, LEVEL] = np.maximum(spreads, 0.0) if is_stopped else spreads
    require((terms[:, LEVEL] >= 0).all(), "The move takes a spread below zero.")
    terms[:, COUPON] = np.where(terms[:, KIND] == PAR_SPREAD, terms[:, LEVEL], terms[:, COUPON])
    moved = _rebuilt(market, credit=table.with_terms(terms))
    return replace(moved, warnings=(*moved.warnings, FLOOR_WARNING)) if is_stopped else moved


def with_floors_allowed(market: Market) -> Market:
    return replace(market, credit=quotes_of(market)._replace(floor=True))


def has_upfronts(market: Market) -> bool:
    table = market.credit
    return isinstance(table, QuoteTable) and UPFRONT in table.terms[:, KIND].tolist()


def with_quoted_spreads(market: Market) -> Market:
    """The same curve, with each upfront or price restated as its quoted spread."""
    if not has_upfronts(market):
        return market
    table = quotes_of(market)
    terms = _moved_terms(market, table, change=0.0, factor=1.0, only=None)
    # A floored upfront may have no spread, and then stays as it is.
    terms = np.where(np.isnan(terms[:, LEVEL : LEVEL + 1]), table.terms, terms)
    return replace(market, credit=table.with_terms(terms))


def with_rates_moved(market: Market, change: Size) -> Market:
    rates = shifted_rates(rate_input(market.rates), change, market.valuation_date, market.currency)
    return _rebuilt(market, rates=rates)


def shifted_rates(rates: RateInput, change: Size, today: date, currency: str) -> RateInput:
    if isinstance(change, ByTenor):
        return rates.shifted_by_tenor(change, today, currency)
    return rates.shifted(change, today)


def with_rates(market: Market, rates: Rates) -> Market:
    return _rebuilt(market, rates=rates)


def with_recovery(market: Market, recovery: float) -> Market:
    return _rebuilt(market, recovery=recovery)


def with_credit(market: Market, credit: Credit, *, recovery: float | None) -> Market:
    """Another name on the same day and discount curve."""
    alone = market if market.index is None else replace(market, index=None)
    return _rebuilt(alone, credit=credit, recovery=recovery)


def rolled_to(market: Market, day: date, *, slides: bool = False) -> Market:
    """The market on a later day if no quote or rate changes. Inputs that have ended are dropped.

    If it `slides`, it is the hazard curve that does not change, and not the quotes.
    """
    today, credit = market.valuation_date, market.credit
    has_inputs_left = not market.node_dates or day < market.node_dates[-1]
    if has_inputs_left:
        credit = credit.rolled(today, day, market.survival)
    else:  # the last hazard rate carries on, as it does on any curve
        credit = FlatHazard(market.points([day])[0].hazard_rate)
    if slides and market.default is None:
        credit = SlidCredit(market.survival, credit if isinstance(credit, QuoteTable) else None)
    rates = rate_input(market.rates).rolled(today, day, market.discount)
    return _rebuilt(market, valuation_date=day, rates=rates, credit=credit)


def _repriced(table: QuoteTable, market: Market) -> QuoteTable:
    """The same contracts, at the spreads that this market gives them."""
    terms = table.terms.copy()
    for quote, maturity in zip(terms, table.maturities):
        cds = ForwardCds.of(market.schedule(trade_date=table.today, maturity=maturity), market)
        spread, coupon = None, quote[COUPON]
        if quote[KIND] != PAR_SPREAD:
            spread = cds.spread_at(cds.at_the_money_upfront(coupon), coupon=coupon)
        if spread is None:
            quote[:] = PAR_SPREAD, cds.par_spread, cds.par_spread
        else:
            quote[:] = QUOTED_SPREAD, spread, coupon
    return table.with_terms(terms)


def _rebuilt(
    market: Market,
    *,
    valuation_date: date | None = None,
    rates: Rates | None = None,
    credit: Credit | None = None,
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
        index=market.index,
        bond_claim=market.bond_claim,
    )


def _moved_terms(
    market: Market, table: QuoteTable, *, change: float, factor: float, only: int | None
) -> Floats:
    return move_quotes(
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


@kernel
def move_quotes(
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
    """The moved quotes, as spreads. An upfront that has no spread gives NaN."""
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
        if terms[i, KIND] == PAR_SPREAD:
            moved[i, COUPON] = moved[i, LEVEL]
    return moved

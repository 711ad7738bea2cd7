"""Roughly how long curves take to build and to read, in seconds of one core.

A caller can refuse or queue work by these. They only need the right order of magnitude, and each
is fitted to timings.
"""

from datetime import date

from pricing.curves.inputs import SAMPLED_DAILY, CreditInput, rate_input
from pricing.market.cds_quotes import QuoteTable, bootstrap_cost
from pricing.market.market import Market, Rates
from pricing.market.shifts import STANDARD_TENORS
from pricing.supervision import MICROSECOND

_ANY_CURVE = 50 * MICROSECOND
_RATE_INPUT = 2 * MICROSECOND
_YEAR_OF_LEGS = 0.15 * MICROSECOND
_LONGEST_STANDARD_YEARS = 30


def build_cost(rates: Rates, credit: CreditInput, valuation_date: date) -> float:
    fit = credit.fit_cost(valuation_date, _knots_a_period(rates, credit))
    return _ANY_CURVE + _RATE_INPUT * rate_input(rates).size + fit


def rebuild_cost(market: Market) -> float:
    """Of the market after a bump, which first restates it as CDS quotes."""
    rates = rate_input(market.rates)
    nodes = market.node_dates
    years = market.years_to(nodes[-1]) if nodes else _LONGEST_STANDARD_YEARS
    fit = bootstrap_cost(quote_count(market), years, min(1 + rates.extra_knots, SAMPLED_DAILY))
    return _ANY_CURVE + _RATE_INPUT * rates.size + fit


def rates_cost(market: Market) -> float:
    """Of its discount curve after a move."""
    return _ANY_CURVE + _RATE_INPUT * rate_input(market.rates).size


def stacked_cost(market: Market) -> float:
    """Of one row of a stack: the fit alone."""
    return rebuild_cost(market) - rates_cost(market)


def legs_cost(market: Market, years: float) -> float:
    """Of one valuation of a schedule."""
    return _YEAR_OF_LEGS * (years + 1) * _knots_a_period(market.rates, market.credit)


def quote_count(market: Market) -> int:
    """At most how many quotes its risk is split over."""
    return market.credit.size if isinstance(market.credit, QuoteTable) else len(STANDARD_TENORS)


def _knots_a_period(rates: Rates, credit: CreditInput) -> float:
    return min(1 + rate_input(rates).extra_knots + credit.extra_knots, SAMPLED_DAILY)

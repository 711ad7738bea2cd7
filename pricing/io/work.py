"""Rough costs, in seconds of one core, that decide where a request runs and whether it may.

They only need the right order of magnitude. Each is fitted to timings of the core.
"""

from collections.abc import Sequence

import pricing
from pricing.market.cds_quotes import QuoteTable
from pricing.market.shifts import STANDARD_TENORS
from pricing.models.base import Model

MICROSECOND = 1e-6
_SMOOTH_CURVE = 100  # a closed-form curve is sampled daily, not quarterly
_GREEK_REPRICINGS = 10
_LISTED_STATES = 8192
_PER_STRIKE: dict[type[Model], float] = {pricing.Heston: 6.0, pricing.JumpDiffusion: 2.0}


def _grain(discount: object, credit: object) -> float:
    smooth = (pricing.Vasicek, pricing.Cir, pricing.BondQuotes)
    if isinstance(discount, smooth) or isinstance(credit, smooth):
        return _SMOOTH_CURVE
    points = sum(len(getattr(curve, "points", ())) for curve in (discount, credit))
    return min(1 + points / 100, _SMOOTH_CURVE)


def curve_work(*, discount: object, credit: object, nodes: int, years: float) -> float:
    bonds = 300 * nodes * years if isinstance(credit, pricing.BondQuotes) else 0
    points = len(getattr(discount, "points", ())) + len(getattr(discount, "quotes", ()))
    return MICROSECOND * (50 + 2 * points + bonds + 0.3 * nodes * years * _grain(discount, credit))


def legs_work(market: pricing.Market, years: float) -> float:
    """One valuation of a schedule."""
    return MICROSECOND * 0.15 * (years + 1) * _grain(market.rates, market.credit)


def bump_count(market: pricing.Market) -> int:
    """For spreads, rates and recovery, and for each quote."""
    is_quoted = isinstance(market.credit, QuoteTable)
    return 3 + len(market.node_dates if is_quoted else STANDARD_TENORS)


def rebuild_work(market: pricing.Market) -> float:
    years = market.years_to(market.node_dates[-1]) if market.node_dates else 30
    return curve_work(discount=market.rates, credit=None, nodes=bump_count(market), years=years)


def risk_work(market: pricing.Market, valuation: float) -> float:
    return bump_count(market) * (rebuild_work(market) + valuation)


def greeks_work(market: pricing.Market, valuation: float) -> float:
    return _GREEK_REPRICINGS * (rebuild_work(market) + valuation)


def bond_work(market: pricing.Market, years: float) -> float:
    return 60 * MICROSECOND + 3 * MICROSECOND * years + 2 * legs_work(market, years)


def option_work(
    option: pricing.Swaption | pricing.IndexOption,
    model: Model,
    market: pricing.Market,
    years: float,
) -> float:
    """One premium. `years` runs to the underlying's maturity."""
    legs = legs_work(market, years)
    work = 50 * MICROSECOND + 50 * legs
    strikes = 1
    if isinstance(option, pricing.IndexOption):
        names = len(option.constituents)
        work += sum(
            10 * (10 * MICROSECOND + legs_work(each.market, years)) for each in option.constituents
        )
        if option.correlation is not None:
            strikes = _LISTED_STATES if names else option.index.names
            work += MICROSECOND * (20_000 + 3 * names**2 if names else 15 * strikes**1.2)
    elif isinstance(model, pricing.CirPlusPlus | pricing.MarketModel):
        return work + _exercise_work(option, model, market, years)
    elif option.coupon is not None:
        strikes = 1000
    if not isinstance(model, pricing.Black):
        work += MICROSECOND * (2000 + strikes * _PER_STRIKE.get(type(model), 1.0))
    return work


def fit_work(
    family: type[Model], options: Sequence[pricing.Swaption | pricing.IndexOption]
) -> float:
    """Several hundred premiums of each option."""
    work = 0.0
    for option in options:
        strikes = 1 if option.coupon is None else 500
        if isinstance(option, pricing.IndexOption):
            states = _LISTED_STATES if option.constituents else option.index.names
            strikes = 1 if option.correlation is None else states
        each = (
            1500 if family is pricing.CirPlusPlus else 150 + strikes * _PER_STRIKE.get(family, 0.2)
        )
        work += 400 * MICROSECOND * each
    return work


def _exercise_work(
    option: pricing.Swaption, model: Model, market: pricing.Market, years: float
) -> float:
    """Paths times dates for a simulation; states times dates for a grid."""
    to_expiry, dates = max(market.years_to(option.expiry), 0), 1.0
    if isinstance(option.exercise, pricing.Bermudan):
        dates += len(option.exercise.dates)
    elif isinstance(option.exercise, pricing.American):
        window = to_expiry - max(market.years_to(option.exercise.first_date), 0)
        dates += max(window, 0) * (4 if isinstance(model, pricing.MarketModel) else 56)
    setup = dates * (200 * MICROSECOND + 10 * legs_work(market, years))
    if isinstance(model, pricing.MarketModel):
        steps, periods = max(4 * to_expiry, dates) + 1, max(4 * years, dates) + 1
        per_path = 0.02 * MICROSECOND * steps * (periods - steps / 2 + 3)
        return setup + (model.paths + 32_000) * per_path
    return setup + dates * (
        1500 * MICROSECOND + 300 * MICROSECOND * years + 200 * legs_work(market, years)
    )

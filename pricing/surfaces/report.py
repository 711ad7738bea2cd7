"""A fitted surface's forwards and volatilities, and how it meets each quote."""

import math
from datetime import date
from typing import NamedTuple

from pricing.errors import PricingError
from pricing.models.base import PAYER, RECEIVER
from pricing.products.options.strikes import Strike
from pricing.supervision import checkpoint
from pricing.surfaces.expiry_fit import SIDES, FittedExpiry, ForwardSource
from pricing.surfaces.formulas import Formula
from pricing.surfaces.quotes import SurfaceExpiry, SurfaceQuote
from pricing.surfaces.smile import NEGLIGIBLE

_LEAST_MISS = 1e-10


class SurfaceQuoteFit(NamedTuple):
    """The surface at a quote's strike. Premiums are per unit notional."""

    strike: Strike
    """As it was quoted."""
    volatility: float
    """The surface's, as a decimal."""
    payer: float
    """The payer's premium at that volatility."""
    receiver: float
    """The receiver's premium at that volatility."""
    used: bool
    """Whether the smile was built through this strike."""
    outside_bid_ask: float
    """The most by which a premium misses its bid and ask, or its single quoted figure."""
    repair_move: float
    """What a repair added to both premiums."""
    bid_volatility: float | None
    """What the bid implies, on the side that is out of the money if both are quoted. None for a
    quoted volatility, and for a bid that is missing or has no time value."""
    ask_volatility: float | None
    """The same for the ask."""


class SurfaceExpiryFit(NamedTuple):
    """One expiry of a fitted surface."""

    expiry: date
    """The quotes' expiry."""
    forward_price: float | None
    """Per 100. None for a single name without a coupon."""
    at_the_money_spread: float
    """The spread strike at which the payer and the receiver are worth the same."""
    forward_gap: float
    """The forward price less the curve's, per unit notional."""
    forward_source: ForwardSource
    """Whether the forward was `"given"`, follows from `"parity"`, or is from the `"curve"`."""
    at_the_money_volatility: float
    """Per year, as a decimal."""
    quotes: list[SurfaceQuoteFit]
    """In the order quoted, without those whose strike no spread gives."""


def expiry_fit(fitted: FittedExpiry) -> SurfaceExpiryFit:
    formula = fitted.formula
    moves = dict(zip(fitted.smile.strikes, fitted.repair_moves or [0.0] * len(fitted.nodes)))
    fits = (_quote_fit(fitted, quote, moves) for quote in fitted.quoted.quotes)
    return SurfaceExpiryFit(
        expiry=fitted.expiry,
        forward_price=formula.forward_price,
        at_the_money_spread=formula.spread_of_strike(formula.forward),
        forward_gap=formula.forward_gap,
        forward_source=fitted.forward_source,
        at_the_money_volatility=fitted.smile.volatility(formula.forward),
        quotes=[fit for fit in fits if fit is not None],
    )


def as_volatilities(fitted: FittedExpiry) -> SurfaceExpiry:
    quotes = [SurfaceQuote(strike=node.strike, volatility=node.volatility) for node in fitted.nodes]
    return SurfaceExpiry(
        expiry=fitted.expiry, quotes=quotes, forward_gap=fitted.formula.forward_gap
    )


def _quote_fit(
    fitted: FittedExpiry, quote: SurfaceQuote, moves: dict[float, float]
) -> SurfaceQuoteFit | None:
    checkpoint()
    formula = fitted.formula
    try:
        level = formula.level(quote.strike)
    except PricingError:
        return None
    if not formula.reaches(level):
        return None
    volatility = fitted.smile.volatility(level)
    time_value = formula.time_value(level, volatility)
    premiums = {
        side: formula.discount * (time_value + formula.intrinsic(side, level))
        for side in (PAYER, RECEIVER)
    }
    misses = [
        max(bid - premiums[SIDES[side]], premiums[SIDES[side]] - ask)
        for side, (bid, ask) in quote.premiums.items()
    ]
    bid_volatility, ask_volatility = _bid_and_ask_volatilities(formula, quote, level, volatility)
    return SurfaceQuoteFit(
        strike=quote.strike,
        volatility=volatility,
        payer=premiums[PAYER],
        receiver=premiums[RECEIVER],
        used=level in moves,
        outside_bid_ask=max((miss for miss in misses if miss > _LEAST_MISS), default=0.0),
        repair_move=moves.get(level, 0.0),
        bid_volatility=bid_volatility,
        ask_volatility=ask_volatility,
    )


def _bid_and_ask_volatilities(
    formula: Formula, quote: SurfaceQuote, level: float, guess: float
) -> list[float | None]:
    if not quote.premiums:
        return [None, None]
    intrinsic, premiums = min(
        (formula.intrinsic(SIDES[side], level), premiums)
        for side, premiums in quote.premiums.items()
    )
    time_values = (premium / formula.discount - intrinsic for premium in premiums)
    return [
        formula.volatility(level, time_value, guess) if NEGLIGIBLE < time_value < math.inf else None
        for time_value in time_values
    ]

"""Quotes and helpers that the surface tests share."""

from datetime import date

import numpy as np

import pricing
from pricing.models.base import PAYER
from pricing.surfaces.fitted import fit_surface
from pricing.surfaces.formulas import SurfaceUnderlying
from pricing.surfaces.quotes import SurfaceExpiry, SurfaceQuote

TODAY, MATURITY = date(2021, 11, 29), date(2026, 12, 20)
DECEMBER, FEBRUARY, JUNE = date(2021, 12, 15), date(2022, 2, 16), date(2022, 6, 15)
HY = SurfaceUnderlying(maturity=MATURITY, coupon=0.05)

# Part of one dealer's run of CDX HY 37 on 2021-11-29, with the index at 108.125, from
# github.com/poweribo/option_quote_parser. Strike: payer and receiver as (bid, ask), in cents.
DEALERS_FORWARD = 107.89
DEALERS_RUN = {
    109.5: ((155.5, 170.5), (0.0, 9.6)),
    109.0: ((113.7, 128.7), (2.8, 17.8)),
    108.5: ((80.9, 95.9), (20.0, 35.0)),
    108.0: ((56.5, 71.5), (45.6, 60.6)),
    107.5: ((38.9, 53.9), (78.0, 93.0)),
    107.0: ((26.2, 41.2), (115.3, 130.3)),
    106.5: ((17.2, 32.2), (156.3, 171.3)),
    106.0: ((10.7, 25.7), (199.8, 214.8)),
    105.5: ((6.0, 21.0), (245.1, 260.1)),
}


def market(price=108.125, valuation_date=TODAY):
    quote = pricing.Upfront(maturity=MATURITY, coupon=0.05, upfront=1 - price / 100)
    return pricing.build_market(
        valuation_date=valuation_date,
        discount=pricing.FlatRate(0.011),
        recovery=0.3,
        credit=pricing.CdsQuotes(quotes=[quote]),
    )


def at(price):
    return pricing.PriceStrike(price)


def per_unit(cents):
    return (
        None if cents is None else tuple(np.divide(cents, 1e4)) if np.ndim(cents) else cents / 1e4
    )


def premiums(run, expiry=DECEMBER, **forward):
    quotes = [
        SurfaceQuote(strike=at(price), payer=per_unit(payer), receiver=per_unit(receiver))
        for price, (payer, receiver) in run.items()
    ]
    return SurfaceExpiry(expiry=expiry, quotes=quotes, **forward)


def volatilities(smile, expiry=FEBRUARY, **forward):
    quotes = [SurfaceQuote(strike=at(price), volatility=each) for price, each in smile.items()]
    return SurfaceExpiry(expiry=expiry, quotes=quotes, **forward)


def fit(*expiries, underlying=HY, **terms):
    return fit_surface(pricing.Surface(expiries=expiries, **terms), market(), underlying)


def cents(fitted, expiry, price, side=PAYER):
    smile = fitted.smile(expiry)
    level = smile.formula.level(at(price))
    return 1e4 * smile.formula.discount * smile.formula.value(side, level, smile.volatility(level))


def worst_arbitrage(smile, points=150):
    """In basis points, on a grid far into both wings, by pricing at the volatilities read."""
    formula = smile.formula
    reach = 3 * max(abs(formula.moneyness(k)) for k in smile.strikes) + 0.1
    grid = np.array([formula.strike_at(m) for m in np.linspace(-reach, reach, points)])
    grid = grid[[formula.reaches(strike) for strike in grid]]
    payers = np.array([formula.value(PAYER, k, smile.volatility(k)) for k in grid])
    share = (grid[1:-1] - grid[:-2]) / (grid[2:] - grid[:-2])
    butterflies = payers[1:-1] - (1 - share) * payers[:-2] - share * payers[2:]
    spreads = np.diff(payers), -np.diff(payers + grid)
    return 1e4 * formula.discount * np.concatenate([butterflies, *spreads]).max()

"""Invented markets and contracts that several tests share."""

from datetime import date

import pricing

TODAY, EXPIRY, MATURITY = date(2026, 3, 4), date(2026, 12, 16), date(2031, 6, 20)
RATES = {"1M": 0.038, "1Y": 0.037, "3Y": 0.035, "5Y": 0.036, "10Y": 0.039, "30Y": 0.04}
SPREADS = {"6M": 40, "1Y": 50, "3Y": 85, "5Y": 120, "7Y": 140, "10Y": 155}

SPREAD_MODELS = {
    "black": pricing.Black(volatility=0.6),
    "normal": pricing.DisplacedDiffusion(volatility=0.6, beta=0.0),
    "beta_half": pricing.DisplacedDiffusion(volatility=0.6, beta=0.5),
    "beta_two": pricing.DisplacedDiffusion(volatility=0.6, beta=2.0),
    "jumps": pricing.JumpDiffusion(
        volatility=0.4, jump_intensity=0.8, jump_mean=0.4, jump_volatility=0.3
    ),
    "ratings": pricing.RatingTransition(
        spreads=[0.004, 0.015, 0.07], probabilities=[0.15, 0.75, 0.1]
    ),
    "sabr": pricing.Sabr(alpha=0.13, beta=0.7, rho=0.5, nu=0.6),
    "heston": pricing.Heston(initial_variance=0.25, kappa=1.5, theta=0.3, sigma=0.9, rho=0.5),
}


def ois(rates=RATES):
    quotes = [
        pricing.RateQuote(instrument="ois", tenor=tenor, rate=rate) for tenor, rate in rates.items()
    ]
    return pricing.RateQuotes(quotes=quotes)


def par(spreads_bp=SPREADS, **more):
    quotes = [
        pricing.ParSpread(maturity=tenor, spread=bp / 1e4) for tenor, bp in spreads_bp.items()
    ]
    return pricing.CdsQuotes(quotes=quotes, **more)


def market(credit=None, **changes):
    inputs = {"valuation_date": TODAY, "discount": ois(), "credit": credit or par()}
    return pricing.build_market(**inputs | changes)


def option(kind, option_type="payer", **changes):
    terms = {"expiry": EXPIRY, "maturity": MATURITY, "strike": pricing.SpreadStrike(0.014)}
    return kind(option_type=pricing.OptionType(option_type), **terms | changes)


def premium(kind, on, model, option_type="payer", **changes):
    return pricing.price_option(option(kind, option_type, **changes), on, model).unit_premium

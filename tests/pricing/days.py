"""Invented markets on any day, for the tests of positions through time."""

from datetime import date

import pricing
from pricing import Position

HY = "CDX.NA.HY.47"
HY_MATURITY = date(2031, 12, 20)


def name_on(day, spreads_bp=100, *, rate=0.04, recovery=0.4, **more):
    """Par spreads by tenor; one number is a flat curve."""
    by_tenor = spreads_bp if isinstance(spreads_bp, dict) else {"1Y": spreads_bp, "7Y": spreads_bp}
    quotes = [pricing.ParSpread(maturity=end, spread=bp / 1e4) for end, bp in by_tenor.items()]
    return market_on(day, pricing.CdsQuotes(quotes=quotes), rate=rate, recovery=recovery, **more)


def market_on(day, credit, *, rate=0.04, **more):
    discount = pricing.FlatRate(rate)
    return pricing.build_market(valuation_date=day, discount=discount, credit=credit, **more)


def defaulted_on(day, event, recovery=0.25, **more):
    return market_on(day, pricing.Defaulted(date=event, recovery=recovery), **more)


def index_on(day, spread_bp=350, defaults=(), name=HY, **index):
    """`defaults` are (date, recovery) pairs."""
    gone = [pricing.IndexDefault(date=event, recovery=recovery) for event, recovery in defaults]
    quote = pricing.QuotedSpread(maturity="5Y", spread=spread_bp / 1e4)
    return pricing.build_index_market(
        index=pricing.Index(name=name, defaults=gone, **index),
        valuation_date=day,
        discount=pricing.FlatRate(0.04),
        credit=pricing.CdsQuotes(quotes=[quote]),
    )


def flat_surface(volatility, *expiries):
    quotes = [
        pricing.SurfaceQuote(strike=pricing.PriceStrike(price), volatility=volatility)
        for price in (103, 106, 109)
    ]
    return pricing.Surface(
        expiries=[pricing.SurfaceExpiry(expiry=each, quotes=quotes) for each in expiries]
    )


def valued(contract, market, model=None, **options):
    """One trade's row of results, with the codes of its warnings."""
    position = Position(curve="A", contract=contract, model=model)
    results = pricing.evaluate([position], {"A": market}, **options)
    return results.row(0) | {
        "warnings": [each.code for each in results.warnings(0)],
        "scenarios": results.pnl[:, 0].tolist(),
    }


def explained(contract, before, after, model=None):
    """One trade's parts, with the codes of its warnings. Raises its error."""
    position = Position(curve="A", contract=contract, model=model)
    found = pricing.explain([position], before={"A": before}, after={"A": after})
    if found.errors:
        raise found.errors[0]
    row = {name: column[0] for name, column in found.columns.items()}
    assert row["pnl"] == sum(row[name] for name in pricing.PNL_PARTS)
    return row | {"warnings": [each.code for each in found.warnings.get(0, ())]}

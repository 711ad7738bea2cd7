"""The invented quotes and trades that every side is given, as plain data."""

import math
import random
from datetime import date, timedelta
from itertools import accumulate
from typing import Any, NamedTuple

TODAY = date(2026, 10, 15)
CURRENCY, RECOVERY, FLAT_RATE = "EUR", 0.4, 0.037
OIS = {"1M": 0.0202, "3M": 0.0204, "6M": 0.0207, "1Y": 0.0212, "2Y": 0.0221, "3Y": 0.023}
OIS |= {"5Y": 0.0246, "7Y": 0.026, "10Y": 0.0277, "15Y": 0.0295}
SPREADS_BP = {"6M": 22, "1Y": 28, "2Y": 41, "3Y": 57, "4Y": 74, "5Y": 92, "7Y": 115, "10Y": 131}
VAR_TRADES, VAR_CURVES, VAR_DAYS = 2000, 100, 250

INDEX_MATURITY, INDEX_COUPON = date(2031, 12, 20), 0.01
INDEX_SPREADS = {"1Y": 0.002, "3Y": 0.0035, "5Y": 0.0055}
LADDER = [
    (expiry, strike_bp / 1e4, 0.38 + 0.004 * (strike_bp - 40))
    for expiry in (date(2027, 1, 20), date(2027, 4, 21), date(2027, 7, 21), date(2027, 10, 20))
    for strike_bp in range(40, 130, 5)
]
RUN_EXPIRIES = [date(2027, month, day) for month, day in enumerate((20, 17, 17, 21, 19, 16, 21), 1)]
RUN_STRIKES = [(40 + 2.5 * step) / 1e4 for step in range(25)]
RUN_SURFACE = [
    (expiry, strike, 0.38 + 40 * (strike - 0.004))
    for expiry in RUN_EXPIRIES
    for strike in RUN_STRIKES[::2]
]
"""Every other strike is quoted, so the rest are read between them."""


def run_figures(
    payer: float, receiver: float, payer_change: float, receiver_change: float
) -> list[float]:
    """Premiums in basis points, and the payer's delta in percent of the forward's."""
    return [1e4 * payer, 1e4 * receiver, 100 * payer_change / (payer_change - receiver_change)]


class Trade(NamedTuple):
    curve: int
    maturity: date
    coupon: float
    notional: float
    buys: bool


def spreads_of(curve: int) -> dict[str, float]:
    """Par spreads as decimals: different for every curve."""
    return {
        tenor: bp / 1e4 * (1 + (curve % 100) / 20 + curve * 1e-7)
        for tenor, bp in SPREADS_BP.items()
    }


def book(trades: int = 10_000, curves: int = 100) -> list[Trade]:
    """Maturities are spread over the quarterly dates of the next ten years.

    QuantLib departs from the standard model on a Saturday maturity, so those are left out.
    """
    draw = random.Random(1)
    rolls = (date(year, month, 20) for year in range(2027, 2037) for month in (3, 6, 9, 12))
    maturities = [day for day in rolls if day.weekday() != 5]
    return [
        Trade(
            i % curves,
            draw.choice(maturities),
            draw.choice((0.01, 0.05)),
            1e6 * draw.randint(1, 10),
            draw.random() < 0.5,
        )
        for i in range(trades)
    ]


def curve_json(curve: int) -> dict[str, Any]:
    return {
        "valuation_date": str(TODAY),
        "currency": CURRENCY,
        "recovery": RECOVERY,
        "discount": {
            "quotes": [{"instrument": "ois", "tenor": t, "rate": r} for t, r in OIS.items()]
        },
        "credit": {
            "quotes": [{"tenor": t, "par_spread_bp": 1e4 * s} for t, s in spreads_of(curve).items()]
        },
    }


def book_json(trades: int = 10_000, curves: int = 100, *, first_curve: int = 0) -> dict[str, Any]:
    """A `first_curve` that is a multiple of 100 moves the quotes a hair, so that no cache helps."""
    return {
        "curves": {f"C{curve}": curve_json(first_curve + curve) for curve in range(curves)},
        "trades": [
            {
                "id": f"T{i}",
                "kind": "cds",
                "curve": f"C{trade.curve}",
                "maturity": str(trade.maturity),
                "coupon_bp": 1e4 * trade.coupon,
                "notional": trade.notional,
                "side": "buy" if trade.buys else "sell",
            }
            for i, trade in enumerate(book(trades, curves))
        ],
    }


def history(curves: int, days: int) -> dict[int, dict[str, list[float]]]:
    """By curve and tenor, spreads in basis points. Curves move 3% a day, and tenors 0.3% apart."""
    draw, levels = random.Random(2), {}
    for curve in range(curves):
        common = list(accumulate(draw.gauss(0, 0.03) for _ in range(days + 1)))
        levels[curve] = {
            tenor: [round(1e4 * spread * math.exp(x + draw.gauss(0, 0.003)), 2) for x in common]
            for tenor, spread in spreads_of(curve).items()
        }
    return levels


def dates(days: int) -> list[date]:
    return [TODAY - timedelta(days=days - day) for day in range(days + 1)]


def history_json(curves: int, days: int) -> dict[str, Any]:
    spreads = {f"C{curve}": levels for curve, levels in history(curves, days).items()}
    return {"dates": list(map(str, dates(days))), "spreads_bp": spreads}

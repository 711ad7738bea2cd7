"""Fits of smiles and of intensities."""

import math
from datetime import date, timedelta

from app.examples.parts import ALPHA, IG, MARCH, named

_SMILE = {50: 0.4, 55: 0.42, 60: 0.46, 70: 0.55, 80: 0.63, 100: 0.76}
SMILES = named(
    sabr=(
        "SABR on an index's quoted volatilities",
        {
            "curve": IG,
            **MARCH,
            "coupon_bp": 100,
            "underlying": "index",
            "quoted_method": "pedersen",
            "model": {"name": "sabr"},
            "quotes": [{"strike": {"spread_bp": k}, "volatility": v} for k, v in _SMILE.items()],
        },
    ),
    displaced_diffusion=(
        "Displaced diffusion on one name's premiums",
        {
            "curve": ALPHA,
            "expiry": "2027-06-16",
            "tenor": "5Y",
            "model": {"name": "displaced_diffusion"},
            "quotes": [
                {"strike": {"spread_bp": strike}, "option_type": kind, "premium_bp": premium}
                for strike, kind, premium in (
                    (100, "receiver", 25),
                    (125, "payer", 72),
                    (160, "payer", 29),
                )
            ],
        },
    ),
)

_HISTORY = [
    {
        "date": str(date(2026, 1, 2) + timedelta(weeks=week)),
        "spread_bp": round(95 + 14 * math.sin(week / 4) + 4 * math.sin(week**2), 1),
    }
    for week in range(50)
]
INTENSITY_FITS = named(
    cds_quotes=(
        "CIR from CDS quotes",
        {"fit": "cds_quotes", "curve": ALPHA, "fixed": {"sigma": 0.1}},
    ),
    option_quotes=(
        "CIR++ from option volatilities",
        {
            "fit": "option_quotes",
            "curve": ALPHA,
            "fixed": {"theta": 0.012, "initial_intensity": 0.007},
            "quotes": [
                {
                    "expiry": expiry,
                    "maturity": "2031-12-20",
                    "strike": {"spread_bp": strike},
                    "volatility": volatility,
                }
                for expiry, strike, volatility in (
                    ("2027-06-16", 120, 0.36),
                    ("2027-12-15", 130, 0.35),
                    ("2028-12-20", 145, 0.33),
                )
            ],
        },
    ),
    spread_history=(
        "CIR from a year of weekly spreads",
        {"fit": "spread_history", "history": _HISTORY},
    ),
)

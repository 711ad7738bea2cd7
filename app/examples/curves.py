"""Curves, from each form of input."""

from app.examples.parts import (
    ALPHA,
    CIR,
    HY_47_AFTER_A_DEFAULT,
    IG_47,
    SOFR,
    curve_with,
    named,
    quoted_spread,
)

_DISTRESSED_QUOTES = [
    {"tenor": "1Y", "upfront_pct": 22, "coupon_bp": 500},
    {"tenor": "5Y", "price": 52, "coupon_bp": 500},
]
_BONDS = [
    {"maturity": "2028-11-15", "coupon_rate": 0.05, "clean_price": 100.4},
    {"maturity": "2031-11-15", "coupon_rate": 0.06, "clean_price": 102.1},
]
_AUCTIONED = {"date": "2026-11-05", "auction_date": "2026-12-02", "recovery": 0.2}

CURVES = named(
    one_quote=("One quoted spread, which makes a flat curve", curve_with(quoted_spread(100, 150))),
    par_spreads=("Par spreads on a SOFR curve", ALPHA | {"discount": SOFR}),
    distressed=(
        "A distressed name, quoted in points",
        curve_with({"quotes": _DISTRESSED_QUOTES}, recovery=0.25),
    ),
    index=("An index by name", IG_47),
    index_after_a_default=("An index after a default, from its price", HY_47_AFTER_A_DEFAULT),
    index_after_an_auction=(
        "A default whose auction came later, for trades done between the two",
        HY_47_AFTER_A_DEFAULT | {"index": {"name": "CDX.NA.HY.47", "defaults": [_AUCTIONED]}},
    ),
    calendars=(
        "Named calendars, and zero rates by tenor",
        ALPHA
        | {
            "calendars": ["new_york", "london", "tokyo"],
            "discount": {
                "zero_rates": [{"tenor": "1Y", "rate": 0.036}, {"tenor": "10Y", "rate": 0.039}],
                "compounding": "annual",
                "day_count": "ACT/360",
            },
        },
    ),
    bonds=("Implied by bond prices", curve_with({"bonds": _BONDS})),
    cir_and_vasicek=(
        "CIR intensity and Vasicek rates",
        CIR
        | {
            "discount": {
                "vasicek": {
                    "mean_reversion": 0.3,
                    "long_run_rate": 0.04,
                    "volatility": 0.01,
                    "initial_rate": 0.037,
                }
            }
        },
    ),
)

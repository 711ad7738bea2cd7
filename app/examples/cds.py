"""CDS, their par spreads, and bonds."""

from app.examples.parts import (
    ALPHA,
    BOND,
    CIR,
    FIVE_YEARS,
    HY_47_AFTER_A_DEFAULT,
    SOFR,
    curve_with,
    named,
    quoted_spread,
)

_OLD_CDS = {"tenor": "5Y", "coupon_bp": 100, "trade_date": "2024-06-03", "traded_upfront_pct": 1.2}
_DEFAULTED = curve_with({"defaulted": {"date": "2026-12-01", "recovery": 0.26}})

CDS = named(
    upfront=(
        "Quoted spread to upfront",
        {**FIVE_YEARS, "curve": curve_with(quoted_spread(100, 150))},
    ),
    index=("An index trade, with its risk", {"curve": HY_47_AFTER_A_DEFAULT, "risk": True}),
    on_sofr=(
        "The same on a SOFR curve",
        {**FIVE_YEARS, "curve": curve_with(quoted_spread(100, 150), discount=SOFR)},
    ),
    risk=(
        "Sold protection, with risk and cash flows",
        {
            "curve": ALPHA,
            **FIVE_YEARS,
            "notional": 25_000_000,
            "side": "sell",
            "risk": True,
            "cashflows": True,
        },
    ),
    since_trade=("An old trade, with its profit since then", _OLD_CDS | {"curve": ALPHA}),
    traded_spread=(
        "An index trade from its traded spread, across a default",
        {"curve": HY_47_AFTER_A_DEFAULT, "trade_date": "2026-10-15", "traded_spread_bp": 345},
    ),
    defaulted=("What it settles for after a default", _OLD_CDS | {"curve": _DEFAULTED}),
    forward=(
        "A forward CDS with a fixed recovery",
        {"curve": ALPHA, **FIVE_YEARS, "forward_start": "2027-06-21", "fixed_recovery": 0.25},
    ),
)

PAR_SPREADS = named(
    spot=("Between two quotes", {"curve": ALPHA, "tenor": "4Y"}),
    forward=(
        "Five years, a year forward",
        {"curve": ALPHA, "tenor": "5Y", "forward_start": "2027-12-20"},
    ),
)

BONDS = named(
    coupon=("A coupon bond on a CDS curve", {"curve": ALPHA, **BOND}),
    zero=(
        "A zero, with recovery of market value",
        {"curve": CIR, **BOND, "coupon_rate": 0, "recovery_of": "market"},
    ),
    since_trade=(
        "With its profit since it was bought",
        {"curve": ALPHA, **BOND, "trade_date": "2026-03-02", "traded_price": 101.5},
    ),
)

"""Invented requests that several tests share."""

CURVE = {
    "valuation_date": "2026-03-04",
    "discount": {
        "quotes": [
            {"instrument": "ois", "tenor": t, "rate": r} for t, r in (("1Y", 0.037), ("10Y", 0.04))
        ]
    },
    "credit": {
        "quotes": [
            {"tenor": t, "par_spread_bp": bp} for t, bp in (("1Y", 50), ("5Y", 120), ("10Y", 155))
        ]
    },
}
CDS = {"tenor": "5Y", "coupon_bp": 100}
BOND = {"maturity": "2031-01-15", "coupon_rate": 0.05}
BLACK = {"name": "black", "volatility": 0.5}
OPTION = {
    "option_type": "payer",
    "expiry": "2026-12-16",
    "maturity": "2031-06-20",
    "coupon_bp": 100,
    "strike": {"spread_bp": 140},
    "model": BLACK,
}


def moved(curve=CURVE, *, spreads_bp=0, times=1, rates=0, **fields):
    credit = [
        quote | {"par_spread_bp": quote["par_spread_bp"] * times + spreads_bp}
        for quote in curve["credit"]["quotes"]
    ]
    discount = [quote | {"rate": quote["rate"] + rates} for quote in curve["discount"]["quotes"]]
    return curve | {"credit": {"quotes": credit}, "discount": {"quotes": discount}} | fields

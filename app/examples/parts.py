"""The curves, terms and surfaces that the examples of several routes share."""

from typing import Any

Json = dict[str, Any]


def named(**examples: tuple[str, Json]) -> Json:
    """The curve goes last, so that the trade is what the page's edit box shows first."""
    return {
        name: {
            "summary": summary,
            "value": dict(sorted(value.items(), key=lambda field: field[0] == "curve")),
        }
        for name, (summary, value) in examples.items()
    }


def curve_with(credit: Json, **more: Any) -> Json:
    usual = {"valuation_date": "2026-12-18", "currency": "USD", "recovery": 0.4}
    return usual | {"discount": {"flat_rate": 0.037}, "credit": credit} | more


def par_spreads(**spreads: float) -> Json:
    return {"quotes": [{"tenor": tenor[1:], "par_spread_bp": bp} for tenor, bp in spreads.items()]}


def quoted_spread(coupon_bp: float, spread_bp: float) -> Json:
    return {"quotes": [{"tenor": "5Y", "quoted_spread_bp": spread_bp, "coupon_bp": coupon_bp}]}


def smile(*volatilities: float) -> Json:
    quotes = [
        {"strike": {"price": price}, "volatility": volatility}
        for price, volatility in enumerate(volatilities, start=105)
    ]
    return {"expiries": [{"expiry": "2027-03-17", "quotes": quotes}]}


_SOFR_RATES = {"1M": 0.0384, "6M": 0.0377, "1Y": 0.0371, "2Y": 0.0362, "5Y": 0.0368, "10Y": 0.0392}
SOFR = {"quotes": [{"instrument": "ois", "tenor": t, "rate": r} for t, r in _SOFR_RATES.items()]}
ALPHA = curve_with(par_spreads(_1Y=45, _3Y=80, _5Y=110, _7Y=130, _10Y=150))
IG = curve_with(quoted_spread(100, 58))
HY = curve_with(quoted_spread(500, 335), recovery=0.3)
IG_47 = {
    "valuation_date": "2026-12-18",
    "index": "CDX.NA.IG.47",
    "discount": {"flat_rate": 0.037},
    "credit": {"quotes": [{"tenor": "5Y", "quoted_spread_bp": 52}]},
}
HY_47_AFTER_A_DEFAULT = IG_47 | {
    "index": {"name": "CDX.NA.HY.47", "defaults": [{"date": "2026-11-05", "recovery": 0.2}]},
    "credit": {"quotes": [{"tenor": "5Y", "price": 107.2}]},
}
CIR = curve_with({"cir": {"kappa": 0.5, "theta": 0.02, "sigma": 0.08, "initial_intensity": 0.015}})

FIVE_YEARS = {"tenor": "5Y", "coupon_bp": 100}
BOND = {"maturity": "2031-11-15", "coupon_rate": 0.055}

BLACK = {"name": "black", "volatility": 0.5}
PAYER = {
    "option_type": "payer",
    "expiry": "2027-06-16",
    "maturity": "2031-12-20",
    "coupon_bp": 100,
}
SWAPTION = {**PAYER, "strike": {"spread_bp": 125}}
MARCH = {"expiry": "2027-03-17", "maturity": "2031-12-20"}
IG_PAYER = {"option_type": "payer", **MARCH, "coupon_bp": 100, "strike": {"spread_bp": 65}}
SHORTEST_PAYER = {
    "option_type": "payer",
    "expiry": "Mar27",
    "strike": {"spread_bp": 60},
    "model": {"name": "black", "volatility": 0.45},
}
HY_PAYER = {"option_type": "payer", "expiry": "Apr27", "strike": {"price": 105.5}}

_RUN = {
    "2027-03": {
        104: ([52, 67], [212, 227]),
        105: ([73, 88], [134, 149]),
        106: ([107, 122], [69, 84]),
    },
    "2027-06": {103: ([102, 122], [244, 264]), 105: ([167, 187], [113, 133])},
}
DEALERS_RUN = {
    "expiries": [
        {
            "expiry": expiry,
            "quotes": [
                {"strike": {"price": price}, "payer_bp": payer, "receiver_bp": receiver}
                for price, (payer, receiver) in quotes.items()
            ],
        }
        for expiry, quotes in _RUN.items()
    ]
}
ON_HY = {"curve": HY, "maturity": "2031-12-20", "coupon_bp": 500}
ON_THE_RUN = {"name": "surface", "surface": DEALERS_RUN}

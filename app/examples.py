"""The requests on the docs page. The quotes are invented, and a test runs every one."""

import math
from datetime import date, timedelta
from typing import Any

Json = dict[str, Any]


def _named(**examples: tuple[str, Json]) -> Json:
    """The curve goes last, so that the trade is what the page's edit box shows first."""
    return {
        name: {
            "summary": summary,
            "value": dict(sorted(value.items(), key=lambda field: field[0] == "curve")),
        }
        for name, (summary, value) in examples.items()
    }


def _curve(credit: Json, **more: Any) -> Json:
    usual = {"valuation_date": "2026-12-18", "currency": "USD", "recovery": 0.4}
    return usual | {"discount": {"flat_rate": 0.037}, "credit": credit} | more


def _par(**spreads: float) -> Json:
    return {"quotes": [{"tenor": tenor[1:], "par_spread_bp": bp} for tenor, bp in spreads.items()]}


def _quoted(coupon_bp: float, spread_bp: float) -> Json:
    return {"quotes": [{"tenor": "5Y", "quoted_spread_bp": spread_bp, "coupon_bp": coupon_bp}]}


_SOFR_RATES = {"1M": 0.0384, "6M": 0.0377, "1Y": 0.0371, "2Y": 0.0362, "5Y": 0.0368, "10Y": 0.0392}
_SOFR = {"quotes": [{"instrument": "ois", "tenor": t, "rate": r} for t, r in _SOFR_RATES.items()]}
_NAME = _curve(_par(_1Y=45, _3Y=80, _5Y=110, _7Y=130, _10Y=150))
_IG = _curve(_quoted(100, 58))
_HY = _curve(_quoted(500, 335), recovery=0.3)
_IG_47 = {
    "valuation_date": "2026-12-18",
    "index": "CDX.NA.IG.47",
    "discount": {"flat_rate": 0.037},
    "credit": {"quotes": [{"tenor": "5Y", "quoted_spread_bp": 52}]},
}
_HY_47_AFTER_A_DEFAULT = _IG_47 | {
    "index": {"name": "CDX.NA.HY.47", "defaults": [{"date": "2026-11-05", "recovery": 0.2}]},
    "credit": {"quotes": [{"tenor": "5Y", "price": 107.2}]},
}
_CIR = _curve({"cir": {"kappa": 0.5, "theta": 0.02, "sigma": 0.08, "initial_intensity": 0.015}})
_BLACK = {"name": "black", "volatility": 0.5}
_DISTRESSED_QUOTES = [
    {"tenor": "1Y", "upfront_pct": 22, "coupon_bp": 500},
    {"tenor": "5Y", "price": 52, "coupon_bp": 500},
]
_BONDS = [
    {"maturity": "2028-11-15", "coupon_rate": 0.05, "clean_price": 100.4},
    {"maturity": "2031-11-15", "coupon_rate": 0.06, "clean_price": 102.1},
]

CURVES = _named(
    par_spreads=("Par spreads on a SOFR curve", _NAME | {"discount": _SOFR}),
    distressed=(
        "A distressed name, quoted in points",
        _curve({"quotes": _DISTRESSED_QUOTES}, recovery=0.25),
    ),
    index=("An index by name", _IG_47),
    index_after_a_default=("An index after a default, from its price", _HY_47_AFTER_A_DEFAULT),
    calendars=(
        "Named calendars, and zero rates by tenor",
        _NAME
        | {
            "calendars": ["new_york", "london", "tokyo"],
            "discount": {
                "zero_rates": [{"tenor": "1Y", "rate": 0.036}, {"tenor": "10Y", "rate": 0.039}],
                "compounding": "annual",
                "day_count": "ACT/360",
            },
        },
    ),
    bonds=("Implied by bond prices", _curve({"bonds": _BONDS})),
    cir_and_vasicek=(
        "CIR intensity and Vasicek rates",
        _CIR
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

_FIVE_YEARS = {"tenor": "5Y", "coupon_bp": 100}
CDS = _named(
    upfront=(
        "Quoted spread to upfront",
        {**_FIVE_YEARS, "curve": _curve(_quoted(100, 150))},
    ),
    index=("An index trade, with its risk", {"curve": _HY_47_AFTER_A_DEFAULT, "risk": True}),
    on_sofr=(
        "The same on a SOFR curve",
        {**_FIVE_YEARS, "curve": _curve(_quoted(100, 150), discount=_SOFR)},
    ),
    risk=(
        "Sold protection, with risk and cash flows",
        {
            "curve": _NAME,
            **_FIVE_YEARS,
            "notional": 25_000_000,
            "side": "sell",
            "risk": True,
            "cashflows": True,
        },
    ),
)
PAR_SPREADS = _named(
    spot=("Between two quotes", {"curve": _NAME, "tenor": "4Y"}),
    forward=(
        "Five years, a year forward",
        {"curve": _NAME, "tenor": "5Y", "forward_start": "2027-12-20"},
    ),
)

_PAYER = {
    "option_type": "payer",
    "expiry": "2027-06-16",
    "maturity": "2031-12-20",
    "coupon_bp": 100,
}
_SWAPTION = {**_PAYER, "strike": {"spread_bp": 125}}
_EARLY = _SWAPTION | {"expiry": "2029-12-20"}
SWAPTIONS = _named(
    black=(
        "A payer with its Greeks",
        {"curve": _NAME, **_SWAPTION, "model": _BLACK, "greeks": True},
    ),
    upfront_strike=(
        "An upfront strike, with front-end protection",
        {
            "curve": _NAME,
            **_PAYER,
            "strike": {"upfront_pct": 1.0},
            "knock_out": False,
            "model": _BLACK,
        },
    ),
    sabr=(
        "A SABR smile",
        {
            "curve": _NAME,
            **_SWAPTION,
            "model": {"name": "sabr", "alpha": 0.5, "beta": 1, "rho": 0.5, "nu": 0.9},
        },
    ),
    ratings=(
        "Rating transitions",
        {
            "curve": _NAME,
            **_SWAPTION,
            "model": {
                "name": "rating_transition",
                "spreads_bp": [60, 110, 350],
                "probabilities": [0.1, 0.82, 0.08],
            },
        },
    ),
    bermudan=(
        "A Bermudan under CIR++",
        {
            "curve": _NAME,
            **_EARLY,
            "exercise": {"style": "bermudan", "dates": ["2027-12-20", "2028-12-20", "2029-12-20"]},
            "model": {
                "name": "cir_plus_plus",
                "kappa": 0.3,
                "theta": 0.012,
                "sigma": 0.1,
                "initial_intensity": 0.005,
            },
        },
    ),
    american=(
        "An American, by simulation",
        {
            "curve": _NAME,
            **_EARLY,
            "legs": "postponed",
            "exercise": {"style": "american", "first_date": "2027-06-21"},
            "model": {"name": "market_model", "volatility": 0.5, "seed": 1},
        },
    ),
)
SWAPTION_PREMIUMS = _named(
    black=("From a premium in bp", {"curve": _NAME, **_SWAPTION, "premium_bp": 55})
)

_MARCH = {"expiry": "2027-03-17", "maturity": "2031-12-20"}
_IG_PAYER = {"option_type": "payer", **_MARCH, "coupon_bp": 100, "strike": {"spread_bp": 65}}
_CONSTITUENTS = [
    {"name": name, "credit": _par(_5Y=spread), "recovery": recovery}
    for name, spread, recovery in (("ALPHA", 25, 0.4), ("BETA", 45, 0.4), ("GAMMA", 95, 0.25))
]
_SHORTEST_PAYER = {
    "option_type": "payer",
    "expiry": "Mar27",
    "strike": {"spread_bp": 60},
    "model": {"name": "black", "volatility": 0.45},
}
INDEX_OPTIONS = _named(
    by_name=("A payer on an index by name", {"curve": _IG_47, **_SHORTEST_PAYER}),
    investment_grade=(
        "Spread strike, spread volatility",
        {"curve": _IG, **_IG_PAYER, "model": _BLACK, "greeks": True},
    ),
    dealers_terms=(
        "A put by month, on a forward given as a spread",
        {
            "curve": _HY,
            **_IG_PAYER,
            "option_type": "put",
            "expiry": "Mar27",
            "coupon_bp": 500,
            "strike": {"price": 105},
            "at_the_money_spread_bp": 350,
            "model": _BLACK,
        },
    ),
    high_yield=(
        "Price strike, price volatility, one default since the trade",
        {
            "curve": _HY,
            **_IG_PAYER,
            "coupon_bp": 500,
            "strike": {"price": 105},
            "method": "forward_price",
            "index": {"names": 99, "factor": 0.99, "factor_at_trade": 1, "realised_loss_pct": 0.72},
            "model": {"name": "black", "volatility": 0.07},
        },
    ),
    copula=(
        "The copula, with a skew",
        {
            "curve": _IG,
            **_IG_PAYER,
            "method": "copula",
            "correlation": 0.3,
            "model": {"name": "displaced_diffusion", "volatility": 0.5, "beta": 1.5},
        },
    ),
    constituents=(
        "The copula on the names' own curves",
        {
            "curve": _IG,
            **_IG_PAYER,
            "method": "copula",
            "correlation": 0.3,
            "constituents": _CONSTITUENTS,
            "model": _BLACK,
        },
    ),
)
INDEX_PREMIUMS = _named(
    pedersen=("From a premium in bp", {"curve": _IG, **_IG_PAYER, "premium_bp": 21})
)

_SMILE = {50: 0.4, 55: 0.42, 60: 0.46, 70: 0.55, 80: 0.63, 100: 0.76}
SMILES = _named(
    sabr=(
        "SABR on an index's quoted volatilities",
        {
            "curve": _IG,
            **_MARCH,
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
            "curve": _NAME,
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
INTENSITY_FITS = _named(
    cds_quotes=(
        "CIR from CDS quotes",
        {"fit": "cds_quotes", "curve": _NAME, "fixed": {"sigma": 0.1}},
    ),
    option_quotes=(
        "CIR++ from option volatilities",
        {
            "fit": "option_quotes",
            "curve": _NAME,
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

_BOND = {"maturity": "2031-11-15", "coupon_rate": 0.055}
BONDS = _named(
    coupon=("A coupon bond on a CDS curve", {"curve": _NAME, **_BOND}),
    zero=(
        "A zero, with recovery of market value",
        {"curve": _CIR, **_BOND, "coupon_rate": 0, "recovery_of": "market"},
    ),
)
INTENSITY_OPTIONS = _named(
    call=(
        "A three-year call",
        {"curve": _CIR, "option_type": "call", "expiry": "2029-12-18", "strike": 0.02},
    )
)

_BOOK = {
    "curves": {"ALPHA": _NAME, "IG": _IG},
    "trades": [
        {"id": "T1", "kind": "cds", "curve": "ALPHA", **_FIVE_YEARS},
        {"id": "T2", "kind": "bond", "curve": "ALPHA", **_BOND},
        {
            "id": "T3",
            "kind": "swaption",
            "curve": "ALPHA",
            **_SWAPTION,
            "side": "sell",
            "model": _BLACK,
        },
        {"id": "T4", "kind": "index_swaption", "curve": "IG", **_IG_PAYER, "model": _BLACK},
    ],
}
_SCENARIOS = [
    {"name": "sell-off", "spreads": [{"relative": 0.5}], "volatility": 0.1, "rates_bp": -25},
    {"name": "ALPHA +100", "spreads": [{"absolute_bp": 100, "curves": ["ALPHA"]}]},
    {"name": "ALPHA defaults", "defaults": ["ALPHA"], "recovery": -0.1},
]
_BASKET = {"coupon_bp": 100, "constituents": [{"curve": "ALPHA"}, {"curve": "BETA"}]}
_BASKET_AND_HEDGE = {
    "curves": {
        "ALPHA": _NAME,
        "BETA": _curve(_par(_5Y=50)),
        "BASKET": _curve(_quoted(100, 78), index=_BASKET),
    },
    "trades": [
        {"id": "T1", "kind": "cds", "curve": "BASKET", "tenor": "5Y", "side": "sell"},
        {"id": "T2", "kind": "cds", "curve": "ALPHA", **_FIVE_YEARS, "notional": 5e6},
    ],
    "risk_by_name": True,
    "scenarios": [{"name": "ALPHA defaults", "defaults": [{"name": "ALPHA", "recovery": 0.25}]}],
}
_TWIST = {
    "name": "flatter",
    "spreads": [{"absolute_bp": {"1Y": 30, "10Y": 5}}],
    "rates": [{"absolute_bp": {"2Y": -25, "10Y": 10}, "currencies": ["USD"]}],
    "volatility": [{"relative": 0.2}],
}
BOOKS = _named(
    risk=("A mixed book, with risk", _BOOK | {"risk": True}),
    scenarios=("The same book under three scenarios", _BOOK | {"scenarios": _SCENARIOS}),
    by_name=("An index netted with one of its names", _BASKET_AND_HEDGE),
    by_tenor=("Shocks by tenor, by currency and relative", _BOOK | {"scenarios": [_TWIST]}),
)

_ONE_CDS = {
    "curves": {"ALPHA": _curve(_par(_1Y=45, _5Y=110))},
    "trades": [{"id": "1", "kind": "cds", "curve": "ALPHA", "tenor": "5Y", "coupon_bp": 100}],
}
_DAYS = [f"2026-12-{day}" for day in (11, 14, 15, 16, 17, 18)]
_FIVE_YEARS = {"5Y": [104, 109, 106, 114, 112, 110]}
VALUE_AT_RISK = _named(
    spreads=(
        "One CDS, over five days",
        _ONE_CDS
        | {"confidence": 0.8, "history": {"dates": _DAYS, "spreads_bp": {"ALPHA": _FIVE_YEARS}}},
    ),
    with_rates=(
        "Absolute changes by tenor, and rates",
        _ONE_CDS
        | {
            "confidence": 0.6,
            "spread_changes": "absolute",
            "history": {
                "dates": _DAYS,
                "spreads_bp": {"ALPHA": {"1Y": [41, 44, 42, 49, 47, 45], **_FIVE_YEARS}},
                "rates": {"USD": {"5Y": [0.0362, 0.0365, 0.0371, 0.0366, 0.0368, 0.037]}},
            },
        },
    ),
)


_RUN = {
    "2027-03": {
        105: ([52, 67], [212, 227]),
        106: ([73, 88], [134, 149]),
        107: ([107, 122], [69, 84]),
    },
    "2027-06": {104: ([98, 118], [253, 273]), 106: ([160, 180], [119, 139])},
}
_DEALERS_RUN = {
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
_ON_HY = {"curve": _HY, "maturity": "2031-12-20", "coupon_bp": 500}
_ON_THE_RUN = {"name": "surface", "surface": _DEALERS_RUN}


def _smile(*volatilities: float) -> Json:
    quotes = [
        {"strike": {"price": price}, "volatility": volatility}
        for price, volatility in enumerate(volatilities, start=105)
    ]
    return {"expiries": [{"expiry": "2027-03-17", "quotes": quotes}]}


SURFACES = _named(
    volatilities=("Volatilities by strike", _ON_HY | {"surface": _smile(0.52, 0.46, 0.4)}),
    dealers_run=("A dealer's run, with bids and asks", _ON_HY | {"surface": _DEALERS_RUN}),
    repair=(
        "A negative butterfly, repaired",
        _ON_HY | {"surface": _smile(0.52, 0.51, 0.4, 0.36), "repair": True},
    ),
)
_GRID = {"expiries": ["Mar27", "Apr27"], "strikes": [{"price": each} for each in (104, 105.5, 107)]}
GRIDS = _named(
    one_volatility=("At one volatility", _ON_HY | _GRID | {"model": _BLACK}),
    surface=("From a dealer's run", _ON_HY | _GRID | {"model": _ON_THE_RUN}),
)
_HY_PAYER = {"option_type": "payer", "expiry": "Apr27", "strike": {"price": 105.5}}
INDEX_OPTIONS |= _named(
    surface=("From a dealer's run", _ON_HY | _HY_PAYER | {"model": _ON_THE_RUN, "greeks": True})
)
BOOKS |= _named(
    surfaces=(
        "An option that takes its curve's surface",
        {
            "curves": {"HY": _HY},
            "surfaces": {"HY": _DEALERS_RUN},
            "trades": [_ON_HY | _HY_PAYER | {"id": "1", "kind": "index_swaption", "curve": "HY"}],
            "risk": True,
        },
    )
)


_OLD_CDS = {"tenor": "5Y", "coupon_bp": 100, "trade_date": "2024-06-03", "traded_upfront_pct": 1.2}
_DEFAULTED = _curve({"defaulted": {"date": "2026-12-01", "recovery": 0.26}})
CDS |= _named(
    since_trade=("An old trade, with its profit since then", _OLD_CDS | {"curve": _NAME}),
    defaulted=("What it settles for after a default", _OLD_CDS | {"curve": _DEFAULTED}),
)
_LATER = [
    {"name": "weekend", "days": 3},
    {"name": "carry and roll-down", "days": 90, "roll_down": True},
]
BOOKS |= _named(days=("A weekend, and a quarter's roll-down", _BOOK | {"scenarios": _LATER}))

_MONDAY = {"valuation_date": "2026-12-21"}
_HY_CALM, _HY_NERVOUS = _smile(0.52, 0.46, 0.4), _smile(0.56, 0.5, 0.45)
EXPLAIN = _named(
    one_cds=(
        "A CDS over a weekend",
        {
            "trades": [{"id": "1", "kind": "cds", "curve": "IG", "side": "sell"}],
            "before": {"curves": {"IG": _IG_47}},
            "after": {"curves": {"IG": _IG_47 | _MONDAY | {"credit": _quoted(100, 55)}}},
        },
    ),
    hedged_option=(
        "A payer and its hedge, as spreads and volatility rise",
        {
            "trades": [
                _ON_HY | _HY_PAYER | {"id": "payer", "kind": "index_swaption", "curve": "HY"},
                _ON_HY
                | {"id": "hedge", "kind": "cds", "curve": "HY", "side": "sell", "notional": 4e6},
            ],
            "before": {"curves": {"HY": _HY}, "surfaces": {"HY": _HY_CALM}},
            "after": {
                "curves": {"HY": _HY | _MONDAY | {"credit": _quoted(500, 350)}},
                "surfaces": {"HY": _HY_NERVOUS},
            },
        },
    ),
)

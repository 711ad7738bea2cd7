"""Invented requests, whose answers each release records. Add to them; never change one."""

import math
from datetime import date, timedelta


def curve(credit, **more):
    return {
        "valuation_date": "2026-12-18",
        "discount": {"flat_rate": 0.037},
        "credit": credit,
    } | more


def par(*spreads, tenors=("1Y", "5Y", "10Y")):
    return {"quotes": [{"tenor": t, "par_spread_bp": bp} for t, bp in zip(tenors, spreads)]}


def five_years(**quote):
    return {"quotes": [{"tenor": "5Y", **quote}]}


def rates(*quotes, **more):
    return {"quotes": [dict(zip(("instrument", "tenor", "rate"), each)) for each in quotes], **more}


def dated(field, *values):
    return [{"date": day, field: each} for day, each in zip(("2028-01-14", "2033-06-15"), values)]


PAR = par(45, 110, 150)
OIS = rates(("ois", "5Y", 0.0368), ("ois", "1W", 0.0384), ("ois", "12M", 0.0371))
SWAPS = rates(("deposit", "6M", 0.03), ("swap", "2Y", 0.031), ("swap", "10Y", 0.035))
CONVENTIONS = {
    "spot_lag_days": 1,
    "deposit_day_count": "ACT/365F",
    "fixed_day_count": "30/360",
    "fixed_period_months": 3,
}
VASICEK = {"mean_reversion": 0.3, "long_run_rate": 0.04, "volatility": 0.01, "initial_rate": 0.037}
CIR = {"kappa": 0.5, "theta": 0.02, "sigma": 0.08, "initial_intensity": 0.015}
BOND = {"maturity": "2031-11-15", "coupon_rate": 0.055}
BONDS = [
    BOND | {"clean_price": 101.2},
    {"maturity": "2028-11-15", "coupon_rate": 0.05, "clean_price": 100.4}
    | {"frequency": 1, "day_count": "ACT/ACT"},
]
NAME = curve(PAR, discount=OIS)
IG = curve(five_years(quoted_spread_bp=58, coupon_bp=100))
HY = curve(five_years(quoted_spread_bp=335, coupon_bp=500), recovery=0.3)
POINTS = curve(five_years(upfront_pct=22, coupon_bp=500), recovery=0.25)
ARBITRAGE = par(800, 100)

CURVES = {
    "par spreads": curve(PAR),
    "quoted spread": IG,
    "upfront-quoted": POINTS,
    "upfront-quoted as a price": curve(five_years(price=97.5, coupon_bp=100)),
    "dated quote": curve({"quotes": [{"maturity": "2030-06-20", "par_spread_bp": 90}]}),
    "floored": curve(ARBITRAGE | {"on_negative_hazard": "floor"}),
    "flat hazard": curve({"flat_hazard_rate": 0.02}),
    "survival probabilities": curve({"survival_probabilities": dated("value", 0.99, 0.88)}),
    "bonds": curve({"bonds": BONDS}),
    "bonds at riskless value": curve({"bonds": BONDS, "claim": "no_default_value"}),
    "cir": curve({"cir": CIR}),
    "ois": NAME,
    "swaps": curve(PAR, discount=SWAPS),
    "own conventions": curve(PAR, discount=SWAPS | {"conventions": CONVENTIONS}, currency="SEK"),
    "zero rates": curve(PAR, discount={"zero_rates": dated("rate", -0.002, 0.03)}),
    "discount factors": curve(PAR, discount={"discount_factors": dated("value", 0.96, 0.78)}),
    "vasicek": curve(PAR, discount={"vasicek": VASICEK}),
    "holidays": curve(PAR, coupon_holidays=["2027-09-20", "2027-03-22"]),
    "no holidays in JPY": curve(PAR, currency="JPY", coupon_holidays=[]),
    **{
        f"ois in {currency}": curve(PAR, discount=OIS, currency=currency, recovery=0.35)
        for currency in ("EUR", "GBP", "JPY", "CHF", "AUD")
    },
    "swaps in EUR": curve(PAR, discount=SWAPS, currency="EUR"),
}

CDS = {"tenor": "5Y", "coupon_bp": 100}
BLACK = {"name": "black", "volatility": 0.5}
JUMPS = {"jump_intensity": 0.4, "jump_mean": 0.3, "jump_volatility": 0.2}
RATINGS = {"name": "rating_transition", "spreads_bp": [60, 110, 350]}
SABR = {"name": "sabr", "alpha": 0.5, "beta": 1, "rho": 0.5, "nu": 0.9}
SPREAD_MODELS = {
    "black": BLACK,
    "displaced": {"name": "displaced_diffusion", "volatility": 0.5, "beta": 1.5},
    "jumps": {"name": "jump_diffusion", "volatility": 0.4, **JUMPS},
    "ratings": RATINGS | {"probabilities": [0.1, 0.82, 0.08]},
    "generator": RATINGS
    | {"generator": [[-0.2, 0.2, 0], [0.1, -0.3, 0.2], [0, 0.3, -0.3]], "current_rating": 1},
    "sabr": SABR,
    "heston": {"name": "heston", "initial_variance": 0.25, "kappa": 1, "theta": 0.3}
    | {"sigma": 0.6, "rho": 0.4},
}
CIR_PLUS_PLUS = {"name": "cir_plus_plus", **CIR, "theta": 0.008, "initial_intensity": 0.005}
SIMULATED = {"name": "market_model", "volatility": 0.5, "paths": 2000}
TERMS = {"option_type": "payer", "expiry": "2027-06-16", "maturity": "2031-12-20", "coupon_bp": 100}
SWAPTION = TERMS | {"strike": {"spread_bp": 125}, "model": BLACK}
UPFRONT_STRIKE = {"strike": {"upfront_pct": 1}}
BERMUDAN = {"expiry": "2028-12-20"} | {
    "exercise": {"style": "bermudan", "dates": ["2027-12-20", "2028-12-20"]}
}
AMERICAN = {"exercise": {"style": "american", "first_date": "2027-03-22"}}
POSTPONED = {"legs": "postponed", "model": SIMULATED}
SWAPTIONS = {
    **{name: {"model": model, "greeks": True} for name, model in SPREAD_MODELS.items()},
    **{
        f"{name}, upfront strike": {"model": m, **UPFRONT_STRIKE}
        for name, m in SPREAD_MODELS.items()
    },
    "sold receiver": {"option_type": "receiver", "side": "sell", "notional": 3e6},
    "straddle": {"option_type": "straddle", "knock_out": False, "greeks": True},
    "tenor": {"maturity": None, "tenor": "5Y", "coupon_bp": None},
    "price strike": {"strike": {"price": 99}, "legs": "no_default_accrual"},
    "martin": UPFRONT_STRIKE | {"annuity_function": "martin", "parity_repair": "epsilon"},
    "no repair": UPFRONT_STRIKE | {"parity_repair": "none", "exercise": {"style": "european"}},
    "upfront-quoted": {"curve": POINTS, "coupon_bp": 500, "greeks": True}
    | {"strike": {"upfront_pct": 20}},
    "discount factors": {"curve": CURVES["discount factors"], "greeks": True},
    "cir++": {"model": CIR_PLUS_PLUS, "greeks": True},
    "cir++ bermudan": {"model": CIR_PLUS_PLUS, **BERMUDAN},
    "cir++ american": {"model": CIR_PLUS_PLUS, **AMERICAN},
    "market model": POSTPONED,
    "market model bermudan": POSTPONED
    | BERMUDAN
    | {"model": SIMULATED | {"seed": 7, "correlation_decay": 0.1}},
    "short simulated american": POSTPONED | AMERICAN,
    "long simulated american": POSTPONED
    | AMERICAN
    | {"expiry": "2035-12-20", "maturity": "2036-12-20"}
    | {"model": SIMULATED | {"volatility": 0.25, "paths": 500}},
    "volatility in percent": {"model": BLACK | {"volatility": 4}},
    "sabr past its range": {"model": SABR | {"nu": 2}},
    "strike near the loss": {"strike": {"upfront_pct": 58}},
    "negative shift": {"model": CIR_PLUS_PLUS | {"initial_intensity": 0.05}},
}

INDEX_OPTION = TERMS | {"strike": {"spread_bp": 65}, "model": BLACK}
METHODS = {
    "pedersen": {},
    "adjusted_forward": {"method": "adjusted_forward"},
    "copula": {"method": "copula", "correlation": 0.3, "index": {"names": 12}},
    "forward_price": {"method": "forward_price", "model": BLACK | {"volatility": 0.02}},
}
ONE_LOST = {"names": 24, "factor": 0.96, "factor_at_trade": 1, "realised_loss_pct": 2.8}
CONSTITUENTS = [
    {"name": "ALPHA", "credit": five_years(par_spread_bp=25)},
    {"name": "BETA", "credit": {"flat_hazard_rate": 0.008}, "weight": 2},
    {"name": "GAMMA", "credit": five_years(par_spread_bp=95), "recovery": 0.25},
]
ON_NAMES = {"method": "copula", "correlation": 0.3, "constituents": CONSTITUENTS}
HIGH_YIELD = {"curve": HY, "coupon_bp": 500, "strike": {"price": 103}}
INDEX_OPTIONS = {
    **{name: method | {"greeks": True} for name, method in METHODS.items()},
    **{
        f"{name} after defaults": m | HIGH_YIELD | {"index": ONE_LOST}
        for name, m in METHODS.items()
    },
    **{
        f"{name} model": {"method": "adjusted_forward", "model": model, "option_type": "receiver"}
        for name, model in SPREAD_MODELS.items()
    },
    "given forward": HIGH_YIELD | {"forward_price": 104, "greeks": True, "side": "sell"},
    "constituents": ON_NAMES | {"greeks": True},
    "constituents under pedersen": {"constituents": CONSTITUENTS},
    "loss without a factor": {"index": {"realised_loss_pct": 1}},
}

TRADES = [
    {"id": "T1", "kind": "cds", "curve": "ALPHA", **CDS},
    {"id": 2, "kind": "cds", "curve": "EURO", **CDS, "tenor": "3Y", "side": "sell"},
    {"id": "T3", "kind": "bond", "curve": "ALPHA", **BOND},
    {"id": "T4", "kind": "swaption", "curve": "ALPHA", **SWAPTION, "side": "sell"},
    {"id": "T5", "kind": "swaption", "curve": "ALPHA", **SWAPTION, "knock_out": False},
    {"id": "T6", "kind": "index_swaption", "curve": "IG", **INDEX_OPTION},
]
BOOK = {"curves": {"ALPHA": NAME, "IG": IG, "EURO": CURVES["ois in EUR"]}, "trades": TRADES}
SCENARIOS = [
    {"name": "sell-off", "spreads": [{"relative": 0.5}], "volatility": 0.1, "rates_bp": -25},
    {"name": "one name", "spreads": [{"absolute_bp": 100, "curves": ["ALPHA"]}]},
    {"name": "default", "defaults": ["ALPHA"], "recovery": -0.1},
    {"name": "recovery", "recovery": 0.05},
]
ON_CONSTITUENTS = BOOK | {"trades": [TRADES[0], TRADES[5] | ON_NAMES]}
BOOKS = {
    "plain": BOOK,
    "with risk": BOOK | {"risk": True},
    "under scenarios": BOOK | {"scenarios": SCENARIOS},
    "upfront-quoted": {"curves": {"ALPHA": POINTS}, "trades": TRADES[:1], "risk": True}
    | {"scenarios": SCENARIOS},
    "with constituents": ON_CONSTITUENTS | {"scenarios": SCENARIOS[:2]},
    "with a constituent's default": ON_CONSTITUENTS | {"scenarios": SCENARIOS[2:3]},
    "with a failing scenario": BOOK | {"scenarios": [{"name": "calm", "volatility": -0.6}]},
    "with failing trades": {
        "curves": {
            "ALPHA": NAME,
            "BAD": curve(ARBITRAGE),
            "OLD": IG | {"valuation_date": "2026-12-17"},
        },
        "trades": [
            TRADES[0],
            TRADES[0] | {"curve": "OLD"},
            TRADES[0] | {"id": "no curve", "curve": "NONE"},
            TRADES[0] | {"id": "bad curve", "curve": "BAD"},
            TRADES[0] | {"id": "bad field", "notional": "much"},
            TRADES[2] | {"id": "matured", "maturity": "2020-01-15"},
            TRADES[3] | {"id": "expired", "expiry": "2026-01-15"},
        ],
        "scenarios": SCENARIOS[:1],
    },
}

SMILE = {"curve": NAME, "expiry": "2027-06-16", "maturity": "2031-12-20"} | {
    "quotes": [
        {"strike": {"spread_bp": strike}, "volatility": volatility}
        for strike, volatility in ((90, 0.44), (110, 0.47), (125, 0.5), (160, 0.57), (200, 0.63))
    ]
}
HISTORY = [
    (
        date(2026, 1, 2) + timedelta(weeks=week),
        round(95 + 14 * math.sin(week / 4) + 4 * math.sin(week**2), 1),
    )
    for week in range(50)
]
SMILE_MODELS = [
    {"name": "sabr"},
    {"name": "displaced_diffusion"},
    {"name": "jump_diffusion", "jump_intensity": 0.4, "jump_volatility": 0.2},
    {"name": "heston", "kappa": 1, "theta": 0.3, "rho": 0.6},
]
INTENSITY_FITS = {
    "cds_quotes": {"curve": NAME, "fixed": {"sigma": 0.1, "kappa": 0.2}},
    "option_quotes": {
        "curve": NAME,
        "fixed": {"kappa": 0.3, "theta": 0.008, "initial_intensity": 0.005},
        "quotes": [TERMS | {"strike": {"spread_bp": 125}, "volatility": 0.3}],
    },
    "spread_history": {"history": [{"date": str(day), "spread_bp": bp} for day, bp in HISTORY]},
}


def _given(request):
    return {field: value for field, value in request.items() if value is not None}


def _posts():
    for name, each in CURVES.items():
        yield f"curve {name}", "/curves/bootstrap", each
        yield f"cds on {name}", "/cds/price", CDS | {"curve": each, "risk": True}
    cds, bond = CDS | {"curve": NAME}, BOND | {"curve": NAME}
    yield "curve at dates", "/curves/bootstrap?dates=2027-06-01&dates=2040-01-01", NAME
    yield "cds cash flows", "/cds/price", cds | {"tenor": "1Y", "cashflows": True, "side": "sell"}
    yield "cds accrual start", "/cds/price", cds | {"accrual_start": "2026-11-02", "notional": 5e6}
    for legs in ("standard", "no_default_accrual", "postponed"):
        yield f"cds {legs}", "/cds/price", cds | {"legs": legs}
        forward = {"curve": NAME, "tenor": "5Y", "forward_start": "2027-12-20", "legs": legs}
        yield f"forward {legs}", "/cds/par-spread", forward
    yield "par spread", "/cds/par-spread", {"curve": NAME, "maturity": "2030-06-20"}
    yield "bond", "/bond/price", bond | {"risk": True}
    yield "bond upfront-quoted", "/bond/price", bond | {"risk": True, "curve": POINTS}
    yield "bond market value", "/bond/price", bond | {"recovery_of": "market", "side": "sell"}
    for claim in ("face", "face_plus_accrued", "no_default_value"):
        terms = {"claim": claim, "frequency": 4, "day_count": "ACT/360"}
        yield f"bond {claim}", "/bond/price", bond | terms
    for kind in ("call", "put"):
        terms = {
            "curve": CURVES["cir"],
            "option_type": kind,
            "expiry": "2029-12-18",
            "strike": 0.02,
        }
        yield f"intensity {kind}", "/intensity-option/price", terms
    for name, each in SWAPTIONS.items():
        yield f"swaption {name}", "/swaption/price", _given(SWAPTION | {"curve": NAME} | each)
    for name, each in INDEX_OPTIONS.items():
        yield f"index {name}", "/index-swaption/price", INDEX_OPTION | {"curve": IG} | each
    quoted = _given(SWAPTION | {"curve": NAME, "model": None})
    route = "/swaption/implied-volatility"
    yield "implied", route, quoted | {"premium_bp": 55}
    for shape in (
        {"name": "displaced_diffusion", "beta": 1.5},
        {"name": "jump_diffusion", **JUMPS},
    ):
        yield f"implied {shape['name']}", route, quoted | {"premium": 75_000, "model": shape}
    yield "premium out of range", route, quoted | {"premium_bp": 5000}
    for name, method in METHODS.items():
        request = _given(INDEX_OPTION | method | {"curve": IG, "model": None, "premium_bp": 45})
        yield f"implied {name}", "/index-swaption/implied-volatility", request
    for name, each in BOOKS.items():
        yield f"book {name}", "/portfolio/price", each

    route = "/volatility/calibrate"
    for model in SMILE_MODELS:
        yield f"fit {model['name']}", route, SMILE | {"model": model}
    index = {"underlying": "index", "quoted_method": "pedersen", "coupon_bp": 100}
    yield "fit an index", route, SMILE | index | {"model": {"name": "sabr"}}
    for name, each in INTENSITY_FITS.items():
        yield f"fit {name}", "/intensity/calibrate", each | {"fit": name}

    route = "/curves/bootstrap"
    yield "negative hazard", route, curve(ARBITRAGE)
    yield "quote unreachable", route, curve(five_years(upfront_pct=90, coupon_bp=100))
    yield "recovery in percent", route, curve(PAR, recovery=40)
    yield "spread as a decimal", route, curve(par(0.01))
    yield "unknown field", "/cds/price", cds | {"colour": "red"}
    yield "matured cds", "/cds/price", {"curve": NAME, "maturity": "2020-06-20", "coupon_bp": 100}
    yield "unknown id", "/cds/price", cds | {"curve": "v1-" + "0" * 32}
    yield (
        "unknown label",
        "/portfolio/price",
        BOOK | {"scenarios": [{"name": "x", "defaults": ["Z"]}]},
    )


POSTS = {name: (route, body) for name, route, body in _posts()}

# Requests made for a warning. Only its code is recorded, since their figures are ill-conditioned.
_TREND = [
    {"date": str(day), "spread_bp": 60 * 1.03**i + i % 2} for i, (day, _) in enumerate(HISTORY)
]
WARNED = {
    "coarse steps": (
        "/swaption/price",
        SWAPTION | POSTPONED | BERMUDAN | {"curve": NAME, "model": SIMULATED | {"volatility": 2.5}},
    ),
    "no day left for theta": (
        "/swaption/price",
        SWAPTION | {"curve": NAME, "expiry": "2026-12-18", "greeks": True},
    ),
    "sigma from cds": (
        "/intensity/calibrate",
        {"fit": "cds_quotes", "curve": NAME, "fixed": {"kappa": 0.2}},
    ),
    "a trend": ("/intensity/calibrate", {"fit": "spread_history", "history": _TREND}),
    "nearly an arbitrage": ("/cds/price", CDS | {"curve": curve(par(800, 182.3)), "risk": True}),
}

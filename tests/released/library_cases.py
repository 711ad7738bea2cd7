"""What a Python program sees, through the names in `pricing.__all__` alone."""

from dataclasses import dataclass, replace
from datetime import date
from functools import partial

import pricing
from tests.released.requests import CIR, HISTORY, JUMPS, VASICEK

TODAY, EXPIRY, MATURITY = date(2026, 12, 18), date(2027, 6, 16), date(2031, 12, 20)
LATER = [date(2028, 1, 14), date(2033, 6, 15)]


@dataclass(frozen=True, kw_only=True)
class UsersModel(pricing.SpreadModel):
    """A model of a user's own, written as the released manual says."""

    volatility: float

    def _time_values(self, forwards, strikes, expiry):
        return pricing.Black(volatility=2 * self.volatility).time_values(forwards, strikes, expiry)

    def with_volatility_moved(self, change, *, forward, expiry):
        return replace(self, volatility=self.volatility + change)


def market(credit=None, discount=None, **more):
    return pricing.build_market(
        valuation_date=TODAY,
        discount=discount or pricing.FlatRate(0.037),
        credit=credit or par(0.0045, 0.011),
        **more,
    )


def par(*spreads, **more):
    quotes = [pricing.ParSpread(maturity=t, spread=s) for t, s in zip(("1Y", "5Y"), spreads)]
    return pricing.CdsQuotes(quotes=quotes, **more)


def upfront(points):
    return pricing.CdsQuotes(quotes=[pricing.Upfront(maturity="5Y", upfront=points, coupon=0.05)])


def ois():
    quote = pricing.RateQuote(instrument=pricing.Instrument.OIS, tenor="5Y", rate=0.03)
    return pricing.RateQuotes(quotes=[quote], conventions=pricing.Conventions(1))


def cds():
    return pricing.Cds("5Y", 0.01, 25e6, pricing.Side.SELL)


def bond():
    return pricing.Bond(maturity=date(2031, 11, 15), coupon_rate=0.055)


def option(kind=None, **more):
    terms = {"option_type": "payer", "expiry": EXPIRY, "maturity": MATURITY, "coupon": 0.01}
    return (kind or pricing.Swaption)(**terms | {"strike": pricing.SpreadStrike(0.0125)} | more)


def index_option(method="pedersen", **more):
    if method == "copula":
        more = {"correlation": 0.3, "index": pricing.IndexState(names=12)} | more
    return option(pricing.IndexOption, method=pricing.IndexMethod(method), **more)


def black(volatility=0.5):
    return pricing.Black(volatility=volatility)


MARKETS = {
    "par spreads": market,
    "quoted spread": lambda: market(
        pricing.CdsQuotes(quotes=[pricing.QuotedSpread(maturity="5Y", spread=0.02, coupon=0.01)])
    ),
    "upfront-quoted": lambda: market(upfront(0.22), recovery=0.25),
    "floored": lambda: market(par(0.08, 0.01, on_negative_hazard="floor")),
    "flat hazard": lambda: market(pricing.FlatHazard(0.02), ois(), currency="EUR"),
    "points": lambda: market(
        pricing.SurvivalProbabilities(list(zip(LATER, (0.99, 0.88)))),
        pricing.DiscountFactors(list(zip(LATER, (0.96, 0.78)))),
    ),
    "bonds": lambda: market(
        pricing.BondQuotes(
            bonds=[pricing.BondQuote(maturity=MATURITY, coupon_rate=0.05, clean_price=99)]
        ),
        pricing.ZeroRates(list(zip(LATER, (0.02, 0.03)))),
    ),
    "cir": lambda: market(pricing.Cir(**CIR), pricing.Vasicek(**VASICEK)),
    "shared rates": lambda: market(
        discount=pricing.build_discount_curve(ois(), valuation_date=TODAY),
        coupon_holidays=[date(2027, 9, 20)],
    ),
}
MODELS = {
    "black": black,
    "displaced": lambda: pricing.DisplacedDiffusion(volatility=0.5, beta=1.5),
    "jumps": lambda: pricing.JumpDiffusion(volatility=0.4, **JUMPS),
    "ratings": lambda: pricing.RatingTransition(spreads=[0.006, 0.035], probabilities=[0.8, 0.2]),
    "sabr": lambda: pricing.Sabr(alpha=0.5, beta=1.0, rho=0.5, nu=0.9),
    "heston": lambda: pricing.Heston(initial_variance=0.25, kappa=1, theta=0.3, sigma=0.6, rho=0.4),
    "cir++": lambda: pricing.CirPlusPlus(**CIR),
    "user's": lambda: UsersModel(volatility=0.2),
}


def _on_market(build):
    built = build()
    fields = ("valuation_date", "currency", "recovery", "node_dates", "warnings")
    return {field: getattr(built, field) for field in fields} | {
        "points": built.points(LATER),
        "price": pricing.price_cds(cds(), built),
        "risk": pricing.cds_risk(cds(), built),
    }


def _priced(contract, model):
    return {
        "price": pricing.price_option(contract, market(), model),
        "greeks": pricing.option_greeks(contract, market(), model),
    }


def _book():
    progress = []
    trades = [
        pricing.Trade("ALPHA", cds(), None, True),
        pricing.Trade("ALPHA", bond(), risk=True),
        pricing.Trade("ALPHA", option(knock_out=False), black(), risk=True),
        pricing.Trade("IG", index_option(), black(), risk=True),
        pricing.Trade("IG", pricing.Cds(maturity=MATURITY, coupon=0.05)),
        pricing.Trade("NONE", cds()),
        pricing.Trade("ALPHA", pricing.Cds(date(2020, 6, 20), 0.01)),
    ]
    wider = pricing.SpreadShock(absolute=0.01, curves=["ALPHA"])
    scenarios = [
        pricing.Scenario(name="all", spreads=[pricing.SpreadShock(relative=0.5)], rates=-0.0025),
        pricing.Scenario(name="one", spreads=[wider], volatility=0.1),
        pricing.Scenario(name="default", defaults=["ALPHA"], recovery=-0.1),
        pricing.Scenario(name="failing", volatility=-0.6),
    ]
    markets = {"ALPHA": market(), "IG": MARKETS["quoted spread"]()}
    book = pricing.value_book(trades, markets, scenarios=scenarios, on_progress=progress.append)
    return {"book": book, "profits_shape": book.profits.shape, "has_progress": sum(progress) >= 5}


def _smile():
    quotes = [
        pricing.OptionQuote(option=option(strike=pricing.SpreadStrike(strike)), volatility=vol)
        for strike, vol in ((0.009, 0.44), (0.0125, 0.5), (0.016, 0.57), (0.02, 0.63))
    ]
    return pricing.calibrate_to_options(pricing.Sabr, quotes, market(), fixed={"beta": 1.0})


def _error(call):
    try:
        call()
    except pricing.PricingError as error:
        public = [each.__name__ for each in type(error).__mro__ if each.__name__ in pricing.__all__]
        return {"types": dict.fromkeys(public, True), "error": error}
    return "no error"


def _stopped():
    def check():
        raise TimeoutError

    try:
        with pricing.supervised(check=check, threads=1):
            pricing.value_book([pricing.Trade("ALPHA", cds())], {"ALPHA": market()})
    except TimeoutError:
        return "stopped"
    return "not stopped"


_CALLS = {
    **{f"on {name}": partial(_on_market, build) for name, build in MARKETS.items()},
    **{
        f"swaption {name}": lambda m=model: _priced(option(), m()) for name, model in MODELS.items()
    },
    **{
        f"index {method}": lambda method=method: _priced(index_option(method), black(0.2))
        for method in ("pedersen", "adjusted_forward", "copula", "forward_price")
    },
    "constituents": lambda: _priced(
        index_option(
            "copula",
            index=pricing.IndexState(names=2),
            constituents=[
                pricing.Constituent(market=market(pricing.FlatHazard(h))) for h in (0.01, 0.03)
            ],
        ),
        black(),
    ),
    "american": lambda: pricing.price_option(
        option(exercise=pricing.American(date(2027, 5, 3))), market(), MODELS["cir++"]()
    ),
    "bermudan": lambda: pricing.price_option(
        option(exercise=pricing.Bermudan([date(2027, 3, 22), EXPIRY]), legs=pricing.Legs.POSTPONED),
        market(),
        pricing.MarketModel(volatility=0.5, paths=2000),
    ),
    "price_options": lambda: pricing.price_options(
        [(option(strike=pricing.UpfrontStrike(0.01)), black())], market()
    ),
    "implied_volatility": lambda: pricing.implied_volatility(option(), market(), premium=55_000),
    "cds_cashflows": lambda: pricing.cds_cashflows(pricing.Cds("6M", 0.01), market()),
    "clean_upfronts": lambda: pricing.clean_upfronts([cds(), pricing.Cds("3Y", 0.05)], market()),
    "cs01_by_quote": lambda: {"cs01": pricing.cs01_by_quote([cds()] * 3, market())},
    "forward_cds": lambda: pricing.forward_cds(market(), maturity="5Y", start=EXPIRY),
    "bond": lambda: {
        "price": pricing.price_bond(bond(), market()),
        "risk": pricing.bond_risk(bond(), market()),
    },
    "intensity": lambda: pricing.price_intensity_options(MARKETS["cir"](), expiry=3, strike=0.02),
    "value_book": _book,
    "supervised": _stopped,
    "negative hazard": partial(_error, lambda: market(par(0.08, 0.01))),
    "quote unreachable": partial(_error, lambda: market(upfront(0.9))),
    "bad recovery": partial(_error, lambda: market(recovery=40)),
    "premium out of range": partial(
        _error, lambda: pricing.implied_volatility(option(), market(), premium=5e6)
    ),
}
CASES = {f"library {name}": call for name, call in _CALLS.items()} | {
    "fit library smile": _smile,
    "fit library cir": lambda: pricing.calibrate_cir(market(), fixed={"sigma": 0.1, "kappa": 0.2}),
    "fit library history": lambda: pricing.estimate_cir(
        [(day, bp / 1e4) for day, bp in HISTORY], recovery=0.4
    ),
}

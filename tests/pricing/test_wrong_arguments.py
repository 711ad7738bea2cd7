"""A newcomer's call with the wrong kind of argument is told what to give instead."""

from dataclasses import replace
from datetime import date

import numpy as np
import pytest

import pricing
from pricing import DefaultShock
from pricing.io import read_trades

MARKET = pricing.build_market(
    valuation_date="2026-12-18", discount=pricing.FlatRate(0.03), credit=pricing.FlatHazard(0.01)
)
TERMS = {"maturity": "2031-12-20", "coupon": 0.01}
BOOK = [pricing.Position(curve="A", contract=pricing.CreditDefaultSwap(**TERMS))]
PAYER = TERMS | {"option_type": "payer", "expiry": "Mar27", "strike": pricing.SpreadStrike(0.006)}


def test_one_market_in_place_of_market_data():
    with pytest.raises(pricing.PricingError, match="Give the market data by label"):
        pricing.evaluate(BOOK, MARKET)


def test_a_trade_file_in_place_of_a_book():
    trades = read_trades(b"curve,side,notional,tenor,coupon_bp\nA,buy,10m,5Y,100\n")
    with pytest.raises(pricing.PricingError, match="read_book"):
        pricing.evaluate(trades, {"A": MARKET})


def test_a_path_in_place_of_a_history():
    with pytest.raises(pricing.PricingError, match="read_history"):
        pricing.value_at_risk(BOOK, {"A": MARKET}, "history.csv")


@pytest.mark.parametrize("kind", [pricing.IndexOption, pricing.Swaption])
def test_a_volatility_in_place_of_a_model(kind):
    with pytest.raises(pricing.PricingError, match=r"such as Black\(volatility=0.45\)"):
        pricing.price_option(kind(**PAYER), MARKET, 0.45)


TODAY = date(2026, 12, 18)
CDS, OPTION = BOOK[0].contract, pricing.Swaption(**PAYER)
QUOTE = pricing.SurfaceQuote(strike=OPTION.strike, volatility=0.5)
SURFACE = pricing.Surface(expiries=pricing.SurfaceExpiry(expiry="Mar27", quotes=QUOTE))
OPTION_QUOTES = [pricing.OptionQuote(option=OPTION, volatility=0.5)]
BLACK = pricing.Black(volatility=0.5)
FAILURE = DefaultShock(name="A", recovery=0.1)


def scenario(**shocks):
    return pricing.Scenario(name="x", **shocks)


def name(spread=0.01, **terms):
    quotes = pricing.CdsQuotes(quotes=pricing.ParSpread(maturity="5Y", spread=spread))
    return pricing.build_market(
        valuation_date=TODAY, discount=pricing.FlatRate(0.03), credit=quotes, **terms
    )


def index(name="CDX.NA.IG.44"):
    quotes = pricing.CdsQuotes(quotes=[pricing.QuotedSpread(maturity="5Y", spread=0.006)])
    return pricing.build_index_market(
        index=name, valuation_date=TODAY, discount=pricing.FlatRate(0.03), credit=quotes
    )


def calibrate(family=pricing.Sabr, quotes=OPTION_QUOTES, **more):
    return pricing.calibrate_to_options(family, quotes, MARKET, **more)


def evaluate(**more):
    return pricing.evaluate(BOOK, {"A": MARKET}, **more)


def grid(option=None, model=BLACK, strikes=(OPTION.strike,)):
    option = option or pricing.IndexOption(**PAYER)
    return pricing.price_grid(option, MARKET, model, expiries="Mar27", strikes=strikes)


MISTAKES = [
    (("count",), lambda: DefaultShock(curve="A", count=1.5)),
    (("recovery",), lambda: DefaultShock(name="A", recovery="0.3")),
    (("name",), lambda: DefaultShock(name=["A", "B"])),
    (("curves",), lambda: pricing.SpreadShock(absolute=0.001, curves=5)),
    (("spreads", 0), lambda: scenario(spreads=[0.001])),
    (("spreads",), lambda: scenario(spreads=0.001)),
    (("defaults", 0), lambda: scenario(defaults=[{"curve": "A"}])),
    (("defaults",), lambda: scenario(defaults={"A": 0.3})),
    (("defaults", 1), lambda: scenario(defaults=[FAILURE, "A"])),
    (("roll_down",), lambda: scenario(days=3, roll_down="no")),
    (("scenarios", 0), lambda: evaluate(scenarios=[pricing.SpreadShock(absolute=0.001)])),
    (("scenarios",), lambda: evaluate(scenarios=[scenario(), scenario(days=1)]).to_dict()),
    (("measures",), lambda: evaluate(measures=True)),
    (("executor",), lambda: evaluate(executor=4)),
    (("results",), lambda: pricing.totals_by_name(evaluate(measures=pricing.RISK))),
    (("results",), lambda: pricing.totals_by_curve(pricing.explain([], before={}, after={}))),
    (("trades",), lambda: pricing.value_book(BOOK, {"A": MARKET})),
    (("option",), lambda: pricing.option_greeks(CDS, MARKET, BLACK)),
    (("spreads",), lambda: pricing.History(dates=[TODAY], spreads=[0.01])),
    (("option",), lambda: grid(option=OPTION)),
    (("model",), lambda: grid(model=0.5)),
    (("strikes", 0), lambda: grid(strikes=[0.006])),
    (("volatility",), lambda: pricing.SurfaceQuote(strike=OPTION.strike, volatility="0.5")),
    (("payer",), lambda: pricing.SurfaceQuote(strike=OPTION.strike, payer=[0.002])),
    (("payer",), lambda: pricing.SurfaceQuote(strike=OPTION.strike, payer="12")),
    (("quotes", 0), lambda: pricing.SurfaceExpiry(expiry="Mar27", quotes=[(0.006, 0.5)])),
    (("expiries", 0), lambda: pricing.Surface(expiries=[QUOTE])),
    (("underlying",), lambda: pricing.fit_surface(SURFACE, MARKET, OPTION)),
    (("fixed", "Beta"), lambda: calibrate(fixed={"Beta": 1})),
    (("fixed", "beta"), lambda: calibrate(fixed={"beta": "1"})),
    (("fixed",), lambda: calibrate(fixed=["beta"])),
    (("family",), lambda: calibrate("sabr")),
    (("quotes", 0), lambda: calibrate(quotes=[QUOTE])),
    (("quotes",), lambda: calibrate(quotes=3 * [replace(OPTION_QUOTES[0], weight=0)])),
    (("option",), lambda: pricing.OptionQuote(option=CDS, volatility=0.5)),
    (("fixed", "sig"), lambda: pricing.calibrate_cir(MARKET, fixed={"sig": 0.1})),
    (("history",), lambda: pricing.estimate_cir(30 * [0.01], recovery=0.4)),
    (("name",), lambda: pricing.index_series(47)),
    (("index",), lambda: index(pricing.index_series("IG47"))),
    (("defaults", 0), lambda: pricing.Index(defaults=[(TODAY, 0.3)])),
    (("constituents", 0), lambda: pricing.Index(constituents=[MARKET])),
    (("names",), lambda: pricing.Index(names=["A", "B"])),
    (("factor",), lambda: pricing.Index(factor="0.99")),
    (("market",), lambda: pricing.Constituent(market="A")),
    (("rate",), lambda: pricing.FlatRate("3%")),
    (("points",), lambda: pricing.ZeroRates([0.03])),
    (("points", 0), lambda: pricing.QuotedZeroRates([("5Y", None)])),
    (("quotes", 0), lambda: pricing.RateQuotes(quotes=[("5Y", 0.03)])),
    (("rate",), lambda: pricing.RateQuote(instrument="ois", tenor="5Y", rate=None)),
    (("bonds", 0), lambda: pricing.BondQuotes(bonds=[101.5])),
    (("quotes", 0), lambda: pricing.CdsQuotes(quotes=[0.01])),
    (("credit", "quotes", 0), lambda: name(spread="100bp")),
    (("recovery",), lambda: name(recovery="40%")),
    (("currency",), lambda: name(currency=None)),
    (("contracts", 0), lambda: pricing.clean_upfronts(BOOK, MARKET)),
    (("volatility",), lambda: replace(QUOTE, volatility=1e9)),
    (("seed",), lambda: pricing.MarketModel(volatility=0.5, seed=1.5)),
]


@pytest.mark.parametrize(("path", "call"), MISTAKES)
def test_the_error_points_at_the_argument(path, call):
    with pytest.raises(pricing.PricingError) as raised:
        call()
    assert raised.value.path == path


@pytest.mark.parametrize("held_as", [iter, set, np.array])
def test_any_collection_gives_what_a_list_does(held_as):
    def figures(held_as):
        shock = pricing.SpreadShock(absolute=0.001, curves=held_as(["A", "B"]))
        scenarios = [scenario(spreads=(each for each in [shock]))]
        results = pricing.evaluate(
            BOOK, dict.fromkeys("AB", MARKET), measures=held_as(["cs01"]), scenarios=iter(scenarios)
        )
        return results.pnl.item(), results["cs01"].item()

    profit, cs01 = figures(held_as)
    assert (profit, cs01) == figures(list)
    assert profit == pytest.approx(10 * cs01, rel=0.01)


def test_a_whole_number_may_be_a_float():
    def profit(two):
        shocks = scenario(days=two, defaults=DefaultShock(curve="A", count=two))
        return pricing.evaluate(BOOK, {"A": index()}, scenarios=shocks).pnl.item()

    assert profit(2.0) == profit(2)


def test_points_may_be_a_dict():
    assert pricing.QuotedZeroRates({"5Y": 0.03}) == pricing.QuotedZeroRates([("5Y", 0.03)])


def test_a_surfaces_tenor_on_a_named_index_is_the_series():
    option = pricing.IndexOption(option_type="payer", expiry="Mar27", strike=OPTION.strike)
    forward = pricing.price_option(option, index(), BLACK).forward_price
    for given in (pricing.SurfaceUnderlying(maturity="5Y"), pricing.SurfaceUnderlying.of(option)):
        fitted = pricing.fit_surface(SURFACE, index(), given)
        assert fitted.fits()[0].forward_price == pytest.approx(forward, abs=1e-10)
        assert fitted.volatility("Mar27", option.strike) == 0.5


@pytest.mark.parametrize("contract", [CDS, pricing.Cds("5Y", 0.01)])
def test_one_contract_is_a_list_of_one(contract):
    for figures in (pricing.clean_upfronts, pricing.cs01_by_quote):
        assert figures(contract, name()).tolist() == figures([contract], name()).tolist()


@pytest.mark.parametrize("knock_out", ["false", np.nan, None])
def test_knock_out_is_true_or_false(knock_out):
    assert not replace(OPTION, knock_out=np.False_).knock_out
    with pytest.raises(pricing.PricingError, match="knock_out must be True or False"):
        replace(OPTION, knock_out=knock_out)


def test_a_missing_strike_on_the_intensity():
    cir = pricing.Cir(kappa=0.3, theta=0.02, sigma=0.1, initial_intensity=0.02)
    with pytest.raises(pricing.PricingError, match="strike must be a finite number"):
        pricing.price_intensity_options(replace(MARKET, survival=cir), expiry=1, strike=np.nan)


def test_an_absurd_volatility_is_refused_before_any_work():
    option = pricing.IndexOption(option_type="payer", expiry="Mar27", strike=OPTION.strike)
    with pytest.raises(pricing.PricingError, match="too extreme"):
        pricing.price_option(option, index(), pricing.Black(volatility=1e12))

    days = [date(2026, 12, day) for day in (16, 17, 18)]
    history = pricing.History(dates=days, volatilities={"A": [1e-300, 0.5, 0.45]})
    book = [pricing.Position(curve="A", contract=option, model=BLACK)]
    failure = pricing.value_at_risk(book, {"A": index()}, history).failures["A"]
    assert list(failure.scenarios) == [0]
    assert "near zero" in failure.error.detail

"""Scenarios that move an option's volatility, against repricing and parity."""

from dataclasses import replace
from datetime import date

import pytest

import pricing
from pricing import Scenario, SpreadShock, VolatilityShock
from tests.pricing.test_scenarios import PAYER, index_of, market


@pytest.mark.parametrize("relative", [-0.3, 0.1])
@pytest.mark.parametrize(
    "model",
    [
        pricing.CirPlusPlus(kappa=0.3, theta=0.02, sigma=0.05, initial_intensity=0.005),
        pricing.JumpDiffusion(volatility=0.2, jump_intensity=1, jump_mean=0.3, jump_volatility=0.3),
    ],
    ids=["cir_plus_plus", "jump_diffusion"],
)
def test_a_relative_shock_multiplies_the_black_volatility_of_any_model(model, relative):
    option = pricing.Swaption(
        option_type="payer", expiry="Jun27", maturity="5Y", strike=pricing.SpreadStrike(0.013)
    )
    today = pricing.price_option(option, market(), model)
    scaled = pricing.Black(volatility=(1 + relative) * today.black_equivalent_volatility)
    scenario = Scenario(name="s", volatility=VolatilityShock(relative=relative))
    book = [pricing.Position(curve="A", contract=option, model=model)]
    assert pricing.evaluate(book, {"A": market()}, scenarios=scenario).pnl.item() == pytest.approx(
        pricing.price_option(option, market(), scaled).premium - today.premium
    )


def test_a_smile_that_sticks_to_moneyness_follows_a_shock_to_the_names():
    """Names that all have the index's quotes move it as a shock to the index itself does."""
    quotes = [
        pricing.SurfaceQuote(strike=pricing.SpreadStrike(spread), volatility=volatility)
        for spread, volatility in ((0.009, 0.4), (0.012, 0.5), (0.016, 0.6))
    ]
    expiries = [pricing.SurfaceExpiry(expiry=PAYER.expiry, quotes=quotes)]
    smile = pricing.Surface(expiries=expiries, sticky="moneyness")
    scenarios = [
        Scenario(name=str(labels), spreads=SpreadShock(absolute=0.0015, curves=labels))
        for labels in (["A"], ["X", "Y"])
    ]
    book = [pricing.Position(curve="A", contract=PAYER, model=smile)]
    own, by_names = pricing.evaluate(book, {"A": index_of("X", "Y")}, scenarios=scenarios).pnl
    assert by_names == pytest.approx(own, rel=1e-6)

    gone = Scenario(name="gone", defaults="X")
    widened = replace(gone, name="widened", spreads=SpreadShock(absolute=0.2, curves="X"))
    results = pricing.evaluate(book, {"A": index_of(*"XYZUV")}, scenarios=[gone, widened])
    assert results.pnl[0] == pytest.approx(results.pnl[1])


def test_a_relative_shock_beside_one_to_spreads_keeps_parity():
    """Payer less receiver does not depend on volatility."""
    model = pricing.Sabr(alpha=0.5, beta=1, rho=0.5, nu=1.5)
    terms = {"expiry": "Jun27", "maturity": "5Y", "strike": pricing.SpreadStrike(0.025)}
    book = [
        pricing.Position(
            curve="A", contract=pricing.Swaption(option_type=side, **terms), model=model
        )
        for side in ("payer", "receiver")
    ]
    wider = Scenario(name="wider", spreads=SpreadShock(relative=0.5))
    calmer = replace(wider, name="calmer", volatility=VolatilityShock(relative=-0.5))
    pnl = pricing.evaluate(book, {"A": market()}, scenarios=[wider, calmer]).pnl
    assert pnl[1, 0] - pnl[1, 1] == pytest.approx(pnl[0, 0] - pnl[0, 1])


def test_a_relative_shock_scales_the_market_model_of_a_bermudan():
    option = pricing.Swaption(
        option_type="payer",
        expiry="2027-06-20",
        maturity="2031-12-20",
        strike=pricing.SpreadStrike(0.013),
        exercise=pricing.Bermudan(dates=[date(2027, 3, 20)]),
        legs="postponed",
    )
    model = pricing.MarketModel(volatility=0.5, paths=2000)
    today, moved = (
        pricing.price_option(option, market(), replace(model, volatility=each)).premium
        for each in (0.5, 0.6)
    )
    scenario = Scenario(name="s", volatility=VolatilityShock(relative=0.2))
    book = [pricing.Position(curve="A", contract=option, model=model)]
    found = pricing.evaluate(book, {"A": market()}, scenarios=scenario).pnl.item()
    assert found == pytest.approx(moved - today)


@pytest.mark.parametrize(
    "shocks",
    [
        [VolatilityShock(relative=0.5)],
        [VolatilityShock(relative=0.5), VolatilityShock(absolute=0.1)],
        [VolatilityShock(absolute=0.2), VolatilityShock(relative=-0.3)],
        [VolatilityShock(relative=1), VolatilityShock(absolute=-0.45)],
    ],
)
@pytest.mark.parametrize("side", ["payer", "receiver"])
def test_a_model_that_is_blacks_moves_as_blacks_does(side, shocks):
    """The strike is so far away that today's time value is lost in the receiver's rounding."""
    option = pricing.Swaption(
        option_type=side, expiry="Jan27", maturity="5Y", strike=pricing.SpreadStrike(0.05)
    )
    models = pricing.Black(volatility=0.45), pricing.Sabr(alpha=0.45, beta=1, rho=0, nu=0)
    book = [pricing.Position(curve="A", contract=option, model=model) for model in models]
    scenario = Scenario(name="s", spreads=SpreadShock(absolute=0.038), volatility=shocks)
    ((black, sabr),) = pricing.evaluate(book, {"A": market()}, scenarios=scenario).pnl
    assert sabr == pytest.approx(black, abs=0.01)


@pytest.mark.parametrize(
    ("terms", "curves", "is_warned"),
    [
        ({"method": "copula", "correlation": 0.3}, ["A", "X"], True),
        ({"method": "copula", "correlation": 0.3}, ["X"], False),
        ({}, ["A", "X"], False),
    ],
)
def test_a_shock_to_a_name_that_the_copula_does_not_feel_is_warned_of(terms, curves, is_warned):
    model = pricing.Black(volatility=0.5)
    book = [pricing.Position(curve="A", contract=replace(PAYER, **terms), model=model)]
    scenario = Scenario(name="s", spreads=SpreadShock(absolute=0.001, curves=curves))
    results = pricing.evaluate(book, {"A": index_of("X", "Y")}, scenarios=scenario)
    codes = [each.code for each in results.scenario_warnings[0]]
    assert codes == ["member_shock_not_used"] * is_warned


def test_an_absolute_shock_beside_a_relative_one_reaches_an_option_with_no_time_value():
    option = pricing.Swaption(
        option_type="payer", expiry="Jun27", maturity="5Y", strike=pricing.SpreadStrike(0.02)
    )
    still = pricing.DisplacedDiffusion(volatility=0.0, beta=0.5)
    shocks = [VolatilityShock(absolute=0.5), VolatilityShock(relative=0.1)]
    book = [pricing.Position(curve="A", contract=option, model=still)]
    found = pricing.evaluate(book, {"A": market()}, scenarios=Scenario(name="s", volatility=shocks))
    expected = pricing.price_option(option, market(), pricing.Black(volatility=0.55)).premium
    assert found.pnl.item() == pytest.approx(expected)

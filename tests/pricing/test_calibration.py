"""Each fit must give back the parameters that made its quotes."""

from dataclasses import asdict
from datetime import date, timedelta

import numpy as np
import pytest

import pricing
from tests.pricing.markets import MATURITY, SPREAD_MODELS, SPREADS, market, option, par

MARKET = market()


def quotes_from(model, options):
    return [
        pricing.OptionQuote(
            option=each, unit_premium=pricing.price_option(each, MARKET, model).unit_premium
        )
        for each in options
    ]


@pytest.mark.parametrize(
    ("name", "held"),
    [("beta_two", []), ("sabr", ["beta"]), ("jumps", []), ("heston", ["kappa", "theta"])],
)
@pytest.mark.parametrize(
    ("kind", "terms"),
    [(pricing.Swaption, {}), (pricing.IndexOption, {"method": "adjusted_forward", "coupon": 0.01})],
)
def test_smiles(name, held, kind, terms):
    model = SPREAD_MODELS[name]
    options = [
        option(kind, strike=pricing.SpreadStrike(bp / 1e4), **terms)
        for bp in (100, 120, 140, 170, 210, 260, 330)
    ]
    fixed = {parameter: getattr(model, parameter) for parameter in held}
    fit = pricing.calibrate_to_options(
        type(model), quotes_from(model, options), MARKET, fixed=fixed
    )
    assert fit.parameters == pytest.approx(asdict(model), rel=1e-3)
    assert [each.model_volatility for each in fit.quotes] == pytest.approx(
        [each.market_volatility for each in fit.quotes], abs=1e-6
    )


def test_cir_plus_plus_from_options():
    model = pricing.CirPlusPlus(kappa=0.35, theta=0.008, sigma=0.14, initial_intensity=0.005)
    expiries = [date(year, 9, 16) for year in (2026, 2027, 2028)]
    forwards = [
        pricing.forward_cds(MARKET, maturity=MATURITY, start=day).par_spread for day in expiries
    ]
    options = [
        option(pricing.Swaption, expiry=day, strike=pricing.SpreadStrike(forward))
        for day, forward in zip(expiries, forwards)
    ]
    fit = pricing.calibrate_to_options(
        pricing.CirPlusPlus,
        quotes_from(model, options),
        MARKET,
        fixed={"theta": 0.008, "initial_intensity": 0.005},
    )
    assert fit.parameters == pytest.approx(asdict(model), rel=1e-4)


def test_cir_from_cds_quotes():
    cir = pricing.Cir(kappa=0.4, theta=0.035, sigma=0.12, initial_intensity=0.008)
    spreads = {
        tenor: 1e4 * pricing.forward_cds(market(cir), maturity=tenor).par_spread
        for tenor in SPREADS
    }
    fit = pricing.calibrate_cir(market(par(spreads)), fixed={"sigma": 0.12})
    assert asdict(fit.cir) == pytest.approx(asdict(cir), rel=1e-5)


def test_cir_from_a_simulated_history_within_three_standard_errors():
    kappa, theta, sigma, step = 1.5, 0.02, 0.12, 7 / 365
    random, intensity, history = np.random.default_rng(5), theta, []
    for week in range(1500):
        for _ in range(20):  # Euler steps, so that the test does not share the estimator's formula
            shock = sigma * np.sqrt(intensity * step / 20) * random.standard_normal()
            intensity = abs(intensity + kappa * (theta - intensity) * step / 20 + shock)
        history.append((date(1995, 1, 6) + timedelta(weeks=week), 0.6 * intensity))
    fit = pricing.estimate_cir(history[::-1], recovery=0.4)
    for name, truth in {"kappa": kappa, "theta": theta, "sigma": sigma}.items():
        assert abs(getattr(fit.cir, name) - truth) < 3 * fit.standard_errors[name] < truth
    assert fit.cir.initial_intensity == pytest.approx(intensity)


def test_too_few_quotes_are_refused():
    quotes = [pricing.OptionQuote(option=option(pricing.Swaption), volatility=0.5)]
    with pytest.raises(pricing.PricingError, match="cannot settle 3 parameters"):
        pricing.calibrate_to_options(pricing.Sabr, quotes, MARKET)


def test_a_misspelt_fixed_parameter_is_refused():
    with pytest.raises(pricing.PricingError, match="'kapa' is not a parameter"):
        pricing.calibrate_cir(MARKET, fixed={"kapa": 0.3})


def test_a_negative_weight_is_refused():
    quote = pricing.OptionQuote(option=option(pricing.Swaption), volatility=0.5, weight=-1)
    with pytest.raises(pricing.PricingError, match="weight is -1; it must be at least 0"):
        pricing.calibrate_to_options(pricing.DisplacedDiffusion, [quote] * 3, MARKET)


def test_a_recovery_in_percent_is_refused_by_name():
    history = [(date(2026, 1, 1) + timedelta(days), 0.01 + 1e-4 * (days % 5)) for days in range(30)]
    with pytest.raises(pricing.PricingError, match="recovery must be a decimal"):
        pricing.estimate_cir(history, recovery=40)

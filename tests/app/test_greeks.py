"""Each Greek against repricing through the public routes."""

import math

import pytest

from tests.app.requests import BLACK, CURVE, OPTION, moved

SWAPTION, INDEX = "/swaption/price", "/index-swaption/price"
COPULA = {"method": "copula", "correlation": 0.3}
DISPLACED = {"name": "displaced_diffusion", "volatility": 0.5, "beta": 1.5}
JUMPS = {
    "name": "jump_diffusion",
    "volatility": 0.4,
    "jump_intensity": 1,
    "jump_mean": 0.3,
    "jump_volatility": 0.2,
}
SABR = {"name": "sabr", "alpha": 0.5, "beta": 1, "rho": 0.3, "nu": 0.5}
HESTON = {
    "name": "heston",
    "initial_variance": 0.25,
    "kappa": 1,
    "theta": 0.36,
    "sigma": 0.8,
    "rho": 0.4,
}
RATINGS = {"name": "rating_transition", "spreads_bp": [100, 300], "probabilities": [0.5, 0.5]}
CIR = {
    "name": "cir_plus_plus",
    "kappa": 0.4,
    "theta": 0.008,
    "sigma": 0.12,
    "initial_intensity": 0.005,
}
SIMULATED = {"name": "market_model", "volatility": 0.5, "paths": 4000}
BERMUDAN = {"exercise": {"style": "bermudan", "dates": ["2026-06-22", "2026-09-21"]}}
STRETCH = 200 * 0.01 * (287 / 365) ** 0.5


@pytest.mark.parametrize(
    ("route", "terms", "model", "more_volatile"),
    [
        (SWAPTION, {}, BLACK, {"volatility": 0.51}),
        (
            SWAPTION,
            {"option_type": "receiver", "side": "sell", "knock_out": False},
            JUMPS,
            {"volatility": 0.41},
        ),
        (SWAPTION, {}, SABR, {"alpha": 0.51}),
        (SWAPTION, {}, HESTON, {"initial_variance": 0.51**2, "theta": 0.61**2}),
        (SWAPTION, {}, RATINGS, {"spreads_bp": [100 - STRETCH, 300 + STRETCH]}),
        (SWAPTION, BERMUDAN, CIR, {"sigma": 0.13}),
        (SWAPTION, BERMUDAN, SIMULATED, {"volatility": 0.51}),
        (INDEX, {}, BLACK, {"volatility": 0.51}),
        (INDEX, {"method": "forward_price"}, BLACK | {"volatility": 0.03}, {"volatility": 0.04}),
        (INDEX, {"method": "adjusted_forward"}, DISPLACED, {"volatility": 0.51}),
        (INDEX, COPULA, DISPLACED, {"volatility": 0.51}),
        (
            INDEX,
            COPULA | {"constituents": [{"credit": moved(times=x)["credit"]} for x in (0.5, 2)]},
            BLACK,
            {"volatility": 0.51},
        ),
    ],
)
def test_greeks_agree_with_repricing(api, route, terms, model, more_volatile):
    request = {"curve": CURVE, **OPTION, **terms, "model": model}

    def value(**changes):
        return api.ok(route, request | changes)["present_value"]

    def delta(shift):
        """A central difference with a step of its own; a simulation's is its stated 1 bp."""
        step = 1 if model is SIMULATED else 0.004
        hedge = {"maturity": OPTION["maturity"], "coupon_bp": 100, "notional": 1}
        curves = [moved(spreads_bp=shift + step), moved(spreads_bp=shift - step)]
        up, down = (
            api.ok("/cds/price", hedge | {"curve": each})["clean_upfront"] for each in curves
        )
        return (value(curve=curves[0]) - value(curve=curves[1])) / (up - down)

    repriced = {
        "delta": delta(0),
        "gamma": delta(10) - delta(0),
        "vega": value(model=model | more_volatile) - value(),
        "theta": value(curve=moved(valuation_date="2026-03-05")) - value(),
        "cs01": value(curve=moved(spreads_bp=1)) - value(),
        "ir01": value(curve=moved(rates=1e-4)) - value(),
        "recovery01": value(curve=moved(recovery=0.41)) - value(),
    }
    greeks = api.ok(route, request | {"greeks": True})["greeks"]
    assert {name: greeks[name] for name in repriced} == pytest.approx(repriced, rel=1e-5)


@pytest.mark.parametrize(("correlation", "bumped"), [(0.3, 0.31), (1.0, 0.99)])
def test_the_copulas_own_greeks_agree_with_repricing(api, correlation, bumped):
    request = {
        "curve": CURVE,
        **OPTION,
        **COPULA,
        "correlation": correlation,
        "index": {"names": 100},
    }
    answer = api.ok(INDEX, request | {"greeks": True})
    after = {"names": 99, "factor": 0.99, "factor_at_trade": 1, "realised_loss_pct": 0.6}
    change = api.ok(INDEX, request | {"correlation": bumped})["premium"] - answer["premium"]
    assert answer["greeks"]["correlation01"] == pytest.approx(
        change * 0.01 / (bumped - correlation)
    )
    assert answer["greeks"]["one_default"] == pytest.approx(
        api.ok(INDEX, request | {"index": after})["premium"] - answer["premium"]
    )


def test_a_callers_forward_moves_with_the_curve(api):
    request = {"curve": CURVE, **OPTION, "greeks": True}
    plain = api.ok(INDEX, request)
    overridden = api.ok(INDEX, request | {"forward_price": plain["forward_price"]})
    assert overridden["greeks"] == pytest.approx(plain["greeks"], rel=1e-6)


def test_a_greek_that_cannot_be_measured_does_not_lose_the_price(api):
    answer = api.ok(
        SWAPTION,
        {
            "curve": CURVE,
            **OPTION,
            "expiry": "2026-03-04",
            "strike": {"spread_bp": 90},
            "greeks": True,
        },
    )
    assert answer["premium"] > 0
    assert answer["greeks"]["theta"] is None
    assert [warning["code"] for warning in answer["warnings"]] == ["risk_left_out"]


def test_theta_is_the_same_however_a_flat_curve_is_typed(api):
    flat = moved(discount={"flat_rate": 0.04}, credit={"flat_hazard_rate": 0.1})
    factors = moved(
        discount={"discount_factors": [{"date": "2027-03-04", "value": math.exp(-0.04)}]},
        credit={"survival_probabilities": [{"date": "2027-03-04", "value": math.exp(-0.1)}]},
    )
    one, other = (
        api.ok(INDEX, {"curve": curve, **OPTION, "greeks": True})["greeks"]
        for curve in (flat, factors)
    )
    assert one["theta"] == pytest.approx(other["theta"])

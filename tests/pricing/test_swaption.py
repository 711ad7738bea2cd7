import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from scipy.stats import norm

import pricing
from pricing import Swaption, UpfrontStrike
from pricing.legs.annuity_table import annuity_at
from pricing.products.options.bounds import UpfrontRange
from tests.pricing.markets import (
    EXPIRY,
    MATURITY,
    SPREAD_MODELS,
    SPREADS,
    market,
    option,
    par,
    premium,
)

MARKET = market()
CDS = pricing.forward_cds(MARKET, maturity=MATURITY, start=EXPIRY)
BLACK = SPREAD_MODELS["black"]


@pytest.mark.parametrize("name", SPREAD_MODELS)
@settings(max_examples=25)
@given(
    st.floats(-0.3, 0.7),
    st.sampled_from([0.01, 0.05]),
    st.booleans(),
    st.sampled_from(pricing.AnnuityFunction),
)
def test_put_call_parity_holds_to_rounding(name, upfront, coupon, knock_out, annuity_function):
    terms = {"strike": UpfrontStrike(upfront), "coupon": coupon, "knock_out": knock_out}
    payer, receiver, straddle = (
        premium(
            Swaption, MARKET, SPREAD_MODELS[name], kind, annuity_function=annuity_function, **terms
        )
        for kind in pricing.OptionType
    )
    alive, discount = CDS.survival_probability, CDS.discount_factor
    forward = CDS.value(coupon) - upfront * discount * alive
    forward += (not knock_out) * discount * (1 - alive) * (0.6 - upfront)
    assert payer - receiver == pytest.approx(forward, abs=1e-14)
    assert straddle == pytest.approx(payer + receiver, abs=1e-15)
    assert min(payer, receiver) >= 0


def law(name):
    """Spreads at expiry and their probabilities, straight from each model's definition."""
    model, forward = SPREAD_MODELS[name], CDS.par_spread
    if name == "ratings":
        return forward * np.array(model.spreads) / np.dot(
            model.spreads, model.probabilities
        ), np.array(model.probabilities)
    z = np.linspace(-9, 10, 8001)
    beta, deviation = getattr(model, "beta", 1.0), model.volatility * math.sqrt(CDS.start)
    move = (
        np.expm1(beta * deviation * z - (beta * deviation) ** 2 / 2) / beta
        if beta
        else deviation * z
    )
    return forward * (1 + move), norm.pdf(z) * (z[1] - z[0])


@pytest.mark.parametrize("name", ["black", "normal", "beta_half", "beta_two", "ratings"])
@pytest.mark.parametrize("upfront", [-0.05, -0.01, 0.02, 0.15])
def test_replication_agrees_with_integrating_the_payoff_on_exact_annuities(name, upfront):
    spreads, probabilities = law(name)
    inverse = np.array([s / CDS.upfront_at(s, coupon=0.0) for s in spreads.clip(1e-9, 200)])
    inverse *= (
        CDS.discount_factor * CDS.survival_probability / CDS.annuity / (probabilities @ inverse)
    )
    direct = CDS.annuity * probabilities @ np.maximum(spreads - 0.01 - upfront * inverse, 0)
    ours = premium(
        Swaption, MARKET, SPREAD_MODELS[name], strike=UpfrontStrike(upfront), coupon=0.01
    )
    assert ours == pytest.approx(direct, abs=1e-8)


def test_payer_and_receiver_meet_at_the_at_the_money_upfront():
    at = pricing.price_option(option(Swaption, coupon=0.05), MARKET, BLACK).at_the_money_upfront
    payer, receiver = (
        premium(Swaption, MARKET, BLACK, kind, strike=UpfrontStrike(at), coupon=0.05)
        for kind in ("payer", "receiver")
    )
    assert payer == pytest.approx(receiver, abs=1e-15)


def test_a_strike_at_the_coupon_is_the_contract_of_before_2009():
    assert premium(Swaption, MARKET, BLACK, coupon=0.014) == premium(Swaption, MARKET, BLACK)
    nearly = premium(Swaption, MARKET, BLACK, coupon=0.014, strike=UpfrontStrike(1e-13))
    assert nearly == pytest.approx(premium(Swaption, MARKET, BLACK), abs=1e-12)


@pytest.mark.parametrize("name", SPREAD_MODELS)
@pytest.mark.parametrize("kind", pricing.OptionType)
@pytest.mark.parametrize(("coupon", "allowed"), [(0.014, 1e-4), (0.01, 1e-3)])
def test_the_hedge_gains_what_the_option_gains_when_spreads_move(name, kind, coupon, allowed):
    """Against repricing both on curves 1 bp either side, to `allowed` of one CDS's gain.

    Struck at its coupon, the option is replicated exactly, but for third-order terms. With an
    upfront to pay it also depends a little on survival to expiry, which neither leg hedges.
    """
    contract, model = option(Swaption, kind, coupon=coupon), SPREAD_MODELS[name]
    hedge = pricing.price_option(contract, MARKET, model).hedge

    def values(move_bp):
        moved = market(par({tenor: bp + move_bp for tenor, bp in SPREADS.items()}))
        cds = pricing.forward_cds(moved, maturity=MATURITY, start=EXPIRY)
        unit_premium = pricing.price_option(contract, moved, model).unit_premium
        return np.array([unit_premium, cds.value(coupon), cds.annuity])

    option_gain, cds_gain, annuity_gain = values(1) - values(-1)
    hedge_gain = hedge.forward_cds * cds_gain + hedge.annuity * annuity_gain
    assert hedge_gain == pytest.approx(option_gain, abs=allowed * cds_gain)


@pytest.mark.parametrize(("kind", "sign"), [("payer", 1), ("receiver", -1)])
def test_blacks_hedge_is_the_closed_form(kind, sign):
    """F N(d1) - K N(d2) annuities are N(d1) forward CDS at K, and K (N(d1) - N(d2)) annuities."""
    strike, deviation = 0.014, BLACK.volatility * math.sqrt(CDS.start)
    d1 = math.log(CDS.par_spread / strike) / deviation + deviation / 2
    closed_form = sign * norm.cdf(sign * d1), strike * (norm.cdf(d1) - norm.cdf(d1 - deviation))
    hedge = pricing.price_option(option(Swaption, kind), MARKET, BLACK).hedge
    assert hedge == pytest.approx(closed_form, rel=1e-8)


@given(st.floats(0.05, 4), st.floats(0.2, 12), st.sampled_from([None, 0.01]))
def test_implied_volatility_comes_back_even_far_out_of_the_money(volatility, moneyness, coupon):
    kind = "payer" if moneyness > 1 else "receiver"
    contract = option(
        Swaption, kind, strike=pricing.SpreadStrike(moneyness * CDS.par_spread), coupon=coupon
    )
    paid = pricing.price_option(contract, MARKET, pricing.Black(volatility=volatility)).premium
    assume(paid > 1e-200 and (coupon is None or volatility < 2))
    implied = pricing.implied_volatility(contract, MARKET, premium=paid)
    assert implied == pytest.approx(volatility, rel=1e-7)


@pytest.mark.parametrize("name", SPREAD_MODELS)
def test_the_black_equivalent_volatility_reprices_the_option(name):
    contract = option(Swaption, coupon=0.01, knock_out=False)
    price = pricing.price_option(contract, MARKET, SPREAD_MODELS[name])
    again = pricing.price_option(
        contract, MARKET, replace(BLACK, volatility=price.black_equivalent_volatility)
    )
    assert again.premium == pytest.approx(price.premium, abs=1e-5)


@pytest.mark.parametrize("paid", [1.0, 5e6])
def test_a_premium_that_no_volatility_gives_is_refused_with_the_range(paid):
    contract = option(Swaption, knock_out=False)
    floor = pricing.price_option(contract, MARKET, pricing.Black(volatility=0)).premium
    with pytest.raises(pricing.PremiumOutOfRangeError, match=f"from {floor:.6g} to"):
        pricing.implied_volatility(contract, MARKET, premium=paid)


DISTRESSED = market(par({"1Y": 1000, "5Y": 1900}))


def distressed(kind, upfront, model, **terms):
    contract = option(Swaption, kind, strike=UpfrontStrike(upfront), coupon=0.05, **terms)
    return pricing.price_option(contract, DISTRESSED, model)


def codes(price):
    return [warning.code for warning in price.warnings]


def test_a_payer_above_its_largest_payoff_is_warned_of_and_the_bounded_repair_mends_it():
    wild = pricing.Black(volatility=2.5)
    scaled = distressed("payer", 0.58, wild)
    largest = scaled.discount_factor * scaled.survival_probability * (0.6 - 0.58)
    assert scaled.unit_premium > largest
    assert "premium_above_bound" in codes(scaled)
    bounded = distressed("payer", 0.58, wild, parity_repair="bounded")
    assert 0 < bounded.unit_premium < largest
    assert codes(bounded) == []


def test_a_receiver_that_gains_from_negative_spreads_is_warned_of():
    contract = option(Swaption, "receiver", strike=pricing.SpreadStrike(0.001))
    price = pricing.price_option(contract, MARKET, replace(SPREAD_MODELS["normal"], volatility=1.5))
    assert price.unit_premium > 0.001 * CDS.annuity
    assert codes(price) == ["premium_above_bound"]


@pytest.mark.parametrize("volatility", [0.5, 2.5])
@pytest.mark.parametrize("upfront", [-0.15, -0.02, 0.1, 0.4, 0.59])
def test_the_bounded_repair_agrees_with_integrating_its_payoff(volatility, upfront):
    cds = pricing.forward_cds(DISTRESSED, maturity=MATURITY, start=EXPIRY)
    limits = UpfrontRange.of(cds, coupon=0.05, loss=0.6)
    z, deviation = np.linspace(-9, 12, 20_001), volatility * math.sqrt(cds.start)
    spreads = cds.par_spread * np.exp(deviation * z - deviation**2 / 2)
    probabilities = norm.pdf(z) * (z[1] - z[0])
    inverse = np.array([1 / annuity_at(cds.annuity_table, spread) for spread in spreads])
    floor = np.maximum((spreads - 0.05) / limits.highest, (spreads - 0.05) / limits.lowest)
    wanted = cds.discount_factor * cds.survival_probability / cds.annuity
    stretch = (wanted - probabilities @ floor) / (probabilities @ (inverse - floor))
    payoffs = spreads - 0.05 - upfront * (floor + stretch * (inverse - floor))
    for kind, sign in (("payer", 1), ("receiver", -1)):
        model = pricing.Black(volatility=volatility)
        price = distressed(kind, upfront, model, parity_repair="bounded")
        direct = cds.annuity * probabilities @ np.maximum(sign * payoffs, 0)
        assert price.unit_premium == pytest.approx(direct, abs=1e-7)
        assert codes(price) == []

import itertools
import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import quad, quad_vec
from scipy.optimize import brentq
from scipy.stats import norm

import pricing
from pricing import IndexOption
from pricing.products.index_option.default_counts import default_count_probabilities, uneven_states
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
METHODS = [
    {"method": method, "correlation": 0.4 if method == "copula" else None}
    for method in pricing.IndexMethod
]
DEFAULTED = pricing.IndexState(names=98, factor=0.98, factor_at_trade=0.99, realised_loss=0.007)


def names(*scales_weights_recoveries):
    return [
        pricing.Constituent(
            market=market(par({t: bp * scale for t, bp in SPREADS.items()}), recovery=recovery),
            weight=weight,
        )
        for scale, weight, recovery in scales_weights_recoveries
    ]


@pytest.mark.parametrize("method", METHODS, ids=str)
@settings(max_examples=25)
@given(st.floats(-0.06, 0.3), st.floats(0, 2), st.none() | st.floats(90, 103))
def test_payer_less_receiver_is_the_forward_under_every_method(
    method, upfront, volatility, forward_price
):
    terms = method | {"strike": pricing.UpfrontStrike(upfront), "coupon": 0.01, "index": DEFAULTED}
    payer, receiver = (
        premium(
            IndexOption,
            MARKET,
            pricing.Black(volatility=volatility),
            kind,
            forward_price=forward_price,
            **terms,
        )
        for kind in ("payer", "receiver")
    )
    forward = CDS.value(0.01) / CDS.discount_factor + 0.6 * (1 - CDS.survival_probability)
    forward = forward if forward_price is None else 1 - forward_price / 100
    assert payer - receiver == pytest.approx(
        CDS.discount_factor * (0.98 * forward + 0.007 - 0.99 * upfront), abs=1e-13
    )


@pytest.mark.parametrize("volatility", [0.1, 0.7, 1.6, 4.0])
@pytest.mark.parametrize("strike", [0.006, 0.014, 0.05])
def test_pedersen_agrees_with_adaptive_quadrature_on_exact_upfronts(volatility, strike):
    deviation = volatility * math.sqrt(CDS.start)

    def integral(log_median, start, less=0.0):
        def integrand(z):
            return (
                CDS.upfront_at(min(math.exp(log_median + deviation * z), 200), coupon=0.01) - less
            ) * norm._pdf(z)

        return quad(integrand, start, max(start, 0) + 9, epsabs=1e-12, limit=200)[0]

    forward = CDS.value(0.01) / CDS.discount_factor + 0.6 * (1 - CDS.survival_probability)
    median = brentq(lambda x: integral(x, -9) - forward, -15, 0, xtol=1e-12)
    kink = max((math.log(strike) - median) / deviation, -9)
    exact = CDS.discount_factor * integral(median, kink, CDS.upfront_at(strike, coupon=0.01))
    ours = premium(
        IndexOption,
        MARKET,
        pricing.Black(volatility=volatility),
        coupon=0.01,
        strike=pricing.SpreadStrike(strike),
    )
    assert ours == pytest.approx(exact, abs=1e-8)


@pytest.mark.parametrize("method", METHODS, ids=str)
@pytest.mark.parametrize(("strike", "volatility"), [(0.014, 0.4), (0.03, 0.3), (0.004, 1.2)])
def test_implied_volatility_comes_back(method, strike, volatility):
    contract = option(
        IndexOption, coupon=0.01, strike=pricing.SpreadStrike(strike), index=DEFAULTED, **method
    )
    paid = pricing.price_option(contract, MARKET, pricing.Black(volatility=volatility)).premium
    assert pricing.implied_volatility(contract, MARKET, premium=paid) == pytest.approx(
        volatility, rel=1e-8
    )


@given(
    st.integers(1, 300),
    st.floats(0, 1),
    st.floats(0, 1) | st.sampled_from([0.9999, 1 - 1e-12, 1.0]),
)
def test_default_counts_add_up_and_have_the_right_mean(count, probability, correlation):
    counts = default_count_probabilities(
        names=count, probability=probability, correlation=correlation
    )
    assert counts.sum() == pytest.approx(1, abs=1e-11)
    assert counts @ np.arange(count + 1) == pytest.approx(count * probability, abs=1e-9)


def test_an_index_of_one_name_is_the_single_name_option_with_front_end_protection():
    index = premium(
        IndexOption,
        MARKET,
        BLACK,
        method="copula",
        correlation=0.3,
        index=pricing.IndexState(names=1),
    )
    assert index == pytest.approx(
        premium(pricing.Swaption, MARKET, BLACK, knock_out=False), abs=1e-14
    )


@pytest.mark.parametrize("count", [3, 40, 125])
@pytest.mark.parametrize("correlation", [0.0, 0.5, 0.999, 1.0])
def test_identical_names_give_the_homogeneous_price(count, correlation):
    terms = {
        "method": "copula",
        "correlation": correlation,
        "coupon": 0.01,
        "index": replace(DEFAULTED, names=count),
    }
    pooled = option(IndexOption, constituents=[pricing.Constituent(market=MARKET)] * count, **terms)
    price = pricing.price_option(pooled, MARKET, BLACK)
    assert price.unit_premium == pytest.approx(
        premium(IndexOption, MARKET, BLACK, **terms), abs=1e-12
    )
    assert (price.pool.basis, price.pool.hazard_scale) == pytest.approx((0, 1), abs=1e-12)


def test_an_uneven_pool_agrees_with_a_sum_over_every_subset():
    contract = option(
        IndexOption, method="copula", correlation=0.6, strike=pricing.SpreadStrike(0.02),
        constituents=names((0.3, 5, 0.4), (1, 1, 0.2), (4, 1, 0.4), (0.8, 2, 0.6)),
    )  # fmt: skip
    price = pricing.price_option(contract, MARKET, BLACK)
    pool, dead = price.pool, np.array(list(itertools.product([0, 1], repeat=4)))

    def given_factor(x):
        dies = norm.cdf(
            (norm.ppf(pool.default_probabilities) - math.sqrt(0.6) * x) / math.sqrt(0.4)
        )
        return np.where(dead, dies, 1 - dies).prod(axis=1) * norm.pdf(x)

    chances = quad_vec(given_factor, -9, 9, epsabs=1e-13)[0]
    annuities = (1 - dead) @ (pool.weights * pool.annuities)
    owed = CDS.discount_factor * dead @ (pool.weights * pool.losses) + (1 - dead) @ (
        pool.weights * pool.protections
    )
    index_forward = CDS.value(0.02) + CDS.discount_factor * 0.6 * (1 - CDS.survival_probability)
    shift = (index_forward - chances @ (owed - 0.02 * annuities)) / (chances @ annuities)
    total = chances[-1] * owed[-1]
    for chance, annuity, value in zip(chances[:-1], annuities, owed):
        forward = value / annuity + shift
        total += (
            chance * annuity * (BLACK.time_value(forward, 0.02, CDS.start) + max(forward - 0.02, 0))
        )
    assert price.unit_premium == pytest.approx(total, abs=1e-11)
    assert pool.scaled_spread == pytest.approx(pool.index_spread, abs=1e-13)
    assert abs(shift) < 1e-4


@pytest.mark.parametrize("correlation", [0.0, 0.4, 0.9999, 1.0])
def test_a_large_uneven_pool_keeps_every_mean(correlation):
    random = np.random.default_rng(1)
    chances, amounts = random.uniform(0, 0.2, 125), random.uniform(0, 1, (3, 125))
    states = uneven_states(chances, amounts, correlation)
    assert states.probabilities.sum() == pytest.approx(1, abs=1e-11)
    assert states.probabilities @ states.defaulted == pytest.approx(chances @ amounts[0], rel=1e-10)
    assert states.surviving @ states.probabilities == pytest.approx(
        amounts[1:] @ (1 - chances), rel=1e-10
    )


def test_the_intrinsic_spread_weights_each_name_by_its_annuity():
    given = names((0.5, 1, 0.4), (3, 2, 0.25))
    legs = [pricing.forward_cds(name.market, maturity=MATURITY) for name in given]
    pool = pricing.price_option(
        option(IndexOption, coupon=0.01, constituents=given), MARKET, BLACK
    ).pool
    protection, annuity = (
        legs[0].protection + 2 * legs[1].protection,
        legs[0].annuity + 2 * legs[1].annuity,
    )
    assert pool.intrinsic_spread == pytest.approx(protection / annuity, rel=1e-13)

import itertools
import math

import numpy as np
import pytest
import QuantLib as ql  # noqa: N813
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import ncx2

import pricing
from tests.pricing.markets import SPREAD_MODELS

FORWARD = 0.013
STRIKES = FORWARD * np.geomspace(0.3, 4, 41)


def calls(model, expiry):
    forwards = np.full(len(STRIKES), FORWARD)
    return model.time_values(forwards, STRIKES, expiry) + np.maximum(forwards - STRIKES, 0)


@pytest.mark.parametrize("name", SPREAD_MODELS)
@given(expiry=st.floats(0.01, 2))
def test_calls_fall_and_are_convex_in_the_strike(name, expiry):
    slopes = np.diff(calls(SPREAD_MODELS[name], expiry)) / np.diff(STRIKES)
    assert slopes.min() >= -1 - 1e-9
    assert slopes.max() <= 1e-9
    assert np.diff(slopes).min() >= -1e-9
    assert SPREAD_MODELS[name].time_value(FORWARD, FORWARD, expiry) > 0  # zero would be convex too


@given(st.floats(0.05, 1.5), st.floats(0.02, 5))
def test_each_models_limit_is_quantlibs_black(volatility, expiry):
    black = [
        ql.blackFormula(ql.Option.Call, k, FORWARD, volatility * math.sqrt(expiry)) for k in STRIKES
    ]
    for model in (
        pricing.Black(volatility=volatility),
        pricing.DisplacedDiffusion(volatility=volatility, beta=1),
        pricing.JumpDiffusion(
            volatility=volatility, jump_intensity=0, jump_mean=0.4, jump_volatility=0.3
        ),
        pricing.JumpDiffusion(
            volatility=volatility, jump_intensity=3, jump_mean=0, jump_volatility=0
        ),
        pricing.Sabr(alpha=volatility, beta=1, rho=0.4, nu=0),
        pricing.Heston(
            initial_variance=volatility**2, kappa=1, theta=volatility**2, sigma=1e-9, rho=0.4
        ),
    ):
        assert calls(model, expiry) == pytest.approx(black, abs=1e-10)


def test_many_lognormal_ratings_tend_to_black():
    z = np.linspace(-7, 7, 2001)
    weights = np.exp(-z * z / 2)
    model = pricing.RatingTransition(
        spreads=np.exp(0.5 * z).tolist(), probabilities=(weights / weights.sum()).tolist()
    )
    assert calls(model, 1.0) == pytest.approx(calls(pricing.Black(volatility=0.5), 1.0), abs=1e-7)


@pytest.mark.parametrize("beta", [0, 1e-14, 1e-6])
def test_a_tiny_beta_is_quantlibs_normal_model(beta):
    normal = [ql.bachelierBlackFormula(ql.Option.Call, k, FORWARD, 0.5 * FORWARD) for k in STRIKES]
    assert calls(pricing.DisplacedDiffusion(volatility=0.5, beta=beta), 1.0) == pytest.approx(
        normal, abs=2e-9
    )


@given(st.floats(0, 1), st.floats(-0.95, 0.95), st.floats(0, 1.5))
def test_sabr_agrees_with_quantlib(beta, rho, nu):
    alpha = 0.5 * FORWARD ** (1 - beta)
    theirs = [
        ql.blackFormula(
            ql.Option.Call, k, FORWARD, ql.sabrVolatility(k, FORWARD, 1.0, alpha, beta, nu, rho)
        )
        for k in STRIKES
    ]
    assert calls(pricing.Sabr(alpha=alpha, beta=beta, rho=rho, nu=nu), 1.0) == pytest.approx(
        theirs, abs=1e-10
    )


@pytest.mark.parametrize("days", [2, 90, 1825])
@pytest.mark.parametrize(
    "parameters",
    [(0.25, 1.5, 0.3, 0.9, 0.5), (0.04, 0.3, 0.09, 1.5, -0.9), (0.5, 0.2, 0.5, 2.0, 0.8)],
)
def test_heston_agrees_with_quantlib(days, parameters):
    ql.Settings.instance().evaluationDate = today = ql.Date(4, 3, 2026)
    zero = ql.YieldTermStructureHandle(ql.FlatForward(today, 0.0, ql.Actual365Fixed()))
    process = ql.HestonProcess(zero, zero, ql.makeQuoteHandle(1.0), *parameters)
    engine = ql.AnalyticHestonEngine(ql.HestonModel(process), 1e-12, 1_000_000)
    theirs = []
    for strike in STRIKES[::5] / FORWARD:
        option = ql.VanillaOption(
            ql.PlainVanillaPayoff(ql.Option.Call, strike), ql.EuropeanExercise(today + days)
        )
        option.setPricingEngine(engine)
        theirs.append(FORWARD * option.NPV())
    model = pricing.Heston(
        **dict(zip(("initial_variance", "kappa", "theta", "sigma", "rho"), parameters))
    )
    assert calls(model, days / 365)[::5] == pytest.approx(theirs, abs=1e-10)


def test_a_default_state_weights_ratings_by_the_annuities_of_their_own_spreads():
    model = pricing.RatingTransition(spreads=[0.004, 0.07], probabilities=[0.6, 0.3, 0.1])
    bound = model.for_contract(forward=FORWARD, expiry=1.0, annuity_at=lambda s: 5 - 20 * s)
    spreads = bound.atoms(FORWARD, 1.0)
    weights = np.array([0.6, 0.3]) * (5 - 20 * spreads)
    assert weights @ spreads / weights.sum() == pytest.approx(FORWARD, rel=1e-12)


@pytest.mark.parametrize(
    ("fields", "field"),
    [
        ({"probabilities": [0.5, 0.4]}, "probabilities"),
        ({"probabilities": [1.0]}, "probabilities"),
        ({"generator": [[0.9, 0.1], [0.2, 0.8]], "current_rating": 0}, "generator"),
        ({"generator": [[-0.1, 0.1], [0.2, -0.2]], "current_rating": 2}, "current_rating"),
        ({"generator": [[-1, 1, 0], [0, -1, 1], [1, 0, -1]], "current_rating": 0}, "generator"),
    ],
)
def test_unsound_ratings_are_refused_by_field(fields, field):
    with pytest.raises(pricing.PricingError) as refusal:
        pricing.RatingTransition(spreads=[0.01, 0.02], **fields)
    assert refusal.value.path[0] == field


@pytest.mark.parametrize(("sigma", "theta", "expiry"), [(2, 0.25, 0.25), (2, 0.01, 3), (0.5, 1, 1)])
@pytest.mark.parametrize(("rho", "tolerance"), [(1, 1e-14), (1 - 1e-10, 1e-8)])
def test_heston_at_rho_one_is_a_chi_square(sigma, theta, expiry, rho, tolerance):
    """With kappa = sigma / 2, ln(spread) is linear in the last variance, whose law is known."""
    start, kappa = 0.25, sigma / 2
    scale = sigma**2 * -math.expm1(-kappa * expiry) / (4 * kappa)
    degrees, centre = 4 * kappa * theta / sigma**2, start * math.exp(-kappa * expiry) / scale
    variances = sigma * np.log(STRIKES / FORWARD) + start + kappa * theta * expiry
    edges, tilt = np.maximum(variances / scale, 0), 1 - 2 * scale / sigma
    exact = FORWARD * ncx2.sf(edges * tilt, degrees, centre / tilt)
    exact -= STRIKES * ncx2.sf(edges, degrees, centre)
    model = pricing.Heston(initial_variance=start, kappa=kappa, theta=theta, sigma=sigma, rho=rho)
    assert calls(model, expiry) == pytest.approx(exact, abs=tolerance)


@pytest.mark.parametrize("rho", [-1, 1])
def test_heston_at_either_end_of_rho_agrees_with_simulating_the_variance(rho):
    """There ln(spread) follows from the variance's path alone, which is drawn from its own law."""
    start, kappa, theta, sigma, expiry, steps = 0.25, 3.0, 0.3, 1.5, 0.5, 50
    random, step = np.random.default_rng(1), expiry / steps
    scale = sigma**2 * -math.expm1(-kappa * step) / (4 * kappa)
    variance, total = np.full(50_000, start), 0.0
    for _ in range(steps):
        before, centre = variance, variance * math.exp(-kappa * step) / scale
        variance = scale * random.noncentral_chisquare(4 * kappa * theta / sigma**2, centre)
        total = total + step * (before + variance) / 2
    shock = (variance - start - kappa * theta * expiry + kappa * total) / sigma
    puts = np.maximum(STRIKES[8::8, None] - FORWARD * np.exp(rho * shock - total / 2), 0)
    model = pricing.Heston(initial_variance=start, kappa=kappa, theta=theta, sigma=sigma, rho=rho)
    misses = (calls(model, expiry) - FORWARD + STRIKES)[8::8] - puts.mean(axis=1)
    assert (abs(misses) <= 3 * puts.std(axis=1) / math.sqrt(len(variance)) + 1e-14).all()


EDGES = {
    pricing.Black: {"volatility": [0, 1e-9, 10]},
    pricing.DisplacedDiffusion: {"volatility": [0, 0.5, 10], "beta": [0, 1e-7, 0.5, 100]},
    pricing.JumpDiffusion: {
        "volatility": [0, 10],
        "jump_intensity": [1e-12, 100],
        "jump_mean": [-5, 0, 0.5],
        "jump_volatility": [0, 1],
    },
    pricing.Heston: {
        "initial_variance": [0, 1e-6, 25],
        "kappa": [0, 1, 100],
        "theta": [0, 0.25],
        "sigma": [1e-9, 2, 10],
        "rho": [-1, 0, 0.999999, 1],
    },
}


@pytest.mark.parametrize("family", EDGES)
@pytest.mark.parametrize("expiry", [1 / 365, 5])
def test_models_are_free_of_arbitrage_at_the_edges_of_their_parameters(family, expiry):
    for values in itertools.product(*EDGES[family].values()):
        model = family(**dict(zip(EDGES[family], values)))
        slopes = np.diff(calls(model, expiry)) / np.diff(STRIKES)
        assert min(slopes.min() + 1, -slopes.max(), np.diff(slopes).min()) >= -1e-6, model


def test_sabr_warns_at_a_strike_where_its_receiver_rises_as_the_strike_falls():
    model, low = pricing.Sabr(alpha=0.5 * FORWARD, beta=0, rho=0, nu=0), 0.05 * FORWARD
    assert model.time_value(FORWARD, low, 1.0) > model.time_value(FORWARD, 1.01 * low, 1.0)
    assert model.strike_warnings(forward=FORWARD, strike=low, expiry=1.0)
    assert not model.strike_warnings(forward=FORWARD, strike=FORWARD, expiry=1.0)


@pytest.mark.parametrize("expiry", [1, 3.9, 8])
def test_sabr_is_within_two_percent_of_an_absorbed_normal_spread_or_warns(expiry):
    width = 0.5 * FORWARD * math.sqrt(expiry)
    direct, reflected = (
        ql.bachelierBlackFormula(ql.Option.Call, FORWARD, start, width)
        for start in (FORWARD, -FORWARD)
    )
    model = pricing.Sabr(alpha=0.5 * FORWARD, beta=0, rho=0, nu=0)
    miss = model.time_value(FORWARD, FORWARD, expiry) / (direct - reflected) - 1
    assert (abs(miss) > 0.02) == bool(model.warnings(FORWARD, expiry))

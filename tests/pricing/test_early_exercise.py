import gc
import math
import tracemalloc
from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pytest

import pricing
from pricing import American, Bermudan, Swaption
from pricing.exercise.cir_plus_plus import _bermudan, _Exercise
from pricing.exercise.market_paths import ALIVE, VALUE, path_setup, simulate
from pricing.models.base import PAYER, RECEIVER
from pricing.products.options.underlyings import Underlyings
from tests.pricing import papers
from tests.pricing.markets import EXPIRY, TODAY, market, option, premium

MARKET = market()
LAST = date(2028, 12, 20)
YEARLY = Bermudan([date(2026, 12, 21), date(2027, 12, 20)])
CIR_PLUS_PLUS = pricing.CirPlusPlus(kappa=0.4, theta=0.008, sigma=0.12, initial_intensity=0.005)
SIMULATED = pricing.MarketModel(volatility=0.5, correlation_decay=0.1, paths=20_000, seed=7)
EARLY = {"expiry": LAST, "legs": "postponed", "coupon": 0.01}
EARLY["strike"] = pricing.SpreadStrike(0.018)


@pytest.mark.parametrize("model", [CIR_PLUS_PLUS, SIMULATED], ids=["cir++", "market"])
@pytest.mark.parametrize("kind", ["payer", "receiver"])
@pytest.mark.parametrize("knock_out", [True, False])
def test_european_is_below_bermudan_is_below_american(model, kind, knock_out):
    european, bermudan, american = (
        premium(Swaption, MARKET, model, kind, exercise=exercise, knock_out=knock_out, **EARLY)
        for exercise in (None, YEARLY, American(date(2026, 6, 1)))
    )
    assert 0 < european < bermudan < american


def test_simulated_paths_keep_the_martingale_identities_on_real_dates():
    contract = option(Swaption, exercise=Bermudan([date(2026, 8, 5), *YEARLY.dates]), **EARLY)
    resolved = contract.resolve(MARKET, Underlyings())
    rights = resolved.rights(resolved.exercise_dates(None))
    setup = path_setup(rights, np.full(len(rights.period_ends), 0.6), 0.2)
    paths = simulate(setup, np.random.default_rng(3), 30_000)
    pairs = (paths[::2] + paths[1::2]) / 2
    means, errors = pairs.mean(axis=0), pairs.std(axis=0) / math.sqrt(len(pairs))
    for k, (cds, upfront) in enumerate(zip(rights.underlyings, rights.upfronts)):
        forward = cds.value(0.01) - upfront * cds.discount_factor * cds.survival_probability
        assert abs(means[k, ALIVE] - cds.survival_probability) < 3 * errors[k, ALIVE]
        assert abs(means[k, VALUE] - forward) < 3 * errors[k, VALUE]


def test_one_date_on_one_period_is_black():
    values = papers.market_model(0.03, 0.05, 0.4, [2], 2.25, 0.03, 0.6, decay=0.1)
    cds = papers.forward_cds(0.03, 0.05, 0.4, 2, 2.25, "postponed")
    for side, black in papers.black(0.6, forward=cds.par_spread, strike=0.03, expiry=2).items():
        assert abs(values[side].premium - cds.annuity * black) < 3 * values[side].standard_error


def test_one_date_on_a_dated_five_year_cds_is_close_to_black():
    model = pricing.MarketModel(volatility=0.5, paths=100_000)
    price = pricing.price_option(option(Swaption, legs="postponed"), MARKET, model)
    assert price.black_equivalent_volatility == pytest.approx(0.5, abs=0.01)


def test_the_answer_does_not_depend_on_the_number_of_threads():
    def with_threads(threads, model=SIMULATED):
        with pricing.supervised(threads=threads):
            return premium(Swaption, MARKET, model, "straddle", exercise=YEARLY, **EARLY)

    assert (
        with_threads(1)
        == with_threads(2)
        == with_threads(5)
        != with_threads(2, replace(SIMULATED, seed=8))
    )


def test_memory_does_not_grow_with_the_paths():
    def peak(paths):
        tracemalloc.start()
        # numba leaves a small cycle for each block's generator. Collecting those at every
        # checkpoint keeps the collector's own timing out of the figure.
        with pricing.supervised(threads=1, check=lambda: gc.collect(0)):
            premium(
                Swaption, MARKET, replace(SIMULATED, paths=paths), legs="postponed", maturity="6M"
            )
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most

    # The peak wanders by about 100 kB. Anything kept for each path would take a byte or more.
    few, many = 600_000, 1_800_000
    assert (peak(many) - peak(few)) / (many - few) < 0.25


@pytest.mark.parametrize("legs", pricing.Legs)
@pytest.mark.parametrize("knock_out", [True, False])
@pytest.mark.parametrize("model", [CIR_PLUS_PLUS, replace(CIR_PLUS_PLUS, theta=0.0, sigma=0.3)])
def test_the_grid_agrees_with_the_closed_form_when_only_the_last_date_can_pay(
    legs, knock_out, model
):
    convention = {value: key for key, value in papers.LEGS.items()}[legs]
    for sign in (PAYER, RECEIVER):
        rights = papers.rights(
            0.03,
            0.025,
            0.4,
            [0.5, 2],
            5,
            0.01,
            convention,
            upfronts=[sign * 9, 0.01],
            knock_out=knock_out,
        )
        dates = [
            _Exercise(model.cir, cds, 0.01, paid)
            for cds, paid in zip(rights.underlyings, rights.upfronts)
        ]
        grid = _bermudan(model.cir, rights, dates, sign)
        assert grid == pytest.approx(model.value(rights, [sign]).europeans[1], abs=2e-6)


def test_without_volatility_a_bermudan_is_its_best_forward_contract():
    price = pricing.price_option(
        option(Swaption, exercise=YEARLY, **EARLY), MARKET, replace(CIR_PLUS_PLUS, sigma=0)
    )
    still = pricing.price_option(
        option(Swaption, exercise=YEARLY, **EARLY), MARKET, replace(SIMULATED, volatility=0)
    )
    forwards = [
        premium(Swaption, MARKET, pricing.Black(volatility=0), **EARLY | {"expiry": each.date})
        for each in price.exercise_dates
    ]
    assert [price.unit_premium, still.unit_premium] == pytest.approx([max(forwards)] * 2, abs=1e-12)


def test_a_negative_shift_is_warned_of():
    def codes(model):
        return [
            warning.code
            for warning in pricing.price_option(option(Swaption), MARKET, model).warnings
        ]

    assert codes(CIR_PLUS_PLUS) == []
    assert codes(replace(CIR_PLUS_PLUS, initial_intensity=0.02)) == ["negative_shift"]


def test_a_spread_model_says_which_models_value_early_exercise():
    with pytest.raises(pricing.PricingError, match="CirPlusPlus or MarketModel"):
        premium(Swaption, MARKET, pricing.Black(volatility=0.5), exercise=American(EXPIRY), **EARLY)


SHORT = EARLY | {"expiry": TODAY + timedelta(days=90), "strike": pricing.SpreadStrike(0.0155)}


def test_an_american_on_a_short_window_is_no_less_than_a_fortnightly_bermudan():
    fortnightly = Bermudan([TODAY + timedelta(days) for days in range(0, 90, 14)])
    american, bermudan = (
        pricing.price_option(
            option(Swaption, "receiver", exercise=exercise, **SHORT),
            MARKET,
            pricing.MarketModel(volatility=0.5, paths=40_000),
        )
        for exercise in (American(TODAY), fortnightly)
    )
    assert 25 <= len(american.exercise_dates) <= 31
    assert american.unit_premium > bermudan.unit_premium - 2 * bermudan.standard_error
    assert american.warnings == ()


def test_an_american_with_very_many_paths_keeps_to_its_coupon_dates():
    resolved = option(Swaption, exercise=American(TODAY), **SHORT).resolve(MARKET, Underlyings())
    many = replace(SIMULATED, paths=50_000_000)
    assert resolved.exercise_dates(many) == resolved.exercise_dates(None)


def test_an_american_with_too_few_dates_is_warned_of(monkeypatch):
    monkeypatch.setattr("pricing.exercise.market_model._MOST_MOVES", 0)
    contract = option(Swaption, exercise=American(TODAY), **SHORT)
    (warning,) = pricing.price_option(contract, MARKET, SIMULATED).warnings
    assert warning.code == "few_exercise_dates"

"""Time passing on less usual curves and trades: bonds, forwards and Bermudans."""

import math
from dataclasses import replace
from datetime import date

import pytest

import pricing
from pricing import Position, Scenario
from tests.pricing.days import defaulted_on, explained, market_on, name_on, valued
from tests.pricing.test_explain import BOND, CDS, DAY, FRIDAY, MONDAY

BONDS = [
    pricing.BondQuote(maturity=date(2029, 12, 20), coupon_rate=0.02, clean_price=90.5),
    pricing.BondQuote(maturity=date(2031, 12, 20), coupon_rate=0.02, clean_price=83.5),
]


def from_bonds(day, **more):
    return market_on(day, pricing.BondQuotes(bonds=BONDS, **more))


def test_time_does_not_widen_a_curve_made_from_bonds_below_par():
    """The reference is the same curve given as each week's survival probability."""
    market, month = from_bonds(FRIDAY), Scenario(name="month", days=28)
    points = market.points([FRIDAY + 7 * weeks * DAY for weeks in range(1, 263)])
    sampled = pricing.SurvivalProbabilities([(p.date, p.survival_probability) for p in points])
    (own,), (expected,) = (
        valued(CDS, each, scenarios=month)["scenarios"]
        for each in (market, market_on(FRIDAY, sampled))
    )
    assert own == pytest.approx(expected, abs=1)


@pytest.mark.parametrize(
    "after",
    [defaulted_on(MONDAY, MONDAY), name_on(MONDAY, 250), from_bonds(MONDAY, claim="market")],
    ids=["defaulted", "CDS quotes", "another claim"],
)
def test_a_bonds_profit_takes_each_days_own_claim(after):
    """The reference is the change in its profit since trade."""
    bond = replace(BOND, maturity=date(2030, 1, 31), trade_date=date(2026, 10, 1), traded_price=99)
    before = from_bonds(FRIDAY)
    first, second = (valued(bond, each)["since_trade_pnl"] for each in (before, after))
    assert explained(bond, before, after)["pnl"] == pytest.approx(second - first, abs=1e-6)


def test_a_bond_that_is_taken_to_have_traded_flat_is_warned_of():
    bond = replace(BOND, trade_date=FRIDAY, traded_price=30)
    assert valued(bond, defaulted_on(MONDAY, FRIDAY - DAY))["warnings"] == ["traded_after_default"]
    assert valued(bond, defaulted_on(MONDAY, MONDAY))["warnings"] == []


def test_a_forwards_traded_spread_is_warned_of_and_its_upfront_stays_fixed():
    """If it did not, profit since trade would part from the explained profit."""
    forward = replace(CDS, forward_start=date(2027, 12, 20), trade_date=FRIDAY, traded_spread=0.05)
    before = name_on(FRIDAY, 500)
    assert valued(forward, before)["warnings"] == ["traded_spread_converted"]
    for after in (name_on(MONDAY, 3000), defaulted_on(MONDAY, MONDAY, recovery=0.4)):
        first, second = (valued(forward, each)["since_trade_pnl"] for each in (before, after))
        assert explained(forward, before, after)["pnl"] == pytest.approx(second - first, abs=1e-3)


@pytest.mark.parametrize(("days", "codes"), [(3, []), (4, ["exercise_date_passed"])])
def test_passing_a_bermudans_date_is_warned_of(days, codes):
    option = pricing.Swaption(
        option_type="receiver",
        expiry=date(2027, 6, 20),
        maturity=date(2029, 12, 20),
        strike=pricing.SpreadStrike(0.04),
        exercise=pricing.Bermudan([MONDAY]),
    )
    model = pricing.CirPlusPlus(kappa=0.4, theta=0.02, sigma=0.1, initial_intensity=0.015)
    today, later = name_on(FRIDAY, 200), name_on(FRIDAY + days * DAY, 200)
    book = [Position(curve="A", contract=option, model=model)]
    results = pricing.evaluate(book, {"A": today}, scenarios=Scenario(name="s", days=days))
    assert [each.code for each in results.scenario_warnings[0]] == codes
    assert explained(option, today, later, model)["warnings"] == codes
    day_before = name_on(later.valuation_date - DAY, 200)
    assert valued(option, day_before, model, measures=["theta"])["warnings"] == codes


@pytest.mark.parametrize(
    "rates",
    [
        pricing.ZeroRates([(date(2027, 3, 18), 0.04)]),
        pricing.DiscountFactors([(date(2027, 3, 18), 0.99)]),
    ],
    ids=["zero rates", "discount factors"],
)
def test_a_rate_carries_on_once_time_has_passed_its_last_point(rates):
    """One point makes a flat curve, so the reference is that flat rate."""
    credit, year = pricing.FlatHazard(0.02), Scenario(name="year", days=365)
    market = pricing.build_market(valuation_date=FRIDAY, discount=rates, credit=credit)
    flat = market_on(FRIDAY, credit, rate=-math.log(market.discount.value(1.0)))
    own, expected = (valued(CDS, each, scenarios=year)["scenarios"] for each in (market, flat))
    assert own == pytest.approx(expected)

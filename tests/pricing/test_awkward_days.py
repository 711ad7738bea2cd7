"""Days on which a recovery, a factor or a quote is corrected, or a name has already defaulted."""

from dataclasses import replace
from datetime import date

import pytest

import pricing
from pricing import PNL_PARTS, CreditDefaultSwap, Position, Scenario
from tests.pricing.days import HY_MATURITY, defaulted_on, explained, index_on, name_on, valued
from tests.pricing.test_explain import (
    BLACK,
    CDS,
    DAY,
    EXPIRY,
    FRIDAY,
    INDEX_OPTION,
    MONDAY,
    SWAPTION,
    nonzero,
)


@pytest.mark.parametrize("later_day", [FRIDAY, MONDAY])
@pytest.mark.parametrize(("traded_on", "loss"), [(date(2026, 12, 1), 20_000), (FRIDAY, 0)])
def test_a_corrected_recovery_is_a_profit_for_those_who_held_the_name(later_day, traded_on, loss):
    """A hundredth of 10 million recovers 20 points less. Profit since trade is the reference."""
    event = date(2026, 12, 10)
    before, after = index_on(FRIDAY, 350, [(event, 0.3)]), index_on(later_day, 350, [(event, 0.1)])
    cds = CreditDefaultSwap(trade_date=traded_on, traded_price=106)
    option = replace(INDEX_OPTION, trade_date=traded_on, traded_unit_premium=0.01)
    for trade in (cds, option):
        first, second = (valued(trade, each, BLACK)["since_trade_pnl"] for each in (before, after))
        row = explained(trade, before, after, BLACK)
        assert row["pnl"] == pytest.approx(second - first, abs=1e-6)
        assert ("defaults" in nonzero(row)) == bool(loss)
    assert explained(cds, before, after)["defaults"] == pytest.approx(loss, abs=1e-6)
    undated = explained(CreditDefaultSwap(), before, after)
    assert (nonzero(undated) & {"defaults"}, undated["warnings"]) == (set(), ["trade_date_missing"])


def test_stating_the_exercise_value_that_was_estimated_moves_no_part():
    before, after = index_on(EXPIRY - DAY, 400), index_on(EXPIRY + DAY, 500)
    estimated = explained(INDEX_OPTION, before, after, BLACK)
    option = replace(INDEX_OPTION, exercise_value=estimated["exercise_value"])
    stated = explained(option, before, after, BLACK)
    assert estimated["spreads"] > 3e5
    for part in PNL_PARTS:
        assert stated[part] == pytest.approx(estimated[part], abs=1e-6)


@pytest.mark.parametrize(
    ("shocks", "codes"),
    [
        ({"recovery": -0.1}, ["recovery_held"]),
        ({"defaults": pricing.DefaultShock(name="A", recovery=0.1)}, ["recovery_held"]),
        ({"rates": 0.01}, []),
    ],
)
def test_a_shock_to_a_defaulted_names_recovery_says_that_it_is_held(shocks, codes):
    book, market = [Position(curve="A", contract=CDS)], defaulted_on(MONDAY, FRIDAY)
    results = pricing.evaluate(book, {"A": market}, scenarios=Scenario(name="s", **shocks))
    assert [each.code for each in results.scenario_warnings[0]] == codes


@pytest.mark.parametrize(("days", "codes"), [(60, []), (61, ["traded_after_default"])])
def test_a_trade_done_long_after_its_names_default_is_warned_of(days, codes):
    market = defaulted_on(MONDAY, FRIDAY - days * DAY)
    assert valued(replace(CDS, trade_date=FRIDAY), market)["warnings"] == codes


def test_the_same_is_said_of_a_member_that_awaits_its_auction():
    members = [
        pricing.Constituent(market=defaulted_on(MONDAY, FRIDAY), names="X", weight=0.01),
        pricing.Constituent(market=name_on(MONDAY, 300), names="Y", weight=0.99),
    ]
    book = [Position(curve="A", contract=CreditDefaultSwap())]
    scenario = Scenario(name="s", defaults=pricing.DefaultShock(name="X", recovery=0.05))
    results = pricing.evaluate(
        book, {"A": index_on(MONDAY, constituents=members)}, scenarios=scenario
    )
    assert [each.code for each in results.scenario_warnings[0]] == ["recovery_held"]


def test_rates_still_discount_an_option_that_outlives_its_names_default():
    option = replace(SWAPTION, knock_out=False)
    today, moved = (defaulted_on(MONDAY, FRIDAY, rate=rate) for rate in (0.04, 0.05))
    row = valued(option, today, BLACK, scenarios=Scenario(name="s", rates=0.01))
    repriced = valued(option, moved, BLACK)["present_value"] - row["present_value"]
    assert row["scenarios"] == [pytest.approx(repriced)]
    assert repriced < -1e4


def test_a_quote_that_comes_or_goes_is_warned_of_unless_it_has_matured():
    whole, gapped = name_on(FRIDAY, {"1Y": 30, "5Y": 150}), name_on(FRIDAY, {"1Y": 30})
    assert explained(CDS, whole, gapped)["warnings"] == ["quotes_differ"]
    assert explained(CDS, gapped, whole)["warnings"] == ["quotes_differ"]
    ending = name_on(FRIDAY, {date(2026, 12, 20): 30, "5Y": 150})
    assert explained(CDS, ending, name_on(MONDAY, {"5Y": 150}))["warnings"] == []


def test_a_default_that_the_earlier_factor_already_holds_is_warned_of():
    before, after = index_on(FRIDAY, factor=0.99), index_on(MONDAY, defaults=[(MONDAY, 0.1)])
    row = explained(CreditDefaultSwap(), before, after)
    assert (row["defaults"], row["warnings"]) == (0, ["defaults_not_listed"])


def test_a_quote_that_gives_way_to_another_or_is_missing_before_a_roll_is_warned_of():
    short, whole = {"3Y": 60}, {"3Y": 60, "5Y": 100}
    before_roll, after_roll = date(2027, 3, 19), date(2027, 3, 22)
    for before, after, codes in [
        (name_on(FRIDAY, whole), name_on(MONDAY, {"3Y": 60, "7Y": 130}), ["quotes_differ"]),
        (name_on(before_roll, short), name_on(after_roll, whole), ["quotes_differ"]),
        (name_on(before_roll, whole), name_on(after_roll, whole), []),
        (name_on(before_roll, {"5Y": 99}), name_on(after_roll, {HY_MATURITY: 99, "5Y": 99}), []),
    ]:
        assert explained(CDS, before, after)["warnings"] == codes


@pytest.mark.parametrize(
    ("later_default", "traded_on", "codes"),
    [
        ((date(2026, 12, 11), 0.1), date(2026, 12, 1), ["defaults_differ"]),
        ((date(2026, 12, 11), 0.3), date(2026, 12, 10), ["defaults_differ"]),
        ((date(2026, 12, 11), 0.3), date(2026, 12, 1), []),
        ((date(2026, 12, 11), 0.1), date(2026, 12, 14), []),
    ],
)
def test_a_redated_default_is_warned_of_where_it_changes_a_loss(later_default, traded_on, codes):
    """The warning must come exactly when the profit is not the change in profit since trade."""
    before = index_on(FRIDAY, defaults=[(date(2026, 12, 10), 0.3)])
    after = index_on(MONDAY, defaults=[later_default])
    cds = CreditDefaultSwap(trade_date=traded_on, traded_price=106)
    first, second = (valued(cds, each)["since_trade_pnl"] for each in (before, after))
    row = explained(cds, before, after)
    assert row["warnings"] == codes
    assert (abs(second - first - row["pnl"]) > 1000) == bool(codes)


def test_an_options_own_forward_on_its_expiry_day_is_warned_of():
    """In the money, a point of gap to the curve's forward is a point of the exercise value."""
    before, after = index_on(EXPIRY - DAY, 400), index_on(EXPIRY, 400)
    forward = valued(INDEX_OPTION, before, BLACK)["forward_price"]
    plain, own = (
        explained(replace(INDEX_OPTION, forward_price=each), before, after, BLACK)
        for each in (None, forward - 1)
    )
    assert own["exercise_value"] - plain["exercise_value"] == pytest.approx(1e5)
    assert (plain["warnings"], "own_forward_at_expiry" in own["warnings"]) == ([], True)

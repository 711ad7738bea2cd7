"""The profit between two markets, and days in scenarios. Each test names its reference."""

import math
import pickle
from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pytest

import pricing
from pricing import PNL_PARTS, CreditDefaultSwap, MarketData, Position, PricingError, Scenario
from pricing.engine.explanation import ExplainPlan
from tests.pricing.days import (
    HY,
    defaulted_on,
    explained,
    flat_surface,
    index_on,
    market_on,
    name_on,
    valued,
)

FRIDAY, MONDAY, EXPIRY = date(2026, 12, 18), date(2026, 12, 21), date(2027, 3, 17)
DAY, BLACK = timedelta(days=1), pricing.Black(volatility=0.5)
STEEP = {date(2027, 12, 20): 40, date(2029, 12, 20): 90, date(2033, 12, 20): 160}

CDS = CreditDefaultSwap(maturity="5Y", coupon=0.01, side="sell")
BOND = pricing.Bond(maturity=date(2029, 12, 20), coupon_rate=0.06)
SWAPTION = pricing.Swaption(
    option_type="payer",
    expiry=EXPIRY,
    maturity="5Y",
    coupon=0.01,
    strike=pricing.SpreadStrike(0.012),
)
INDEX_OPTION = pricing.IndexOption(
    option_type="payer", expiry=EXPIRY, strike=pricing.PriceStrike(107)
)
ON_A_NAME = pytest.mark.parametrize(
    "trade", [CDS, BOND, SWAPTION], ids=lambda each: type(each).__name__
)


def nonzero(row):
    return {name for name in PNL_PARTS if abs(row[name]) > 1e-4}


def test_across_a_roll_and_a_coupon_against_quantlib():
    """QuantLib 1.44's ISDA engine gives the seller 170,945.74, then 170,468.85 and 157,502.72."""

    def on(day, spread):
        quote = pricing.QuotedSpread(maturity=date(2031, 6, 20), spread=spread, coupon=0.01)
        return market_on(day, pricing.CdsQuotes(quotes=[quote]))

    row = explained(CDS, on(date(2026, 9, 17), 0.006), on(date(2026, 9, 22), 0.0063))
    assert row["carry"] == pytest.approx(1e5 * 5 / 360)
    assert row["time"] == pytest.approx(170_468.85 - 170_945.74, abs=0.02)
    assert row["roll_down"] + row["spreads"] == pytest.approx(157_502.72 - 170_468.85, abs=0.02)


@ON_A_NAME
@pytest.mark.parametrize(
    ("change", "part", "measure"),
    [
        ({"rate": 0.0401}, "rates", "ir01"),
        ({"recovery": 0.41}, "recovery", "recovery01"),
        ({"spreads_bp": {day: bp + 1 for day, bp in STEEP.items()}}, "spreads", "cs01"),
    ],
)
def test_one_bump_is_one_part_and_equals_the_risk(trade, change, part, measure):
    before = name_on(FRIDAY, STEEP)
    row = explained(trade, before, name_on(FRIDAY, **{"spreads_bp": STEEP} | change), BLACK)
    assert nonzero(row) == {part}
    assert row[part] == pytest.approx(valued(trade, before, BLACK, measures=[measure])[measure])


@ON_A_NAME
def test_a_curve_that_only_slides_leaves_nothing_to_spreads(trade):
    def on(day):
        points = [(day + 400 * DAY, 0.99), (day + 2500 * DAY, 0.8)]
        return market_on(day, pricing.SurvivalProbabilities(points))

    row = explained(trade, on(FRIDAY), on(FRIDAY + 40 * DAY), BLACK)
    assert nonzero(row) - {"carry"} == {"time", "roll_down"}
    scenario = Scenario(name="later", days=40, roll_down=True)
    assert valued(trade, on(FRIDAY), BLACK, scenarios=[scenario])["scenarios"] == [
        pytest.approx(row["pnl"])
    ]


def test_an_upfront_quote_is_held_at_its_quoted_spread():
    def on(quote):
        return market_on(FRIDAY, pricing.CdsQuotes(quotes=[quote]))

    by_spread = on(pricing.QuotedSpread(maturity="5Y", spread=0.03, coupon=0.01))
    upfront = 1 - pricing.price_cds(CDS, by_spread).clean_price / 100
    by_upfront = on(pricing.Upfront(maturity="5Y", upfront=upfront, coupon=0.01))
    after = name_on(MONDAY, 310, rate=0.045, recovery=0.3)
    first, second = (explained(CDS, each, after) for each in (by_spread, by_upfront))
    assert [first[name] for name in PNL_PARTS] == pytest.approx(
        [second[name] for name in PNL_PARTS]
    )


class TestDefaults:
    @ON_A_NAME
    def test_a_default_today_is_the_jump_to_default(self, trade):
        before = name_on(FRIDAY, STEEP)
        row = explained(trade, before, defaulted_on(FRIDAY, FRIDAY, 0.4), BLACK)
        jump = valued(trade, before, BLACK, measures=["jump_to_default"])["jump_to_default"]
        assert (row["status"], nonzero(row), row["pnl"]) == (
            "defaulted",
            {"defaults"},
            pytest.approx(jump),
        )

    def test_carry_stops_at_the_event_and_the_auction_is_a_default_too(self):
        event = FRIDAY + DAY
        row = explained(CDS, name_on(FRIDAY), defaulted_on(MONDAY, event))
        assert row["carry"] == pytest.approx(1e5 / 360)
        row = explained(CDS, defaulted_on(MONDAY, event), defaulted_on(EXPIRY, event, 0.3))
        assert (nonzero(row), row["pnl"]) == ({"defaults"}, pytest.approx(500_000))

    @pytest.mark.parametrize("trade", [CreditDefaultSwap(), INDEX_OPTION])
    def test_a_member_is_the_scenario_of_one_default(self, trade):
        before, after = index_on(FRIDAY), index_on(FRIDAY, defaults=[(FRIDAY, 0.2)])
        scenario = Scenario(name="one", defaults=pricing.DefaultShock(curve="A", recovery=0.2))
        row = explained(trade, before, after, BLACK)
        assert nonzero(row) == {"defaults"}
        assert [row["pnl"]] == pytest.approx(
            valued(trade, before, BLACK, scenarios=[scenario])["scenarios"]
        )

    def test_a_constituent_that_leaves_with_no_default_warns(self):
        names = [pricing.Constituent(market=name_on(FRIDAY, bp)) for bp in (300, 350, 400)]
        basket, trade = {"name": None, "coupon": 0.05}, CreditDefaultSwap(maturity="5Y")
        before = index_on(FRIDAY, constituents=names, **basket)
        unlisted = index_on(FRIDAY, constituents=names[:2], **basket)
        listed = index_on(FRIDAY, constituents=names[:2], defaults=[(FRIDAY, 0.2)], **basket)
        assert explained(trade, before, unlisted)["warnings"] == ["defaults_not_listed"]
        assert explained(trade, before, listed)["warnings"] == []

    @pytest.mark.parametrize("trade", [CreditDefaultSwap(), INDEX_OPTION])
    def test_a_new_default_that_is_dated_before_the_trade_warns(self, trade):
        event = date(2026, 12, 1)
        before, after = index_on(FRIDAY), index_on(MONDAY, defaults=[(event, 0.2)])
        for day, codes in ((event - DAY, []), (event, ["default_before_trade"])):
            held = replace(trade, trade_date=day)
            assert explained(held, before, after, BLACK)["warnings"] == codes

    @pytest.mark.parametrize(
        ("trade", "level"),
        [
            (CreditDefaultSwap(), {"traded_price": 106}),
            (INDEX_OPTION, {"traded_unit_premium": 0.02}),
        ],
    )
    def test_a_trade_done_before_the_auction_has_the_loss(self, trade, level):
        """The explained profit is the change in the profit since trade."""
        held = replace(trade, trade_date=date(2026, 12, 10), **level)
        default = pricing.IndexDefault(date="2026-12-01", auction_date=MONDAY, recovery=0.2)
        before = index_on(FRIDAY)
        after = pricing.build_index_market(
            index=pricing.Index(name=HY, defaults=[default]),
            valuation_date=MONDAY,
            discount=pricing.FlatRate(0.04),
            credit=pricing.CdsQuotes(quotes=[pricing.QuotedSpread(maturity="5Y", spread=0.035)]),
        )
        then, now = (valued(held, each, BLACK)["since_trade_pnl"] for each in (before, after))
        row = explained(held, before, after, BLACK)
        assert (row["pnl"], row["warnings"]) == (pytest.approx(now - then), [])

    def test_an_old_default_that_is_newly_listed_is_no_loss(self):
        before = index_on(FRIDAY, factor=0.99)
        after = index_on(FRIDAY, defaults=[(date(2026, 10, 1), 0.2)])
        assert explained(CreditDefaultSwap(), before, after)["pnl"] == pytest.approx(0, abs=1e-6)


class TestLives:
    def test_a_new_trade_runs_from_its_level(self):
        trade = replace(CDS, trade_date=FRIDAY + DAY, traded_upfront=0.01)
        row, later = (
            explained(trade, name_on(FRIDAY), name_on(MONDAY)),
            valued(trade, name_on(MONDAY)),
        )
        assert (row["is_new"], nonzero(row)) == (True, {"carry", "spreads"})
        assert row["pnl"] == pytest.approx(later["since_trade_pnl"])
        with pytest.raises(PricingError, match="Give that level"):
            explained(replace(trade, traded_upfront=None), name_on(FRIDAY), name_on(MONDAY))
        ahead = explained(replace(trade, trade_date=EXPIRY), name_on(FRIDAY), name_on(MONDAY))
        assert (ahead["pnl"], ahead["warnings"]) == (0, ["trade_date_ahead"])

    def test_a_trade_and_the_only_quote_mature(self):
        maturity = date(2026, 12, 20)
        trade, before = replace(CDS, maturity=maturity), name_on(FRIDAY, {maturity: 300})
        row = explained(trade, before, name_on(MONDAY))
        assert (row["status"], row["warnings"]) == ("matured", [])
        assert row["carry"] == pytest.approx(2e5 / 360)
        assert row["time"] == pytest.approx(-pricing.price_cds(trade, before).clean_upfront)

    def test_a_bond_is_redeemed(self):
        bond = replace(BOND, maturity=date(2026, 12, 20))
        row = explained(bond, name_on(FRIDAY), name_on(MONDAY))
        assert row["pnl"] == pytest.approx(
            1.03e7 - pricing.price_bond(bond, name_on(FRIDAY)).present_value
        )

    @pytest.mark.parametrize(("option", "on"), [(SWAPTION, name_on), (INDEX_OPTION, index_on)])
    def test_an_option_expires(self, option, on):
        before, after = on(EXPIRY - DAY, 400), on(EXPIRY + DAY, 450)
        premium = valued(option, before, BLACK)["present_value"]
        exercised = valued(replace(option, expiry=EXPIRY + DAY), after, BLACK)["exercise_value"]
        row = explained(option, before, after, BLACK)
        assert (row["status"], row["warnings"]) == ("expired", ["expired_between_dates"])
        assert (row["exercise_value"], row["pnl"]) == pytest.approx(
            (exercised, exercised - premium)
        )
        row = explained(replace(option, exercise_value=5e5), before, after, BLACK)
        assert (row["pnl"], row["warnings"]) == (pytest.approx(5e5 - premium), [])

    def test_a_default_after_expiry_hides_what_exercise_was_worth(self):
        after = defaulted_on(EXPIRY + 5 * DAY, EXPIRY + DAY)
        with pytest.raises(PricingError, match="Give its exercise_value"):
            explained(SWAPTION, name_on(FRIDAY), after, BLACK)


@pytest.mark.parametrize(
    ("before", "after", "words"),
    [
        (name_on(MONDAY), name_on(FRIDAY), "Give the earlier market as before"),
        (name_on(FRIDAY), name_on(MONDAY, currency="EUR"), "USD before, but EUR after"),
        (index_on(FRIDAY), index_on(MONDAY, name="CDX.NA.HY.46"), "instrument of its own"),
        (index_on(FRIDAY), index_on(MONDAY, factor=0.99), "do not account for"),
        (defaulted_on(FRIDAY, FRIDAY), name_on(MONDAY), "defaulted on both days"),
    ],
)
def test_markets_that_do_not_follow_on(before, after, words):
    with pytest.raises(PricingError, match=words):
        explained(CDS, before, after)


def test_a_step_that_does_not_build_is_counted_in_spreads():
    """At a recovery of 95% no curve fits the earlier quotes."""
    before, after = name_on(FRIDAY, {"1Y": 100, "7Y": 700}), name_on(FRIDAY, 100, recovery=0.95)
    row = explained(CDS, before, after)
    change = np.diff([pricing.price_cds(CDS, each).clean_upfront for each in (before, after)])
    assert (row["spreads"], row["warnings"]) == (pytest.approx(change[0]), ["part_in_spreads"])


def test_trades_fail_alone_and_totals_say_so():
    surface = {"HY": flat_surface(0.4, EXPIRY)}
    before = MarketData(
        {"A": name_on(FRIDAY), "B": name_on(FRIDAY), "HY": index_on(FRIDAY)}, surface
    )
    after = {"A": name_on(MONDAY), "C": name_on(MONDAY), "HY": index_on(MONDAY)}
    book = [Position(curve=label, contract=CDS) for label in "AABC"]
    book += [
        Position(curve="HY", contract=INDEX_OPTION),
        Position(curve="C", contract=replace(CDS, trade_date=MONDAY, traded_upfront=0)),
    ]
    found = pricing.explain(book, before=before, after=after)
    assert {row: error.detail for row, error in found.errors.items()} == {
        2: "The market \"after\" has no curve labelled 'B'.",
        3: "The market \"before\" has no curve labelled 'C'.",
        4: "The market \"after\" has no surface labelled 'HY'.",
    }
    total = found.by_currency()["USD"]
    assert (total.trades, total.failed, found.by_curve()["B"].failed) == (3, 3, 1)
    assert total.figures["pnl"] == pytest.approx(np.nansum(found["pnl"]))
    assert np.isnan(found.to_dict()["carry"][[2, 3, 4]]).all()
    task = ExplainPlan(book, before=before, after=after)._tasks[0]
    assert pickle.loads(pickle.dumps(task)).run()[0].parts["time"][0] == found["time"][0]


def test_a_surface_moves_only_the_volatility_part():
    before, after = (
        MarketData({"HY": index_on(day, spread)}, {"HY": flat_surface(volatility, EXPIRY)})
        for day, spread, volatility in ((FRIDAY, 350, 0.4), (MONDAY, 380, 0.45))
    )
    found = pricing.explain(
        [Position(curve="HY", contract=INDEX_OPTION)], before=before, after=after
    )
    calm, nervous = (
        valued(INDEX_OPTION, index_on(MONDAY, 380), pricing.Black(volatility=each))["present_value"]
        for each in (0.4, 0.45)
    )
    assert found["volatility"][0] == pytest.approx(nervous - calm)


def test_a_copula_option_with_its_own_names():
    names = [pricing.Constituent(market=name_on(FRIDAY, bp)) for bp in (200, 350, 500)]
    option = replace(
        INDEX_OPTION,
        maturity=date(2031, 12, 20),
        coupon=0.05,
        method="copula",
        correlation=0.3,
        constituents=names,
    )
    before, after = name_on(FRIDAY, 350), name_on(MONDAY, 350)
    row = explained(option, before, after, BLACK)
    names = [pricing.Constituent(market=name_on(MONDAY, bp)) for bp in (200, 350, 500)]
    then, now = (
        valued(option, before, BLACK),
        valued(replace(option, constituents=names), after, BLACK),
    )
    assert row["pnl"] == pytest.approx(now["present_value"] - then["present_value"])


class TestDaysInScenarios:
    @ON_A_NAME
    def test_days_and_shocks_are_the_later_market(self, trade):
        scenario = Scenario(
            name="all", days=30, spreads=pricing.SpreadShock(absolute=0.002), rates=0.01
        )
        after = name_on(FRIDAY + 30 * DAY, {day: bp + 20 for day, bp in STEEP.items()}, rate=0.05)
        before = name_on(FRIDAY, STEEP)
        (profit,) = valued(trade, before, BLACK, scenarios=[scenario])["scenarios"]
        assert profit == pytest.approx(explained(trade, before, after, BLACK)["pnl"])

    def test_one_day_is_theta(self):
        row = valued(
            INDEX_OPTION,
            index_on(FRIDAY),
            BLACK,
            measures=["theta"],
            scenarios=[Scenario(name="a day", days=1)],
        )
        assert row["scenarios"] == [pytest.approx(row["theta"])]

    def test_a_shock_after_roll_down_starts_from_the_slid_curve(self):
        shocks = [pricing.SpreadShock(absolute=each) for each in (0, 1e-10)]
        scenarios = [
            Scenario(name=str(each), days=90, roll_down=True, spreads=each) for each in shocks
        ]
        alone, shocked = valued(CDS, name_on(FRIDAY, STEEP), scenarios=scenarios)["scenarios"]
        assert shocked == pytest.approx(alone, abs=0.01)

    @pytest.mark.parametrize("roll_down", [False, True])
    def test_past_maturity_a_trade_has_earned_its_coupons_and_cannot_default(self, roll_down):
        scenario = Scenario(name="long", days=4000, roll_down=roll_down, defaults="A")
        row = valued(CDS, name_on(FRIDAY, STEEP), scenarios=[scenario])
        coupons = 1e5 * (row["maturity"] - FRIDAY).days / 360
        assert row["scenarios"] == [pytest.approx(coupons - row["clean_upfront"])]

    def test_a_default_comes_after_the_days(self):
        row = valued(CDS, name_on(FRIDAY), scenarios=[Scenario(name="x", days=9, defaults="A")])
        assert row["scenarios"] == [pytest.approx(9e5 / 360 - 6e6 - row["clean_upfront"])]

    def test_an_option_that_expires_is_exercised_with_a_warning(self):
        book = [Position(curve="A", contract=INDEX_OPTION, model=BLACK)]
        scenario = Scenario(name="later", days=100, spreads=pricing.SpreadShock(absolute=0.01))
        results = pricing.evaluate(book, {"A": index_on(FRIDAY)}, scenarios=[scenario])
        index = valued(CreditDefaultSwap(), index_on(FRIDAY + 100 * DAY, 450))
        exercised = index["clean_upfront"] + 700_000
        assert results.pnl[0, 0] == pytest.approx(exercised - results["present_value"][0])
        assert [each.code for each in results.scenario_warnings[0]] == ["expired_between_dates"]

    @pytest.mark.parametrize(
        ("option", "market", "default"),
        [
            (SWAPTION, name_on(FRIDAY), "A"),
            (replace(SWAPTION, knock_out=False), name_on(FRIDAY), "A"),
            (INDEX_OPTION, index_on(FRIDAY), pricing.DefaultShock(curve="A", count=3)),
        ],
    )
    def test_a_default_misses_only_the_options_that_have_expired(self, option, market, default):
        def profits(*contracts, days=90, **more):
            book = [Position(curve="A", contract=each, model=BLACK) for each in contracts]
            wider = pricing.SpreadShock(absolute=0.01)
            scenario = Scenario(name="x", days=days, spreads=wider, **more)
            return pricing.evaluate(book, {"A": market}, scenarios=[scenario]).pnl[0].tolist()

        assert option.expiry == FRIDAY + 89 * DAY
        longer = replace(option, expiry="Jun27")
        expired, live = profits(option, longer, defaults=default)
        assert [expired] == pytest.approx(profits(option))
        assert [live] == profits(longer, defaults=default) != profits(longer)
        assert profits(option, days=89, defaults=default) != pytest.approx(profits(option, days=89))

    @pytest.mark.parametrize("days", [-1, 1.5, math.nan, "3"])
    def test_bad_days(self, days):
        with pytest.raises(PricingError, match="whole number"):
            Scenario(name="x", days=days)

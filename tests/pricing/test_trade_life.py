"""Trade dates, statuses and the profit since trade. The references are identities."""

from dataclasses import replace
from datetime import date, timedelta

import pytest

import pricing
from pricing import CreditDefaultSwap, PricingError
from tests.pricing.days import (
    HY_MATURITY,
    defaulted_on,
    flat_surface,
    index_on,
    market_on,
    name_on,
    valued,
)
from tests.pricing.markets import ois, par

TODAY, TRADED, EXPIRY = date(2026, 12, 18), date(2026, 10, 1), date(2027, 3, 17)
EVENT, DAY, NOTIONAL = date(2026, 12, 1), timedelta(days=1), 1e7
A_DAY_OF_100_BP = NOTIONAL * 0.01 / 360
BLACK = pricing.Black(volatility=0.5)

CDS = CreditDefaultSwap(maturity="5Y", coupon=0.01, trade_date=TRADED, traded_upfront=0.012)
BOND = pricing.Bond(
    maturity=date(2029, 11, 15), coupon_rate=0.06, trade_date=TRADED, traded_price=98
)
LIFE = {"trade_date": TRADED, "traded_unit_premium": 0.01, "expiry": EXPIRY, "option_type": "payer"}
SWAPTION = pricing.Swaption(**LIFE, maturity="5Y", coupon=0.01, strike=pricing.UpfrontStrike(0.01))
INDEX_OPTION = pricing.IndexOption(**LIFE, strike=pricing.PriceStrike(107))


def since(row):
    return [row[f"since_trade_{name}"] for name in ("price_pnl", "carry", "defaults", "pnl")]


class TestCds:
    def test_a_tenor_counts_from_the_trade_date(self):
        old = replace(CDS, trade_date="2024-06-03")
        fixed = CreditDefaultSwap(maturity=date(2029, 6, 20), coupon=0.01)
        assert pricing.price_cds(old, name_on(TODAY)) == pricing.price_cds(fixed, name_on(TODAY))

    @pytest.mark.parametrize(("side", "sign"), [("buy", 1), ("sell", -1)])
    @pytest.mark.parametrize("level", [{}, {"traded_upfront": None, "traded_price": 98.8}])
    def test_profit_is_price_and_carry(self, side, sign, level):
        row = valued(replace(CDS, side=side, **level), name_on(TODAY, 150))
        price, carry = row["clean_upfront"] - sign * 120_000, -sign * 78 * A_DAY_OF_100_BP
        assert since(row) == pytest.approx([price, carry, 0, price + carry])
        assert (row["status"], row["warnings"]) == ("live", [])

    def test_a_traded_spread_is_the_upfront_that_was_quoted_then(self):
        quote = pricing.QuotedSpread(maturity="5Y", spread=0.018, coupon=0.01)
        then, now = (
            pricing.build_market(valuation_date=day, discount=ois(), credit=credit)
            for day, credit in ((TRADED, pricing.CdsQuotes(quotes=[quote])), (TODAY, par()))
        )
        row = valued(replace(CDS, traded_upfront=None, traded_spread=0.018), now)
        paid = pricing.price_cds(CDS, then).clean_upfront
        assert row["since_trade_price_pnl"] == pytest.approx(row["clean_upfront"] - paid, abs=1e-3)
        assert row["warnings"] == ["traded_spread_converted"]

    @pytest.mark.parametrize("days_after", [0, 1, 400])
    def test_a_matured_trade_has_paid_its_coupons_and_has_no_risk(self, days_after):
        maturity = date(2026, 12, 20)
        trade = replace(CDS, maturity=maturity)
        market = name_on(maturity + days_after * DAY)
        wider = pricing.Scenario(name="wider", spreads=pricing.SpreadShock(absolute=0.01))
        row = valued(trade, market, measures=(*pricing.RISK, "cashflows"), scenarios=[wider])
        assert (row["status"], row["maturity"], row["cashflows"]) == ("matured", maturity, [])
        zeros = ("present_value", "accrued", "cs01", "ir01", "recovery01", "jump_to_default")
        assert [row[name] for name in zeros] + row["scenarios"] == [0] * 7
        assert (row["par_spread"], row["quoted_spread"], row["warnings"]) == (None, None, [])
        # All the coupons of the contract, less the accrued that its buyer was handed.
        coupons = sum(each.amount for each in pricing.cds_cashflows(trade, name_on(TRADED)))
        paid = coupons - pricing.price_cds(trade, name_on(TRADED)).accrued
        assert since(row) == pytest.approx([-120_000, -paid, 0, -120_000 - paid])
        with pytest.raises(PricingError, match="must be after"):
            valued(replace(trade, trade_date=None), market)

    @pytest.mark.parametrize(
        ("terms", "loss", "days"),
        [
            ({}, 0.75, 72),
            ({"fixed_recovery": 0.4}, 0.6, 72),
            ({"legs": "no_default_accrual"}, 0.75, 0),
        ],
    )
    def test_a_default_settles_for_the_loss_less_accrued(self, terms, loss, days):
        """The period began on 21 September, and the event's own day accrues."""
        row = valued(replace(CDS, **terms), defaulted_on(TODAY, EVENT), measures=pricing.RISK)
        assert (row["status"], row["accrued_days"], row["cs01"]) == ("defaulted", days, 0)
        assert row["present_value"] == pytest.approx(NOTIONAL * loss - days * A_DAY_OF_100_BP)
        handed = pricing.price_cds(CDS, name_on(TRADED)).accrued
        assert row["since_trade_pnl"] == pytest.approx(row["present_value"] - 120_000 + handed)
        assert row["since_trade_carry"] == pytest.approx(-61 * A_DAY_OF_100_BP)

    @pytest.mark.parametrize(
        ("terms", "status", "value"),
        [
            ({"maturity": EVENT - DAY}, "matured", 0),
            ({"maturity": EVENT, "legs": "postponed"}, "defaulted", 7.5e6),
            ({"forward_start": EVENT + DAY}, "defaulted", 0),
        ],
    )
    def test_only_an_event_within_protection_pays(self, terms, status, value):
        row = valued(replace(CDS, **terms), defaulted_on(TODAY, EVENT))
        assert (row["status"], row["present_value"]) == (status, value)

    def test_a_forward_that_has_started_earns_from_its_start(self):
        row = valued(replace(CDS, forward_start=TODAY - 10 * DAY), name_on(TODAY))
        assert row["since_trade_carry"] == pytest.approx(-10 * A_DAY_OF_100_BP)
        assert row["present_value"] == valued(CDS, name_on(TODAY))["present_value"]

    def test_an_index_trade_counts_the_defaults_after_it(self):
        market = index_on(TODAY, defaults=[(TRADED - DAY, 0.1), (EVENT, 0.2)])
        trade = CreditDefaultSwap(trade_date=TRADED, traded_price=106, side="sell")
        row = valued(trade, market)
        price = row["clean_upfront"] - NOTIONAL * 0.99 * 0.06
        carry = 5 * A_DAY_OF_100_BP * (0.98 * 78 + 0.01 * 61)
        assert since(row) == pytest.approx([price, carry, -80_000, price + carry - 80_000])
        assert (row["maturity"], row["warnings"]) == (HY_MATURITY, [])

    @pytest.mark.parametrize(
        ("terms", "market", "code"),
        [
            ({"trade_date": None}, name_on(TODAY), "trade_date_missing"),
            ({"trade_date": TODAY + DAY}, name_on(TODAY), "trade_date_ahead"),
            ({"coupon": None}, index_on(TODAY, factor=0.99), "defaults_not_listed"),
            ({"coupon": None, "trade_date": "2026-08-03"}, index_on(TODAY), "traded_before_series"),
        ],
    )
    def test_warnings(self, terms, market, code):
        assert valued(replace(CDS, **terms), market)["warnings"] == [code]

    @pytest.mark.parametrize(
        ("terms", "index", "codes"),
        [
            ({}, {"factor": 0.99}, ["defaults_not_listed"]),
            ({"trade_date": "2026-08-03"}, {}, ["traded_before_series"]),
            ({}, {"defaults": [("2026-11-10", 0.2)]}, []),
            ({"trade_date": None}, {"factor": 0.99}, []),
            (
                {"index": pricing.IndexState(factor=0.99, factor_at_trade=1, realised_loss=0.008)},
                {"factor": 0.99},
                [],
            ),
        ],
    )
    def test_an_index_option_warns_of_an_unknown_realised_loss(self, terms, index, codes):
        option = pricing.IndexOption(
            option_type="payer",
            expiry="2027-03-17",
            strike=pricing.PriceStrike(106),
            **{"trade_date": "2026-10-15"} | terms,
        )
        row = valued(option, index_on(TODAY, **index), pricing.Black(volatility=0.45))
        assert row["warnings"] == codes

    def test_an_old_accrual_start_fits_an_old_trade_date(self):
        old = replace(CDS, trade_date="2024-06-03", accrual_start="2024-03-20")
        assert valued(old, name_on(TODAY))["warnings"] == []

    @pytest.mark.parametrize(
        ("terms", "field"),
        [
            ({"traded_price": 99}, "traded_upfront"),
            ({"traded_upfront": "much"}, "traded_upfront"),
            ({"trade_date": "soon"}, "trade_date"),
            ({"maturity": TRADED}, "maturity"),
            ({"forward_start": TRADED - DAY}, "forward_start"),
        ],
    )
    def test_a_bad_trade_fails_alone(self, terms, field):
        book = [pricing.Position(curve="A", contract=each) for each in (replace(CDS, **terms), CDS)]
        results = pricing.evaluate(book, {"A": name_on(TODAY)})
        assert {row: error.path for row, error in results.errors.items()} == {0: (field,)}


class TestBond:
    def test_carry_is_the_coupon_paid_and_the_change_in_accrued(self):
        row = valued(BOND, name_on(TODAY))
        price, carry = NOTIONAL * (row["clean_price"] - 98) / 100, NOTIONAL * 0.06 * 77 / 360
        assert since(row) == pytest.approx([price, carry, 0, price + carry])

    def test_matured(self):
        row = valued(BOND, name_on(BOND.maturity), measures=pricing.RISK)
        assert (row["status"], row["present_value"], row["jump_to_default"]) == ("matured", 0, 0)
        assert row["since_trade_pnl"] == pytest.approx(
            NOTIONAL * (0.02 + 7 * 0.03 - 0.06 * 136 / 360)
        )

    @pytest.mark.parametrize("claim", ["face", "market", "no_default_value"])
    def test_defaulted(self, claim):
        row = valued(replace(BOND, claim=claim), defaulted_on(TODAY, EVENT))
        assert (row["status"], row["present_value"]) == ("defaulted", 2.5e6)
        dirty_then = 0.98 + 0.06 * 136 / 360
        assert row["since_trade_pnl"] == pytest.approx(NOTIONAL * (0.25 + 0.03 - dirty_then))


@pytest.mark.parametrize(("option", "on"), [(SWAPTION, name_on), (INDEX_OPTION, index_on)])
class TestOptions:
    def test_profit_is_the_change_in_premium(self, option, on):
        row = valued(replace(option, side="sell"), on(TODAY), BLACK)
        assert since(row) == pytest.approx(
            [100_000 - row["premium"], 0, 0, 100_000 - row["premium"]]
        )

    @pytest.mark.parametrize("model", [BLACK, flat_surface(0.5, EXPIRY), None])
    @pytest.mark.parametrize(("spread_bp", "side"), [(30, "sell"), (600, "buy")])
    def test_exercise_delivers_the_cds_for_the_strike(self, option, on, model, spread_bp, side):
        market = on(EXPIRY, spread_bp)
        row = valued(replace(option, option_type="straddle"), market, model)
        cds = CreditDefaultSwap(maturity="5Y", coupon=option.coupon, side=side)
        delivered = pricing.price_cds(cds, market)
        assert (row["status"], row["exercise_side"]) == ("live", side)
        assert abs(row["exercise_strike_upfront"]) == pytest.approx(
            NOTIONAL * abs(option.strike.upfront)
        )
        assert row["exercise_accrued"] == pytest.approx(delivered.accrued)
        gain = delivered.cash_settlement - row["exercise_cash_settlement"]
        assert row["exercise_value"] == pytest.approx(gain)
        assert row["exercise_value"] * row["discount_factor"] == pytest.approx(row["present_value"])

    def test_expired(self, option, on):
        market = on(EXPIRY + DAY)
        row = valued(option, market, measures=pricing.RISK)
        figures = [
            row[name] for name in ("present_value", "delta", "gamma", "vega", "theta", "cs01")
        ]
        assert (row["status"], figures) == ("expired", [0] * 6)
        assert (row["since_trade_pnl"], row["warnings"]) == (None, ["exercise_value_missing"])
        for stated in (30_000, -30_000):
            sold = replace(option, side="sell", exercise_value=stated)
            assert valued(sold, market)["since_trade_pnl"] == pytest.approx(70_000)
        with pytest.raises(PricingError, match="expired"):
            valued(replace(option, trade_date=None), market, BLACK)

    def test_an_exercise_value_before_expiry(self, option, on):
        row = valued(replace(option, exercise_value=1), on(TODAY), BLACK)
        assert row["warnings"] == ["exercise_value_unused"]


def test_exercise_collects_realised_losses():
    market = index_on(EXPIRY, defaults=[(EVENT, 0.2)])
    row, index = valued(INDEX_OPTION, market, BLACK), valued(CreditDefaultSwap(), market)
    assert row["exercise_realised_loss"] == pytest.approx(80_000)
    assert row["exercise_value"] == pytest.approx(index["clean_upfront"] + 80_000 + 700_000)
    assert row["exercise_cash_settlement"] == pytest.approx(-700_000 - 80_000 - index["accrued"])


@pytest.mark.parametrize(("knock_out", "value"), [(True, 0), (False, 7.4e6)])
def test_an_option_on_a_name_that_has_defaulted(knock_out, value):
    option, market = replace(SWAPTION, knock_out=knock_out), defaulted_on(TODAY, EVENT, rate=0)
    row = valued(option, market, BLACK, measures=pricing.RISK)
    assert (row["status"], row["delta"], row["vega"], row["warnings"]) == ("defaulted", 0, 0, [])
    assert row["present_value"] == pytest.approx(value)


def test_an_american_on_its_last_day():
    american = replace(
        SWAPTION, maturity=HY_MATURITY, exercise=pricing.American(TRADED), legs="postponed"
    )
    market = market_on(EXPIRY, pricing.FlatHazard(0.05))
    row = valued(american, market, pricing.MarketModel(volatility=0.5))
    european = valued(replace(american, exercise=None), market, BLACK)
    assert row["exercise_value"] == pytest.approx(european["exercise_value"])

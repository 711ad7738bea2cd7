"""A newcomer's call with the wrong kind of argument is told what to give instead."""

import pytest

import pricing
from pricing.io import read_trades

MARKET = pricing.build_market(
    valuation_date="2026-12-18", discount=pricing.FlatRate(0.03), credit=pricing.FlatHazard(0.01)
)
TERMS = {"maturity": "2031-12-20", "coupon": 0.01}
BOOK = [pricing.Position(curve="A", contract=pricing.CreditDefaultSwap(**TERMS))]
PAYER = TERMS | {"option_type": "payer", "expiry": "Mar27", "strike": pricing.SpreadStrike(0.006)}


def test_one_market_in_place_of_market_data():
    with pytest.raises(pricing.PricingError, match="Give the market data by label"):
        pricing.evaluate(BOOK, MARKET)


def test_a_trade_file_in_place_of_a_book():
    trades = read_trades(b"curve,side,notional,tenor,coupon_bp\nA,buy,10m,5Y,100\n")
    with pytest.raises(pricing.PricingError, match="read_book"):
        pricing.evaluate(trades, {"A": MARKET})


def test_a_path_in_place_of_a_history():
    with pytest.raises(pricing.PricingError, match="read_history"):
        pricing.value_at_risk(BOOK, {"A": MARKET}, "history.csv")


@pytest.mark.parametrize("kind", [pricing.IndexOption, pricing.Swaption])
def test_a_volatility_in_place_of_a_model(kind):
    with pytest.raises(pricing.PricingError, match=r"such as Black\(volatility=0.45\)"):
        pricing.price_option(kind(**PAYER), MARKET, 0.45)

"""A book is explained on every day of a year, and the days must add up to its profit since trade.

The year has four coupons, both rolls, an index default that is recorded at its auction, an option's
expiry and the maturity of a CDS and of a bond. Spreads move slowly and smoothly, so any jump in a
day's profit, other than the default's, is false.
"""

import math
from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pytest

import pricing
from pricing import CreditDefaultSwap, MarketData, Position
from pricing.dates.tenors import cds_maturity
from tests.pricing.days import flat_surface, index_on, name_on

START = date(2026, 11, 2)
DAYS = [START + timedelta(days=count) for count in range(366)]
EVENT, AUCTION, EXPIRY = date(2027, 2, 10), date(2027, 3, 5), date(2027, 6, 16)
HALF_YEARS = [date(year, month, 20) for year in range(2026, 2034) for month in (6, 12)]
TRADED = {"trade_date": START + timedelta(days=1)}

OPTION = pricing.IndexOption(
    option_type="payer",
    expiry=EXPIRY,
    strike=pricing.PriceStrike(106),
    traded_unit_premium=0.02,
    **TRADED,
)
ON_THE_NAME = {
    "five years": CreditDefaultSwap(
        maturity="5Y", coupon=0.01, side="sell", traded_upfront=0.008, **TRADED
    ),
    "matures": CreditDefaultSwap(maturity="6M", coupon=0.05, traded_upfront=-0.028, **TRADED),
    "bond": pricing.Bond(
        maturity=date(2027, 8, 15), coupon_rate=0.05, traded_price=100.3, **TRADED
    ),
}
ON_THE_INDEX = {
    "index": CreditDefaultSwap(traded_price=106.2, **TRADED),
    "option": OPTION,
    "hedge": CreditDefaultSwap(notional=5e6, side="sell", traded_price=106.2, **TRADED),
}
NAMES = [*ON_THE_NAME, *ON_THE_INDEX]


def market_data(day):
    years = (day - START).days / 365
    wave = math.sin(2 * math.pi * years)
    # Every half year is quoted, so that a roll does not leave a trade to interpolation.
    ends = [end for end in HALF_YEARS if day < end <= cds_maturity("5Y", day)]
    spreads = {end: 60 + 12 * (end - day).days / 365 + 5 * wave for end in ends}
    defaults = [(EVENT, 0.2)] if day >= AUCTION else []
    return MarketData(
        {
            "NAME": name_on(day, spreads, rate=0.04 + 0.002 * wave, recovery=0.4 - 0.05 * years),
            "HY": index_on(day, 350 + 60 * years, defaults),
        },
        {"HY": flat_surface(0.4 + 0.03 * wave, EXPIRY)} if day < EXPIRY else {},
    )


def book(option=OPTION):
    on_the_index = ON_THE_INDEX | {"option": option}
    return [
        *(Position(curve="NAME", contract=each) for each in ON_THE_NAME.values()),
        *(Position(curve="HY", contract=each) for each in on_the_index.values()),
    ]


@pytest.fixture(scope="module")
def year():
    """By figure, a table indexed [day, trade]; and the profit since trade on each day."""
    markets, trades = [market_data(day) for day in DAYS], book()
    explanations, since_trade = [], []
    for day, before, after in zip(DAYS[1:], markets, markets[1:]):
        explanations.append(found := pricing.explain(trades, before=before, after=after))
        assert (found.errors, found.warnings) == ({}, {}), day
        results = pricing.evaluate(trades, after)
        since_trade.append(results["since_trade_pnl"])
        if day == EXPIRY:
            trades = book(
                replace(OPTION, exercise_value=results["exercise_value"][NAMES.index("option")])
            )
    daily = {name: np.array([each[name] for each in explanations]) for name in found.columns}
    return daily, np.array(since_trade)


def test_the_days_add_up_to_the_profit_since_trade_on_every_day(year):
    daily, since_trade = year
    np.testing.assert_allclose(daily["pnl"].cumsum(axis=0), since_trade, rtol=0, atol=1e-4)


def test_the_year_has_every_event(year):
    daily, _ = year
    assert daily["status"][-1].tolist() == ["live", "matured", "matured", "live", "expired", "live"]
    assert daily["exercise_value"][-1, NAMES.index("option")] > 100_000
    assert np.flatnonzero(np.abs(daily["defaults"]).sum(axis=1)).tolist() == [
        DAYS.index(AUCTION) - 1
    ]


@pytest.mark.parametrize("name", NAMES)
def test_no_day_has_a_false_jump(year, name):
    """On 10 million, a missed coupon is 25,000 or more, and a day of 500 bp is 1,389."""
    daily, column = year[0], NAMES.index(name)
    is_ordinary = (daily["status"][:, column] == "live") & ~daily["is_new"][:, column]
    is_ordinary[DAYS.index(AUCTION) - 1] = False
    assert np.abs(np.diff(daily["pnl"][is_ordinary, column])).max() < 200
    last_ordinary = daily["pnl"][is_ordinary, column][-1]
    once_ended = daily["pnl"][daily["status"][:, column] != "live", column]
    assert np.abs(once_ended[:1]).sum() < abs(last_ordinary) + 200
    assert not once_ended[1:].any()


def test_carry_is_level_through_every_coupon(year):
    carry = year[0]["carry"][1:]
    assert carry[:, NAMES.index("five years")] == pytest.approx(1e5 / 360)
    short = carry[:, NAMES.index("matures")]
    days_to_maturity = (date(2027, 6, 20) - TRADED["trade_date"]).days
    assert short[:days_to_maturity] == pytest.approx(-5e5 / 360)
    assert not short[days_to_maturity:].any()

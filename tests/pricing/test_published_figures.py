"""Figures from the market's calculators, as other open-source projects' tests record them."""

from datetime import date

import pytest

import pricing

OIS_TENORS = "1M 2M 3M 6M 1Y 2Y 3Y 4Y 5Y 6Y 7Y 8Y 9Y 10Y 12Y"
SOFR = "1.62 2.5 2.9 3.7 4.75 11.01 27.31 48.51 68.32 85.92 100.81 112.42 122.02 130.32 143.11"
SONIA = "4.94 4.94 4.94 4.96 5.41 10.96 21.29 31.82 41.73 49.81 56.87 62.98 68.4 73.14 80.28"


def rates(instrument, tenors, basis_points):
    return [
        pricing.RateQuote(instrument=instrument, tenor=tenor, rate=float(bp) / 1e4)
        for tenor, bp in zip(tenors.split(), basis_points.split(), strict=True)
    ]


def convert(day, discount, maturity, spread_bp, **more):
    quote = pricing.QuotedSpread(maturity=maturity, spread=spread_bp / 1e4, coupon=0.01)
    credit = pricing.CdsQuotes(quotes=[quote])
    market = pricing.build_market(valuation_date=day, discount=discount, credit=credit, **more)
    return pricing.Cds(maturity=maturity, coupon=0.01), market


@pytest.mark.parametrize(
    ("currency", "quotes", "year", "spread_bp", "upfront"),
    [
        ("USD", SOFR, 2022, 50, -58031.1532382),
        ("USD", SOFR, 2023, 1000, 1644131.1787212),
        ("USD", SOFR, 2028, 50, -343780.1070756),
        ("USD", SOFR, 2031, 500, 2663307.7987261),
        ("GBP", SONIA, 2023, 500, 796813.0736252),
        ("GBP", SONIA, 2026, 50, -253777.5128926),
    ],
)
def test_the_isda_test_grids_of_26_april_2021(currency, quotes, year, spread_bp, upfront):
    """From cdsmodel.com, through jimzucker/iCDS."""
    discount = pricing.RateQuotes(quotes=rates("ois", OIS_TENORS, quotes))
    trade = convert(date(2021, 4, 26), discount, date(year, 6, 20), spread_bp, currency=currency)
    price = pricing.price_cds(*trade)
    assert price.clean_upfront == pytest.approx(upfront, abs=0.01)
    assert price.quoted_spread == pytest.approx(spread_bp / 1e4, abs=1e-12)


@pytest.mark.parametrize(
    ("recovery", "year", "upfront"),
    [(0.2, 2010, -97798.29358), (0.4, 2012, -274122.4725), (0.4, 2016, -591571.2294)],
)
def test_the_markit_grid_of_21_may_2009(recovery, year, upfront):
    """Through QuantLib's test suite."""
    quotes = rates("deposit", "1M 2M 3M 6M 9M 1Y", "30.81 55.25 71.63 124.13 140 154.88")
    quotes += rates(
        "swap", "2Y 3Y 4Y 5Y 6Y 7Y 8Y", "119.07 169.9 211.98 244.4 269.37 289.67 305.04"
    )
    trade = convert(
        date(2009, 5, 21),
        pricing.RateQuotes(quotes=quotes),
        date(year, 6, 20),
        10,
        recovery=recovery,
    )
    assert pricing.price_cds(*trade).clean_upfront == pytest.approx(upfront, abs=0.01)


def test_markits_calculator_on_cdx_with_its_cs01():
    """Through OpenGamma's OG-Platform."""
    quotes = rates("deposit", "1M 2M 3M 6M 1Y", "18.5 22.7 26.64 39.55 66.54")
    quotes += rates("swap", "2Y 3Y 4Y 5Y", "48.45 78.4 117.25 157")
    trade = convert(date(2013, 8, 7), pricing.RateQuotes(quotes=quotes), date(2018, 6, 20), 93.5)
    price = pricing.price_cds(*trade)
    assert (price.cash_settlement, price.accrued_days) == (
        pytest.approx(-43750.455922, abs=0.01),
        49,
    )
    assert pricing.cds_risk(*trade).cs01 == pytest.approx(4647.028138, abs=0.01)


@pytest.mark.parametrize(("day", "accrued_days"), [(21, 92), (22, 93), (23, 0)])
def test_the_tokyo_holidays_of_september_2009(day, accrued_days):
    """The ISDA test grid for those days, through OpenGamma's OG-Platform."""
    trade = convert(
        date(2009, 9, day), pricing.FlatRate(0.0), date(2010, 9, 20), 100, currency="JPY"
    )
    assert pricing.price_cds(*trade).accrued_days == accrued_days


@pytest.mark.parametrize(
    ("strike_bp", "volatility", "premium_bp"),
    [(40, 0.41558614, 74.11), (70, 0.62566062, 11.39), (100, 0.83808748, 4.82)],
)
def test_markits_cdx_ig_payers_of_22_april_2021(strike_bp, volatility, premium_bp):
    """Through the Open Source Risk Engine's tests. The forward is Markit's, from parity."""
    factors = {
        date(2023, 4, 26): 0.9949284,
        date(2024, 4, 26): 0.98661745,
        date(2025, 4, 28): 0.97368666,
    }
    factors |= {date(2026, 4, 27): 0.95644572, date(2028, 4, 26): 0.91684346}
    maturity = date(2026, 6, 20)
    _, market = convert(
        date(2021, 4, 22), pricing.DiscountFactors(list(factors.items())), maturity, 52.0387
    )
    option = pricing.IndexOption(
        option_type="payer",
        expiry=date(2021, 7, 21),
        maturity=maturity,
        coupon=0.01,
        strike=pricing.SpreadStrike(strike_bp / 1e4),
        forward_price=102.167848982,
    )
    price = pricing.price_option(option, market, pricing.Black(volatility=volatility))
    assert 1e4 * price.unit_premium == pytest.approx(premium_bp, abs=0.1)

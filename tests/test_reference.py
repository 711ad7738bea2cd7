"""docs/reference.md is current, and leaves out no public name, measure or column."""

from collections import Counter
from dataclasses import fields, replace
from datetime import date

import pytest

import pricing
import pricing.io
from docs.tools import reference
from pricing.engine.measures import MEASURES


def test_the_page_is_current():
    """Writing the page also fails if a public name or field has no docstring."""
    written = reference.PAGE.read_text(encoding="utf-8")
    is_current = written == reference.page()
    assert is_current, "Run `make reference`."


def test_every_public_name_stands_in_one_group():
    listed = Counter(name for names in reference.CONTENTS["groups"].values() for name in names)
    assert listed == Counter([*pricing.__all__, *(f"io.{name}" for name in pricing.io.__all__)])


def test_a_name_without_a_docstring_is_an_error():
    with pytest.raises(ValueError, match=r"Results\.__len__ is public, so it needs a docstring"):
        reference.description(reference.source_of("Results", "__len__"))


def test_every_measure_is_described():
    assert reference.CONTENTS["measures"]["meanings"].keys() == MEASURES.keys()


def test_the_columns_are_those_of_a_book_with_every_kind_of_trade():
    today, expiry, traded = date(2026, 12, 16), date(2027, 3, 17), date(2026, 11, 2)
    curves = {"valuation_date": today, "discount": pricing.FlatRate(0.03)}
    name = pricing.build_market(credit=pricing.FlatHazard(0.01), **curves)
    members = [pricing.Constituent(market=name)] * 2
    index = pricing.build_index_market(
        index=pricing.Index(constituents=members, coupon=0.01),
        credit=pricing.FlatHazard(0.01),
        **curves,
    )
    terms = {"maturity": date(2031, 12, 20), "coupon": 0.01}
    option = {"option_type": "payer", "expiry": expiry, "strike": pricing.SpreadStrike(0.004)}
    cds = pricing.CreditDefaultSwap(**terms)
    swaption = pricing.Swaption(**terms, **option)
    bermudan = replace(swaption, exercise=pricing.Bermudan(dates=[date(2027, 2, 17)]))
    quote = pricing.SurfaceQuote(strike=option["strike"], volatility=0.5)
    surface = pricing.Surface(expiries=[pricing.SurfaceExpiry(expiry=expiry, quotes=[quote])])
    black = pricing.Black(volatility=0.5)
    intensity = pricing.CirPlusPlus(kappa=0.5, theta=0.005, sigma=0.05, initial_intensity=0.005)
    book = [
        pricing.Position(curve=curve, contract=contract, model=model)
        for curve, contract, model in [
            ("name", replace(cds, trade_date=traded, traded_upfront=0.0), None),
            ("name", replace(cds, forward_start=expiry), None),
            ("name", pricing.Bond(maturity=terms["maturity"], coupon_rate=0.05), None),
            ("name", swaption, black),
            ("name", replace(swaption, expiry=today), black),
            ("name", bermudan, intensity),
            ("index", cds, None),
            ("index", pricing.IndexOption(**terms, **option), None),
        ]
    ]
    data = pricing.MarketData({"name": name, "index": index}, {"index": surface})

    results = pricing.evaluate(book, data)

    assert not results.errors
    of_prices = {*pricing.CdsPrice._fields, *pricing.BondPrice._fields} | {
        field.name
        for price in (pricing.IndexOptionPrice, pricing.SwaptionPrice)
        for field in fields(price)
    }
    assert set(results.names) - of_prices == reference.CONTENTS["columns"]["meanings"].keys()

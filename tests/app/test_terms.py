"""Ordinary terms as requests and files state them. The library's tests hold the figures."""

import json

import pytest

from tests.app.requests import CDS, CURVE, OPTION

INDEX = "/index-swaption/price"
ON_PRICE = {"curve": CURVE, **OPTION, "strike": {"price": 98}}
BY_TENOR = {"zero_rates": [{"tenor": "1Y", "rate": 0.03}, {"tenor": "5Y", "rate": 0.04}]}
BY_DATE = {"zero_rates": [{"date": "2031-03-04", "rate": 0.04}]}


def curve_id(api, **changes):
    return api.ok("/curves/bootstrap", CURVE | changes)["curve_id"]


def upload(api, route, text, **fields):
    reply = api.client.post(route, files={"file": ("file.csv", text)}, data=fields)
    assert reply.status_code == 200, reply.text
    return reply.json()


@pytest.mark.parametrize("route", ["/swaption/price", INDEX])
def test_a_put_by_month_is_a_payer_on_the_third_wednesday(api, route):
    answer = api.ok(route, ON_PRICE | {"option_type": "Put", "expiry": "dec26"})
    assert answer == api.ok(route, ON_PRICE)
    assert answer["expiry"] == "2026-12-16"


@pytest.mark.parametrize(
    ("change", "pointer", "words"),
    [
        ({"option_type": "call", "strike": {"spread_bp": 140}}, "/option_type", "ambiguous"),
        ({"option_type": "put", "strike": {"upfront_pct": 2}}, "/option_type", "ambiguous"),
        ({"expiry": "Marhc27"}, "/expiry", "Mar27"),
        ({"maturity": None}, "/maturity", "Give maturity:"),
        ({"maturity": None, "tenor": "5Y"}, "/tenor", "series' maturity"),
        ({"forward_price": 160}, "/forward_price", "at_the_money_spread_bp"),
        ({"forward_price": 98, "at_the_money_spread_bp": 150}, "/at_the_money_spread_bp", "both"),
    ],
)
def test_a_term_that_cannot_be_read_is_refused_with_its_cure(api, change, pointer, words):
    (error,) = api.refused(INDEX, ON_PRICE | change)["errors"]
    assert error["pointer"] == pointer
    assert words in error["detail"]


def test_the_answered_spread_gives_the_same_forward(api):
    answer = api.ok(INDEX, ON_PRICE)
    again = api.ok(INDEX, ON_PRICE | {"at_the_money_spread_bp": answer["at_the_money_spread_bp"]})
    assert again["forward_price"] == pytest.approx(answer["forward_price"], abs=1e-10)


def test_an_implied_volatility_has_the_warnings_about_its_terms(api):
    request = {**ON_PRICE, "model": {}, "premium_bp": 300, "forward_price": 97, "coupon_bp": 200}
    answer = api.ok("/index-swaption/implied-volatility", request)
    assert [warning["code"] for warning in answer["warnings"]] == ["forward_far_from_curve"]


def test_new_terms_give_new_ids_and_their_spelling_does_not(api):
    different = [
        {},
        {"coupon_holidays": []},
        {"calendars": []},
        {"calendars": ["tokyo"]},
        {"calendars": ["tokyo", "london"]},
        {"discount": BY_DATE},
        {"discount": BY_DATE | {"compounding": "annual"}},
        {"discount": BY_DATE | {"day_count": "ACT/360"}},
        {"discount": BY_TENOR},
    ]
    ids = [curve_id(api, **changes) for changes in different]
    assert len(set(ids)) == len(different)
    assert curve_id(api, calendars=["London", "tokyo", "tokyo"]) == ids[4]
    defaults = {"compounding": "continuous", "day_count": "act/365f"}
    assert curve_id(api, discount=BY_DATE | defaults) == ids[5]
    respelt = [{"tenor": "5y", "rate": 0.04}, {"tenor": "12M", "rate": 0.03}]
    assert curve_id(api, discount={"zero_rates": respelt}) == ids[8]


def test_curves_of_one_book_keep_their_own_calendars(api):
    plain = CURVE | {"valuation_date": "2025-12-22"}
    curves = {"A": plain, "B": plain | {"calendars": ["london"]}}
    trades = [{"id": label, "kind": "cds", "curve": label, **CDS} for label in curves]
    results = api.ok("/portfolio/price", {"curves": curves, "trades": trades})["results"]
    assert [row["result"]["cash_settlement_date"] for row in results] == [
        "2025-12-25",
        "2025-12-29",
    ]


def test_a_quote_file_gives_calendars_by_curve(api):
    text = "name,calendars,5Y (bp)\nA,New York; Tokyo,90\nB,,80\nC,paris,70\n"
    defaults = {key: CURVE[key] for key in ("valuation_date", "discount")}
    answer = upload(
        api, "/curves/import", text, defaults=json.dumps(defaults | {"calendars": ["target"]})
    )
    calendars = [curve["definition"]["calendars"] for curve in answer["curves"]]
    assert calendars == [["new_york", "tokyo"], ["target"]]
    assert [error["row"] for error in answer["errors"]] == [4]


def test_a_trade_file_takes_months_puts_and_forwards(api):
    text = (
        "kind,curve,Put/Call,expiry,maturity,coupon_bp,strike_price,vol,ATM spread (bp)\n"
        "index option,A,put,Dec-26,2031-06-20,100,98,0.5,150\n"
        "index option,A,call,2026-12,2031-06-20,100,98,0.5,\n"
        "index option,A,call,16 Dec 2026,2031-06-20,100,98,0.5,\n"
    )
    trades = upload(api, "/portfolio/import", text)["trades"]
    assert [trade["expiry"] for trade in trades] == ["2026-12-16"] * 3
    assert (trades[0]["option_type"], trades[0]["at_the_money_spread_bp"]) == ("put", 150)

"""What a quote file leaves open, its currencies, and its bad rows."""

import json

import pytest

from tests.app.files.saved import (
    DEFAULTS,
    answer,
    codes,
    par,
    places,
    post_quotes,
    quotes_of,
    refusal,
)
from tests.service import in_process

FLAT = {"flat_rate": 0.03}
UNNAMED = {"valuation_date": "2026-11-17", "discount": FLAT}
TWO_CURRENCIES = "name,ccy,5Y (bp)\nNOVA,USD,90\nNOVA,eur,85\n"


@pytest.mark.parametrize(("unit", "bp"), [("bp", 1.1), ("Percent", 110), ("decimal", 11_000)])
def test_a_bare_spread_takes_its_unit_only_from_the_caller(api, unit, bp):
    file = "name,5Y\nNOVA,1.1"
    assert "Row 2, column '5Y'" in refusal(post_quotes(api, file), "/spread_unit")
    imported = answer(post_quotes(api, file, spread_unit=unit))
    assert quotes_of(imported) == {"NOVA": par(_5Y=bp)}
    assert imported["read_as"]["spread_unit_from"] == "field"


def test_the_files_own_unit_and_type_win_with_a_warning(api):
    file = "name,tenor,par_spread_bp\nNOVA,5Y,90"
    imported = answer(post_quotes(api, file, spread_unit="percent", spread_type="quoted"))
    assert quotes_of(imported) == {"NOVA": par(_5Y=90)}
    assert codes(imported) == ["field_not_used"] * 2


def test_a_bare_spread_among_percents_is_a_bad_row(api):
    imported = answer(post_quotes(api, "name,5Y\nA,90\nB,1.1%"))
    assert (quotes_of(imported), places(imported)) == ({"B": par(_5Y=110)}, [(2, "5Y")])


def test_quoted_spreads_need_a_coupon(api):
    file = "name,5Y (bp)\nNOVA,90"
    refusal(post_quotes(api, file, spread_type="quoted"), "/coupon_bp")
    imported = answer(post_quotes(api, file, spread_type="quoted", coupon_bp="100"))
    assert quotes_of(imported)["NOVA"] == [
        {"tenor": "5Y", "quoted_spread_bp": 90, "coupon_bp": 100}
    ]


@pytest.mark.parametrize(
    ("written", "order", "day"),
    [
        ("03/11/2026", "day_first", "2026-11-03"),
        ("03.11.2026", "month_first", "2026-03-11"),
        ("26-11-17", "year_first", "2026-11-17"),
    ],
)
def test_a_date_that_fits_two_orders_is_not_guessed(api, written, order, day):
    file = f"name,date,5Y (bp)\nNOVA,{written},90"
    assert order in refusal(post_quotes(api, file), "/date_order")
    assert answer(post_quotes(api, file, date_order=order))["curves"][0]["valuation_date"] == day


def test_one_date_settles_the_order_for_the_rest_unless_another_contradicts_it(api):
    file = "name,date,5Y (bp)\nA,03/11/2026,90\nB,17/11/2026,90\n"
    imported = answer(post_quotes(api, file))
    assert imported["curves"][0]["valuation_date"] == "2026-11-03"
    assert imported["read_as"]["date_order"] == "day_first"
    refusal(post_quotes(api, file + "C,11/17/2026,90"), "/date_order")
    assert places(answer(post_quotes(api, file, date_order="month_first"))) == [(3, "date")]


@pytest.mark.parametrize("file", ["name;5Y (bp)\nA;1.250", 'name,5Y (bp)\nA,"1,250"'])
def test_thousands_or_decimals_is_not_guessed(api, file):
    refusal(post_quotes(api, file), "/decimal_mark")
    read = [quotes_of(answer(post_quotes(api, file, decimal_mark=mark))) for mark in ".,"]
    assert {each["A"][0]["par_spread_bp"] for each in read} == {1.25, 1250}


@pytest.mark.parametrize(("recovery", "bp"), [("0,4", 1250), ("0.4", 1.25)])
def test_another_number_settles_the_decimal_mark(api, recovery, bp):
    imported = answer(post_quotes(api, f"name;5Y (bp);recovery\nA;1.250;{recovery}"))
    assert quotes_of(imported) == {"A": par(_5Y=bp)}


def test_a_discount_curve_is_for_one_currency(api):
    imported = answer(post_quotes(api, TWO_CURRENCIES))
    assert (list(quotes_of(imported)), places(imported)) == (["NOVA USD"], [(3, "ccy")])
    assert "defaults.discounts" in imported["errors"][0]["detail"]

    both = DEFAULTS | {"discounts": {"eur": {"flat_rate": 0.02}}}
    curves = answer(post_quotes(api, TWO_CURRENCIES, both))["curves"]
    assert [each["definition"]["discount"]["flat_rate"] for each in curves] == [0.03, 0.02]


def test_a_discount_curve_with_no_currency_serves_only_a_file_with_one(api):
    imported = answer(post_quotes(api, "name,ccy,5Y (bp)\nNOVA,EUR,85", UNNAMED))
    assert imported["curves"][0]["currency"] == "EUR"
    assert codes(imported) == ["discount_currency_assumed"]

    mixed = answer(post_quotes(api, TWO_CURRENCIES, UNNAMED))
    assert (mixed["curves"], places(mixed)) == ([], [(2, "ccy"), (3, "ccy")])
    assert "defaults.currency" in mixed["errors"][0]["detail"]


@pytest.mark.parametrize(
    ("row", "column", "words"),
    [
        ("B,USD,0.4,50,abc", "5Y (bp)", "'abc' is not a number"),
        ("B,USD,0.4,50,-5", "5Y (bp)", "at least 0"),
        ("B,USD,0.4,50,1%", "5Y (bp)", "the heading says bp"),
        ("B,USD,0.4,900,50", "5Y (bp)", "B was not built"),
        ("B,USD,40,50,90", "recovery", "write 40% or 0.4"),
        ("B,dollar,0.4,50,90", "ccy", "not a currency code"),
        (",USD,0.4,50,90", "name", "missing"),
        ("a,USD,0.4,50,91", "1Y (bp)", "Row 2 already quotes A"),
        ("B,USD,0.4,#N/A,", None, "no quotes for B"),
        ("B,USD,0.4,50,5,90", None, "6 cells and the header has 5"),
        ('"B,USD,0.4,50,90', None, "no quotes"),
    ],
)
def test_a_bad_row_is_placed_and_the_rest_load(api, row, column, words):
    file = f'name,ccy,recovery,1Y (bp),5Y (bp)\nA,USD,0.4,50,90\n\n{row}\n"C",USD,0.4,50,90'
    imported = answer(post_quotes(api, file))
    assert (list(quotes_of(imported)), places(imported)) == (["A", "C"], [(4, column)])
    assert words in imported["errors"][0]["detail"]


@pytest.mark.parametrize(
    ("row", "column"),
    [("3Y,oops,0.4", "spread_bp"), ("4M,70,0.4", "tenor"), ("3Y,70,0.25", "recovery")],
)
def test_a_curve_that_lost_a_row_says_so(api, row, column):
    file = f"name,tenor,spread_bp,recovery\nA,1Y,50,0.4\nA,{row}\nA,5Y,90,"
    imported = answer(post_quotes(api, file))
    assert (quotes_of(imported), places(imported)) == ({"A": par(_1Y=50, _5Y=90)}, [(3, column)])
    assert codes(imported["curves"][0]) == ["row_left_out"]


def test_a_failed_tier_does_not_hand_its_name_to_the_other(api):
    imported = answer(post_quotes(api, "name,tier,5Y (bp)\nA,SNRFOR,oops\nA,SUBLT2,200"))
    assert list(quotes_of(imported)) == ["A SUBLT2"]


def test_names_stay_distinct_when_the_file_already_has_the_longer_one(api):
    imported = answer(post_quotes(api, "name,tier,5Y (bp)\nA,SR,90\nA,SUB,200\nA SUB,SR,50"))
    assert list(quotes_of(imported)) == ["A SR", "A SUB (2)", "A SUB"]


def test_an_arbitrage_can_be_floored(api):
    defaults = DEFAULTS | {"recovery": 0.3, "credit": {"on_negative_hazard": "floor"}}
    (curve,) = answer(post_quotes(api, "name,1Y (bp),5Y (bp)\nA,900,50", defaults))["curves"]
    assert (curve["nodes"][1]["hazard_rate"], curve["recovery"]) == (0, 0.3)


@pytest.mark.parametrize(
    ("defaults", "pointer"),
    [
        ("{not json", "/defaults"),
        ("", "/defaults"),
        ({"currency": "USD"}, "/defaults/discount"),
        ({"discount": FLAT}, "/defaults/valuation_date"),
        (DEFAULTS | {"recovry": 0.3}, "/defaults/recovry"),
        (DEFAULTS | {"discounts": {"EUR": {"flat_rate": 3}}}, "/defaults/discounts/EUR/flat_rate"),
    ],
)
def test_bad_defaults_are_pointed_at(api, defaults, pointer):
    assert refusal(post_quotes(api, "name,5Y (bp)\nA,90", defaults), pointer)


def test_defaults_may_be_a_file_and_other_fields_empty(api):
    files = {"file": b"name,5Y (bp)\nA,90", "defaults": json.dumps(DEFAULTS).encode("utf-8-sig")}
    reply = api.client.post("/curves/import", files=files, data={"spread_unit": "", "sheet": ""})
    assert quotes_of(answer(reply)) == {"A": par(_5Y=90)}


class SharedStore(dict):
    put = dict.update


def test_imported_ids_work_on_another_replica_and_their_number_is_limited():
    with in_process(max_curves=2) as one, in_process() as other:
        shared = SharedStore()
        one.client.app.state.store.shared = other.client.app.state.store.shared = shared
        (curve,) = answer(post_quotes(one, "name,5Y (bp)\nA,90"))["curves"]
        assert other.client.get(f"/curves/{curve['curve_id']}").json()["nodes"] == curve["nodes"]

        reply = post_quotes(one, "name,5Y (bp)\nA,90\nB,90\nC,90")
        assert "PRICER_MAX_CURVES" in refusal(reply, "/file", 413)

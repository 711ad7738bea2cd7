"""What a quote file leaves open, its currencies, and its bad rows."""

from datetime import timedelta

import pytest

from pricing.io.curves.answers import curve_answer
from tests.pricing.files.loading import (
    DEFAULTS,
    TODAY,
    Limited,
    cells_in_error,
    codes,
    definitions,
    error_at,
    load_quotes,
    par,
    problem,
    quotes_of,
)

FLAT = {"flat_rate": 0.03}
UNNAMED = {"valuation_date": "2026-11-17", "discount": FLAT}
TWO_CURRENCIES = "name,ccy,5Y (bp)\nNOVA,USD,90\nNOVA,eur,85\n"


@pytest.mark.parametrize(("unit", "bp"), [("bp", 1.1), ("Percent", 110), ("decimal", 11_000)])
def test_a_bare_spread_takes_its_unit_only_from_the_caller(unit, bp):
    file = "name,5Y\nNOVA,1.1"
    assert "Row 2, column '5Y'" in error_at("/spread_unit", load_quotes, file)
    imported = load_quotes(file, spread_unit=unit)
    assert quotes_of(imported) == {"NOVA": par(_5Y=bp)}
    assert imported.read_as["spread_unit_from"] == "field"


def test_the_files_own_unit_and_type_win_with_a_warning():
    file = "name,tenor,par_spread_bp\nNOVA,5Y,90"
    imported = load_quotes(file, spread_unit="percent", spread_type="quoted")
    assert quotes_of(imported) == {"NOVA": par(_5Y=90)}
    assert codes(imported) == ["field_not_used"] * 2


def test_a_bare_spread_among_percents_is_a_bad_row():
    imported = load_quotes("name,5Y\nA,90\nB,1.1%")
    assert (quotes_of(imported), cells_in_error(imported)) == ({"B": par(_5Y=110)}, [(2, "5Y")])


def test_quoted_spreads_need_a_coupon():
    file = "name,5Y (bp)\nNOVA,90"
    error_at("/coupon_bp", load_quotes, file, spread_type="quoted")
    imported = load_quotes(file, spread_type="quoted", coupon_bp="100")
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
def test_a_date_that_fits_two_orders_is_not_guessed(written, order, day):
    file = f"name,date,5Y (bp)\nNOVA,{written},90"
    assert order in error_at("/date_order", load_quotes, file)
    assert definitions(load_quotes(file, date_order=order))[0]["valuation_date"] == day


def test_one_date_settles_the_order_for_the_rest_unless_another_contradicts_it():
    file = "name,date,5Y (bp)\nA,03/11/2026,90\nB,17/11/2026,90\n"
    imported = load_quotes(file)
    assert definitions(imported)[0]["valuation_date"] == "2026-11-03"
    assert imported.read_as["date_order"] == "day_first"
    error_at("/date_order", load_quotes, file + "C,11/17/2026,90")
    assert cells_in_error(load_quotes(file, date_order="month_first")) == [(3, "date")]


@pytest.mark.parametrize("file", ["name;5Y (bp)\nA;1.250", 'name,5Y (bp)\nA,"1,250"'])
def test_thousands_or_decimals_is_not_guessed(file):
    error_at("/decimal_mark", load_quotes, file)
    read = [quotes_of(load_quotes(file, decimal_mark=mark)) for mark in ".,"]
    assert {each["A"][0]["par_spread_bp"] for each in read} == {1.25, 1250}


@pytest.mark.parametrize(("recovery", "bp"), [("0,4", 1250), ("0.4", 1.25)])
def test_another_number_settles_the_decimal_mark(recovery, bp):
    imported = load_quotes(f"name;5Y (bp);recovery\nA;1.250;{recovery}")
    assert quotes_of(imported) == {"A": par(_5Y=bp)}


def test_a_discount_curve_is_for_one_currency():
    imported = load_quotes(TWO_CURRENCIES)
    assert (list(quotes_of(imported)), cells_in_error(imported)) == (["NOVA USD"], [(3, "ccy")])
    assert "defaults.discounts" in imported.errors[0]["detail"]

    both = DEFAULTS | {"discounts": {"eur": {"flat_rate": 0.02}}}
    curves = definitions(load_quotes(TWO_CURRENCIES, both))
    assert [each["discount"]["flat_rate"] for each in curves] == [0.03, 0.02]


def test_a_discount_curve_with_no_currency_serves_only_a_file_with_one():
    imported = load_quotes("name,ccy,5Y (bp)\nNOVA,EUR,85", UNNAMED)
    assert definitions(imported)[0]["currency"] == "EUR"
    assert codes(imported) == ["discount_currency_assumed"]

    mixed = load_quotes(TWO_CURRENCIES, UNNAMED)
    assert (definitions(mixed), cells_in_error(mixed)) == ([], [(2, "ccy"), (3, "ccy")])
    assert "defaults.currency" in mixed.errors[0]["detail"]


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
        ("B,USD,0.4,#N/A,", None, "no quotes for B"),
        ("B,USD,0.4,50,5,90", None, "6 cells and the header has 5"),
        ('"B,USD,0.4,50,90', None, "no quotes"),
    ],
)
def test_a_bad_row_is_placed_and_the_rest_load(row, column, words):
    file = f'name,ccy,recovery,1Y (bp),5Y (bp)\nA,USD,0.4,50,90\n\n{row}\n"C",USD,0.4,50,90'
    imported = load_quotes(file)
    assert (list(quotes_of(imported)), cells_in_error(imported)) == (["A", "C"], [(4, column)])
    assert words in imported.errors[0]["detail"]


@pytest.mark.parametrize(
    ("row", "column"),
    [("3Y,oops,0.4", "spread_bp"), ("4M,70,0.4", "tenor"), ("3Y,70,0.25", "recovery")],
)
def test_a_curve_that_lost_a_row_says_so(row, column):
    file = f"name,tenor,spread_bp,recovery\nA,1Y,50,0.4\nA,{row}\nA,5Y,90,"
    imported = load_quotes(file)
    assert (quotes_of(imported), cells_in_error(imported)) == (
        {"A": par(_1Y=50, _5Y=90)},
        [(3, column)],
    )
    assert codes(imported.curves["A"]) == ["row_left_out"]


def test_rows_that_repeat_a_quote_are_one_and_rows_that_differ_are_both_left_out():
    file = "name,tenor,spread_bp\nA,1Y,50\nA,12M,50\nA,5Y,90\na,5Y,91"
    imported = load_quotes(file)
    assert quotes_of(imported) == {"A": par(_1Y=50)}
    assert cells_in_error(imported) == [(4, "tenor"), (5, "tenor")]
    assert "Row 5 quotes A at 5Y differently" in imported.errors[0]["detail"]


def test_a_history_whose_dates_are_not_found_gives_no_curve():
    imported = load_quotes("When,name,5Y (bp)\nMonday,A,1117\nTuesday,A,179", as_of="2026-11-17")
    assert (imported.curves, codes(imported)) == ({}, ["columns_ignored"])


def test_unread_columns_are_named_unless_they_are_empty_or_set_aside():
    file = "name,5Y (bp),Snapped,Desk,Spare,Sector\nA,90,2026-06-18,London,,Energy"
    (warning,) = load_quotes(file, headings={"Desk": ""}).warnings
    assert "not read: Snapped." in warning.detail


@pytest.mark.parametrize("heading", ["Clearing Date", "Price Date", "Day", "Fecha", ""])
def test_the_files_own_date_is_found(heading):
    imported = load_quotes(f"{heading},name,5Y (bp)\n2026-06-18,A,90")
    assert definitions(imported)[0]["valuation_date"] == "2026-06-18"


def test_the_rates_that_an_answer_repeats_are_limited():
    holidays = [str(TODAY + timedelta(days)) for days in range(1, 10_001)]
    file = "name,5Y (bp)\n" + "\n".join(f"N{index},90" for index in range(201))
    found = problem(
        load_quotes, file, DEFAULTS | {"coupon_holidays": holidays}, context=Limited(max_curves=500)
    )
    assert found["code"] == "too_large"


def test_a_failed_tier_does_not_hand_its_name_to_the_other():
    imported = load_quotes("name,tier,5Y (bp)\nA,SNRFOR,oops\nA,SUBLT2,200")
    assert list(quotes_of(imported)) == ["A SUBLT2"]


def test_names_stay_distinct_when_the_file_already_has_the_longer_one():
    imported = load_quotes("name,tier,5Y (bp)\nA,SR,90\nA,SUB,200\nA SUB,SR,50")
    assert list(quotes_of(imported)) == ["A SR", "A SUB (2)", "A SUB"]


def test_an_arbitrage_can_be_floored():
    defaults = DEFAULTS | {"recovery": 0.3, "credit": {"on_negative_hazard": "floor"}}
    built = load_quotes("name,1Y (bp),5Y (bp)\nA,900,50", defaults).curves["A"].built
    assert (curve_answer(built)["nodes"][1]["hazard_rate"], built.market.recovery) == (0, 0.3)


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
def test_bad_defaults_are_pointed_at(defaults, pointer):
    assert error_at(pointer, load_quotes, "name,5Y (bp)\nA,90", defaults)

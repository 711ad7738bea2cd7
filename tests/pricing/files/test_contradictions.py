"""A file that says one thing in two ways. Neither is preferred in silence."""

import pytest

from tests.pricing.files.loading import cells_in_error, error_at, load_quotes, par, quotes_of


@pytest.mark.parametrize(
    ("heading", "cells", "column", "both"),
    [
        ("spread (bp),unit", "1.1,percent", "unit", ("percent", "bp")),
        ("spread,unit", "1.1%,bp", "spread", ("percent", "bp")),
        ("spread (bp),unit", "1.1%,bp", "spread (bp)", ("percent", "bp")),
        ("bid (bp),ask (%),unit", "100,1.1,bp", "unit", ("percent", "bp")),
        ("price,quote type", "95,spread", "quote type", ("price", "spread")),
        ("par spread (bp),quote type", "300,Quoted", "quote type", ("par spread", "Quoted")),
        ("upfront (%),quote type", "95,price", "quote type", ("upfront", "price")),
    ],
)
def test_a_row_that_contradicts_its_heading_fails(heading, cells, column, both):
    imported = load_quotes(f"name,{heading}\nA,{cells}", tenor="5Y", coupon_bp="100")
    assert (imported.curves, cells_in_error(imported)) == ({}, [(2, column)])
    assert all(words in imported.errors[0]["detail"] for words in (*both, "Correct one"))


@pytest.mark.parametrize(
    "file",
    [
        "name,tenor,spread (bp),unit\nA,5Y,110,bps",
        "name,tenor,par spread (bp),quote type\nA,5Y,110,spread",
        "name,tenor,par spread (bp),quote type\nA,5Y,110,composite",
        "name,tenor,par spread (bp),upfront (%),quote type\nA,5Y,110,0.4,upfront",
        "date,name,tenor,px_last,unit\n2026-11-17,A,5Y,1.1,percent",
        "redcode,name,tenor,parspread,unit\nX,A,5Y,1.1,percent",
    ],
    ids=["same", "vaguer", "no kind", "a column for each", "not Bloomberg's", "not Markit's"],
)
def test_what_is_no_contradiction_loads(file):
    assert quotes_of(load_quotes(file)) == {"A": par(_5Y=110)}


def test_a_mid_may_be_a_price():
    imported = load_quotes("name,tenor,price,quote type\nA,5Y,98,mid", coupon_bp="100")
    assert quotes_of(imported)["A"][0]["price"] == 98


def test_a_coupon_must_be_that_of_its_instrument():
    rows = [f"{name}.SNRFOR.USD.XR14.100.2031-12-20,98,{bp}" for name, bp in zip("AB", (500, 100))]
    imported = load_quotes("\n".join(["instrument,price,coupon (bp)", *rows]))
    assert (list(imported.curves), cells_in_error(imported)) == (["B"], [(2, "coupon (bp)")])


def test_zero_rates_under_the_heading_of_an_overnight_rate_are_not_read_as_swaps():
    rates = b"tenor,SOFR (%),type\n5Y,3.7,zero"
    assert "zero" in error_at("/rates", load_quotes, "name,5Y (bp)\nA,100", rates=rates)

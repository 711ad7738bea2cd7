"""The vendors' layouts, on invented quotes."""

from datetime import date

import pytest

from tests.pricing.files.loading import (
    cells_in_error,
    codes,
    definitions,
    error_at,
    load_quotes,
    par,
    quotes_of,
)
from tests.pricing.files.saved import (
    workbook,
)

COMPOSITES = """\
Composites by convention

Date,Ticker,ShortName,RedCode,Tier,Ccy,DocClause,Spread6m,Spread1y,Spread5y,Recovery,Rating5y
17-NOV-26,NOVA,Nova,0A1,SNRFOR,USD,XR14,,0.31%,0.925%,40%,A
17-NOV-26,NOVA,Nova,0A1,SUBLT2,USD,XR14,,0.62%,1.85%,20%,A
17-NOV-26,ORION,Orion,0B2,SNRFOR,USD,XR14,2%,,4.76%,40%,B
"""
FIXED_COUPON = """\
Ticker,RunningCoupon,Upfront1Y,Upfront5Y,ConvSpread1Y,ConvSpread5Y,RealRecovery,AssumedRecovery
NOVA,0.01,-0.5%,1.2%,0.5%,1.3%,35%,40%
NOVA,0.05,-4.5%,-16%,0.51%,1.31%,35%,40%
"""
WRDS = """\
date,ticker,redcode,tier,currency,docclause,tenor,runningcoupon,parspread,convspreard,upfront,\
cdsrealrecovery,cdsassumedrecovery,riskypv01
2026-11-17,NOVA,0A1,SNRFOR,USD,XR14,0M,0.01,0.002,0.0021,-0.0007,0.35,0.4,0.1
2026-11-17,NOVA,0A1,SNRFOR,USD,XR14,5Y,0.01,0.0125,0.0126,0.012,0.35,0.4,4.5
"""
INDICES = """\
Date,Name,Series,Version,Term,RED Code,Maturity,Composite Price,Composite Spread,Model Spread
17-Nov-26,IDX HY,46,1,5Y,X1,20-Jun-31,106.02%,3.41%,3.5%
17-Nov-26,IDX HY,47,1,3Y,X2,20-Dec-29,105.5%,2.95%,3%
17-Nov-26,IDX HY,47,1,5Y,X2,20-Dec-31,106.4%,3.5%,3.6%
"""
ONE, FIVE = (f"NOVA CDS USD SR {tenor} D14 Corp" for tenor in ("1Y", "5Y"))


def test_composites_keep_tiers_apart_and_say_how_they_were_read():
    imported = load_quotes(COMPOSITES)
    assert quotes_of(imported) == {
        "NOVA SNRFOR": par(_1Y=31, _5Y=92.5),
        "NOVA SUBLT2": par(_1Y=62, _5Y=185),
        "ORION": par(_6M=200, _5Y=476),
    }
    assert [curve["recovery"] for curve in definitions(imported)] == [0.4, 0.2, 0.4]
    assert imported.read_as.items() >= {
        ("format", "csv"),
        ("encoding", "utf-8"),
        ("delimiter", ","),
        ("header_row", 3),
        ("spread_unit", "percent"),
        ("spread_unit_from", "cells"),
        ("spread_type", "par"),
        ("spread_type_from", "no_coupon"),
    }
    assert imported.read_as["ignored_columns"] == ["ShortName", "RedCode", "Rating5y"]


def test_the_fixed_coupon_file_needs_its_coupons_unit():
    error_at("/coupon_unit", load_quotes, FIXED_COUPON)
    imported = load_quotes(FIXED_COUPON, coupon_unit="decimal")
    assert {name: quotes[1] for name, quotes in quotes_of(imported).items()} == {
        "NOVA coupon 0.01": {"tenor": "5Y", "quoted_spread_bp": 130, "coupon_bp": 100},
        "NOVA coupon 0.05": {"tenor": "5Y", "quoted_spread_bp": 131, "coupon_bp": 500},
    }
    assert definitions(imported)[0]["recovery"] == 0.4


@pytest.mark.parametrize(
    ("fields", "quote", "recovery"),
    [
        ({}, {"par_spread_bp": 125}, 0.35),
        ({"spread_type": "quoted"}, {"quoted_spread_bp": 126, "coupon_bp": 100}, 0.4),
        ({"prefer": "upfront"}, {"upfront_pct": 1.2, "coupon_bp": 100}, 0.4),
    ],
)
def test_wrds_is_in_decimals_and_has_a_recovery_for_each_kind(fields, quote, recovery):
    imported = load_quotes(WRDS, **fields)
    assert quotes_of(imported)["NOVA"][1] == {"tenor": "5Y"} | quote
    assert definitions(imported)[0]["recovery"] == recovery


def test_a_front_contract_that_has_matured_is_skipped():
    imported = load_quotes(WRDS.replace("2026-11-17", "2027-01-15"))
    assert (quotes_of(imported), imported.errors) == ({"NOVA": par(_5Y=125)}, [])
    assert codes(imported.curves["NOVA"]) == ["quote_matured"]


def test_composites_of_an_unknown_index_are_a_curve_a_series_at_their_own_maturities():
    quotes = quotes_of(load_quotes(INDICES))
    assert quotes["IDX HY S46"] == [{"maturity": "2031-06-20", "par_spread_bp": 341}]
    assert len(quotes["IDX HY S47"]) == 2

    assert "set coupon_bp" in load_quotes(INDICES, prefer="price").errors[0]["detail"]
    prices = quotes_of(load_quotes(INDICES, prefer="price", coupon_bp="500"))
    assert prices["IDX HY S46"] == [{"maturity": "2031-06-20", "price": 106.02, "coupon_bp": 500}]


def test_kinds_and_coupons_may_vary_along_one_curve():
    file = "name,tenor,quote,quote type,unit,coupon_bp\nA,1Y,90,par,bp,\nA,3Y,1.2,quoted,%,100\n"
    assert quotes_of(load_quotes(file + "A,5Y,-14,upfront,points,500"))["A"] == [
        {"tenor": "1Y", "par_spread_bp": 90},
        {"tenor": "3Y", "quoted_spread_bp": 120, "coupon_bp": 100},
        {"tenor": "5Y", "upfront_pct": -14, "coupon_bp": 500},
    ]


@pytest.mark.parametrize(
    "file",
    [
        f"Dates,{ONE},{FIVE}\n11/16/2026,#N/A N/A,90\n11/17/2026,31,92.5",
        f"{ONE},{FIVE},Dates\nPX_LAST,PX_LAST,\n,90,11/16/2026\n31,92.5,11/17/2026",
        f"Date,{ONE},Date,{FIVE}\n11/17/2026,31,11/16/2026,90\n,,11/17/2026,92.5",
        f",{ONE},,{FIVE}\n11/17/2026,31,11/16/2026,90\n,,11/17/2026,92.5",
        workbook(
            [
                [ONE, "", "", FIVE],
                ["Date", "PX_LAST", "", "Date", "PX_LAST"],
                [date(2026, 11, 17), 31, "", date(2026, 11, 16), 90],
                ["", "", "", date(2026, 11, 17), 92.5],
            ]
        ),
    ],
    ids=["one date column", "dates last", "pairs", "unheaded pairs", "headed over the dates"],
)
def test_a_column_per_security_gives_a_curve_a_day(file):
    imported = load_quotes(file)
    assert quotes_of(imported) == {
        "NOVA 2026-11-16": par(_5Y=90),
        "NOVA 2026-11-17": par(_1Y=31, _5Y=92.5),
    }
    assert (cells_in_error(imported), codes(imported)) == ([], ["several_dates"])
    one_day = load_quotes(file, as_of="2026-11-16")
    assert quotes_of(one_day) == {"NOVA": par(_5Y=90)}
    error_at("/as_of", load_quotes, file, as_of="2026-11-18")


def test_tenor_headings_have_many_spellings():
    file = ",0.5Y,12 months,CDS 2yr,3 Year Mid,5Y Bid,1-3Y\nNOVA,10,20,30,40,50,60"
    imported = load_quotes(file, spread_unit="bp")
    assert quotes_of(imported) == {"NOVA": par(_6M=10, _1Y=20, _2Y=30, _3Y=40)}
    assert imported.read_as["ignored_columns"] == ["5Y Bid", "1-3Y"]


def test_unknown_headings_can_be_renamed():
    file = "Emittent;Laufzeit;Satz\nNOVA;5Y;92,5"
    assert "Emittent, Laufzeit, Satz" in error_at("/file", load_quotes, file)
    headings = {"emittent": "name", "Laufzeit": "tenor", "Satz": "par_spread_bp"}
    assert quotes_of(load_quotes(file, headings=headings)) == {"NOVA": par(_5Y=92.5)}


@pytest.mark.parametrize("header", ["name,5Y (bp),60M (bp)", "recovery,5Y (bp),Recovery"])
def test_two_columns_for_one_thing_are_refused(header):
    assert "Remove one" in error_at("/file", load_quotes, f"{header}\n0.4,90,0.3")


def test_each_row_takes_the_recovery_of_its_own_kind_of_quote():
    file = (
        "date,ticker,currency,tenor,runningcoupon,parspread,convspreard,cdsrealrecovery,"
        "cdsassumedrecovery\n"
        "2026-12-18,PAR,USD,5Y,0.05,0.14,0.15,0.10,0.40\n"
        "2026-12-18,QUOTED,USD,5Y,0.05,,0.15,0.10,0.40\n"
    )
    curves = load_quotes(file).curves
    assert [curve.definition.recovery for curve in curves.values()] == [0.1, 0.4]

"""Surfaces from files, in each layout."""

from datetime import date

import pytest

from pricing.io.context import Context
from pricing.io.surfaces.file_schemas import SurfaceUpload
from pricing.io.surfaces.files import read_surfaces
from pricing.io.validation import Validator
from tests.pricing.files.loading import cells_in_error, codes, error_at
from tests.pricing.files.saved import workbook

RUN = {
    ("2027-03-17", 106): {"payer_bp": [95, 110.5], "receiver_bp": [140, 155]},
    ("2027-03-17", 107): {"payer_bp": [135, 150], "receiver_bp": [80, 95]},
    ("2027-06-16", 106): {"payer_bp": [180, 200], "receiver_bp": [130, 150]},
}
VOLATILITIES = dict(zip(RUN, [{"volatility": each} for each in (0.465, 0.4, 0.48)]))
validate = Validator(SurfaceUpload)
PRICES = {"strike_type": "price"}


def load(file, **fields):
    data = file.encode() if isinstance(file, str) else file
    return read_surfaces(validate({"file": data, **fields}), Context())


def quotes(imported, name="surface", field="price"):
    surface = imported.surfaces[name].model_dump(mode="json", exclude_none=True)
    return {
        (each["expiry"], quote.pop("strike")[field]): quote
        for each in surface["expiries"]
        for quote in each["quotes"]
    }


@pytest.mark.parametrize(
    ("file", "fields"),
    [
        (
            "Expiry,Strike price,Payer (cents),Receiver (cents),Payer delta\n"
            "2027-03-17,106,95/110.5,140/155,40\n2027-03-17,107,135/150,80 / 95,50\n"
            "2027-06-16,106,180-200,130/150,45",
            {},
        ),
        (
            "CDX HY run\n\nexpiry;K;payer bid;payer ask;rec bid;rec offer\n"
            "Mar27;106;0,95;1,105;1,4;1,55\n;107;1,35;1,5;0,8;0,95\nJun27;106;1,8;2;1,3;1,5",
            PRICES | {"premium_unit": "points"},
        ),
        (
            "expiry,strike,type,bid_bp,ask_bp\n17-Mar-27,106,put,95,110.5\n"
            "17-Mar-27,106,call,140,155\n17-Mar-27,107,Payer,135,150\n17-Mar-27,107,Rec,80,95\n"
            "16-Jun-27,106,pay,180,200\n16-Jun-27,106,receiver,130,150",
            PRICES,
        ),
        (
            "Expiry,Strike,Payer,,Receiver,\n,,Bid,Ask,Bid,Ask\n2027-03,106,95,110.5,140,155\n"
            "2027-03,107,135,150,80,95\n2027-06,106,180,200,130,150",
            PRICES | {"premium_unit": "cents"},
        ),
        (
            "Strike price,Mar27 payer,Mar27 receiver,Jun27 payer,Jun27 receiver\n"
            "106,95/110.5c,140/155c,1.8/2pts,130c/150c\n107,135/150c,80/95c,-,",
            {},
        ),
        (
            workbook(
                [
                    [None, date(2027, 3, 17), None, date(2027, 6, 16)],
                    ["Strike price", "Payer (bp)", "Receiver (bp)", "Payer (bp)", "Receiver (bp)"],
                    [106, "95/110.5", "140/155", "180/200", "130/150"],
                    [107, "135/150", "80/95"],
                ]
            ),
            {},
        ),
    ],
    ids=["one cell", "two cells", "row per option", "two headers", "grid", "xlsx grid"],
)
def test_each_layout_of_premiums_gives_the_same_run(file, fields):
    imported = load(file, **fields)
    assert (quotes(imported), imported.errors, imported.warnings) == (RUN, [], ())


@pytest.mark.parametrize(
    ("file", "fields"),
    [
        ("expiry,strike_price,volatility\nMar27,106,0.465\nMar27,107,0.4\nJun27,106,0.48", {}),
        ("Vol %,2027-03-17,2027-06-16\n106,46.5,48\n107,39/41,", PRICES),
        ("Strike,17/03/2027,16/06/2027\n106,46.5%,48%\n107,40%,", PRICES | {"holds": "volatility"}),
        (
            "Expiry,106,107\nMar27,46.5,40\nJun27,48,n/a",
            PRICES | {"holds": "volatility", "volatility_unit": "percent"},
        ),
        (
            "Expiry,Strike price,Payer (c),Price vol %,Spread vol %\n"
            "Mar27,106,100,6,46.5\nMar27,107,140,5,40\nJun27,106,190,6,48",
            {"prefer": "volatility"},
        ),
    ],
    ids=["rows", "grid", "grid in percent", "expiries down", "dealer's columns"],
)
def test_each_layout_of_volatilities_gives_the_same_surface(file, fields):
    imported = load(file, **fields)
    assert (quotes(imported), imported.errors, imported.warnings) == (VOLATILITIES, [], ())
    assert imported.surfaces["surface"].volatility_of == "spread"


def test_names_forwards_and_spread_strikes_are_read():
    imported = load(
        "Index,Expiry,Strike (bp),Vol,ATM spread (bp)\nIG,Mar27,60,0.45,56\nMAIN,Mar27,65,0.5,"
    )
    assert quotes(imported, "MAIN", "spread_bp") == {("2027-03-17", 65): {"volatility": 0.5}}
    assert imported.surfaces["IG"].expiries[0].at_the_money_spread_bp == 56


def test_a_grid_may_have_a_row_of_forwards_and_be_of_price_volatilities():
    imported = load("Price vol %,Mar27\nFwd,106.4\n106,6.5", **PRICES, name="HY")
    surface = imported.surfaces["HY"]
    assert (surface.volatility_of, surface.expiries[0].forward_price) == ("price", 106.4)


def test_a_name_has_one_surface_in_any_case_and_a_total_row_has_none():
    imported = load(
        "name,expiry,strike price,vol\nHY,Mar27,106,0.4\nhy,Mar27,107,0.3\nTotal,,213,0.7"
    )
    assert (list(imported.surfaces), len(quotes(imported, "HY"))) == (["HY"], 2)
    assert cells_in_error(imported) == [(4, "expiry")]


def test_a_missing_side_stays_missing():
    imported = load("expiry,strike price,payer (c),receiver (c)\nMar27,110,400/,-/9")
    assert quotes(imported) == {
        ("2027-03-17", 110): {"payer_bp": [400, None], "receiver_bp": [None, 9]}
    }


def test_a_bad_cell_is_named_and_the_rest_load():
    rows = [
        ["Expiry", "Strike price", "Payer (cents)"],
        ["Mar27", 106, "95/110"],
        ["Mar27", 103, date(2026, 5, 10)],
        ["Mar27", 105, "tbd"],
        ["soon", 105, 80],
        ["Mar27", 106, "96/110"],
        ["Mar27", 104, -4],
    ]
    imported = load(workbook(rows))
    assert quotes(imported) == {("2027-03-17", 106): {"payer_bp": [95, 110]}}
    payer = "Payer (cents)"
    assert cells_in_error(imported) == [
        (3, payer),
        (4, payer),
        (5, "Expiry"),
        (6, payer),
        (7, payer),
    ]
    assert "5/10" in imported.errors[0]["detail"]


@pytest.mark.parametrize(
    ("file", "pointer"),
    [
        ("expiry,strike,vol\nMar27,106,0.4", "/strike_type"),
        ("expiry,strike price,strike spread (bp),vol\nMar27,106,350,0.4", "/strike_type"),
        ("expiry,strike spread,vol\nMar27,60,0.4", "/spread_unit"),
        ("expiry,strike price,payer\nMar27,106,95", "/premium_unit"),
        ("expiry,strike price,vol\nMar27,106,46", "/volatility_unit"),
        ("strike price,Mar27\n106,0.4", "/holds"),
        ("strike price,03/04/2027 vol\n106,0.4", "/date_order"),
        ("expiry,strike (bp),put (c)\nMar27,60,12", "/file"),
        ("name,tenor,spread\nACME,5Y,100", "/file"),
    ],
)
def test_nothing_is_guessed(file, pointer):
    assert error_at(pointer, load, file)


def test_months_that_excel_made_into_dates_are_noticed():
    rows = [["Vol", date(2027, 3, 1), date(2027, 6, 1)], [106, 0.46, 0.48]]
    assert codes(load(workbook(rows), **PRICES)) == ["expiry_on_the_first"]


@pytest.mark.parametrize(
    ("file", "fields", "strike", "quote"),
    [
        ("expiry,60bp\nMar27,0.45", {"holds": "volatility"}, 60, {"volatility": 0.45}),
        ("expiry,60 (bp)\nMar27,45%", {"holds": "volatility"}, 60, {"volatility": 0.45}),
        ("expiry vol (%),60bp\nMar27,45", {}, 60, {"volatility": 0.45}),
        ("expiry,60bp payer\nMar27,0.45", {"premium_unit": "points"}, 60, {"payer_bp": 45}),
        ("expiry,106 (c)\nMar27,45", PRICES | {"holds": "payer"}, 106, {"payer_bp": 45}),
        ("expiry,-1% payer (c)\nMar27,45", {"strike_type": "upfront"}, -1, {"payer_bp": 45}),
    ],
)
def test_a_strike_in_a_heading_keeps_its_own_unit_and_sign(file, fields, strike, quote):
    field = {"price": "price", "upfront": "upfront_pct"}.get(fields.get("strike_type"), "spread_bp")
    assert quotes(load(file, **fields), field=field) == {("2027-03-17", strike): quote}


def test_a_grids_row_of_forwards_may_state_its_unit():
    imported = load("strike (bp),Mar27 vol\nATM spread (bp),62\n60,0.45")
    assert imported.surfaces["surface"].expiries[0].at_the_money_spread_bp == 62


def test_a_row_whose_type_contradicts_its_heading_is_left_out():
    rows = "Mar27,106,put,95\nMar27,107,receiver,80\n"
    imported = load(f"expiry,strike,type,payer_bp\n{rows}", **PRICES)
    assert quotes(imported) == {("2027-03-17", 106): {"payer_bp": 95}}
    (error,) = imported.errors
    assert "'receiver', but its quote is under 'payer_bp'" in error["detail"]


@pytest.mark.parametrize(("premium", "warnings"), [("1.466/1.566", 1), ("146.6/156.6", 0)])
def test_premiums_that_look_like_points_get_a_warning(premium, warnings):
    imported = load(f"expiry,strike,payer_bp\nMar27,107,{premium}\n", **PRICES)
    assert sum("in points" in each.detail for each in imported.warnings) == warnings


@pytest.mark.parametrize(
    ("file", "fields", "quote"),
    [
        ("Payer (cents),,\n,,Bid,Ask,Delta\nMar27,106,138,152,52", {}, {"payer_bp": [138, 152]}),
        ("Payer (cents),\n,,Delta,Premium\nMar27,106,40,111", {}, {"payer_bp": 111}),
        ("Pay bid (c),Pay mid (c),Pay ask (c)\nMar27,106,,70,77", {}, {"payer_bp": 70}),
        (
            "Payer (cents),,\n,,Bid,Ask,Vol\nMar27,106,20,22,46",
            {"prefer": "volatility", "volatility_unit": "percent"},
            {"volatility": 0.46},
        ),
    ],
    ids=["delta last", "delta first", "mid beside an ask", "volatility under a premium"],
)
def test_each_figure_under_a_spanning_heading_keeps_its_meaning(file, fields, quote):
    imported = load(f"Expiry,Strike price,{file}", **fields)
    assert (quotes(imported), imported.errors) == ({("2027-03-17", 106): quote}, [])


@pytest.mark.parametrize(
    ("file", "words"),
    [
        ("Expiry,Strike price,Vol (%),\n,,Payer,Receiver\nMar27,106,46,46", "no quote"),
        ("Expiry,Strike price,Type,Payer (cents)\nMar27,106,straddle,42", "not payer or receiver"),
        ("Strike price,Mar27 vol\n106,42%\n\nStrike price,Sep27 vol\n105,44%", "another table"),
        ("Expiry,Strike price,Type,Payer vol bid (%)\nMar27,106,payer,46", "No header"),
    ],
)
def test_a_figure_is_not_read_as_something_else(file, words):
    assert words in error_at("/file", load, file)


@pytest.mark.parametrize(
    ("columns", "rows", "is_warned"),
    [
        ("", "Mar27,106,42%\niTraxx Main 46 options\nJun27,106,52%", True),
        ("", "Mar27,106,42%\nPage 2\nJun27,106,52%", False),
        ("", "HY 47 Mar27\nMar27,106,42%\nHY 47 Jun27\nJun27,106,52%\nMain desk", False),
        (",Series", "Mar27,106,42%,46\nJun27,106,52%,47", True),
        (",Series,Index", "Mar27,106,42%,46,A\nJun27,106,52%,47,B", False),
        (",Tenor", "Mar27,106,42%,5Y\nMar27,105,52%,10Y", True),
        (",Tenor", "Mar27,106,42%,3M\nJun27,106,52%,6M", False),
    ],
)
def test_several_contracts_in_one_surface_are_warned_of(columns, rows, is_warned):
    imported = load(f"Expiry,Strike price,Vol{columns}\n{rows}")
    assert codes(imported) == ["several_contracts"] * is_warned


def test_a_header_and_a_title_may_be_repeated_in_other_words():
    block = "CDX HY 47 options {0}\nExpiry,Strike price,Vol {1}\n{0},106,42\n"
    imported = load(block.format("Mar27", "(%)") + block.format("Jun27", "%,,"))
    assert (len(quotes(imported)), codes(imported)) == (2, [])

"""Indices in files. Each curve must be the one that the same terms give when typed as JSON."""

import warnings
from datetime import date

import pandas as pd
import pytest

import pricing
import pricing.io
from pricing.io.context import Context
from pricing.io.curves.lookup import find_curve, validate_curve
from tests.pricing.files.loading import (
    cells_in_error,
    codes,
    definitions,
    error_at,
    load_quotes,
    load_trades,
    quotes_of,
)

RATES = {"flat_rate": 0.03}
DEFAULTS = {"recovery": 0.25, "discounts": {"USD": RATES, "EUR": RATES}}
COMPOSITE = "Date,Name,Series,Version,Term,Composite Price,Composite Spread,Index Factor\n"
NAMES = "date,name,ccy,5Y (bp)\n" + "".join(
    f"{day},{name},USD,{spread}\n"
    for day in ("2026-11-02", "2026-11-17")
    for name, spread in (("CDX.NA.HY.46", 300), ("A", 200), ("B", 400), ("C", 900))
)


def load(file, members=None, **fields):
    return load_quotes(file, DEFAULTS, members=members and members.encode(), **fields)


def typed(index, day="2026-11-17", **quote):
    curve = {"valuation_date": day, "index": index, "discount": RATES}
    return find_curve(validate_curve(curve | {"credit": {"quotes": [quote]}}), Context()).id


@pytest.mark.parametrize(
    ("security", "level", "index", "quote", "warned"),
    [
        ("CDX IG CDSI S45 5Y Corp", 58, "IG45", "quoted_spread_bp", []),
        ("ITRX XOVER CDSI GEN 5Y Corp", 280, "XOVER 46", "quoted_spread_bp", []),
        ("CDX HY CDSI S47 5Y PRC Corp", 106.7, "HY47", "price", []),
        ("CDX HY CDSI S47 5Y SPRD Corp", 335, "HY47", "quoted_spread_bp", []),
        ("CDX HY CDSI S47 5Y Corp", 106.7, "HY47", "price", ["price_assumed"]),
        ("CDX HY CDSI S45 V3 5Y PRC Corp", 106.7, "HY45", "price", ["factor_assumed"]),
    ],
)
def test_a_terminals_index(security, level, index, quote, warned):
    in_a_column = load(f"Dates,{security}\n2026-11-17,{level}")
    alone = load(f"Dates,PX_LAST\n2026-11-17,{level}", name=security)
    for imported in (in_a_column, alone):
        (curve,) = imported.curves.values()
        assert curve.built.id == typed(index, tenor="5Y", **{quote: level})
        assert (codes(curve), codes(imported), curve.built.warnings) == (warned, [], ())


def test_the_series_on_the_run_follows_the_day():
    imported = load("Dates,CDX IG CDSI GEN 5Y Corp\n2026-09-18,55\n2026-09-21,60\n2008-06-02,99")
    assert [each.get("index", {}).get("name") for each in definitions(imported)] == [
        "CDX.NA.IG.46",
        "CDX.NA.IG.47",
        None,
    ]
    assert codes(imported.curves["CDX.NA.IG 2008-06-02"]) == ["not_an_index"]


def test_a_clearing_houses_tenors_make_one_curve():
    rows = ("CDX-NAIGS47V1-3Y,101.7", "CDX-NAIGS47V1-5Y,101.9", "ITRAXX-XOVERS46V1-5Y,109")
    file = "Clearing Date,Instrument Name,EOD Price\n" + "\n".join(f"2026-11-17,{r}" for r in rows)
    imported = load(file)
    assert [quote["price"] for quote in quotes_of(imported)["CDX.NA.IG.47"]] == [101.7, 101.9]
    crossover = imported.curves["iTraxx Europe Crossover Series 46"]
    assert crossover.built.id == typed("XOVER 46", tenor="5Y", price=109)


def test_composites_are_quoted_spreads_on_the_series_terms():
    file = COMPOSITE + "17-Nov-26,CDX.NA.HY,45,3,5Y,106.5%,3.1%,0.98"
    index = {"name": "CDX.NA.HY.45.V3", "factor": 0.98}
    assert load(file).curves["CDX.NA.HY"].built.id == typed(index, tenor="5Y", quoted_spread_bp=310)
    priced = load(file, prefer="price").curves["CDX.NA.HY"]
    assert priced.built.id == typed(index, tenor="5Y", price=106.5)
    assert priced.built.market.node_dates[0] == date(2030, 12, 20)


def test_composites_that_the_catalogue_cannot_complete_still_load():
    rows = ("17-Nov-26,CDX.EM,38,1,5Y,98%,1.5%,", "17-Nov-26,LOANS,9,1,5Y,99%,2%,0.9")
    emerging, loans = load(COMPOSITE + "\n".join(rows)).curves.values()
    assert (codes(emerging), codes(loans)) == (
        ["coupon_unknown"],
        ["not_an_index", "field_not_used"],
    )


@pytest.mark.parametrize(
    ("name", "warned"), [("IG", []), ("IG47", ["not_an_index"]), ("CDX IG", ["not_an_index"])]
)
def test_a_name_that_only_resembles_an_index_stays_a_single_name(name, warned):
    (curve,) = load(f"date,name,5Y (bp)\n2026-11-17,{name},58").curves.values()
    assert (curve.definition.index, codes(curve)) == (None, warned)


def test_past_defaults_give_the_factor_from_their_day_on():
    imported = load(NAMES, "index,name,default date,recovery\nHY46,GONE,2026-11-10,35%")
    before, after = (imported.curves[f"CDX.NA.HY.46 2026-11-{day}"] for day in ("02", "17"))
    assert before.built.id == typed("HY46", "2026-11-02", tenor="5Y", quoted_spread_bp=300)
    gone = {"name": "GONE", "date": "2026-11-10", "recovery": 0.35}
    index = {"name": "HY46", "defaults": [gone]}
    assert after.built.id == typed(index, tenor="5Y", quoted_spread_bp=300)
    assert after.built.market.index.factor == pytest.approx(0.99)


@pytest.mark.parametrize(
    ("auction", "on_the_17th"),
    [("", ["A", "B"]), ("2026-11-17", ["A", "B"]), ("2026-12-08", ["A", "B", "C"])],
)
def test_a_member_is_live_until_its_default_and_a_known_loss_until_its_auction(
    auction, on_the_17th
):
    members = "name,weight,default date,auction date,recovery\na,50%\nB,25%\n"
    members += f"C,25%,2026-11-10,{auction},0.1"
    before, after = (
        load(NAMES, members, as_of=day).curves["CDX.NA.HY.46"].built.market.index
        for day in ("2026-11-02", "2026-11-17")
    )
    assert [(*each.names, each.weight) for each in before.members.given] == [
        ("A", 0.5),
        ("B", 0.25),
        ("C", 0.25),
    ]
    assert (before.factor, before.members.defaults) == (1, {})
    assert [name for each in after.members.given for name in each.names] == on_the_17th
    is_waiting = "C" in on_the_17th
    assert (after.factor, after.members.defaults) == ((1, {2: 0.1}) if is_waiting else (0.75, {}))


def test_a_trade_between_a_default_and_its_auction_holds_the_name():
    members = "name,default date,auction date,recovery\nC,2026-11-03,2026-11-17,0.1"
    index = load(NAMES, members, as_of="2026-11-17").curves["CDX.NA.HY.46"].built.market.index
    # One name of 100 loses 90%.
    assert index.since(date(2026, 11, 16)) == pytest.approx((1, 0.009))
    assert index.since(date(2026, 11, 17)) == pytest.approx((0.99, 0))


def test_members_make_an_index_of_any_curve():
    imported = load(NAMES, "index,name\nC,A\nC,B\nOTHER,A", as_of="2026-11-17")
    assert imported.curves["C"].built.market.index.names == 2
    assert "members of OTHER were not used" in imported.warnings[0].detail


@pytest.mark.parametrize(
    ("change", "members", "words"),
    [
        ({}, "name\nA\nD", "member D has no quotes"),
        ({"B,USD,400": "B,USD,x"}, "name\nA\nB", "member B is an index, or has a bad row"),
        ({"B,USD": "B,EUR"}, "name\nA\nB", "member B is quoted in EUR"),
        ({}, "name,weight\nA,0.5\nB,", "and B none"),
        ({}, "name\nA\nA", "twice"),
        ({}, "name,default date,auction date,recovery\nC,2026-11-10,2026-12-08,0.1", "awaits"),
    ],
)
def test_an_index_is_not_built_without_all_its_members(change, members, words):
    file = NAMES
    for old, new in change.items():
        file = file.replace(old, new)
    imported = load(file, members, as_of="2026-11-17")
    assert "CDX.NA.HY.46" not in imported.curves
    assert words in imported.first_errors["CDX.NA.HY.46"]["detail"]
    assert "A" in imported.curves


@pytest.mark.parametrize(
    ("members", "words"),
    [
        ("name,weight\nA,1.6", "Row 2, column 'weight'"),
        ("name,default date\nA,2026-11-10", "recovery"),
        ("name,auction date\nA,2026-11-10", "needs a default date"),
        ("colour\nred", "index and name"),
    ],
)
def test_unusable_members_are_refused(members, words):
    assert words in error_at("/members", load, NAMES, members)


@pytest.mark.parametrize(
    ("column", "cell", "default", "auction", "is_warned"),
    [
        ("note", "", "2026-11-10", "", True),
        ("version", "1", "2026-11-10", "", True),
        ("version", "2", "2026-11-10", "", False),
        ("factor", "0.99", "2026-11-10", "", False),
        ("note", "", "2026-11-10", "2026-11-16", False),
        ("note", "", "2026-09-01", "", False),
    ],
)
def test_quotes_that_may_still_hold_a_defaulted_name(column, cell, default, auction, is_warned):
    quotes = f"date,name,{column},5Y (bp)\n2026-11-17,CDX.NA.HY.46,{cell},300"
    members = f"name,default date,auction date,recovery\nC,{default},{auction},0.1"
    (curve,) = load(quotes, members).curves.values()
    assert curve.built.market.index.factor == pytest.approx(0.99)
    assert codes(curve) == ["version_assumed"] * is_warned


def test_an_export_that_failed_is_not_taken_for_an_index_with_no_defaults():
    assert "empty" in error_at("/members", load_quotes, NAMES, members=b"")


def test_trades_on_a_named_index_need_no_tenor_or_coupon():
    imported = load_trades("index,side,notional\nHY46,buy,5m\nCDX IG CDSI S47 3Y Corp,S,1m\nA,S,1m")
    assert [row.trade.get("tenor") for row in imported.rows[:2]] == [None, "3Y"]
    assert cells_in_error(imported) == [(4, None)]


def test_a_trade_finds_the_latest_version_of_its_series_in_any_spelling():
    rows = ("17-Nov-26,CDX.NA.HY,45,1,5Y,,4%,1", "17-Nov-26,CDX.NA.HY,45,2,5Y,,5%,0.99")
    names = ["A", "CDX HY CDSI S45 3Y Corp", "HY45", "CDX-NAHYS45V1-5Y", "HY46"]
    with warnings.catch_warnings(action="error"):
        curves = pricing.io.read_quotes(
            (COMPOSITE + "\n".join(rows)).encode(), discount=pricing.FlatRate(0.03), currency="USD"
        )
    table = pd.DataFrame({"index": names, "side": "buy", "notional": 1e6})
    priced = pricing.io.price_table(table, curves)
    assert list(priced["error"].notna()) == [True, False, False, False, True]
    assert [day.year for day in priced["maturity"][1:4]] == [2028, 2030, 2030]
    # At its coupon the index has no upfront, and 58 days have accrued on the live notional.
    assert priced["clean_upfront"][2] == pytest.approx(0, abs=1e-5)
    assert priced["accrued"][2] == pytest.approx(0.99e6 * 0.05 * 58 / 360)

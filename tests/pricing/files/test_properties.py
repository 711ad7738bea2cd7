"""However a table is saved it reads the same, and no bytes at all make a reader fail."""

import io
import zipfile
from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pricing.errors import PricingError
from pricing.io.problems import errors_in
from tests.pricing.files import exports
from tests.pricing.files.loading import (
    TODAY,
    cells_in_error,
    codes,
    definitions,
    load_quotes,
    load_trades,
    quotes_of,
)
from tests.pricing.files.saved import (
    Percent,
    damaged,
    forms,
    repacked,
    with_shared_strings,
    workbook,
    zipped,
)
from tests.service import ROOT

NAMES = ["Société Inventée", "NOVA, Inc.", 'The "A" Bank']
TENORS = ["1Y", "5Y", "10Y"]
# Two decimals, and days past the 12th, so that each file shows its own conventions.
levels = st.integers(2_000, 130_000).map(lambda hundredths: Decimal(hundredths).scaleb(-2))


def quote_table(layout, spreads, in_percent):
    def cell(bp):
        return bp and (Percent(bp.scaleb(-4)) if in_percent else bp)

    unit, recovery = "" if in_percent else " (bp)", Percent(Decimal("0.3550"))
    if layout == "column_per_security":
        header = [f"{name} CDS USD SR {tenor} D14 Corp" for name in spreads for tenor in TENORS]
        return ["Dates", *header], [[TODAY, *(bp for own in spreads.values() for bp in own)]]
    if layout == "row_per_curve":
        rows = [[name, TODAY, recovery, *map(cell, own)] for name, own in spreads.items()]
        return ["Ticker", "Date", "Recovery", *(tenor + unit for tenor in TENORS)], rows
    return ["Name", "Date", "Recovery", "Tenor", f"Spread{unit}"], [
        [name, TODAY, recovery, tenor, cell(bp)]
        for name, own in spreads.items()
        for tenor, bp in zip(TENORS, own)
    ]


@pytest.mark.parametrize("layout", ["row_per_curve", "row_per_quote", "column_per_security"])
@settings(max_examples=50)
@given(
    form=forms(gaps=["", "#N/A", "#N/A N/A", "n/a"]),
    flat=st.lists(levels, min_size=3, max_size=3),
    in_percent=st.booleans(),
)
def test_a_saved_quote_file_gives_the_clean_curves(layout, form, flat, in_percent):
    spreads = {name: [bp, bp + 1, bp + 2] for name, bp in zip(NAMES, flat)}
    spreads[NAMES[1]][0] = None
    imported = load_quotes(form.save(*quote_table(layout, spreads, in_percent)))

    assert imported.errors == []
    assert imported.read_as["layout"] == layout
    assert imported.read_as["header_row"] == form.titles + 1
    assert {name.lower(): quotes for name, quotes in quotes_of(imported).items()} == {
        name.lower(): [
            {"tenor": tenor, "par_spread_bp": float(bp)} for tenor, bp in zip(TENORS, own) if bp
        ]
        for name, own in spreads.items()
    }
    recovery = 0.4 if layout == "column_per_security" else 0.355
    assert {(each["valuation_date"], each["recovery"]) for each in definitions(imported)} == {
        (str(TODAY), recovery)
    }


@settings(max_examples=80)
@given(form=forms(gaps=["", "-", "N/A"]), notional=st.integers(1, 10**10), strike=levels)
def test_a_saved_trade_file_gives_the_clean_trades(form, notional, strike):
    end, expiry, amount = date(2031, 12, 20), date(2027, 3, 17), Decimal(notional)
    header = ["Trade ID", "Product", "Name", "Buy/Sell", "Notional", "Maturity Date", "Coupon"]
    header += ["Option Type", "Expiry", "Strike (bp)", "Vol"]
    coupon, volatility = Percent(Decimal("0.0525")), Percent(Decimal("0.4750"))
    rows = [
        ["007", "CDS", NAMES[0], "Sell", amount, end, coupon, None, None, None, None],
        ["1e3", "Bond", NAMES[1], "B", amount, end, coupon, None, None, None, None],
        [
            "X",
            "Index Option",
            "IG",
            "buy",
            amount,
            end,
            coupon,
            "Payer",
            expiry,
            strike,
            volatility,
        ],
    ]
    imported = load_trades(form.save(header, rows))

    both = {"notional": notional, "maturity": "2031-12-20"}
    assert cells_in_error(imported) == []
    assert [row.trade for row in imported.rows] == [
        {"id": "007", "kind": "cds", "curve": NAMES[0], "side": "sell", "coupon_bp": 525} | both,
        {"id": "1e3", "kind": "bond", "curve": NAMES[1], "side": "buy", "coupon_rate": 0.0525}
        | both,
        {"id": "X", "kind": "index_swaption", "curve": "IG", "side": "buy", "coupon_bp": 525}
        | {"option_type": "payer", "expiry": "2027-03-17", "strike": {"spread_bp": float(strike)}}
        | {"model": {"name": "black", "volatility": 0.475}}
        | both,
    ]


def spoilt(example):
    text = (ROOT / "examples" / example).read_bytes()
    book = with_shared_strings(
        workbook([line.split(",") for line in text.decode().splitlines()[:3]])
    )
    archive = zipfile.ZipFile(io.BytesIO(book))
    inside = st.sampled_from(
        [name for name in archive.namelist() if name.startswith("xl/") and "theme" not in name]
    )
    return st.one_of(
        st.binary(max_size=200),
        damaged(text),
        damaged(text),
        damaged(book),
        inside.flatmap(
            lambda part: damaged(archive.read(part)).map(
                lambda data: repacked(book, part, lambda _: data)
            )
        ),
    )


def assert_read_or_explained(load, *arguments, **fields):
    try:
        imported, path = load(*arguments, **fields), ("no error",)
    except PricingError as error:
        imported, path = None, errors_in(error)[0].path
    assert path
    assert imported is None or all(row > 0 for row, _ in cells_in_error(imported))


@settings(max_examples=200)
@given(data=spoilt("quotes.csv"))
def test_any_bytes_as_quotes_are_read_or_explained(data):
    assert_read_or_explained(load_quotes, data)


@settings(max_examples=200)
@given(data=spoilt("trades.csv"))
def test_any_bytes_as_trades_are_read_or_explained(data):
    assert_read_or_explained(load_trades, data)


@pytest.mark.parametrize("name", exports.EXPORTS)
@settings(max_examples=10)
@given(form=forms(gaps=["", "#N/A N/A", "n/a"]))
def test_an_export_gives_the_same_curves_however_it_is_saved(name, form):
    export = exports.EXPORTS[name]
    data = replace(form, is_reversed=False).save(export.header, export.rows)
    imported = load_quotes(data, exports.DEFAULTS, **export.fields)
    assert imported.errors == []
    assert {key.upper(): each for key, each in quotes_of(imported).items()} == export.quotes
    assert {each["valuation_date"] for each in definitions(imported)} == {str(TODAY)}
    assert set(codes(imported)) - {"encoding_assumed"} == set(export.warnings)


@settings(max_examples=200)
@given(data=st.data(), export=st.sampled_from(list(exports.EXPORTS.values())), form=forms([""]))
def test_any_damage_to_an_export_is_read_or_explained(data, export, form):
    text = replace(form, is_workbook=False, encoding="utf-8").save(export.header, export.rows)
    assert_read_or_explained(load_quotes, data.draw(damaged(text)), **export.fields)


@settings(max_examples=200)
@given(
    data=st.sampled_from(
        [exports.OIS_RATES, zipped({"a.xml": exports.OIS_RATES}), b"type,tenor,rate\nM,1M,0.03"]
    ).flatmap(damaged)
)
def test_any_bytes_as_rates_are_read_or_explained(data):
    assert_read_or_explained(load_quotes, "name,5Y (bp)\nA,90", rates=data)

"""However a table is saved it reads the same, and no bytes at all make the service fail."""

import io
import zipfile
from datetime import date
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.app.files.saved import (
    TODAY,
    Percent,
    answer,
    damaged,
    forms,
    post_quotes,
    post_trades,
    quotes_of,
    repacked,
    with_shared_strings,
    workbook,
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
def test_a_saved_quote_file_gives_the_clean_curves(api, layout, form, flat, in_percent):
    spreads = {name: [bp, bp + 1, bp + 2] for name, bp in zip(NAMES, flat)}
    spreads[NAMES[1]][0] = None
    imported = answer(post_quotes(api, form.save(*quote_table(layout, spreads, in_percent))))

    assert imported["errors"] == []
    assert imported["read_as"]["layout"] == layout
    assert imported["read_as"]["header_row"] == form.titles + 1
    assert {name.lower(): quotes for name, quotes in quotes_of(imported).items()} == {
        name.lower(): [
            {"tenor": tenor, "par_spread_bp": float(bp)} for tenor, bp in zip(TENORS, own) if bp
        ]
        for name, own in spreads.items()
    }
    recovery = 0.4 if layout == "column_per_security" else 0.355
    assert {(each["valuation_date"], each["recovery"]) for each in imported["curves"]} == {
        (str(TODAY), recovery)
    }


@settings(max_examples=80)
@given(form=forms(gaps=["", "-", "N/A"]), notional=st.integers(1, 10**10), strike=levels)
def test_a_saved_trade_file_gives_the_clean_trades(api, form, notional, strike):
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
    imported = answer(post_trades(api, form.save(header, rows)))

    both = {"notional": notional, "maturity": "2031-12-20"}
    assert imported["errors"] == []
    assert imported["trades"] == [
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


def assert_answered_or_explained(reply):
    if reply.status_code == 200:
        assert all(error["row"] > 1 and error["detail"] for error in reply.json()["errors"])
    else:
        assert reply.status_code in (413, 422), reply.text
        assert reply.json()["errors"][0]["pointer"].startswith("/")


@settings(max_examples=200)
@given(data=spoilt("quotes.csv"))
def test_any_bytes_as_quotes_are_answered_or_explained(api, data):
    assert_answered_or_explained(post_quotes(api, data))


@settings(max_examples=200)
@given(data=spoilt("trades.csv"))
def test_any_bytes_as_trades_are_answered_or_explained(api, data):
    assert_answered_or_explained(post_trades(api, data))

"""Files and data frames from Python. Expected figures are `price_cds`'s, trade by trade."""

import io
import subprocess
import sys
import warnings
from datetime import date

import narwhals as nw
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import pricing
from pricing.io import InputWarning, price_table, read_book, read_quotes, read_trades
from pricing.io.problems import errors_in
from tests.service import ROOT

pytestmark = pytest.mark.filterwarnings("error::pricing.io.InputWarning")

RATES = {"USD": pricing.FlatRate(0.037), "EUR": pricing.FlatRate(0.02)}
QUOTES = b"""Date,Name,Currency,Recovery,1Y (bp),5Y (bp)
2026-12-18,ALPHA,USD,40%,45,110
2026-12-18,GAMMA,EUR,40%,22,63
"""
TRADES = b"""id,kind,curve,side,notional,maturity,coupon_bp,option_type,expiry,strike_bp,volatility
001,cds,ALPHA,buy,10000000,2031-12-20,100,,,,
002,cds,gamma,sell,4000000,3Y,100,,,,
003,swaption,ALPHA,buy,5000000,2031-12-20,100,payer,2027-06-16,125,0.5
"""
BOOK = {
    "id": ["a", "b", "c", "d"],
    "curve": ["ALPHA", "GAMMA", "ALPHA", "ALPHA"],
    "maturity": ["2031-12-20", "2031-12-20", "2029-06-20", "2031-12-20"],
    "coupon_bp": [100, 100, 500, 100],
    "notional": [1e7, 2e6, 3e6, 4e6],
    "side": ["buy", "buy", "sell", "buy"],
    "desk": ["London", "Paris", None, "London"],
}
KINDS = [pd.DataFrame, pl.DataFrame, pa.table]


@pytest.fixture(scope="module")
def curves():
    return read_quotes(QUOTES, discount=RATES)


def columns(table):
    frame = nw.from_native(table)
    return {
        name: [None if is_null else value for value, is_null in zip(each, each.is_null())]
        for name, each in frame.to_dict().items()
    }


def contracts():
    return [
        (curve, pricing.Cds(day, coupon / 1e4, notional, side))
        for _, curve, day, coupon, notional, side, _ in zip(*BOOK.values())
    ]


def test_a_quote_file_gives_the_markets_that_build_market_does(curves, tmp_path):
    quotes = [
        pricing.ParSpread(maturity="1Y", spread=0.0022),
        pricing.ParSpread(maturity="5Y", spread=0.0063),
    ]
    expected = pricing.build_market(
        valuation_date=date(2026, 12, 18),
        currency="EUR",
        discount=RATES["EUR"],
        credit=pricing.CdsQuotes(quotes=quotes),
    )
    path = tmp_path / "quotes.csv"
    path.write_bytes(QUOTES)
    for source in (path, str(path), io.BytesIO(QUOTES), io.StringIO(QUOTES.decode())):
        market = read_quotes(source, discount=RATES)["GAMMA"]
        assert market.points(market.node_dates) == expected.points(expected.node_dates)


@pytest.mark.parametrize(
    ("file", "arguments", "path", "words"),
    [
        (QUOTES, {}, ("discount",), "pricing.FlatRate"),
        (QUOTES, {"discount": 0.03}, ("discount",), "pricing.FlatRate"),
        (QUOTES, {"discount": RATES, "recovery": 40}, ("recovery",), "0.4"),
        (QUOTES, {"discount": RATES, "spread_units": "bp"}, ("spread_units",), "spread_unit?"),
        (b"Name,5Y (bp)\nA,50", {"discount": RATES}, ("valuation_date",), "Set valuation_date"),
        (7, {"discount": RATES}, ("file",), "a path, bytes or an open file"),
    ],
)
def test_errors_name_python_arguments(file, arguments, path, words):
    with pytest.raises(pricing.PricingError) as raised:
        read_quotes(file, **arguments)
    error = errors_in(raised.value)[0]
    assert error.path == path
    assert words in error.detail
    assert "defaults" not in error.detail


def test_a_curve_with_a_bad_row_prices_nothing():
    with pytest.warns(InputWarning, match="did not load"):
        quotes = read_quotes(QUOTES.replace(b"22,63", b"22,6e"), discount=RATES)
    assert list(quotes) == ["ALPHA"]
    priced = columns(price_table(pl.DataFrame(BOOK), quotes))
    assert [each is None for each in priced["error"]] == [True, False, True, True]
    assert "bad row" in priced["error"][1]


@pytest.mark.parametrize("kind", KINDS)
def test_a_table_is_priced_into_one_of_its_kind(curves, kind):
    table, wider = kind(BOOK), pricing.SpreadShock(absolute=0.0001)
    scenarios = [pricing.Scenario(name="up", spreads=[wider])]
    priced = price_table(table, dict(curves), risk=True, scenarios=scenarios)
    assert type(priced) is type(table)
    found = columns(priced)
    assert (found["id"], found["desk"], found["error"]) == (BOOK["id"], BOOK["desk"], [None] * 4)
    for row, (curve, cds) in enumerate(contracts()):
        price, risk = pricing.price_cds(cds, curves[curve]), pricing.cds_risk(cds, curves[curve])
        assert found["present_value"][row] == price.present_value
        assert found["cs01"][row] == risk.cs01
        assert found["pnl_up"][row] == pytest.approx(risk.cs01, rel=1e-3)  # but for settlement


@pytest.mark.parametrize(
    "dates",
    [
        pd.to_datetime(BOOK["maturity"]),
        np.array(BOOK["maturity"], "datetime64[D]"),
        pd.to_datetime(BOOK["maturity"]).tz_localize("Asia/Tokyo"),
        [pd.Timestamp("2031-12-20"), "5Y", np.datetime64("2029-06-20"), date(2031, 12, 20)],
    ],
)
def test_dates_in_any_form_and_the_index_is_kept(curves, dates):
    table = pd.DataFrame(BOOK | {"maturity": dates}).drop(columns="id").set_axis([7, 5, 5, 1])
    priced = price_table(table, curves)
    assert priced.index.tolist() == [7, 5, 5, 1]
    assert priced["maturity"].dt.strftime("%Y-%m-%d").tolist() == BOOK["maturity"]


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(
    ("name", "value", "words"),
    [
        ("notional", -1.0, "positive"),
        ("notional", None, "notional"),
        ("notional", float("inf"), "notional"),
        ("side", "long", "side"),
        ("side", None, "side"),
        ("curve", "BETA", "BETA"),
        ("curve", None, "curve"),
        ("maturity", "2020-06-20", "2020-06-20"),
        ("maturity", "soon", "soon"),
        ("coupon_bp", None, "coupon"),
        ("id", "x" * 300, "id"),
    ],
)
def test_a_bad_row_fails_alone(curves, kind, name, value, words):
    """The first row is the sample of a group that the last row is in too."""
    sound = columns(price_table(kind(BOOK), curves))["present_value"]
    found = columns(price_table(kind(BOOK | {name: [value, *BOOK[name][1:]]}), curves))
    assert found["present_value"] == [None, *sound[1:]]
    assert words in found["error"][0]
    assert found["error"][1:] == [None] * 3


@pytest.mark.parametrize("kind", KINDS)
def test_a_table_with_no_rows(curves, kind):
    empty = nw.from_native(kind(BOOK)).head(0).to_native()
    assert len(price_table(empty, curves, risk=True)) == 0


def test_a_file_and_the_frames_made_of_it_agree(curves):
    trades = read_trades(TRADES)
    expected = price_table(trades, curves, risk=True)
    assert not np.isnan(expected["present_value"]).any()
    for table in (pd.read_csv(io.BytesIO(TRADES)), pl.DataFrame(trades.to_dict())):
        found = columns(price_table(table, curves, risk=True))
        assert found["present_value"] == expected["present_value"].tolist()
        assert found["vega"] == [None, None, expected["vega"][2]]
    results = pricing.evaluate(read_book(trades, curves), curves)
    assert results["present_value"].tolist() == expected["present_value"].tolist()


def test_no_unit_or_currency_is_guessed(curves):
    table = pd.DataFrame(BOOK).rename(columns={"coupon_bp": "coupon"})
    with pytest.raises(pricing.PricingError, match="coupon_unit"):
        price_table(table, curves)
    priced = price_table(table.assign(currency="USD"), curves, coupon_unit="bp")
    assert priced["error"].notna().tolist() == [False, True, False, False]
    assert "is in EUR" in priced["error"][1]


def test_a_misspelt_column_is_named(curves):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        price_table(pd.DataFrame(BOOK).rename(columns={"notional": "notionl"}), curves)
    assert "'notionl' was not read. Is it notional?" in str(caught[-1].message)
    assert caught[-1].filename == __file__


@pytest.mark.parametrize("table", [BOOK, pl.LazyFrame(BOOK), pd.DataFrame({"a": [1]})])
def test_what_is_no_table_of_trades(curves, table):
    with pytest.raises(pricing.PricingError) as raised:
        price_table(table, curves)
    assert raised.value.path == ("table",)


def test_no_server_is_loaded():
    code = "import sys, pricing.io; print({'app', 'fastapi'} & {*sys.modules})"
    run = subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True, text=True)
    assert run.stdout == "set()\n", run.stderr


def test_a_missing_curve_is_told_the_curves_that_there_are(curves):
    with pytest.raises(KeyError, match=r"no curve named 'BETA'. The curves are ALPHA, GAMMA\."):
        curves["BETA"]
    assert (curves.get("BETA"), curves.get(5), "BETA" in curves) == (None, None, False)


def test_a_curve_that_was_left_out_is_told_its_bad_row():
    with pytest.warns(InputWarning):
        quotes = read_quotes(QUOTES.replace(b"110", b"tbd"), discount=RATES)
    with pytest.raises(KeyError, match=r"Row 2.*tbd"):
        quotes["ALPHA"]


def test_a_file_of_several_days_asks_for_one_even_if_only_one_was_built():
    with pytest.warns(InputWarning):
        quotes = read_quotes(QUOTES + b"2026-12-17,ALPHA,USD,40%,45,tbd", discount=RATES)
    hint = "quotes for 2 days: choose one with as_of"
    assert hint in price_table(pd.DataFrame(BOOK), quotes)["error"][0]
    with pytest.raises(KeyError, match=hint):
        quotes["ALPHA"]


def test_an_empty_cell_of_profit_has_its_reason(curves):
    tighter = pricing.Scenario(name="tighter", spreads=pricing.SpreadShock(absolute=-0.5))
    found = columns(price_table(pd.DataFrame(BOOK), curves, scenarios=tighter))
    assert found["pnl_tighter"] == found["error"] == [None] * 4
    assert all("no profit in tighter. Under this scenario" in each for each in found["warnings"])


def test_scenarios_may_come_from_a_generator_but_not_as_dicts(curves):
    days = (pricing.Scenario(name=f"{count}d", days=count) for count in (1, 2))
    assert {"pnl_1d", "pnl_2d"} < set(price_table(pd.DataFrame(BOOK), curves, scenarios=days))
    with pytest.raises(pricing.PricingError, match="Scenario"):
        price_table(pd.DataFrame(BOOK), curves, scenarios=[{"name": "up"}])


def test_a_series_that_is_newest_first_is_refused(curves):
    days = pd.bdate_range("2026-12-14", periods=3)
    levels = pd.Series([0.01, 0.011, 0.012], days).sort_index(ascending=False)
    history = pricing.History(dates=days, spreads={"ALPHA": {"5Y": levels}})
    with pytest.raises(pricing.PricingError, match="oldest first"):
        pricing.value_at_risk(read_book(pd.DataFrame(BOOK), curves), curves, history)


@pytest.mark.parametrize("read", [pl.read_parquet, pq.read_table], ids=["polars", "arrow"])
def test_pandas_daily_periods_are_dates_in_any_library(tmp_path, read):
    table, curves = pd.DataFrame(BOOK), read_quotes(QUOTES, discount=RATES)
    periods = pd.to_datetime(table["maturity"]).dt.to_period("D")
    table.assign(maturity=periods).to_parquet(tmp_path / "book.parquet")
    priced = nw.from_native(price_table(read(tmp_path / "book.parquet"), curves))
    assert priced["present_value"].to_list() == list(price_table(table, curves)["present_value"])

"""Parquet and Arrow as other programs write them. Each must read as its plain form does."""

import io
from datetime import date

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

import pricing
from pricing.io import InputWarning, read_history
from tests.pricing.files.loading import cells_in_error, load_quotes, load_trades, par, quotes_of

DAYS = [date(2026, 11, 16), date(2026, 11, 17)]
LEVELS = {"date": DAYS, "name": ["Né"] * 2, "tenor": ["5Y"] * 2, "spread_bp": [100.0, 125.0]}
SPREADS = {"Né": {"5Y": [0.01, 0.0125]}}


def stream(columns):
    table, file = pa.table(columns), io.BytesIO()
    with pa.ipc.new_stream(file, table.schema) as writer:
        writer.write_table(table)
    return file.getvalue()


def plain(series):
    return {name: {key: list(own[key]) for key in own} for name, own in series.items()}


@pytest.mark.parametrize(
    "index",
    [
        pd.DatetimeIndex(DAYS),
        pd.DatetimeIndex(DAYS, name="when"),
        pd.PeriodIndex(DAYS, freq="D", name="date"),
    ],
    ids=["no name", "any name", "periods"],
)
def test_a_pandas_index_of_dates(index):
    file = pd.DataFrame({"Né": [100, 125]}, index).to_parquet()
    history = read_history(file, tenor="5Y", spread_unit="bp")
    assert (history.dates, plain(history.spreads)) == (DAYS, SPREADS)


def test_a_pandas_index_of_names_keeps_curves_apart():
    file = pd.DataFrame({"1Y (bp)": [10, None], "5Y (bp)": [None, 50]}, ["A", "B"]).to_parquet()
    assert quotes_of(load_quotes(file)) == {"A": par(_1Y=10), "B": par(_5Y=50)}


@pytest.mark.parametrize("index", [[7, 3], ["x", "y"]])
def test_any_other_index_is_passed_over(index):
    file = pd.DataFrame(LEVELS | {"rate": [0.03, 0.04]}, index).to_parquet()
    history = read_history(file)
    assert (plain(history.spreads), list(history.rates)) == (SPREADS, ["Né"])


@pytest.mark.parametrize(
    "columns",
    [
        {"name": ["Né".encode()] * 2},
        {"name": ["Né", "NÉ"]},
        {"name": ["Né", "Ne\u0301"]},
        {"name": ["Né", "\uff2eé\0"]},
        {"tenor": ["5 yr", "60M"]},
        {"date": ["16/11/2026", "17/11/2026"]},
        {"date": [20261116, 20261117]},
        {name: [*column, None] for name, column in LEVELS.items()},
    ],
    ids=["bytes", "case", "accent", "wide", "tenors", "day first", "numbers", "empty row"],
)
def test_a_table_of_levels_is_spelt_as_freely_as_a_quote_file(columns):
    history = read_history(stream(LEVELS | columns))
    assert (history.dates, plain(history.spreads)) == (DAYS, SPREADS)


def test_the_order_of_a_tables_dates_is_not_guessed():
    table = pd.DataFrame(LEVELS | {"date": ["01/02/2026", "01/03/2026"]})
    with pytest.raises(pricing.PricingError, match="date_order"):
        read_history(table)
    assert read_history(table, date_order="day_first").dates[1] == date(2026, 3, 1)


@pytest.mark.parametrize(
    ("columns", "words"),
    [
        ({"name": ["A", None]}, "Row 2 has no name"),
        ({"date": [DAYS[0], None]}, "Row 2 has no date"),
        ({"date": ["2026-11-16", "soon"]}, "Row 2, column 'date'"),
        ({"date": pa.array([20000, 2**31 - 1], pa.date32())}, "Row 2, column 'date'"),
        ({"spread_bp": [100, -999]}, "Row 2 has a negative spread_bp"),
    ],
)
def test_a_bad_level_is_named_by_its_row(columns, words):
    with pytest.raises(pricing.PricingError, match=words):
        read_history(stream(LEVELS | columns))


def test_a_table_with_no_rows_is_an_empty_history():
    assert read_history(stream(pa.table(LEVELS).slice(0, 0))).dates == []


def test_a_date_that_python_cannot_hold_fails_only_its_row():
    """Databases write `infinity` as the largest date."""
    maturities = pa.array([22633, 2**31 - 1], pa.date32())
    file = stream({"curve": [b"A", b"A"], "maturity": maturities, "coupon_bp": [100, 100]})
    trades = load_trades(file)
    assert cells_in_error(trades) == [(2, "maturity")]
    assert (trades.rows[0].trade["curve"], trades.rows[0].trade["maturity"]) == ("A", "2031-12-20")


QUOTES = b"date,name,ccy,5Y (bp)\n2026-11-16,A,EUR,100\n2026-11-17,A,EUR,125"


@pytest.mark.parametrize("heading", ["ois rate", "zero rate"])
def test_rates_with_no_currency_are_a_history_of_the_quotes_own(heading):
    rates = f"date,tenor,{heading}\n2026-11-16,5Y,0.02\n2026-11-17,5Y,0.021".encode()
    with pytest.warns(InputWarning, match="states no unit"):
        history = read_history(QUOTES, rates=rates)
    np.testing.assert_array_equal(history.rates["EUR"]["5Y"], [0.02, 0.021])

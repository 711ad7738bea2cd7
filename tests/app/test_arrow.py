"""Parquet and Arrow. Expected figures are those of the same book sent as JSON."""

import io
import json
from datetime import date

import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from app.cli import main
from tests.service import ROOT, in_process

ROUTE = "/portfolio/price"
STREAM = "application/vnd.apache.arrow.stream"
CURVES = {
    label: {
        "valuation_date": "2026-12-18",
        "discount": {"flat_rate": 0.037},
        "credit": {"quotes": [{"tenor": "5Y", "par_spread_bp": spread}]},
    }
    for label, spread in (("A", 80), ("B", 300))
}
TRADES = [
    {
        "id": f"a long id, number {row}",
        "kind": "cds",
        "curve": "ABC"[row % 3] if row < 6 else "A",
        "maturity": f"{2028 + row % 4}-06-20",
        "coupon_bp": 100.0,
        "notional": 1e6 * (row - 1),
        "side": ("buy", "sell")[row % 2],
    }
    for row in range(20)
]
TABLE = pa.Table.from_pylist(
    [trade | {"maturity": date.fromisoformat(trade["maturity"])} for trade in TRADES]
)


def written(write):
    write(file := io.BytesIO())
    return file.getvalue()


def stream(table, **options):
    file = io.BytesIO()
    with pa.ipc.new_stream(file, table.schema, options=pa.ipc.IpcWriteOptions(**options)) as writer:
        writer.write_table(table, max_chunksize=7 if len(table) < 100 else None)
    return file.getvalue()


CODED = pl.from_arrow(TABLE).cast({"curve": pl.Categorical, "id": pl.Categorical})
FILES = {
    "stream": stream(TABLE),
    "zstd": stream(TABLE, compression="zstd"),
    "parquet": written(lambda file: pq.write_table(TABLE, file, row_group_size=6)),
    "pandas feather": written(TABLE.to_pandas(date_as_object=False).to_feather),
    "pandas parquet": written(TABLE.to_pandas().astype({"side": "category"}).to_parquet),
    "polars file": written(pl.from_arrow(TABLE).write_ipc),
    "polars stream": written(CODED.write_ipc_stream),
    "polars parquet": written(CODED.write_parquet),
    "csv": written(TABLE.to_pandas().to_csv),
}


def send(api, file, accept="*/*", request=None, **parts):
    files = {"request": json.dumps(request or {"curves": CURVES, "risk": True}), "trades": file}
    return api.client.post(ROUTE, files=files, data=parts, headers={"Accept": accept})


@pytest.fixture(scope="module")
def expected(api):
    return api.ok(ROUTE, {"curves": CURVES, "trades": TRADES, "risk": True})


@pytest.mark.parametrize("name", FILES)
def test_trades_as_a_file(api, expected, name):
    answer = send(api, FILES[name]).json()
    assert (answer["failed"], answer["totals"]) == (4, expected["totals"])
    for found, own in zip(answer["results"], expected["results"], strict=True):
        assert (found["id"], found.get("result")) == (own["id"], own.get("result"))


@pytest.mark.parametrize(
    ("accept", "read"),
    [
        (STREAM, lambda data: pa.ipc.open_stream(data).read_all()),
        ("application/vnd.apache.arrow.file", lambda data: pa.ipc.open_file(data).read_all()),
        ("application/vnd.apache.parquet", lambda data: pq.read_table(io.BytesIO(data))),
    ],
)
def test_results_as_a_table(api, expected, accept, read):
    reply = send(api, FILES["stream"], accept)
    table = read(reply.content)
    assert reply.headers["content-type"] == accept
    assert json.loads(table.schema.metadata[b"cds_pricer.summary"]) == expected | {"results": []}
    for row, own in zip(table.to_pylist(), expected["results"], strict=True):
        if result := own.get("result"):
            assert (row["cs01"], row["error"]) == (result["risk"]["cs01"], None)
            assert row["maturity"] == date.fromisoformat(result["maturity"])
        else:
            assert (row["cs01"], row["error_code"]) == (None, "invalid_request")


def test_ids_of_both_kinds_become_text(api):
    book = {"curves": CURVES, "trades": [TRADES[3] | {"id": 7}, TRADES[4] | {"id": "x"}, 5]}
    reply = api.client.post(ROUTE, json=book, headers={"Accept": STREAM})
    assert pa.ipc.open_stream(reply.content).read_all()["id"].to_pylist() == ["7", "x", None]


def test_a_part_says_what_the_file_leaves_open(api, expected):
    file = stream(TABLE.rename_columns({"coupon_bp": "coupon"}))
    problem = send(api, file).json()
    assert problem["errors"][0]["pointer"] == "/trades.coupon_unit"
    assert "Set trades.coupon_unit" in problem["detail"]
    assert send(api, file, **{"trades.coupon_unit": "bp"}).json()["totals"] == expected["totals"]


def test_a_missing_column_is_warned_of(api):
    answer = send(api, stream(TABLE.drop_columns("side"))).json()
    assert "column_missing" in [warning["code"] for warning in answer["warnings"]]


@pytest.mark.parametrize(
    ("files", "words"),
    [
        ({"trades": FILES["stream"]}, "a part named request"),
        ({"request": '{"curves": {}}', "trade": b"x"}, "not a part of this form"),
        ({"request": '{"curves": {}, "trades": []}', "trades": b"x"}, "Keep one"),
        ({"request": '{"curves": {}}'}, "trades is required"),
    ],
)
def test_a_mistaken_form(api, files, words):
    reply = api.client.post(ROUTE, files=files)
    assert (reply.status_code, words in reply.text) == (422, True), reply.text


@pytest.mark.parametrize("name", ["stream", "zstd", "parquet", "polars file"])
def test_a_damaged_file_is_no_fault_of_the_service(api, name):
    file = FILES[name]
    assert send(api, file[: len(file) // 2 + 1]).status_code == 422
    for at in range(8, len(file), len(file) // 25):
        reply = send(api, file[:at] + b"\xff\x7f" + file[at + 2 :])
        assert reply.status_code in (200, 413, 422), at


def test_a_small_file_that_unpacks_past_the_limit():
    table = pa.table({"curve": ["A" * 100] * 20_000})
    plain = written(lambda to: pq.write_table(table, to, use_dictionary=False, compression="zstd"))
    with in_process(max_unpacked_bytes=1_000_000) as api:
        for file in (stream(table, compression="zstd"), plain):
            assert len(file) < 100_000
            assert "PRICER_MAX_UNPACKED_BYTES" in send(api, file).json()["detail"]


def test_the_command_line_reads_and_writes_parquet(tmp_path):
    examples = ROOT / "examples"
    for name in ("trades", "quotes"):
        pd.read_csv(examples / f"{name}.csv", dtype={"id": str}).to_parquet(tmp_path / name)

    def run(trades, quotes, output):
        rates = ["--defaults", examples / "rates.json"]
        assert (
            main(list(map(str, ["price", trades, "--quotes", quotes, *rates, "-o", output]))) == 0
        )

    run(examples / "trades.csv", examples / "quotes.csv", tmp_path / "a.csv")
    run(tmp_path / "trades", tmp_path / "quotes", tmp_path / "b.parquet")
    expected = pd.read_csv(tmp_path / "a.csv", dtype=str)["present_value"].map(float)
    assert pd.read_parquet(tmp_path / "b.parquet")["present_value"].tolist() == expected.tolist()

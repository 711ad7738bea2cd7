import csv
import io
import json
import re
import shutil
import sys
from pathlib import Path

import pytest

from app import VERSION
from app.cli import main
from tests.app.files.uploads import answer, post_quotes, post_trades
from tests.pricing.files.exports import OIS_RATES
from tests.pricing.files.saved import workbook, zipped
from tests.service import ROOT

BOOK = ["price", "trades.csv", "--quotes", "quotes.csv", "--defaults", "rates.json"]


@pytest.fixture(autouse=True)
def _in_a_copy_of_the_examples(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(ROOT / "examples", tmp_path / "examples"))


def edit(name, old, new):
    Path(name).write_text(Path(name).read_text().replace(old, new))


def results():
    with Path("results.csv").open(encoding="utf-8-sig", newline="") as file:
        return {row["id"]: row for row in csv.DictReader(file)}


def failures():
    return {trade: row["error"] for trade, row in results().items() if row["error"]}


def test_the_command_writes_what_the_service_answers(api):
    assert main([*BOOK, "--risk", "--scenarios", "scenarios.json", "-o", "results.csv"]) == 0

    quotes = post_quotes(api, Path("quotes.csv").read_bytes(), Path("rates.json").read_text())
    book = {
        "curves": {each["name"]: each["curve_id"] for each in answer(quotes)["curves"]},
        "trades": answer(post_trades(api, Path("trades.csv").read_bytes()))["trades"],
        "risk": True,
        "scenarios": json.loads(Path("scenarios.json").read_text()),
    }
    served = api.client.post("/portfolio/price", json=book, headers={"accept": "text/csv"})
    assert Path("results.csv").read_bytes() == served.content
    assert len(results()) == 9


def test_results_go_to_standard_output_or_to_json(capsys):
    assert main(BOOK) == 0
    assert len(capsys.readouterr().out.splitlines()) == 10
    assert main([*BOOK, "--risk", "-o", "results.json"]) == 0
    assert json.loads(Path("results.json").read_text())["risk_by_curve"]["GAMMA"]["cs01"] > 0


def test_the_total_risk_that_is_printed_is_the_tables(capsys):
    assert main([*BOOK, "--risk", "-o", "results.csv"]) == 0
    rows = [row for row in results().values() if row["currency"] == "USD"]
    cs01, ir01 = (sum(float(row[name]) for row in rows) for name in ("cs01", "ir01"))
    assert f"USD: CS01 {cs01:,.2f}, IR01 {ir01:,.2f}" in capsys.readouterr().err.splitlines()


def test_a_scenarios_warnings_are_printed(capsys):
    Path("later.json").write_text('[{"name": "a year on", "days": 365}]')
    assert main([*BOOK, "--scenarios", "later.json", "-o", "results.csv"]) == 0
    assert re.search("a year on: .*Options that expire", capsys.readouterr().err)


def test_a_bad_setting_does_not_pass_for_a_failed_trade(monkeypatch, capsys):
    monkeypatch.setenv("PRICER_JOB_THREADS", "many")
    assert main([*BOOK, "-o", "results.csv"]) == 2
    assert capsys.readouterr().err.startswith("cds-pricer: PRICER_JOB_THREADS: ")
    assert not Path("results.csv").exists()
    with pytest.raises(SystemExit, match="PRICER_JOB_THREADS"):  # a message gives the status 1
        main(["openapi"])


def test_a_history_priced_without_a_day_says_how_to_choose_one():
    files = ["day/book.csv", "--quotes", "day/quotes.csv", "--rates", "day/rates.csv"]
    assert main(["price", *files, "-o", "results.csv"]) == 1
    cure = "It has quotes for 41 days: choose one with --as-of."
    assert failures()["alpha"] == f"The quote file has no curve named 'ALPHA'. {cure}"
    assert failures()["hedge"] == f"The quote file has no curve named 'HY47'. {cure}"


def test_explain_with_one_days_surfaces_says_how_to_give_the_others(capsys):
    files = ["day/book.csv", "--quotes", "day/quotes.csv", "--rates", "day/rates.csv"]
    assert main(["explain", *files, "--surfaces", "day/run-18-dec.csv", "-o", "results.csv"]) == 1
    assert list(failures()) == ["call"]
    assert "--surfaces-before FILE" in capsys.readouterr().err


def test_rows_that_cannot_be_read_or_priced_are_failed_trades(capsys):
    edit("trades.csv", "sell,4000000", "sell,lots")
    edit("trades.csv", "cds,GAMMA", "cds,DELTA")
    edit("trades.csv", "cds,IG", "cds,ig")
    edit("quotes.csv", "760", "oops")
    assert main([*BOOK, "--scenarios", "scenarios.json", "-o", "results.csv"]) == 1
    assert failures() == {
        "002": "Row 3, column 'notional': 'lots' is not a number.",
        "003": "The quotes for BETA have a bad row. Row 3, column '3Y (bp)': "
        "'oops' is not a number.",
        "004": "The quote file has no curve named 'DELTA'.",
    }
    assert len(results()) == 9
    assert "3 of 9 trades failed" in capsys.readouterr().err


def test_no_trade_is_priced_on_a_curve_that_may_be_wrong():
    Path("quotes.csv").write_text(
        "name,tier,tenor,spread\nA,SR,1Y,x\nA,SR,5Y,90\nB,SR,5Y,90\nB,SUB,5Y,180\nC,SR,5Y,90"
    )
    trades = ["1,A,USD", "2,B,USD", "3,C,EUR", "4,C,usd"]
    Path("trades.csv").write_text(
        "\n".join(["id,curve,ccy,tenor,coupon_bp", *(f"{each},5Y,100" for each in trades)])
    )
    options = ["--flat-rate", "0.03", "--valuation-date", "2026-12-18", "--spread-unit", "bp"]
    assert main([*BOOK[:4], *options, "-o", "results.csv"]) == 1
    short, tiered, foreign = failures().values()
    assert "bad row" in short
    assert "Name one of: B SR, B SUB" in tiered
    assert "The trade is in EUR" in foreign


def test_one_workbook_can_hold_both_tables():
    quotes, trades = (
        [line.split(",") for line in Path(name).read_text().splitlines()]
        for name in ("quotes.csv", "trades.csv")
    )
    Path("desk.xlsx").write_bytes(workbook(Marks=quotes, Old=trades[:2], Live=trades))
    files = ["desk.xlsx", "--quotes", "desk.xlsx", "--trades-field", "sheet=Live"]
    assert main(["price", *files, *BOOK[4:], "-o", "results.csv"]) == 0
    assert len(results()) == 9


def test_a_history_is_priced_on_a_file_of_rates_and_unread_columns_are_shown(capsys):
    Path("history.csv").write_text("Date,ALPHA,Note\n2026-11-16,900,set sheet\n2026-11-17,100,ok")
    Path("usd.zip").write_bytes(zipped({"rates.xml": OIS_RATES}))
    Path("trades.csv").write_text("id,name,tenor,coupon_bp\n1,ALPHA,5Y,100")
    options = [
        "--tenor",
        "5Y",
        "--spread-unit",
        "bp",
        "--as-of",
        "2026-11-17",
        "--rates",
        "usd.zip",
    ]
    assert main([*BOOK[:3], "history.csv", *options, "-o", "results.csv"]) == 0
    assert float(results()["1"]["clean_upfront"]) == pytest.approx(0, abs=0.01)  # it is at par
    assert "These columns were not read: Note." in capsys.readouterr().err


def test_a_members_default_reaches_the_index_trades_of_a_file():
    Path("default.json").write_text('[{"name": "G", "defaults": ["GAMMA"]}]')
    Path("index/trades.csv").write_text(
        "id,name,side,notional,maturity,coupon_bp\n"
        "index,HY46,sell,10m,,\nsingle,GAMMA,buy,3.3m,2031-06-20,500"
    )
    files = ["index/trades.csv", "--quotes", "index/quotes.csv", "--members", "index/members.csv"]
    options = ["--flat-rate", "0.03", "--scenarios", "default.json", "-o", "results.csv"]
    assert main(["price", *files, *options]) == 0
    index, single = (float(row["pnl_G"]) for row in results().values())
    # The index holds 3.3m of the name. Only its scaling to the index's quote keeps this from 0.
    assert single > 2e6
    assert index == pytest.approx(-single, rel=0.01)


def test_the_services_limits_and_store_do_not_apply(monkeypatch):
    for name in ("MAX_WORK", "MAX_TRADES", "MAX_CURVES", "CACHE_ENTRIES"):
        monkeypatch.setenv(f"PRICER_{name}", "1")
    assert main([*BOOK, "-o", "results.csv"]) == 0


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["price", "absent.csv", *BOOK[2:]], "absent.csv: No such file"),
        (BOOK[:4], "--defaults FILE or --flat-rate"),
        ([*BOOK[:4], "--flat-rate", "3.7"], "write 0.037"),
        ([*BOOK[:4], "--defaults", "quotes.csv"], "quotes.csv: The file is not valid JSON"),
        ([*BOOK, "--scenarios", "rates.json"], "rates.json: scenarios must be a list"),
        ([*BOOK, "-o", "trades.csv"], "also an input"),
        ([*BOOK, "-o", "absent/results.csv"], "no folder"),
        ([*BOOK, "--risk-by-name", "names.json"], "names.json: this table is written as CSV"),
        ([*BOOK, "--quotes-field", "shet=1"], "Did you mean sheet?"),
        ([*BOOK, "--quotes", "bare.csv"], "Set --spread-unit"),
        ([*BOOK, "--quotes", "grid.csv"], "Set --tenor"),
        ([*BOOK, "--quotes", "undated.csv"], "Set --valuation-date"),
        ([*BOOK, "--quotes", "README.md"], "with --quotes-field headings=..."),
        (["price", "grid.csv", *BOOK[2:]], "with --trades-field headings=..."),
        ([*BOOK, "--rates", "absent.xml"], "absent.xml: No such file"),
        ([*BOOK, "--rates", "trades.csv", "-o", "grid.csv"], "The file of rates cannot be used"),
        ([*BOOK, "--rates", "grid.csv", "-o", "grid.csv"], "also an input"),
    ],
)
def test_unusable_input_stops_with_one_line(capsys, arguments, words):
    Path("bare.csv").write_text("name,date,5Y\nALPHA,2026-12-18,110")
    Path("grid.csv").write_text("date,ALPHA\n2026-12-18,110")
    Path("undated.csv").write_text("name,5Y (bp)\nALPHA,110")
    assert main(arguments) == 2
    output = capsys.readouterr()
    assert (output.out, output.err.count("cds-pricer: ")) == ("", 1)
    assert words in output.err.splitlines()[-1]


@pytest.mark.parametrize("is_terminal", [True, False])
def test_progress_is_shown_only_at_a_terminal(monkeypatch, is_terminal):
    class Screen(io.StringIO):
        def isatty(self):
            return is_terminal

    monkeypatch.setattr(sys, "stderr", Screen())
    monkeypatch.setattr("app.cli.inputs._SECONDS_BEFORE_PROGRESS", 0)
    assert main([*BOOK, "-o", "results.csv"]) == 0
    assert ("9/9" in sys.stderr.getvalue()) == is_terminal


def test_version(capsys):
    with pytest.raises(SystemExit):
        main(["--version"])
    assert capsys.readouterr().out == f"cds-pricer {VERSION}\n"


@pytest.mark.parametrize("is_stale", [False, True])
def test_the_totals_say_if_any_trade_has_a_warning(capsys, is_stale):
    run = "run-17-dec.csv" if is_stale else "run-18-dec.csv"
    files = f"day/book.csv --quotes day/quotes.csv --rates day/rates.csv --surfaces day/{run}"
    assert main(["price", *files.split(), "--as-of", "2026-12-18", "-o", "results.csv"]) == 0
    warned = sum(bool(row["warnings"]) for row in results().values())
    said = re.findall(r"(\d+) trade\(s\) have warnings", capsys.readouterr().err)
    assert (bool(warned), said) == (is_stale, [str(warned)] * is_stale)

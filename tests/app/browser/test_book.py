"""The book's view: files in; totals, risk, profit and value at risk out."""

import json
import re
from pathlib import Path

import pytest
from playwright.sync_api import expect

from app.cli import main
from tests.app.browser.pages import number

EXAMPLE = Path("app/static/examples")
RATES = {"discounts": {"USD": {"flat_rate": 0.037}, "EUR": {"flat_rate": 0.024}}}
QUOTES = """\
date,name,recovery,tenor,par_spread_bp
2026-11-02,<i>ALPHA,0.4,1Y,30
2026-11-02,<i>ALPHA,0.4,5Y,72.5
2026-11-02,BETA,0.4,1Y,wide
2026-11-02,BETA,0.4,5Y,300
"""
TRADES = """\
id,curve,side,notional,tenor,coupon_bp
<u>1,<i>ALPHA,buy,10m,5Y,100
2,<i>ALPHA,long,10m,5Y,100
3,BETA,sell,10m,5Y,100
4,NOBODY,sell,10m,5Y,100
"""
VERSIONS = """\
date,name,version,factor,currency,5Y (bp)
2026-12-15,CDX.NA.HY.46,1,1,USD,365
2026-12-16,CDX.NA.HY.46,1,1,USD,390
2026-12-17,CDX.NA.HY.46,1,1,USD,368
2026-12-17,CDX.NA.HY.46,2,0.99,USD,328
2026-12-18,CDX.NA.HY.46,2,0.99,USD,335
"""
MEMBERS = "index,name,weight,default date,recovery\nHY46,DELTA,1%,2026-12-17,12.5%\n"
RUN = "index,expiry,strike price,volatility (%)\n{0},Mar27,105,{1}\n{0},Mar27,107,{1}\n"
ON_AN_INDEX = """\
id,kind,curve,side,notional,option_type,expiry,strike_price
swap,cds,HY46,sell,10m,,,
put,index option,HY46,buy,10m,payer,Mar27,106
"""
EXPIRED = """\
id,kind,curve,side,notional,option_type,expiry,strike_price,volatility
put,index option,HY46,buy,10m,payer,2026-12-16,106,45%
"""


@pytest.fixture
def on_the_command_line(tmp_path):
    """The answer of a command on the example's files, which the page has no part in."""
    rates, answer = tmp_path / "rates.json", tmp_path / "answer.json"
    rates.write_text(json.dumps(RATES))

    def run(command, *options):
        files = [EXAMPLE / "trades.csv", "--surfaces", EXAMPLE / "volatilities.csv"]
        arguments = [command, *files, "--defaults", rates, "--output", answer, *options]
        assert main([str(each) for each in arguments]) == 0
        return json.loads(answer.read_text())

    return run


def amount(value):
    return pytest.approx(value, abs=0.5)


def test_the_example_has_the_command_lines_totals_and_risk(book, on_the_command_line):
    book.totals.press("Load an example")
    expect(book.priced().totals.root).to_contain_text("Made-up example")
    expect(book.totals.notes).to_be_empty()
    answer = on_the_command_line("price", "--quotes", EXAMPLE / "quotes.csv", "--risk")

    totals, risk = book.totals.records("Totals"), book.totals.records("Risk by curve and tenor")
    assert list(totals) == ["USD", "EUR"]
    for currency, own in answer["totals"].items():
        for label, field in {"Present value": "present_value", "CS01": "cs01"}.items():
            assert number(totals[currency][label]) == amount(own[field])
    assert risk.keys() == answer["risk_by_curve"].keys()
    for curve, own in answer["risk_by_curve"].items():
        assert number(risk[curve]["Jump to default"]) == amount(own["jump_to_default"])
        for bucket in own["cs01_buckets"]:
            assert number(risk[curve][bucket["tenor"]]) == amount(bucket["cs01"])
    values = [float(row["present_value"]) for row in book.totals.download()]
    assert values == [amount(each["result"]["present_value"]) for each in answer["results"]]


def test_the_waterfall_is_the_command_lines_profit(book, on_the_command_line):
    book.totals.press("Load an example")
    since = book.profit.control("Since")
    since.fill("2026-12-12")  # a Saturday
    assert "no quotes for 2026-12-12" in book.profit.error_beside(since)
    since.fill("2026-12-11")
    earlier = ["--from", "2026-12-11", "--surfaces-before", EXAMPLE / "earlier-volatilities.csv"]
    answer = on_the_command_line("explain", "--quotes", EXAMPLE / "history.csv", *earlier)

    for currency, own in answer["totals"].items():
        *parts, total = book.priced().profit.table(f"Profit in {currency}")
        for label, shown, _ in parts:
            assert number(shown) == amount(own[label.lower().replace("-", "_")])
        assert number(total[1]) == amount(own["pnl"])
        assert sum(number(row[1]) for row in parts) == pytest.approx(own["pnl"], abs=len(parts) / 2)
    assert len(book.profit.download()) == len(answer["results"])


def test_value_at_risk_is_the_command_lines_and_its_chart_holds_every_scenario(
    book, on_the_command_line
):
    book.totals.press("Load an example")
    confidence = book.var.control("Confidence")
    confidence.fill("95")
    assert book.var.error_beside(confidence).startswith("Confidence is 95;")
    confidence.fill("1%")
    expect(book.var.root.locator(".error")).to_have_text(re.compile(r"at least 0\.5\.$"))
    confidence.fill("95%")
    answer = on_the_command_line("var", "--quotes", EXAMPLE / "history.csv", "--confidence", 0.95)
    figures = book.priced().var.figures()
    for currency, own in answer["totals"].items():
        assert number(figures[f"Value at risk, {currency}"]) == amount(own["var"])
        shortfall = figures[f"Expected shortfall, {currency}"]
        assert number(shortfall) == amount(own["expected_shortfall"])

    chart = book.var.root.locator("figure").first
    heights = "(bars) => bars.reduce((sum, bar) => sum + bar.height.baseVal.value, 0)"
    every, tail = (
        chart.locator(bars).evaluate_all(heights) for bars in (".bar:not(.tail)", ".tail")
    )
    assert tail / every == pytest.approx(13 / 250)
    assert len(book.var.download()) >= 250


def test_an_index_is_followed_across_versions_and_spellings(book, tmp_path):
    def drop(files):
        for name, text in files.items():
            (tmp_path / name).write_text(text)
        book.drop(files)

    def totals(command, *options):
        trades, history, answer = (tmp_path / each for each in ("trades.csv", "hist.csv", "a.json"))
        arguments = [command, trades, "--quotes", history, "--flat-rate", 0.037, "--output", answer]
        assert main([str(each) for each in (*arguments, *options)]) == 0
        return json.loads(answer.read_text())["totals"]["USD"]

    def profit():
        return number(book.profit.table("Profit in USD")[-1][1])

    today = ["--surfaces", tmp_path / "run.csv"]
    both = [*today, "--surfaces-before", tmp_path / "earlier-vol.csv"]
    drop({"trades.csv": ON_AN_INDEX, "hist.csv": VERSIONS, "run.csv": RUN.format("HY46", 45)})
    expect(book.profit.results).to_contain_text("The earlier day has no volatilities")
    drop({"earlier-vol.csv": RUN.format("CDX HY 46", 40)})
    figures = book.priced().var.figures()
    assert number(figures["Value at risk, USD"]) == amount(totals("var", *today)["var"])
    assert profit() == amount(totals("explain", *both)["pnl"])

    # On the day that has both versions, a book with nothing left to price.
    drop({"trades.csv": EXPIRED, "members.csv": MEMBERS})
    book.market.control("Valuation date").fill("2026-12-17")
    expect(book.profit.status).to_have_text("Priced")
    that_day = ["--to", "2026-12-17", "--members", tmp_path / "members.csv"]
    assert profit() == amount(totals("explain", *that_day)["pnl"])


def test_dropped_files_replace_the_example_and_every_failed_row_is_named(book):
    book.totals.press("Load an example")
    book.priced().drop({"desk quotes.csv": QUOTES, "export.csv": TRADES, "lunch.txt": "At noon."})
    expect(book.totals.status).to_have_text("Partly priced")
    expect(book.market.control("Valuation date")).to_have_value("2026-11-02")
    expect(book.totals.root).to_contain_text("Not used: lunch.txt")
    expect(book.page.locator("#book-is-made-up")).to_be_hidden()
    expect(book.var.notes).to_contain_text("Add a history")

    failed = book.totals.table("Failed rows")
    rows = [["Quotes", "4"], ["Trades", "3"], ["Trades", "4"], ["Trades", "5"]]
    assert [row[:2] for row in failed] == rows
    for row, why in zip(failed, ("wide", "long", "no usable quotes for 'BETA'", "NOBODY")):
        assert why in row[3]
    assert list(book.totals.records("Risk by curve and tenor")) == ["<i>ALPHA"]
    downloaded = {row["id"]: bool(row["error"]) for row in book.totals.download()}
    assert downloaded == {"<u>1": False, "2": True, "3": True, "4": True}
    assert "ALPHA" not in book.link()


def test_a_file_goes_where_it_is_dropped_and_is_asked_what_it_leaves_open(book):
    book.drop({"trades.csv": "Emittent,5Y\nALPHA,0.9\n"}, on=".slot[aria-label=Quotes]")
    expect(book.totals.notes).to_contain_text("Drop your trades on the page")
    book.drop({"a.csv": "id,curve,side,notional,tenor,coupon_bp\n1,ALPHA,buy,1m,5Y,90\n"})
    unit = book.totals.control("Spread unit", "Quotes")
    assert "Set “Spread unit” to" in book.totals.error_beside(unit)
    unit.select_option("percent")
    book.totals.control("Rename columns", "Quotes").fill("Emittent=name")
    book.totals.control("Currency", "Quotes").fill("EUR")
    expect(book.totals.status).to_have_text("Priced")
    assert book.totals.records("Totals")["EUR"]["Trades"] == "1"


def test_neither_of_two_runs_is_chosen(book):
    book.drop({"run-17-dec.csv": "", "run-18-dec.csv": ""})
    expect(book.totals.root).to_contain_text("Not used: run-17-dec.csv, run-18-dec.csv")
    expect(book.page.locator(".slot.filled")).to_have_count(0)


def test_the_projects_own_example_files_load_together(book):
    def drop(*paths):
        book.drop({path.name: path.read_text() for path in map(Path("examples").joinpath, paths)})

    drop("trades.csv", "quotes.csv", "rates.json")
    expect(book.totals.status).to_have_text("Priced")
    curves = json.loads(re.search(r"request=(.*?)' ", book.totals.curl)[1])["curves"]
    given = json.loads(Path("examples/rates.json").read_text())["discounts"]
    assert curves["GAMMA"]["discount"]["quotes"] == given["EUR"]["quotes"]

    drop("index/trades.csv", "index/quotes.csv", "index/members.csv")  # its trades are on HY46
    expect(book.totals.results).to_contain_text("CDX.NA.HY.46")
    expect(book.totals.status).to_have_text("Priced")

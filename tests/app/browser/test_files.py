"""Quote files on the calculator."""

from pathlib import Path

from playwright.sync_api import expect

from tests.app.browser.pages import run_in_shell

TWO_NAMES = """\
name,valuation_date,currency,recovery,tenor,par_spread_bp
ALPHA,2026-11-02,EUR,0.4,1Y,30
ALPHA,2026-11-02,EUR,0.4,5Y,72.5
<i>BETA</i>,2026-11-02,EUR,0.25,5Y,640
GAMMA,2026-11-02,EUR,0.4,5Y,<u>wide</u>
"""
NO_UNIT = "Ticker,1Y,5Y\nALPHA,0.5,1.3\n"


def drop(calculator, name, text):
    calculator.drop({name: text})
    return calculator.file


def test_every_curve_of_the_example_file_loads_on_its_own_currencys_rates(calculator):
    file = drop(calculator, "quotes.csv", Path("examples/quotes.csv").read_text())
    expect(file.status).to_have_text("Read")
    choice = file.control("Curve to load")
    expect(choice.locator("option")).to_have_text(["ALPHA", "BETA", "GAMMA", "IG", "HY"])
    assert calculator.priced().cds.figures()["Par spread, bp"] == "110.0000"

    choice.select_option("GAMMA")
    curve = calculator.curve.request
    assert (curve["currency"], curve["discount"]) == ("EUR", {"flat_rate": 0.024})
    choice.select_option("HY")
    calculator.cds.control("Coupon, bp").fill("500")
    assert calculator.priced().cds.figures()["Quoted spread, bp"] == "335.0000"


def test_a_dropped_file_offers_its_curves_and_names_its_bad_rows(calculator):
    file = drop(calculator, "<s>quotes.csv", TWO_NAMES)
    expect(file.status).to_have_text("Read with errors")
    assert calculator.priced().cds.figures()["Par spread, bp"] == "72.5000"
    expect(calculator.cds.results).to_contain_text("EUR")
    assert [row[:2] for row in file.table("Rows that did not load")] == [["5", "par_spread_bp"]]

    file.control("Curve to load").select_option("<i>BETA</i>")
    assert calculator.priced().cds.figures()["Par spread, bp"] == "640.0000"
    expect(calculator.curve.control("Recovery")).to_have_value("25%")
    expect(calculator.market.control("Valuation date")).to_have_value("2026-11-02")
    for text in ("<s>quotes.csv", "<i>BETA</i>", "<u>wide</u>"):
        expect(file.root).to_contain_text(text)


def test_what_a_chosen_file_leaves_open_is_asked_beside_the_field(calculator, tmp_path):
    page, path = calculator.page, tmp_path / "desk's quotes; v2,final.csv"
    path.write_text(NO_UNIT)
    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name="Choose a file").press("Enter")
    chooser.value.set_files(path)
    file = calculator.file
    unit = file.control("Spread unit")
    assert "Set “Spread unit” to" in file.error_beside(unit)

    unit.select_option("percent")
    expect(file.status).to_have_text("Read")
    assert calculator.priced().cds.figures()["Par spread, bp"] == "130.0000"
    (curve,) = run_in_shell(file.curl, cwd=tmp_path)["curves"]
    assert curve["curve_id"] == run_in_shell(calculator.curve.curl)["curve_id"]

    drop(calculator, "next.csv", NO_UNIT)
    assert "unit" in file.error_beside(unit)  # the last file's answer is not carried over


def test_a_file_that_is_no_table_leaves_the_curve_alone(calculator):
    before = calculator.curve.request
    file = drop(calculator, "notes.txt", "Lunch is at noon.")
    expect(file.status).to_have_text("Not read")
    expect(file.notes.locator(".alert")).to_be_visible()
    assert calculator.priced().curve.request == before


def test_an_index_keeps_its_series_and_factor(calculator):
    rows = "date,name,factor,5Y (bp)\n2026-12-18,CDX.NA.HY.46,0.98,330\n"
    expect(drop(calculator, "index.csv", rows).status).to_have_text("Read")
    calculator.cds.control("Coupon, bp").fill("")
    expect(calculator.cds.results).to_contain_text("the index's coupon until 2031-06-20")
    # 89 days of 500 bp on 98% of 10 million.
    accrued = calculator.cds.figures()["Accrued (89 days)"]
    assert accrued == f"{-0.98 * 10e6 * 0.05 * 89 / 360:,.2f}"

"""The view of index options: a run in, its smile and a grid out."""

import pytest
from playwright.sync_api import expect

from tests.app.browser.pages import number
from tests.pricing.surfaces import runs

MESSAGE = "HY37 options, ref 108.125\nExpiry   Strike   Payer   Receiver\n" + "".join(
    f"Dec21   {price}   {payer[0]} / {payer[1]}   {receiver[0]}/{receiver[1]}\n"
    for price, (payer, receiver) in runs.DEALERS_RUN.items()
)


def test_an_index_and_a_level_give_the_apis_grid(index, live):
    index.surface.control("Index").fill("HY47")
    level = index.surface.control("5Y level")
    expect(level).to_have_value("")  # the example's was IG's spread
    level.fill("330")
    expect(index.surface.root).to_contain_text("set “Level in” to “Spread, bp”")
    level.fill("107.5")
    figures = index.priced().surface.figures()
    assert (figures["Index"], figures["Price"]) == ("CDX.NA.HY.47", "107.500")
    expect(index.page.locator("#fit")).to_be_hidden()  # the example's run was IG's

    curve = {
        "valuation_date": "2026-12-18",
        "index": "HY47",
        "discount": {"flat_rate": 0.037},
        "credit": {"quotes": [{"tenor": "5Y", "price": 107.5}]},
    }
    terms = {"curve": curve, "expiry": "Mar27", "strike": {"price": 106}, "greeks": True}
    expected = ["106"]
    for option_type in ("payer", "receiver"):
        own = {"option_type": option_type, "model": {"name": "black", "volatility": 0.45}}
        option = live.ok("/index-swaption/price", terms | own)
        expected += [f"{option['premium_bp']:.2f}", f"{option['greeks']['delta_pct']:.1f}%"]
    assert [*expected, "45.0%"] in index.grid.table("Options to 2027-03-17")

    index.surface.control("Index").fill("iTraxx Main 46")
    index.surface.control("5Y level").fill("55")
    index.grid.control("Expiries").fill("Apr27")
    index.grid.control("Strikes").fill("55 62.5")
    request = index.priced().grid.request
    assert request["curve"]["discount"] == {"flat_rate": 0.024}  # the euro's
    assert [row["strike_spread_bp"] for row in index.grid.download()] == ["55.0", "62.5"]


def test_a_dealers_message_is_priced_inside_its_bids_and_asks(index):
    index.market.control("Valuation date").fill("2021-11-29")
    index.market.root.locator("summary").click()
    index.market.control("Rate", "Rate 1").fill("1.1%")
    index.surface.control("Index").fill("HY37")
    index.surface.control("5Y level").fill("108.125")
    index.paste(index.surface.control("Paste a run"), MESSAGE)  # before the index is looked up
    expect(index.run_file.status).to_have_text("Read")

    rows = index.priced().grid.table("Options to 2021-12-15")
    assert len(rows) == len(runs.DEALERS_RUN)
    for strike, payer, _, receiver, _, _ in rows:
        for shown, (bid, ask) in zip((payer, receiver), runs.DEALERS_RUN[number(strike)]):
            assert bid <= number(shown) <= ask
    forward = index.surface.records("Expiries")["2021-12-15"]["Forward price"]
    assert number(forward) == pytest.approx(runs.DEALERS_FORWARD, abs=0.005)
    expect(index.page.locator("#smile-chart .bid-ask")).to_have_count(len(rows))
    expect(index.page.locator("#run-is-made-up")).to_be_hidden()

    link = index.link()
    assert index.open("about:blank").open(link).priced().grid.table("Options to 2021-12-15") == rows


def test_a_pasted_run_keeps_nothing_of_the_last_one_or_of_another_index(index):
    def first_quote():
        return index.priced().surface.request["surface"]["expiries"][0]["quotes"][0]

    first = index.surface.control("Expiry", "Strike 1")
    index.paste(first, "Mar27\t50\t30/31.4\nMar27\t55\t19.9/21.3")
    assert first_quote() == {"strike": {"spread_bp": 50}, "payer_bp": [30, 31.4]}
    receivers = [row[3] for row in index.grid.table("Options to 2027-03-17")]
    expect(index.grid.results.locator("td i")).to_have_text(receivers)

    name, level, factor = map(index.surface.control, ("Index", "5Y level", "Factor"))
    factor.fill("0.97")
    message = "HY47 options\nExp  K  Rec  Pay\nMar27  106  116  107\nMar27  107  61  151"
    index.paste(first, message)
    expect(index.run_file.status).to_have_text("Read")
    assert [box.input_value() for box in (name, level, factor)] == ["HY47", "", ""]
    level.fill("107.25")
    assert first_quote() == {"strike": {"price": 106}, "payer_bp": 107, "receiver_bp": 116}

    factor.fill("0.97")
    name.fill("IG47")
    strike = index.surface.control("Strike", "Strike 1")
    assert [box.input_value() for box in (level, factor, strike)] == ["", "", ""]


def test_arbitrage_is_listed_ringed_and_repaired(index):
    expect(index.surface.results).to_contain_text("allow no arbitrage")
    index.surface.press("HY47 example")
    # Mids of 107.7, 131.2 and 151.6 at 106, 106.5 and 107: the middle one is above the line.
    ((kind, expiry, strike, size),) = index.priced().surface.table("Arbitrage")
    assert (kind, expiry, strike) == ("Butterfly", "2027-03-17", "106.5")
    assert number(size) == pytest.approx(131.2 - (107.7 + 151.6) / 2, abs=0.15)
    expect(index.page.locator("#smile-chart .flag")).to_have_count(1)
    index.surface.control("Expiry in the chart").select_option("2027-03-17")
    expect(index.page.locator("#smile-chart .bid-ask")).to_have_count(8)
    expect(index.surface.notes).to_contain_text("Set “Arbitrage” to “Repair”")

    index.surface.control("Arbitrage").select_option("Repair")
    payers = {row[0]: number(row[1]) for row in index.priced().grid.table("Options to 2027-03-17")}
    assert payers["106.5"] <= (payers["106"] + payers["107"]) / 2 + 0.01
    expect(index.page.locator("#smile-chart .flag")).to_have_count(0)


def test_a_dropped_grid_of_volatilities_fills_the_run_and_errors_find_their_cells(index):
    index.drop({"vols.csv": "Strike,Mar27 vol,Jun27 vol\n50,40%,42%\n60,48%,<b>\n70,55%,54%\n"})
    expect(index.run_file.status).to_have_text("Read with errors")
    assert "<b>" in index.run_file.table("Rows that did not load")[0][2]
    volatilities = [row[-1] for row in index.priced().grid.table("Options to 2027-03-17")]
    assert volatilities == ["40.0%", "48.0%", "55.0%"]

    index.surface.control("Volatility of").select_option("Price")
    expect(index.surface.notes).to_contain_text("set “Volatility of” to “Spread”")

    volatility = index.surface.control("Volatility", "Strike 2")
    volatility.fill("48")
    assert index.surface.error_beside(volatility).endswith("Write 48% or 0.48.")
    expect(index.grid.results).to_be_hidden()
    name = index.surface.control("Index")
    name.fill("IG/../47?x")
    assert "not an index" in index.surface.error_beside(name)

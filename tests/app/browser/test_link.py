"""The page's state in its URL."""

from playwright.sync_api import expect


def test_a_link_reproduces_every_figure(calculator):
    options = calculator.options
    calculator.market.control("Valuation date").fill("2026-11-02")
    calculator.curve.control("Quoted as", "Quote 4").select_option("upfront_pct")
    calculator.curve.control("Level", "Quote 4").fill("1.25%")
    calculator.curve.press("Remove quote 1")
    calculator.cds.control("Notional").fill("12,500,000")
    options.control("Model", "Model 3").select_option("rating_transition")
    options.control("Spreads, bp", "Model 3").fill("70, 120, 300")
    shown = [(panel.request, panel.results.inner_text()) for panel in calculator.priced().panels]

    link = calculator.link()
    calculator.open("about:blank").open(link).priced()
    assert [(panel.request, panel.results.inner_text()) for panel in calculator.panels] == shown
    expect(calculator.page.locator("#broken-link")).to_be_hidden()


def test_back_undoes_an_edit_or_a_change_of_view_and_reload_keeps_every_view(calculator):
    page, term = calculator.page, calculator.cds.control("Tenor or maturity")
    for typed in ("1Y", "10Y"):  # one box, so one step
        term.fill(typed)
        page.wait_for_url(f"**cds.term={typed}*")
    calculator.show("Index options").surface.press("HY47 example")
    page.wait_for_url("**index.name=HY47**")
    page.reload()
    assert calculator.priced().surface.figures()["Index"] == "CDX.NA.HY.47"
    assert calculator.show("Single name").priced().cds.figures()["Maturity"] == "2036-12-20"

    page.go_back()
    page.go_back()
    expect(calculator.surface.control("Index")).to_have_value("IG47")
    page.go_back()
    expect(term).to_have_value("10Y")
    page.go_back()
    expect(term).to_have_value("5Y")
    assert calculator.priced().cds.figures()["Maturity"] == "2031-12-20"


def test_a_damaged_link_is_named_as_such_and_its_text_stays_text(calculator, live):
    whole, notice = calculator.link(), calculator.page.locator("#broken-link")
    for damaged in (
        whole[: whole.index("115") + 2],
        f"{live.url}/#cds.side=long&view=single",
        f"{live.url}/#cds.term=%E0&view=single",
        f"{live.url}/#options.models=constructor,1,2,3,4,5&view=single",
        f"{live.url}/#key.key=secret&view=single",
    ):
        calculator.open(damaged)
        expect(notice).to_be_visible()
        calculator.open(whole)
        expect(notice).to_be_hidden()

    calculator.open(f"{live.url}/#cds.term=%3Cb%3E5Y%26%3B%2C&view=single")
    assert "<b>5Y&;," in calculator.cds.error_beside(calculator.cds.control("Tenor or maturity"))

"""Errors, warnings and slow or missing replies on the calculator."""

from playwright.sync_api import expect

from tests.app.browser.pages import Calculator, requests_held
from tests.service import wait_until


def test_an_arbitrage_is_shown_at_its_quote_and_no_figures_stay(calculator, live):
    level = calculator.curve.control("Level", "Quote 5")
    level.fill("20")
    problem = live.refused("/curves/bootstrap", calculator.curve.request, "negative_hazard")
    in_page_words = problem["detail"].replace(
        'on_negative_hazard to "floor"', "“Negative hazard” to “Floor at 0”"
    )
    assert calculator.curve.error_beside(level) == in_page_words != problem["detail"]
    for panel in calculator.panels:
        expect(panel.status).to_have_text("Not priced")
        expect(panel.results).to_be_hidden()
    expect(calculator.options.notes).to_contain_text("See “Level” under Credit curve.")

    level.fill("135")
    calculator.priced()
    expect(calculator.page.locator("[aria-invalid], [aria-describedby], .error")).to_have_count(0)


def test_errors_use_the_pages_labels_and_an_emptied_box_is_never_defaulted(calculator):
    curve, cds, market = calculator.curve, calculator.cds, calculator.market
    for panel, label, row, typed, error in [
        (cds, "Coupon, bp", None, "coupon_bp", 'Coupon must be a number, not "coupon_bp".'),
        (cds, "Notional", None, "-1", "Notional is -1; it must be above 0."),
        (curve, "Level", "Quote 2", "-3", "Level is -3; it must be at least 0."),
        (curve, "Recovery", None, "", "Recovery is empty. Type a number."),
        (curve, "Recovery", None, "40", "Recovery is 40; it must be below 1. Write 40% or 0.4."),
        (curve, "Currency", None, "GBP", "There are no rates for “GBP”. Add one under Market."),
        (market, "Valuation date", None, "soon", "Valuation date must be a date from 1950"),
    ]:
        control = panel.control(label, row)
        before = control.input_value()
        control.fill(typed)
        expect(panel.root.locator(".error")).to_contain_text([error])
        panel.error_beside(control)
        control.fill(before)


def test_an_error_in_the_rates_unfolds_them_and_goes_from_every_view(calculator):
    market = calculator.market
    summary, rate = market.root.locator("summary"), market.control("Rate", "Rate 1")
    summary.click()
    with requests_held(calculator.page):  # or the error could come before the rates are folded
        rate.fill("3.7")
        summary.click()
        expect(rate).to_be_hidden()
    assert market.error_beside(rate).endswith("Write 3.7% or 0.037.")
    calculator.show("Index options")
    rate.fill("3.7%")
    expect(calculator.priced().market.root.locator(".error")).to_have_count(0)
    calculator.show("Single name").priced()


def test_a_bad_model_is_marked_and_the_others_are_still_priced(calculator):
    options = calculator.options
    rho = options.control("Rho", "Model 2")
    rho.fill("30")
    assert "Write 30% or 0.3." in options.error_beside(rho)
    expect(options.status).to_have_text("Partly priced")
    legend = options.root.locator("#premium-chart .legend li")
    expect(legend).to_have_text(["Black", "Jump diffusion"])

    options.control("Step").fill("0.001")
    assert "Widen the step" in options.error_beside(options.control("Step"))
    expect(options.results).to_be_hidden()


def test_a_warning_is_shown_with_the_figures(calculator, live):
    calculator.cds.control("Coupon, bp").fill("0.01")
    (warning,) = live.ok("/cds/price", calculator.priced().cds.request)["warnings"]
    expect(calculator.cds.notes).to_have_text(warning["detail"])


def test_markup_in_an_error_stays_text(calculator):
    term = calculator.cds.control("Tenor or maturity")
    term.fill("<b>5Y</b>")
    assert "<b>5Y</b>" in calculator.cds.error_beside(term)


def test_a_late_reply_does_not_replace_a_newer_one(calculator):
    page, cds, held = calculator.page, calculator.cds, []
    # Requests are normally aborted too; without that, the late reply really arrives.
    page.evaluate("""() => {
        const send = fetch;
        window.fetch = (url, options) => send(url, {...options, signal: null});
    }""")
    page.route("**/cds/price", lambda route: held.append(route), times=1)
    cds.control("Tenor or maturity").fill("1Y")
    wait_until(lambda: cds.status.inner_text() == "Pricing…" and held)
    expect(cds.results).to_have_attribute("aria-busy", "true")
    expect(cds.results).not_to_have_css("opacity", "1")

    cds.control("Tenor or maturity").fill("10Y")
    calculator.priced()
    with page.expect_event("requestfinished"):
        held[0].continue_()
    page.wait_for_timeout(100)
    assert calculator.priced().cds.figures()["Maturity"] == "2036-12-20"


def test_it_recovers_from_a_lost_connection_and_a_busy_service(page, live):
    busy = {"status": 503, "headers": {"Retry-After": "1"}, "json": {"detail": "Starting."}}
    page.route("**/cds/price", lambda route: route.abort(), times=1)
    page.route("**/portfolio/price", lambda route: route.fulfill(**busy), times=1)
    page.goto(live.url)
    calculator = Calculator(page)
    expect(calculator.cds.notes).to_contain_text("cannot be reached")
    calculator.cds.press("Try again")
    calculator.priced()

"""The calculator by keyboard, on a phone and behind a proxy."""

from playwright.sync_api import expect

from tests.app.browser.pages import Calculator

_TAB_STOPS = ":is(a, input, select, button, summary, [tabindex]):not(:disabled)"


def test_tab_reaches_every_control(calculator):
    page = calculator.page
    stops = page.locator(_TAB_STOPS).filter(visible=True)
    page.evaluate("addEventListener('focusin', (event) => { event.target.dataset.reached = '' })")
    for _ in range(stops.count()):
        page.keyboard.press("Tab")
    assert stops.count() == page.locator("[data-reached]").count() > 60


def test_quotes_are_added_and_removed_by_keyboard(calculator):
    curve, keyboard = calculator.curve, calculator.page.keyboard
    curve.root.get_by_role("button", name="Add quote").press("Enter")
    for typed in ("15Y", "Q", "160", "500"):
        keyboard.type(typed)
        keyboard.press("Tab")
    added = {"tenor": "15Y", "quoted_spread_bp": 160, "coupon_bp": 500}
    assert curve.request["credit"]["quotes"][-1] == added
    assert calculator.priced().curve.table("Curve nodes")[-1][0] == "2041-12-20"

    keyboard.press("Enter")
    expect(curve.control("Tenor or date", "Quote 6")).to_be_focused()
    assert len(calculator.priced().curve.table("Curve nodes")) == 6


def test_a_chart_is_read_by_arrow_keys_or_by_pointing(calculator):
    nodes = calculator.curve.table("Curve nodes")
    chart = calculator.page.get_by_role("img", name="Hazard rate")
    readout = calculator.page.locator("#hazard-chart .readout")
    chart.press("End")
    chart.press("ArrowLeft")
    expect(readout).to_have_text(f"{nodes[-2][0]}Hazard rate {nodes[-2][1]}")
    chart.hover()  # in the middle, at five years
    expect(readout).to_have_text(f"{nodes[3][0]}Hazard rate {nodes[3][1]}")


def test_nothing_overflows_a_narrow_screen(calculator):
    calculator.page.set_viewport_size({"width": 360, "height": 740})
    for view, panel, example in [
        ("Single name", calculator.options, "Figure 1"),
        ("Index options", calculator.surface, "HY47 example"),
        ("Book", calculator.totals, "Load an example"),
    ]:
        calculator.show(view)
        panel.press(example)
        assert calculator.priced().page.evaluate("document.documentElement.scrollWidth") == 360


def test_it_works_under_a_path_prefix(page, live):
    prefixed, strays = f"{live.url}/desk/pricer/", []

    def proxy(route):
        if not route.request.url.startswith(prefixed):
            strays.append(route.request.url)
        route.continue_(url=route.request.url.replace(prefixed, f"{live.url}/"))

    page.route("**/*", proxy)
    calculator = Calculator(page).open(f"{prefixed}#book.example=yes&view=book")
    assert f"'{prefixed}portfolio/price'" in calculator.priced().totals.curl
    assert strays == []

"""The calculator and the OpenAPI page: self-contained, and usable with API keys on."""

import pytest
from playwright.sync_api import expect

from app import examples
from tests.app.browser.pages import Calculator, listening, run_in_shell, try_it_out
from tests.service import serving, wait_until

KEY = "a-key-for-tests"


@pytest.fixture(scope="module")
def locked(tab):
    """A server with API keys on. It is not started where there is no browser."""
    with serving(api_keys=KEY) as service:
        yield service


@pytest.fixture
def self_contained(page, live):
    """Fails a test whose page asks another origin for anything, or logs an error."""
    requests, log = [], []
    with listening(page, "request", requests), listening(page, "console", log):
        yield
    assert [line.text for line in log if line.type == "error"] == []
    own = (f"{live.url}/", "data:", "blob:")
    assert [request.url for request in requests if not request.url.startswith(own)] == []


@pytest.mark.usefixtures("self_contained")
def test_the_calculator_needs_nothing_from_outside(page, live):
    policy = page.goto(live.url).headers["content-security-policy"]
    calculator = Calculator(page).priced()
    calculator.options.press("Figure 1")
    calculator.priced().page.get_by_role("img", name="Premium").hover()
    calculator.show("Index options").priced().grid.download()
    calculator.show("Book").totals.press("Load an example")
    calculator.priced()
    sources = {source for rule in policy.split(";") for source in rule.split()[1:]}
    assert policy.startswith("default-src 'none'")
    assert sources == {"'none'", "'self'"}


@pytest.mark.usefixtures("self_contained")
def test_the_api_page_runs_an_example_and_names_its_schemas_with_nothing_from_outside(page, live):
    page.goto(f"{live.url}/docs")
    first = examples.CDS["upfront"]["value"]
    assert try_it_out(page, "/cds/price")(status=200) == live.ok("/cds/price", first)

    operation = page.locator(".opblock", has=page.locator("[data-path='/swaption/price']"))
    operation.locator(".opblock-summary-control").click()
    request = operation.locator(".opblock-section-request-body")
    request.get_by_role("tab", name="Schema").click()
    expect(request).to_contain_text("black | displaced_diffusion | jump_diffusion")
    expect(request).not_to_contain_text("object | object")


def test_the_calculator_asks_for_a_key_and_never_shows_it(page, locked):
    page.goto(locked.url)
    calculator, box = Calculator(page), page.get_by_label("API key")
    for key, prompt in (("wrong", "needs an API key"), (KEY, "did not accept that key")):
        expect(page.locator("#key")).to_contain_text(prompt)
        expect(box).to_be_focused()
        page.keyboard.type(f"{key}\n")
    calculator.priced()

    expect(box).to_be_hidden()
    assert KEY not in page.content() + calculator.link() + str(page.context.storage_state())
    assert KEY not in page.evaluate("JSON.stringify(sessionStorage)")
    cash = run_in_shell(calculator.cds.curl, PRICER_API_KEY=KEY)["cash_settlement"]
    assert calculator.cds.figures()["Cash amount"] == f"{cash:,.2f}"


def test_a_late_refusal_is_not_blamed_on_a_key_entered_since(page, locked):
    held = []
    page.route("**/cds/price", lambda route: held.append(route), times=1)
    calculator, box = Calculator(page).open(locked.url), page.get_by_label("API key")
    wait_until(lambda: box.is_visible() and held)
    box.fill(KEY)
    box.press("Enter")
    held[0].continue_()
    calculator.priced()
    expect(box).to_be_hidden()


def test_authorize_unlocks_try_it_out(page, locked):
    page.goto(f"{locked.url}/docs")
    execute = try_it_out(page, "/cds/price")
    assert execute(status=401)["code"] == "unauthorized"

    page.locator("button", has_text="Authorize").click()
    form = page.locator(".auth-container", has_text="bearer")
    form.locator("input").fill(KEY)
    form.locator("input").press("Enter")
    form.locator("button", has_text="Close").click()
    assert execute(status=200)["accrued_days"] == 89

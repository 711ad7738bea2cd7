"""The calculator and the OpenAPI page: self-contained, and usable with API keys on."""

import pytest
from playwright.sync_api import expect

from app import examples
from tests.app.browser.pages import Calculator, run_in_shell, try_it_out
from tests.service import serving

KEY = "a-key-for-tests"


@pytest.fixture(scope="module")
def locked(browser):
    """A server with API keys on. It is not started where there is no browser."""
    with serving(api_keys=KEY) as service:
        yield service


@pytest.fixture
def self_contained(page, live):
    """Fails a test whose page asks another origin for anything, or logs an error."""
    urls, errors = [], []
    page.on("request", lambda request: urls.append(request.url))
    page.on("console", lambda line: line.type == "error" and errors.append(line.text))
    yield
    assert errors == []
    assert {url for url in urls if not url.startswith((f"{live.url}/", "data:", "blob:"))} == set()


@pytest.mark.usefixtures("self_contained")
def test_the_calculator_needs_nothing_from_outside(page, live):
    policy = page.goto(live.url).headers["content-security-policy"]
    calculator = Calculator(page).priced()
    calculator.options.press("Figure 1")
    calculator.priced().page.get_by_role("img", name="Premium").hover()
    sources = {source for rule in policy.split(";") for source in rule.split()[1:]}
    assert policy.startswith("default-src 'none'")
    assert sources == {"'none'", "'self'"}


@pytest.mark.usefixtures("self_contained")
def test_try_it_out_succeeds_with_nothing_from_outside(page, live):
    page.goto(f"{live.url}/docs")
    for route, named in (("/curves/bootstrap", examples.CURVES), ("/cds/price", examples.CDS)):
        first = next(iter(named.values()))["value"]
        assert try_it_out(page, route)(status=200) == live.ok(route, first)


def test_the_calculator_asks_for_a_key_and_never_shows_it(page, locked):
    page.goto(locked.url)
    calculator, box = Calculator(page), page.get_by_label("API key")
    for key, prompt in (("wrong", "needs an API key"), (KEY, "did not accept that key")):
        expect(page.locator("#key")).to_contain_text(prompt)
        expect(box).to_be_focused()
        page.keyboard.type(f"{key}\n")
    calculator.priced()

    expect(box).to_be_hidden()
    assert KEY not in page.content() + page.url + str(page.context.storage_state())
    cash = run_in_shell(calculator.cds.curl, PRICER_API_KEY=KEY)["cash_settlement"]
    assert calculator.cds.figures()["Cash amount"] == f"{cash:,.2f}"


@pytest.mark.parametrize("scheme", ["bearer", "apiKey"])
def test_authorize_unlocks_try_it_out(page, locked, scheme):
    page.goto(f"{locked.url}/docs")
    execute = try_it_out(page, "/cds/price")
    assert execute(status=401)["code"] == "unauthorized"

    page.get_by_role("button", name="Authorize", exact=True).click()
    form = page.locator(".auth-container", has_text=scheme)
    form.get_by_role("textbox").fill(KEY)
    form.get_by_role("button", name="Apply credentials").click()
    form.get_by_role("button", name="Close").click()
    assert execute(status=200)["accrued_days"] == 89

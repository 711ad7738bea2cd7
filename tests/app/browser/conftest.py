import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.app.browser.pages import Calculator, listening

# The headless shell is the same engine without the window, and much quicker.
_BROWSERS = ("chromium-headless-shell", "chromium", "chromium-browser")
# Without these, Chromium itself calls home at every start.
_QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-gpu",
    "--disable-quic",
    "--disable-sync",
    "--no-first-run",
]
# On a crowded machine, one click on the API page can take half a minute.
_PATIENCE_MS = 90_000


# Not for the whole run: Playwright keeps an event loop in this thread, and other tests need theirs.
@pytest.fixture(scope="package")
def tab():
    """Shared, because loading a page costs far less than opening a tab."""
    path = next(filter(None, map(shutil.which, _BROWSERS)), None)
    if path is None:
        pytest.skip("chromium is not on PATH")
    expect.set_options(timeout=_PATIENCE_MS)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=_QUIET)
        page = browser.new_page(permissions=["clipboard-read", "clipboard-write"])
        page.set_default_timeout(_PATIENCE_MS)
        yield page


@pytest.fixture
def page(tab, live):
    """The tab, at a laptop's size, with nothing stored. An uncaught exception fails the test."""
    exceptions = []
    tab.set_viewport_size({"width": 1366, "height": 768})
    # Storage is cleared from a page with no script, as the last test's may still be writing to it.
    # Leaving the calculator also makes a link that differs only in its fragment load afresh.
    tab.goto(f"{live.url}/static/icon.svg")
    tab.evaluate("sessionStorage.clear()")
    with listening(tab, "pageerror", exceptions):
        yield tab
    tab.unroute_all()
    assert exceptions == []


@pytest.fixture
def calculator(page, live):
    """The calculator as it opens, priced, but with two strikes, which is much quicker."""
    return Calculator(page).open(f"{live.url}/#options.to=100&view=single").priced()


@pytest.fixture
def index(page, live):
    """The same, on its view of index options."""
    return Calculator(page).open(f"{live.url}/#view=index").priced()


@pytest.fixture
def book(page, live):
    """The same, on its view of a book, which opens empty."""
    return Calculator(page).open(f"{live.url}/#view=book")

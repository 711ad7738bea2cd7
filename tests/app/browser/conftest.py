import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.app.browser.pages import Calculator

# Without these, Chromium itself calls home at every start.
_QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-gpu",
    "--disable-quic",
    "--disable-sync",
    "--no-first-run",
]
_PATIENCE_MS = 20_000


# Not for the whole run: Playwright keeps an event loop in this thread, and other tests need theirs.
@pytest.fixture(scope="module")
def browser():
    path = shutil.which("chromium") or shutil.which("chromium-browser")
    if path is None:
        pytest.skip("chromium is not on PATH")
    expect.set_options(timeout=_PATIENCE_MS)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=_QUIET)


@pytest.fixture
def page(browser):
    """A new tab. An uncaught exception in it fails the test."""
    with browser.new_context(
        viewport={"width": 1366, "height": 768}, permissions=["clipboard-read", "clipboard-write"]
    ) as context:
        context.set_default_timeout(_PATIENCE_MS)
        tab, exceptions = context.new_page(), []
        tab.on("pageerror", lambda error: exceptions.append(error))
        yield tab
        assert exceptions == []


@pytest.fixture
def calculator(page, live):
    """The calculator, with what it opens with priced."""
    page.goto(live.url)
    return Calculator(page).priced()

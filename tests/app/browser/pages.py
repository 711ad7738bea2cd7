"""The two pages as a user sees them: by their labels and their text."""

import csv
import json
import os
import re
import shlex
import subprocess
from contextlib import contextmanager

from playwright.sync_api import expect

_AT_WORK = ".view:not([hidden]) :is([data-state=pending], [data-state=refining])"
_DRAGGED = """(files) => {
    const dragged = new DataTransfer();
    for (const [name, text] of Object.entries(files)) dragged.items.add(new File([text], name));
    return dragged;
}"""


class Panel:
    def __init__(self, page, name):
        self.root = page.locator(f"#{name}")
        self.status = self.root.locator("header .status")
        self.results = self.root.locator(".outputs .results")
        self.notes = self.root.locator(".outputs .notes")

    def control(self, label, row=None):
        within = self.root.get_by_role("group", name=row, exact=True) if row else self.root
        boxes, lists = (
            within.get_by_role(role, name=label, exact=True) for role in ("textbox", "combobox")
        )
        return boxes.or_(lists)

    def press(self, name):
        self.root.get_by_role("button", name=name).first.click()

    def figures(self):
        labels, values = (self.root.locator(tag).all_text_contents() for tag in ("dt", "dd"))
        return dict(zip(labels, values))

    def table(self, name):
        """Each row's cells."""
        rows = self.root.get_by_role("region", name=name, exact=True).locator("tbody tr")
        return [row.replace("\n", "").split("\t") for row in rows.all_inner_texts()]

    def records(self, name):
        """By its first cell, each row's cells by their headings."""
        region = self.root.get_by_role("region", name=name, exact=True)
        headings = region.locator("thead th").all_text_contents()
        return {row[0]: dict(zip(headings, row)) for row in self.table(name)}

    def error_beside(self, control):
        expect(control).to_have_attribute("aria-invalid", "true")
        # A panel that is still at work may replace the message, or move it down the page.
        expect(self.root.page.locator(_AT_WORK)).to_have_count(0)
        message = self.root.locator(f"#{control.get_attribute('aria-describedby')}")
        expect(message).to_be_visible()
        assert 0 < message.bounding_box()["y"] - control.bounding_box()["y"] < 100
        return message.inner_text()

    def download(self):
        with self.root.page.expect_download() as download:
            self.press("Download CSV")
        text = download.value.path().read_text(encoding="utf-8-sig")
        return list(csv.DictReader(text.splitlines()))

    @property
    def curl(self):
        """The last of the panel's requests, once it has stopped making them."""
        expect(self.root).not_to_have_attribute("data-state", re.compile("pending|refining"))
        details = self.root.locator(".request details").last
        details.evaluate("(details) => details.open = true")
        expect(details.locator("pre")).to_contain_text("curl")
        return details.locator("pre").text_content()

    @property
    def request(self):
        return json.loads(shlex.split(self.curl)[-1])


class Calculator:
    def __init__(self, page):
        self.page = page
        self.market, self.file = Panel(page, "market"), Panel(page, "file")
        self.panels = [Panel(page, name) for name in ("curve", "cds", "options")]
        self.curve, self.cds, self.options = self.panels
        self.run_file, self.surface, self.grid = (
            Panel(page, name) for name in ("run-file", "surface", "grid")
        )
        self.totals, self.profit, self.var = (
            Panel(page, name) for name in ("totals", "profit", "var")
        )

    def open(self, url):
        self.page.goto(url)
        return self

    def show(self, view):
        self.page.get_by_role("link", name=view).click()
        return self

    def priced(self):
        """Waits for every panel of the view that shows."""
        self.page.wait_for_selector(".view:not([hidden])")
        panels = ".view:not([hidden]) .panel[aria-labelledby]"
        self.page.wait_for_selector(f"{panels}:not([data-state=current])", state="detached")
        return self

    def link(self):
        self.page.get_by_role("button", name=re.compile("Copy link|Copied")).first.click()
        return self.page.evaluate("navigator.clipboard.readText()")

    def paste(self, control, text):
        self.page.evaluate("(text) => navigator.clipboard.writeText(text)", text)
        control.press("ControlOrMeta+V")

    def drop(self, files, on="main"):
        """`files` are texts by name."""
        dragged = self.page.evaluate_handle(_DRAGGED, files)
        self.page.dispatch_event(on, "drop", {"dataTransfer": dragged})


def number(text):
    return float(text.replace(",", "").removesuffix("%"))


@contextmanager
def listening(page, event, heard):
    """Appends each such event to `heard`."""

    def hear(what):
        heard.append(what)

    page.on(event, hear)
    yield
    page.remove_listener(event, hear)


@contextmanager
def requests_held(page):
    """No request leaves the page until the block ends."""
    page.evaluate("""() => {
        const send = fetch;
        const released = new Promise((resolve) => (window.releaseRequests = resolve));
        window.fetch = (...request) => released.then(() => send(...request));
    }""")
    yield
    page.evaluate("releaseRequests()")


def run_in_shell(command, *, cwd=None, **variables):
    environment = os.environ | {"no_proxy": "127.0.0.1"} | variables
    done = subprocess.run(
        ["sh", "-c", command], cwd=cwd, env=environment, capture_output=True, check=True, timeout=60
    )
    return json.loads(done.stdout)


def try_it_out(page, path):
    """Opens a route on the OpenAPI page. Returns a function that executes its first example."""
    operation = page.locator(".opblock", has=page.locator(f"[data-path='{path}']"))
    operation.locator(".opblock-summary-control").click()
    operation.locator("button", has_text="Try it out").click()

    def execute(*, status):
        operation.locator("button", has_text="Execute").click()
        shown = operation.locator(".live-responses-table .response")
        expect(shown.locator(".response-col_status")).to_contain_text(str(status))
        return json.loads(shown.locator(".highlight-code pre").inner_text())

    return execute

"""The two pages as a user sees them: by their labels and their text."""

import json
import os
import shlex
import subprocess
from contextlib import contextmanager

from playwright.sync_api import expect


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
        self.root.get_by_role("button", name=name).click()

    def figures(self):
        labels, values = (self.root.locator(tag).all_text_contents() for tag in ("dt", "dd"))
        return dict(zip(labels, values))

    def table(self, name):
        rows = self.root.get_by_role("region", name=name).locator("tbody tr")
        return [row.split() for row in rows.all_inner_texts()]

    def fault_beside(self, control):
        expect(control).to_have_attribute("aria-invalid", "true")
        message = self.root.locator(f"#{control.get_attribute('aria-describedby')}")
        expect(message).to_be_visible()
        assert 0 < message.bounding_box()["y"] - control.bounding_box()["y"] < 100
        return message.inner_text()

    @property
    def curl(self):
        return self.root.locator(":scope > .request pre").text_content()

    @property
    def request(self):
        return json.loads(shlex.split(self.curl)[-1])


class Calculator:
    def __init__(self, page):
        self.page = page
        self.panels = [Panel(page, name) for name in ("curve", "cds", "options")]
        self.curve, self.cds, self.options = self.panels

    def priced(self):
        expect(self.page.locator(".panel:not(#file) .status")).to_have_text(["Priced"] * 3)
        return self


@contextmanager
def listening(page, event, heard):
    """Appends each such event to `heard`."""

    def hear(what):
        heard.append(what)

    page.on(event, hear)
    yield
    page.remove_listener(event, hear)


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

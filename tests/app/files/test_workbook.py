"""The example workbook, calculated by LibreOffice Calc against a running service."""

import os
import shutil
import signal
import subprocess
import uuid
from contextlib import suppress
from pathlib import Path

import openpyxl
import pytest

from tests.service import ROOT

SYSTEM_PYTHON = "/usr/bin/python3"
SCRIPT = Path(__file__).with_name("recalculate.py")
HAS_CALC = all(map(shutil.which, ("soffice", "localc", SYSTEM_PYTHON))) and not subprocess.call(
    [SYSTEM_PYTHON, "-c", "import uno"], stderr=subprocess.DEVNULL
)
# What a user does by allowing the workbook's links when it opens.
SETTINGS = """<?xml version="1.0"?>
<oor:items xmlns:oor="http://openoffice.org/2001/registry">
<item oor:path="/org.openoffice.Office.Calc/Content/Update">
<prop oor:name="Link"><value>0</value></prop></item>
<item oor:path="/org.openoffice.Office.Common/Security/Scripting">
<prop oor:name="SecureURL"><value><it>{folder}</it></value></prop></item>
<item oor:path="/org.openoffice.Inet/Settings">
<prop oor:name="ooInetProxyType"><value>0</value></prop></item>
<item oor:path="/org.openoffice.Setup/L10N">
<prop oor:name="ooSetupSystemLocale"><value>{locale}</value></prop></item>
</oor:items>"""


def calculated(book, folder, locale):
    book.save(folder / "prices.xlsx")
    (folder / "profile/user").mkdir(parents=True)
    settings = SETTINGS.format(folder=folder.as_uri(), locale=locale)
    (folder / "profile/user/registrymodifications.xcu").write_text(settings)
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    pipe, files = (
        uuid.uuid4().hex,
        [(folder / name).as_uri() for name in ("prices.xlsx", "out.xlsx")],
    )
    command = ["soffice", profile, "--headless", f"--accept=pipe,name={pipe};urp;"]
    with subprocess.Popen(command, start_new_session=True) as office:
        try:
            subprocess.run([SYSTEM_PYTHON, SCRIPT, pipe, *files], check=True, timeout=120)
        finally:
            with suppress(ProcessLookupError):
                os.killpg(office.pid, signal.SIGTERM)
    sheet = openpyxl.load_workbook(folder / "out.xlsx", data_only=True).active
    header, *rows = sheet.iter_rows(min_row=8, values_only=True)
    return [dict(zip(header, row)) for row in rows]


@pytest.mark.skipif(not HAS_CALC, reason="libreoffice-calc and python3-uno are not installed")
@pytest.mark.parametrize(("locale", "spread"), [("en-US", "705.125"), ("de-DE", "705,125")])
def test_its_cells_show_what_the_cds_route_answers(live, tmp_path, locale, spread):
    book = openpyxl.load_workbook(ROOT / "examples/prices.xlsx")
    book.active["B5"], book.active["D11"] = live.url, 40
    *rows, mistyped = calculated(book, tmp_path, locale)
    assert spread in rows[1]["url"]
    for row in rows:
        contract = {"maturity": str(row["maturity"].date()), "coupon_bp": row["coupon_bp"]}
        curve = {
            "valuation_date": "2026-12-18",
            "currency": row["currency"],
            "recovery": row["recovery"],
            "discount": {"flat_rate": row["flat_rate"]},
            "credit": {"quotes": [contract | {"quoted_spread_bp": row["quoted_spread_bp"]}]},
        }
        terms = contract | {"side": row["side"], "notional": row["notional"], "risk": True}
        answer = live.ok("/cds/price", terms | {"curve": curve})
        assert row["check"] == "OK"
        assert row["cash_settlement"] == pytest.approx(answer["cash_settlement"], rel=1e-13)
        assert row["cs01"] == pytest.approx(answer["risk"]["cs01"], rel=1e-13)
    assert ("write 0.4" in mistyped["check"], mistyped["clean_upfront"]) == (True, "#VALUE!")

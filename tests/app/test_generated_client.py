"""A client that `openapi-python-client` makes from the committed OpenAPI file."""

import importlib
import json
import shutil
import subprocess
import sys
from datetime import date
from pathlib import Path

import pytest

from tests.service import ROOT

DOCUMENT = ROOT / "openapi" / "openapi.json"
PACKAGE = "cds_pricer_client"


@pytest.fixture(scope="module")
def package(tmp_path_factory):
    """The generated folder. The generator warns of whatever it skips, and here that is fatal."""
    generator = shutil.which("openapi-python-client", path=Path(sys.executable).parent)
    folder = tmp_path_factory.mktemp("client")
    config = folder / "config.json"
    config.write_text('{"post_hooks": []}')  # by default it runs ruff on what it wrote
    paths = ["--path", DOCUMENT, "--config", config, "--output-path", folder / PACKAGE]
    done = subprocess.run(
        [generator, "generate", "--meta", "none", "--fail-on-warning", *paths],
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return folder / PACKAGE


@pytest.fixture
def load(package, monkeypatch):
    monkeypatch.syspath_prepend(package.parent)
    return lambda name: importlib.import_module(f"{PACKAGE}.{name}")


def test_no_route_or_schema_is_skipped(package, load):
    document = json.loads(DOCUMENT.read_text())
    operations = {
        each["operationId"] for path in document["paths"].values() for each in path.values()
    }
    modules = [file for file in package.glob("api/*/*.py") if file.stem != "__init__"]
    assert {file.stem for file in modules} == operations
    assert all(load(f"api.{file.parent.name}.{file.stem}").sync_detailed for file in modules)
    assert set(document["components"]["schemas"]) <= set(load("models").__all__)


def test_it_bootstraps_a_curve_and_prices_an_option(load, live):
    models = load("models")
    curve = models.Curve(
        valuation_date=date(2026, 12, 18),
        discount=models.FlatRate(flat_rate=0.037),
        credit=models.CdsQuotes(quotes=[models.CreditQuote(tenor="5Y", par_spread_bp=110)]),
    )
    with load("client").Client(live.url, httpx_args={"trust_env": False}) as client:
        built = load("api.curves.bootstrap_curve").sync(client=client, body=curve)
        option = models.SwaptionRequest(
            curve=built.curve_id,
            option_type=models.OptionType.PAYER,
            expiry=date(2027, 6, 16),
            tenor="5Y",
            strike=models.SpreadStrike(spread_bp=125),
            model=models.Black(name="black", volatility=0.5),
        )
        priced = load("api.single_name_options.price_swaption").sync(client=client, body=option)

    assert [node.date for node in built.nodes] == [date(2031, 12, 20)]
    assert priced.premium > 0
    assert priced.to_dict() == live.ok("/swaption/price", option.to_dict())

"""The manual and the Compose file agree with the settings."""

import re

import yaml

from app.settings import VARIABLES, Settings
from tests.service import ROOT

SERVICES = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]


def test_the_manual_lists_every_setting_with_its_default():
    page = (ROOT / "docs/settings.md").read_text()
    listed = dict(re.findall(r"^\| `(PRICER_\w+)` \| `?(.+?)`? \|", page, re.MULTILINE))
    defaults = [
        "none" if value in (None, [], "") else str(value).removesuffix(".0")
        for _, value in Settings()
    ]
    assert listed == dict(zip(VARIABLES, defaults))


def test_deployment_files_name_only_real_settings():
    files = ["Dockerfile", "docker-compose.yml", "docs/deployment.md", "deploy/nginx/nginx.conf"]
    for name in files:
        assert set(re.findall(r"PRICER_\w+", (ROOT / name).read_text())) <= set(VARIABLES), name


def test_compose_publishes_distinct_ports_on_loopback_only():
    published = [
        port.split(":")[:2] for each in SERVICES.values() for port in each.get("ports", ())
    ]
    assert published == [["127.0.0.1", port] for port in ("8000", "8080", "8001")]


def test_compose_waits_for_the_longest_job_before_it_kills():
    for service in SERVICES.values():
        assert int(service["stop_grace_period"].removesuffix("s")) > Settings().job_deadline_seconds

"""What a release promised still holds. If one of these fails, mend the product, not the snapshot.

The expected values are each release's own: they show that nothing changed, not that it is right.
"""

import pkgutil
import shutil
import tomllib
from functools import cache, partial

import pytest
import redis
from pydantic import SecretStr

from app.settings import Settings
from deploy.local import redis_server
from tests.released import command_cases, http_cases, library_cases, names
from tests.released.corrections import REPLACED, is_corrected
from tests.released.record import REDIS_PREFIX, SNAPSHOTS, read
from tests.released.schemas import broken_promises
from tests.released.values import differences
from tests.service import ROOT

RELEASES = sorted(folder.name for folder in SNAPSHOTS.iterdir())
each_release = pytest.mark.parametrize("release", RELEASES)
snapshot = cache(read)


def each_entry(name):
    entries = [(release, key) for release in RELEASES for key in snapshot(release, name)]
    return pytest.mark.parametrize(("release", "name"), entries)


def assert_none(breaks):
    breaks = list(breaks)
    assert not breaks, "\n".join(breaks)


@pytest.fixture(scope="module")
def client():
    with http_cases.client_with() as running:
        yield running


@each_release
def test_routes_and_schemas(client, release):
    components = {"schemas": snapshot(release, "components")}
    released = {"paths": snapshot(release, "paths"), "components": components}
    assert_none(broken_promises(released, client.get("/openapi.json").json()))


@each_release
def test_public_names(release):
    assert_none(names.broken_names(snapshot(release, "names"), names.public_names(names.describe)))


@each_entry("answers")
def test_answer(client, release, name):
    if name in http_cases.CASES:
        answer = http_cases.CASES[name](client)
    else:
        answer = (library_cases.CASES | command_cases.CASES)[name]()
    released = snapshot(release, "answers")[name]
    found = differences(released, answer, name, is_exempt=partial(is_corrected, release))
    replaced = {f"{path} is gone" for path in REPLACED.get(release, ())}
    assert_none(each for each in found if each not in replaced)


def test_every_case_is_recorded():
    recorded = {name for release in RELEASES for name in snapshot(release, "answers")}
    assert recorded == {*http_cases.CASES, *library_cases.CASES, *command_cases.CASES}


def test_the_command_is_installed_under_its_name():
    scripts = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["scripts"]
    assert callable(pkgutil.resolve_name(scripts["cds-pricer"]))


_TEXT_SETTINGS = {
    "host": ("localhost", "localhost"),
    "log_level": ("DEBUG", "debug"),
    "api_keys": ("old, new", [SecretStr("old"), SecretStr("new")]),
    "cors_origins": (
        "https://a.example,https://b.example",
        ["https://a.example", "https://b.example"],
    ),
    "redis_url": ("redis://127.0.0.1/1", SecretStr("redis://127.0.0.1/1")),
}


@each_entry("settings")
def test_setting(monkeypatch, release, name):
    released, default = snapshot(release, "settings")[name], getattr(Settings(), name)
    assert default >= released if name.startswith("max_") else default == released

    text, value = _TEXT_SETTINGS.get(name, ("17", 17))
    monkeypatch.setenv(f"PRICER_{name.upper()}", text)
    assert getattr(Settings(), name) == value


@pytest.mark.skipif(not shutil.which("redis-server"), reason="redis-server is not installed")
@each_release
def test_redis_entries_give_the_released_curves(tmp_path, release):
    with redis_server(tmp_path) as server:
        url = f"redis://127.0.0.1:{server.port}"
        settings = {"redis_url": url, "redis_timeout_seconds": 10}
        with http_cases.client_with(**settings) as client, redis.Redis.from_url(url) as store:
            for name, (key, entry) in snapshot(release, "redis").items():
                store.set(key, entry)
                reply = client.get(f"/curves/{key.removeprefix(REDIS_PREFIX)}")
                released = snapshot(release, "answers")[f"curve {name}"]
                assert_none(differences(released, http_cases.seen(reply), name))

"""API keys and CORS."""

import pytest

from tests.app.operations.support import CDS
from tests.service import in_process

ORIGIN = "https://desk.example"
OPEN_ROUTES = {"/health", "/ready"}


@pytest.fixture(scope="module")
def guarded():
    with in_process(api_keys="old-key, new-key", cors_origins=ORIGIN) as service:
        yield service.client


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"X-API-Key": "old-key"}, 200),
        ({"Authorization": "Bearer new-key"}, 200),
        ({"Authorization": "bearer old-key"}, 200),
        ({"Authorization": "Bearer a-gateways-token", "X-API-Key": "new-key"}, 200),
        ({}, 401),
        ({"X-API-Key": ""}, 401),
        ({"X-API-Key": "old-ke"}, 401),
        ({"X-API-Key": "old-key, new-key"}, 401),
        ({"X-API-Key": "clé".encode()}, 401),
        ({"Authorization": "Basic old-key"}, 401),
    ],
)
def test_keys(guarded, headers, status):
    assert guarded.post("/cds/price", json=CDS, headers=headers).status_code == status
    assert guarded.get("/metrics", headers=headers).status_code == status


def test_every_route_but_the_probes_needs_a_key(guarded):
    paths = guarded.get("/openapi.json").json()["paths"]
    assert paths.keys() > OPEN_ROUTES
    for path in paths.keys() - OPEN_ROUTES:
        for method in paths[path]:
            reply = guarded.request(method, path)
            assert (reply.status_code, reply.json()["code"]) == (401, "unauthorized"), path
            assert reply.headers["www-authenticate"] == "Bearer"


@pytest.mark.parametrize("path", [*sorted(OPEN_ROUTES), "/docs"])
def test_probes_and_docs_stay_open(guarded, path):
    assert guarded.get(path).status_code == 200


def preflight(client, origin):
    headers = {
        "Origin": origin,
        "Access-Control-Request-Method": "POST",
        "Access-Control-Request-Headers": "content-type, x-api-key",
    }
    return client.options("/cds/price", headers=headers)


def test_cors_is_off_unless_configured(api):
    plain = api.client.post("/cds/price", json=CDS, headers={"Origin": ORIGIN})
    for reply in (plain, preflight(api.client, ORIGIN)):
        assert "access-control-allow-origin" not in reply.headers


def test_cors_admits_only_the_configured_origins(guarded):
    assert preflight(guarded, ORIGIN).status_code == 200
    assert "access-control-allow-origin" not in preflight(guarded, "https://else.example").headers
    reply = guarded.post("/cds/price", json=CDS, headers={"Origin": ORIGIN})
    assert reply.headers["access-control-allow-origin"] == ORIGIN

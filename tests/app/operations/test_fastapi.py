"""The service is an ordinary FastAPI application: dependencies run, and it can be mounted."""

import asyncio
from typing import Annotated

import pytest
from fastapi import APIRouter, Depends, FastAPI, HTTPException, Query, Request, Response
from fastapi.testclient import TestClient
from pydantic import field_validator

from app.call import Call
from app.http.auth import require_key
from app.http.routing import ThisCall, job, new_call
from app.main import create_app, open_store
from app.settings import Settings
from pricing.io.fields import Date, Schema
from tests.app.operations.support import CDS
from tests.service import wait_until


def test_dependencies_run_at_every_level():
    ran = []

    def note(level):
        return Depends(lambda: ran.append(level))

    app = create_app(dependencies=[note("app")])
    router = APIRouter(dependencies=[note("router")])

    @router.get("/seven", dependencies=[note("route")])
    @job()
    def seven(value: Annotated[int, Depends(lambda: 7)]):
        return value

    app.include_router(router)
    client = TestClient(app)
    assert client.get("/seven").json() == 7
    assert client.post("/cds/price", json=CDS).is_success
    assert ran == ["app", "router", "route", "app"]


def test_a_dependency_can_read_the_request_refuse_it_and_set_headers():
    async def signed(request: Request, response: Response, desk: str = ""):
        if desk != "credit":
            raise HTTPException(403, "Not your desk.")
        response.headers["X-Tenor"] = (await request.json())["tenor"]

    client = TestClient(create_app(dependencies=[Depends(signed)]))
    refused = client.post("/cds/price", json=CDS)
    assert (refused.status_code, refused.json()) == (403, {"detail": "Not your desk."})
    reply = client.post("/cds/price?desk=credit", json=CDS)
    assert (reply.status_code, reply.headers["x-tenor"]) == (200, CDS["tenor"])


def test_overrides_replace_the_key_check_and_the_call():
    app = create_app(Settings(api_keys="secret"))
    client = TestClient(app)
    assert client.post("/cds/price", json=CDS).status_code == 401
    app.dependency_overrides[require_key] = lambda: None
    assert client.post("/cds/price", json=CDS).status_code == 200
    strict = Settings(max_horizon_years=1)
    app.dependency_overrides[new_call] = lambda: Call(strict, open_store(strict))
    assert client.post("/cds/price", json=CDS).status_code == 413


def test_it_works_mounted_where_its_lifespan_does_not_run(api):
    host = FastAPI()
    host.mount("/credit", create_app())
    with TestClient(host) as client:
        assert client.post("/credit/cds/price", json=CDS).json() == api.ok("/cds/price", CDS)
        assert client.post("/credit/cds/price", json={}).json()["code"] == "invalid_request"
        wait_until(lambda: client.get("/credit/ready").is_success)
        assert "/credit/openapi.json" in client.get("/credit/docs").text
        assert client.get("/credit/openapi.json").json()["servers"] == [{"url": "/credit"}]
        assert 'route="/cds/price"' in client.get("/credit/metrics").text
        assert client.get("/credit/").headers["content-type"].startswith("text/html")


def test_validation_runs_off_the_event_loop():
    class Checked(Schema):
        name: str

        @field_validator("name")
        @classmethod
        def _has_no_loop(cls, name):
            with pytest.raises(RuntimeError, match="no running event loop"):
                asyncio.get_running_loop()
            return name.upper()

    app = create_app()

    @app.post("/echo")
    @job()
    def echo(request: Checked, call: ThisCall):
        return request.name

    assert TestClient(app).post("/echo", json={"name": "a"}).json() == "A"


def test_a_query_is_read_as_parameters_or_as_one_schema():
    class Row(Schema):
        expiry: Date

    app = create_app()

    @app.get("/row")
    @job()
    def row(request: Annotated[Row, Query()]):
        return Response(str(request.expiry.year), media_type="text/plain")

    @app.get("/day")
    @job()
    def day(expiry: Date):
        return expiry.year

    client = TestClient(app)
    for path in ("/row", "/day"):
        assert client.get(f"{path}?expiry=2027-03-17").text == "2027"
        for query in ("", "?expiry=soon"):
            assert client.get(path + query).json()["errors"][0]["pointer"] == "/expiry"
        misspelt = client.get(f"{path}?expiry=2027-03-17&expirry=1")
        assert "Did you mean expiry?" in misspelt.json()["detail"]
        assert [each["name"] for each in app.openapi()["paths"][path]["get"]["parameters"]] == [
            "expiry"
        ]

"""What a client sees: each case takes an HTTP client, and returns what is recorded."""

import csv
import io
import json
import socket
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path

from fastapi.testclient import TestClient

from app.main import create_app
from app.settings import Settings
from tests.released import requests
from tests.released.requests import BOOK, BOOKS, CDS, IG, NAME, POSTS, SCENARIOS, WARNED
from tests.released.uploads import UPLOADS, WITH_TRADE_DATES
from tests.service import wait_until

FILES = Path(__file__).with_name("files")
_TEXT_COLUMNS = {"error": "error_text", "warnings": "warnings_text"}


@contextmanager
def client_with(**settings):
    app = create_app(Settings(log_level="error", **settings))
    with TestClient(app, raise_server_exceptions=False) as client:
        wait_until(lambda: client.get("/ready").is_success, seconds=180)
        yield client


def seen(reply):
    media_type = reply.headers["content-type"].partition(";")[0]
    body = table(reply.content) if media_type == "text/csv" else reply.json()
    return {"status": f"{reply.status_code} {media_type}", "body": body}


def table(content: bytes):
    """Columns by name, with numbers as numbers. Empty cells are free to be filled."""
    header, *rows = csv.reader(io.StringIO(content.decode("utf-8-sig"), newline=""))
    return {
        "byte_order_mark": content.startswith(b"\xef\xbb\xbf"),
        "first_columns": header[:5],
        "columns": dict.fromkeys(header, True),
        "rows": [
            {
                _TEXT_COLUMNS.get(name, name): _cell(name, text)
                for name, text in zip(header, row)
                if text
            }
            for row in rows
        ],
    }


def _cell(column, text):
    with suppress(ValueError):
        return text if column == "id" else float(text)
    return text


def _post(route, body, client, **options):
    return seen(client.post(route, json=body, **options))


def _warning_codes(route, body, client):
    warnings = client.post(route, json=body).json()["warnings"]
    return {"warnings": [each["code"] for each in warnings]}


def _upload(route, content, form, client):
    return seen(client.post(route, files={"file": content}, data=form))


def _by_id(client):
    curve_id = client.post("/curves/bootstrap", json=IG).json()["curve_id"]
    return [
        seen(client.get(f"/curves/{curve_id}", params={"dates": "2029-01-01"})),
        _post("/cds/price", CDS | {"curve": curve_id}, client),
        _post(
            "/portfolio/price",
            {"curves": {"ALPHA": curve_id}, "trades": BOOK["trades"][:1]},
            client,
        ),
    ]


def _headers(client):
    headers = client.get("/health", headers={"X-Request-ID": "mine"}).headers
    return {"id": headers["X-Request-ID"], "has_model_version": "X-Model-Version" in headers}


def _pages(client):
    replies = {page: client.get(page) for page in ("/", "/docs", "/openapi.json", "/metrics")}
    return {
        page: [reply.status_code, reply.headers["content-type"].partition(";")[0]]
        for page, reply in replies.items()
    }


def _metrics(_):
    with client_with() as client:
        client.post("/cds/price", json={})
        lines = client.get("/metrics").text.splitlines()
    types = dict(line.split()[2:] for line in lines if line.startswith("# TYPE pricer"))
    return {name: kind for name, kind in types.items() if not name.endswith("_created")}


def _under(settings, route, body, _):
    with client_with(**settings) as client:
        reply = client.post(route, json=body)
    return [reply.status_code, reply.json().get("code"), "Retry-After" in reply.headers]


def _api_keys(_):
    ways = [{}, {"X-API-Key": "other"}, {"X-API-Key": "new"}, {"Authorization": "Bearer old"}]
    with client_with(api_keys="old,new") as client:
        replies = [client.post("/curves/bootstrap", json=IG, headers=each) for each in ways]
    return [[reply.status_code, reply.json().get("code")] for reply in replies]


def _cors(_):
    with client_with(cors_origins="https://desk.example") as client:
        reply = client.post(
            "/curves/bootstrap", json=IG, headers={"Origin": "https://desk.example"}
        )
    return reply.headers.get("Access-Control-Allow-Origin")


def _redis_down(_):
    with socket.socket() as unanswered:
        unanswered.bind(("127.0.0.1", 0))
        with client_with(redis_url=f"redis://127.0.0.1:{unanswered.getsockname()[1]}") as client:
            lookup = seen(client.get("/curves/v1-" + "0" * 32))
            return [_warning_codes("/curves/bootstrap", IG, client), lookup]


def _internal_error(_):
    with client_with() as client:
        client.app.add_api_route("/failing/route", lambda: 1 / 0)
        return seen(client.get("/failing/route"))


_LONG_SIMULATION = requests.SWAPTION | requests.POSTPONED | requests.BERMUDAN
_LONG_SIMULATION |= {"curve": NAME, "model": requests.SIMULATED | {"paths": 1_000_000}}
_LIMITS = {
    "max_body_bytes": (100, "/curves/bootstrap", NAME),
    "max_book_bytes": (100, "/portfolio/price", BOOK),
    "max_quotes": (2, "/curves/bootstrap", NAME),
    "max_points": (1, "/curves/bootstrap", requests.CURVES["zero rates"]),
    "max_names": (2, *POSTS["index constituents"]),
    "max_trades": (2, "/portfolio/price", BOOK),
    "max_curves": (2, "/portfolio/price", BOOK),
    "max_scenarios": (2, *POSTS["book under scenarios"]),
    "max_horizon_years": (2, "/curves/bootstrap", NAME),
    "max_work": (0.001, "/swaption/price", _LONG_SIMULATION),
    "job_deadline_seconds": (0.001, "/swaption/price", _LONG_SIMULATION),
}
_EXAMPLE_ROUTES = {
    "book": "/portfolio/price",
    "bootstrap": "/curves/bootstrap",
    "cds": "/cds/price",
    "index-option": "/index-swaption/price",
    "swaption": "/swaption/price",
}
_AS_CSV = {
    "with risk": BOOKS["with risk"] | {"scenarios": SCENARIOS},
    "with failing trades": BOOKS["with failing trades"],
}

CASES = {
    **{name: partial(_post, *request) for name, request in POSTS.items()},
    **{f"warning of {name}": partial(_warning_codes, *each) for name, each in WARNED.items()},
    **{f"upload {name}": partial(_upload, *upload) for name, upload in UPLOADS.items()},
    **{
        f"example {name}": partial(
            _post, route, json.loads((FILES / f"requests/{name}.json").read_text())
        )
        for name, route in _EXAMPLE_ROUTES.items()
    },
    **{
        f"csv {name}": partial(_post, "/portfolio/price", book, headers={"Accept": "text/csv"})
        for name, book in _AS_CSV.items()
    },
    **{
        f"setting {name}": partial(_under, {name: limit}, route, body)
        for name, (limit, route, body) in _LIMITS.items()
    },
    "upload trade dates": lambda client: _upload(*WITH_TRADE_DATES, client)["body"]["trades"],
    "setting api_keys": _api_keys,
    "setting cors_origins": _cors,
    "redis down": _redis_down,
    "internal error": _internal_error,
    "curve by id": _by_id,
    "headers": _headers,
    "pages": _pages,
    "metrics": _metrics,
    "health": lambda client: [seen(client.get("/health")), seen(client.get("/ready"))],
    "no such route": lambda client: seen(client.get("/nowhere")),
    "wrong method": lambda client: seen(client.get("/cds/price")),
    "malformed json": lambda client: seen(client.post("/cds/price", content="{")),
}

"""What ordinary HTTP clients and proxies do, against a real server."""

import gzip
import json
import re
import subprocess
import time
import zlib
from pathlib import Path

import pytest

from app import examples
from tests.app.operations.support import (
    CDS,
    connect,
    dates_query,
    get_long,
    needs,
    read_answer,
)
from tests.service import in_process, serving

BODY = json.dumps(CDS).encode()
BOOK = examples.BOOKS["risk"]["value"]
UPGRADE = b"Connection: Upgrade, HTTP2-Settings\r\nUpgrade: h2c\r\nHTTP2-Settings: AAMAAABk\r\n"


@pytest.fixture(scope="module")
def price(api):
    return api.ok("/cds/price", CDS)


@needs("javac")
def test_javas_http_client(live, price):
    program = Path(__file__).with_name("Post.java")
    output = subprocess.check_output(["java", program, f"{live.url}/cds/price", BODY], timeout=120)
    assert [json.loads(line) for line in output.splitlines()] == [price, price]


@needs("curl")
def test_curl_offering_http2(live, price):
    command = ["curl", "-s", "--noproxy", "*", "--http2", f"{live.url}/cds/price", "-d", BODY]
    assert json.loads(subprocess.check_output(command, timeout=60)) == price


@pytest.mark.parametrize("pause", [0, 0.05], ids=["at once", "body later"])
@pytest.mark.parametrize(
    ("framing", "body"),
    [
        (b"Content-Length: %d" % len(BODY), BODY),
        (b"Transfer-Encoding: chunked", b"%x\r\n%b\r\n0\r\n\r\n" % (len(BODY), BODY)),
    ],
    ids=["declared", "chunked"],
)
def test_an_offer_to_upgrade_is_declined_and_the_connection_kept(live, price, framing, body, pause):
    head = b"POST /cds/price HTTP/1.1\r\nHost: test\r\n%b%b\r\n\r\n" % (UPGRADE, framing)
    with connect(live) as connection:
        for _ in range(2):
            for part in (head, body) if pause else (head + body,):
                connection.sendall(part)
                time.sleep(pause)
            assert read_answer(connection) == (200, price)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_a_body_in_any_unicode_encoding(live, encoding):
    book = BOOK | {"trades": [BOOK["trades"][0] | {"id": "Société 株"}]}
    content = json.dumps(book, ensure_ascii=False).encode(encoding)
    answer = live.client.post("/portfolio/price", content=content).json()
    assert answer == live.ok("/portfolio/price", book)


@pytest.mark.parametrize(
    ("encoding", "content"),
    [
        ("gzip", gzip.compress(BODY)),
        ("GZIP", gzip.compress(BODY[:40]) + gzip.compress(BODY[40:])),
        ("gzip", gzip.compress(BODY.decode().encode("utf-16"))),
        ("deflate", zlib.compress(BODY)),
        ("", gzip.compress(BODY)),
        ("identity", BODY),
    ],
    ids=["gzip", "two streams", "of UTF-16", "deflate", "undeclared", "identity"],
)
def test_a_compressed_body(live, price, encoding, content):
    reply = live.client.post("/cds/price", content=content, headers={"Content-Encoding": encoding})
    assert reply.json() == price


@pytest.mark.parametrize(
    ("encoding", "content"),
    [("gzip", BODY), ("gzip", gzip.compress(BODY)[:-4]), ("gzip", b""), ("br", BODY)],
    ids=["plain", "cut short", "empty", "brotli"],
)
def test_a_body_that_cannot_be_unpacked(live, encoding, content):
    reply = live.client.post("/cds/price", content=content, headers={"Content-Encoding": encoding})
    assert reply.json()["code"] == "malformed_json"
    assert "gzip" in reply.json()["detail"]


@pytest.mark.parametrize(("extra", "status"), [(0, 200), (1, 413)])
def test_a_compressed_body_is_limited_by_its_unpacked_size(live, extra, status):
    content = gzip.compress(BODY.ljust(8 * 2**20 + extra), compresslevel=1)
    reply = live.client.post("/cds/price", content=content, headers={"Content-Encoding": "gzip"})
    assert reply.status_code == status


@pytest.mark.parametrize(
    ("accepted", "used"),
    [("gzip, br", "gzip"), ("gzip;q=0.5", "gzip"), ("gzip;q=0", None), ("identity", None)],
)
def test_a_large_answer_is_compressed_on_request(live, accepted, used):
    book, headers = BOOK | {"trades": BOOK["trades"] * 20}, {"Accept-Encoding": accepted}
    reply = live.client.post("/portfolio/price", json=book, headers=headers)
    assert reply.headers.get("content-encoding") == used
    assert len(reply.json()["results"]) == len(book["trades"])
    small = live.client.post("/cds/price", json=CDS, headers=headers)
    assert "content-encoding" not in small.headers


def test_head_answers_as_get_does_without_the_body(live):
    curve_id = live.ok("/curves/bootstrap", CDS["curve"])["curve_id"]
    for path in ("/health", "/ready", "/", "/docs", f"/curves/{curve_id}", "/nowhere"):
        head, get = live.client.head(path), live.client.get(path)
        assert (head.status_code, head.content) == (get.status_code, b"")
        assert head.headers["content-length"] == get.headers["content-length"]


@pytest.mark.parametrize(
    ("accept", "answered"),
    [
        ("text/csv", "text/csv"),
        ("text/csv, */*", "text/csv"),
        ("text/*", "text/csv"),
        ("application/json;q=0.2, text/csv; Q=0.9", "text/csv"),
        ("application/json;q=0, */*", "text/csv"),
        ("text/csv;q=0.1, */*", "application/json"),
        ("text/csv;q=0.5, application/*", "application/json"),
        ("text/csv;q=0", "application/json"),
        ("text/csv, application/json", "application/json"),
        ("text/html, image/gif, *; q=.2, */*; q=.2", "application/json"),
    ],
)
def test_quality_values_in_accept(live, accept, answered):
    reply = live.client.post("/portfolio/price", json=BOOK, headers={"Accept": accept})
    assert reply.headers["content-type"].startswith(answered)


def test_a_trailing_slash_is_served_and_not_redirected(live, price):
    assert live.client.post("/cds/price/", json=CDS).json() == price
    assert live.client.get("/docs/").status_code == 200
    assert live.client.get("/static").status_code == 404


def test_under_a_prefix_whether_or_not_the_proxy_strips_it(price):
    with serving(root_path="pricer/") as service:
        page = service.client.get("/docs").text
        links = set(re.findall(r"""["'](/[^"']+\.(?:js|css|json|png))["']""", page))
        assert len(links) == 5
        for link in links:
            assert link.startswith("/pricer/")
            for path in (link, link.removeprefix("/pricer")):
                assert service.client.get(path).status_code == 200, path
        assert service.client.get("/openapi.json").json()["servers"] == [{"url": "/pricer"}]
        assert service.ok("/cds/price", CDS) == service.ok("/pricer/cds/price", CDS) == price


def test_a_prefix_that_is_also_the_start_of_a_route(price):
    with in_process(root_path="/cds") as service:
        assert service.ok("/cds/price", CDS) == price


def test_a_curve_is_read_at_as_many_dates_as_promised(live):
    path = "/curves/" + live.ok("/curves/bootstrap", CDS["curve"])["curve_id"]
    status, answer = get_long(live, f"{path}?{dates_query(40_000)}")
    assert (status, len(answer["points"])) == (200, 40_000)
    for count in (40_001, 50_000, 200_000):
        status, problem = get_long(live, f"{path}?{dates_query(count)}")
        assert (status, problem["code"]) == (413, "too_large")
        assert "PRICER_MAX_POINTS" in problem["detail"]


@pytest.mark.parametrize(
    ("sent", "code"),
    [
        (b"hello\r\n\r\n", "malformed_json"),
        (b"POST /cds/price HTTP/1.1\r\nTransfer-Encoding: chunked\r\n\r\nzz\r\n", "malformed_json"),
        (b"GET /health HTTP/1.1\r\n" + b"A: b\r\n" * 300, "too_large"),
        (b"GET /health HTTP/1.1\r\nA: " + b"b" * 3_000_000, "too_large"),
    ],
    ids=["not HTTP", "bad chunk", "many headers", "endless header"],
)
def test_bad_http_gets_a_problem_document(live, sent, code):
    with connect(live) as connection:
        connection.sendall(sent)
        assert read_answer(connection)[1]["code"] == code

"""At the default limits, a bad request is refused cheaply and a job stops when it should."""

import gzip
import json
import sys
import time
from contextlib import closing
from http.client import HTTPConnection
from pathlib import Path

import psutil
import pytest

from app.settings import Settings
from tests.app.operations import test_limits as limits
from tests.app.operations.support import CDS, ENDLESS, cds_on
from tests.service import serving, wait_until

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="reads peak memory from /proc")

DEFAULTS = Settings()
MEBIBYTE = 2**20
BOOK = "/portfolio/price"
TRADE = {"id": 1, "kind": "cds", "curve": "A", "tenor": "5Y", "coupon_bp": 100}


@pytest.fixture(scope="module")
def service():
    with serving() as service:
        wait_until(lambda: "all kernels loaded" in service.log.read_text(), seconds=120)
        yield service


def mebibytes(service, field):
    status = Path(f"/proc/{service.process.pid}/status").read_text()
    return int(status.partition(f"{field}:")[2].split()[0]) / 1024


def post(service, route, body):
    """The answer, and by how much resident memory rose. Its peak is always under 1 GiB."""
    Path(f"/proc/{service.process.pid}/clear_refs").write_text("5")  # resets the peak
    before = mebibytes(service, "VmRSS")
    reply = service.client.post(route, content=body if type(body) is bytes else json.dumps(body))
    assert mebibytes(service, "VmHWM") < 1024
    return reply, mebibytes(service, "VmHWM") - before


def repeated(item, count):
    return b"[%b]" % b",".join([item] * count)


def book(trades=b"[]", scenarios=b"[]"):
    return b'{"curves": {}, "trades": %b, "scenarios": %b}' % (trades, scenarios)


def test_a_curve_of_empty_bonds(service):
    body = cds_on(CDS["curve"] | {"credit": {"bonds": [{}] * 200_000}})
    reply, rise = post(service, "/cds/price", body)
    assert reply.json()["errors"][0]["pointer"].startswith("/curve/credit/bonds/0")
    assert rise < 60


@pytest.mark.parametrize(
    ("body", "status", "most"),
    [
        (lambda: book(b"[%b{}]" % (b"{}," * 22_000_000)), 413, 300),
        (lambda: book(b"[%b0]" % (b"0.5," * 16_000_000)), 413, 300),
        (lambda: book(scenarios=repeated(b'{"nam":"a","rates":1,"vol":1}', 10**6)), 422, 500),
        (lambda: b"{%b}" % b",".join(b'"%d":0' % i for i in range(10**6)), 413, 100),
        (lambda: gzip.compress(b" " * MEBIBYTE) * 4000, 413, 150),
    ],
    ids=["empty trades", "numbers", "misnamed scenario fields", "unknown fields", "gzip of 4 GB"],
)
def test_a_large_bad_book(service, body, status, most):
    reply, rise = post(service, BOOK, body())
    assert reply.status_code == status
    assert rise < most


def with_points(count):
    rates = [{"date": "2030-06-01", "rate": 0.03}] * count
    return "/cds/price", cds_on(CDS["curve"] | {"discount": {"zero_rates": rates}})


@pytest.mark.parametrize(
    ("setting", "request_with"),
    [
        *(limits.COUNTS | {"max_points": with_points}).items(),
        ("max_body_bytes", lambda size: ("/cds/price", b" " * size)),
        ("max_book_bytes", lambda size: (BOOK, b" " * size)),
        ("max_nesting", lambda depth: (BOOK, b"[" * depth + b"]" * depth)),
        ("max_work", lambda _: ("/swaption/price", ENDLESS)),
    ],
)
def test_each_limit_just_passed(service, setting, request_with):
    reply, _ = post(service, *request_with(getattr(DEFAULTS, setting) + 1))
    assert reply.status_code == 413
    assert f"PRICER_{setting.upper()}" in reply.json()["detail"]


@pytest.mark.parametrize(
    "trade",
    [TRADE, TRADE | {"curve": "unknown"}, TRADE | {"cupon": 1}],
    ids=["sound", "unknown label", "unknown field"],
)
def test_a_book_stops_within_a_second_of_its_caller_leaving(service, trade):
    """In seconds of the server's own computing, which other load does not stretch."""

    def seconds():
        return sum(psutil.Process(service.process.pid).cpu_times()[:2])

    scenarios = [{"name": str(i), "rates_bp": i} for i in range(50)]
    body = {"curves": {"A": CDS["curve"]}, "trades": [trade] * 100_000, "scenarios": scenarios}
    started = seconds()
    with closing(HTTPConnection("127.0.0.1", service.client.base_url.port)) as connection:
        connection.request("POST", BOOK, json.dumps(body))
        wait_until(lambda: seconds() > started + 0.3)
    left, before = seconds(), -1
    while before + 0.02 < (before := seconds()):
        time.sleep(0.5)
    assert seconds() - left < 1

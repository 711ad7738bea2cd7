"""Each stated limit lets its own value through, and refuses one more by name."""

import json
import re
import socket

import pytest

from app import examples
from tests.app.operations.support import CDS, ENDLESS, cds_on
from tests.service import in_process, serving

SIZES = {"max_body_bytes": 4000, "max_book_bytes": 9000}
BOOK = examples.BOOKS["risk"]["value"]
COPULA = examples.INDEX_OPTIONS["constituents"]["value"]


@pytest.fixture(scope="module")
def small():
    with serving(**SIZES) as service:
        yield service


def with_quotes(count):
    quotes = [{"tenor": f"{year + 1}Y", "par_spread_bp": 100} for year in range(count)]
    return "/cds/price", cds_on(CDS["curve"] | {"credit": {"quotes": quotes}})


def with_points(count):
    rates = [{"date": f"{2027 + year}-06-01", "rate": 0.03} for year in range(count)]
    return "/cds/price", cds_on(CDS["curve"] | {"discount": {"zero_rates": rates}})


def with_names(count):
    names = [COPULA["constituents"][0] | {"name": f"N{i}"} for i in range(count)]
    return "/index-swaption/price", COPULA | {"constituents": names}


def with_trades(count):
    trades = [BOOK["trades"][0] | {"id": f"T{i}"} for i in range(count)]
    return "/portfolio/price", BOOK | {"trades": trades}


def with_curves(count):
    more = {f"C{i}": CDS["curve"] for i in range(count - len(BOOK["curves"]))}
    return "/portfolio/price", BOOK | {"curves": BOOK["curves"] | more}


def with_scenarios(count):
    scenarios = [{"name": f"S{i}", "rates_bp": 10} for i in range(count)]
    return "/portfolio/price", BOOK | {"scenarios": scenarios}


def with_years(count):
    return "/cds/price", CDS | {"tenor": f"{count}Y"}


COUNTS = {
    "max_quotes": with_quotes,
    "max_points": with_points,
    "max_names": with_names,
    "max_trades": with_trades,
    "max_curves": with_curves,
    "max_scenarios": with_scenarios,
    "max_horizon_years": with_years,
}


@pytest.mark.parametrize(("setting", "request_with"), COUNTS.items())
def test_counts(setting, request_with):
    with in_process(**{setting: 12}) as service:
        service.ok(*request_with(12))
        problem = service.refused(*request_with(13), "too_large")
    assert f"PRICER_{setting.upper()}" in problem["detail"]


def test_too_much_work_is_refused_rather_than_started(api):
    assert "PRICER_MAX_WORK" in api.refused("/swaption/price", ENDLESS, "too_large")["detail"]


def test_the_work_limit_gives_the_whole_estimate_whatever_is_cached():
    book = with_trades(1000)[1] | {"scenarios": with_scenarios(1000)[1]["scenarios"]}

    def estimate(service):
        detail = service.refused("/portfolio/price", book, "too_large")["detail"]
        return float(re.search(r"about ([\d.,]+) seconds", detail)[1].replace(",", ""))

    with in_process(max_work=0.3) as strict:
        whole = estimate(strict)
        assert estimate(strict) == whole
    with in_process(max_work=0.98 * whole) as nearly:
        assert estimate(nearly) == whole
    with in_process(max_work=whole) as enough:
        enough.ok("/portfolio/price", book)


@pytest.mark.parametrize(("depth", "status"), [(32, 422), (33, 413), (100_000, 413)])
def test_nesting(api, depth, status):
    assert api.client.post("/cds/price", content="[" * depth + "]" * depth).status_code == status


@pytest.mark.parametrize("chunked", [False, True])
@pytest.mark.parametrize(
    ("route", "body", "setting"),
    [("/cds/price", CDS, "max_body_bytes"), ("/portfolio/price", BOOK, "max_book_bytes")],
)
def test_body_size(small, route, body, setting, chunked):
    def post(size):
        content = json.dumps(body).encode().ljust(size)
        chunks = (content[start : start + 500] for start in range(0, size, 500))
        return small.client.post(route, content=chunks if chunked else content)

    assert post(SIZES[setting]).status_code == 200
    reply = post(SIZES[setting] + 1)
    assert ("content-length" not in reply.request.headers) == chunked
    assert reply.status_code == 413
    assert f"PRICER_{setting.upper()}" in reply.json()["detail"]


@pytest.mark.parametrize(
    "start",
    [
        b"Content-Length: 999999999\r\n\r\n",
        b"Transfer-Encoding: chunked\r\n\r\nffff\r\n" + b" " * 0xFFFF + b"\r\n",
    ],
    ids=["declared", "chunked"],
)
def test_a_large_body_is_refused_before_its_end_arrives(small, start):
    with socket.create_connection(("127.0.0.1", small.client.base_url.port), 30) as connection:
        connection.sendall(b"POST /cds/price HTTP/1.1\r\nHost: test\r\n" + start)
        assert connection.recv(1000).startswith(b"HTTP/1.1 413")

"""Requests and probes that the operations tests share."""

import json
import shutil
import socket
from contextlib import contextmanager
from datetime import date, timedelta
from http.client import HTTPConnection, HTTPResponse
from itertools import count

import httpx
import pytest
from prometheus_client.parser import text_string_to_metric_families

from app import examples
from tests.service import Service, wait_until

CDS = examples.CDS["upfront"]["value"]
UNKNOWN_ID = "v1-" + "0" * 32
_spreads = count(100)


def needs(program):
    return pytest.mark.skipif(not shutil.which(program), reason=f"{program} is not installed")


def new_curve():
    """One that no server has seen."""
    quotes = [{"tenor": "5Y", "par_spread_bp": next(_spreads) / 2}]
    return CDS["curve"] | {"credit": {"quotes": quotes}}


def cds_on(curve):
    return CDS | {"curve": curve}


def simulation(paths):
    request = examples.SWAPTIONS["american"]["value"]
    return request | {"model": request["model"] | {"paths": paths}}


BRIEF = simulation(100_000)
"""Takes a second or two."""
ENDLESS = simulation(10**9)
"""Outlasts any test. It needs `max_work` raised."""


@contextmanager
def client_of(daemon):
    url = f"http://127.0.0.1:{daemon.port}"
    with httpx.Client(base_url=url, timeout=60, trust_env=False) as client:
        yield Service(client, process=daemon.process, log=daemon.log)


def wait_until_ready(service):
    wait_until(lambda: service.client.get("/ready").is_success, seconds=120)


def send(service, body, request_id="unread"):
    """Posts an option without waiting. Close the connection to hang up."""
    connection = HTTPConnection("127.0.0.1", service.client.base_url.port, timeout=60)
    connection.request("POST", "/swaption/price", json.dumps(body), {"X-Request-ID": request_id})
    return connection


def logged(service, request_id):
    """Whole lines only: the last may still be on its way."""
    lines = service.log.read_text().split("\n")[:-1]
    return [json.loads(line) for line in lines if f'"request_id":"{request_id}"' in line]


def samples(service, name, **labels):
    families = text_string_to_metric_families(service.client.get("/metrics").text)
    return [
        sample
        for family in families
        for sample in family.samples
        if sample.name == name and labels.items() <= sample.labels.items()
    ]


def metric(service, name, **labels):
    return sum(sample.value for sample in samples(service, name, **labels))


def connect(service):
    return socket.create_connection(("127.0.0.1", service.client.base_url.port), timeout=30)


def read_answer(connection):
    """The status and the JSON of the next answer on a socket."""
    reply = HTTPResponse(connection)
    reply.begin()
    return reply.status, json.loads(reply.read())


def post_head(length, route="/cds/price"):
    return f"POST {route} HTTP/1.1\r\nHost: test\r\nContent-Length: {length}\r\n\r\n".encode()


def dates_query(count):
    days = (date(2027, 1, 1) + timedelta(days=i % 30_000) for i in range(count))
    return "&".join(f"dates={day}" for day in days)


def get_long(service, target):
    """httpx refuses a long URL."""
    with connect(service) as connection:
        connection.sendall(f"GET {target} HTTP/1.1\r\nHost: test\r\n\r\n".encode())
        return read_answer(connection)

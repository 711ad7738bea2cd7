"""The shipped nginx configuration, in front of two real replicas."""

import json
import re
import socket
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import httpx
import pytest

from app.settings import Settings
from deploy import local
from pricing.io.problems import ServiceError, problem_of
from tests.app.operations.support import (
    CDS,
    ENDLESS,
    client_of,
    dates_query,
    get_long,
    logged,
    needs,
    send,
    wait_until_ready,
)
from tests.service import ROOT, free_port, wait_until

pytestmark = needs("nginx")

CONFIGURATION = (ROOT / "deploy/nginx/nginx.conf").read_text()


@contextmanager
def proxy_to(*ports):
    # Not pytest's folder, which nginx's workers may not enter.
    with (
        TemporaryDirectory() as folder,
        local.nginx(Path(folder), ports) as daemon,
        client_of(daemon) as service,
    ):
        yield service


@pytest.fixture(scope="module")
def replicas(tmp_path_factory):
    variables = {"PRICER_JOB_DEADLINE_SECONDS": "1", "PRICER_MAX_WORK": "1e9"}
    daemons = [local.replica(tmp_path_factory.mktemp("replica"), variables) for _ in range(2)]
    with ExitStack() as stack:
        for daemon in daemons:
            daemon.spawn()
            stack.callback(daemon.kill)
        services = [stack.enter_context(client_of(daemon)) for daemon in daemons]
        for service in services:
            wait_until_ready(service)
        yield services


@pytest.fixture(scope="module")
def proxy(replicas):
    with proxy_to(*(replica.client.base_url.port for replica in replicas)) as service:
        yield service


def statuses_seen(replicas, request_id):
    def seen():
        return [line["status"] for each in replicas for line in logged(each, request_id)]

    wait_until(seen)
    return seen()


def assert_own_problem(reply, code):
    expected = problem_of(ServiceError(code, reply.json()["detail"]))
    assert (reply.status_code, reply.json()) == (expected["status"], expected)
    assert reply.headers["content-type"] == "application/problem+json"
    assert reply.headers["x-request-id"]


def test_its_limits_follow_the_services():
    body = re.search(r"client_max_body_size (\d+)m;", CONFIGURATION)[1]
    wait = re.search(r"proxy_read_timeout (\d+)s;", CONFIGURATION)[1]
    assert int(body) * 2**20 == Settings().max_book_bytes
    assert int(wait) > Settings().job_deadline_seconds


def test_both_replicas_give_the_lone_services_answer(proxy, replicas, api):
    for _ in range(6):
        reply = proxy.client.post("/cds/price", json=CDS, headers={"X-Request-ID": "spread"})
        assert reply.json() == api.ok("/cds/price", CDS)
    assert all(logged(replica, "spread") for replica in replicas)


@pytest.mark.parametrize("offered", ["desk-7.a_1", "not an id", ""])
def test_one_request_id_is_in_the_answer_and_both_logs(proxy, replicas, offered):
    reply = proxy.client.get("/health", headers={"X-Request-ID": offered})
    request_id = reply.headers["x-request-id"]
    assert (request_id == offered) == (offered == "desk-7.a_1")
    assert statuses_seen(replicas, request_id) == [200]
    wait_until(lambda: logged(proxy, request_id))


def test_a_503_is_passed_on_and_not_repeated(proxy, replicas):
    reply = proxy.client.post("/swaption/price", json=ENDLESS, headers={"X-Request-ID": "late"})
    assert (reply.status_code, reply.headers["retry-after"]) == (503, "2")
    assert "PRICER_JOB_DEADLINE_SECONDS" in reply.json()["detail"]
    assert statuses_seen(replicas, "late") == [503]


def test_a_hang_up_reaches_the_replica(proxy, replicas):
    connection = send(proxy, ENDLESS, "gone")
    time.sleep(0.3)
    connection.close()
    assert statuses_seen(replicas, "gone") == [499]


def test_a_large_body_is_left_to_the_service_to_judge(proxy):
    padded = json.dumps(CDS).encode().ljust(Settings().max_body_bytes)
    assert proxy.client.post("/cds/price", content=padded).status_code == 200
    problem = proxy.client.post("/cds/price", content=padded + b" ").json()
    assert "PRICER_MAX_BODY_BYTES" in problem["detail"]


def test_its_own_errors_are_problem_documents(proxy):
    client = proxy.client
    body = bytes(Settings().max_book_bytes + 1)
    assert_own_problem(client.post("/portfolio/price", content=body), "too_large")
    assert_own_problem(client.get("/health", headers={"X-Long": "x" * 2**20}), "too_large")
    assert_own_problem(client.get("/health", headers={"Host": "a/b"}), "malformed_json")
    assert_own_problem(client.request("TRACE", "/health"), "method_not_allowed")
    assert_own_problem(client.get("/metrics"), "not_found")


def test_a_curve_is_read_at_as_many_dates_as_promised(replicas):
    curve_id = replicas[0].ok("/curves/bootstrap", CDS["curve"])["curve_id"]
    with proxy_to(replicas[0].client.base_url.port) as proxy:
        status, answer = get_long(proxy, f"/curves/{curve_id}?{dates_query(40_000)}")
    assert (status, len(answer["points"])) == (200, 40_000)


def test_it_runs_and_logs_where_its_output_is_a_socket():
    """As under systemd."""
    journal, output = socket.socketpair()
    with TemporaryDirectory() as folder, journal, output:
        daemon = local.nginx(Path(folder), [free_port()])
        daemon.process = subprocess.Popen(daemon.command, stdout=output, stderr=output)
        try:
            wait_until(daemon.is_listening, seconds=10)
            with client_of(daemon) as proxy:
                proxy.client.get("/metrics", headers={"X-Request-ID": "journal"})
            journal.settimeout(10)
            assert json.loads(journal.recv(4096))["request_id"] == "journal"
        finally:
            daemon.stop()


def test_no_replica_at_all_is_a_503():
    with proxy_to(free_port(), free_port()) as proxy:
        reply = proxy.client.post("/cds/price", json=CDS)
    assert_own_problem(reply, "overloaded")
    assert reply.headers["retry-after"] == "2"


@pytest.mark.parametrize(("seconds", "status"), [(0, 200), (5.2, 503)])
def test_a_dropped_request_goes_to_another_replica_unless_it_ran_long(replicas, seconds, status):
    with (
        socket.create_server(("127.0.0.1", 0)) as dying,
        proxy_to(dying.getsockname()[1], replicas[0].client.base_url.port) as proxy,
        ThreadPoolExecutor(1) as pool,
    ):
        reply = pool.submit(proxy.client.post, "/cds/price", json=CDS)
        dying.settimeout(30)
        with dying.accept()[0] as connection:  # nginx starts with the first on its list
            assert connection.recv(65536).startswith(b"POST /cds/price")
            time.sleep(seconds)
        assert reply.result().status_code == status


def test_killing_a_replica_loses_at_most_the_answers_that_it_was_sending(proxy, replicas, api):
    """Last, because the replica stays dead."""
    with ThreadPoolExecutor(4) as pool:
        answers = [pool.submit(proxy.ok, "/cds/price", CDS) for _ in range(200)]
        answers[50].result()
        replicas[1].process.kill()
    expected = api.ok("/cds/price", CDS)
    # Once nginx has passed on an answer's headers it cannot try elsewhere, and cuts it short.
    cut = [each for each in answers if isinstance(each.exception(), httpx.RemoteProtocolError)]
    assert len(cut) <= 4
    assert all(answer.result() == expected for answer in answers if answer not in cut)

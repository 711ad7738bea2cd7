"""Two replicas that share curve ids through a real Redis, in good health and bad."""

import json
import select
import signal
import socket
import socketserver
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager

import pytest
import redis

from app import examples
from deploy import local
from tests.app.operations.support import UNKNOWN_ID, cds_on, metric, needs, new_curve
from tests.service import in_process, serving, wait_until

pytestmark = needs("redis-server")

LIFETIME = 3600
# Users save ids, and Redis outlives an upgrade. Never change these two: make the code read them.
V1_ID = "v1-e73c376c95d06233b598c5b52d9ac2dc"
V1_ENTRY = (
    b'{"version":1,"curve":{"valuation_date":"2026-12-18","currency":"USD","recovery":0.4,'
    b'"discount":{"quotes":[{"instrument":"ois","tenor":"1Y","rate":0.0371},'
    b'{"instrument":"ois","tenor":"5Y","rate":0.0368}]},'
    b'"credit":{"quotes":[{"tenor":"1Y","par_spread_bp":45.0},'
    b'{"tenor":"5Y","quoted_spread_bp":110.0,"coupon_bp":100.0}],"on_negative_hazard":"fail"}}}'
)


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with local.redis_server(tmp_path_factory.mktemp("redis")) as daemon:
        yield daemon


@pytest.fixture(scope="module")
def url(server):
    return f"redis://127.0.0.1:{server.port}/0"


@pytest.fixture
def database(url):
    with redis.Redis.from_url(url) as client:
        yield client


@pytest.fixture
def one(url):
    with in_process(redis_url=url, redis_ttl_seconds=LIFETIME) as service:
        yield service


@pytest.fixture
def other(url):
    with in_process(redis_url=url, redis_ttl_seconds=LIFETIME) as service:
        yield service


def key(curve_id):
    return f"cds-pricer:curve:{curve_id}"


def warnings_on_bootstrap(service, curve):
    return [warning["code"] for warning in service.ok("/curves/bootstrap", curve)["warnings"]]


@pytest.mark.parametrize("example", examples.CURVES)
def test_an_id_made_on_one_replica_prices_on_another(one, other, api, example):
    curve = examples.CURVES[example]["value"]
    curve_id = one.ok("/curves/bootstrap", curve)["curve_id"]
    assert other.ok("/cds/price", cds_on(curve_id)) == api.ok("/cds/price", cds_on(curve))


def test_an_entry_is_versioned_json_whose_lifetime_restarts_when_read(one, other, database):
    curve_id = one.ok("/curves/bootstrap", new_curve())["curve_id"]
    entry = json.loads(database.get(key(curve_id)))
    assert entry["version"] == 1
    assert one.ok("/curves/bootstrap", entry["curve"])["curve_id"] == curve_id
    assert LIFETIME - 600 < database.ttl(key(curve_id)) <= LIFETIME
    database.expire(key(curve_id), 600)
    other.ok("/cds/price", cds_on(curve_id))
    assert database.ttl(key(curve_id)) > 600


def test_what_the_first_release_stored_still_opens(one, api, database):
    database.set(key(V1_ID), V1_ENTRY)
    curve = json.loads(V1_ENTRY)["curve"]
    assert one.ok("/cds/price", cds_on(V1_ID)) == api.ok("/cds/price", cds_on(curve))


@pytest.mark.parametrize(
    "entry",
    [b"\xff", b"[]", b'{"version":99,"curve":{}}', b'{"version":1,"curve":7}', V1_ENTRY],
    ids=["not JSON", "not an entry", "later version", "not a curve", "another id's curve"],
)
def test_a_damaged_entry_is_never_priced(one, database, entry):
    database.set(key(UNKNOWN_ID), entry, ex=LIFETIME)
    one.refused("/cds/price", cds_on(UNKNOWN_ID), "curve_not_found")


@pytest.mark.parametrize("fault", ["down", "hanging"])
def test_service_goes_on_without_redis_and_recovers_by_itself(
    server, one, other, fault, monkeypatch
):
    known = one.ok("/curves/bootstrap", new_curve())["curve_id"]
    price, unshared = one.ok("/cds/price", cds_on(known)), new_curve()
    server.stop() if fault == "down" else server.process.send_signal(signal.SIGSTOP)
    try:
        tries, get_connection = [], redis.ConnectionPool.get_connection
        monkeypatch.setattr(
            redis.ConnectionPool,
            "get_connection",
            lambda *given, **named: tries.append(1) or get_connection(*given, **named),
        )
        with ThreadPoolExecutor(20) as pool:
            replies = list(pool.map(other.client.get, [f"/curves/{known}"] * 200))
        assert {
            (reply.status_code, reply.json()["code"], reply.headers["retry-after"])
            for reply in replies
        } == {(503, "store_unavailable", "2")}
        for _ in range(50):
            assert one.ok("/cds/price", cds_on(known)) == price
            other.ok("/cds/price", cds_on(new_curve()))
        assert 0 < len(tries) < 100  # the 200 look-ups alone would be 200, with no rest between
        assert warnings_on_bootstrap(one, unshared) == ["curve_not_shared"]
        assert one.client.get("/ready").is_success
    finally:
        server.start() if fault == "down" else server.process.send_signal(signal.SIGCONT)

    wait_until(lambda: warnings_on_bootstrap(one, unshared) == [])
    wait_until(lambda: other.client.get(f"/curves/{known}").is_success)
    assert other.ok("/cds/price", cds_on(known)) == price


def test_a_full_redis_is_still_read(one, other, database):
    known = one.ok("/curves/bootstrap", new_curve())["curve_id"]
    database.config_set("maxmemory", 1)
    try:
        assert warnings_on_bootstrap(other, new_curve()) == ["curve_not_shared"]
        other.ok("/cds/price", cds_on(known))
    finally:
        database.config_set("maxmemory", 0)


@contextmanager
def forwarding_to(current_port):
    """A fixed address, as a managed Redis has. Only new connections follow `current_port()`."""

    class Forward(socketserver.BaseRequestHandler):
        def handle(self):
            with socket.create_connection(("127.0.0.1", current_port())) as node:
                ends = {self.request: node, node: self.request}
                while True:
                    for end in select.select(list(ends), [], [])[0]:
                        if not (data := end.recv(65536)):
                            return
                        ends[end].sendall(data)

    with socketserver.ThreadingTCPServer(("127.0.0.1", 0), Forward) as forwarder:
        forwarder.daemon_threads = True
        threading.Thread(target=forwarder.serve_forever, daemon=True).start()
        yield f"redis://127.0.0.1:{forwarder.server_address[1]}/0"
        forwarder.shutdown()


def test_after_a_failover_it_moves_to_the_promoted_node(tmp_path_factory):
    with ExitStack() as stack:
        nodes = [local.redis_server(tmp_path_factory.mktemp("node")) for _ in range(2)]
        old, new = (redis.Redis("127.0.0.1", stack.enter_context(node).port) for node in nodes)
        old.config_set("repl-diskless-sync-delay", 0)
        new.replicaof("127.0.0.1", nodes[0].port)
        primary = nodes[0]
        url = stack.enter_context(forwarding_to(lambda: primary.port))
        service = stack.enter_context(serving(redis_url=url, redis_timeout_seconds=5))
        wait_until(lambda: old.info("replication").get("slave0", {}).get("state") == "online")
        before = service.ok("/curves/bootstrap", new_curve())["curve_id"]

        old.execute_command("FAILOVER")
        wait_until(lambda: old.info("replication").get("master_link_status") == "up")
        primary = nodes[1]
        after = service.ok("/curves/bootstrap", new_curve())
        assert after["warnings"] == []
        assert new.exists(key(before), key(after["curve_id"])) == 2

        with in_process(redis_url=f"redis://127.0.0.1:{nodes[0].port}/0") as left_behind:
            left_behind.ok("/cds/price", cds_on(before))  # a demoted node can still be read


def test_two_workers_share_ids_and_add_up_their_metrics(url):
    with serving(workers=2, redis_url=url) as service, ThreadPoolExecutor(8) as pool:
        curve_id = service.ok("/curves/bootstrap", new_curve())["curve_id"]
        service.client.headers["Connection"] = "close"  # so that either worker may take the next
        answers = []

        def the_other_worker_has_fetched_it():
            answers.extend(pool.map(service.ok, ["/cds/price"] * 16, [cds_on(curve_id)] * 16))
            return metric(service, "pricer_curve_cache_lookups_total", result="miss") > 1

        wait_until(the_other_worker_has_fetched_it, seconds=60)
        assert all(answer == answers[0] for answer in answers)

        def priced():
            return metric(service, "pricer_request_duration_seconds_count", route="/cds/price")

        wait_until(lambda: priced() >= len(answers))
        assert set(pool.map(lambda _: priced(), range(16))) == {len(answers)}
    assert service.process.returncode == 0


def test_calendars_and_quoted_zero_rates_reach_another_replica(one, other):
    rates = [{"tenor": "1Y", "rate": 0.03}, {"date": "2040-01-02", "rate": 0.04}]
    terms = {
        "calendars": ["tokyo", "london"],
        "discount": {"zero_rates": rates, "compounding": "annual", "day_count": "30/360"},
    }
    built = one.ok("/curves/bootstrap", json.loads(V1_ENTRY)["curve"] | terms)
    assert other.client.get(f"/curves/{built['curve_id']}").json() == built

"""Logs, metrics and the standard headers."""

import json
import logging

import pytest

from app import MODEL_VERSION
from app.http.logs import JsonFormatter
from pricing.io import single_trades
from tests.app.operations.support import CDS, UNKNOWN_ID, cds_on, logged, metric, new_curve, samples
from tests.service import free_port, in_process, serving, wait_until

REQUESTS = "pricer_request_duration_seconds_count"


def test_logs_are_json_with_a_request_id_and_no_trade_data_or_keys():
    settings = {"api_keys": "right-key", "redis_url": f"redis://:hunter2@127.0.0.1:{free_port()}"}
    with serving(log_level="debug", **settings) as service:
        client = service.client
        client.post("/cds/price", json=CDS, headers={"X-API-Key": "wrong-key"})
        client.headers["Authorization"] = "Bearer right-key"
        curve_id = service.ok("/curves/bootstrap", CDS["curve"])["curve_id"]
        client.get(f"/curves/{curve_id}?dates=2031-03-07")
        client.get("/ACME-CORP")
        service.refused("/cds/price", CDS | {"side": "ACME-CORP"})
        client.post("/cds/price", content="{ACME-CORP")
        reply = client.post("/cds/price", json=CDS | {"notional": 987654321})
        wait_until(lambda: logged(service, reply.headers["x-request-id"]))
        (line,) = logged(service, reply.headers["x-request-id"])
        log = service.log.read_text()

    assert (line["method"], line["route"], line["status"]) == ("POST", "/cds/price", 200)
    for entry in map(json.loads, log.splitlines()):
        assert entry.keys() >= {"time", "level", "message"}
    assert "Redis is unavailable" in log
    for secret in ("-key", "hunter2", "ACME", "987654321", "2031-03-07", curve_id):
        assert secret not in log


def test_a_failure_is_a_500_whose_log_line_has_the_place_but_not_the_text(api, monkeypatch, caplog):
    def fail(*_):
        raise RuntimeError("ACME-CORP")

    monkeypatch.setattr(single_trades, "answer_trade", fail)
    with caplog.at_level(logging.ERROR):
        problem = api.refused("/cds/price", CDS, "internal_error")
    (line,) = map(JsonFormatter().format, caplog.records)
    entry = json.loads(line)
    assert entry["request_id"] in problem["detail"]
    assert entry["exception"] == "RuntimeError"
    assert entry["stack"][-1].endswith(" fail")
    assert "ACME" not in line + problem["detail"]


@pytest.mark.parametrize("path", ["/health", "/nowhere", "/cds/price", f"/curves/{UNKNOWN_ID}"])
def test_every_answer_names_the_model_version_and_the_request(api, path):
    reply = api.client.get(path, headers={"X-Request-ID": "desk-7"})
    assert reply.headers["x-model-version"] == MODEL_VERSION
    assert reply.headers["x-request-id"] == "desk-7"


@pytest.mark.parametrize("offered", ["", "x" * 65, 'a"b'])
def test_an_unfit_request_id_is_replaced(api, offered):
    reply = api.client.get("/health", headers={"X-Request-ID": offered})
    assert len(bytes.fromhex(reply.headers["x-request-id"])) == 8


def test_metrics_count_requests_errors_and_the_cache():
    with in_process(cache_entries=1) as service:
        for curve in (CDS["curve"], CDS["curve"], CDS["curve"], new_curve()):
            service.ok("/cds/price", cds_on(curve))
        service.refused("/cds/price", cds_on(UNKNOWN_ID), "curve_not_found")

        assert metric(service, REQUESTS, route="/cds/price", status="200") == 4
        assert metric(service, REQUESTS, route="/cds/price", status="404") == 1
        assert metric(service, "pricer_errors_total", code="curve_not_found") == 1
        assert metric(service, "pricer_curve_cache_lookups_total", result="hit") == 2
        assert metric(service, "pricer_curve_cache_lookups_total", result="miss") == 3
        assert metric(service, "pricer_curve_cache_evictions_total") == 1


def test_no_label_comes_from_a_request():
    with in_process() as service:
        for i in range(5):
            for path in (f"/curves/ACME{i}", f"/ACME{i}", f"/static/ACME{i}", f"/health?ACME{i}"):
                service.client.get(path)
        routes = {sample.labels["route"] for sample in samples(service, REQUESTS)}
    assert routes - {"/static"} == {"/curves/{curve_id}", "/health", "other"}

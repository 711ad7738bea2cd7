"""Starting, refusing to start, and stopping."""

import json
import os
import signal
import subprocess
import sys
from contextlib import closing

import pytest

from deploy import local
from tests.app.operations.support import BRIEF, client_of, send, wait_until_ready
from tests.service import ROOT, wait_until


@pytest.mark.parametrize(
    ("variables", "reason"),
    [
        ({"PRICER_WORKERS": "2"}, "2 workers need Redis"),
        ({"PRICER_REDIS_URL": "host:hunter2"}, "PRICER_REDIS_URL must look like"),
        ({"PRICER_REDIS_URL": "redis://:hunter2@127.0.0.1/0?colour=red"}, "no option after ?"),
        ({"PRICER_ROOT_PATH": "https://desk.example/pricer"}, "PRICER_ROOT_PATH"),
        ({"PRICER_API_KEYS": ","}, "PRICER_API_KEYS"),
        ({"PRICER_JOB_DEADLINE_SECONDS": "inf"}, "PRICER_JOB_DEADLINE_SECONDS"),
    ],
)
def test_bad_settings_are_refused_with_the_reason(variables, reason):
    result = subprocess.run(
        [sys.executable, "-m", "app", "serve", "--port", "0"],
        cwd=ROOT,
        env=os.environ | variables,
        capture_output=True,
        text=True,
        timeout=60,
    )
    assert result.returncode == 1
    (line,) = result.stderr.splitlines()
    assert reason in line
    assert "hunter2" not in line


FAILING_WARM_UP = """
import pricing.warm_up
from app.cli import main

pricing.warm_up.warm_up_main_kernels = lambda: 1 / 0
main(["serve", "--port", "0"])
"""


def test_a_failed_warm_up_says_so_and_exits():
    command = [sys.executable, "-c", FAILING_WARM_UP]
    result = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, timeout=60)
    assert result.returncode == 3
    assert "warm-up failed, so the service cannot price: division by zero" in result.stdout


def test_sigterm_lets_a_request_in_flight_finish(tmp_path):
    variables = {"PRICER_JOB_THREADS": "1"}
    with local.replica(tmp_path, variables) as replica, client_of(replica) as service:
        wait_until_ready(service)
        with closing(send(service, BRIEF)) as connection:
            service.client.get("/health")  # answered after the request before it was read
            replica.process.terminate()
            wait_until(lambda: not replica.is_listening())
            reply = connection.getresponse()
            assert reply.status == 200
            assert json.load(reply)["premium"] > 0
        assert replica.process.wait(30) == 0
    log = replica.log.read_text()
    assert log.index("Shutting down") < log.index("/swaption/price")


@pytest.mark.parametrize("stop", [signal.SIGTERM, signal.SIGINT], ids=lambda stop: stop.name)
def test_a_signal_while_kernels_compile_ends_it_cleanly(tmp_path, stop):
    variables = {"NUMBA_CACHE_DIR": str(tmp_path / "empty")}
    with local.replica(tmp_path, variables) as replica, client_of(replica) as service:
        assert service.client.get("/health").status_code == 200
        reply = service.client.get("/ready")
        assert (reply.status_code, reply.headers["retry-after"]) == (503, "2")
        replica.process.send_signal(stop)
        assert replica.process.wait(30) == 0
    levels = {json.loads(line)["level"] for line in replica.log.read_text().splitlines()}
    assert levels == {"info"}


def test_sigterm_before_it_listens_ends_it_cleanly(tmp_path):
    replica = local.replica(tmp_path, {"PRICER_API_KEY": "hunter2"})
    replica.spawn()
    try:
        wait_until(replica.log.read_text)  # the warning comes before the slow imports
    finally:
        assert replica.stop() == 0
    log = replica.log.read_text()
    assert "Did you mean PRICER_API_KEYS?" in log
    assert "hunter2" not in log

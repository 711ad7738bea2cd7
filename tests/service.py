"""The service for tests: in this process, or as a real server on loopback."""

import os
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

import httpx
from fastapi.testclient import TestClient

from app.main import create_app
from app.settings import Settings

ROOT = Path(__file__).parents[1]


class Service:
    def __init__(self, client, *, process=None, log=None):
        self.client, self.process, self.log = client, process, log
        self.url = str(client.base_url).rstrip("/")

    def ok(self, route, body):
        reply = self.client.post(route, json=body)
        assert reply.status_code == 200, reply.text
        return reply.json()

    def refused(self, route, body, code="invalid_request"):
        reply = self.client.post(route, json=body)
        assert reply.headers["content-type"] == "application/problem+json", reply.text
        problem = reply.json()
        assert (problem["code"], problem["status"]) == (code, reply.status_code), problem
        return problem


@contextmanager
def in_process(**settings):
    app = create_app(Settings(log_level="warning", **settings))
    with TestClient(app) as client:
        assert app.state.warm_up.ready.wait(180)
        yield Service(client)


@contextmanager
def serving(**settings):
    """`cds-pricer serve`, with each setting as its PRICER_* variable."""
    port = free_port()
    variables = {f"PRICER_{name.upper()}": str(value) for name, value in settings.items()}
    with tempfile.TemporaryDirectory() as folder:
        log = Path(folder, "service.log")
        with log.open("wb") as output:
            process = subprocess.Popen(
                [sys.executable, "-m", "app", "serve", "--port", str(port)],
                cwd=ROOT,
                env=os.environ | variables,
                stdout=output,
                stderr=output,
            )
        try:
            with httpx.Client(
                base_url=f"http://127.0.0.1:{port}", timeout=120, trust_env=False
            ) as client:

                def is_ready():
                    assert process.poll() is None, log.read_text()
                    return client.get("/ready").is_success

                wait_until(is_ready, seconds=180)
                yield Service(client, process=process, log=log)
        finally:
            process.terminate()
            process.wait(60)


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def wait_until(condition, *, seconds=30):
    deadline = time.monotonic() + seconds
    while time.monotonic() < deadline:
        try:
            if condition():
                return
        except (httpx.TransportError, ConnectionError):
            pass
        time.sleep(0.05)
    raise TimeoutError(f"still not so after {seconds} s")

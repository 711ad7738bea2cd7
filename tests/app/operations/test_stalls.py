"""A peer that makes no progress is dropped, and large bodies cannot fill the memory."""

import json
import socket
import time
from contextlib import ExitStack

import pytest

from tests.app.operations.support import CDS, connect, dates_query, post_head, read_answer
from tests.service import serving, wait_until

TIMEOUT = 1
BODY = json.dumps(CDS).encode()
MEGABYTE = 10**6


@pytest.fixture(scope="module")
def service():
    sizes = {"max_body_bytes": MEGABYTE, "max_book_bytes": MEGABYTE}
    with serving(read_timeout_seconds=TIMEOUT, max_buffered_bytes=2 * MEGABYTE, **sizes) as service:
        yield service


def test_stalled_senders_are_told_and_dropped(service):
    with ExitStack() as stack:
        silent, in_head, in_body, refused = (
            stack.enter_context(connect(service)) for _ in range(4)
        )
        in_head.sendall(post_head(100)[:30])
        in_body.sendall(post_head(100) + b"{")
        refused.sendall(post_head(2 * MEGABYTE))
        assert read_answer(refused)[0] == 413
        refused.sendall(b"{")
        for connection in (in_head, in_body):
            status, problem = read_answer(connection)
            assert (status, problem["code"]) == (408, "request_timeout")
            assert "PRICER_READ_TIMEOUT_SECONDS" in problem["detail"]
        for connection in (silent, in_head, in_body, refused):
            assert connection.recv(1) == b""


def test_a_slow_sender_and_an_idle_connection_are_kept(service):
    with connect(service) as slow, connect(service) as idle:
        idle.sendall(post_head(len(BODY)) + BODY)
        assert read_answer(idle)[0] == 200
        slow.sendall(post_head(len(BODY)))
        for start in range(0, len(BODY), len(BODY) // 5):
            time.sleep(TIMEOUT / 3)
            slow.sendall(BODY[start : start + len(BODY) // 5])
        idle.sendall(post_head(len(BODY)) + BODY)
        assert read_answer(slow) == read_answer(idle)


def test_large_bodies_share_a_bound_that_small_ones_pass(service):
    def post_large():
        return service.client.post("/cds/price", content=BODY.ljust(MEGABYTE // 2))

    with connect(service) as one, connect(service) as other:
        for connection in (one, other):
            connection.sendall(post_head(MEGABYTE) + BODY.ljust(MEGABYTE - 1))
        time.sleep(TIMEOUT / 4)
        refused = post_large()
        assert (refused.status_code, refused.headers["retry-after"]) == (503, "2")
        assert "PRICER_MAX_BUFFERED_BYTES" in refused.json()["detail"]
        service.ok("/cds/price", CDS)
    wait_until(lambda: post_large().is_success)


def test_stalled_peers_do_not_hold_up_shutdown(service):
    """Last, because the service stops."""
    curve_id = service.ok("/curves/bootstrap", CDS["curve"])["curve_id"]
    request = f"GET /curves/{curve_id}?{dates_query(40_000)} HTTP/1.1\r\nHost: test\r\n\r\n"
    with connect(service) as sender, socket.socket() as reader:
        reader.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
        reader.connect(sender.getpeername())
        reader.sendall(request.encode())
        assert reader.recv(12) == b"HTTP/1.1 200"  # and 5 MB more, which it never reads
        sender.sendall(post_head(100) + b"{")
        service.client.get("/health")
        service.process.terminate()
        assert service.process.wait(10 * TIMEOUT) == 0

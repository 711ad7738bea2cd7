"""Stalled and oversized requests for the soak run, sent to a server of its own on loopback."""

import gzip
import socket
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from http.client import HTTPException, HTTPResponse

READ_TIMEOUT_SECONDS = 3
_MEBIBYTE = 2**20
_PAUSE_SECONDS = 0.5


def _post(route: str, body: bytes, declared: int | None = None) -> bytes:
    head = f"POST {route} HTTP/1.1\r\nHost: soak\r\nContent-Length: {declared or len(body)}\r\n\r\n"
    return head.encode() + body


def _requests() -> dict[str, tuple[bytes, int]]:
    """Each with the status that it must get."""
    book, empties = "/portfolio/price", b"[%b{}]"
    bonds = b'{"credit": {"bonds": %b}}' % (empties % (b"{}," * 199_999))
    return {
        "stalled in the headers": (_post(book, b"{}")[:40], 408),
        "stalled after 20 MiB": (_post(book, b" " * 20 * _MEBIBYTE, 30 * _MEBIBYTE), 408),
        "a body over the limit": (_post("/cds/price", b" " * 9 * _MEBIBYTE), 413),
        "gzip of 1 GiB": (_post(book, gzip.compress(b" " * _MEBIBYTE) * 1024), 413),
        "30 MB of empty trades": (_post(book, empties % (b"{}," * 10**7)), 413),
        "200,000 empty bonds": (_post("/curves/bootstrap", bonds), 422),
        "a URL of 3 MiB": (b"GET /health?%b HTTP/1.1\r\n\r\n" % (b"a" * 3 * _MEBIBYTE), 413),
    }


def _status(port: int, request: bytes) -> int:
    try:
        with socket.create_connection(("127.0.0.1", port), timeout=60) as connection:
            connection.sendall(request)
            reply = HTTPResponse(connection)
            reply.begin()
            return reply.status
    except (OSError, HTTPException):
        return 0


@contextmanager
def nuisances(port: int, outcomes: list[str]) -> Iterator[None]:
    """Sends them one after another while the block runs, and notes how each was answered."""
    requests, done = _requests(), threading.Event()

    def send() -> None:
        while not done.is_set():
            for name, (request, expected) in requests.items():
                status = _status(port, request)
                outcomes.append(f"{status} {name}{'' if status == expected else ' (UNEXPECTED)'}")
                if done.wait(_PAUSE_SECONDS):
                    return

    sender = threading.Thread(target=send, daemon=True)
    sender.start()
    try:
        yield
    finally:
        done.set()
        sender.join()

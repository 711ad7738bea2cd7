"""Servers on loopback, and a bounded load on them from this process."""

import asyncio
import gc
import os
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import IO, Any, NamedTuple

import httpx
import orjson

from benchmarks.harness import TURNS, Side

_CONNECTIONS = 16
OURS = ("-m", "app", "serve")
BARE = ("-m", "uvicorn", "benchmarks.quantlib_peer:bare_app", "--no-access-log")


class Server(NamedTuple):
    port: int
    pid: int
    client: httpx.Client
    seconds_to_ready: float

    def post(self, route: str, body: Any) -> Any:
        return orjson.loads(
            self.client.post(route, content=orjson.dumps(body)).raise_for_status().content
        )


@contextmanager
def running(command: Sequence[str], **variables: str) -> Iterator[Server]:
    """With default settings; its log goes to a file, as it would in service."""
    with socket.create_server(("127.0.0.1", 0)) as listener:
        port = listener.getsockname()[1]
    plain = {name: value for name, value in os.environ.items() if not name.startswith("PRICER_")}
    started = time.perf_counter()
    with (
        tempfile.TemporaryFile() as log,
        subprocess.Popen(
            [sys.executable, *command, "--port", str(port)],
            env=plain | variables,
            stdout=log,
            stderr=log,
        ) as process,
        httpx.Client(base_url=f"http://127.0.0.1:{port}", timeout=300, trust_env=False) as client,
    ):
        client.headers["Accept-Encoding"] = "identity"  # on loopback, gzip only costs time
        try:
            while not _is_ready(client):
                if process.poll() is not None or time.perf_counter() - started > 300:
                    raise RuntimeError(f"{' '.join(command)} did not start")
                time.sleep(0.05)
            seconds_to_ready = time.perf_counter() - started
            while command == OURS and b"all kernels loaded" not in _contents(log):
                if process.poll() is not None:
                    raise RuntimeError("the warm-up failed")
                time.sleep(0.05)
            yield Server(port, process.pid, client, seconds_to_ready)
        finally:
            process.terminate()


def _contents(log: IO[bytes]) -> bytes:
    return os.pread(log.fileno(), os.fstat(log.fileno()).st_size, 0)


def _is_ready(client: httpx.Client) -> bool:
    with suppress(httpx.TransportError):
        return client.get("/ready").is_success
    return False


def load(server: Server, route: str, bodies: Sequence[Any], figures: Sequence[float] = ()) -> Side:
    """Sends each body once over the turns, 16 at a time."""
    head = f"POST {route} HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/json\r\n"
    requests = [
        b"%bContent-Length: %d\r\n\r\n%b" % (head.encode(), len(body), body)
        for body in map(orjson.dumps, bodies)
    ]
    return Side(
        lambda turn: asyncio.run(_round(server.port, requests[turn::TURNS])), server.pid, figures
    )


def requests(
    server: Server,
    prepare: Callable[[int], Any],
    send: Callable[[Any], object],
    figures: Sequence[float] = (),
) -> Side:
    """Each turn prepares a new request, untimed. `send` encodes it and decodes its answer."""

    def time_turn(turn: int) -> float:
        request = prepare(turn + 1)
        gc.collect()
        gc.disable()  # this process's collector is no part of the service's time
        started = time.perf_counter()
        send(request)
        seconds = time.perf_counter() - started
        gc.enable()
        return seconds

    return Side(time_turn, server.pid, figures)


def books(
    server: Server,
    book: Callable[[int], Any],
    figures: Sequence[float] = (),
    route: str = "/portfolio/price",
) -> Side:
    def send(request: Any) -> None:
        if failed := server.post(route, request)["failed"]:
            raise RuntimeError(f"{failed} trades failed")

    return requests(server, book, send, figures)


@contextmanager
def dask_cluster(workers: int) -> Iterator[str]:
    """A scheduler and its worker processes, on loopback. Answers its address."""
    from distributed import LocalCluster

    with LocalCluster(
        n_workers=workers, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
    ) as cluster:
        yield cluster.scheduler_address


async def _round(port: int, requests: Sequence[bytes]) -> float:
    # Raw sockets: an HTTP library would be slower than the servers that it measures.
    async def connection(own: Sequence[bytes]) -> None:
        reader, writer = await asyncio.open_connection("127.0.0.1", port)
        for request in own:
            writer.write(request)
            head = await reader.readuntil(b"\r\n\r\n")
            body = await reader.readexactly(int(head.partition(b"content-length: ")[2].split()[0]))
            if not head.startswith(b"HTTP/1.1 200"):
                raise RuntimeError(body)
        writer.close()

    started = time.perf_counter()
    load = asyncio.gather(*(connection(requests[i::_CONNECTIONS]) for i in range(_CONNECTIONS)))
    await asyncio.wait_for(load, 120)
    return (time.perf_counter() - started) / len(requests)

"""A bounded load through nginx, two replicas and Redis on loopback, with failures on the way.

Run `python -m benchmarks.soak`. It needs nginx and redis-server. Afterwards a lone service is asked
every question again, with the curve inline, and each 200 answer must equal its answer exactly.
Stalled and oversized requests are mixed in, and go straight to a replica, past nginx's own guards.
"""

import argparse
import random
import sys
import threading
import time
from collections import Counter
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from http.client import HTTPConnection, HTTPException
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import orjson
import psutil

from app import examples
from benchmarks.nuisances import READ_TIMEOUT_SECONDS, nuisances
from deploy import local

Json = dict[str, Any]

CLIENTS = 8
STAGES = 20
REQUESTS_PER_ROUND = 4
MOST_SECONDS = 1800
BOOTSTRAP = "/curves/bootstrap"

_CDS = examples.CDS["upfront"]["value"]
_MIX: dict[str, tuple[float, str, Json]] = {
    "cds": (50, "/cds/price", _CDS),
    "risk": (10, "/cds/price", examples.CDS["risk"]["value"]),
    "forward": (12, "/cds/par-spread", examples.PAR_SPREADS["forward"]["value"]),
    "bond": (8, "/bond/price", examples.BONDS["coupon"]["value"]),
    "option": (10, "/swaption/price", examples.SWAPTIONS["upfront_strike"]["value"]),
    "smile": (2, "/swaption/price", examples.SWAPTIONS["sabr"]["value"]),
    "index": (4, "/index-swaption/price", examples.INDEX_OPTIONS["high_yield"]["value"]),
    "book": (1.95, "/portfolio/price", examples.BOOKS["scenarios"]["value"]),
    "simulation": (0.05, "/swaption/price", examples.SWAPTIONS["american"]["value"]),
    "mistake": (2, "/cds/price", _CDS | {"coupon_bp": "a hundred"}),
}


class Question(NamedTuple):
    kind: str
    """A key of the mix, or the bootstrap route."""
    curve: int

    def request(self, curve_id: str | None = None) -> tuple[str, Json]:
        if self.kind == BOOTSTRAP:
            return BOOTSTRAP, numbered_curve(self.curve)
        curve = curve_id or numbered_curve(self.curve)
        _, route, body = _MIX[self.kind]
        if "curves" in body:
            return route, body | {"curves": body["curves"] | {"ALPHA": curve}}
        return route, body | {"curve": curve}


def numbered_curve(number: int) -> Json:
    """Each has its own spreads, so that an answer from the wrong curve shows."""
    curve: Json = examples.CURVES["par_spreads"]["value"]
    quotes = [
        quote | {"par_spread_bp": quote["par_spread_bp"] + number / 1000}
        for quote in curve["credit"]["quotes"]
    ]
    return curve | {"credit": {"quotes": quotes}}


class Client(threading.local):
    """One connection for each thread. It never retries: a failure is counted, as status 0."""

    def __init__(self, port: int) -> None:
        self._connection = HTTPConnection("127.0.0.1", port, timeout=60)

    def ask(self, route: str, body: Json | None = None) -> tuple[int, bytes]:
        method, content = ("GET", None) if body is None else ("POST", orjson.dumps(body))
        try:
            self._connection.request(method, route, content)
            reply = self._connection.getresponse()
            return reply.status, reply.read()
        except (OSError, HTTPException):
            self._connection.close()
            return 0, b'{"code": "connection failed"}'


class Load:
    def __init__(self, port: int) -> None:
        self.outcomes: list[str] = []
        self.answers: list[tuple[Question, int]] = []
        self.nuisances: list[str] = []
        self._client = Client(port)
        self._ids: list[tuple[int, str, bool]] = []

    def round(self, number: int) -> None:
        """Make a curve and use its id; use a new curve inline; use any id made so far."""
        chance = random.Random(number)
        kinds = chance.choices(list(_MIX), [weight for weight, _, _ in _MIX.values()], k=3)
        self._ask(Question(BOOTSTRAP, 2 * number))
        self._ask(Question(kinds[0], 2 * number + 1))
        if self._ids:
            for kind, made in zip(kinds[1:], (self._ids[-1], chance.choice(self._ids))):
                curve, curve_id, shared = made
                self._ask(Question(kind, curve), curve_id, shared=shared)

    def _ask(self, question: Question, curve_id: str | None = None, *, shared: bool = True) -> None:
        status, body = self._client.ask(*question.request(curve_id))
        answer, note = orjson.loads(body), ""
        if status != 200:
            note = answer["code"]
        elif question.kind == "book" and answer["failed"]:
            # A book answers 200 and fails the trades on a curve that it cannot find.
            errors = {each["error"]["code"] for each in answer["results"] if "error" in each}
            note = "book with " + ", ".join(sorted(errors))
        else:
            if question.kind == BOOTSTRAP:
                warnings = answer["warnings"]
                answer["warnings"] = [w for w in warnings if w["code"] != "curve_not_shared"]
                note = "" if answer["warnings"] == warnings else "curve_not_shared"
                self._ids.append((question.curve, answer["curve_id"], not note))
            self.answers.append((question, hash(orjson.dumps(answer))))
        if "curve_not_found" in note:
            note += " (LOST)" if shared else " (the id came with curve_not_shared)"
        self.outcomes.append(f"{status} {note}".strip())


def count_wrong(answers: list[tuple[Question, int]], port: int, deadline: float) -> int:
    client = Client(port)

    def is_wrong(answer: tuple[Question, int]) -> bool:
        status, body = client.ask(*answer[0].request())
        return status != 200 or hash(orjson.dumps(orjson.loads(body))) != answer[1]

    return sum(in_threads(is_wrong, answers, deadline))


def in_threads(work: Callable[[Any], Any], items: Iterable[Any], deadline: float) -> list[Any]:
    """Raises `TimeoutError` at the deadline, and drops what has not begun."""
    with ThreadPoolExecutor(CLIENTS) as pool:
        return list(pool.map(work, items, timeout=deadline - time.monotonic()))


def describe(replica: local.Daemon) -> str:
    status, text = Client(replica.port).ask("/metrics")
    if status != 200:
        return f"{'down':>8} {'':>9}"
    evicted = float(text.partition(b"\npricer_curve_cache_evictions_total ")[2].split()[0])
    resident = psutil.Process(replica.process.pid).memory_info().rss / 2**20
    return f"{resident:8.1f} {evicted:9,.0f}"


def run_load(folder: Path, requests: int, deadline: float) -> Load:
    with ExitStack() as stack:
        redis = stack.enter_context(local.redis_server(folder))
        variables = {"PRICER_REDIS_URL": f"redis://127.0.0.1:{redis.port}/0"}
        variables["PRICER_READ_TIMEOUT_SECONDS"] = str(READ_TIMEOUT_SECONDS)
        replicas = [stack.enter_context(local.replica(folder, variables)) for _ in range(2)]
        proxy = stack.enter_context(local.nginx(folder, [each.port for each in replicas]))
        failures = {
            3: ("replica B killed", replicas[1].kill),
            4: ("replica B started", replicas[1].start),
            12: ("Redis killed", redis.kill),
            13: ("Redis started", redis.start),
        }
        load, rounds = Load(proxy.port), -(-requests // (STAGES * REQUESTS_PER_ROUND))

        def play(number: int) -> None:
            stage, step = divmod(number, rounds)
            if stage in failures and step == rounds // 2:  # while the other clients are mid-request
                failures[stage][1]()
            load.round(number)

        stack.enter_context(nuisances(replicas[0].port, load.nuisances))
        print("requests  seconds    A MiB A evicted    B MiB B evicted")
        started = time.monotonic()
        for stage in range(STAGES):
            in_threads(play, range(stage * rounds, (stage + 1) * rounds), deadline)
            progress = f"{len(load.outcomes):8,} {time.monotonic() - started:8.0f}"
            print(progress, *map(describe, replicas), *failures.get(stage, ())[:1], flush=True)
    return load


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--requests", type=int, default=240_000)
    requests, deadline = parser.parse_args().requests, time.monotonic() + MOST_SECONDS
    with TemporaryDirectory() as folder:
        load = run_load(Path(folder), requests, deadline)
        outcomes = Counter(load.outcomes + load.nuisances)
        for outcome, count in sorted(outcomes.items()):
            print(f"{count:8,} {outcome}", flush=True)
        with local.replica(Path(folder), {"PRICER_LOG_LEVEL": "warning"}) as lone:
            wrong = count_wrong(load.answers, lone.port, deadline)
    print(f"{wrong:,} wrong of {len(load.answers):,} answers compared")
    failed = any(
        outcome.startswith(("0", "500")) or "LOST" in outcome or "UNEXPECTED" in outcome
        for outcome in outcomes
    )
    return int(failed or wrong > 0)


if __name__ == "__main__":
    sys.exit(main())

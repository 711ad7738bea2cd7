"""Answers as bytes."""

import math
from typing import NamedTuple

import orjson
from starlette.types import Scope, Send

from pricing.errors import PricingError
from pricing.io.problems import ServiceError, problem_of

_EXTRA_HEADERS = {503: [(b"retry-after", b"2")], 401: [(b"www-authenticate", b"Bearer")]}
_CHECKED_BELOW_BYTES = 100_000


class Reply(NamedTuple):
    body: bytes
    media_type: str = "application/json"
    status: int = 200
    headers: tuple[tuple[bytes, bytes], ...] = ()
    code: str | None = None
    """The problem's code, for the log and the metrics."""

    async def __call__(self, scope: Scope, send: Send) -> None:
        scope["problem_code"] = self.code
        headers = [
            (b"content-type", self.media_type.encode()),
            (b"content-length", b"%d" % len(self.body)),
            *self.headers,
        ]
        await send({"type": "http.response.start", "status": self.status, "headers": headers})
        await send({"type": "http.response.body", "body": self.body})


def json_reply(answer: object) -> Reply:
    body = orjson.dumps(answer)
    # orjson writes NaN as null. A book is too long to walk, and checks each trade as it goes.
    if len(body) < _CHECKED_BELOW_BYTES and b"null" in body and not _is_finite(answer):
        raise OverflowError
    return Reply(body)


def problem_reply(error: PricingError | ServiceError) -> Reply:
    problem = problem_of(error)
    headers = tuple(_EXTRA_HEADERS.get(problem["status"], ()))
    return Reply(
        orjson.dumps(problem), "application/problem+json", problem["status"], headers, error.code
    )


def _is_finite(value: object) -> bool:
    if isinstance(value, float):
        return math.isfinite(value)
    if isinstance(value, dict):
        return all(map(_is_finite, value.values()))
    return not isinstance(value, list) or all(map(_is_finite, value))

"""Answers and errors as HTTP responses, in the form that the caller asks for."""

import math
from collections.abc import Iterable
from typing import Annotated, Any, get_args

import orjson
from fastapi import Depends, Request, Response

from pricing.errors import PricingError, too_extreme
from pricing.io import arrow
from pricing.io.problems import ServiceError, problem_of
from pricing.io.spreadsheet import AnswerFormat

CSV_ANSWER: dict[int | str, dict[str, Any]] = {
    200: {"content": {"text/csv": {"schema": {"type": "string"}}}}
}
"""The `responses` of a route that can also answer CSV."""

MEDIA_TYPES: dict[AnswerFormat, str] = {
    "json": "application/json",
    "csv": "text/csv",
    "arrow_stream": "application/vnd.apache.arrow.stream",
    "arrow": "application/vnd.apache.arrow.file",
    "parquet": "application/vnd.apache.parquet",
}

_BINARY = {"schema": {"type": "string", "format": "binary"}}
TABLE_ANSWER: dict[int | str, dict[str, Any]] = {
    200: {
        "content": CSV_ANSWER[200]["content"]
        | {MEDIA_TYPES[form]: _BINARY for form in get_args(arrow.Format)}
    }
}
"""The same, for one that can answer Arrow and Parquet too."""

_HEADERS_BY_STATUS = {
    401: {"WWW-Authenticate": "Bearer"},
    408: {"Connection": "close"},
    503: {"Retry-After": "2"},
}
_CHECKED_BELOW_BYTES = 100_000


def json_response(answer: object) -> Response:
    """`answer` is a value to write as JSON, or bytes that are JSON already."""
    if isinstance(answer, bytes):
        return Response(answer, media_type="application/json")
    body = orjson.dumps(answer)
    # orjson writes NaN as null. A book is too long to walk, and checks each trade as it goes.
    if len(body) < _CHECKED_BELOW_BYTES and b"null" in body and not _is_finite(answer):
        raise too_extreme()
    return Response(body, media_type="application/json")


def csv_response(table: bytes, filename: str = "results.csv") -> Response:
    headers = {"Content-Disposition": f'attachment; filename="{filename}"'}
    return Response(table, media_type="text/csv", headers=headers)


def formatted_response(answer: bytes, form: AnswerFormat) -> Response:
    return csv_response(answer) if form == "csv" else Response(answer, media_type=MEDIA_TYPES[form])


def problem_response(error: PricingError | ServiceError) -> Response:
    problem = problem_of(error)
    status = problem["status"]
    headers = _HEADERS_BY_STATUS.get(status)
    return Response(orjson.dumps(problem), status, headers, "application/problem+json")


def preference(header: str, *names: str) -> tuple[float, int]:
    """How much an Accept or Accept-Encoding header wants something (RFC 9110, section 12.4.2).

    `names` run from its own name to the widest wildcard, and the first that the header lists
    gives the quality. The second figure breaks a tie in favour of what was asked for by name.
    """
    qualities = {}
    for choice in header.lower().replace(" ", "").split(","):
        name, *parameters = choice.split(";")
        try:
            qualities[name] = next((float(q[2:]) for q in parameters if q.startswith("q=")), 1.0)
        except ValueError:
            qualities[name] = 0.0
    matches = ((qualities[name], -rank) for rank, name in enumerate(names) if name in qualities)
    return next(matches, (0.0, -len(names)))


def _preferred(request: Request, response: Response, forms: Iterable[AnswerFormat]) -> AnswerFormat:
    """JSON, unless the Accept header ranks another of these above it."""
    response.headers.add_vary_header("Accept")
    accept = ",".join(request.headers.getlist("accept"))

    def rank(form: AnswerFormat) -> tuple[float, int]:
        own = MEDIA_TYPES[form]
        return preference(accept, own, f"{own.partition('/')[0]}/*", "*/*")

    best = max(forms, key=rank)
    return best if rank(best)[0] > 0 else "json"


async def _prefers_csv(request: Request, response: Response) -> bool:
    return _preferred(request, response, ("json", "csv")) == "csv"


async def _format(request: Request, response: Response) -> AnswerFormat:
    form = _preferred(request, response, MEDIA_TYPES)
    if form in get_args(arrow.Format):
        arrow.require_installed()  # before the work, not after it
    return form


PreferredFormat = Annotated[AnswerFormat, Depends(_format)]
"""A route's parameter: the format that the Accept header ranks highest."""

PrefersCsv = Annotated[bool, Depends(_prefers_csv)]
"""A route's parameter: whether the Accept header ranks CSV above JSON."""


def _is_finite(value: object) -> bool:
    if isinstance(value, float):
        return math.isfinite(value)
    if isinstance(value, dict):
        return all(map(_is_finite, value.values()))
    return not isinstance(value, list) or all(map(_is_finite, value))

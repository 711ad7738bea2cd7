"""`@job`, which moves a route's parsing, validation, work and serialising off the event loop.

    @router.post("/cds/price", summary="Price a CDS")
    @job(errors=CURVE_ERRORS, examples=examples.CDS)
    def price_cds(request: CdsRequest, call: ThisCall) -> CdsAnswer: ...

FastAPI routes the request and solves its dependencies and parameters as it does for any endpoint.
It is only not shown the parameter named `request`, which it would validate on the event loop.
That one is read from the JSON body; or from a form, if it is `Annotated[..., Body(media_type=
FORM)]`; or from the query string, if it is `Annotated[..., Query()]`. A route returns its answer,
JSON bytes, or a `Response`. Nothing checks an answer against its type, so FastAPI is not shown that
either until the OpenAPI document is asked for, which saves a fifth of the time to start.
"""

import functools
import inspect
from collections.abc import Awaitable, Callable, Iterator, Mapping, Sequence
from typing import Annotated, Any, NamedTuple, get_args

from fastapi import Depends, FastAPI, Request, Response, params
from fastapi.dependencies.models import Dependant
from fastapi.routing import iter_route_contexts

from app.call import Call
from app.http.body import parse_form
from app.http.compression import unpacked
from app.http.responses import json_response
from pricing.errors import PricingError, as_pricing_error
from pricing.io.attachments import with_attachments
from pricing.io.hints import suggest
from pricing.io.json_text import parse_json
from pricing.io.validation import Validator

FORM = "multipart/form-data"

Endpoint = Callable[..., Awaitable[Response]]


async def new_call(request: Request) -> Call:
    return Call(request.app.state.settings, request.app.state.store)


ThisCall = Annotated[Call, Depends(new_call)]


class JobDescription(NamedTuple):
    """What the OpenAPI document needs, and FastAPI cannot see in the endpoint."""

    function: Callable[..., Any]
    answer: Any
    errors: Sequence[str]
    examples: Mapping[str, Any]
    files: Sequence[str]


DESCRIPTIONS: dict[Callable[..., Any] | None, JobDescription] = {}


def job(
    *,
    answer: Any = None,
    errors: Sequence[str] = (),
    examples: Mapping[str, Any] | None = None,
    takes_books: bool = False,
    files: Sequence[str] = (),
) -> Callable[[Callable[..., Any]], Endpoint]:
    """`errors` are the route's own problem codes. `takes_books` gives it the larger body limit.

    `answer` is the type of the JSON answer, if the route does not return that type itself.
    `files` are the fields that may be sent as files, in a form whose `request` holds the JSON.
    """
    body_limit = "max_book_bytes" if takes_books else "max_body_bytes"

    def decorate(function: Callable[..., Any]) -> Endpoint:
        signature = inspect.signature(function)
        declared = signature.parameters.get("request")
        schema = _RequestSchema(declared.annotation, files) if declared else None
        answer_type = answer or function.__annotations__.get("return")

        @functools.wraps(function)
        async def endpoint(_http: Request, _extra: Response, call: Call, **values: Any) -> Response:
            if _http.scope["query_string"] and not (schema and schema.is_query):
                _check_query_names(_http, endpoint)

            def work() -> Response:
                if "call" in signature.parameters:
                    values["call"] = call
                try:
                    if schema is not None:
                        values["request"] = schema.read(body, _http, call, body_limit)
                    result = function(**values)
                except ArithmeticError as error:
                    raise as_pricing_error(error) from None
                return result if isinstance(result, Response) else json_response(result)

            state = _http.app.state
            async with state.bodies.read(_http, body_limit) as body:
                response: Response = await state.jobs.run(work, call, _http.receive)
            response.raw_headers += _extra.raw_headers  # those that dependencies have set
            return response

        endpoint.__signature__ = _shown_to_fastapi(signature)  # type: ignore[attr-defined]
        DESCRIPTIONS[endpoint] = JobDescription(
            function, answer_type, errors, examples or {}, files
        )
        return endpoint

    return decorate


def _shown_to_fastapi(signature: inspect.Signature) -> inspect.Signature:
    keyword = inspect.Parameter.KEYWORD_ONLY
    added = {"_http": Request, "_extra": Response, "call": ThisCall}
    parameters = [inspect.Parameter(name, keyword, annotation=kind) for name, kind in added.items()]
    parameters += [
        parameter.replace(kind=keyword)
        for name, parameter in signature.parameters.items()
        if name not in ("request", "call")
    ]
    return signature.replace(parameters=parameters, return_annotation=Response)


class _RequestSchema:
    """The type of a route's `request`, and where in the HTTP request it is."""

    def __init__(self, annotation: Any, files: Sequence[str]) -> None:
        self._files = files
        markers = get_args(annotation)[1:]
        self.is_query = any(isinstance(marker, params.Query) for marker in markers)
        self._is_form = any(getattr(marker, "media_type", "") == FORM for marker in markers)
        self._repeatable = getattr(get_args(annotation)[0], "repeatable", ()) if markers else ()
        self._validate: Validator[Any] = Validator(annotation)

    def read(self, body: bytes, http: Request, call: Call, body_limit: str) -> Any:
        if self.is_query:
            return self._validate(_by_name(http.query_params.multi_items()))
        call.spend_on_bytes(len(body))
        body = unpacked(body, http.headers, call, body_limit)
        content_type = http.headers.get("content-type", "")
        if self._is_form:
            fields = parse_form(body, content_type)
            return self._validate(_by_name(fields, self._repeatable))
        nesting, size = call.most("max_nesting"), call.most(body_limit)
        parse = functools.partial(parse_json, max_nesting=nesting, max_bytes=size)
        if self._files and content_type.lower().startswith(FORM) and body.startswith(b"--"):
            parts = _by_name(parse_form(body, content_type))
            return self._validate(with_attachments(parts, self._files, parse))
        return self._validate(parse(body))


def _by_name(
    fields: Sequence[tuple[str, object]], repeatable: Sequence[str] = ()
) -> dict[str, object]:
    values: dict[str, Any] = {}
    for name, value in fields:
        if name in repeatable:
            values.setdefault(name, []).append(value)
        elif name in values:
            raise PricingError(f"{name[:60]} is given twice. Keep one.", name[:60])
        else:
            values[name] = value
    return values


def _check_query_names(request: Request, endpoint: Endpoint) -> None:
    """FastAPI ignores an unknown parameter, and a misspelt one must not go unnoticed."""
    known = _query_names(request.app, endpoint)
    for name in request.query_params:
        if name not in known:
            cure = suggest(name[:60], known) or (
                f" The parameters are {', '.join(known)}."
                if request.method == "GET" and known
                else " Fields go in the body."
            )
            raise PricingError(f"{name[:60]!r} is not a query parameter here.{cure}", name[:60])


@functools.lru_cache(maxsize=256)
def _query_names(app: FastAPI, endpoint: Endpoint) -> list[str]:
    def names(dependant: Dependant) -> Iterator[str]:
        yield from (field.alias for field in dependant.query_params)
        for dependency in dependant.dependencies:
            yield from names(dependency)

    routes = (route for route in iter_route_contexts(app.routes) if route.endpoint is endpoint)
    return [name for route in routes for name in names(route.dependant)]

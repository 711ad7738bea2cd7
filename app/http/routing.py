"""Routes that FastAPI documents, and that run without its per-request machinery.

A route is a plain function of its parsed `request`, any path, query or header parameters, and the
`call`. FastAPI reads that signature for OpenAPI. Binding it here instead saves more time than a
price takes, and lets parsing and serialising move off the event loop along with the work.
"""

import inspect
from collections.abc import Callable, Mapping, Sequence
from typing import Annotated, Any, TypeVar
from urllib.parse import parse_qs

from fastapi import Depends
from fastapi.routing import APIRoute
from starlette.datastructures import Headers
from starlette.requests import ClientDisconnect
from starlette.types import ASGIApp, Receive, Scope, Send

from app.call import Call
from app.http.body import parse_form, read_body
from app.http.replies import Reply, json_reply, problem_reply
from pricing.errors import PricingError, as_pricing_error
from pricing.io.json_text import parse_json
from pricing.io.problems import ServiceError, Under
from pricing.io.validation import Validator, suggest
from pricing.io.work import MICROSECOND

Endpoint = TypeVar("Endpoint", bound=Callable[..., Any])
ThisCall = Annotated[Call, Depends(lambda: None)]

FORM = "multipart/form-data"
_WORK_PER_BYTE = 0.03 * MICROSECOND


class Route(APIRoute):
    def __init__(
        self,
        path: str,
        endpoint: Callable[..., Any],
        *,
        errors: Sequence[str],
        examples: Mapping[str, Any],
        takes_books: bool,
        **documented: Any,
    ) -> None:
        super().__init__(path, endpoint, **documented)
        self.errors, self.examples = errors, examples
        self._body_limit = "max_book_bytes" if takes_books else "max_body_bytes"
        parameters = inspect.signature(endpoint).parameters
        self._validators: dict[str, Validator[Any]] = {
            name: Validator(parameter.annotation)
            for name, parameter in parameters.items()
            if name != "call"
        }
        self._queries = [field.name for field in self.dependant.query_params]
        self._headers = [field.name for field in self.dependant.header_params]
        self._is_form = (
            getattr(self.body_field and self.body_field.field_info, "media_type", "") == FORM
        )
        self.app = self._serve

    async def _serve(self, scope: Scope, receive: Receive, send: Send) -> None:
        try:
            reply = await self._answer(scope, receive)
        except ServiceError as error:
            reply = problem_reply(error)
        except (PricingError, ArithmeticError) as error:
            reply = problem_reply(as_pricing_error(error))
        except ClientDisconnect:
            return
        await reply(scope, send)

    async def _answer(self, scope: Scope, receive: Receive) -> Reply:
        state, headers = scope["app"].state, dict(scope["headers"])
        state.keys.check(headers)
        jobs, arguments = state.jobs, self._parameters(scope, headers)
        body = await read_body(
            receive,
            headers.get(b"content-length"),
            limit=getattr(jobs.settings, self._body_limit),
            setting=f"PRICER_{self._body_limit.upper()}",
        )
        form = await parse_form(body, Headers(scope=scope)) if self._is_form else None

        def job(call: Call) -> Reply:
            call.spend(len(body) * _WORK_PER_BYTE)
            if "request" in self._validators and "request" not in arguments:
                data = (
                    parse_json(body, max_nesting=call.settings.max_nesting)
                    if form is None
                    else form
                )
                arguments["request"] = self._validators["request"](data)
            answer = self.endpoint(call=call, **arguments)
            return answer if isinstance(answer, Reply) else json_reply(answer)

        reply: Reply = await jobs.run(job, receive)
        return reply

    def _parameters(self, scope: Scope, headers: Mapping[bytes, bytes]) -> dict[str, Any]:
        arguments: dict[str, Any] = dict(scope["path_params"])
        for name in self._headers:
            arguments[name] = headers.get(name.encode(), b"").decode("latin-1")
        if scope["query_string"]:
            query = parse_qs(scope["query_string"].decode("latin-1"), keep_blank_values=True)
            for name, values in query.items():
                if name not in self._queries:
                    cure = suggest(name[:60], self._queries) or " Fields go in the body."
                    raise PricingError(f"{name[:60]!r} is not a query parameter here.{cure}", name)
                with Under(name):
                    arguments[name] = self._validators[name](values)
        return arguments


class Shortcut:
    """Hands a request straight to its route, past the layers that only other routes need."""

    def __init__(self, app: ASGIApp, *, routes: Sequence[Route]) -> None:
        self.app = app
        self.posts = {route.path: route for route in routes if route.methods == {"POST"}}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        route = self.posts.get(scope["path"]) if scope.get("method") == "POST" else None
        if route is None:
            await self.app(scope, receive, send)
        else:
            scope["route"], scope["path_params"] = route, {}
            await route.app(scope, receive, send)


class Routes(list[Route]):
    """The routes of one resource, in the order that the docs page shows them."""

    def __init__(self, tag: str) -> None:
        self.tag = tag

    def add(
        self,
        method: str,
        path: str,
        *,
        summary: str,
        errors: Sequence[str] = (),
        examples: Mapping[str, Any] | None = None,
        takes_books: bool = False,
        **documented: Any,
    ) -> Callable[[Endpoint], Endpoint]:
        """The function's name is the operation id, and its docstring the description."""

        def register(endpoint: Endpoint) -> Endpoint:
            route = Route(
                path,
                endpoint,
                methods=[method],
                tags=[self.tag],
                summary=summary,
                operation_id=endpoint.__name__,
                errors=errors,
                examples=examples or {},
                takes_books=takes_books,
                **documented,
            )
            self.append(route)
            return endpoint

        return register

"""Exception handlers, which turn every error into a problem document."""

from collections.abc import Callable, Coroutine
from typing import Any

from fastapi import Request, Response
from fastapi.exception_handlers import http_exception_handler
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException

from app.http.responses import problem_response
from pricing.errors import PricingError
from pricing.io.problems import ServiceError
from pricing.io.validation import explain_parameters


async def _problem(request: Request, error: PricingError | ServiceError) -> Response:
    request.scope["problem_code"] = error.code  # for the log and the metrics
    return problem_response(error)


async def _bad_parameters(request: Request, error: RequestValidationError) -> Response:
    return await _problem(request, explain_parameters(error.errors()))


async def _http_error(request: Request, error: HTTPException) -> Response:
    if error.status_code == 404:
        detail = "There is no such route. /docs lists them all."
        return await _problem(request, ServiceError("not_found", detail))
    if error.status_code == 405:
        allowed = (error.headers or {}).get("Allow", "GET")
        detail = f"This route takes {allowed}."
        response = await _problem(request, ServiceError("method_not_allowed", detail))
        response.headers["Allow"] = "GET, HEAD" if allowed == "GET" else allowed
        return response
    return await http_exception_handler(request, error)  # raised by a host's own dependency


HANDLERS: dict[int | type[Exception], Callable[[Request, Any], Coroutine[Any, Any, Response]]] = {
    PricingError: _problem,
    ServiceError: _problem,
    RequestValidationError: _bad_parameters,
    HTTPException: _http_error,
}

"""The OpenAPI document: what FastAPI derives, with the errors, examples and keys added."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from fastapi import FastAPI
from fastapi.openapi.utils import get_openapi

from app import VERSION
from app.http.routing import Route
from pricing.io.problems import KINDS, ServiceError, problem_of

TITLE = "CDS Pricer"
_DESCRIPTION = """\
Bootstrap credit curves, and price CDS, single-name CDS options, index options and bonds.

**Start here:** open `POST /cds/price`, press *Try it out*, then *Execute*. Every example runs as it
is. For a form and charts, use [the calculator](./).

- **Units are in the names.** `_bp` is basis points, `_pct` percent of notional, `price` per 100.
  Rates, recovery, volatility, correlation and probabilities are decimals. Amounts are in the
  curve's currency.
- **`curve`** is a whole curve, or the `curve_id` that `/curves/bootstrap` gave for it.
- **Nothing reads the clock.** The same request gets the same answer on any day.
- **Errors** are RFC 9457 problem documents, with a stable `code` and a pointer to the field.
"""
_TAGS = {
    "Curves": "From the day's quotes to hazard rates and survival probabilities.",
    "CDS": "Upfront, accrued, par spread and risk in the market's standard model.",
    "Single-name options": "European, Bermudan and American options on one name's CDS.",
    "Index options": "Options on CDX and iTraxx, by four methods.",
    "Calibration": "Fit a smile or an intensity model, and paste it into a pricing request.",
    "Bonds and intensity": "Defaultable bonds, and options on the default intensity.",
    "Books": "Many trades at once, with risk and scenarios.",
    "Files": "Quotes and trades from CSV and Excel files.",
    "Operations": "Probes and metrics.",
}
_ON_EVERY_ROUTE = ("unauthorized", "too_large", "invalid_request", "overloaded")
_OPERATIONS_ERRORS = {"/ready": ["overloaded"], "/metrics": ["unauthorized"], "/health": []}
_SECURITY_SCHEMES = {
    "bearer": {"type": "http", "scheme": "bearer", "description": "Only if keys are configured."},
    "apiKey": {
        "type": "apiKey",
        "in": "header",
        "name": "X-API-Key",
        "description": "The same key.",
    },
}


def describe(app: FastAPI) -> dict[str, Any]:
    document = get_openapi(
        title=TITLE,
        version=VERSION,
        description=_DESCRIPTION,
        routes=app.routes,
        tags=[{"name": name, "description": text} for name, text in _TAGS.items()],
        separate_input_output_schemas=False,
    )
    for route in app.routes:
        if isinstance(route, Route):
            (operation,) = document["paths"][route.path].values()
            errors = [*_ON_EVERY_ROUTE, *route.errors]
            if route.examples:
                operation["requestBody"]["content"]["application/json"]["examples"] = route.examples
                errors.append("malformed_json")
            _declare(operation, errors)
    for path, errors in _OPERATIONS_ERRORS.items():
        _declare(document["paths"][path]["get"], errors)

    components = document["components"]
    components["securitySchemes"] = _SECURITY_SCHEMES
    for unused in ("HTTPValidationError", "ValidationError"):
        components["schemas"].pop(unused, None)
    for schema in components["schemas"].values():
        for field in schema.get("properties", {}).values():
            field.pop("title", None)  # it would only repeat the name
            if "oneOf" in field:
                field.pop("default", None)  # client generators drop a schema that has one
    return document


def _declare(operation: dict[str, Any], codes: Iterable[str]) -> None:
    by_status = defaultdict(list)
    for code in sorted(set(codes), key=list(KINDS).index):
        by_status[KINDS[code].status].append(code)
    responses = {"200": operation["responses"]["200"] | {"description": "The answer."}}
    for status, own in by_status.items():
        example = problem_of(ServiceError(own[0], KINDS[own[0]].when))
        content = {"schema": {"$ref": "#/components/schemas/Problem"}, "example": example}
        responses[str(status)] = {
            "description": "\n\n".join(f"`{code}`: {KINDS[code].when}" for code in own),
            "content": {"application/problem+json": content},
        }
    if "503" in responses:
        wait = {"description": "Seconds to wait.", "schema": {"type": "integer"}}
        responses["503"]["headers"] = {"Retry-After": wait}
    if "401" in responses:
        operation["security"] = [{}, *({name: []} for name in _SECURITY_SCHEMES)]
    operation["responses"] = responses

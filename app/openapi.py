"""The OpenAPI document: what FastAPI derives, with the errors, examples and keys added."""

import json
from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from fastapi import FastAPI, Response
from fastapi.openapi.utils import get_openapi
from fastapi.routing import APIRoute, iter_route_contexts

from app import VERSION
from app.http.routing import DESCRIPTIONS, FORM
from pricing.io.attachments import REQUEST_PART
from pricing.io.problems import KINDS, ServiceError, problem_of

TITLE = "CDS Pricer"
_DESCRIPTION = """\
Build credit curves and volatility surfaces. Price CDS, indices, options on both, and bonds. Give a
book its risk, its profit by cause, and its value at risk.

**Start here:** open `POST /cds/price`, press *Try it out*, then *Execute*. Every example runs as it
is, and each route's list starts with a short one. The imports need a file, such as those in the
project's `examples` folder. For forms and charts, use [the calculator](./).

- **Units are in the names.** `_bp` is basis points, `_pct` percent of notional, `price` per 100.
  Rates, recovery, volatility, correlation and probabilities are decimals. Amounts are in the
  curve's currency.
- **`curve`** is a whole curve, or the `curve_id` that `/curves/bootstrap` gave for it. In a
  book's trades it is the label of one of the book's `curves`.
- **Nothing reads the clock.** The same request gets the same answer on any day.
- **Errors** are RFC 9457 problem documents, with a stable `code` and a pointer to the field. In a
  book a bad trade fails alone, so read `failed`. Read every answer's `warnings` too.
"""
_TAGS = {
    "Curves": "From the day's quotes to hazard rates and survival probabilities.",
    "Indices": "The CDX and iTraxx series that a curve can name.",
    "CDS": "Upfront, accrued, par spread and risk in the market's standard model.",
    "Single-name options": "European, Bermudan and American options on one name's CDS.",
    "Index options": "Options on CDX and iTraxx, by four methods.",
    "Volatility surfaces": "From a dealer's run to a volatility for every strike, and back.",
    "Calibration": "Fit a smile or an intensity model, and paste it into a pricing request.",
    "Bonds and intensity": "Defaultable bonds, and options on the default intensity.",
    "Books": "Many trades at once: risk, scenarios, profit by cause and value at risk.",
    "Files": "Quotes and trades from CSV and Excel files, and one price for a worksheet's cell.",
    "Operations": "Probes and metrics.",
}
_ON_EVERY_ROUTE = ("unauthorized", "too_large", "invalid_request", "overloaded")
_OPERATIONS_ERRORS = {"/ready": ["overloaded"], "/metrics": ["unauthorized"], "/health": []}
# Generated clients name their classes after components, so a renamed class keeps its old name here.
_RELEASED_NAMES = {"AnswerWarning": "Advice"}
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
    jobs = [
        (route, DESCRIPTIONS[route.endpoint])
        for route in iter_route_contexts(app.routes)
        if route.endpoint in DESCRIPTIONS and route.include_in_schema
    ]
    # FastAPI is not shown a job's `request` or answer, so it describes them on a stand-in route.
    stand_ins = [
        APIRoute(
            f"/stand-in/{index}{route.path_format}",
            job.function,
            methods=route.methods,
            operation_id=job.function.__name__.upper(),  # unique, and the answer keeps its title
            response_model=None if job.answer is Response else job.answer,
        )
        for index, (route, job) in enumerate(jobs)
    ]
    document = get_openapi(
        title=TITLE,
        version=VERSION,
        description=_DESCRIPTION,
        routes=[*app.routes, *stand_ins],
        tags=[{"name": name, "description": text} for name, text in _TAGS.items()],
        separate_input_output_schemas=False,
    )
    for (route, job), stand_in in zip(jobs, stand_ins):
        for method, declared in document["paths"].pop(stand_in.path_format).items():
            operation = document["paths"][route.path_format][method]
            _add_declared(operation, declared)
            errors = [*_ON_EVERY_ROUTE, *job.errors]
            if "requestBody" in operation:
                errors.append("request_timeout")
            if job.examples:
                operation["requestBody"]["content"]["application/json"]["examples"] = job.examples
                errors.append("malformed_json")
            if job.files:
                operation["requestBody"]["description"] = _form_note(job.files)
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
    return _with_released_names(document)


def _add_declared(operation: dict[str, Any], declared: dict[str, Any]) -> None:
    for parameter in declared.get("parameters", ()):
        if parameter not in operation.setdefault("parameters", []):
            operation["parameters"].append(parameter)
    if "requestBody" in declared:
        operation["requestBody"] = declared["requestBody"]
    operation["responses"] = operation.pop("responses")  # stays last, for a reader
    operation["responses"]["200"]["content"] |= declared["responses"]["200"]["content"]


def _form_note(files: Iterable[str]) -> str:
    """In words, since a second type of body breaks generated clients."""
    return (
        f"Or send `{FORM}`, with this JSON in the part `{REQUEST_PART}` and "
        f"{' or '.join(f'`{name}`' for name in files)} as a file: Parquet, Arrow, CSV or xlsx."
    )


def _with_released_names(document: dict[str, Any]) -> dict[str, Any]:
    text = json.dumps(document)
    for name, released in _RELEASED_NAMES.items():
        text = text.replace(f'"{name}"', f'"{released}"')
        text = text.replace(f'/schemas/{name}"', f'/schemas/{released}"')
    renamed: dict[str, Any] = json.loads(text)
    renamed["components"]["schemas"] = dict(sorted(renamed["components"]["schemas"].items()))
    return renamed


def _declare(operation: dict[str, Any], codes: Iterable[str]) -> None:
    by_status = defaultdict(list)
    for code in sorted(set(codes), key=list(KINDS).index):
        by_status[KINDS[code].status].append(code)
    responses = {"200": operation["responses"]["200"] | {"description": "The answer."}}
    for status, its_codes in by_status.items():
        example = problem_of(ServiceError(its_codes[0], KINDS[its_codes[0]].when))
        content = {"schema": {"$ref": "#/components/schemas/Problem"}, "example": example}
        responses[str(status)] = {
            "description": "\n\n".join(f"`{code}`: {KINDS[code].when}" for code in its_codes),
            "content": {"application/problem+json": content},
        }
    if "503" in responses:
        wait = {"description": "Seconds to wait.", "schema": {"type": "integer"}}
        responses["503"]["headers"] = {"Retry-After": wait}
    if "401" in responses:
        operation["security"] = [{}, *({name: []} for name in _SECURITY_SCHEMES)]
    operation["responses"] = responses

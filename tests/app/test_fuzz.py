"""No input gets a 5xx, a NaN or an answer outside the schema, and sound input is priced.

FUZZ_EXAMPLES sets the number of requests for each route or example; the default keeps CI quick.
"""

import collections
import copy
import json
import os
import random
import re
from datetime import date, timedelta

import hypothesis
import pytest
import schemathesis
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi.checks import (
    content_type_conformance,
    response_schema_conformance,
    status_code_conformance,
)

from tests.app.test_openapi import DOCUMENT, JSON_BODIES, conforms
from tests.service import serving

EXAMPLES = int(os.environ.get("FUZZ_EXAMPLES", "10"))
CHECKS = [
    not_a_server_error,
    status_code_conformance,
    content_type_conformance,
    response_schema_conformance,
]
POSITIVE = schemathesis.GenerationMode.POSITIVE
EXTREMES = [
    0,
    -0.0,
    5e-324,
    1e-300,
    1e-30,
    1e-12,
    1e-6,
    0.01,
    0.5,
    0.999999999,
    1,
    2,
    3,
    5,
    10,
    25,
    100,
]
EXTREMES += [1000, 1e5, 1e6, 1e18, -1e-9, -0.2, -0.999999, -1, -5, -1000]
MOST_DRAWS_FOR_ONE_ANSWER = 100
DAYS = [-1, 0, 1, 2, 3, 90, 365, 1827, 11_000, 36_000]

JSON_HEADERS = {"Content-Type": "application/json"}


def with_few_paths(request):
    model = request.get("model", {})
    is_simulated = model.get("name") == "market_model"
    return request | {"model": {"paths": 200} | model} if is_simulated else request


SOUND_REQUESTS = [
    (path, operation, name, with_few_paths(example["value"]))
    for path, operation, body in JSON_BODIES
    for name, example in body["examples"].items()
]


@pytest.fixture(scope="module")
def service():
    with serving(max_work=3, log_level="warning") as running:
        yield running
        by_status = collections.Counter()
        for status, count in re.findall(
            r'_count{.*status="(\d+)"} (\S+)', running.client.get("/metrics").text
        ):
            by_status[status] += int(float(count))
        print(
            f"\n{by_status.total():,} requests, by status: {dict(by_status)}"
        )  # shown by pytest -s


@pytest.fixture(scope="module")
def described(service):
    return schemathesis.openapi.from_url(f"{service.url}/openapi.json")


@pytest.mark.parametrize("mode", schemathesis.GenerationMode, ids=lambda mode: mode.value)
@pytest.mark.parametrize(
    ("path", "method"),
    [(path, method) for path, methods in DOCUMENT["paths"].items() for method in methods],
)
def test_schemathesis(service, described, path, method, mode):
    operation = DOCUMENT["paths"][path][method]
    takes_input = "requestBody" in operation or "parameters" in operation
    examples = [example for route, _, _, example in SOUND_REQUESTS if route == path]
    draw = random.Random(path)

    @hypothesis.settings(max_examples=EXAMPLES, phases=[hypothesis.Phase.generate])
    @hypothesis.given(
        described[path][method].as_strategy(generation_mode=mode if takes_input else POSITIVE)
    )
    def check(case):
        reply = case.call_and_validate(checks=CHECKS)
        assert takes_input or reply.status_code == 200
        # A wholly random request is nearly always refused. One field of it in a sound request
        # gets further.
        if examples and mode == POSITIVE and isinstance(case.body, dict) and case.body:
            field = draw.choice(sorted(case.body))
            is_priced(service, path, operation, draw.choice(examples) | {field: case.body[field]})

    check()


def is_priced(service, path, operation, request):
    """Fails on anything but a documented answer or error."""
    reply = service.client.post(path, content=json.dumps(request), headers=JSON_HEADERS)
    assert reply.status_code in (200, 400, 404, 413, 422), request
    documented = operation["responses"][str(reply.status_code)]["content"]
    conforms(reply.json(), documented[reply.headers["content-type"]]["schema"])
    assert reply.json().get("premium", 0) >= 0, request
    return reply.status_code == 200 and reply.json().get("failed") != len(request.get("trades", ()))


def leaves(value):
    for key, item in value.items() if isinstance(value, dict) else enumerate(value):
        if isinstance(item, dict | list):
            yield from leaves(item)
        else:
            yield value, key


def mutated(request, draw):
    """A sound request with a few numbers, dates or tenors pushed to the edge."""
    request = copy.deepcopy(request)
    fields = list(leaves(request))
    for holder, key in draw.sample(fields, k=min(draw.choice([1, 2, 3, 5, 8]), len(fields))):
        value = holder[key]
        if type(value) in (int, float):
            holder[key] = draw.choice([*EXTREMES, value * 10, value * 100, value / 100])
        elif key == "tenor":
            holder[key] = draw.choice(["0M", "3M", "30Y", "100Y"])
        elif key == "option_type" and value not in ("call", "put"):
            holder[key] = draw.choice(["payer", "receiver", "straddle"])
        elif isinstance(value, str) and value[:2] == "20":
            holder[key] = str(date(2026, 12, 18) + timedelta(draw.choice(DAYS)))
    return request


@pytest.mark.parametrize(
    ("path", "operation", "example"),
    [
        pytest.param(path, operation, example, id=f"{path}:{name}")
        for path, operation, name, example in SOUND_REQUESTS
    ],
)
def test_extreme_but_legal_numbers_get_a_finite_answer_or_an_error(
    service, path, operation, example
):
    """Some must be priced, so a service that refuses everything unusual fails."""
    assert is_priced(service, path, operation, example)

    draw = random.Random(f"{path}{EXAMPLES}")
    least_draws = max(EXAMPLES // (5 if "calibrate" in path else 1), 1)
    wanted, priced = max(least_draws // 3, 1), 0
    for count in range(1, MOST_DRAWS_FOR_ONE_ANSWER * wanted + 1):
        request = mutated(example, draw)
        priced += request != example and is_priced(service, path, operation, request)
        if priced >= wanted and count >= least_draws:
            break
    assert priced >= wanted, f"only {priced} of {count} changed requests were priced"

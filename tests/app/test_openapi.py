import json
from functools import cache

import jsonschema_rs
import pytest

from app.main import create_app
from tests.service import ROOT

DOCUMENT = create_app().openapi()
OPERATIONS = [
    (path, operation)
    for path, methods in DOCUMENT["paths"].items()
    for operation in methods.values()
]
JSON_BODIES = [
    (path, operation, content["application/json"])
    for path, operation in OPERATIONS
    if "application/json" in (content := operation.get("requestBody", {}).get("content", {}))
]


def conforms(value, schema):
    validator_of(json.dumps(schema)).validate(value)


@cache
def validator_of(schema):
    return jsonschema_rs.validator_for({**json.loads(schema), "components": DOCUMENT["components"]})


def test_the_committed_document_is_current():
    committed = json.loads((ROOT / "openapi/openapi.json").read_text())
    assert committed == json.loads(json.dumps(DOCUMENT)), "run: make openapi"


def test_every_field_is_described():
    bare = [
        f"{name}.{field}"
        for name, schema in DOCUMENT["components"]["schemas"].items()
        for field, definition in schema.get("properties", {}).items()
        if not definition.get("description")
    ]
    assert bare == []


def test_every_json_route_has_examples():
    assert [path for path, _, body in JSON_BODIES if not body.get("examples")] == []


@pytest.mark.parametrize(
    ("path", "operation", "body", "name"),
    [
        pytest.param(path, operation, body, name, id=f"{path}:{name}")
        for path, operation, body in JSON_BODIES
        for name in body["examples"]
    ],
)
def test_examples_succeed_unedited_and_answer_as_documented(api, path, operation, body, name):
    request = body["examples"][name]["value"]
    conforms(request, body["schema"])
    answer = api.ok(path, request)
    conforms(answer, operation["responses"]["200"]["content"]["application/json"]["schema"])
    assert answer.get("failed", 0) == 0
    mistakes = ("suspicious_unit", "surface_forward_far_from_curve")
    assert [each for each in answer["warnings"] if each["code"] in mistakes] == []

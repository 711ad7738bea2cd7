"""The pins tell a break from an addition."""

from collections import namedtuple

import pytest

from tests.released.corrections import CORRECTIONS, is_corrected
from tests.released.names import broken_names, describe, written_description
from tests.released.record import read
from tests.released.schemas import broken_promises
from tests.released.values import differences, written

NUMBER = {"type": "number", "minimum": 0, "exclusiveMaximum": 1, "default": 0.4}
SIDE = {"type": "string", "enum": ["buy", "sell"]}
TENOR = {"type": "string", "pattern": r"^\d+[MYmy]$"}
NULL = {"type": "null"}


def document(required=("side",), **changes):
    fields = {"recovery": NUMBER, "side": SIDE, "tenor": TENOR} | changes
    trade = {"properties": {k: v for k, v in fields.items() if v}, "required": required}
    body = {"content": {"application/json": {"schema": {"$ref": "#/components/schemas/Trade"}}}}
    operation = {"operationId": "price", "requestBody": body, "responses": {}}
    return {"paths": {"/price": {"post": operation}}, "components": {"schemas": {"Trade": trade}}}


@pytest.mark.parametrize(
    ("changes", "is_break"),
    [
        ({"side": None}, True),
        ({"side": SIDE | {"enum": ["buy"]}}, True),
        ({"required": ["side", "tenor"]}, True),
        ({"recovery": NUMBER | {"default": 0.3}}, True),
        ({"recovery": NUMBER | {"exclusiveMinimum": 0}}, True),
        ({"recovery": NUMBER | {"type": "integer"}}, True),
        ({"recovery": {"anyOf": [NUMBER | {"maximum": 0.9}, NULL]}}, True),
        ({"tenor": TENOR | {"pattern": r"^\d+[MY]$"}}, True),
        ({"tenor": TENOR | {"maxLength": 3}}, True),
        ({"colour": SIDE}, False),
        ({"required": []}, False),
        ({"side": SIDE | {"enum": ["buy", "sell", "hold"]}}, False),
        ({"side": {"anyOf": [SIDE, NULL]}}, False),
        ({"recovery": {"type": "number", "maximum": 1}}, False),
        ({"recovery": {"anyOf": [{"type": "object"}, NUMBER], "default": 0.4}}, False),
        ({"tenor": {"type": "string"}}, False),
    ],
)
def test_schemas(changes, is_break):
    assert bool(broken_promises(document(), document(**changes))) is is_break


@pytest.mark.parametrize(
    ("function", "is_break"),
    [
        (lambda trade, market: 0, True),
        (lambda market, trade, *, risk=False: 0, True),
        (lambda trade, *, market, risk=False: 0, True),
        (lambda trade, market, *, risk: 0, True),
        (lambda trade, market, *, risk=True: 0, True),
        (lambda trade, market, *, risk=False, more: 0, True),
        (lambda trade, market, *, risk=False, more=1: 0, False),
        (lambda trade, market=None, risk=False: 0, False),
    ],
)
def test_parameters(function, is_break):
    released = {"price": written_description(lambda trade, market, *, risk=False: 0)}
    assert any(broken_names(released, {"price": describe(function)})) is is_break


LEGS = namedtuple("Legs", "protection annuity")(0.04, 4.0)
ANSWER = {"legs": LEGS, "pnl": [1.0, None], "warnings": [{"code": "floored", "detail": "Text."}]}


@pytest.mark.parametrize(
    ("changes", "is_break"),
    [
        ({"legs": LEGS._replace(annuity=4.000001)}, True),
        ({"legs": LEGS._replace(annuity=float("nan"))}, True),
        ({"legs": namedtuple("Legs", "protection annuity more")(*LEGS, 0)}, True),
        ({"pnl": [1.0]}, True),
        ({"pnl": [1.0, 0.0]}, True),
        ({"warnings": [{"code": "renamed", "detail": "Text."}]}, True),
        ({"status": "live"}, False),
        ({"warnings": [{"code": "new"}, {"code": "floored", "detail": "Reworded."}]}, False),
    ],
)
def test_answers(changes, is_break):
    assert any(differences(written(ANSWER), ANSWER | changes, "case")) is is_break


@pytest.mark.parametrize(
    ("now", "is_break"), [({"delta": 2.0}, False), ({"delta": None}, True), ({}, True)]
)
def test_a_corrected_figure_must_still_be_answered(now, is_break):
    assert any(differences({"delta": 1.0}, now, "case", is_exempt=lambda _: True)) is is_break


def paths(value, path):
    yield path
    if isinstance(value, dict | list):
        for key, each in value.items() if isinstance(value, dict) else enumerate(value):
            yield from paths(each, f"{path}/{key}")


@pytest.mark.parametrize("release", CORRECTIONS)
def test_corrections_exempt_few_figures(release):
    """A pattern that is too wide would switch the replay off."""
    every = [each for name, case in read(release, "answers").items() for each in paths(case, name)]
    assert 0 < sum(is_corrected(release, each) for each in every) < 0.03 * len(every)

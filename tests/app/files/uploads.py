"""The calls that import files over HTTP."""

import json

from tests.pricing.files.loading import DEFAULTS


def post(api, route, file, **fields):
    form = {
        key: json.dumps(each) if isinstance(each, dict) else each for key, each in fields.items()
    }
    data = file.encode() if isinstance(file, str) else file
    return api.client.post(route, files={"file": ("upload", data)}, data=form)


def post_quotes(api, file, defaults=DEFAULTS, **fields):
    return post(api, "/curves/import", file, defaults=defaults, **fields)


def post_trades(api, file, **fields):
    return post(api, "/portfolio/import", file, **fields)


def answer(reply):
    assert reply.status_code == 200, reply.text
    return reply.json()


def error_at(reply, pointer, status=422):
    """The detail of a problem whose first error is at the pointer."""
    assert reply.status_code == status, reply.text
    assert reply.json()["errors"][0]["pointer"] == pointer, reply.text
    return reply.json()["detail"]


def quotes_of(imported):
    return {each["name"]: each["definition"]["credit"]["quotes"] for each in imported["curves"]}


def cells_in_error(imported):
    return [(error["row"], error["column"]) for error in imported["errors"]]


def codes(part):
    return [warning["code"] for warning in part["warnings"]]

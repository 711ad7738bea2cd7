"""Reads files as the library does, and picks out what tests compare."""

import json
from datetime import date

import pytest

from pricing.errors import PricingError
from pricing.io.context import Context
from pricing.io.files.curves import read_curves
from pricing.io.files.schemas import QuoteUpload, TradeUpload
from pricing.io.files.trades import read_trades
from pricing.io.problems import problem_of
from pricing.io.validation import Validator

TODAY = date(2026, 11, 17)
DEFAULTS = {"valuation_date": str(TODAY), "currency": "USD", "discount": {"flat_rate": 0.03}}

_VALIDATORS = {schema: Validator(schema) for schema in (QuoteUpload, TradeUpload)}


class Limited(Context):
    def __init__(self, **limits):
        self._limits = limits

    def most(self, setting):
        return self._limits.get(setting) or super().most(setting)


def upload(schema, file, **fields):
    data = file.encode() if isinstance(file, str) else file
    form = {
        key: json.dumps(each) if isinstance(each, dict) else each for key, each in fields.items()
    }
    return _VALIDATORS[schema]({"file": data, **form})


def load_quotes(file, defaults=DEFAULTS, *, context=None, **fields):
    return read_curves(upload(QuoteUpload, file, defaults=defaults, **fields), context or Context())


def load_trades(file, *, context=None, **fields):
    return read_trades(upload(TradeUpload, file, **fields), context or Context())


def problem(load, *arguments, **fields):
    with pytest.raises(PricingError) as raised:
        load(*arguments, **fields)
    return problem_of(raised.value)


def error_at(pointer, load, *arguments, **fields):
    """The detail of an error for the whole file, which must point first at this field."""
    found = problem(load, *arguments, **fields)
    assert found["errors"][0]["pointer"] == pointer, found
    return found["detail"]


def definitions(imported):
    return [
        curve.definition.model_dump(mode="json", exclude_none=True)
        for curve in imported.curves.values()
    ]


def quotes_of(imported):
    return {
        name: definition["credit"]["quotes"]
        for name, definition in zip(imported.curves, definitions(imported))
    }


def par(**spreads):
    return [{"tenor": tenor[1:], "par_spread_bp": bp} for tenor, bp in spreads.items()]


def cells_in_error(imported):
    errors = getattr(imported, "errors", None)
    if errors is None:
        errors = [row.error for row in imported.rows if row.error]
    return [(error["row"], error["column"]) for error in errors]


def codes(part):
    return [warning.code for warning in part.warnings]

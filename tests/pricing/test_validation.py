"""Hints for unknown fields, and what any schema gets from its base class."""

from typing import Annotated, ClassVar

import pytest
from pydantic import ValidationError

from pricing.errors import PricingError
from pricing.io.book.schemas import PortfolioRequest
from pricing.io.curves.schemas import Curve
from pricing.io.fields import Currency, Number, Schema, matching
from pricing.io.hints import suggest
from pricing.io.problems import UnknownFieldError
from pricing.io.products.bond import BondRequest
from pricing.io.products.cds import CdsRequest, CdsTrade
from pricing.io.products.index_option import IndexSwaptionRequest
from pricing.io.products.swaption import SwaptionRequest
from pricing.io.validation import Validator


def first_error(schema, data):
    with pytest.raises(PricingError) as raised:
        Validator(schema)(data)
    return getattr(raised.value, "errors", [raised.value])[0]


def hint(schema, path):
    data = 1
    for name in reversed(path.split(".")):
        data = {name: data}
    error = first_error(schema, data)
    assert (type(error), error.path) == (UnknownFieldError, tuple(path.split(".")))
    return error.detail.partition("is not a field here. ")[2]


@pytest.mark.parametrize(
    ("schema", "typed", "says"),
    [
        (CdsRequest, "notinal", "Did you mean notional?"),
        (CdsRequest, "tneor", "Did you mean tenor?"),
        (CdsRequest, "accrualStart", "Did you mean accrual_start?"),
        (CdsRequest, "Maturity Date", "Did you mean maturity?"),
        (CdsRequest, "curve_id", "Did you mean curve?"),
        (CdsRequest, "coupon", "Did you mean coupon_bp? It is in basis points."),
        (CdsRequest, "coupon_rate", "Did you mean coupon_bp? It is in basis points."),
        (BondRequest, "coupon_bp", "Did you mean coupon_rate? It is a decimal."),
        (Curve, "recovery_pct", "Did you mean recovery? Mind its unit."),
    ],
)
def test_a_hint_offers_the_same_field(schema, typed, says):
    assert hint(schema, typed) == says


@pytest.mark.parametrize(
    ("schema", "typed", "says"),
    [
        (CdsRequest, "option_type", "/swaption/price"),
        (CdsRequest, "upfront_pct", "credit.quotes"),
        (CdsTrade, "upfront_pct", "credit.quotes"),
        (CdsRequest, "index", "curve"),
        (CdsTrade, "index", "the curve"),
        (CdsRequest, "recovery", "a field of curve"),
        (CdsRequest, "curve.notional", "beside curve"),
        (SwaptionRequest, "volatility", "a field of model"),
        (Curve, "curve", "no such wrapper"),
        (PortfolioRequest, "curve", "a field of trades"),
    ],
)
def test_a_field_that_belongs_elsewhere_is_told_where(schema, typed, says):
    assert says in hint(schema, typed)
    assert "Did you mean" not in hint(schema, typed)


@pytest.mark.parametrize("typed", ["forward", "forward_bp", "forward_spread_bp", "spot_price"])
def test_a_spread_is_never_pointed_to_the_forward_price(typed):
    assert "mean forward_price" not in hint(IndexSwaptionRequest, typed)


@pytest.mark.parametrize(
    "schema", [CdsRequest, SwaptionRequest, IndexSwaptionRequest, BondRequest, Curve]
)
def test_no_real_field_is_taken_for_a_misspelling_of_another(schema):
    def stem(name):
        for suffix in ("_bp", "_pct", "_rate", "s"):
            name = name.removesuffix(suffix)
        return name

    for name in Schema.every_field_name - schema.model_fields.keys():
        meant = hint(schema, name).partition("Did you mean ")[2].partition("?")[0]
        assert stem(meant) in ("", stem(name)), name


def test_names_that_differ_in_a_digit_or_are_short_are_different_things():
    assert suggest("cdx.ig.46", ["CDX.IG.47", "CDX IG 46"]) == " Did you mean CDX IG 46?"
    assert suggest("CDX.IG.46", ["CDX.IG.47"]) == suggest("GE", ["GM"]) == ""


class Part(Schema):
    synonyms: ClassVar = {"size": "amount"}

    amount: Number = 0
    currency: Currency = "USD"
    code: Annotated[str, matching("^[0-9]{4}$", "four digits")] = "0000"


class Whole(Schema):
    parts: list[Part] | None = None
    table: dict[str, list[list[Number]]] | None = None


def test_a_schema_declares_synonyms_and_words_its_patterns():
    assert hint(Part, "size") == "Did you mean amount?"
    assert first_error(Part, {"code": "x"}).detail == 'code must be four digits, not "x".'
    assert "three-letter code" in first_error(Part, {"currency": "x"}).detail


@pytest.mark.parametrize(
    "data",
    [
        {"parts": [{"amount": "x"}] * 1000},
        {"parts": [dict.fromkeys(map(str, range(1000)))] * 10},
        {"table": dict.fromkeys(map(str, range(100)), [["x"] * 100] * 100)},
    ],
    ids=["items", "unknown fields", "nested"],
)
def test_any_schema_builds_only_a_few_errors(data):
    with pytest.raises(ValidationError) as raised:
        Whole.model_validate(data)
    assert raised.value.error_count() <= 3

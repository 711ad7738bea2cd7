"""The base classes and field types that every schema is made of."""

from collections.abc import Iterable, Mapping
from datetime import date
from itertools import islice
from typing import Annotated, Any, ClassVar

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Discriminator,
    Field,
    GetCoreSchemaHandler,
    GetPydanticSchema,
    Strict,
    WithJsonSchema,
    model_validator,
    with_config,
)
from pydantic_core import PydanticCustomError, core_schema
from typing_extensions import TypedDict

import pricing
from pricing.dates.expiries import month_expiry
from pricing.errors import PricingWarning
from pricing.supervision import checkpoint
from pricing.wording import in_request

LONGEST_LIST = 200_000
"""A ceiling over the configurable limits, which stops validation itself from running long."""

LONGEST_LABEL = 200
LARGEST_NOTIONAL = 1e18


_MOST_UNKNOWN_FIELDS = 3

PATTERN_WORDS: dict[str, str] = {}


def _stop_at_first_bad_item(part: object) -> None:
    """Marks every list and mapping in a pydantic-core schema."""
    if isinstance(part, dict):
        if part.get("type") in ("list", "tuple", "set", "frozenset", "dict"):
            part["fail_fast"] = True
        part = [value for key, value in part.items() if key not in ("default", "metadata")]
    if isinstance(part, list | tuple):
        for each in part:
            _stop_at_first_bad_item(each)


class Schema(BaseModel):
    """A part of a request. Docstrings become the descriptions on the docs page.

    pydantic builds every error before it reports one, which for a large request takes gigabytes.
    So here each list and mapping stops at its first bad item, and an object at its first
    few unknown fields.
    """

    model_config = ConfigDict(
        extra="forbid", frozen=True, allow_inf_nan=False, use_attribute_docstrings=True
    )

    synonyms: ClassVar[Mapping[str, str]] = {}
    """Other names for this schema's fields, for hints. Each must mean the very same thing."""
    every_field_name: ClassVar[set[str]] = set()
    """Of all schemas."""
    _field_names: ClassVar[frozenset[str]]

    @classmethod
    def __pydantic_init_subclass__(cls, **options: Any) -> None:
        cls._field_names = frozenset(
            field.alias or name for name, field in cls.model_fields.items()
        )
        Schema.every_field_name |= cls._field_names

    @classmethod
    def __get_pydantic_core_schema__(
        cls, source: type[BaseModel], handler: GetCoreSchemaHandler, /
    ) -> core_schema.CoreSchema:
        schema = handler(source)
        if not cls.__pydantic_complete__:  # later calls are handed the schema built by the first
            _stop_at_first_bad_item(schema)
        return schema

    @model_validator(mode="before")
    @classmethod
    def _with_few_unknown_fields(cls, data: Any) -> Any:
        checkpoint()
        known = cls._field_names
        if type(data) is not dict or len(data) <= _MOST_UNKNOWN_FIELDS or known.issuperset(data):
            return data
        if cls.model_config["extra"] != "forbid":
            return data
        unknown = islice((name for name in data if name not in known), _MOST_UNKNOWN_FIELDS)
        return {name: data[name] for name in (*unknown, *(known & data.keys()))}


def matching(pattern: str, words: str) -> Any:
    """Constrains text to a pattern. An error says that it must be `words`."""
    PATTERN_WORDS[pattern] = words
    return Field(pattern=pattern)


@with_config(ConfigDict(use_attribute_docstrings=True))
class Answer(TypedDict):
    """A part of an answer: a plain dict at run time, checked by mypy and described in OpenAPI."""


class AnswerWarning(Answer):
    """Something to know about an answer that was given all the same."""

    code: str
    """The kind of warning, for programs."""
    detail: str
    """The warning in words."""


def answer_warnings(*groups: Iterable[PricingWarning]) -> list[AnswerWarning]:
    return [
        {"code": code, "detail": in_request(detail)} for group in groups for code, detail in group
    ]


def _lower(value: object) -> object:
    return value.strip().lower() if isinstance(value, str) else value


def _upper(value: object) -> object:
    return value.strip().upper() if isinstance(value, str) else value


# Tidies the text inside pydantic's core: a Python validator would be called for every trade.
AnyCase = GetPydanticSchema(
    lambda choices, handler: core_schema.chain_schema(
        [core_schema.str_schema(strip_whitespace=True, to_lower=True), handler(choices)]
    ),
    lambda schema, handler: handler(schema["steps"][-1]),
)

# Pydantic alone would read a number as a Unix time, so only text like a date gets through.
_ISO_DATE = core_schema.custom_error_schema(
    core_schema.chain_schema(
        [
            core_schema.str_schema(strict=True, strip_whitespace=True, pattern=r"^\d{4}-\d\d-\d\d"),
            core_schema.date_schema(ge=date(1950, 1, 1), le=date(2299, 12, 31)),
        ]
    ),
    custom_error_type="iso_date",
    custom_error_message="must be a date from 1950 to 2299, written like 2026-12-18",
    serialization=core_schema.simple_ser_schema("date"),
)
Date = Annotated[
    date,
    GetPydanticSchema(lambda _type, _handler: _ISO_DATE),
    WithJsonSchema({"type": "string", "format": "date"}),
]


def _month_as_date(value: object) -> object:
    day = month_expiry(value) if isinstance(value, str) else None
    return value if day is None else day.isoformat()


_EXPIRY = core_schema.custom_error_schema(
    core_schema.no_info_before_validator_function(_month_as_date, _ISO_DATE),
    custom_error_type="iso_date",
    custom_error_message="must be a date like 2027-03-17, or a month like 2027-03 or Mar27",
    serialization=core_schema.simple_ser_schema("date"),
)
Expiry = Annotated[
    date,
    GetPydanticSchema(lambda _type, _handler: _EXPIRY),
    WithJsonSchema(
        {"anyOf": [{"type": "string", "format": "date"}, {"type": "string", "examples": ["Mar27"]}]}
    ),
]
"""A date, or a month, which is read as its third Wednesday."""
Number = Annotated[float, Strict()]
Whole = Annotated[
    int, BeforeValidator(lambda x: int(x) if type(x) is float and x.is_integer() else x), Strict()
]
Flag = Annotated[bool, Strict()]
Label = Annotated[str, Field(min_length=1, max_length=LONGEST_LABEL)]
Tenor = Annotated[str, Field(max_length=20, examples=["5Y"])]
Currency = Annotated[
    str, matching("^[A-Za-z]{3}$", "a three-letter code such as USD"), BeforeValidator(_upper)
]

Fraction = Annotated[Number, Field(ge=0, le=1)]
Recovery = Annotated[Number, Field(ge=0, lt=1)]
Rate = Annotated[Number, Field(ge=-0.2, le=1)]
Volatility = Annotated[Number, Field(ge=0, le=10)]
SpreadBp = Annotated[Number, Field(ge=0, le=1e6)]
PremiumBp = Annotated[Number, Field(ge=0, le=1e6)]
UpfrontPct = Annotated[Number, Field(ge=-1000, le=100)]
Price = Annotated[Number, Field(ge=0, le=1100)]
Notional = Annotated[Number, Field(gt=0, le=LARGEST_NOTIONAL)]
Weight = Annotated[Number, Field(ge=1e-9, le=1e18)]

Side = Annotated[pricing.Side, AnyCase]
Legs = Annotated[pricing.Legs, AnyCase]
Calendars = Annotated[list[Annotated[pricing.Calendar, AnyCase]], Field(max_length=20)]
DayCount = Annotated[pricing.DayCount, BeforeValidator(_upper)]


def tagged_by(field: str, default: str | None = None) -> BeforeValidator:
    """Lets the tag of a union be typed in any case, or be left to a default."""

    def tidy(value: object) -> object:
        if isinstance(value, dict):
            tag = _lower(value.get(field, default))
            if tag != value.get(field):
                return {**value, field: tag}
        return value

    return BeforeValidator(tidy)


def chosen_by_key(*keys: str) -> Discriminator:
    """Picks the member of a union, tagged `<key>`, by which one of `keys` the object has."""

    def tag(value: Any) -> str | None:
        fields = value.model_fields_set if isinstance(value, BaseModel) else value
        if not isinstance(fields, dict | set):
            return None
        given = [key for key in keys if key in fields]
        return f"<{given[0]}>" if len(given) == 1 else None

    return Discriminator(
        tag,
        custom_error_type="one_of",
        custom_error_message=f"must be an object with exactly one of {', '.join(keys)}",
    )


def exactly_one(schema: BaseModel, *names: str) -> None:
    given = [name for name in names if getattr(schema, name) is not None]
    if len(given) != 1:
        detail = (
            f"Give only one of {' and '.join(given)}." if given else f"Give {' or '.join(names)}."
        )
        raise field_error(detail, given[-1] if given else None)


def field_error(detail: str, field: str | None = None) -> PydanticCustomError:
    """For a validator to raise: a whole sentence, about its object or one of its fields."""
    return PydanticCustomError("field_error", "{detail}", {"detail": detail, "field": field})

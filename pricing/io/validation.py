"""Validates a request against its schema, and puts pydantic's findings into a trader's words."""

import difflib
import json
import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import Annotated, Any, Generic, TypeVar, get_args, get_origin

from pydantic import BaseModel, TypeAdapter, ValidationError
from pydantic_core import ErrorDetails

from pricing.errors import Path, PricingError
from pricing.io.problems import FieldsError, TooLargeError

Parsed = TypeVar("Parsed")

_MOST_FAULTS = 20
_MOST_FAULTS_IN_DETAIL = 3
_NOT_DECIMALS = re.compile(
    r".*(_bp|_pct|price|notional|weight|kappa|reversion|decay|beta|intensity)"
)
_BOUNDS = {"ge": "at least", "gt": "above", "le": "at most", "lt": "below"}
_EXPECTED = {
    "float_type": "a number",
    "finite_number": "a finite number",
    "int_type": "a whole number",
    "bool_type": "true or false",
    "string_type": "text",
    "list_type": "a list",
    "dict_type": "an object",
    "model_type": "an object",
    "model_attributes_type": "an object",
}


class Validator(Generic[Parsed]):
    def __init__(self, schema: Any) -> None:
        self._schema = schema
        self._validate = TypeAdapter(schema).validator.validate_python

    def __call__(self, data: object) -> Parsed:
        try:
            parsed: Parsed = self._validate(data)
        except ValidationError as failure:
            raise _explain(failure, self._schema, data) from None
        return parsed


def explain_parameters(errors: Sequence[ErrorDetails]) -> PricingError:
    """The first of FastAPI's errors in a path, query or header, whose `loc` starts with which."""
    path = errors[0]["loc"][1:]
    return _fault(errors[0] | {"loc": ()}, None, None, path)


def _explain(failure: ValidationError, schema: Any, data: object) -> PricingError:
    errors = failure.errors(include_url=False)
    # A misspelt field explains the missing one, so it comes first.
    errors.sort(key=lambda error: error["type"] != "extra_forbidden")
    faults = [_fault(error, schema, data) for error in errors[:_MOST_FAULTS]]
    if len(faults) == 1 or isinstance(faults[0], TooLargeError):
        return faults[0]
    detail = " ".join(fault.detail for fault in faults[:_MOST_FAULTS_IN_DETAIL])
    if len(errors) > _MOST_FAULTS_IN_DETAIL:
        detail += f" There are {len(errors) - _MOST_FAULTS_IN_DETAIL} more faults."
    return FieldsError(detail, faults)


def _fault(error: ErrorDetails, schema: Any, data: object, under: Path = ()) -> PricingError:
    kind, context, value = error["type"], error.get("ctx", {}), error["input"]
    path, known = _locate(error, schema, data)
    path = (*under, *path)
    name = next((part for part in reversed(path) if isinstance(part, str)), "The body")[:60]
    shown = _shown(value)
    if kind == "refusal":
        return PricingError(context["detail"], *path, *filter(None, [context["field"]]))
    if kind == "too_long":
        return TooLargeError(f"{name} can hold at most {context['max_length']:,} items.", *path)
    if kind.startswith("union_tag"):
        name = context["discriminator"].strip("'")
        path, choices = (*path, name), context.get("expected_tags", "").replace("'", "")
        detail = f"{name} is required."
        if choices:
            tag = str(context["tag"])[:40]
            detail = (
                f"{name} must be one of {choices}, not {tag!r}.{suggest(tag, choices.split(', '))}"
            )
    elif kind == "extra_forbidden":
        cure = suggest(name, known) or f" The fields are {', '.join(known)}."
        detail = f"{name!r} is not a field here.{cure}"
    elif kind == "missing":
        detail = f"{name} is required."
    elif kind == "one_of":
        keys = error["msg"].partition(" one of ")[2].split(", ")
        stray = [key for key in value if key not in keys] if isinstance(value, dict) else []
        hints = (suggest(key[:60], keys) for key in stray[:5])
        detail = f"{name} {error['msg']}.{next(filter(None, hints), '')}"
    elif bound := next((key for key in _BOUNDS if key in context), None):
        detail = f"{name} is {shown}; it must be {_BOUNDS[bound]} {context[bound]:g}."
        detail += _unit_hint(name, value, bound, context[bound])
    elif kind in _EXPECTED:
        detail = f"{name} must be {_EXPECTED[kind]}, not {shown}."
    elif kind in ("enum", "literal_error"):
        detail = f"{name} must be {context['expected']}, not {shown}."
    elif kind == "string_pattern_mismatch":
        detail = f"{name} must be a three-letter code such as USD, not {shown}."
    elif kind == "too_short":
        detail = f"{name} needs at least {context['min_length']} item(s)."
    elif error["msg"].startswith("must"):
        detail = f"{name} {error['msg']}, not {shown}."
    else:
        detail = f"{name}: {error['msg']}."
    return PricingError(detail, *path)


def _unit_hint(name: str, value: Any, bound: str, limit: float) -> str:
    if type(limit) is not float or limit == 0 or _NOT_DECIMALS.fullmatch(name):
        return ""
    for divisor, unit in ((100, "%"), (10_000, " bp")):
        if 0 < value / divisor / limit < 1 or (value / divisor == limit and bound in ("ge", "le")):
            return f" It is a decimal: for {value:g}{unit}, write {value / divisor:g}."
    return ""


def _shown(value: object) -> str:
    if isinstance(value, dict | list):
        return "an object" if isinstance(value, dict) else "a list"
    if isinstance(value, int) and value.bit_length() > 80:
        return "a number this large"
    return json.dumps(value, default=repr, ensure_ascii=False)[:60]


def suggest(typed: str, known: list[str]) -> str:
    """A sentence that offers the nearest known name, if any is near."""
    return _suggest(typed.lower(), tuple(known))


@lru_cache(maxsize=256)
def _suggest(typed: str, known: tuple[str, ...]) -> str:
    near = difflib.get_close_matches(typed, known, n=1, cutoff=0.6)
    near = near or [name for name in known if len(typed) > 2 and typed in name]
    return f" Did you mean {near[0]}?" if near else ""


def _locate(error: ErrorDetails, schema: Any, data: Any) -> tuple[Path, list[str]]:
    """The path in the request, without pydantic's union tags; and the fields known at its end."""
    path: list[str | int] = []
    models, known = list(_models_in(schema)), []
    for depth, part in enumerate(error["loc"], start=1):
        is_last = depth == len(error["loc"])
        in_list = isinstance(data, list) and isinstance(part, int)
        if in_list or (isinstance(data, dict) and part in data):
            data = data[part]
        elif not (is_last and error["type"] == "missing"):
            tag = str(part).strip("<>")
            models = [model for model in models if _has_tag(model, tag)] or models
            continue
        path.append(part)
        if isinstance(part, str):
            known = list(dict.fromkeys(name for model in models for name in model.model_fields))
            fields = [model.model_fields[part] for model in models if part in model.model_fields]
            models = [model for field in fields for model in _models_in(field.annotation)]
    return tuple(path), known


def _has_tag(model: type[BaseModel], tag: str) -> bool:
    fields = model.model_fields
    return tag in fields or any(tag in get_args(field.annotation) for field in fields.values())


def _models_in(annotation: Any) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    arguments = get_args(annotation)
    for argument in arguments[:1] if get_origin(annotation) is Annotated else arguments:
        yield from _models_in(argument)

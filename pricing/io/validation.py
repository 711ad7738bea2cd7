"""Validates a request against its schema, and puts pydantic's findings into a trader's words."""

import json
import re
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from itertools import islice
from typing import Any, Generic, TypeVar

from pydantic import TypeAdapter, ValidationError
from pydantic_core import ErrorDetails

from pricing.errors import Path, PricingError
from pricing.io.fields import PATTERN_WORDS, Schema
from pricing.io.hints import HOMES, SYNONYMS, same_field, suggest
from pricing.io.locations import Location, Models, field_names, locate, models_in, models_under
from pricing.io.problems import FieldsError, TooLargeError, UnknownFieldError

Parsed = TypeVar("Parsed")

_Found = tuple[ErrorDetails, Location]

_MOST_ERRORS = 20
_MOST_ERRORS_IN_DETAIL = 3
_MOST_BAD_ITEMS = 5
_SMALL_REQUEST = 5_000  # values, below which a request is validated again to find more bad items
_LONGEST_NAME = 60
_NOT_DECIMALS = re.compile(
    r".*(_bp|_pct|price|notional|weight|kappa|reversion|decay|beta|intensity)"
)
_BOUNDS = {"ge": "at least", "gt": "above", "le": "at most", "lt": "below"}
_EXPECTED = {
    "float_type": "a number",
    "finite_number": "a finite number",
    "float_parsing": "a number",
    "int_type": "a whole number",
    "int_parsing": "a whole number",
    "bool_parsing": "true or false",
    "bool_type": "true or false",
    "string_type": "text",
    "list_type": "a list",
    "dict_type": "an object",
    "model_type": "an object",
    "model_attributes_type": "an object",
}


class Validator(Generic[Parsed]):
    def __init__(self, schema: Any) -> None:
        self._models = tuple(models_in(schema))
        self._validate = TypeAdapter(schema).validator.validate_python

    def __call__(self, data: object) -> Parsed:
        try:
            parsed: Parsed = self._validate(data)
        except ValidationError as failure:
            found = self._located(failure, data)
        else:
            return parsed
        found += islice(self._later_items(found[0][1].path, data), _MOST_ERRORS)
        # A misspelt field explains the missing one, so it comes first.
        found.sort(key=lambda pair: pair[0]["type"] != "extra_forbidden")
        errors = [_worded(*pair, is_first=pair is found[0]) for pair in found[:_MOST_ERRORS]]
        raise _combined(errors)

    def _located(self, failure: ValidationError, data: object) -> list[_Found]:
        errors = failure.errors(include_url=False)
        return [(error, locate(error, self._models, data)) for error in errors]

    def _later_items(self, path: Path, data: object) -> Iterator[_Found]:
        """A list stops at its first bad item. In a small request, the next few are found too."""
        indices = [(depth, part) for depth, part in enumerate(path) if isinstance(part, int)]
        if not indices or not _is_small(data):
            return
        depth, index = indices[-1]
        of_list = path[:depth]
        for _ in range(_MOST_BAD_ITEMS - 1):
            start = index + 1
            rest = _from_item(data, of_list, start)
            try:
                self._validate(rest)
                return
            except ValidationError as failure:
                found = self._located(failure, rest)
            for error, where in found:
                if where.path[:depth] == of_list and len(where.path) > depth:
                    index = start + int(where.path[depth])
                    yield error, where._replace(path=(*of_list, index, *where.path[depth + 1 :]))
            if index < start:
                return


def _is_small(data: object) -> bool:
    values = [data]
    for value in values:
        if isinstance(value, dict | list):
            if len(values) + len(value) > _SMALL_REQUEST:
                return False
            values += value.values() if isinstance(value, dict) else value
    return True


def _from_item(data: Any, path: Path, start: int) -> Any:
    """A copy in which the list at `path` begins at `start`."""
    if not path:
        return data[start:]
    copy = data.copy()
    copy[path[0]] = _from_item(data[path[0]], path[1:], start)
    return copy


def explain_parameters(errors: Sequence[ErrorDetails]) -> PricingError:
    """FastAPI's errors in a path, query or header, whose `loc` starts with which of those."""
    first = errors[:_MOST_ERRORS]
    return _combined([_worded(error, Location(error["loc"][1:], (), ())) for error in first])


def _combined(errors: list[PricingError]) -> PricingError:
    if len(errors) == 1 or isinstance(errors[0], TooLargeError):
        return errors[0]
    detail = " ".join(error.detail for error in errors[:_MOST_ERRORS_IN_DETAIL])
    if len(errors) > _MOST_ERRORS_IN_DETAIL:
        detail += f" There are at least {len(errors) - _MOST_ERRORS_IN_DETAIL} more errors."
    return FieldsError(detail, errors)


def _worded(error: ErrorDetails, where: Location, *, is_first: bool = True) -> PricingError:
    kind, context, value, path = error["type"], error.get("ctx", {}), error["input"], where.path
    names = [part[:_LONGEST_NAME] for part in path if isinstance(part, str)]
    name = names[-1] if names else "The body"
    if kind == "extra_forbidden":
        return UnknownFieldError(_unknown_field(tuple(names), where.owners, is_first), *path)
    shown = _shown(value)
    if kind == "field_error":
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
    elif kind == "missing":
        detail = f"{name} is required."
    elif kind == "one_of":
        keys = error["msg"].partition(" one of ")[2].split(", ")
        stray = (str(key) for key in value if key not in keys) if isinstance(value, dict) else ()
        hints = (_meant(key[:_LONGEST_NAME], keys) for key in islice(stray, _MOST_BAD_ITEMS))
        detail = f"{name} {error['msg']}.{next(filter(None, hints), '')}"
    elif bound := next((key for key in _BOUNDS if key in context), None):
        detail = f"{name} is {shown}; it must be {_BOUNDS[bound]} {context[bound]:g}."
        detail += _unit_hint(name, value, bound, context[bound])
    elif kind in _EXPECTED:
        detail = f"{name} must be {_EXPECTED[kind]}, not {shown}."
    elif kind in ("enum", "literal_error"):
        detail = f"{name} must be {context['expected']}, not {shown}."
    elif kind == "string_pattern_mismatch":
        words = PATTERN_WORDS.get(context["pattern"], f"text of the form {context['pattern']}")
        detail = f"{name} must be {words}, not {shown}."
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
    if not isinstance(value, int | float):  # text, from a query
        return ""
    if abs(value) <= abs(limit):  # too small already, so dividing it is no cure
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


@lru_cache(maxsize=256)  # a book repeats one mistake in every trade
def _unknown_field(names: tuple[str, ...], owners: tuple[Models, ...], is_first: bool) -> str:
    """`names` are the fields on the way to the unknown one, and `owners` the objects' schemas."""
    name, models = names[-1], owners[-1] if owners else ()
    known = [each for each in field_names(models) if each != name]  # another choice may have it
    cure = (
        same_field(name, known, _synonyms(models))
        or _home(names, owners)
        or _meant(name, known)
        or (f" The fields are {', '.join(known)}." if is_first else "")
    )
    return f"{name!r} is not a field here.{cure}"


@cache
def _synonyms(models: Models) -> dict[str, str]:
    synonyms = dict(SYNONYMS)
    for base in (base for model in models for base in reversed(model.__mro__)):
        synonyms |= vars(base).get("synonyms", {})
    return synonyms


def _home(names: tuple[str, ...], owners: tuple[Models, ...]) -> str:
    """Where the field goes: in an object just inside this one, just outside it, or elsewhere."""
    name, models = names[-1], owners[-1] if owners else ()
    if name not in Schema.every_field_name and name not in HOMES:
        return ""
    inside = [key for key in field_names(models) if name in field_names(models_under(models, key))]
    if len(inside) == 1:
        return f" It is a field of {inside[0]}."
    if len(owners) > 1 and name in field_names(owners[-2]):
        return f" It goes beside {names[-2]}, not inside it."
    is_known_outside = any(name in field_names(outer) for outer in owners[:-1])
    if name in HOMES and not is_known_outside and f"{name}s" not in field_names(models):
        return f" {HOMES[name]}"
    return ""


def _meant(name: str, known: Sequence[str]) -> str:
    """A field of some other schema is no misspelling, unless of its own plural or singular."""
    near: Sequence[str] = known
    if name in Schema.every_field_name:
        near = [field for field in known if field.removesuffix("s") == name.removesuffix("s")]
    return same_field(name, known) or suggest(name, near)

"""Finds where in a request, and in its schema, one of pydantic's errors stands."""

from collections.abc import Iterator
from functools import cache
from typing import Annotated, Any, NamedTuple, get_args, get_origin

from pydantic import BaseModel
from pydantic_core import ErrorDetails

from pricing.errors import Path

Models = tuple[type[BaseModel], ...]
"""The schemas that an object may have."""


class Location(NamedTuple):
    path: Path
    """In the request, without pydantic's union tags."""
    owners: tuple[Models, ...]
    """For each field on the path, the schemas of the object that holds it."""
    models: Models
    """The schemas of the value at the end of the path."""


def locate(error: ErrorDetails, models: Models, data: Any) -> Location:
    path: list[str | int] = []
    owners: list[Models] = []
    for depth, part in enumerate(error["loc"], start=1):
        is_last = depth == len(error["loc"])
        in_list = isinstance(data, list) and isinstance(part, int)
        if in_list or (isinstance(data, dict) and part in data):
            data = data[part]
        elif not (is_last and error["type"] == "missing"):
            models = _tagged(models, str(part).strip("<>"))
            continue
        path.append(part)
        if isinstance(part, str):
            owners.append(models)
            models = models_under(models, part) if part in field_names(models) else ()
    return Location(tuple(path), tuple(owners), models)


@cache
def field_names(models: Models) -> tuple[str, ...]:
    return tuple(dict.fromkeys(name for model in models for name in model.model_fields))


@cache
def models_under(models: Models, name: str) -> Models:
    fields = [model.model_fields[name] for model in models if name in model.model_fields]
    return tuple(dict.fromkeys(model for field in fields for model in models_in(field.annotation)))


def models_in(annotation: Any) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    arguments = get_args(annotation)
    for argument in arguments[:1] if get_origin(annotation) is Annotated else arguments:
        yield from models_in(argument)


@cache
def _tagged(models: Models, tag: str) -> Models:
    def has_tag(model: type[BaseModel]) -> bool:
        fields = model.model_fields
        return tag in fields or any(tag in get_args(field.annotation) for field in fields.values())

    return tuple(filter(has_tag, models)) or models

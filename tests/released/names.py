"""The library's public names and the settings: how to list them, and what counts as a break."""

import dataclasses
import inspect
from collections.abc import Iterator
from enum import Enum

import pricing
from app.settings import Settings
from tests.released.values import differences, written

_REQUIRED = "<required>"
_VARIADIC = ("VAR_POSITIONAL", "VAR_KEYWORD")


def public_names(description_of) -> dict:
    return {name: description_of(getattr(pricing, name)) for name in pricing.__all__}


def describe(member) -> dict:
    if inspect.isclass(member) and issubclass(member, Enum):
        return {"members": {name: each.value for name, each in member.__members__.items()}}
    if not callable(member):
        return {}
    try:
        parameters = inspect.signature(member).parameters.values()
    except ValueError:  # a class with a built-in constructor
        parameters = []
    description = {
        "parameters": {
            each.name: [each.kind.name, _REQUIRED if each.default is each.empty else each.default]
            for each in parameters
        }
    }
    if inspect.isclass(member):
        public = [ValueError, tuple, *(getattr(pricing, name) for name in pricing.__all__)]
        bases = [base for base in member.__mro__[1:] if any(base is each for each in public)]
        description["bases"] = [base.__name__ for base in bases]
        if hasattr(member, "_fields"):
            description["tuple"] = " ".join(member._fields)
        elif dataclasses.is_dataclass(member):
            description["fields"] = [each.name for each in dataclasses.fields(member)]
    return description


def written_description(member) -> dict:
    """With each default as JSON."""
    description = describe(member)
    for parameter in description.get("parameters", {}).values():
        parameter[1] = written(parameter[1])
    return description


def broken_names(released: dict, current: dict) -> Iterator[str]:
    for name, old in released.items():
        if name not in current:
            yield f"{name} is gone"
            continue
        new = current[name]
        for part in old.keys() & {"members", "tuple"}:
            yield from differences(old[part], new.get(part), f"{name}/{part}")
        for part in old.keys() & {"bases", "fields"}:
            lost = [each for each in old[part] if each not in new.get(part, ())]
            yield from (f"{name} has lost {each} from its {part}" for each in lost)
        yield from _broken_calls(old.get("parameters", {}), new.get("parameters", {}), name)


def _broken_calls(old: dict, new: dict, name: str) -> Iterator[str]:
    for index, (parameter, (kind, default)) in enumerate(old.items()):
        if parameter not in new:
            yield f"{name} no longer takes {parameter}"
            continue
        new_kind, new_default = new[parameter]
        if kind != "KEYWORD_ONLY" and (new_kind, list(new).index(parameter)) != (kind, index):
            yield f"{name} no longer takes {parameter} as argument {index + 1}"
        # A default of None leaves the choice to the function, and the replay checks that choice.
        if default != _REQUIRED and new_default is _REQUIRED:
            yield f"{name} now requires {parameter}"
        elif default != _REQUIRED and new_default is not None:
            yield from differences(default, new_default, f"{name}/default of {parameter}")
    for parameter, (kind, default) in new.items():
        if parameter not in old and default is _REQUIRED and kind not in _VARIADIC:
            yield f"{name} now requires {parameter}"


def default_settings() -> dict:
    return Settings().model_dump()

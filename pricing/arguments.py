"""Puts a caller's arguments into the one form that the library works with."""

import math
from collections.abc import Collection
from enum import StrEnum
from numbers import Real
from typing import TypeVar

from pricing.errors import PricingError

Choice = TypeVar("Choice", bound=StrEnum)


def as_choice(value: object, choices: type[Choice], *path: str | int) -> Choice:
    """The member of an enum, which may be given by its value in any case."""
    if isinstance(value, choices):
        return value
    typed = str(value).strip().lower()
    for choice in choices:
        if choice.lower() == typed:
            return choice
    raise PricingError(f"{path[-1]} must be one of {', '.join(choices)}, not {value!r}.", *path)


def as_labels(labels: Collection[str]) -> Collection[str]:
    """One label on its own is not a collection of its letters."""
    return (labels,) if isinstance(labels, str) else labels


def set_fields(frozen: object, **values: object) -> None:
    """For the `__post_init__` of a frozen dataclass."""
    for name, value in values.items():
        object.__setattr__(frozen, name, value)


def require_number(value: object, *path: str | int) -> None:
    if not (isinstance(value, float | int | Real) and math.isfinite(value)):
        raise PricingError(f"{path[-1]} must be a finite number, not {value!r}.", *path)

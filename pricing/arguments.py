"""Puts a caller's arguments into the one form that the library works with."""

import math
from collections.abc import Collection, Iterable, Sequence
from decimal import Decimal
from enum import StrEnum
from numbers import Integral, Real
from types import UnionType
from typing import Any, TypeVar

from pricing.errors import PricingError, require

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


def as_labels(labels: Collection[str], *path: str | int) -> tuple[str, ...]:
    """One label on its own is not a collection of its letters. An iterator is read only once."""
    if isinstance(labels, str):
        return (labels,)
    try:
        return tuple(labels)
    except TypeError:
        raise PricingError(
            f"{path[-1]} must be a list of names, not {labels!r:.40}.", *path
        ) from None


def as_list_of(given: Any, kind: type | UnionType, name: str, example: str) -> Sequence[Any]:
    """One item or any number, as a sequence. `example` shows a caller how an item is written."""
    if isinstance(given, kind):
        return (given,)
    detail = f"{name} must be a list, such as [{example}]."
    require(isinstance(given, Iterable) and not isinstance(given, str), detail, name)
    items = given if isinstance(given, list | tuple) else tuple(given)
    for index, item in enumerate(items):
        if not isinstance(item, kind):
            detail = f"Each of {name} must be written like {example}, not as {item!r:.40}."
            raise PricingError(detail, name, index)
    return items


def as_pairs(given: Any, name: str, example: str) -> list[tuple[Any, float]]:
    """Pairs of a date or tenor and a number. A dict or a pandas Series will also do."""
    items = given.items() if hasattr(given, "items") else given
    try:
        pairs = [(key, value) for key, value in items]
    except (TypeError, ValueError):
        raise PricingError(f"{name} must be pairs, such as [{example}].", name) from None
    return [(key, as_number(value, name, index)) for index, (key, value) in enumerate(pairs)]


def as_number(value: object, *path: str | int) -> float:
    """Any kind of number as a float. Text is not one."""
    if isinstance(value, float):
        return value
    if not isinstance(value, Real | Decimal):
        raise PricingError(f"{value!r:.40} is not a number.", *path)
    return float(value)


def as_whole(value: object, low: int, high: float, *path: str | int) -> int:
    """A data frame holds whole numbers as floats, so 2.0 will do."""
    if isinstance(value, Real) and low <= (number := float(value)) <= high and number.is_integer():
        return int(value) if isinstance(value, Integral) else int(number)
    span = f"from {low}" if high == math.inf else f"from {low} to {high:,}"
    raise PricingError(f"{path[-1]} must be a whole number {span}, not {value!r:.40}.", *path)


def require_instance(value: object, kind: type | UnionType, name: str, what: str) -> None:
    if not isinstance(value, kind):
        raise PricingError(f"{name} must be {what}, not a {type(value).__name__}.", name)


def set_fields(frozen: object, **values: object) -> None:
    """For the `__post_init__` of a frozen dataclass."""
    for name, value in values.items():
        object.__setattr__(frozen, name, value)


def require_number(value: object, *path: str | int) -> None:
    if not (isinstance(value, float | int | Real) and math.isfinite(value)):
        raise PricingError(f"{path[-1]} must be a finite number, not {value!r}.", *path)

"""`cached_property` without Python 3.11's lock.

That lock is shared by every instance of a class, so one long calculation would stall all callers.
"""

import functools
from collections.abc import Callable
from contextlib import nullcontext
from typing import Any, TypeVar

Value = TypeVar("Value")


def lazy(method: Callable[[Any], Value]) -> "functools.cached_property[Value]":
    attribute = functools.cached_property(method)
    attribute.lock = nullcontext()  # type: ignore[attr-defined]
    return attribute

"""Write an answer down as JSON, and compare a later answer with what was written."""

import dataclasses
import math
import re
from collections.abc import Iterator, Mapping
from datetime import date
from enum import Enum

import numpy as np

PRESENT = "<present>"
"""Stands for a value that must be there but may change, such as a message's wording."""
_TUPLE_FIELDS = "<tuple>"
_FREE_TO_CHANGE = {"detail", "title", "version", "model_version", "error_text", "warnings_text"}
_UNORDERED = ("warnings", "errors")
_DIGITS = 10

_RELATIVE, _ABSOLUTE = 1e-8, 1e-10
# A change in value is the difference of two prices on millions of notional, so it is compared to
# a hundredth of a cent. A fit ends where its optimiser stops, which varies between machines.
_MONEY = re.compile(r"risk|greeks|pnl|profits|01|upfront$|present_value|settlement|vega|theta$")
_MONEY_ABSOLUTE = 1e-4
_FIT_RELATIVE, _FIT_ABSOLUTE = 1e-4, 1e-5


def written(value):
    """JSON values only. Objects become their public fields."""
    value = _simplified(value)
    if isinstance(value, float):
        return float(f"{value:.{_DIGITS}g}")
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, Mapping):
        return {k: PRESENT if k in _FREE_TO_CHANGE else written(v) for k, v in value.items()}
    if isinstance(value, Exception):
        return written({field: getattr(value, field) for field in ("code", "detail", "path")})
    if hasattr(value, "_fields"):
        return {_TUPLE_FIELDS: " ".join(value._fields)} | written(value._asdict())
    if dataclasses.is_dataclass(value):
        names = [each.name for each in dataclasses.fields(value) if not each.name.startswith("_")]
        return written({name: getattr(value, name) for name in names})
    if isinstance(value, list | tuple):
        return [written(each) for each in value]
    return PRESENT


def _simplified(value):
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Enum):
        return value.value
    if isinstance(value, date) or (isinstance(value, float) and not math.isfinite(value)):
        return str(value)
    if isinstance(value, Mapping):
        return {str(key): each for key, each in value.items()}
    return value


def differences(released, now, path: str, *, is_exempt=lambda path: False) -> Iterator[str]:
    """New fields, warnings and errors pass. A tuple keeps its fields, and a list its length."""
    now = _simplified(now)
    if released == PRESENT:
        return
    if isinstance(released, dict):
        for field, value in released.items():
            try:
                current = _field(now, field)
            except (KeyError, AttributeError):
                yield f"{path}/{field} is gone"
            else:
                yield from differences(value, current, f"{path}/{field}", is_exempt=is_exempt)
    elif isinstance(released, list) and isinstance(now, list | tuple):
        if path.endswith(_UNORDERED) and not is_exempt(path):
            for item in released:
                if all(any(differences(item, each, f"{path}/*")) for each in now):
                    yield f"{path} no longer has {item}"
        elif len(released) == len(now):
            for index, pair in enumerate(zip(released, now)):
                yield from differences(*pair, f"{path}/{index}", is_exempt=is_exempt)
        elif not is_exempt(path):
            yield f"{path} has {len(now)} items, and had {len(released)}"
    elif not _agree(released, now, path) and not (is_exempt(path) and _alike(released, now)):
        yield f"{path} is {now!r}, and was {released!r}"


def _field(holder, field):
    if field == _TUPLE_FIELDS:
        return " ".join(holder._fields)
    return holder[field] if isinstance(holder, Mapping) else getattr(holder, field)


def _is_number(value) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def _alike(released, now) -> bool:
    """A corrected figure is still a figure."""
    return released is None or type(now) is type(released) or all(map(_is_number, (released, now)))


def _agree(released, now, path) -> bool:
    if not (_is_number(released) and _is_number(now)):
        return released == now
    if path.startswith("fit "):
        return math.isclose(released, now, rel_tol=_FIT_RELATIVE, abs_tol=_FIT_ABSOLUTE)
    is_money = _MONEY.search(path.partition("/")[2].replace("risky", ""))
    absolute = _MONEY_ABSOLUTE if is_money else _ABSOLUTE
    return math.isclose(released, now, rel_tol=_RELATIVE, abs_tol=absolute)

"""The root finder: safeguarded secant steps on an increasing function.

The caller owns the loop, so kernels and plain Python share it without passing functions around:

    search = start_search(...)
    while search.status == SEARCHING:
        search = advance(search, f(search.x))
"""

import math
from collections.abc import Callable
from typing import NamedTuple

from pricing.numerics.kernels import portable

SEARCHING, FOUND, BELOW, ABOVE, FAILED = range(5)
"""BELOW and ABOVE say on which side of the allowed range the root lies; `x` is then that end."""

# A secant step's error is about the product of the last two steps: 1e-14 with these.
_LAST_STEP = 1e-10
_STEP_BEFORE_LAST = 1e-4
_NARROWEST_BRACKET = 1e-14
_LONGEST_STRIDE = 3.0
_PATIENT_STEPS = 8
_MOST_STEPS = 200


class Search(NamedTuple):
    x: float
    status: int
    low: float
    high: float
    low_tried: bool
    high_tried: bool
    last_x: float
    last_miss: float
    last_stride: float
    steps: int
    slope: float
    unit: float
    close_enough: float


@portable
def start_search(
    guess: float, slope: float, low: float, high: float, unit: float, close_enough: float
) -> Search:
    """Begin at `guess`, where the function has about this `slope`.

    `unit` is a small but meaningful change in x. A miss within `close_enough` ends the search.
    """
    x = min(max(guess, low), high)
    far = math.inf
    return Search(
        x, SEARCHING, low, high, False, False, far, 0.0, far, 0, slope, unit, close_enough
    )


@portable
def advance(search: Search, miss: float) -> Search:
    """Take the function's value at `search.x` and choose the next point."""
    x = search.x
    if miss < 0:
        low, high, low_tried, high_tried = x, search.high, True, search.high_tried
    else:
        low, high, low_tried, high_tried = search.low, x, search.low_tried, True
    bracketed = low_tried and high_tried
    size = abs(x) + search.unit
    stride = abs(x - search.last_x)
    slope = (miss - search.last_miss) / (x - search.last_x) if search.steps else search.slope
    step = -miss / slope if 0 < slope < math.inf else math.copysign(math.inf, -miss)

    status = SEARCHING
    if math.isnan(miss) or search.steps == _MOST_STEPS:
        status, step = FAILED, 0.0
    elif abs(miss) <= search.close_enough or (bracketed and high - low < _NARROWEST_BRACKET * size):
        status, step = FOUND, 0.0
    elif low == high:
        status, step = (ABOVE if miss < 0 else BELOW), 0.0
    elif abs(step) <= _LAST_STEP * size and stride <= _STEP_BEFORE_LAST * size:
        status = FOUND
    else:
        # A tiny step along a long chord proves nothing: move far enough to measure the slope.
        step = math.copysign(max(abs(step), _LAST_STEP * size), step)
        if not bracketed:
            if abs(step) > _LONGEST_STRIDE * size or search.steps >= _PATIENT_STEPS:
                step = math.copysign(_LONGEST_STRIDE * size, step)
        elif not low < x + step < high or abs(step) > 0.5 * search.last_stride:
            step = 0.5 * (low + high) - x
    return Search(
        min(max(x + step, low), high), status, low, high, low_tried, high_tried,
        x, miss, stride, search.steps + 1, slope, search.unit, search.close_enough,
    )  # fmt: skip


def find_root(
    function: Callable[[float], float],
    *,
    guess: float,
    low: float,
    high: float,
    unit: float,
    close_enough: float = 0.0,
) -> Search:
    """Where an increasing function crosses zero in [low, high]. Check the answer's `status`."""
    search = start_search(guess, 0.0, low, high, unit, close_enough)
    first_miss = function(search.x)
    # No slope is known yet: pretend one that makes the first step a tenth of a unit.
    search = advance(search._replace(slope=10 * abs(first_miss) / unit), first_miss)
    while search.status == SEARCHING:
        search = advance(search, function(search.x))
    return search

"""What discount and survival curves have in common: each is exp(-integral of a rate)."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Self

import numpy as np

from pricing.dates.days import DAYS_PER_YEAR
from pricing.numerics.arrays import Floats
from pricing.numerics.kernels import inlined, kernel

Knots = Floats
"""A curve as kernels take it: row 0 holds rising times, row 1 the exponent, -ln(value), at each.

The exponent is linear between knots, and the last slope carries on.
"""

_SAMPLING_ERROR = 1e-9
_MOST_KNOTS_A_DAY = 64
_NEGLIGIBLE_EXPONENT = 30.0


@inlined
def segment_of(knots: Knots, time: float) -> int:
    """The index of the knot that ends the segment just after `time`."""
    low, high = 1, knots.shape[1] - 1
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if knots[0, middle] <= time else (low, middle)
    return low


@inlined
def slope_of(knots: Knots, segment: int) -> float:
    rise: float = knots[1, segment] - knots[1, segment - 1]
    run: float = knots[0, segment] - knots[0, segment - 1]
    return rise / run


@inlined
def exponent_at(knots: Knots, time: float) -> float:
    segment = segment_of(knots, time)
    elapsed: float = time - knots[0, segment - 1]
    start: float = knots[1, segment - 1]
    return start + slope_of(knots, segment) * elapsed


@kernel
def _exponents_at(knots: Knots, times: Floats) -> Floats:
    exponents = np.empty(len(times))
    for i in range(len(times)):
        exponents[i] = exponent_at(knots, times[i])
    return exponents


@kernel
def _rates_at(knots: Knots, times: Floats) -> Floats:
    rates = np.empty(len(times))
    for i in range(len(times)):
        segment = segment_of(knots, times[i])
        on_a_knot = segment > 1 and times[i] == knots[0, segment - 1]
        rates[i] = slope_of(knots, segment - on_a_knot)
    return rates


class Curve(ABC):
    """A discount factor or a survival probability, by time in years."""

    @abstractmethod
    def exponents(self, times: Floats) -> Floats:
        """-ln(value) at each time."""

    @abstractmethod
    def rates(self, times: Floats) -> Floats:
        """The forward or hazard rate that holds just before each time."""

    @property
    def breaks(self) -> Floats:
        """The times at which the rate jumps."""
        return np.empty(0)

    def value(self, time: float) -> float:
        """The discount factor or survival probability at one time."""
        return math.exp(-self.exponents(np.array([time], dtype=float))[0])

    def values(self, times: Floats) -> Floats:
        """The same at each of an array of times."""
        return np.exp(-self.exponents(times))

    def scaled(self, factor: float) -> "Curve":
        """The curve whose instantaneous rate is `factor` times this one's."""
        return _ScaledCurve(self, factor)

    def knots(self, horizon: float) -> Knots:
        """A log-linear stand-in up to `horizon`, for the leg integrals.

        It is exact at the end of every day, so at every date of a schedule. A day on which the
        rate moves fast is split until the value is off by under 1e-9 on average.
        """
        days = np.arange(math.ceil(horizon * DAYS_PER_YEAR) + 2) / DAYS_PER_YEAR
        exponents = self.exponents(days)
        bend = np.abs(np.diff(exponents, 2)) * (exponents[:-2] < _NEGLIGIBLE_EXPONENT)
        if bend.max(initial=0) > 12 * _SAMPLING_ERROR:
            parts = np.ceil(np.sqrt(np.append(bend, 0) / (12 * _SAMPLING_ERROR)))
            knots_before = np.append(0, np.cumsum(np.clip(parts, 1, _MOST_KNOTS_A_DAY)))
            days = np.interp(np.arange(knots_before[-1] + 1), knots_before, days)
            exponents = self.exponents(days)
        return np.array([days, exponents])


@dataclass(frozen=True, eq=False)
class PiecewiseCurve(Curve):
    """A constant rate between knots, as in the standard model."""

    points: Knots

    @classmethod
    def flat(cls, rate: float) -> Self:
        return cls(np.array([[0.0, 1.0], [0.0, rate]]))

    def exponents(self, times: Floats) -> Floats:
        return _exponents_at(self.points, times)

    def rates(self, times: Floats) -> Floats:
        return _rates_at(self.points, times)

    @property
    def breaks(self) -> Floats:
        return self.points[0, 1:-1]

    def value(self, time: float) -> float:
        return math.exp(-exponent_at(self.points, float(time)))

    def scaled(self, factor: float) -> "PiecewiseCurve":
        points = self.points.copy()
        points[1] *= factor
        return PiecewiseCurve(points)

    def knots(self, horizon: float) -> Knots:
        return self.points


@dataclass(frozen=True, eq=False)
class _ScaledCurve(Curve):
    curve: Curve
    factor: float

    def exponents(self, times: Floats) -> Floats:
        return self.factor * self.curve.exponents(times)

    def rates(self, times: Floats) -> Floats:
        return self.factor * self.curve.rates(times)

    @property
    def breaks(self) -> Floats:
        return self.curve.breaks


@dataclass(frozen=True, kw_only=True, eq=False)
class Curves:
    """All that valuing one name's cash flows takes. Rates and default are independent."""

    discount: Curve
    """The discount factor, by time in years."""
    survival: Curve
    """The survival probability, by time in years."""
    recovery: float
    """As a decimal."""

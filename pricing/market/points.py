"""Curves given directly: a flat rate, or values on dates."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import pairwise

import numpy as np

from pricing.curves.curve import PiecewiseCurve
from pricing.dates.days import DAYS_PER_YEAR
from pricing.errors import NegativeHazardError, PricingError, require, require_within

Points = Sequence[tuple[date, float]]
"""(date, value) pairs, in any order."""


def years_between(start: date, end: date) -> float:
    return (end - start).days / DAYS_PER_YEAR


@dataclass(frozen=True)
class FlatRate:
    """Continuously compounded."""

    rate: float

    def curve(self, valuation_date: date, currency: str) -> PiecewiseCurve:
        return PiecewiseCurve.flat(self.rate)


@dataclass(frozen=True)
class ZeroRates:
    """Continuously compounded, on days / 365."""

    points: Points

    def curve(self, valuation_date: date, currency: str) -> PiecewiseCurve:
        rates = _by_date(self.points, valuation_date, "zero_rates", are_factors=False)
        return _through(
            {day: rate * years_between(valuation_date, day) for day, rate in rates.items()},
            valuation_date,
        )


@dataclass(frozen=True)
class DiscountFactors:
    points: Points

    def curve(self, valuation_date: date, currency: str) -> PiecewiseCurve:
        factors = _by_date(self.points, valuation_date, "discount_factors", are_factors=True)
        return _through({day: -math.log(value) for day, value in factors.items()}, valuation_date)


@dataclass(frozen=True)
class FlatHazard:
    rate: float

    def __post_init__(self) -> None:
        require_within(self.rate, 0, math.inf, "flat_hazard_rate")


@dataclass(frozen=True)
class SurvivalProbabilities:
    points: Points

    def curve(self, valuation_date: date) -> PiecewiseCurve:
        field = "survival_probabilities"
        values = _by_date(self.points, valuation_date, field, are_factors=True)
        for (before, most), (day, value) in pairwise([(valuation_date, 1.0), *values.items()]):
            if value > most:
                raise NegativeHazardError(
                    f"Survival to {day} ({value:g}) is above survival to {before} ({most:g}), "
                    f"which needs a negative hazard rate. It can be at most {most:g}.",
                    field,
                    [point[0] for point in self.points].index(day),
                )
        return _through({day: -math.log(value) for day, value in values.items()}, valuation_date)


def _by_date(points: Points, today: date, field: str, *, are_factors: bool) -> dict[date, float]:
    """The points after today, in order. One on today's date is allowed if it says nothing new."""
    values: dict[date, float] = {}
    for i, (day, value) in enumerate(points):
        if day < today or (day == today and are_factors and value != 1):
            detail = f"{day} is not after the valuation date {today}. Leave this point out."
        elif day in values:
            detail = f"{day} is given twice. Keep one of them."
        elif are_factors and not value > 0:
            detail = f"The value on {day} is {value:g}; it must be above zero."
        else:
            values[day] = value
            continue
        raise PricingError(detail, field, i)
    values.pop(today, None)
    require(values, f"Give at least one point after the valuation date {today}.", field)
    return dict(sorted(values.items()))


def _through(exponents: Mapping[date, float], today: date) -> PiecewiseCurve:
    times = [years_between(today, day) for day in exponents]
    return PiecewiseCurve(np.array([[0.0, *times], [0.0, *exponents.values()]]))

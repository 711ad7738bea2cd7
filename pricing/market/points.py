"""Curves given directly: a flat rate, or values on dates."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from itertools import pairwise
from typing import ClassVar, Self

import numpy as np

from pricing.arguments import as_number, as_pairs, set_fields
from pricing.curves.curve import Curve, PiecewiseCurve
from pricing.curves.inputs import CreditInput, CurveInput, Identity, RateInput, Survival, TenorShift
from pricing.dates.days import DAYS_PER_YEAR
from pricing.dates.reading import as_date
from pricing.errors import NegativeHazardError, PricingError, require, require_within
from pricing.numerics.arrays import Ints
from pricing.wording import Text

Points = Sequence[tuple[date, float]]
"""(date, value) pairs, in any order."""

PERIODS_OF_A_LONG_CURVE = 100


def years_between(start: date, end: date) -> float:
    return (end - start).days / DAYS_PER_YEAR


@dataclass(frozen=True)
class FlatRate(RateInput):
    """A discount curve with one rate."""

    rate: float
    """Continuously compounded, as a decimal."""

    def __post_init__(self) -> None:
        set_fields(self, rate=as_number(self.rate, "rate"))

    def curve(self, valuation_date: date, currency: str) -> PiecewiseCurve:
        return PiecewiseCurve.flat(self.rate)

    def shifted(self, change: float, valuation_date: date) -> "FlatRate":
        return FlatRate(self.rate + change)

    def identity(self, currency: str) -> Identity:
        return "flat_rate", [self.rate + 0.0]


@dataclass(frozen=True)
class FlatHazard(CreditInput):
    """A credit curve with one hazard rate."""

    rate: float
    """In defaults per year."""

    def __post_init__(self) -> None:
        require_within(self.rate, 0, math.inf, Text("rate", "flat_hazard_rate"))

    def fit(
        self, *, valuation_date: date, discount: Curve, recovery: float, holidays: Ints
    ) -> Survival:
        return Survival(PiecewiseCurve.flat(self.rate))

    def identity(self) -> Identity:
        return "flat_hazard_rate", [self.rate + 0.0]


@dataclass(frozen=True)
class _OnDates(CurveInput):
    points: Points
    """Pairs of a date and the curve's figure on it, as a decimal."""

    name: ClassVar[str]
    """In requests, and in a curve's id."""
    are_factors: ClassVar[bool] = True
    """Whether the values count from the valuation date, on which they are 1."""

    def __post_init__(self) -> None:
        pairs = as_pairs(self.points, "points", '("2031-12-20", 0.9)')
        dated = [(as_date(day, "points", i), value) for i, (day, value) in enumerate(pairs)]
        set_fields(self, points=dated)

    @property
    def size(self) -> int:
        return len(self.points)

    @property
    def extra_knots(self) -> float:
        return len(self.points) / PERIODS_OF_A_LONG_CURVE

    def rolled(self, valuation_date: date, day: date, built: Curve) -> Self:
        """Factors count from the valuation date, so the days that pass are divided out."""
        passed = built.value(years_between(valuation_date, day)) if self.are_factors else 1.0
        later = [(when, value / passed) for when, value in self.points if when > day]
        return replace(self, points=later or [self._carried_on(valuation_date, day, built)])

    def _carried_on(self, valuation_date: date, day: date, built: Curve) -> tuple[date, float]:
        """A point for a curve that has none left, since its last rate carries on."""
        end = day + timedelta(days=DAYS_PER_YEAR)
        if not self.are_factors:
            return end, max(self.points)[1]
        start, stop = (built.value(years_between(valuation_date, each)) for each in (day, end))
        return end, stop / start

    def _with_changes(self, shift: TenorShift, today: date) -> list[tuple[date, float, float]]:
        months = np.array([12 * years_between(today, day) for day, _ in self.points])
        changes = shift.at_months(months).tolist()
        return [(day, value, change) for (day, value), change in zip(self.points, changes)]

    def _identity(self) -> Identity:
        return self.name, sorted((day.toordinal(), value + 0.0) for day, value in self.points)

    @property
    def _field(self) -> Text:
        return Text("points", self.name)

    def _by_date(self, today: date) -> dict[date, float]:
        """The points after today, in order. One on today is allowed if it says nothing new."""
        values: dict[date, float] = {}
        for i, (day, value) in enumerate(self.points):
            if day < today or (day == today and self.are_factors and value != 1):
                detail = f"{day} is not after the valuation date {today}. Leave this point out."
            elif day in values:
                detail = f"{day} is given twice. Keep one of them."
            elif self.are_factors and not value > 0:
                detail = f"The value on {day} is {value:g}; it must be above zero."
            else:
                values[day] = value
                continue
            raise PricingError(detail, self._field, i)
        values.pop(today, None)
        require(values, f"Give at least one point after the valuation date {today}.", self._field)
        return dict(sorted(values.items()))


class ZeroRates(_OnDates, RateInput):
    """A discount curve through zero rates, which are continuously compounded on days / 365."""

    name = "zero_rates"
    are_factors = False

    def curve(self, valuation_date: date, currency: str) -> PiecewiseCurve:
        rates = self._by_date(valuation_date)
        return _through(
            {day: rate * years_between(valuation_date, day) for day, rate in rates.items()},
            valuation_date,
        )

    def shifted(self, change: float, valuation_date: date) -> "ZeroRates":
        return ZeroRates([(day, rate + change) for day, rate in self.points])

    def shifted_by_tenor(self, shift: TenorShift, valuation_date: date, currency: str) -> Self:
        moved = self._with_changes(shift, valuation_date)
        return replace(self, points=[(day, rate + change) for day, rate, change in moved])

    def identity(self, currency: str) -> Identity:
        return self._identity()


class DiscountFactors(_OnDates, RateInput):
    """A discount curve through given discount factors."""

    name = "discount_factors"

    def curve(self, valuation_date: date, currency: str) -> PiecewiseCurve:
        factors = self._by_date(valuation_date)
        return _through({day: -math.log(value) for day, value in factors.items()}, valuation_date)

    def shifted(self, change: float, valuation_date: date) -> "DiscountFactors":
        """Through their zero rates."""
        return DiscountFactors(
            [
                (day, value * math.exp(-change * years_between(valuation_date, day)))
                for day, value in self.points
            ]
        )

    def shifted_by_tenor(self, shift: TenorShift, valuation_date: date, currency: str) -> Self:
        points = [
            (day, value * math.exp(-change * years_between(valuation_date, day)))
            for day, value, change in self._with_changes(shift, valuation_date)
        ]
        return replace(self, points=points)

    def identity(self, currency: str) -> Identity:
        return self._identity()


class SurvivalProbabilities(_OnDates, CreditInput):
    """A credit curve through given survival probabilities."""

    name = "survival_probabilities"

    def fit(
        self, *, valuation_date: date, discount: Curve, recovery: float, holidays: Ints
    ) -> Survival:
        values = self._by_date(valuation_date)
        for (before, most), (day, value) in pairwise([(valuation_date, 1.0), *values.items()]):
            if value > most:
                raise NegativeHazardError(
                    f"Survival to {day} ({value:g}) is above survival to {before} ({most:g}), "
                    f"which needs a negative hazard rate. It can be at most {most:g}.",
                    self._field,
                    [point[0] for point in self.points].index(day),
                )
        exponents = {day: -math.log(value) for day, value in values.items()}
        return Survival(_through(exponents, valuation_date), tuple(values))

    def identity(self) -> Identity:
        return self._identity()


def _through(exponents: Mapping[date, float], today: date) -> PiecewiseCurve:
    times = [years_between(today, day) for day in exponents]
    return PiecewiseCurve(np.array([[0.0, *times], [0.0, *exponents.values()]]))

"""What every way of giving a curve can do: build, shift, roll forward and name itself."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple, Protocol

import numpy as np

from pricing.curves.curve import Curve, PiecewiseCurve
from pricing.errors import PricingError, Warnings
from pricing.numerics.arrays import Floats, Ints

Identity = tuple[object, ...]
"""What an input means, in built-in values. Curve ids hash it, so it never changes for an input
that a release accepted. Add 0.0 to every float, which turns -0.0 into 0.0."""

SAMPLED_DAILY = 100.0
"""The `extra_knots` of a curve with no knots of its own, which the leg integrals sample daily."""

_LONGEST_SHIFTED_YEARS = 100.0


class CurveInput:
    __slots__ = ()

    @property
    def size(self) -> int:
        """The number of quotes or points."""
        return 0

    @property
    def extra_knots(self) -> float:
        """Roughly how many knots it adds to a coupon period. Each costs as much as the period."""
        return 0.0


class TenorShift(Protocol):
    """A change in rates that differs by tenor, and is flat past the last of its `months`."""

    @property
    def months(self) -> tuple[float, ...]: ...

    def at_months(self, months: Floats) -> Floats: ...


class RateInput(CurveInput, ABC):
    @abstractmethod
    def curve(self, valuation_date: date, currency: str) -> Curve: ...

    @abstractmethod
    def shifted(self, change: float, valuation_date: date) -> "RateInput":
        """With every rate higher by `change`."""

    def shifted_by_tenor(
        self, shift: TenorShift, valuation_date: date, currency: str
    ) -> "RateInput":
        """An input that has no tenors of its own has its zero rates moved, month by month."""
        curve = self.curve(valuation_date, currency)
        monthly = np.arange(math.ceil(shift.months[-1]) + 1) / 12
        times = np.union1d(curve.knots(_LONGEST_SHIFTED_YEARS)[0], monthly)
        times = np.append(times, times[-1] + 1)  # so that the last slope is past both
        exponents = curve.exponents(times) + shift.at_months(12 * times) * times
        return BuiltRates(PiecewiseCurve(np.array([times, exponents])))

    def rolled(self, valuation_date: date, day: date, built: Curve) -> "RateInput":
        """The same rates on a later day. `built` is this input's curve."""
        return self

    @abstractmethod
    def identity(self, currency: str) -> Identity: ...


@dataclass(frozen=True, kw_only=True)
class CreditEvent:
    date: date
    recovery: float


class Survival(NamedTuple):
    curve: Curve
    node_dates: tuple[date, ...] = ()
    warnings: Warnings = ()
    default: CreditEvent | None = None
    bond_claim: str | None = None
    """What recovery is a share of, if the curve is implied by bonds."""


class CreditInput(CurveInput, ABC):
    __slots__ = ()

    def dated(self, valuation_date: date) -> "CreditInput":
        """With any tenors turned into dates, which then stay fixed as time passes."""
        return self

    @abstractmethod
    def fit(
        self, *, valuation_date: date, discount: Curve, recovery: float, holidays: Ints
    ) -> Survival: ...

    def fit_cost(self, valuation_date: date, knots_a_period: float) -> float:
        """Roughly the seconds that `fit` takes, beyond those of any curve."""
        return 0.0

    def rolled(self, valuation_date: date, day: date, built: Curve) -> "CreditInput":
        """The same quotes on a later day, less those that have matured by then."""
        return self

    @abstractmethod
    def identity(self) -> Identity: ...


@dataclass(frozen=True)
class BuiltRates(RateInput):
    """A discount curve that the caller has already built."""

    built: Curve

    def curve(self, valuation_date: date, currency: str) -> Curve:
        return self.built

    def shifted(self, change: float, valuation_date: date) -> "BuiltRates":
        times, exponents = self.built.knots(_LONGEST_SHIFTED_YEARS)
        return BuiltRates(PiecewiseCurve(np.array([times, exponents + change * times])))

    def identity(self, currency: str) -> Identity:
        raise PricingError("A built discount curve has no id. Give the rates behind it.")


def rate_input(rates: RateInput | Curve) -> RateInput:
    return rates if isinstance(rates, RateInput) else BuiltRates(rates)

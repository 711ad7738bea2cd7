"""Vasicek short rate: dr = mean_reversion (long_run_rate - r) dt + volatility dW."""

import math
from dataclasses import astuple, dataclass, replace
from datetime import date

import numpy as np
from scipy.special import exprel

from pricing.curves.curve import Curve
from pricing.curves.inputs import SAMPLED_DAILY, Identity, RateInput
from pricing.errors import require_within
from pricing.numerics.arrays import Floats

_SERIES_BELOW = 0.05
# Taylor coefficients of (x - 2 (1 - e^-x) + (1 - e^-2x) / 2) / x^3, highest power first.
_SERIES = [(-1) ** n * (2 ** (n + 2) - 2) / math.factorial(n + 3) for n in reversed(range(8))]


@dataclass(frozen=True, kw_only=True)
class Vasicek(Curve, RateInput):
    """A discount curve whose short rate follows dr = mean_reversion (long_run_rate - r) dt +
    volatility dW."""

    mean_reversion: float
    """Per year."""
    long_run_rate: float
    """As a decimal."""
    volatility: float
    """Of the rate itself, per year: 0.01 is 100 bp."""
    initial_rate: float
    """Today's short rate, as a decimal."""

    def __post_init__(self) -> None:
        require_within(self.mean_reversion, 0, math.inf, "mean_reversion")
        require_within(self.volatility, 0, math.inf, "volatility")

    @property
    def extra_knots(self) -> float:
        return SAMPLED_DAILY

    def curve(self, valuation_date: date, currency: str) -> Curve:
        return self

    def shifted(self, change: float, valuation_date: date) -> "Vasicek":
        return replace(
            self, initial_rate=self.initial_rate + change, long_run_rate=self.long_run_rate + change
        )

    def identity(self, currency: str) -> Identity:
        return "vasicek", [value + 0.0 for value in astuple(self)]

    def exponents(self, times: Floats) -> Floats:
        """The mean of the integrated rate, less half its variance."""
        x = self.mean_reversion * times
        mean = self.long_run_rate + (self.initial_rate - self.long_run_rate) * exprel(-x)
        wide = np.maximum(x, _SERIES_BELOW)
        closed_form = (wide + 2 * np.expm1(-wide) - 0.5 * np.expm1(-2 * wide)) / wide**3
        shape = np.where(x < _SERIES_BELOW, np.polyval(_SERIES, x), closed_form)
        exponents: Floats = mean * times - 0.5 * self.volatility**2 * times**3 * shape
        return exponents

    def rates(self, times: Floats) -> Floats:
        x = self.mean_reversion * times
        mean = self.long_run_rate + (self.initial_rate - self.long_run_rate) * np.exp(-x)
        rates: Floats = mean - 0.5 * (self.volatility * times * exprel(-x)) ** 2
        return rates

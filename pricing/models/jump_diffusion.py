"""Merton's jump diffusion, under the annuity's measure: a Poisson mixture of Black prices."""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from pricing.errors import Warnings, require, require_within
from pricing.models.base import Levels, Parameter, SpreadModel
from pricing.models.black import black_time_value
from pricing.numerics.arrays import Floats
from pricing.numerics.kernels import long_kernel
from pricing.supervision import MICROSECOND
from pricing.units import volatility_warnings

_MOST_EXPECTED_JUMPS = 2000.0
_NEGLIGIBLE_LOG_WEIGHT = -60.0


@dataclass(frozen=True, kw_only=True)
class JumpDiffusion(SpreadModel):
    """Black's model with Poisson jumps that are normal in ln(spread) (Merton 1976)."""

    volatility: float
    """Between jumps, per year, as a decimal."""
    jump_intensity: float
    """The mean number of jumps in a year."""
    jump_mean: float
    """The mean of a jump in ln(spread)."""
    jump_volatility: float
    """Its standard deviation."""

    strike_cost = 2 * MICROSECOND

    def __post_init__(self) -> None:
        for name in ("volatility", "jump_intensity", "jump_volatility"):
            require_within(getattr(self, name), 0, math.inf, name)

    def _time_values(self, forwards: Floats, strikes: Floats, expiry: float) -> Floats:
        counts, log_weights, log_shifts = self._terms(expiry)
        deviations = np.sqrt(self.volatility**2 * expiry + counts * self.jump_volatility**2)
        weights, shifted_weights = np.exp(log_weights), np.exp(log_weights + log_shifts)
        return _mix(forwards, strikes, weights, shifted_weights, deviations)

    def atoms(self, forward: float, expiry: float) -> Floats:
        """Without much diffusion, the likely numbers of jumps show as kinks."""
        if self.volatility * math.sqrt(expiry) > 0.05:
            return np.empty(0)
        _, log_weights, log_shifts = self._terms(expiry)
        likeliest: Floats = log_shifts[np.argsort(-log_weights)[:20]].clip(-30, 30)
        return forward * np.exp(likeliest)

    @classmethod
    def search_ranges(cls, levels: Levels) -> dict[str, Parameter]:
        return {
            "volatility": Parameter(0.01, 10, [0.7 * levels.volatility]),
            "jump_intensity": Parameter(0, 20, [0.5, 2, 0.2]),
            "jump_mean": Parameter(-2, 2, [0.4, -0.1, 0.8]),
            "jump_volatility": Parameter(0, 1.5, [0.3]),
        }

    def warnings(self, forward: float, expiry: float) -> Warnings:
        return volatility_warnings(self.volatility)

    def with_volatility_moved(self, change: float, *, forward: float, expiry: float) -> Self:
        return replace(self, volatility=self.volatility + change)

    def _terms(self, expiry: float) -> tuple[Floats, Floats, Floats]:
        """The numbers of jumps that matter; ln of each one's probability and forward multiple."""
        expected = self.jump_intensity * expiry
        if expected == 0:
            return np.zeros(1), np.zeros(1), np.zeros(1)
        growth = self.jump_mean + 0.5 * self.jump_volatility**2
        # A payer's value comes from where the probability times the forward peaks.
        peak = expected * math.exp(min(max(growth, 0), 50))
        require(
            peak <= _MOST_EXPECTED_JUMPS,
            "These jumps are too many or too large to sum. jump_intensity is a number a year, and "
            "jump_mean and jump_volatility are changes in the logarithm of the spread, like 0.3.",
            "model",
        )
        counts = np.arange(peak + 12 * math.sqrt(peak) + 30)
        log_factorials = np.cumsum(np.log(np.maximum(counts, 1)))
        log_weights = counts * math.log(expected) - expected - log_factorials
        log_shifts = counts * growth - expected * math.expm1(growth)
        matter = log_weights + np.maximum(log_shifts, 0) > _NEGLIGIBLE_LOG_WEIGHT
        return counts[matter], log_weights[matter], log_shifts[matter]


@long_kernel
def _mix(
    forwards: Floats, strikes: Floats, weights: Floats, shifted_weights: Floats, deviations: Floats
) -> Floats:
    values = np.zeros(len(strikes))
    for i in range(len(strikes)):
        sign = 1.0 if strikes[i] >= forwards[i] else -1.0
        for j in range(len(weights)):
            # Black's price is homogeneous: weighting its inputs avoids an overflowing forward.
            forward, strike = shifted_weights[j] * forwards[i], weights[j] * strikes[i]
            values[i] += black_time_value(forward, strike, deviations[j])
            values[i] += max(sign * (forward - strike), 0.0)
    return values

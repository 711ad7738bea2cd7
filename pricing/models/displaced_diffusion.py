"""Displaced diffusion: dS = volatility (beta S + (1 - beta) S(0)) dW (Liu and Jäckel 2005)."""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy.special import ndtr

from pricing.errors import Warnings, require_within
from pricing.models.base import Levels, Parameter, SpreadModel
from pricing.models.black import black_time_values
from pricing.numerics.arrays import Floats
from pricing.units import volatility_warnings

_NORMAL_BELOW = 1e-7  # dividing by a smaller beta loses more than the normal formula does


@dataclass(frozen=True, kw_only=True)
class DisplacedDiffusion(SpreadModel):
    """A spread with a skew.

    `beta` 1 is lognormal and 0 is normal, and below 1 the spread can go negative.
    """

    volatility: float
    """Per year, as a decimal."""
    beta: float
    """The weight of the spread in the diffusion; the rest is on its forward."""

    def __post_init__(self) -> None:
        require_within(self.volatility, 0, math.inf, "volatility")
        require_within(self.beta, 0, math.inf, "beta")

    def _time_values(self, forwards: Floats, strikes: Floats, expiry: float) -> Floats:
        deviation, beta = self.volatility * math.sqrt(expiry), self.beta
        if beta >= _NORMAL_BELOW:
            adjusted_strikes = forwards + beta * (strikes - forwards)
            return black_time_values(forwards, adjusted_strikes, beta * deviation) / beta
        # Equation 18, whose square root should cover the time alone.
        width = np.maximum(deviation * forwards, 1e-100)
        d = -np.abs(forwards - strikes) / width
        values: Floats = width * (np.exp(-0.5 * d * d) / math.sqrt(2 * math.pi) + d * ndtr(d))
        return np.maximum(values, 0.0)

    @classmethod
    def search_ranges(cls, levels: Levels) -> dict[str, Parameter]:
        return {
            "volatility": Parameter(1e-3, 10, [levels.volatility]),
            "beta": Parameter(0, 20, [1, 3]),
        }

    def warnings(self, forward: float, expiry: float) -> Warnings:
        return volatility_warnings(self.volatility)

    def with_volatility_moved(self, change: float, *, forward: float, expiry: float) -> Self:
        return replace(self, volatility=self.volatility + change)

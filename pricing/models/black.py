"""Black's model: a lognormal spread (Schönbucher 2003; Hull and White 2002; Brigo 2004)."""

import math
from dataclasses import dataclass

import numpy as np

from pricing.errors import Warnings, require_within
from pricing.models.base import SpreadModel
from pricing.numerics.arrays import Floats
from pricing.numerics.kernels import kernel
from pricing.numerics.quadrature import normal_cdf
from pricing.units import volatility_warnings


@dataclass(frozen=True, kw_only=True)
class Black(SpreadModel):
    """A lognormal spread, with one volatility for every strike."""

    volatility: float
    """Per year, as a decimal."""

    def __post_init__(self) -> None:
        require_within(self.volatility, 0, math.inf, "volatility")

    def _time_values(self, forwards: Floats, strikes: Floats, expiry: float) -> Floats:
        return black_time_values(forwards, strikes, self.volatility * math.sqrt(expiry))

    def cost(self, strikes: int) -> float:
        return 0.0

    def warnings(self, forward: float, expiry: float) -> Warnings:
        return volatility_warnings(self.volatility)

    def with_volatility_moved(self, change: float, *, forward: float, expiry: float) -> "Black":
        return Black(volatility=self.volatility + change)


@kernel
def black_time_value(forward: float, strike: float, deviation: float) -> float:
    """`deviation` is the volatility times the square root of the time to expiry."""
    if deviation <= 0 or strike <= 0 or forward <= 0:
        return 0.0
    # A put is a call with forward and strike exchanged.
    low, high = min(forward, strike), max(forward, strike)
    d1 = math.log(low / high) / deviation + 0.5 * deviation
    return max(low * normal_cdf(d1) - high * normal_cdf(d1 - deviation), 0.0)


@kernel
def black_time_values(forwards: Floats, strikes: Floats, deviation: float) -> Floats:
    values = np.empty(len(strikes))
    for i in range(len(strikes)):
        values[i] = black_time_value(forwards[i], strikes[i], deviation)
    return values

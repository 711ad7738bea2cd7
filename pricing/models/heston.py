"""Heston's (1993) stochastic variance, by Lewis's Fourier integral of the gap to Black's price."""

import cmath
import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import NDArray
from scipy.special import exprel, log1p

from pricing.errors import require, require_within
from pricing.models.base import SpreadModel
from pricing.models.black import black_time_values
from pricing.numerics.arrays import Floats
from pricing.numerics.kernels import long_kernel

Complexes = NDArray[np.complex128]

# The trapezoid rule adds in prices from 2 pi / step away in ln(strike): about exp(-pi / step).
_STEP = 0.11
_MOST_NODES = 20_000
_NEGLIGIBLE = 1e-13
_FREQUENCIES = 2.0 ** np.arange(0, 24, 0.5)


@dataclass(frozen=True, kw_only=True)
class Heston(SpreadModel):
    """dS = sqrt(v) S dW and dv = kappa (theta - v) dt + sigma sqrt(v) dZ, correlated by `rho`."""

    initial_variance: float
    kappa: float
    theta: float
    sigma: float
    rho: float

    def __post_init__(self) -> None:
        for name in ("initial_variance", "kappa", "theta", "sigma"):
            require_within(getattr(self, name), 0, math.inf, name)
        require_within(self.rho, -1, 1, "rho")

    def _time_values(self, forwards: Floats, strikes: Floats, expiry: float) -> Floats:
        memory = float(exprel(-self.kappa * expiry))
        variance = expiry * (self.theta + (self.initial_variance - self.theta) * memory)
        values = black_time_values(forwards, strikes, math.sqrt(variance))
        if self.sigma < 1e-10 or variance < 1e-14:
            return values
        matter = np.abs(self._gap(_FREQUENCIES, expiry, variance)) * _FREQUENCIES > _NEGLIGIBLE
        highest = 1.5 * _FREQUENCIES[matter].max(initial=1.0)
        step = max(_STEP, highest / _MOST_NODES)
        gaps = self._gap(np.arange(0, highest, step), expiry, variance)
        return np.maximum(values + _invert(forwards, strikes, gaps, step), 0.0)

    def _gap(self, u: Floats, expiry: float, variance: float) -> Complexes:
        """Black's characteristic function less Heston's, at u - i/2, over u² + 1/4.

        In the form that has no branch cut, with sigma² divided out of each difference.
        """
        a = u * u + 0.25
        b = self.kappa - self.rho * self.sigma * (0.5 + 1j * u)
        d = np.sqrt(b * b + self.sigma**2 * a)
        limit = -a / (b + d)
        grown = -np.expm1(-d * expiry)
        y = self.sigma**2 * limit * grown / (2 * d)
        from_variance = -a * grown / (2 * d * (1 + y))
        from_level = limit * (expiry - grown / d * np.where(abs(y) < 1e-8, 1 - y / 2, log1p(y) / y))
        exponent = self.kappa * self.theta * from_level + self.initial_variance * from_variance
        gap: Complexes = (np.exp(-0.5 * variance * a) - np.exp(exponent)) / a
        return gap

    def with_volatility_moved(self, change: float, *, forward: float, expiry: float) -> Self:
        now, later = math.sqrt(self.initial_variance) + change, math.sqrt(self.theta) + change
        require(min(now, later) >= 0, "The move takes the volatility below zero.")
        return replace(self, initial_variance=now**2, theta=later**2)


@long_kernel
def _invert(forwards: Floats, strikes: Floats, gaps: Complexes, step: float) -> Floats:
    corrections = np.zeros(len(strikes))
    for i in range(len(strikes)):
        moneyness = math.log(forwards[i] / strikes[i]) if strikes[i] > 0 else math.inf
        if abs(moneyness) * step < math.pi:
            turn = cmath.exp(1j * step * moneyness)
            total = 0j
            for k in range(len(gaps) - 1, -1, -1):
                total = total * turn + gaps[k]
            integral = step * (total - 0.5 * gaps[0]).real
            corrections[i] = math.sqrt(forwards[i] * strikes[i]) * integral / math.pi
    return corrections

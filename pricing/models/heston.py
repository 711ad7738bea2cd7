"""Heston's (1993) stochastic variance, priced from its characteristic function."""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy.special import exprel, log1p

from pricing.errors import require, require_within
from pricing.models.base import Levels, Parameter, SpreadModel
from pricing.models.black import black_time_values
from pricing.models.fourier import Complexes, fourier_time_values
from pricing.numerics.arrays import Floats
from pricing.supervision import MICROSECOND

_LEAST_SIGMA = 1e-10
_LEAST_VARIANCE = 1e-14


@dataclass(frozen=True, kw_only=True)
class Heston(SpreadModel):
    """dS = sqrt(v) S dW and dv = kappa (theta - v) dt + sigma sqrt(v) dZ, correlated by `rho`."""

    initial_variance: float
    """Today's v, the square of the spread's volatility."""
    kappa: float
    """The speed of mean reversion, per year."""
    theta: float
    """The long-run variance."""
    sigma: float
    """The volatility of the variance."""
    rho: float
    """From -1 to 1."""

    strike_cost = 6 * MICROSECOND

    def __post_init__(self) -> None:
        for name in ("initial_variance", "kappa", "theta", "sigma"):
            require_within(getattr(self, name), 0, math.inf, name)
        require_within(self.rho, -1, 1, "rho")

    def _time_values(self, forwards: Floats, strikes: Floats, expiry: float) -> Floats:
        memory = float(exprel(-self.kappa * expiry))
        variance = expiry * (self.theta + (self.initial_variance - self.theta) * memory)
        if self.sigma < _LEAST_SIGMA or variance < _LEAST_VARIANCE:
            return black_time_values(forwards, strikes, math.sqrt(variance))
        return fourier_time_values(lambda u: self._log_moment(u, expiry), forwards, strikes)

    def _log_moment(self, u: Floats, expiry: float) -> Complexes:
        """The logarithm of the characteristic function at u - i/2.

        In the form that has no branch cut, with sigma² divided out of each difference.
        """
        sigma, rho = self.sigma, self.rho
        a = u * u + 0.25
        speed = self.kappa - 0.5 * rho * sigma
        b = speed - 1j * rho * sigma * u
        # This is b² + sigma² a, multiplied out because its terms in u² cancel as rho² nears 1.
        real = speed**2 + sigma**2 * (0.25 + (1 - rho) * (1 + rho) * u * u)
        d = np.sqrt(real - 2j * speed * rho * sigma * u)
        limit = -a / (b + d)
        grown = -np.expm1(-d * expiry)
        y = sigma**2 * limit * grown / (2 * d)
        from_variance = -a * grown / (2 * d * (1 + y))
        from_level = limit * (expiry - grown / d * np.where(abs(y) < 1e-8, 1 - y / 2, log1p(y) / y))
        exponent: Complexes = (
            self.kappa * self.theta * from_level + self.initial_variance * from_variance
        )
        return exponent

    @classmethod
    def search_ranges(cls, levels: Levels) -> dict[str, Parameter]:
        variance = levels.volatility**2
        return {
            "initial_variance": Parameter(1e-3, 25, [variance]),
            "kappa": Parameter(0.01, 20, [1, 4]),
            "theta": Parameter(1e-3, 25, [variance]),
            "sigma": Parameter(0.01, 10, [1, 2]),
            "rho": Parameter(-0.99, 0.99, [0.5, -0.2]),
        }

    def with_volatility_moved(self, change: float, *, forward: float, expiry: float) -> Self:
        now, later = math.sqrt(self.initial_variance) + change, math.sqrt(self.theta) + change
        require(min(now, later) >= 0, "The move takes the volatility below zero.")
        return replace(self, initial_variance=now**2, theta=later**2)

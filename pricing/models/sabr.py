"""SABR, through the lognormal expansion of Hagan, Kumar, Lesniewski and Woodward (2002)."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import ClassVar, Self

import numpy as np

from pricing.errors import PricingWarning, require, require_within
from pricing.models.base import Levels, Parameter, SpreadModel
from pricing.models.black import black_time_value
from pricing.numerics.arrays import Floats
from pricing.numerics.kernels import kernel
from pricing.units import SUSPICIOUS_UNIT

_TRUSTED_VARIANCE_OF_VOLATILITY = 1.0
_TRUSTED_VARIANCE_OF_LEVEL = 1.0  # there, at beta 0 and nu 0, the money is 2% too dear
_USUAL_HIGHEST_VOLATILITY = 3.0
_BUTTERFLY = np.array([0.99, 1.0, 1.01])
_ROUNDING = 1e-9


@dataclass(frozen=True, kw_only=True)
class Sabr(SpreadModel):
    """dS = a S^beta dW and da = nu a dZ, with a(0) = `alpha` and correlation `rho`."""

    alpha: float
    """Today's volatility. At a `beta` of 1 it is about Black's at the money."""
    beta: float
    """From 0, which is normal, to 1, which is lognormal."""
    rho: float
    """Between -1 and 1. A positive one makes high strikes dearer."""
    nu: float
    """The volatility of the volatility, per year."""

    # A smile cannot tell beta from rho.
    held_by_default: ClassVar[Mapping[str, float]] = {"beta": 1.0}

    def __post_init__(self) -> None:
        require(0 < self.alpha < math.inf, "alpha must be above zero.", "alpha")
        require_within(self.beta, 0, 1, "beta")
        require(-1 < self.rho < 1, "rho must be above -1 and below 1.", "rho")
        require_within(self.nu, 0, math.inf, "nu")

    def _time_values(self, forwards: Floats, strikes: Floats, expiry: float) -> Floats:
        parameters = float(self.alpha), float(self.beta), float(self.rho), float(self.nu)
        lowest = float(forwards.min())
        require(
            _hagan_volatility(lowest, lowest, expiry, *parameters) > 0,
            "SABR's expansion gives a negative volatility for these parameters at this expiry. "
            "Lower nu or alpha, or use heston.",
            "model",
        )
        return _time_values(forwards, strikes, expiry, *parameters)

    @classmethod
    def search_ranges(cls, levels: Levels) -> dict[str, Parameter]:
        alpha = levels.volatility * max(levels.forward, 1e-6) ** (1 - levels.held["beta"])
        return {
            "alpha": Parameter(alpha / 50, min(5 * alpha, 10), [alpha]),
            "beta": Parameter(0, 1, [1]),
            "rho": Parameter(-0.999, 0.999, [0.5, -0.3]),
            "nu": Parameter(0, 10, [1, 0.5]),
        }

    def with_volatility_moved(self, change: float, *, forward: float, expiry: float) -> Self:
        return replace(self, alpha=self.alpha + change * forward ** (1 - self.beta))

    def warnings(self, forward: float, expiry: float) -> tuple[PricingWarning, ...]:
        warnings = []
        variance = self._level_variance(forward, expiry) if forward > 0 else 0.0
        if self.alpha > _USUAL_HIGHEST_VOLATILITY * forward ** (1 - self.beta) > 0:
            detail = (
                f"alpha {self.alpha:g} with beta {self.beta:g} is a volatility of about "
                f"{self.alpha / forward ** (1 - self.beta):.0%}. For 50%, alpha would be "
                f"{0.5 * forward ** (1 - self.beta):.3g}: it is for spreads as decimals."
            )
            warnings.append(PricingWarning(SUSPICIOUS_UNIT, detail))
        elif variance > _TRUSTED_VARIANCE_OF_LEVEL:
            detail = (
                f"(1 - beta)² times the variance to expiry is {variance:.2f}. Above 1 the spread "
                "often reaches zero, which SABR's expansion leaves out. Raise beta, or use heston."
            )
            warnings.append(PricingWarning("sabr_expansion", detail))
        if self.nu**2 * expiry > _TRUSTED_VARIANCE_OF_VOLATILITY:
            detail = (
                f"nu² times the time to expiry is {self.nu**2 * expiry:.2f}. Above 1, SABR's "
                "expansion drifts from the model, and premiums at far strikes may not be convex."
            )
            warnings.append(PricingWarning("sabr_expansion", detail))
        return tuple(warnings)

    def strike_warnings(
        self, *, forward: float, strike: float, expiry: float
    ) -> tuple[PricingWarning, ...]:
        """The expansion is no true law: at far strikes its density can be negative."""
        if strike <= 0:
            return ()
        strikes = strike * _BUTTERFLY
        payers = self.time_values(np.full(3, float(forward)), strikes, expiry)
        low, high = np.diff(payers + np.maximum(forward - strikes, 0)) / np.diff(strikes)
        if min(low + 1, high - low, -high) >= -_ROUNDING:
            return ()
        detail = (
            "SABR's expansion fails at this strike: its premiums at the strikes beside it allow an "
            "arbitrage. Raise beta, lower nu, or use heston."
        )
        return (PricingWarning("sabr_expansion", detail),)

    def _level_variance(self, forward: float, expiry: float) -> float:
        return ((1 - self.beta) * self.alpha / math.pow(forward, 1 - self.beta)) ** 2 * expiry


@kernel
def _hagan_volatility(
    forward: float, strike: float, expiry: float, alpha: float, beta: float, rho: float, nu: float
) -> float:
    """Equation 2.17."""
    level = alpha / math.pow(forward * strike, 0.5 * (1 - beta))
    moneyness = math.log(forward / strike)
    z = nu / level * moneyness
    if abs(z) < 1e-4:
        smile = 1 - rho * z / 2 + (2 - 3 * rho * rho) * z * z / 12
    else:
        spread = math.sqrt(1 - rho * rho)
        smile = z / (math.asinh((z - rho) / spread) + math.asinh(rho / spread))
    bend = ((1 - beta) * moneyness) ** 2
    drift = ((1 - beta) * level) ** 2 / 24 + rho * beta * nu * level / 4
    drift += (2 - 3 * rho * rho) * nu * nu / 24
    return level / (1 + bend / 24 + bend * bend / 1920) * smile * (1 + drift * expiry)


@kernel
def _time_values(
    forwards: Floats,
    strikes: Floats,
    expiry: float,
    alpha: float,
    beta: float,
    rho: float,
    nu: float,
) -> Floats:
    values = np.zeros(len(strikes))
    for i in range(len(strikes)):
        if strikes[i] > 0:
            volatility = _hagan_volatility(forwards[i], strikes[i], expiry, alpha, beta, rho, nu)
            values[i] = black_time_value(forwards[i], strikes[i], volatility * math.sqrt(expiry))
    return values

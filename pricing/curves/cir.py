"""CIR default intensity: d lambda = kappa (theta - lambda) dt + sigma sqrt(lambda) dW.

The textbook closed forms are rearranged so that they stay exact as sigma or kappa goes to zero.
They do not need the Feller condition.
"""

import math
from dataclasses import astuple, dataclass
from datetime import date
from typing import NamedTuple

import numpy as np
import scipy
from scipy.special import exprel, ndtr

from pricing.curves.curve import Curve
from pricing.curves.inputs import SAMPLED_DAILY, CreditInput, Identity, Survival
from pricing.errors import require_within
from pricing.numerics.arrays import Floats, Ints

# Past this mean, a skew-corrected normal matches the chi-square to 1e-8 and is far quicker.
_NEARLY_NORMAL = 1e7
_FEWEST_DEGREES = 1e-12
_NO_VOLATILITY = 1e-9


class ChiSquareLaw(NamedTuple):
    """`scale` times the intensity is noncentral chi-square."""

    scale: Floats
    degrees: float
    noncentrality: Floats

    def tail(self, level: float, *, upper: bool, extra_degrees: int = 0) -> Floats:
        """The probability that the intensity is above, or below, `level`."""
        x, shift = self.scale * level, self.noncentrality
        degrees = max(self.degrees + extra_degrees, _FEWEST_DEGREES)
        if degrees + shift.min() < _NEARLY_NORMAL:
            law = scipy.stats.ncx2
            return np.asarray((law.sf if upper else law.cdf)(x, degrees, shift))
        variance = 2 * (degrees + 2 * shift)
        z = (x - degrees - shift) / np.sqrt(variance)
        skew = 8 * (degrees + 3 * shift) / variance**1.5
        z -= skew * (np.minimum(z * z, 100) - 1) / 6
        return np.asarray(ndtr(-z if upper else z))


@dataclass(frozen=True, kw_only=True)
class Cir(Curve, CreditInput):
    """A credit curve whose intensity follows dλ = kappa (theta - λ) dt + sigma √λ dW."""

    kappa: float
    """The speed of mean reversion, per year."""
    theta: float
    """The long-run intensity, in defaults per year."""
    sigma: float
    """The volatility of the intensity."""
    initial_intensity: float
    """Today's intensity, in defaults per year."""

    def __post_init__(self) -> None:
        for name in ("kappa", "theta", "sigma", "initial_intensity"):
            require_within(getattr(self, name), 0, math.inf, name)

    @property
    def extra_knots(self) -> float:
        return SAMPLED_DAILY

    def fit(
        self, *, valuation_date: date, discount: Curve, recovery: float, holidays: Ints
    ) -> Survival:
        return Survival(self)

    def identity(self) -> Identity:
        return "cir", [value + 0.0 for value in astuple(self)]

    @property
    def is_deterministic(self) -> bool:
        stuck_at_zero = self.initial_intensity == 0 and self.kappa * self.theta == 0
        return self.sigma < _NO_VOLATILITY or stuck_at_zero

    @property
    def feller_condition_holds(self) -> bool:
        """Whether the intensity stays clear of zero."""
        return 2 * self.kappa * self.theta >= self.sigma**2

    @property
    def _gamma(self) -> float:
        return math.hypot(self.kappa, math.sqrt(2) * self.sigma)

    def affine_terms(self, times: Floats) -> tuple[Floats, Floats]:
        """(-ln a, B), where survival over each time from intensity x is a exp(-B x)."""
        total = self._gamma + self.kappa
        if total == 0:
            return np.zeros_like(times), times
        decayed = times * exprel(-self._gamma * times)
        y = np.maximum(self.sigma**2 / total * decayed, 1e-300)
        level = 2 * self.kappa * self.theta / total * (times + np.log1p(-y) / y * decayed)
        return level, decayed / (1 - y)

    def exponents(self, times: Floats) -> Floats:
        level, loading = self.affine_terms(times)
        return level + loading * self.initial_intensity

    def rates(self, times: Floats) -> Floats:
        _, loading = self.affine_terms(times)
        memory = 1 - self.kappa * loading - 0.5 * (self.sigma * loading) ** 2
        return self.kappa * self.theta * loading + self.initial_intensity * np.maximum(memory, 0)

    def scaled(self, factor: float) -> "Cir":
        return Cir(
            kappa=self.kappa,
            theta=factor * self.theta,
            sigma=math.sqrt(factor) * self.sigma,
            initial_intensity=factor * self.initial_intensity,
        )

    def survival_measure(self, horizon: float) -> tuple[float, float]:
        """(kappa, theta) under the survival measure of a date `horizon` years ahead."""
        _, loading = self.affine_terms(np.array([horizon], dtype=float))
        kappa = self.kappa + self.sigma**2 * float(loading[0])
        return kappa, self.kappa * self.theta / kappa if kappa else self.theta

    def law_at(self, expiry: float, *, surviving: Floats) -> ChiSquareLaw:
        """The law of the intensity at `expiry`, given survival for `surviving` more years."""
        gamma, variance = self._gamma, self.sigma**2
        grown = 2 / (variance * expiry * float(exprel(-gamma * expiry)))
        shrunk = grown * math.exp(-gamma * expiry)
        _, loading = self.affine_terms(surviving)
        scale = 2 * (shrunk + (self.kappa + gamma) / variance + loading)
        return ChiSquareLaw(
            scale=scale,
            degrees=4 * self.kappa * self.theta / variance,
            noncentrality=4 * shrunk * grown * self.initial_intensity / scale,
        )

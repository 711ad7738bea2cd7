"""What option contracts ask of a model."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from typing import ClassVar, NamedTuple

import numpy as np

from pricing.errors import PricingError, PricingWarning
from pricing.numerics.arrays import Floats
from pricing.supervision import MICROSECOND

_LEAST_SPREAD_STEP = 1e-6  # a hundredth of a basis point
_IMPLIED_VOLATILITY_COST = 2000 * MICROSECOND
_VANILLAS_SPARED_IN_A_FIT = 5  # it needs no hedge, and builds each strip once

PAYER, RECEIVER = 1.0, -1.0
"""The sign of a rise in spread in each side's payoff."""


class Parameter(NamedTuple):
    """Where a calibration looks for one parameter."""

    low: float
    high: float
    starts: Sequence[float]
    """One for each attempt; a shorter list is repeated."""


class Levels(NamedTuple):
    """What the quotes of a calibration say, roughly, and the parameters that it holds."""

    volatility: float
    forward: float
    hazard_rate: float
    held: Mapping[str, float]


class Model(ABC):
    volatility_of: ClassVar[str] = "spread"
    held_by_default: ClassVar[Mapping[str, float]] = {}
    """Parameters that a calibration does not fit."""

    @classmethod
    def search_ranges(cls, levels: Levels) -> dict[str, Parameter]:
        """The parameters that a calibration fits."""
        raise PricingError(f"{cls.__name__} has nothing to calibrate.", "model")

    @classmethod
    def fit_cost(cls, strikes: int) -> float:
        """Roughly the seconds for one premium in a calibration, made of so many vanillas."""
        return 1500 * MICROSECOND

    def spread_step(self, *, forward: float, expiry: float) -> float:
        """The move in spreads from which delta is measured."""
        return _LEAST_SPREAD_STEP

    @abstractmethod
    def with_volatility_moved(self, change: float, *, forward: float, expiry: float) -> "Model":
        """This model with about `change` more volatility: the bump behind vega."""


class SpreadModel(Model):
    """The law at expiry of a spread that is a martingale under its annuity's measure.

    A model gives time values only. Contracts add the intrinsic value, so put-call parity holds for
    any model, and they build every other payoff from these vanillas.
    """

    strike_cost: ClassVar[float] = MICROSECOND
    """Roughly the seconds for each vanilla."""

    def cost(self, strikes: int) -> float:
        """Of one premium that is made of so many vanillas, with its Black equivalent."""
        return _IMPLIED_VOLATILITY_COST + strikes * self.strike_cost

    @classmethod
    def fit_cost(cls, strikes: int) -> float:
        return 150 * MICROSECOND + strikes * cls.strike_cost / _VANILLAS_SPARED_IN_A_FIT

    @abstractmethod
    def _time_values(self, forwards: Floats, strikes: Floats, expiry: float) -> Floats:
        """As `time_values`. Forwards and expiry are above zero; a strike need not be."""

    def time_values(self, forwards: Floats, strikes: Floats, expiry: float) -> Floats:
        """For each pair, the option that is out of the money, per unit of annuity."""
        if expiry > 0 and forwards[forwards.argmin()] > 0:
            return self._time_values(forwards, strikes, expiry)
        values, live = np.zeros(len(strikes)), forwards > 0
        if expiry > 0 and live.any():
            values[live] = self._time_values(forwards[live], strikes[live], expiry)
        return values

    def time_value(self, forward: float, strike: float, expiry: float) -> float:
        pair = np.array([forward, strike], dtype=float)
        return float(self.time_values(pair[:1], pair[1:], float(expiry))[0])

    def atoms(self, forward: float, expiry: float) -> Floats:
        """Spreads that carry a probability of their own, where prices have a kink in the strike."""
        return np.empty(0)

    def for_contract(
        self, *, forward: float, expiry: float, annuity_at: Callable[[float], float]
    ) -> "SpreadModel":
        """The model to price with, once the underlying and its annuity by spread are known."""
        return self

    def warnings(self, forward: float, expiry: float) -> tuple[PricingWarning, ...]:
        return ()

    def strike_warnings(
        self, *, forward: float, strike: float, expiry: float
    ) -> tuple[PricingWarning, ...]:
        """For a model that is sound at some strikes only."""
        return ()

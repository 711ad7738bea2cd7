"""What option contracts ask of a model."""

from abc import ABC, abstractmethod
from collections.abc import Callable

import numpy as np

from pricing.errors import PricingWarning
from pricing.numerics.arrays import Floats


class Model(ABC):
    @abstractmethod
    def with_volatility_moved(self, change: float, *, forward: float, expiry: float) -> "Model":
        """This model with about `change` more volatility: the bump behind vega."""


class SpreadModel(Model):
    """The law at expiry of a spread that is a martingale under its annuity's measure.

    A model gives time values only. Contracts add the intrinsic value, so put-call parity holds for
    any model, and they build every other payoff from these vanillas.
    """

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

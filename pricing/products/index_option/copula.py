"""Liu and Jäckel (2005), section 2: an option for each state of the pool at expiry."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from pricing.models.base import SpreadModel
from pricing.numerics.arrays import Floats
from pricing.products.index_option.constituents import Pool
from pricing.products.index_option.default_counts import (
    States,
    default_count_probabilities,
    uneven_states,
)
from pricing.products.index_option.payoff import IndexPayoff
from pricing.products.options.strikes import Sides

_NO_ANNUITY = 1e-12  # as a share of the whole pool's


@dataclass(frozen=True, kw_only=True, eq=False)
class Copula:
    """The states in which some name is alive, as options on their default-adjusted spreads."""

    payoff: IndexPayoff
    annuities: Floats
    """Each times its state's probability."""
    forwards: Floats
    strikes: Floats
    intrinsic: Sides
    """Over all states, so also the one in which every name has defaulted."""
    count_probabilities: Floats

    @classmethod
    def homogeneous(cls, payoff: IndexPayoff, *, names: int, correlation: float) -> Self:
        cds = payoff.underlying
        probabilities = default_count_probabilities(
            names=names, probability=1 - cds.survival_probability, correlation=correlation
        )
        share = np.arange(names + 1) / names
        legs = np.array([cds.annuity, cds.protection]) / cds.survival_probability
        states = States(probabilities, cds.loss * share, np.outer(legs, 1 - share), probabilities)
        return cls._of(payoff, states)

    @classmethod
    def uneven(cls, payoff: IndexPayoff, *, pool: Pool, correlation: float) -> Self:
        amounts = pool.weights * np.array([pool.losses, pool.annuities, pool.protections])
        return cls._of(payoff, uneven_states(pool.default_probabilities, amounts, correlation))

    @classmethod
    def _of(cls, payoff: IndexPayoff, states: States) -> Self:
        discount, coupon = payoff.underlying.discount_factor, payoff.coupon
        probabilities, (annuities, protections) = states.probabilities, states.surviving
        losses = discount * (payoff.realised_loss + states.defaulted)
        paid = discount * payoff.strike_upfront
        values = losses + protections - coupon * annuities - paid
        # Any gap to the index's forward, such as a caller's own, is a move in every live spread.
        live = annuities > _NO_ANNUITY * annuities.max()
        annuity = max(float(probabilities[live] @ annuities[live]), 1e-300)
        values += live * annuities * (payoff.forward_value - probabilities @ values) / annuity
        strikes = coupon + paid / annuities[live]
        return cls(
            payoff=payoff,
            annuities=(probabilities * annuities)[live],
            forwards=strikes + values[live] / annuities[live],
            strikes=strikes,
            intrinsic=Sides(
                float(probabilities @ np.maximum(values, 0)),
                float(probabilities @ np.maximum(-values, 0)),
            ),
            count_probabilities=states.count_probabilities,
        )

    def values(self, model: SpreadModel) -> Sides:
        time_values = model.time_values(self.forwards, self.strikes, self.payoff.underlying.start)
        time_value = float(self.annuities @ time_values)
        return Sides(self.intrinsic.payer + time_value, self.intrinsic.receiver + time_value)

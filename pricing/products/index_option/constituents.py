"""An index's names at an option's expiry, with their curves scaled to reprice the index."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np

from pricing.legs.forward import ForwardCds
from pricing.market.basis import index_basis, legs_of_names
from pricing.market.market import Market
from pricing.market.members import Constituent
from pricing.numerics.arrays import Floats


@dataclass(frozen=True, kw_only=True, eq=False)
class Pool:
    intrinsic_spread: float
    """The par spread of the names' own curves, taken together."""
    index_spread: float
    hazard_scale: float
    """The one factor on every name's hazard rate that gives the index's upfront."""
    scaled_spread: float
    weights: Floats
    losses: Floats
    default_probabilities: Floats
    """Before expiry, after scaling."""
    protections: Floats
    annuities: Floats
    """Each name's forward legs, given that it is alive at expiry."""

    @property
    def basis(self) -> float:
        return self.index_spread - self.intrinsic_spread


def build_pool(
    names: Sequence[Constituent],
    *,
    index: Market,
    underlying: ForwardCds,
    maturity: date,
    coupon: float | None,
) -> Pool:
    """Without a `coupon`, the names are made to match the index's par spread."""
    basis = index_basis(index, names, maturity=maturity, coupon=coupon, legs=underlying.legs)
    markets, scale = [name.market for name in names], basis.hazard_scale
    survival = np.array([each.survival.scaled(scale).value(underlying.start) for each in markets])
    legs = legs_of_names(markets, index, underlying.schedule, underlying.legs, scale=scale)
    protections, annuities = legs / (survival + 1e-300)
    return Pool(
        intrinsic_spread=basis.intrinsic_spread,
        index_spread=basis.index_spread,
        hazard_scale=scale,
        scaled_spread=basis.scaled_spread,
        weights=basis.weights,
        losses=np.array([1 - each.recovery for each in markets]),
        default_probabilities=1 - survival,
        protections=protections,
        annuities=annuities,
    )

"""An index's names: their intrinsic spread, and their curves scaled to reprice the index."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np

from pricing.curves.curve import Curves
from pricing.errors import require
from pricing.legs.forward import ForwardCds
from pricing.legs.integrals import value_legs
from pricing.legs.schedule import Schedule
from pricing.market.market import Market
from pricing.market.members import Constituent
from pricing.numerics.arrays import Floats
from pricing.numerics.roots import FOUND, find_root
from pricing.products.cds.forward import forward_cds
from pricing.supervision import checkpoint
from pricing.wording import compose, in_bp

_WIDEST_SCALE = 100.0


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
    for i, name in enumerate(names):
        own = name.market
        require(
            (own.valuation_date, own.currency) == (index.valuation_date, index.currency),
            f"This name's curve is in {own.currency} for {own.valuation_date}, but the index's is "
            f"in {index.currency} for {index.valuation_date}. They must agree.",
            "constituents",
            i,
        )
        require(name.weight > 0, "A weight must be above zero.", "constituents", i, "weight")
    weights = np.array([name.weight for name in names], dtype=float)
    weights /= weights.sum()
    spot = forward_cds(index, maturity=maturity, legs=underlying.legs)
    running = spot.par_spread if coupon is None else coupon

    def legs_of_names(schedule: Schedule, scale: float) -> Floats:
        checkpoint()
        scaled = (
            Curves(
                discount=index.discount,
                survival=name.market.survival.scaled(scale),
                recovery=name.market.recovery,
            )
            for name in names
        )
        return np.array([value_legs(schedule, curves, spot.legs) for curves in scaled]).T

    def spread(scale: float) -> float:
        protection, annuity = legs_of_names(spot.schedule, scale) @ weights
        return float(protection / annuity) if annuity > 0 else math.inf

    def miss(scale: float) -> float:
        protection, annuity = legs_of_names(spot.schedule, scale) @ weights
        return float(protection - running * annuity) - spot.value(running)

    intrinsic = spread(1.0)
    search = find_root(
        miss, guess=1.0, low=1 / _WIDEST_SCALE, high=_WIDEST_SCALE, unit=0.1, close_enough=1e-15
    )
    require(
        search.status == FOUND and math.isfinite(intrinsic),
        compose(
            "The names are worth {names} and the index {index}: no scaling within a factor of "
            "{widest} closes that gap. Check their units.",
            names=in_bp(intrinsic, 4),
            index=in_bp(spot.par_spread, 4),
            widest=f"{_WIDEST_SCALE:g}",
        ),
        "constituents",
    )
    survival = np.array(
        [name.market.survival.scaled(search.x).value(underlying.start) for name in names]
    )
    protections, annuities = legs_of_names(underlying.schedule, search.x) / (survival + 1e-300)
    return Pool(
        intrinsic_spread=intrinsic,
        index_spread=spot.par_spread,
        hazard_scale=search.x,
        scaled_spread=spread(search.x),
        weights=weights,
        losses=np.array([1 - name.market.recovery for name in names]),
        default_probabilities=1 - survival,
        protections=protections,
        annuities=annuities,
    )

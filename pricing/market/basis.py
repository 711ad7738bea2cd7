"""An index beside its names: their intrinsic spread, and their curves scaled to reprice it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from pricing.curves.curve import Curves
from pricing.errors import require
from pricing.legs.forward import ForwardCds
from pricing.legs.integrals import Legs, value_legs
from pricing.legs.schedule import PAY, Schedule
from pricing.market.market import Market
from pricing.market.members import Constituent
from pricing.numerics.arrays import Floats
from pricing.numerics.roots import FOUND, find_root
from pricing.supervision import checkpoint
from pricing.wording import compose, in_bp

_WIDEST_SCALE = 100.0


class Basis(NamedTuple):
    intrinsic_spread: float
    """The par spread of the names' own curves, taken together."""
    index_spread: float
    hazard_scale: float
    """The one factor on every name's hazard rate that gives the index's upfront."""
    scaled_spread: float
    weights: Floats
    """They add up to 1."""
    upfronts: Floats
    """Each name's clean upfront, after scaling."""


def index_basis(
    index: Market,
    names: Sequence[Constituent],
    *,
    maturity: date,
    coupon: float | None,
    legs: Legs = Legs.STANDARD,
) -> Basis:
    """Without a `coupon`, the names are made to match the index's par spread."""
    curves = index.discount, index.survival, index.recovery, index.holidays.tobytes()
    members = tuple((name.market, name.weight) for name in names)
    return _basis(_Question(index, curves, members, maturity, coupon, legs))


def legs_of_names(
    markets: Sequence[Market], index: Market, schedule: Schedule, legs: Legs, *, scale: float = 1.0
) -> Floats:
    """A row of protection legs and one of annuities, valued today on the index's rates."""

    def own_legs(name: Market) -> tuple[float, float]:
        if name.default is not None:  # it awaits its auction: a known loss, and no more premium
            return (1 - name.default.recovery) * index.discount.value(schedule.item(0, PAY)), 0.0
        survival = name.survival.scaled(scale)
        curves = Curves(discount=index.discount, survival=survival, recovery=name.recovery)
        return value_legs(schedule, curves, legs)

    checkpoint()
    return np.array([own_legs(name) for name in markets]).T


@dataclass(frozen=True)
class _Question:
    """Equal for markets that share their curves, as an index does before and after a default."""

    index: Market = field(compare=False)
    curves: tuple[object, ...]
    members: tuple[tuple[Market, float], ...]
    maturity: date
    coupon: float | None
    legs: Legs


@lru_cache(maxsize=32)  # risk by name asks the same for every name
def _basis(question: _Question) -> Basis:
    index, legs = question.index, question.legs
    markets, given_weights = zip(*question.members)
    weights = np.array(given_weights, dtype=float) / sum(given_weights)
    schedule = index.schedule(trade_date=index.valuation_date, maturity=question.maturity)
    spot = ForwardCds.of(schedule, index, legs)
    coupon = spot.par_spread if question.coupon is None else question.coupon

    def scaled(scale: float) -> Floats:
        return legs_of_names(markets, index, schedule, legs, scale=scale)

    def spread(names: Floats) -> float:
        protection, annuity = names @ weights
        return float(protection / annuity) if annuity > 0 else math.inf

    def miss(scale: float) -> float:
        protection, annuity = scaled(scale) @ weights
        return float(protection - coupon * annuity) - spot.value(coupon)

    intrinsic = spread(scaled(1.0))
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
    fitted = scaled(search.x)
    upfronts = (fitted[0] - coupon * fitted[1]) / spot.discount_factor
    return Basis(intrinsic, spot.par_spread, search.x, spread(fitted), weights, upfronts)

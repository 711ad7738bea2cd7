"""What is left of an index when members default, or when their spreads move.

The index's upfront U is the weighted sum of its names' upfronts. So a name of weight w and upfront
u that leaves takes w u with it, and pays w (1 - R). The survivors' upfront is (U - w u) / (1 - w).
"""

from collections.abc import Collection, Sequence
from datetime import date
from typing import NamedTuple

import numpy as np

from pricing.errors import PricingError, require
from pricing.legs.forward import ForwardCds
from pricing.legs.integrals import Legs
from pricing.market.basis import index_basis, legs_of_names
from pricing.market.cds_quotes import CdsQuotes, Upfront
from pricing.market.defaults import recovered
from pricing.market.market import Market
from pricing.market.members import Members, UnnamedDefault
from pricing.market.shifts import with_credit


class Survivors(NamedTuple):
    """Shares are of the notional that was live before."""

    market: Market
    """Their curve. It means nothing if no name is left."""
    share: float
    loss: float
    gone: Collection[int]
    """The rows of the names that have defaulted."""


def survivors_of(
    index: Market,
    members: Members,
    *,
    names: int | None,
    maturity: date,
    coupon: float,
    expiry: date | None = None,
) -> Survivors:
    """The index for a trade with this maturity and coupon. `names` counts the live ones."""
    if not (members.defaults or members.unnamed_defaults or members.shocks):
        return Survivors(index, 1.0, 0.0, ())
    if not members.given:
        return _of_equal_names(index, members, names)
    defaults = dict(members.defaults)
    for unnamed in members.unnamed_defaults:
        row = _choose(index, members, defaults, unnamed, maturity, coupon, expiry or maturity)
        defaults[row] = _recovery(unnamed, members.given[row].market.recovery)
    weights = np.array([each.weight for each in members.given], dtype=float)
    weights /= weights.sum()
    loss = float(weights[list(defaults)] @ (1 - np.array(list(defaults.values()))))
    if len(defaults) == len(members.given):
        return Survivors(index, 0.0, loss, defaults.keys())
    share = 1 - float(weights[list(defaults)].sum())

    def quote(day: date) -> Upfront:
        schedule = index.schedule(trade_date=index.valuation_date, maturity=day)
        spot = ForwardCds.of(schedule, index)
        value = spot.value(coupon)
        for row in members.shocked.keys() - defaults.keys():
            protection, annuity = legs_of_names(
                members.shocked[row], index, schedule, Legs.STANDARD
            )
            value += weights[row] * float(np.diff(protection - coupon * annuity)[0])
        upfront = value / spot.discount_factor
        if defaults:
            basis = index_basis(index, members.constituents, maturity=day, coupon=coupon)
            upfront -= float((weights * basis.upfronts)[list(defaults)].sum())
        return Upfront(maturity=day, upfront=float(upfront / share), coupon=coupon)

    def curve(days: Sequence[date]) -> Market:
        return with_credit(index, CdsQuotes(quotes=list(map(quote, days))), recovery=None)

    try:
        market = curve([*(day for day in index.node_dates if day < maturity), maturity])
    except PricingError:
        # A distressed name can be worth more than the whole index at a short maturity.
        market = curve([maturity])
    return Survivors(market, share, loss, defaults.keys())


def _of_equal_names(index: Market, members: Members, names: int | None) -> Survivors:
    """Each has the index's own upfront, so the survivors keep its curve."""
    if names is None:
        raise PricingError(
            "A default needs the number of names in this index, which the catalogue does not "
            "know. Give names in the curve's index, or its constituents."
        )
    count = len(members.unnamed_defaults)
    require(count <= names, f"{count} names cannot default: the index has only {names}.")
    loss = sum(1 - _recovery(each, members.recovery) for each in members.unnamed_defaults)
    return Survivors(index, 1 - count / names, loss / names, range(count))


def _choose(
    index: Market,
    members: Members,
    gone: dict[int, float],
    unnamed: UnnamedDefault,
    maturity: date,
    coupon: float,
    expiry: date,
) -> int:
    names = members.constituents
    alive = [row for row in range(len(names)) if row not in gone]
    require(alive, f"More names default than the {len(names)} that the index has.")
    if unnamed.is_likeliest:
        return min(alive, key=lambda row: names[row].market.survival.value(index.years_to(expiry)))
    basis = index_basis(index, names, maturity=maturity, coupon=coupon)

    def gain(row: int) -> float:
        loss = 1 - _recovery(unnamed, members.given[row].market.recovery)
        return abs(float(basis.weights[row] * (loss - basis.upfronts[row])))

    return max(alive, key=gain)


def _recovery(default: UnnamedDefault, own: float) -> float:
    return recovered(own, default.recovery_change) if default.recovery is None else default.recovery
